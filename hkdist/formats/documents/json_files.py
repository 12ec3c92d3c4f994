"""JSON files: one value, or one a line."""

import json
import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from hkdist.errors import InputError
from hkdist.formats.basics.guesses import guess
from hkdist.formats.basics.options import ReadOptions
from hkdist.formats.basics.text import check_document_size
from hkdist.formats.documents import geojson, replies, routing
from hkdist.formats.structures import records
from hkdist.formats.structures.values import from_values
from hkdist.formats.tables import oversize
from hkdist.formats.tables.cells import as_cell, rows_of
from hkdist.instances import limits
from hkdist.instances.instance import Instance

_STRING = re.compile(r'"(?:[^"\\]|\\.)*+"?', re.DOTALL)
_NEXT_ITEM = re.compile(r"[\s,]*(?=[\[{])")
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


def _holds_stops(value: Any) -> bool:
    if geojson.is_geojson(value):
        return True
    if isinstance(value, dict):
        return len(value) > 1 and all(isinstance(own, list | dict) for own in value.values())
    return isinstance(value, list) and bool(value) and isinstance(value[0], list | dict)


def is_document(value: dict[Any, Any]) -> bool:
    """Whether a dict is GeoJSON, a reply or a wrapper, and so more than a table of stops."""
    if not all(isinstance(key, str) for key in value):
        return False
    parts = list(value.values())
    if replies.is_error(value) or any(isinstance(part, str | int | None) for part in parts):
        return True
    if all(records.is_list(part) for part in parts):
        is_columns = len(parts) > 1 and all(len(part) == len(parts[0]) for part in parts)
        has_rows = any(map(_holds_stops, parts))
        return has_rows and (not is_columns or "data" in value or routing.has_costs(value))
    return len(parts) == 1 or not all(isinstance(part, Mapping) for part in parts)


def _read_object(value: dict[str, Any], options: ReadOptions) -> Instance:
    if isinstance(value.get("columns"), list) and isinstance(value.get("data"), list):  # pandas
        header, lines = value["columns"], value["data"]
        if isinstance(index := value.get("index"), list):
            header = ["", *header]
            lines = [[label, *line] for label, line in zip(index, lines, strict=True)]
        return records.from_lines([header, *lines], options, None)
    inside = [key for key, own in value.items() if _holds_stops(own)]
    are_dicts = all(isinstance(own, dict) for own in value.values())
    if not inside or (are_dicts and len(inside) == len(value) > 1):
        return records.from_mapping(value, options)
    links = [key for key in inside if key in ("edges", "links", "legs", "arcs")]
    if len(links or inside) > 1:
        raise InputError(f"both {inside[0]!r} and {inside[1]!r} may hold the stops; keep only one")
    [key] = links or inside
    if links and value.get("directed") is True:
        options = replace(options, one_way=True)
    if left := [other for other in value if other != key and "depot" in other.lower()]:
        guess(f"only {key!r} is read, and not {left[0]!r}; move that into the list to visit it")
    instance = read_json(value[key], options)
    return replace(instance, reading=f"{instance.reading} under {key!r}")


def read_json(value: Any, options: ReadOptions) -> Instance:
    """The instance in GeoJSON, a routing reply, a matrix, or a list of points, legs or records."""
    try:
        if geojson.is_geojson(value):
            return geojson.read_geojson(value, options)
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
