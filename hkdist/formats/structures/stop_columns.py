"""Values for each stop, from keys, arrays or attributes, as columns of the instance's table.

What they state is then obeyed or warned of just as the columns of a file are.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from hkdist.formats.basics import constraint_words as words
from hkdist.formats.structures.records import flat_record, is_list
from hkdist.formats.tables.cells import as_cell
from hkdist.instances.instance import Instance, SourceTable

_MOST_COLUMNS = 200


def _cell(value: Any, is_window: bool) -> str:
    if not is_list(value):
        return as_cell(value)
    if is_window and len(value) == 2 and not any(map(is_list, value)):
        return " to ".join(as_cell(end) or "none" for end in value)
    return "; ".join(_cell(one, is_window) for one in value)


def _own_table(stops: Instance) -> SourceTable:
    header, rows = ["name"], [[stops.label(stop)] for stop in range(stops.size)]
    if stops.points is not None:
        header += ["lat", "lon"] if stops.in_degrees else list("xyz"[: stops.points.shape[1]])
        for row, point in zip(rows, stops.points.tolist(), strict=True):
            row += map(str, point)
    return SourceTable(header, rows, used=tuple(range(len(header))))


def with_columns(stops: Instance, columns: Mapping[str, Sequence[Any]]) -> Instance:
    """The instance with these columns after those that it has."""
    if not columns:
        return stops
    table = stops.table or _own_table(stops)
    width = max(map(len, [table.header or (), *table.rows]))
    lines = [[*line, *[""] * (width - len(line))] for line in (table.header or (), *table.rows)]
    for heading, values in columns.items():
        is_window = bool(words.terms(heading) & (words.WINDOW | words.OPENS))
        cells = [heading, *(_cell(value, is_window) for value in values)]
        for line, cell in zip(lines, cells, strict=True):
            line.append(cell)
    return replace(stops, table=replace(table, header=lines[0], rows=lines[1:]))


def from_records(records: Sequence[Mapping[Any, Any]]) -> dict[str, list[Any]]:
    """A column for each key, where each stop has a dict of its own."""
    flat = list(map(flat_record, records))
    keys = list(dict.fromkeys(key for record in flat for key in record))
    return {key: [record.get(key) for record in flat] for key in keys[:_MOST_COLUMNS]}
