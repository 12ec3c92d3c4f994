"""The user's own table, in visiting order, with the cost of each leg and the schedule."""

import csv
import datetime as dt
import io
import re
from collections.abc import Callable, Iterator
from enum import Enum, auto
from itertools import pairwise
from typing import Any

from hkdist.formats.basics import numbers
from hkdist.formats.basics.text import spreadsheet_safe
from hkdist.formats.writers.itinerary import Itinerary, decimals
from hkdist.formats.writers.workbook_writing import Rounded
from hkdist.instances.instance import Instance, SourceTable

_NEGATIVE_AMOUNT = re.compile(r"-(?!0[0-9])[0-9.,]+(?:[eE][+-]?[0-9]+)?")
_DECIMAL_PAIR = re.compile(r"-[0-9]+\.[0-9]+, ?-?[0-9]+\.[0-9]+")
_MOMENT = re.compile(r"(?:(2\d{3}-\d\d-\d\d)[T ])?(\d\d?:\d\d(?::\d\d)?)", re.ASCII)


class _Kind(Enum):
    """What a column holds. One cell cannot tell: 1.10 may be a name or a coordinate."""

    NAMES = auto()
    NUMBERS = auto()
    TIMES = auto()
    OTHER = auto()


def source_table(instance: Instance) -> SourceTable:
    """Where the input had no row for each city, its names and coordinates stand in."""
    if instance.table:
        return instance.table
    header, rows = ["name"], [[instance.label(city)] for city in range(instance.size)]
    if instance.points is not None:
        is_globe = instance.in_degrees
        header += ["lat", "lon"] if is_globe else ["x", "y", "z"][: instance.points.shape[1]]
        points = instance.points.tolist()
        rows = [[*row, *map(repr, point)] for row, point in zip(rows, points, strict=True)]
    return SourceTable(header, rows)


def _is_shown_alike(cell: str, decimal: str) -> bool:
    """Whether the cell is a number that a spreadsheet would show just as it is written."""
    number = numbers.parse(cell, decimal)
    if number is None or not re.fullmatch(r"-?[0-9.,]+", cell):
        return False
    return cell.replace(decimal, ".") in (f"{number:.15g}", repr(number))


def _moment(cell: str) -> dt.time | dt.datetime | None:
    found = _MOMENT.fullmatch(cell)
    if not found:
        return None
    try:
        hour, minute, second, *_ = *map(int, found[2].split(":")), 0
        time = dt.time(hour, minute, second)
        return dt.datetime.combine(dt.date.fromisoformat(found[1]), time) if found[1] else time
    except ValueError:
        return None


def _kinds(instance: Instance, table: SourceTable, width: int) -> list[_Kind]:
    points = [] if instance.points is None else instance.points.tolist()
    kinds: list[_Kind] = []
    for column in range(width):
        cells = {city: row[column] for city, row in enumerate(table.rows) if column < len(row)}
        filled = [(city, cell) for city, cell in cells.items() if cell]
        are_names = instance.names and all(cell == instance.label(city) for city, cell in filled)
        are_coordinates = len(filled) == len(points) and all(
            numbers.parse(cell, table.decimal) in points[city] for city, cell in filled
        )
        if are_names and filled and _Kind.NAMES not in kinds:
            kinds.append(_Kind.NAMES)
        elif are_coordinates or all(_is_shown_alike(cell, table.decimal) for _, cell in filled):
            kinds.append(_Kind.NUMBERS)
        elif instance.windows is not None and all(_moment(cell) for _, cell in filled):
            kinds.append(_Kind.TIMES)
        else:
            kinds.append(_Kind.OTHER)
    return kinds


def _added_headings(itinerary: Itinerary) -> list[str]:
    has_unit = itinerary.times or itinerary.instance.metric == "great_circle"
    unit = f" {itinerary.cost_unit}" if has_unit and itinerary.cost_unit else ""
    times = ["arrival", "wait", "departure"] if itinerary.times else []
    return [f"leg{unit}", f"total{unit}", *times]


