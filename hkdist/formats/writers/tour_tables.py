"""The user's own table, in visiting order, with the cost of each leg."""

import csv
import io
import re
from collections.abc import Callable, Iterator, Sequence
from enum import Enum, auto
from itertools import accumulate
from typing import Any

from hkdist.formats.basics import numbers
from hkdist.formats.basics.text import spreadsheet_safe
from hkdist.instances.instance import Instance, SourceTable

_NEGATIVE_AMOUNT = re.compile(r"-(?!0[0-9])[0-9.,]+(?:[eE][+-]?[0-9]+)?")
_DECIMAL_PAIR = re.compile(r"-[0-9]+\.[0-9]+, ?-?[0-9]+\.[0-9]+")


class _Kind(Enum):
    """What a column holds. One cell cannot tell: 1.10 may be a name or a coordinate."""

    NAMES = auto()
    NUMBERS = auto()
    OTHER = auto()


def _source(instance: Instance) -> SourceTable:
    """Where the input had no row for each city, its names and coordinates stand in."""
    if instance.table:
        return instance.table
    header, rows = ["name"], [[instance.label(city)] for city in range(instance.size)]
    if instance.points is not None:
        is_globe = instance.metric == "great_circle"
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
        else:
            kinds.append(_Kind.OTHER)
    return kinds


def _lines(
    instance: Instance, walk: Sequence[int], convert: Callable[[str, _Kind], Any]
) -> Iterator[list[Any]]:
    """`convert` prepares each of the user's own cells."""
    table = _source(instance)
    width = max(map(len, [table.header or (), *table.rows]))
    kinds = _kinds(instance, table, width)
    header = table.header or [f"column {number + 1}" for number in range(width)]
    header = [convert(heading, _Kind.NAMES) for heading in header]
    unit = " km" if instance.metric == "great_circle" else ""
    yield ["stop", *header, *[""] * (width - len(header)), f"leg{unit}", f"total{unit}"]
    legs = instance.cost([walk[0], *walk[:-1]], walk).tolist()
    legs = list(map(int, legs)) if instance.integral else legs
    for stop, (city, leg, total) in enumerate(zip(walk, legs, accumulate(legs), strict=True), 1):
        row = list(map(convert, table.rows[city], kinds))
        yield [stop, *row, *[""] * (width - len(row)), leg, total]


def format_csv(instance: Instance, walk: Sequence[int], delimiter: str | None = None) -> bytes:
    """With the delimiter and the decimal mark of the input, and no text that is a formula."""
    table = _source(instance)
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

    text = io.StringIO()
    csv.writer(text, delimiter=delimiter).writerows(
        map(cell, line) for line in _lines(instance, walk, guarded)
    )
    return text.getvalue().encode("utf-8-sig", "replace")  # the mark tells Excel the encoding


def typed_lines(instance: Instance, walk: Sequence[int]) -> Iterator[list[Any]]:
    """For a workbook: numbers as numbers, but names and codes such as 00123 and 1.10 as text."""
    decimal = _source(instance).decimal

    def typed(text: str, kind: _Kind) -> Any:
        return numbers.parse(text, decimal) if text and kind == _Kind.NUMBERS else text

    return _lines(instance, walk, typed)
