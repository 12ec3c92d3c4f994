"""The instance in a table with a row for each stop."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from hkdist.errors import InputError
from hkdist.formats.basics import degrees, numbers, units, vocabulary
from hkdist.formats.basics.guesses import guess
from hkdist.formats.basics.options import ReadOptions
from hkdist.formats.tables import totals
from hkdist.formats.tables.cells import Row
from hkdist.formats.tables.columns import headings
from hkdist.formats.tables.columns.point_columns import Points
from hkdist.instances import checks, limits
from hkdist.instances.instance import Instance, SourceTable
from hkdist.instances.metrics import Floats


def _decimal(rows: list[Row], layout: headings.Layout, options: ReadOptions) -> str:
    if options.decimal:
        return options.decimal
    cells = [(row.line, row.cell(column)) for row in rows for column in layout.axes]
    if layout.metric == "great_circle" or options.degrees:  # degrees have no thousands
        return "," if any("," in cell for _, cell in cells) else "."
    return numbers.decimal_mark(cells, options.delimiter or "")


def _without_total(
    rows: list[Row], layout: headings.Layout, decimal: str, options: ReadOptions
) -> list[Row]:
    if options.total_row is not None or not totals.sums_the_others(rows, layout.axes, decimal):
        return rows
    # A row that lacks the name which all others have is no stop.
    names = layout.names
    is_nameless = names is not None and not rows[-1].cell(names) and rows[-2].cell(names)
    guess(
        f"line {rows[-1].line} is the sum of the others, and is "
        f"{'left out' if is_nameless else 'taken for a stop'}; "
        "say which it is with --total-row or --no-total-row"
    )
    return rows[:-1] if is_nameless else rows


def _coordinate(cell: str, decimal: str, where: str) -> float:
    value = numbers.parse(cell, decimal)
    if value is None:
        value = numbers.parse_angle(cell)
    return numbers.required(cell, decimal, where) if value is None else value


def _in_stated_order(
    header: Sequence[str], axes: tuple[int, ...], options: ReadOptions
) -> tuple[int, ...]:
    """The columns of latitude and longitude as --degrees has them, whatever their headings say."""
    given = headings.column_numbers(header, options.columns) if options.columns else sorted(axes)
    stated = tuple(given if options.degrees == "lat,lon" else given[::-1])
    if stated != axes and not options.columns:
        guess(
            f"as --degrees says, the column {headings.listed(header, stated[:1])} is taken for the "
            "latitude; leave --degrees out if the headings are right"
        )
    return stated


def _from_columns(table: Points, decimal: str, options: ReadOptions) -> tuple[Floats, str, str]:
    """The points, their metric and where they came from, given a column for each coordinate."""
    header, rows, layout = table
    axes, metric = layout.axes, layout.metric
    if metric == "great_circle" and isinstance(options.degrees, str):
        axes = _in_stated_order(header, axes, options)

    def locate(row: int, axis: int) -> str:
        return f"line {rows[row].line}, column {headings.listed(header, [axes[axis]])}"

    values = [
        [_coordinate(row.cell(column), decimal, locate(i, j)) for j, column in enumerate(axes)]
        for i, row in enumerate(rows)
    ]
    points = np.array(values)
    if metric == "great_circle" and options.degrees is False:
        metric, axes, points = "euclidean", axes[::-1], points[:, ::-1]
    elif metric != "great_circle":
        checks.checked_points(points, metric, locate)
        is_x_y = headings.recognise([header[column] for column in axes]) is not None
        globe = degrees.in_degrees(points, options, "lon,lat" if is_x_y else "lat,lon")
        if globe is not None:
            axes = axes if globe is points else axes[::-1]
            metric, points = "great_circle", globe
    reading = f"from the columns {headings.listed(header, axes)}"
    is_swapped = metric == "great_circle" and degrees.likely_order(points, "lat,lon") != "lat,lon"
    if is_swapped and np.abs(points).max() <= 360:
        first = int(np.argmax(np.abs(points[:, 0]) > 90))
        flags = f"--columns {axes[1] + 1},{axes[0] + 1} --degrees lat,lon"
        raise InputError(
            f"{locate(first, 0)} is {points[first, 0]:g}: latitude must be within ±90; "
            f"if the two columns are swapped, say {flags}"
        )
    return checks.checked_points(points, metric, locate), metric, reading


def _stated_order(heading: str, cell: str) -> str | None:
    text = "".join(vocabulary.all_words(heading))
    latitude, longitude = (
        min((text.find(word) for word in known if word in text), default=-1)
        for known in (vocabulary.LATITUDE, vocabulary.LONGITUDE)
    )
    if min(latitude, longitude) >= 0:
        return "lat,lon" if latitude < longitude else "lon,lat"
    if cell.upper().startswith("POINT") or cell.endswith(("N", "S")):
        return "lon,lat"
    return "lat,lon" if cell.endswith(("E", "W")) else None


def _from_pairs(table: Points, options: ReadOptions) -> tuple[Floats, str, str]:
    """As `_from_columns`, where the coordinates share one column."""
    header, rows, [column] = table.header, table.rows, table.layout.axes
    title, values = headings.listed(header, [column]), []
    for row in rows:
        row.check_width(len(header))
        where, pair = f"line {row.line}, column {title}", numbers.split_pair(row.cell(column))
        if pair is None:
            raise InputError(f"{where}: {row.cell(column)[:40]!r} is not two coordinates")
        values.append([_coordinate(part, "," if "," in part else ".", where) for part in pair])
    points = checks.checked_points(values, "euclidean")

    stated = _stated_order(header[column], rows[0].cell(column))
    in_range = (np.sort(np.abs(points).max(axis=0)) <= (90, 180)).all()
    if options.degrees is None and in_range and not vocabulary.has(header[column], {"xy", "x"}):
        is_titled = vocabulary.has(header[column], vocabulary.PAIR)
        if stated or degrees.look_like_degrees(points):
            order = stated or degrees.likely_order(points, "lat,lon")
            options = replace(options, degrees=order)
            if not stated and (not is_titled or rows[0].cell(column).startswith("[")):
                guess(f"column {title} is taken for {order}; --degrees or --no-degrees settles it")
    globe = degrees.in_degrees(points, options, stated or "lat,lon")
    if globe is None:
        return points, "euclidean", f"from the column {title}"
    reading = f"from the column {title} as {'lat, lon' if globe is points else 'lon, lat'}"
    points = checks.checked_points(globe, "great_circle", lambda i, _: f"line {rows[i].line}")
    return points, "great_circle", reading


def read_points(table: Points, options: ReadOptions) -> Instance:
    """The stops, with each thing that the layout has a column for."""
    header, rows, layout = table
    limits.check_city_count(len(rows), limits.MAX_POINTS, "coordinates")
    if len(layout.axes) == 1:
        decimal = "."
        points, metric, reading = _from_pairs(table, options)
    else:
        for row in rows:
            row.check_width(len(header))
        decimal = _decimal(rows, layout, options)
        rows = _without_total(rows, layout, decimal, options)
        points, metric, reading = _from_columns(Points(header, rows, layout), decimal, options)
    names = None
    if layout.names is not None:
        names = [row.cell(layout.names) or str(city) for city, row in enumerate(rows)]
    cells = [row.cells for row in rows]
    used = layout.axes if layout.names is None else (*layout.axes, layout.names)
    delimiter = options.delimiter or ","
    source = SourceTable(header if any(header) else None, cells, delimiter, decimal, used)
    instance = Instance.from_points(points, metric=metric, names=names)
    stated = {units.distance_unit_in(header[column]) for column in layout.axes}
    unit = instance.cost_unit or (stated.pop() if len(stated) == 1 else None)
    return replace(instance, reading=reading, table=source, cost_unit=unit)
