"""Finds a cost matrix in a table, and the column of each city."""

import re
import unicodedata
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from hkdist.errors import InputError
from hkdist.formats.basics import constraint_words, numbers, units, vocabulary
from hkdist.formats.basics.options import ReadOptions
from hkdist.formats.tables.cells import MOST_TITLE_ROWS, Row, counts_up, width_of
from hkdist.formats.tables.totals import is_total_label
from hkdist.instances import limits


class Beside(NamedTuple):
    """The columns of a matrix's table that hold no costs."""

    header: list[str]
    rows: list[Row]
    names: int


class Matrix(NamedTuple):
    """A table with a row and a column for each city. The lists are in the order of the rows."""

    rows: list[Row]
    columns: list[int]
    titles: list[str]
    """What an error calls each of `columns`."""
    names: list[str] | None
    is_certain: bool
    """Whether the rows and the columns bear the same names."""
    beside: Beside | None = None
    unit: str | None = None
    """That of the costs, if the corner above the names states it."""


def _folded(names: Sequence[str]) -> list[str]:
    """Without differences of case, Unicode form or R's mangling, unless those tell names apart."""
    folded = [unicodedata.normalize("NFC", name).casefold() for name in names]
    mangled = [re.sub(r"^x(?=\d)", "", re.sub(r"\W", ".", name)) for name in folded]
    return next((one for one in (mangled, folded) if len(set(one)) == len(set(names))), list(names))


def _are_numbering(names: Sequence[str]) -> bool:
    """Whether the names only count, as 0, 1, 2 and V1, V2, V3 do."""
    return counts_up([re.sub(r"^(V|X|Column ?|Unnamed: )", "", name) for name in names])


def _column_order(rows: list[Row], names: list[str], headings: list[str]) -> list[int]:
    """For each row, the column of the same city."""
    down, across = _folded(names), _folded(headings)
    is_shuffled = sorted(down) == sorted(across)
    if down == across or (not is_shuffled and any(map(_are_numbering, (names, headings)))):
        return list(range(len(rows)))
    if not is_shuffled or len(set(across)) < len(rows):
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


def matrix_of(rows: list[Row], row_names: list[str] | None, headings: list[str] | None) -> Matrix:
    """Pairs each row with its column. The first column holds `row_names`, if there are any."""
    labels = 0 if row_names is None else 1
    order, names, is_certain = list(range(len(rows))), row_names or headings, False
    if row_names and headings:
        order = _column_order(rows, row_names, headings)
        is_certain = sorted(_folded(row_names)) == sorted(_folded(headings))
        if not is_certain and _are_numbering(row_names) and not _are_numbering(headings):
            names = headings
    _check_shape(rows, labels)
    titles = [headings[j] if headings else str(j + 1 + labels) for j in order]
    return Matrix(rows, [j + labels for j in order], titles, names, is_certain)


def _is_beside(heading: str, cells: Sequence[str]) -> bool:
    """Whether a column can be something else than the costs of a city that lacks its row."""
    is_known = is_total_label(heading) or vocabulary.has(heading, vocabulary.BESIDE_A_MATRIX)
    if not heading or is_known or constraint_words.is_constraint(heading):
        return True
    if vocabulary.ADDRESS_PARTS.issuperset(vocabulary.all_words(heading) or [heading]):
        return True
    if any(re.fullmatch(r"[0+]\d{3,}", cell) for cell in cells):  # no cost is written like this
        return True
    return counts_up(cells) or 2 * sum(map(numbers.looks_numeric, cells)) < len(cells)


