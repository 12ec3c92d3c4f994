"""Rows of a table that are comments, although they split into cells as the others do."""

import re

from hkdist.formats.basics import numbers
from hkdist.formats.tables.cells import Row, numeric_columns, width_of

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


def without_comments(rows: list[Row], delimiter: str | None) -> list[Row]:
    """Without the comments below the first numbers, and without the mark before a header."""
    marked = {row.line for row in rows if row.cells[0].startswith(_MARKS)}
    plain = [row for row in rows if row.line not in marked] if marked else []
    data = [row for row in plain if any(map(numbers.count_in, row.cells[:50]))]
    if not data:
        return rows
    width = width_of(data)
    numeric = numeric_columns(data, width)
    kept = []
    for row in rows:
        is_marked, is_above = row.line in marked, row.line < data[0].line
        if is_marked and is_above and delimiter == " " and row.cells[0] == "#":
            # With the mark, or with a heading of two words, the rest would head the wrong columns.
            if len(row.cells) <= width + 1:
                kept.append(Row(row.line, row.cells[-width:]))
        elif is_above or not (is_marked and _is_comment(row, numeric)):
            kept.append(row)
    return kept
