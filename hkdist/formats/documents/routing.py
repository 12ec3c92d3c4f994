"""Cost matrices in JSON: plain ones, and the replies of routing services' table requests."""

import math
from typing import Any

import numpy as np

from hkdist.errors import InputError
from hkdist.formats.basics import costs, vocabulary
from hkdist.formats.basics.guesses import guess
from hkdist.formats.basics.options import ReadOptions
from hkdist.formats.documents import replies
from hkdist.instances import limits
from hkdist.instances.instance import Instance

Tables = dict[str, list[list[Any]]]
_NAME_KEYS = ("names", "labels", "cities", "nodes", "origin_addresses", "locations", "sources")
_WRAPPERS = ("solution", "sources_to_targets")  # GraphHopper's batch result; Valhalla's concise one


def _is_table(value: Any) -> bool:
    return isinstance(value, list) and bool(value) and all(isinstance(row, list) for row in value)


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


def read_cost_table(value: Any, tables: Tables, options: ReadOptions) -> Instance:
    """The first of the tables, or the one that --columns names. Null is a missing road."""
    key = options.columns[0] if options.columns else next(iter(tables))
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
    if isinstance(value, dict) and {"time_windows", "demands", "vehicle_capacities"} & value.keys():
        guess("only the costs are read, and the route is for one vehicle; remove the other keys")
    reading = f"from the JSON's {key}"
    if others := [other for other in tables if other != key and not options.columns]:
        reading += f" (--columns picks {' or '.join(others)} instead)"
    if remarks := replies.remarks(value):
        reading += f" (the service remarks: {'; '.join(remarks)})"
    return costs.cost_instance(
        matrix, options, reading, _names(value, size), lambda i, j: f"{key}[{i}][{j}]"
    )