def _lines(
    itinerary: Itinerary,
    own: Callable[[str, _Kind], Any],
    cost: Callable[[float], Any],
    moment: Callable[[float], Any],
    span: Callable[[float], Any],
) -> Iterator[list[Any]]:
    """The functions prepare the user's own cells, the costs, the times and the waits."""
    table = source_table(itinerary.instance)
    width = max(map(len, [table.header or (), *table.rows]))
    kinds = _kinds(itinerary.instance, table, width)
    header = table.header or [f"column {number + 1}" for number in range(width)]
    header = [own(heading, _Kind.NAMES) for heading in header]
    yield ["stop", *header, *[""] * (width - len(header)), *_added_headings(itinerary)]
    for stop, visit in enumerate(itinerary.visits, 1):
        row = list(map(own, table.rows[visit.city], kinds))
        line = [stop, *row, *[""] * (width - len(row)), cost(visit.leg), cost(visit.total)]
        if times := visit.times:
            line.append(moment(times.arrival))
            if times.departure is None:
                line += ["", ""]
            else:
                line += [span(times.wait), moment(times.departure)]
        yield line


def format_csv(itinerary: Itinerary, delimiter: str | None = None) -> bytes:
    """With the delimiter and the decimal mark of the input, and no text that is a formula."""
    table, clock = source_table(itinerary.instance), itinerary.clock
    usual = ";" if table.decimal == "," else ","
    delimiter = delimiter or (table.delimiter if table.delimiter in ",;" else usual)

    def guarded(text: str, kind: _Kind) -> str:
        is_amount = _NEGATIVE_AMOUNT.fullmatch(text) and numbers.looks_numeric(text)
        is_plain = kind == _Kind.OTHER and (is_amount or _DECIMAL_PAIR.fullmatch(text))
        return text if kind == _Kind.NUMBERS or is_plain else str(spreadsheet_safe(text))

    def cell(value: Any) -> str:
        if isinstance(value, float):
            return f"{value:.15g}".replace(".", table.decimal)
        return str(value)

    def moment(time: float) -> str | float:
        return clock.text(time, with_seconds=True) if itinerary.tells_time else time

    def span(duration: float) -> str | float:
        own = clock.span(duration) if itinerary.tells_time else duration
        if not isinstance(own, dt.timedelta):
            return own
        minutes, seconds = divmod(int(own.total_seconds()), 60)
        return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"

    text = io.StringIO()
    lines = _lines(itinerary, guarded, lambda cost: cost, moment, span)
    csv.writer(text, delimiter=delimiter).writerows(map(cell, line) for line in lines)
    return text.getvalue().encode("utf-8-sig", "replace")  # the mark tells Excel the encoding


def _rounding(values: list[float]) -> Callable[[float], Rounded]:
    """To the places that show three digits of a typical value, or to none if all are whole."""
    is_whole = all(float(value).is_integer() for value in values)
    places = 0 if is_whole else min(decimals(sum(map(abs, values)) / len(values), 3), 12)
    return lambda value: Rounded(value, places)


def typed_lines(itinerary: Itinerary) -> Iterator[list[Any]]:
    """For a workbook: numbers and times as such, but names and codes like 00123 as text."""
    decimal, clock = source_table(itinerary.instance).decimal, itinerary.clock

    def typed(text: str, kind: _Kind) -> Any:
        if text and kind == _Kind.NUMBERS:
            return numbers.parse(text, decimal)
        return _moment(text) if text and kind == _Kind.TIMES else text

    cost = _rounding([visit.leg for visit in itinerary.visits])
    if itinerary.tells_time:
        return _lines(itinerary, typed, cost, clock.moment, clock.span)
    steps = [later.arrival - own.arrival for own, later in pairwise(itinerary.times)]
    time = _rounding(steps + [own.wait for own in itinerary.times if own.wait])
    return _lines(itinerary, typed, cost, time, time)
