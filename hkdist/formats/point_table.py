"""Tables with a row for each city, and its coordinates in some columns."""

from collections.abc import Sequence

from hkdist.errors import InputError
from hkdist.formats import headings, numbers
from hkdist.formats.cells import MOST_TITLE_ROWS, Row, counts_up
from hkdist.formats.options import ReadOptions
from hkdist.instances import checks, limits
from hkdist.instances.instance import Instance


def read_points(
    header: Sequence[str], rows: list[Row], layout: headings.Layout, options: ReadOptions
) -> Instance:
    """The cities in `rows`, from the columns that `layout` names."""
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
    cells = [[row.cell(column) for column in layout.axes] for row in rows]
    located = ((row.line, cell) for row, own in zip(rows, cells, strict=True) for cell in own)
    decimal = options.decimal or numbers.decimal_mark(located, options.delimiter or "")
    values = [
        [numbers.required(cell, decimal, locate(row, axis)) for axis, cell in enumerate(own)]
        for row, own in enumerate(cells)
    ]
    names = None
    if layout.names is not None:
        names = [row.cell(layout.names) or str(city) for city, row in enumerate(rows)]
    points = checks.checked_points(values, layout.metric, locate)
    return Instance.from_points(points, metric=layout.metric, names=names)


def announced_points(rows: list[Row], options: ReadOptions) -> Instance | None:
    """Points under a header that names their columns."""
    wanted = {column.casefold() for column in options.columns or ()}
    for top, row in enumerate(rows[:MOST_TITLE_ROWS]):
        if sum(map(numbers.looks_numeric, row.cells)) >= 2:
            return None
        if options.columns:
            named = wanted <= {cell.casefold() for cell in row.cells}
            layout = headings.chosen(row.cells, options.columns) if named else None
        else:
            layout = headings.recognise(row.cells)
        below = rows[top + 1 : top + 2]
        if layout and not (below and headings.recognise(below[0].cells)):  # else a title
            return read_points(row.cells, rows[top + 1 :], layout, options)
    return None


def unannounced_layout(rows: list[Row], width: int) -> headings.Layout:
    """The layout of a table whose headings say nothing, judged by where the numbers are."""
    numeric = [
        column
        for column in range(width)
        if 2 * sum(numbers.looks_numeric(row.cell(column)) for row in rows[:99]) >= len(rows[:99])
    ]
    names = next((column for column in range(width) if column not in numeric), None)
    if len(numeric) == 3 and counts_up([row.cell(numeric[0]) for row in rows]):
        numbering = numeric.pop(0)
        names = numbering if names is None else names
    if len(numeric) != 2:
        raise InputError(
            f"{len(rows)} rows with {len(numeric)} columns of numbers are neither a square matrix "
            "nor plain points; head the columns x and y, or choose them with --columns"
        )
    return headings.Layout(tuple(numeric), "euclidean", names)
