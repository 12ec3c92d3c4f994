"""Reads a tour back from a table that `--tour` or `--table` has written."""

import re
from collections.abc import Hashable, Sequence

from hkdist.errors import InputError
from hkdist.formats.basics.guesses import guess
from hkdist.formats.tables import cells
from hkdist.formats.tables.cells import Row
from hkdist.instances import checks
from hkdist.instances.instance import Instance, SourceTable

_START = re.compile(r'"?stop"?([,;\t])')


def is_saved_table(text: str) -> bool:
    """Whether the first heading is ours."""
    return bool(_START.match(text))


def _bare(cell: str) -> str:
    """Without the apostrophe that keeps a spreadsheet from computing it."""
    return cells.as_cell(re.sub(r"^'(?=\s*[=+\-@])", "", cell))


def _matched(
    rows: Sequence[Row], columns: Sequence[int], known: Sequence[Sequence[str]]
) -> list[int]:
    """The cities that the rows name in these columns. A return or a second pass is skipped."""
    waiting: dict[Hashable, list[int]] = {}
    for city, own in reversed(list(enumerate(known))):
        waiting.setdefault(tuple(map(_bare, own)), []).append(city)
    tour = []
    for row in rows:
        key = tuple(_bare(row.cell(column)) for column in columns)
        if key not in waiting:
            raise InputError(f"line {row.line}: the instance has no stop {', '.join(key)[:80]!r}")
        if waiting[key]:
            tour.append(waiting[key].pop())
    return tour


def parse_saved_table(text: str, instance: Instance, source: SourceTable) -> list[int]:
    """The stops in the order of the rows. `source` holds the instance's own rows."""
    header, *rows = cells.split_rows(text, _START.findall(text)[0], None)
    labels = [[instance.label(city)] for city in range(instance.size)]
    has_names = len(set(instance.names or ())) == instance.size
    width = max(map(len, source.rows))
    own_rows = [[*row, *[""] * (width - len(row))] for row in source.rows]
    naming = [i for i in range(width) if has_names and [[row[i]] for row in own_rows] == labels]

    if header.cells == ["stop", "position", "name"]:
        positions = [[str(city)] for city in range(instance.size)]
        tour = _matched(rows, [2], labels) if has_names else _matched(rows, [1], positions)
    elif naming:
        tour = _matched(rows, [naming[0] + 1], labels)
    else:
        tour = _matched(rows, range(1, width + 1), own_rows)

    if absent := sorted(set(range(instance.size)) - set(tour)):
        more = f" and {len(absent) - 1} more" if len(absent) > 1 else ""
        raise InputError(f"the tour lacks stop {instance.label(absent[0])}{more}")
    numbers = [int(row.cell(0)) for row in rows if re.fullmatch("[0-9]{1,9}", row.cell(0))]
    if numbers != sorted(numbers):
        guess("the rows are taken in their order; sort them by the column stop if that is meant")
    return checks.checked_tour(tour, instance.size, "the tour")
