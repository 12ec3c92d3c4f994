"""Finds the columns of a table with a row for each stop."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from hkdist.errors import InputError
from hkdist.formats.basics import constraint_words, numbers, vocabulary
from hkdist.formats.basics.guesses import guess
from hkdist.formats.basics.options import ReadOptions
from hkdist.formats.tables.cells import MOST_TITLE_ROWS, Row, counts_up, numeric_columns, width_of
from hkdist.formats.tables.columns import headings

_GEOCODE = (
    "hkdist does not look up addresses, so add columns lat and lon, or x and y, or give --costs"
)


class Points(NamedTuple):
    """A table with a row for each stop."""

    header: Sequence[str]
    rows: list[Row]
    layout: headings.Layout


def announced_points(rows: list[Row], options: ReadOptions) -> Points | None:
    """Points under a header that names their columns."""
    wanted = {column.casefold() for column in options.columns or ()}
    for top, row in enumerate(rows[:MOST_TITLE_ROWS]):
        if sum(map(numbers.count_in, row.cells[:200])) >= 2:
            return None
        if options.columns:
            named = len(wanted) > 1 and wanted <= {cell.casefold() for cell in row.cells}
            layout = headings.chosen(row.cells, options.columns) if named else None
        else:
            layout = headings.recognise(row.cells)
        below = rows[top + 1 : top + 2]
        if layout and not (below and headings.recognise(below[0].cells)):  # else a title
            return Points(row.cells, rows[top + 1 :], layout)
    return None


def pair_column(header: Sequence[str], rows: list[Row], wanted: Sequence[str]) -> int | None:
    """The column that holds both coordinates in one cell, if there is one."""
    sample, candidates = rows[:99], range(min(len(header), 200))
    if wanted:
        chosen = headings.column_numbers(header, wanted)
        return chosen[0] if len(chosen) == 1 else None
    found = [
        column
        for column in candidates
        if not constraint_words.is_timing(header[column])
        if 2 * sum(bool(numbers.split_pair(row.cell(column))) for row in sample) > len(sample)
        if any(numbers.count_in(row.cell(column)) == 2 for row in sample)
        or vocabulary.has(header[column], vocabulary.PAIR)
    ]
    if len(found) > 1:
        rivals = headings.listed(header, found[:2])
        raise InputError(f"columns {rivals} both hold coordinates; choose one with --columns")
    return found[0] if found else None


def _check_unknown_headings(header: Sequence[str], numeric: list[int], texts: int) -> None:
    titles = [header[column] for column in numeric]
    both = headings.listed(header, numeric)
    are_times = any(map(constraint_words.is_timing, titles))
    if are_times or any(vocabulary.has(title, vocabulary.NOT_COORDINATES) for title in titles):
        raise InputError(
            f"the columns {both} are not coordinates; {_GEOCODE}. If they are, choose them with "
            "--columns"
        )
    if texts > 1 or not all(title in ("", "0", "1", "V1", "V2") for title in titles):
        guess(
            f"the columns {both} are taken for x and y; "
            "if they are, head them x and y or choose them with --columns"
        )


def _by_numbers(header: Sequence[str], rows: list[Row], options: ReadOptions) -> headings.Layout:
    """The layout of a table whose headings say nothing, judged by where the numbers are."""
    numeric = numeric_columns(rows, len(header))
    texts = sorted(set(range(len(header))) - set(numeric))
    names = texts[0] if texts else None
    if len(numeric) == 3 and counts_up([row.cell(numeric[0]) for row in rows]):
        numbering = numeric.pop(0)
        names = numbering if names is None else names
    if len(numeric) < 2 and texts:
        raise InputError(f"found no coordinates and no costs; {_GEOCODE}")
    if len(numeric) != 2:
        hint = "head the columns x and y, or choose them with --columns"
        if len(numeric) == 1:
            hint = "if they are a matrix row after row, or a condensed one, say --kind matrix"
        elif len(numeric) > 7:
            hint = "a matrix needs a row for each column; for an instance a line, say --kind lines"
        raise InputError(
            f"{len(rows)} rows with {len(numeric)} columns of numbers are neither a square matrix "
            f"nor plain points; {hint}"
        )
    if not options.degrees:
        _check_unknown_headings(header, numeric, len(texts))
    return replace(headings.layout_around(header, numeric), names=names)


def unannounced_points(header: list[str] | None, rows: list[Row], options: ReadOptions) -> Points:
    """Points whose columns are found by their contents, or by their numbers in --columns."""
    width = width_of(rows)
    if header and len(header) == width - 1:  # R leaves the heading of its row names out
        header = ["", *header]
    header = header if header and len(header) >= width else [""] * width
    if (column := pair_column(header, rows, options.columns or ())) is not None:
        return Points(header, rows, headings.layout_around(header, [column]))
    if options.columns:
        return Points(header, rows, headings.chosen(header, options.columns))
    usual = sorted(len(row.cells) for row in rows)[len(rows) // 2]
    if usual == width or not any(header):
        header = header[:usual]
    return Points(header, rows, _by_numbers(header, rows, options))
