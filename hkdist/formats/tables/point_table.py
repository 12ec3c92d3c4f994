"""Tables with a row for each city, and its coordinates in some columns."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from hkdist.errors import InputError
from hkdist.formats.basics import degrees, numbers, vocabulary
from hkdist.formats.basics.guesses import guess
from hkdist.formats.basics.options import ReadOptions
from hkdist.formats.tables import headings, totals
from hkdist.formats.tables.cells import MOST_TITLE_ROWS, Row, counts_up, numeric_columns, width_of
from hkdist.instances import checks, limits
from hkdist.instances.instance import Instance, SourceTable
from hkdist.instances.metrics import Floats

_PAIR_WORDS = {"coordinates", "coords", "location", "position", "gps", "latlon", "latlng", "xy"}
_PAIR_WORDS |= {"lonlat", "lnglat", "geometry", "wkt", "point", "koordinaten", "координаты", "坐标"}
_GEOCODE = "hkdist does not look up addresses, so add columns lat and lon, or x and y"


class Points(NamedTuple):
    """A table with a row for each stop."""

    header: Sequence[str]
    rows: list[Row]
    layout: headings.Layout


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


def _from_columns(table: Points, decimal: str, options: ReadOptions) -> tuple[Floats, str, str]:
    """The points, their metric and where they came from, given a column for each coordinate."""
    header, rows, layout = table
    axes, metric = layout.axes, layout.metric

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
    return checks.checked_points(points, metric, locate), metric, reading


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
        if 2 * sum(bool(numbers.split_pair(row.cell(column))) for row in sample) > len(sample)
        if any(numbers.count_in(row.cell(column)) == 2 for row in sample)
        or vocabulary.has(header[column], _PAIR_WORDS)
    ]
    if len(found) > 1:
        rivals = headings.listed(header, found[:2])
        raise InputError(f"columns {rivals} both hold coordinates; choose one with --columns")
    return found[0] if found else None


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
        is_titled = vocabulary.has(header[column], _PAIR_WORDS)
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
    source = SourceTable(header if any(header) else None, cells, options.delimiter or ",", decimal)
    instance = Instance.from_points(points, metric=metric, names=names)
    return replace(instance, reading=reading, table=source)


def _check_unknown_headings(header: Sequence[str], numeric: list[int], texts: int) -> None:
    titles = [header[column] for column in numeric]
    both = headings.listed(header, numeric)
    if any(vocabulary.has(title, vocabulary.NOT_COORDINATES) for title in titles):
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
        advice = "head the columns x and y, or choose them with --columns"
        if len(numeric) == 1:
            advice = "if they are a matrix row after row, or a condensed one, say --kind matrix"
        elif len(numeric) > 7:
            advice = (
                "a matrix needs a row for each column; for an instance a line, say --kind lines"
            )
        raise InputError(
            f"{len(rows)} rows with {len(numeric)} columns of numbers are neither a square matrix "
            f"nor plain points; {advice}"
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
