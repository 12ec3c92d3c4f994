"""JSON files: one value, or one a line."""

import json
import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from hkdist.errors import InputError
from hkdist.formats.basics.options import ReadOptions
from hkdist.formats.basics.text import check_document_size
from hkdist.formats.documents import geojson, replies, routing, vroom
from hkdist.formats.structures import key_words, keyed, records
from hkdist.formats.structures.values import from_values
from hkdist.formats.tables import oversize
from hkdist.formats.tables.cells import as_cell, rows_of
from hkdist.formats.tables.columns import headings
from hkdist.instances import limits
from hkdist.instances.instance import Instance

_STRING = re.compile(r'"(?:[^"\\]|\\.)*+"?', re.DOTALL)
_NEXT_ITEM = re.compile(r"[\s,]*(?=[\[{])")
_GEOJSON_MEMBERS = ("type", "features", "geometry", "geometries", "coordinates", "crs", "bbox")
_CONTENT = re.compile(r"[^\s\x1e]")


def looks_like_json(text: str) -> bool:
    """Whether the text starts as a JSON object or array does."""
    return re.match(r'[\s\x1e]*(?:\{\s*["}]|\[\s*[-\d"\[{\]])', text[:10_000]) is not None


def _check_nesting(text: str) -> None:
    marks = re.sub(r"[^\[\]{}]+", "", _STRING.sub("", text)).encode()
    opens = np.isin(np.frombuffer(marks, np.uint8), list(b"[{"))
    depths = np.cumsum(np.where(opens, np.int8(1), np.int8(-1)), dtype=np.int32)
    if depths.max(initial=0) > limits.MAX_NESTING:
        raise InputError(f"the brackets nest deeper than the limit of {limits.MAX_NESTING}")


def check_length(text: str, options: ReadOptions) -> None:
    """Refuses too long a list of points or records from its start, before the rest is parsed."""
    wanted = oversize.head_length()
    if max(text.count("["), text.count("{")) <= wanted:
        return
    check_document_size(len(text), "JSON")
    opening = re.match(r"\s*\[(?=\s*[\[{])", text)  # without it, there is a value a line
    if not opening and not re.match(r".{,10000}[\]}]\s*\n\s*[\[{]", text):
        return
    decoder, head, position = json.JSONDecoder(), list[Any](), opening.end() if opening else 0
    while len(head) < wanted and (start := _NEXT_ITEM.match(text, position)):
        try:
            item, position = decoder.raw_decode(text, start.end())
        except (ValueError, RecursionError):
            return  # the whole reading names the fault
        head.append(item)
    if len(head) < wanted or geojson.is_geojson(head) or replies.is_routes_matrix(head):
        return
    if all(isinstance(item, dict) for item in head):
        records.check_head(head, options)
    elif all(isinstance(item, list) for item in head):
        # The ends of legs in an array may be floats.
        lines = ([as_cell(value).removesuffix(".0") for value in item] for item in head)
        oversize.check_head(rows_of(lines), options)


def parse_json(text: str) -> Any:
    """The value, or a list of them if there are several. ValueError if the text is not JSON."""
    check_document_size(len(text), "JSON")
    geojson.check_point_count(text)
    _check_nesting(text)
    decoder, values, position = json.JSONDecoder(), [], 0
    while start := _CONTENT.search(text, position):
        value, position = decoder.raw_decode(text, start.start())
        values.append(value)
    return values[0] if len(values) == 1 else values


def _is_route(value: Any) -> bool:
    """As in Amazon's last-mile data, where each route has its stops beside other facts."""
    return isinstance(value, dict) and _holds_stops(value.get("stops"))


def _depth(value: Any) -> int:
    if hasattr(value, "ndim"):
        return int(value.ndim)
    return 1 + _depth(value[0]) if isinstance(value, list | tuple) and value else 0


def parts(value: Any) -> list[Any]:
    """The instances in a dict of several routes, or in a batch of arrays; else the value alone."""
    if not isinstance(value, Mapping) or geojson.is_geojson(value):
        return [value]
    if all(_is_route(own) or str(key).startswith("RouteID_") for key, own in value.items()):
        return [{key: own} for key, own in value.items()] or [value]
    stacks = (own for key, own in value.items() if key in key_words.KINDS and _depth(own) == 3)
    if not (count := len(next(stacks, ()))):
        return [value]
    stacked = [key for key, own in value.items() if _depth(own) and len(own) == count]
    return [{**value, **{key: value[key][row] for key in stacked}} for row in range(count)]


