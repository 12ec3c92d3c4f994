"""CSV and TSV files of points or of a cost matrix."""

import unicodedata
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from hkdist.errors import InputError
from hkdist.instances import checks, columns, limits, numbers
from hkdist.instances.grid import Row, read_grid
from hkdist.instances.instance import Instance
from hkdist.instances.options import ReadOptions

_MOST_TITLE_ROWS = 20


def _cell(row: Row, column: int) -> str:
    return row.cells[column] if column < len(row.cells) else ""


def _number(cell: str, decimal: str, where: str) -> float:
    value = numbers.parse(cell, decimal)
    if value is not None:
        return value
    if not cell:
        raise InputError(f"{where} is empty")
    hint = f" with {decimal!r} as the decimal mark" if numbers.looks_numeric(cell) else ""
    raise InputError(f"{where}: {cell[:40]!r} is not a number{hint}")


def _folded(names: Sequence[str]) -> list[str]:
    """Without differences of case or Unicode form, unless those tell two of the names apart."""
    folded = [unicodedata.normalize("NFC", name).casefold() for name in names]
    return folded if len(set(folded)) == len(set(names)) else list(names)


def _counts_up(cells: Sequence[str]) -> bool:
    return any(list(cells) == [str(i + first) for i in range(len(cells))] for first in (0, 1))


def _read_points(
    header: Sequence[str], rows: list[Row], layout: columns.Layout, options: ReadOptions
) -> Instance:
    limits.check_city_count(len(rows), limits.MAX_POINTS, "coordinates")

    def locate(row: int, axis: int) -> str:
        column = layout.axes[axis]
        return f"line {rows[row].line}, column {header[column] or column + 1}"

    for row in rows:
        if len(row.cells) > len(header):
            raise InputError(
                f"line {row.line} has {len(row.cells)} cells for {len(header)} columns; "
                "put decimal commas, and names with a delimiter, in quotes"
            )
    cells = [[_cell(row, column) for column in layout.axes] for row in rows]
    located = ((row.line, cell) for row, own in zip(rows, cells, strict=True) for cell in own)
    decimal = options.decimal or numbers.decimal_mark(located, options.delimiter or "")
    values = [
        [_number(cell, decimal, locate(row, axis)) for axis, cell in enumerate(own)]
        for row, own in enumerate(cells)
    ]
    names = None
    if layout.names is not None:
        names = [_cell(row, layout.names) or str(city) for city, row in enumerate(rows)]
    points = checks.checked_points(values, layout.metric, locate)
    return Instance.from_points(points, metric=layout.metric, names=names)


def _plain_row(cells: list[str], decimal: str) -> np.ndarray | None:
    """A fast path for rows of plain numbers, which is nearly all of a large matrix."""
    if decimal != "." or "".join(cells).strip("0123456789.-"):
        return None
    try:
        values = np.array(cells, float)
    except ValueError:
        return None
    return values if np.isfinite(values).all() else None


def _read_matrix(
    rows: list[Row], row_names: list[str] | None, headings: list[str] | None, options: ReadOptions
) -> Instance:
    size, skip = len(rows), row_names is not None
    limits.check_city_count(size, limits.MAX_MATRIX_CITIES, "a matrix")
    order = list(range(size))
    if row_names and headings and (down := _folded(row_names)) != (across := _folded(headings)):
        if sorted(down) != sorted(across) or len(set(across)) < size:
            odd = next(i for i in order if down[i] != across[i])
            raise InputError(
                f"line {rows[odd].line} is named {row_names[odd]!r}, but column {odd + 1 + skip} "
                f"is named {headings[odd]!r}; rows and columns must list the same cities"
            )
        order = [across.index(name) for name in down]
    names = row_names or headings

    def locate(i: int, j: int) -> str:
        return f"line {rows[i].line}, column {headings[order[j]] if headings else j + 1 + skip}"

    for row in rows:
        if len(row.cells) > size + skip:
            costs = len(row.cells) - skip
            raise InputError(f"line {row.line} has {costs} costs, but there are {size} rows")
    if sum(len(row.cells) for row in rows) < size * (size - 1) // 2:
        raise InputError(f"{size} rows of a matrix need {size} costs each; is --kind points meant?")
    cells = [[_cell(row, j + skip) for j in order] for row in rows]
    for i in range(size):
        cells[i][i] = "0"
    for flip in (False, True):  # one triangle alone gives symmetric costs
        half = [(i, j) for i in range(size) for j in range(i)] if not cells[-flip][flip - 1] else []
        if half and not any(cells[i][j] if flip else cells[j][i] for i, j in half):
            for i, j in half:
                cells[i][j] = cells[j][i] = cells[i][j] or cells[j][i]

    located = ((row.line, cell) for row, own in zip(rows, cells, strict=True) for cell in own)
    decimal = options.decimal or numbers.decimal_mark(located, options.delimiter or "")
    matrix = np.empty((size, size))
    for i, own in enumerate(cells):
        plain = _plain_row(own, decimal)
        if plain is None:
            matrix[i] = [_number(cell, decimal, locate(i, j)) for j, cell in enumerate(own)]
        else:
            matrix[i] = plain
    exact = not any(mark in "".join(own) for own in cells for mark in (decimal, "e", "E"))
    return Instance.from_matrix(checks.checked_matrix(matrix, locate, exact)[0], names=names)


