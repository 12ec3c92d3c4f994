"""Tables that hold a cost matrix, with or without the cities' names."""

import unicodedata
from collections.abc import Sequence

import numpy as np

from hkdist.errors import InputError
from hkdist.formats import numbers
from hkdist.formats.cells import MOST_TITLE_ROWS, Row, counts_up
from hkdist.formats.options import ReadOptions
from hkdist.instances import checks, limits
from hkdist.instances.instance import Instance


def _folded(names: Sequence[str]) -> list[str]:
    """Without differences of case or Unicode form, unless those tell two of the names apart."""
    folded = [unicodedata.normalize("NFC", name).casefold() for name in names]
    return folded if len(set(folded)) == len(set(names)) else list(names)


def _plain_row(cells: list[str], decimal: str) -> np.ndarray | None:
    """A fast path for rows of plain numbers, which is nearly all of a large matrix."""
    if decimal != "." or "".join(cells).strip("0123456789.-"):
        return None
    try:
        values = np.array(cells, float)
    except ValueError:
        return None
    return values if np.isfinite(values).all() else None


def _column_order(rows: list[Row], names: list[str], headings: list[str]) -> list[int]:
    """For each row, the column of the same city."""
    down, across = _folded(names), _folded(headings)
    if down == across:
        return list(range(len(rows)))
    if sorted(down) != sorted(across) or len(set(across)) < len(rows):
        odd = next(i for i in range(len(rows)) if down[i] != across[i])
        raise InputError(
            f"line {rows[odd].line} is named {names[odd]!r}, but column {odd + 2} "
            f"is named {headings[odd]!r}; rows and columns must list the same cities"
        )
    position = {name: column for column, name in enumerate(across)}
    return [position[name] for name in down]


def _check_shape(rows: list[Row], labels: int) -> None:
    size = len(rows)
    limits.check_city_count(size, limits.MAX_MATRIX_CITIES, "a matrix")
    for row in rows:
        if len(row.cells) > size + labels:
            costs = len(row.cells) - labels
            raise InputError(f"line {row.line} has {costs} costs, but there are {size} rows")
    if sum(len(row.cells) for row in rows) < size * (size - 1) // 2:
        raise InputError(f"{size} rows of a matrix need {size} costs each; is --kind points meant?")


def _mirror_lone_triangle(cells: list[list[str]]) -> None:
    """One triangle alone gives symmetric costs."""
    has_lower = any(any(row[:i]) for i, row in enumerate(cells))
    has_upper = any(any(row[i + 1 :]) for i, row in enumerate(cells))
    if has_lower == has_upper:
        return
    for i in range(len(cells)):
        for j in range(i):
            cells[i][j] = cells[j][i] = cells[i][j] or cells[j][i]


def _parsed(
    rows: list[Row], cells: list[list[str]], locate: checks.Locate, options: ReadOptions
) -> np.ndarray:
    located = ((row.line, cell) for row, own in zip(rows, cells, strict=True) for cell in own)
    decimal = options.decimal or numbers.decimal_mark(located, options.delimiter or "")
    matrix = np.empty((len(rows), len(rows)))
    for i, own in enumerate(cells):
        plain = _plain_row(own, decimal)
        if plain is None:
            matrix[i] = [
                numbers.required(cell, decimal, locate(i, j)) for j, cell in enumerate(own)
            ]
        else:
            matrix[i] = plain
    exact = not any(mark in "".join(own) for own in cells for mark in (decimal, "e", "E"))
    return checks.checked_matrix(matrix, locate, exact)[0]


def read_matrix(
    rows: list[Row], row_names: list[str] | None, headings: list[str] | None, options: ReadOptions
) -> Instance:
    """The matrix in `rows`, whose first column holds `row_names` if there are any."""
    labels = 0 if row_names is None else 1
    order = list(range(len(rows)))
    if row_names and headings:
        order = _column_order(rows, row_names, headings)
    _check_shape(rows, labels)
    cells = [[row.cell(j + labels) for j in order] for row in rows]
    for i, own in enumerate(cells):
        own[i] = "0"
    _mirror_lone_triangle(cells)

    def locate(i: int, j: int) -> str:
        return f"line {rows[i].line}, column {headings[order[j]] if headings else j + 1 + labels}"

    return Instance.from_matrix(_parsed(rows, cells, locate, options), names=row_names or headings)


def labelled_matrix(rows: list[Row], options: ReadOptions) -> Instance | None:
    """A matrix whose top row lists the names in the first column."""
    for top in range(min(len(rows) - 1, MOST_TITLE_ROWS)):
        cells, size = rows[top].cells, len(rows) - top - 1
        if len(cells) not in (size, size + 1):
            continue
        headings, names = cells[-size:], [row.cells[0] for row in rows[top + 1 :]]
        # A symmetric matrix of bare numbers also repeats its first row in its first column.
        if sorted(_folded(headings)) == sorted(_folded(names)) and not all(
            map(numbers.looks_numeric, cells)
        ):
            blank_diagonal = not any(row.cell(i) for i, row in enumerate(rows[top:]))
            numeric = all(map(numbers.looks_numeric, headings)) and not counts_up(headings)
            if blank_diagonal and numeric and not options.header:
                raise InputError(
                    f"line {rows[top].line} may hold names or costs; use --header or --no-header"
                )
            return read_matrix(rows[top + 1 :], names, headings, options)
    return None
