"""Cost matrices in JSON: plain ones, and the replies of routing services' table requests."""

import math
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from hkdist.errors import InputError
from hkdist.formats.basics import costs, degrees, units, vocabulary
from hkdist.formats.basics.options import ReadOptions
from hkdist.formats.documents import replies
from hkdist.formats.structures import key_words, keyed
from hkdist.instances import checks, limits
from hkdist.instances.instance import Instance

Tables = dict[str, list[list[Any]]]
_NAME_KEYS = ("names", "labels", "cities", "nodes", "origin_addresses", "locations", "sources")
_WRAPPERS = ("solution", "sources_to_targets")  # GraphHopper's batch result; Valhalla's concise one


_POSITION_KEYS = ("sources", "locations", "coordinates", "coords", "points", "nodes", "cities")
_SIGNS_OF_A_SERVICE = {"code", "sources", "rows", "info", "metadata", *_WRAPPERS}
_READING = "from the JSON's"


def is_reply(instance: Instance) -> bool:
    """Whether the costs came from here, so that their names may be those of a service."""
    return instance.reading.startswith(_READING)


def _is_table(value: Any) -> bool:
    return isinstance(value, list) and bool(value) and all(isinstance(row, list) for row in value)


def _holds_constraints(key: str, table: list[list[Any]]) -> bool:
    """As "time_windows" does, although it has a word for costs."""
    is_square = len(table) == len(table[0]) and "window" not in str(key).lower()
    return key_words.is_beside(key) and not is_square


def _by_measure(elements: list[list[Any]]) -> Tables:
    """A table for each measure, where each element has all of them."""
    for origin, row in enumerate(elements):
        for destination, element in enumerate(row):
            replies.check_element(element, origin, destination)
    keys = dict.fromkeys(
        key for row in elements for one in row if isinstance(one, dict) for key in one
    )
    measures = [key for key in keys if vocabulary.has(key, vocabulary.COST)][:8]

    def amount(element: Any, key: str) -> Any:
        if not isinstance(element, dict):
            return None
        if key not in element:  # with another measure, there is a road
            has_road = any(element.get(other) is not None for other in measures)
            return math.nan if has_road else None
        value = element[key]
        value = value.get("value") if isinstance(value, dict) else value
        return value.removesuffix("s") if isinstance(value, str) else value

    return {key: [[amount(one, key) for one in row] for row in elements] for key in measures}


def cost_tables(value: Any) -> Tables:
    """The tables of costs in a JSON value, by the names that it gives them."""
    if isinstance(value, list):
        is_routes = replies.is_routes_matrix(value)
        return _by_measure(replies.routes_elements(value)) if is_routes else {}
    if not isinstance(value, dict):
        return {}
    rows = value.get("rows")
    if isinstance(rows, list) and rows and isinstance(rows[0], dict) and "elements" in rows[0]:
        return _by_measure([row["elements"] for row in rows])
    tables: Tables = {}
    for key, own in value.items():
        if key in _WRAPPERS and isinstance(own, dict):
            tables |= cost_tables(own)
        elif _is_table(own) and _holds_constraints(key, own):
            continue
        elif _is_table(own) and own[0] and isinstance(own[0][0], dict):
            tables |= _by_measure(own)
        elif _is_table(own) and vocabulary.has(str(key), vocabulary.COST | {"matrix", "weights"}):
            tables[key] = own
    return tables


def has_costs(value: dict[str, Any]) -> bool:
    """Whether a dict has a table of costs, and is not one with a column that holds pairs."""
    return any(len(table) == len(table[0]) for table in cost_tables(value).values())


def _names(value: Any, size: int) -> list[Any] | None:
    for key in _NAME_KEYS if isinstance(value, dict) else ():
        if isinstance(own := value.get(key), list) and len(own) == size:
            names = [one.get("name") if isinstance(one, dict) else one for one in own]
            # A router names a stop after its street, which several may share.
            if all(isinstance(one, str | int) for one in names) and len({*names, ""}) == size + 1:
                return names
    return None


def _position(place: Any) -> tuple[Any, Any] | None:
    """The latitude and the longitude of a place as a service gives it."""
    if not isinstance(place, dict):
        return None
    if isinstance(pair := place.get("location"), list):
        return pair[1], pair[0]
    place = pair if isinstance(pair, dict) else place
    known = (vocabulary.LATITUDE, vocabulary.LONGITUDE)
    found = [[own for key, own in place.items() if str(key).lower() in one] for one in known]
    return (found[0][0], found[1][0]) if all(found) else None


def _located(instance: Instance, value: Any, options: ReadOptions) -> Instance:
    """With the positions beside the costs, if there are usable ones. They only serve maps."""
    for key in _POSITION_KEYS if isinstance(value, dict) else ():
        own = value.get(key)
        if not isinstance(own, list) or len(own) != instance.size:
            continue
        with suppress(InputError, IndexError):
            if None not in (stated := list(map(_position, own))):
                return instance.located(stated, degrees=options.degrees is not False)
            points = checks.checked_points(own, "euclidean")
            globe = degrees.in_degrees(points, options) if options.degrees else None
            return instance.located(points if globe is None else globe, degrees=globe is not None)
    return instance


def _unit(value: Any, key: str) -> str | None:
    """Every service gives seconds, and metres unless its reply says otherwise."""
    if stated := units.cost_unit_in(key):
        return stated
    if isinstance(value, dict) and _SIGNS_OF_A_SERVICE.isdisjoint(value):
        return None
    if units.names_a_time(key):
        return "s"
    if not vocabulary.has(key, {"distance", "distances"}):
        return None
    query = value.get("metadata", {}).get("query", {}) if "metadata" in value else value
    usual = "km" if "sources_to_targets" in value else "m"
    return units.distance_unit_in(str(query.get("units", usual)))


def read_cost_table(value: Any, tables: Tables, options: ReadOptions) -> Instance:
    """The first of the tables, or the one that --columns names. Null is a missing road."""
    timed = [key for key in tables if options.prefers_times and units.names_a_time(key)]
    key = (options.columns or timed or list(tables))[0]
    if key not in tables:
        raise InputError(f"--columns names {key!r}, but the tables are {', '.join(tables)}")
    rows, size = tables[key], len(tables[key])
    limits.check_city_count(size, limits.MAX_MATRIX_CITIES, "a matrix")
    if any(len(row) != size for row in rows):
        raise InputError(f"{key} must be square: its {size} rows need {size} costs each")
    filled = [[math.inf if one is None else one for one in row] for row in rows]
    try:
        matrix = np.array(filled, float)
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"{key} holds something else than numbers ({error})") from None
    np.fill_diagonal(matrix, np.where(np.isnan(matrix.diagonal()), 0, matrix.diagonal()))
    if not options.missing_marks and np.isnan(matrix).any():
        origin, destination = np.argwhere(np.isnan(matrix))[0]
        raise InputError(
            f"{key} has no number from {origin} to {destination}; "
            "if that means no road, say --missing nan"
        )
    reading = f"{_READING} {key}"
    if others := [other for other in tables if other != key and not options.columns]:
        reading += f" (--columns picks {' or '.join(others)} instead)"
    if remarks := replies.remarks(value):
        reading += f" (the service remarks: {'; '.join(remarks)})"
    instance = costs.cost_instance(
        matrix, options, reading, _names(value, size), lambda i, j: f"{key}[{i}][{j}]"
    )
    instance = _located(replace(instance, cost_unit=_unit(value, key)), value, options)
    if not isinstance(value, dict):
        return instance
    rest = {other: own for other, own in value.items() if other != key}
    return keyed.with_keys(instance, rest, options, costs=key)