def is_keyed(value: dict[Any, Any]) -> bool:
    """Whether a dict has its stops or costs under a key, perhaps as an array, beside others."""
    if not all(isinstance(key, str) for key in value):
        return False
    if not any(key in key_words.KINDS or key_words.is_beside(key) for key in value):
        return False
    if all(isinstance(own, Mapping) for own in value.values()):  # its keys may be stops' names
        others = [own for key, own in value.items() if not key_words.is_beside(key)]
        return len(others) == 1 and _holds_stops(others[0])
    has_rows = any(_depth(own) > 1 or _holds_stops(own) for own in value.values())
    return has_rows or 0 < len(_columns(value)) < len(value)


def _holds_stops(value: Any) -> bool:
    if geojson.is_geojson(value):
        return True
    if isinstance(value, dict):
        is_by_name = len(value) > 1 and all(isinstance(own, list | dict) for own in value.values())
        return is_by_name or _is_route(value)
    return isinstance(value, list) and bool(value) and isinstance(value[0], list | dict)


def is_document(value: dict[Any, Any]) -> bool:
    """Whether a dict is GeoJSON, a reply or a wrapper, and so more than a table of stops."""
    if not all(isinstance(key, str) for key in value):
        return False
    values = list(value.values())
    if replies.is_error(value) or any(isinstance(part, str | int | None) for part in values):
        return True
    if all(records.is_list(part) for part in values):
        is_columns = len(values) > 1 and all(len(part) == len(values[0]) for part in values)
        has_rows = any(map(_holds_stops, values))
        return has_rows and (not is_columns or "data" in value or routing.has_costs(value))
    return len(values) == 1 or not all(isinstance(part, Mapping) for part in values)


def _columns(value: dict[str, Any]) -> dict[str, Any]:
    """The lists that make a table of points, if any do."""
    flat = [key for key, own in value.items() if _depth(own) == 1 and not _holds_stops(own)]
    layout = headings.recognise(flat)
    if not layout:
        return {}
    length = len(value[flat[layout.axes[0]]])
    return {key: value[key] for key in flat if len(value[key]) == length}


def _without(value: dict[str, Any], *keys: str) -> dict[str, Any]:
    return {key: own for key, own in value.items() if key not in keys}


def _read_object(value: dict[str, Any], options: ReadOptions) -> Instance:
    if isinstance(value.get("columns"), list) and isinstance(value.get("data"), list):  # pandas
        header, lines = value["columns"], value["data"]
        if isinstance(index := value.get("index"), list):
            header = ["", *header]
            lines = [[label, *line] for label, line in zip(index, lines, strict=True)]
        table = records.from_lines([header, *lines], options, None)
        return keyed.with_keys(table, _without(value, "columns", "data", "index"), options)
    if columns := _columns(value):
        table = records.from_mapping(columns, options)
        return keyed.with_keys(table, _without(value, *columns), options)
    inside = [key for key, own in value.items() if _holds_stops(own)]
    are_dicts = all(isinstance(own, dict) for own in value.values())
    is_by_name = are_dicts and len(inside) == len(value)
    inside = [key for key in inside if not key_words.is_about_stops(key)]
    if not inside or (is_by_name and len(inside) > 1 and "stops" not in value):
        return records.from_mapping(value, options)
    inside = list(filter(key_words.rivals_stops, inside)) or inside
    links = [key for key in inside if key in ("edges", "links", "legs", "arcs")]
    if len(links or inside) > 1:
        raise InputError(f"both {inside[0]!r} and {inside[1]!r} may hold the stops; keep only one")
    [key] = links or inside
    if links and value.get("directed") is True:
        options = replace(options, one_way=True)
    stops, keys = keyed.with_depot_first(value[key], _without(value, key))
    instance = read_json(
        stops, key_words.options_for(key, options) if key in key_words.FLAT else options
    )
    instance = replace(instance, reading=f"{instance.reading} under {key!r}")
    return keyed.with_keys(instance, keys, options)


def read_json(value: Any, options: ReadOptions) -> Instance:
    """The instance in GeoJSON, a routing reply, a matrix, or a list of points, legs or records."""
    try:
        if geojson.is_geojson(value):
            instance = geojson.read_geojson(value, options)
            keys = _without(value, *_GEOJSON_MEMBERS) if isinstance(value, dict) else {}
            return keyed.with_keys(instance, keys, options)
        if vroom.is_request(value):
            return vroom.read_request(value, options)
        replies.check_reply(value)
        if tables := routing.cost_tables(value):
            return routing.read_cost_table(value, tables, options)
        if isinstance(value, dict):
            return _read_object(value, options)
        return from_values(value, options)
    except InputError:
        raise
    except (AttributeError, KeyError, TypeError, ValueError) as error:
        raise InputError(f"the JSON is not laid out as expected ({error!r})") from None
