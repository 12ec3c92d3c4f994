"""Rows of a table that are comments, although they split into cells as the others do."""

import re

from hkdist.formats.basics import numbers
from hkdist.formats.tables.cells import MOST_TITLE_ROWS, Row, numeric_columns, width_of

_MARKS = ("#", "//", "%", "--", "/*", "<!--", ";")
_COMMENT = re.compile(r"(?:#+|%+|--|;+)(?:\s|$)|##|#[^\W\d]|//|/\*|<!--")


def _is_comment(row: Row, numeric: list[int]) -> bool:
    """A stop may be called "# 12" or "#north", but then it has numbers where the others do."""
    if not _COMMENT.match(row.cells[0]):
        return False
    has_numbers = [numbers.looks_numeric(row.cell(column)) for column in numeric]
    if not numeric or 0 in numeric:
        return bool(numeric) or len(row.cells) == 1
    is_bare_mark = not re.search(r"\w", row.cells[0])
    return not (all(has_numbers) if is_bare_mark else any(has_numbers))


def without_comments(rows: list[Row]) -> list[Row]:
    """Without the comments below the first numbers, and without the mark before a header."""
    marked = {row.line for row in rows if row.cells[0].startswith(_MARKS)}
    if not marked:
        return rows
    plain = [row for row in rows if row.line not in marked]
    data = [row for row in plain if any(map(numbers.count_in, row.cells[:50]))]
    if not data:
        return rows
    width = width_of(data)
    for row in rows[:MOST_TITLE_ROWS]:
        if row.line < data[0].line and row.cells[0] == "#" and len(row.cells) == width + 1:
            del row.cells[0]  # or each heading would stand over the next column
    numeric = numeric_columns(data, width)
    below = {row.line for row in rows if row.line in marked and row.line > data[0].line}
    return [row for row in rows if not (row.line in below and _is_comment(row, numeric))]
