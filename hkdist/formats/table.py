"""CSV and TSV files: finds out whether they hold points or a cost matrix."""

from dataclasses import replace

import numpy as np

from hkdist.errors import InputError
from hkdist.formats import headings, numbers
from hkdist.formats.cells import Row, counts_up, read_cells
from hkdist.formats.matrix_table import labelled_matrix, read_matrix
from hkdist.formats.options import ReadOptions
from hkdist.formats.point_table import announced_points, read_points, unannounced_layout
from hkdist.instances.instance import Instance


def _split_header(rows: list[Row], options: ReadOptions) -> tuple[list[str] | None, list[Row]]:
    """Takes off title rows and a header whose headings say nothing that we know."""
    top = 0
    while top < len(rows) and not any(map(numbers.looks_numeric, rows[top].cells)):
        top += 1
    if top == len(rows):
        raise InputError("found no numbers; is this a table of points or costs?")
    first, rest = rows[top].cells, rows[top + 1 :]
    if options.header is not None:
        top += options.header and (top == 0 or len(rows[top - 1].cells) < 2)
        return (rows[top - 1].cells if options.header else None), rows[top:]
    if (
        rest
        and len(first) > 2
        and counts_up(first[not first[0] :])
        and (not first[0] or len(rest) == len(first))
    ):
        return first, rest
    if rest and first == ["0", "1"] and all("." in cell for row in rest for cell in row.cells):
        raise InputError("line 1 may be a header or the point (0, 1); use --header or --no-header")
    is_header = top > 0 and len(rows[top - 1].cells) > 1
    return (rows[top - 1].cells if is_header else None), rows[top:]


def _looks_like_matrix(rows: list[Row], named: bool) -> bool:
    size, width = len(rows), max(len(row.cells) for row in rows) - named
    diagonal = [row.cell(i + named) for i, row in enumerate(rows[:3])]
    hollow = all(numbers.parse(cell, ".") in (0, None, np.inf) for cell in diagonal)
    if size == width and (size == 3 and not hollow or size == 2 and hollow):
        raise InputError(
            f"{size} rows of {size} numbers may be points or costs; "
            "say which with --kind points or --kind matrix"
        )
    if width == size - 1 and size > 3 and hollow and len(rows[0].cells) != len(rows[-1].cells):
        return True  # the blank end of the diagonal was trimmed
    return size == width != 2


def _has_row_names(header: list[str] | None, rows: list[Row]) -> bool:
    firsts = [row.cells[0] for row in rows]
    if 2 * sum(map(numbers.looks_numeric, firsts)) < len(rows) and firsts[-1]:
        return True
    return header is not None and len(header) == _width(rows) == len(rows) + 1 > 4


def _width(rows: list[Row]) -> int:
    return max(len(row.cells) for row in rows)


def _as_matrix(header: list[str] | None, rows: list[Row], options: ReadOptions) -> Instance:
    size = len(rows)
    named = _has_row_names(header, rows) or (header is not None and _width(rows) == size + 1)
    fits = header is not None and len(header) in (size, size + 1 if named else size)
    row_names = [row.cells[0] for row in rows] if named else None
    return read_matrix(rows, row_names, header[-size:] if header and fits else None, options)


def _as_points(header: list[str] | None, rows: list[Row], options: ReadOptions) -> Instance:
    width = _width(rows)
    header = header if header and len(header) == width else [""] * width
    if options.columns:
        return read_points(header, rows, headings.chosen(header, options.columns), options)
    usual = sorted(len(row.cells) for row in rows)[len(rows) // 2]
    return read_points(header[:usual], rows, unannounced_layout(rows, usual), options)


def read_table(text: str, options: ReadOptions) -> Instance:
    """The instance in delimited text. Headings decide what it is, and else the table's shape."""
    rows, delimiter = read_cells(text, options.delimiter)
    options = replace(options, delimiter=delimiter)
    kind = options.kind or ("points" if options.columns else None)
    if options.header is not False:
        if kind != "points" and (instance := labelled_matrix(rows, options)):
            return instance
        if kind != "matrix" and (instance := announced_points(rows, options)):
            return instance

    header, rows = _split_header(rows, options)
    if not rows:
        raise InputError("there are no cities")
    if kind == "matrix" or (
        kind is None and _looks_like_matrix(rows, _has_row_names(header, rows))
    ):
        return _as_matrix(header, rows, options)
    return _as_points(header, rows, options)
