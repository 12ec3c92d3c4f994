"""Refuses a table from its first rows, where those show that it is over the limits."""

import re
from itertools import islice

from hkdist.errors import InputError
from hkdist.formats.basics import numbers
from hkdist.formats.basics.options import ReadOptions
from hkdist.formats.tables import cells
from hkdist.formats.tables.cells import MOST_TITLE_ROWS, Row, lines_of, split_rows, width_of
from hkdist.formats.tables.columns.leg_columns import announced_ends
from hkdist.formats.tables.counted import counts_of
from hkdist.instances import limits

_SPARE = 1_000  # rows or columns of titles, labels and totals


def head_length() -> int:
    """More rows than any table of points has. Only legs and a run of numbers are longer."""
    return limits.MAX_POINTS + _SPARE


def most_columns() -> int:
    """More cells than any row of a matrix has. Only a run of numbers is wider."""
    return limits.MAX_MATRIX_CITIES + _SPARE


def too_wide(line: int) -> InputError:
    """The error for a row with more than `most_columns` cells."""
    return InputError(
        f"line {line} has too many cells for the limit of {limits.MAX_MATRIX_CITIES:,} cities in a "
        "matrix; if it holds a whole or condensed matrix, say --kind matrix, "
        "and if it holds an instance's coordinates, --kind lines"
    )


def may_be_run(first: Row, options: ReadOptions) -> bool:
    """Whether a table that starts so may be a matrix whose numbers ignore the lines."""
    counts = counts_of(first)
    is_counted = len(counts) == 1 and counts[0] <= limits.MAX_MATRIX_CITIES
    return is_counted or options.kind == "matrix"


def _may_be_legs(head: list[Row], options: ReadOptions) -> bool:
    if options.kind not in (None, "legs"):
        return False
    body = head[MOST_TITLE_ROWS:]
    width = width_of(body)
    if options.columns or (len(counts_of(head[0])) == 2 and len(head[1].cells) < width):
        return options.kind == "legs" or len(options.columns or ()) != 2

    def cities(ends: tuple[int, int]) -> set[str]:
        return {row.cell(end) for row in body for end in ends}

    stated = [announced_ends(row.cells) for row in head[:MOST_TITLE_ROWS]]
    stated.append((0, 1) if options.kind == "legs" else None)
    if any(len(cities(ends)) <= most_columns() for ends in stated if ends):
        return True
    for first in range(min(width - 1, 2)):
        names = cities((first, first + 1))
        if len(names) <= most_columns():
            numeric = sum(map(numbers.looks_numeric, names))
            is_numbered = numeric <= sum(map(str.isdecimal, names)) and width > first + 2
            if is_numbered or 2 * numeric < len(names):
                return True
    return False


def check_head(head: list[Row], options: ReadOptions) -> None:
    """Refuses a table that has `head_length` rows, unless it can be within the limits."""
    if len(head) < head_length() or may_be_run(head[0], options) or _may_be_legs(head, options):
        return
    raise InputError(
        f"the table is over the limit of {limits.MAX_POINTS:,} cities for coordinates, "
        f"and of {limits.MAX_MATRIX_CITIES:,} for legs"
    )


def check_text(text: str, delimiter: str, options: ReadOptions) -> None:
    """Refuses delimited text that is too wide or too long, before all of it is split."""
    cell = re.compile(r"\S+" if delimiter == " " else rf"[^{re.escape(delimiter)}\n]+")
    first = text[:1000].lstrip().partition("\n")[0]
    if not may_be_run(Row(1, cell.findall(first)), options):
        for number, line in enumerate(islice(lines_of(text), MOST_TITLE_ROWS), 1):
            if any(islice(cell.finditer(line), most_columns(), None)):
                raise too_wide(number)
    if text.count("\n") >= head_length() and (head := split_rows(text, delimiter, head_length())):
        check_head(cells.trimmed(head), options)