def _without_extra_columns(header: list[str], rows: list[Row]) -> Matrix | None:
    """The matrix of one column of names and the columns that they head, among others."""
    across = _folded(header)
    for column in (*range(min(len(header), 5)), len(header) - 1):
        names = [row.cell(column) for row in rows]
        down = set(_folded(names))
        kept = [i for i, heading in enumerate(across) if heading in down and i != column]
        if len(header) - 2 > len(kept) == len(rows) - 1 > 2 and len(down) == len(rows):
            odd = next((i for i, name in enumerate(_folded(names)) if name not in across), 0)
            if not any(map(numbers.looks_numeric, names)) and names[odd]:
                raise InputError(
                    f"line {rows[odd].line} is named {names[odd]!r}, but no column is; "
                    "rows and columns must list the same cities"
                )
        if len(kept) != len(rows) or len(down) < len(rows) or "" in down:
            continue
        # Symmetric costs repeat a row in a column too. Then the corner is part of their diagonal.
        corner, diagonal = header[column], rows[0].cell(kept[0])
        if all(map(numbers.looks_numeric, names)) and (
            numbers.looks_numeric(corner) or (corner == diagonal and not counts_up(names))
        ):
            continue
        for i in sorted(set(range(len(header))) - {column, *kept}):
            if not _is_beside(header[i], [row.cell(i) for row in rows]):
                raise InputError(
                    f"column {header[i]!r} has numbers, but no row has that name; "
                    "add its row if it is a stop, and else remove the column or head it id"
                )
        narrowed = [Row(row.line, [row.cell(i) for i in (column, *kept)]) for row in rows]
        others = sorted(set(range(len(header))) - set(kept))
        rest = [Row(row.line, [row.cell(i) for i in others]) for row in rows]
        beside = Beside([header[i] for i in others], rest, others.index(column))
        return matrix_of(narrowed, names, [header[i] for i in kept])._replace(beside=beside)
    return None


def _among_columns(rows: list[Row]) -> Matrix | None:
    """A labelled matrix with further columns, such as addresses, row numbers or totals."""
    for top in range(min(len(rows) - 3, MOST_TITLE_ROWS)):
        cells = rows[top].cells
        if len(cells) < len(rows) - top - 1 or all(map(numbers.looks_numeric, cells)):
            continue
        body = rows[top + 1 :]
        blanks = [""] * (width_of(body) - len(cells))  # the names' heading may be left out
        found = _without_extra_columns(blanks + cells, body)
        if not found and blanks:
            found = _without_extra_columns(cells + blanks, body)
        if found:
            return found
    return None


def labelled_matrix(rows: list[Row], options: ReadOptions) -> Matrix | None:
    """A matrix whose top row lists the names in the first column, or else in another."""
    for top in range(min(len(rows) - 1, MOST_TITLE_ROWS)):
        cells, size = rows[top].cells, len(rows) - top - 1
        if len(cells) not in (size, size + 1):
            continue
        headings, names = cells[-size:], [row.cells[0] for row in rows[top + 1 :]]
        lengths = [len(row.cells) for row in rows[top + 1 :]]
        if size > 1 and headings[1:] == names[:-1] and lengths == list(range(2, size + 2)):
            # R prints distances without the first city's row and the last one's column.
            names = [headings[0], *names]
            return matrix_of([Row(rows[top].line, names[:1]), *rows[top + 1 :]], names, names)
        # A symmetric matrix of bare numbers also repeats its first row in its first column.
        is_repeated = sorted(_folded(headings)) == sorted(_folded(names))
        if is_repeated and not all(map(numbers.looks_numeric, cells)):
            blank_diagonal = not any(row.cell(i) for i, row in enumerate(rows[top:]))
            numeric = all(map(numbers.looks_numeric, headings)) and not counts_up(headings)
            if blank_diagonal and numeric and not options.header:
                raise InputError(
                    f"line {rows[top].line} may hold names or costs; use --header or --no-header"
                )
            unit = units.cost_unit_in(cells[0]) if len(cells) > size else None
            return matrix_of(rows[top + 1 :], names, headings)._replace(unit=unit)
    return _among_columns(rows)


def _has_row_names(header: list[str] | None, rows: list[Row]) -> bool:
    firsts = [row.cells[0] for row in rows]
    if 2 * sum(map(numbers.looks_numeric, firsts)) < len(rows) and firsts[-1]:
        return True
    if not width_of(rows) == len(rows) + 1 > 4:
        return False
    is_hollow = all(numbers.parse(row.cell(i + 1), ".") == 0 for i, row in enumerate(rows))
    return len(header or ()) == len(rows) + 1 or (is_hollow and counts_up(firsts))


def looks_like_matrix(header: list[str] | None, rows: list[Row]) -> bool:
    """Whether the rows are square, apart from their names."""
    named = _has_row_names(header, rows)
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


def bare_matrix(header: list[str] | None, rows: list[Row]) -> Matrix:
    """A matrix with names on one side at most, or with two sets that differ."""
    size = len(rows)
    named = _has_row_names(header, rows) or (header is not None and width_of(rows) == size + 1)
    fits = header is not None and len(header) in (size, size + 1 if named else size)
    row_names = [row.cells[0] for row in rows] if named else None
    return matrix_of(rows, row_names, header[-size:] if header and fits else None)
