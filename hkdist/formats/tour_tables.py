"""The user's own table, in visiting order, with the cost of each leg."""

import csv
import io
import re
from collections.abc import Iterator, Sequence
from itertools import accumulate
from typing import Any

from hkdist.formats import numbers
from hkdist.formats.text import spreadsheet_safe
from hkdist.instances.instance import Instance, SourceTable

_PLAIN_NUMBER = re.compile(r"-?(?:0|[1-9][0-9]{0,13})(?:[.,][0-9]+)?")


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


def _lines(instance: Instance, walk: Sequence[int]) -> Iterator[list[Any]]:
    table = _source(instance)
    width = max(map(len, [table.header or (), *table.rows]))
    header = table.header or [f"column {number + 1}" for number in range(width)]
    unit = " km" if instance.metric == "great_circle" else ""
    yield ["stop", *header, *[""] * (width - len(header)), f"leg{unit}", f"total{unit}"]
    legs = instance.cost([walk[0], *walk[:-1]], walk).tolist()
    legs = list(map(int, legs)) if instance.integral else legs
    for stop, (city, leg, total) in enumerate(zip(walk, legs, accumulate(legs), strict=True), 1):
        row = table.rows[city]
        yield [stop, *row, *[""] * (width - len(row)), leg, total]


def format_csv(instance: Instance, walk: Sequence[int], delimiter: str | None = None) -> bytes:
    """With the delimiter and the decimal mark of the input, and no text that is a formula."""
    table = _source(instance)
    usual = ";" if table.decimal == "," else ","
    delimiter = delimiter or (table.delimiter if table.delimiter in ",;" else usual)

    def cell(value: Any) -> str:
        if not isinstance(value, str):
            return (
                f"{value:.15g}".replace(".", table.decimal)
                if isinstance(value, float)
                else str(value)
            )
        is_number = numbers.looks_numeric(value) or numbers.split_pair(value)
        return value if is_number else str(spreadsheet_safe(value))

    text = io.StringIO()
    csv.writer(text, delimiter=delimiter).writerows(
        map(cell, line) for line in _lines(instance, walk)
    )
    return text.getvalue().encode("utf-8-sig", "replace")  # the mark tells Excel the encoding


def typed_lines(instance: Instance, walk: Sequence[int]) -> Iterator[list[Any]]:
    """For a workbook: numbers as numbers, but codes such as 00123 and +4930 as text."""
    decimal = _source(instance).decimal

    def typed(value: Any) -> Any:
        if not isinstance(value, str) or not _PLAIN_NUMBER.fullmatch(value):
            return value
        number = numbers.parse(value, decimal)
        return value if number is None else number

    for line in _lines(instance, walk):
        yield list(map(typed, line))
