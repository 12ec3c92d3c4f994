"""Warns of a constraint that stands in a table's title or in a comment."""

import re
from itertools import takewhile

from hkdist.formats.basics import remarks
from hkdist.formats.basics.guesses import guess
from hkdist.formats.basics.text import printable
from hkdist.formats.tables.cells import MOST_TITLE_ROWS, Row
from hkdist.instances.instance import Instance

_STAMP = re.compile(r"(?i)\b(?:created|exported|generated|printed|saved|updated|erstellt)\b[^;]*")
_MOST_REMARKS = 200


def above(rows: list[Row], instance: Instance) -> list[Row]:
    """The rows above the table that the instance was read from."""
    head = rows[:MOST_TITLE_ROWS]
    if table := instance.table:
        for top, row in enumerate(head):
            if row.cells in (table.header, table.rows[0]):
                return head[:top]
    return list(takewhile(lambda row: len(row.cells) == 1, head))


def comment_lines(text: str, delimiter: str) -> list[Row]:
    """The lines of one cell that start with #, which never become rows."""
    lines = enumerate(text.split("\n"), 1) if "#" in text else ()
    own = ((number, line.strip(f' \r"{delimiter}')) for number, line in lines)
    return [Row(number, [line]) for number, line in own if line[:1] == "#" if delimiter not in line]


def warn_of(rows: list[Row], instance: Instance) -> None:
    """Quotes each of these rows that may limit the tour. The time of an export does not."""
    names = {name.casefold() for name in instance.names or ()} if rows else set()
    for row in rows[:_MOST_REMARKS]:
        text = " ".join(filter(None, row.cells))[:300]
        said = _STAMP.sub("", text)
        is_demand = remarks.makes_a_demand(said, lambda name: name.casefold() in names)
        if is_demand or remarks.has_clock_time(said):
            guess(
                f"line {row.line}, {printable(text[:60])!r}, may state a constraint, which is not "
                "obeyed; put it in a column such as earliest, latest or after, or remove the line"
            )
