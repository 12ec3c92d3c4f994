"""A table of stops that needs no coordinates, since a second file gives their costs."""

from collections import Counter

import numpy as np

from hkdist.errors import InputError
from hkdist.formats.basics import constraint_words, numbers, vocabulary
from hkdist.formats.basics.options import ReadOptions
from hkdist.formats.tables.cells import MOST_TITLE_ROWS, Row, split_rows, width_of
from hkdist.formats.tables.columns import headings
from hkdist.instances.instance import Instance, SourceTable


def delimiter_of(text: str) -> str | None:
    """The one that splits the most rows alike. Such a table may have no numbers to go by."""
    sample = text[:20_000]

    def rows_alike(delimiter: str) -> int:
        rows = split_rows(sample, delimiter, 40)
        widths = Counter(len(row.cells) for row in rows if len(row.cells) > 1)
        most = max(widths.values(), default=0)
        return most if 2 * most > len(rows) else 0

    best = max("\t;|,", key=rows_alike)
    if rows_alike(best):
        return best
    has_numbers = all(
        any(map(numbers.count_in, row.cells)) for row in split_rows(sample, " ", 9)[1:]
    )
    return None if has_numbers and " " in sample.strip().partition("\n")[0] else "\t"


def split_header(rows: list[Row], options: ReadOptions) -> tuple[list[str] | None, list[Row]]:
    """The header is a row with a known heading, or else the one row more than the costs have."""
    if options.header is False:
        return None, rows
    stops = {name.casefold() for name in options.costs.names or ()}
    width = width_of(rows)
    for top, row in enumerate(rows[:MOST_TITLE_ROWS]):
        cells = row.cells
        if any(map(numbers.looks_numeric, cells)) or stops.intersection(map(str.casefold, cells)):
            break
        is_known = any(
            constraint_words.is_constraint(cell) or vocabulary.has(cell, set(vocabulary.NAMES))
            for cell in cells
            if not cell[-1:].isdecimal()
        )
        if is_known and len(cells) >= min(width, 2):
            return cells, rows[top + 1 :]
    if options.header or len(rows) == options.costs.size + 1:
        return rows[0].cells, rows[1:]
    return None, rows


def read_stops(header: list[str] | None, rows: list[Row], options: ReadOptions) -> Instance:
    """The stops, whose points have no coordinates until the costs are joined to them."""
    if not rows:
        raise InputError("there are no cities")
    for row in rows if header else ():
        row.check_width(len(header or ()))
    column = headings.name_column(header, [len(header)]) if header else 0
    names = None
    if column is not None:
        names = tuple(row.cell(column) or str(stop) for stop, row in enumerate(rows))
    cells, used = [row.cells for row in rows], () if column is None else (column,)
    table = SourceTable(header, cells, options.delimiter or ",", options.decimal or ".", used)
    return Instance(
        names=names, points=np.empty((len(rows), 0)), reading="from a list", table=table
    )
