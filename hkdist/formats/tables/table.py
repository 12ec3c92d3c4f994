"""Any table: finds out whether it holds points, a cost matrix or a list of legs."""

from dataclasses import replace

import numpy as np

from hkdist.errors import InputError
from hkdist.formats.basics import guesses, numbers
from hkdist.formats.basics.options import ReadOptions
from hkdist.formats.tables import counted, headings, legs, oversize, totals
from hkdist.formats.tables.cells import (
    MOST_TITLE_ROWS,
    Row,
    counts_up,
    split_rows,
    trimmed,
    width_of,
    with_delimiter,
)
from hkdist.formats.tables.legs import Legs
from hkdist.formats.tables.matrix_table import (
    Matrix,
    labelled_matrix,
    matrix_among_columns,
    matrix_of,
    read_matrix,
)
from hkdist.formats.tables.point_table import (
    Points,
    announced_points,
    pair_column,
    read_points,
    unannounced_points,
)
from hkdist.instances.instance import Instance


def _split_header(rows: list[Row], options: ReadOptions) -> tuple[list[str] | None, list[Row]]:
    """Takes off title rows and a header whose headings say nothing that we know."""
    top = 0
    while top < len(rows) and not any(map(numbers.count_in, rows[top].cells)):
        top += 1
    if top == len(rows):
        raise InputError(
            "found no numbers; hkdist does not look up addresses, so it needs columns lat and lon, "
            "or x and y, or costs"
        )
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
    if rest and first == ["", "", "0"]:  # as pandas heads a stacked matrix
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
    if not width_of(rows) == len(rows) + 1 > 4:
        return False
    is_hollow = all(numbers.parse(row.cell(i + 1), ".") == 0 for i, row in enumerate(rows))
    return len(header or ()) == len(rows) + 1 or (is_hollow and counts_up(firsts))


def _as_matrix(header: list[str] | None, rows: list[Row]) -> Matrix:
    size = len(rows)
    named = _has_row_names(header, rows) or (header is not None and width_of(rows) == size + 1)
    fits = header is not None and len(header) in (size, size + 1 if named else size)
    row_names = [row.cells[0] for row in rows] if named else None
    return matrix_of(rows, row_names, header[-size:] if header and fits else None)


def _announced_legs(rows: list[Row], options: ReadOptions) -> Legs | None:
    for top, row in enumerate(rows[: min(MOST_TITLE_ROWS, len(rows) - 1)]):
        if any(map(numbers.looks_numeric, row.cells)):
            return None
        if ends := legs.announced_ends(row.cells):
            body = rows[top + 1 :]
            pairs = [(one.cell(ends[0]), one.cell(ends[1])) for one in body]
            if options.kind == "legs" or legs.form_a_graph(pairs):
                return legs.legs_of(row.cells, body, ends, options)
            # Stops with opening hours "from" and "to" have coordinates, and their ends never meet.
            if not headings.recognise(row.cells) and pair_column(row.cells, body, ()) is None:
                return legs.legs_of(row.cells, body, ends, options)
    return None


def _by_headings(rows: list[Row], options: ReadOptions) -> Matrix | Legs | Points | None:
    """What the table is, if its headings say so."""
    kind, columns = options.kind, options.columns or ()
    found: Matrix | Legs | Points | None = None
    if kind == "matrix" or (kind is None and not columns):
        found = labelled_matrix(rows, options) or matrix_among_columns(rows)
    if kind == "legs" or (kind is None and len(columns) != 2):
        found = found or _announced_legs(rows, options)
    if kind in (None, "points"):
        found = found or announced_points(rows, options)
    return found


def _bare_legs(header: list[str] | None, rows: list[Row], options: ReadOptions) -> Legs | None:
    ends = legs.unannounced_ends(rows)
    if ends is None or options.degrees:
        return None
    pairs = [(row.cell(ends[0]), row.cell(ends[1])) for row in rows]
    if pairs[0][0].isdecimal() and not legs.is_complete(pairs):
        # Numbered points look the same, if their x are as small as their numbers.
        as_points = counts_up([row.cell(0) for row in rows]) and width_of(rows) == 3
        guesses.guess(
            f"the rows are taken for {'numbered points' if as_points else 'legs'}; "
            "say which with --kind legs or --kind points"
        )
        if as_points:
            return None
    return legs.legs_of(header, rows, ends, options)


def _by_shape(rows: list[Row], options: ReadOptions) -> Matrix | Legs | Points:
    """What the table is, by its shape and contents."""
    kind = options.kind
    if kind in (None, "matrix") and options.header is not True:
        is_run = kind == "matrix" and 1 in (len(rows), width_of(rows))
        square = counted.from_run(rows, None, options) if is_run else counted.from_triangle(rows)
        if square:
            return matrix_of(square, None, None)
    for row in rows:
        if len(row.cells) > oversize.most_columns():
            raise oversize.too_wide(row.line)
    header, rows = _split_header(rows, options)
    if not rows:
        raise InputError("there are no cities")
    if kind == "legs":
        return legs.legs_of(header, rows, legs.unannounced_ends(rows) or (0, 1), options)
    if kind == "matrix":
        return _as_matrix(header, rows)
    if kind is None and len(options.columns or ()) < 2:
        has_two_labels = not any(numbers.looks_numeric(row.cell(1)) for row in rows[:3])
        may_be_matrix = not options.columns and not has_two_labels
        if may_be_matrix and _looks_like_matrix(rows, _has_row_names(header, rows)):
            return _as_matrix(header, rows)
        if found := _bare_legs(header, rows, options):
            return found
    return unannounced_points(header, rows, options)


def read_rows(rows: list[Row], options: ReadOptions) -> Instance:
    """The instance in any table. Headings decide what it is, and else the table's shape."""
    rows, count = totals.without_labelled_total(rows, options), None
    if found := counted.after_count(rows, options):
        rows, options, count = found
        options = replace(options, header=False)
    announced = None if options.header is False else _by_headings(rows, options)
    table = announced or _by_shape(rows, options)
    if isinstance(table, Points):
        instance = read_points(table, options)
    elif isinstance(table, Legs):
        instance = legs.read_legs(table, options, count if options.kind == "legs" else None)
    else:
        instance = read_matrix(table, options)
    if count:
        return replace(instance, reading=f"{instance.reading}, under a line of counts")
    return instance


def read_table(text: str, options: ReadOptions) -> Instance:
    """The instance in delimited text."""
    text, delimiter = with_delimiter(text, options.delimiter)
    oversize.check_text(text, delimiter, options)
    rows = trimmed(split_rows(text, delimiter, None))
    return read_rows(rows, replace(options, delimiter=delimiter))