def _labelled_matrix(rows: list[Row], options: ReadOptions) -> Instance | None:
    """A matrix whose top row lists the names in the first column."""
    for top in range(min(len(rows) - 1, _MOST_TITLE_ROWS)):
        cells, size = rows[top].cells, len(rows) - top - 1
        if len(cells) not in (size, size + 1):
            continue
        headings, names = cells[-size:], [row.cells[0] for row in rows[top + 1 :]]
        # A symmetric matrix of bare numbers also repeats its first row in its first column.
        if sorted(_folded(headings)) == sorted(_folded(names)) and not all(
            map(numbers.looks_numeric, cells)
        ):
            blank_diagonal = not any(_cell(row, i) for i, row in enumerate(rows[top:]))
            numeric = all(map(numbers.looks_numeric, headings)) and not _counts_up(headings)
            if blank_diagonal and numeric and not options.header:
                raise InputError(
                    f"line {rows[top].line} may hold names or costs; use --header or --no-header"
                )
            return _read_matrix(rows[top + 1 :], names, headings, options)
    return None


def _announced_points(rows: list[Row], options: ReadOptions) -> Instance | None:
    """Points under a header that names their columns."""
    wanted = {column.casefold() for column in options.columns or ()}
    for top, row in enumerate(rows[:_MOST_TITLE_ROWS]):
        if sum(map(numbers.looks_numeric, row.cells)) >= 2:
            return None
        if options.columns:
            named = wanted <= {cell.casefold() for cell in row.cells}
            layout = columns.chosen(row.cells, options.columns) if named else None
        else:
            layout = columns.recognise(row.cells)
        below = rows[top + 1 : top + 2]
        if layout and not (below and columns.recognise(below[0].cells)):  # else a title
            return _read_points(row.cells, rows[top + 1 :], layout, options)
    return None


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
        and _counts_up(first[not first[0] :])
        and (not first[0] or len(rest) == len(first))
    ):
        return first, rest
    if rest and first == ["0", "1"] and all("." in cell for row in rest for cell in row.cells):
        raise InputError("line 1 may be a header or the point (0, 1); use --header or --no-header")
    is_header = top > 0 and len(rows[top - 1].cells) > 1
    return (rows[top - 1].cells if is_header else None), rows[top:]


def _looks_like_matrix(rows: list[Row], named: bool) -> bool:
    size, width = len(rows), max(len(row.cells) for row in rows) - named
    diagonal = [_cell(row, i + named) for i, row in enumerate(rows[:3])]
    hollow = all(numbers.parse(cell, ".") in (0, None, np.inf) for cell in diagonal)
    if size == width and (size == 3 and not hollow or size == 2 and hollow):
        raise InputError(
            f"{size} rows of {size} numbers may be points or costs; "
            "say which with --kind points or --kind matrix"
        )
    if width == size - 1 and size > 3 and hollow and len(rows[0].cells) != len(rows[-1].cells):
        return True  # the blank end of the diagonal was trimmed
    return size == width != 2


def _unannounced_layout(rows: list[Row], width: int) -> columns.Layout:
    numeric = [
        column
        for column in range(width)
        if 2 * sum(numbers.looks_numeric(_cell(row, column)) for row in rows[:99]) >= len(rows[:99])
    ]
    names = next((column for column in range(width) if column not in numeric), None)
    if len(numeric) == 3 and _counts_up([_cell(row, numeric[0]) for row in rows]):
        numbering = numeric.pop(0)
        names = numbering if names is None else names
    if len(numeric) != 2:
        raise InputError(
            f"{len(rows)} rows with {len(numeric)} columns of numbers are neither a square matrix "
            "nor plain points; head the columns x and y, or choose them with --columns"
        )
    return columns.Layout(tuple(numeric), "euclidean", names)


def read_table(text: str, options: ReadOptions) -> Instance:
    rows, delimiter = read_grid(text, options.delimiter)
    options = replace(options, delimiter=delimiter)
    kind = options.kind or ("points" if options.columns else None)
    if options.header is not False:
        if kind != "points" and (instance := _labelled_matrix(rows, options)):
            return instance
        if kind != "matrix" and (instance := _announced_points(rows, options)):
            return instance

    header, rows = _split_header(rows, options)
    if not rows:
        raise InputError("there are no cities")
    width = max(len(row.cells) for row in rows)
    firsts = [row.cells[0] for row in rows]
    named = 2 * sum(map(numbers.looks_numeric, firsts)) < len(rows) and firsts[-1] != ""
    named |= header is not None and len(header) == width == len(rows) + 1 and width > 4
    if kind == "matrix" or (kind is None and _looks_like_matrix(rows, named)):
        named |= header is not None and width == len(rows) + 1
        fits = header is not None and len(header) in (len(rows), len(rows) + named)
        headings = header[-len(rows) :] if header and fits else None
        return _read_matrix(rows, firsts if named else None, headings, options)

    header = header if header and len(header) == width else [""] * width
    if options.columns:
        return _read_points(header, rows, columns.chosen(header, options.columns), options)
    usual = sorted(len(row.cells) for row in rows)[len(rows) // 2]
    return _read_points(header[:usual], rows, _unannounced_layout(rows, usual), options)
