"""Lists and mappings, from JSON or from Python, laid out as tables."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from hkdist.errors import InputError
from hkdist.formats.basics import numbers
from hkdist.formats.basics.options import ReadOptions
from hkdist.formats.tables import oversize
from hkdist.formats.tables.cells import rows_of
from hkdist.formats.tables.columns import headings
from hkdist.formats.tables.columns.leg_columns import announced_ends
from hkdist.formats.tables.table import read_rows
from hkdist.instances import limits
from hkdist.instances.instance import Instance


def is_list(value: Any) -> bool:
    """Whether this is a list, a tuple or an array, and not text."""
    return isinstance(value, list | tuple) or getattr(value, "ndim", 0) > 0


def from_lines(
    lines: Sequence[Sequence[Any]], options: ReadOptions, header: bool | None
) -> Instance:
    """The instance in rows of values. Their numbers are exact, with a point for the decimals."""
    if len(lines) > limits.MAX_ROWS:
        raise InputError(f"there are more rows than the limit of {limits.MAX_ROWS:,}")
    if len(lines) >= oversize.head_length():
        oversize.check_head(rows_of(lines[: oversize.head_length()]), options)
    header = header if options.header is None else options.header
    options = replace(options, decimal=options.decimal or ".", header=header)
    return read_rows(rows_of(lines), options)


def flat_record(record: Mapping[Any, Any]) -> dict[str, Any]:
    """One level of nesting is spelt out, so that {"at": {"lat": 1}} has a column "at lat"."""
    flat: dict[str, Any] = {}
    for key, value in record.items():
        if isinstance(value, Mapping):
            flat |= {f"{key} {inner}": part for inner, part in value.items()}
        else:
            flat[str(key)] = f"[{', '.join(map(str, value))}]" if is_list(value) else value
    return flat


def _columns(records: Sequence[Mapping[Any, Any]]) -> list[Any]:
    keys = list(dict.fromkeys(key for record in records for key in record))
    if len(keys) * len(records) > 20 * sum(map(len, records)) + 10_000:
        raise InputError("the records have too few keys in common to make a table")
    return keys


def _lines(records: Sequence[Mapping[Any, Any]]) -> list[list[Any]]:
    flat = [flat_record(record) for record in records]
    keys = _columns(flat)
    return [keys, *([own.get(key) for key in keys] for own in flat)]


def check_head(head: Sequence[Mapping[Any, Any]], options: ReadOptions) -> None:
    """Refuses a long list of records from its start, as `oversize.check_head` does a table."""
    oversize.check_head(rows_of(_lines(head)), options)


def from_records(records: Sequence[Mapping[Any, Any]], options: ReadOptions) -> Instance:
    """A mapping for each row, from its columns' names to its values."""
    if len(records) > oversize.head_length():
        check_head(records[: oversize.head_length()], options)
    return from_lines(_lines(records), options, None)


def _from_nested(mapping: Mapping[Any, Mapping[Any, Any]], options: ReadOptions) -> Instance:
    inner = {str(key) for own in mapping.values() for key in own}
    if 2 * len(inner & set(map(str, mapping))) > len(inner):  # from each city to its neighbours
        legs = [(u, v, cost) for u, own in mapping.items() for v, cost in own.items()]
        legs = [
            (u, v, one.get("weight") if isinstance(one, Mapping) else one) for u, v, one in legs
        ]
        return from_lines([("from", "to", "cost"), *legs], options, None)
    if all(map(numbers.looks_numeric, inner)) or headings.recognise(list(map(str, mapping))):
        labels = _columns(list(mapping.values()))  # column by column, as pandas saves a table
        lines = [[own.get(label) for own in mapping.values()] for label in labels]
        return from_lines([list(mapping), *lines], options, None)
    return from_records([{"name": name, **own} for name, own in mapping.items()], options)


def from_mapping(mapping: Mapping[Any, Any], options: ReadOptions) -> Instance:
    """Costs by pair of cities, points or neighbours by name, or columns by heading."""
    values = list(mapping.values())
    if not values:
        raise InputError("there are no cities")
    if all(isinstance(key, tuple) and len(key) == 2 for key in mapping):
        legs = [(*key, cost) for key, cost in mapping.items()]
        return from_lines([("from", "to", "cost"), *legs], options, None)
    if all(isinstance(value, Mapping) for value in values):
        return _from_nested(mapping, options)
    if not all(is_list(value) and len(value) == len(values[0]) for value in values):
        found = ", ".join(str(key)[:20] for key in list(mapping)[:8])
        raise InputError(f"found no points, legs or matrix under the keys {found}")
    keys = list(map(str, mapping))
    lists_stops = options.costs is not None and headings.name_column(keys, [-1]) is not None
    if lists_stops or headings.recognise(keys) or announced_ends(keys):
        return from_lines([keys, *zip(*values, strict=True)], options, None)
    if len(values[0]) == len(values) > 3:
        return from_lines([["", *keys], *([key, *mapping[key]] for key in mapping)], options, None)
    points = from_lines(values, replace(options, kind="points"), False)
    return replace(points, names=tuple(keys), table=None) if points.size == len(keys) else points
