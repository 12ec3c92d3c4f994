"""Cost matrices in JSON: plain ones, and the replies of routing services' table requests."""

import math
from typing import Any

import numpy as np

from hkdist.errors import InputError
from hkdist.formats import costs, vocabulary
from hkdist.formats.guesses import guess
from hkdist.formats.options import ReadOptions
from hkdist.instances import limits
from hkdist.instances.instance import Instance

Tables = dict[str, list[list[Any]]]
_NAME_KEYS = ("names", "labels", "cities", "nodes", "origin_addresses", "locations", "sources")
_SIDES = (
    ("sources", "destinations"),
    ("sources", "targets"),
    ("origin_addresses", "destination_addresses"),
)


def _is_table(value: Any) -> bool:
    return isinstance(value, list) and bool(value) and all(isinstance(row, list) for row in value)


def _by_measure(elements: list[list[Any]]) -> Tables:
    """A table for each measure, where each element has all of them."""

    def amount(element: Any, key: str) -> Any:
        value = element.get(key) if isinstance(element, dict) else None
        value = value.get("value") if isinstance(value, dict) else value
        return value.removesuffix("s") if isinstance(value, str) else value

    keys = dict.fromkeys(
        key for row in elements for one in row if isinstance(one, dict) for key in one
    )
    measures = [key for key in keys if vocabulary.has(key, vocabulary.COST)][:8]
    return {key: [[amount(one, key) for one in row] for row in elements] for key in measures}


def _indexed_elements(elements: list[Any]) -> list[list[Any]]:
    """Google's Routes service lists the elements in any order, and leaves out an index of 0."""
    ends = [(one.get("originIndex", 0), one.get("destinationIndex", 0)) for one in elements]
    size = 1 + max(map(max, ends))
    if size * (size - 1) > len(elements) or min(map(min, ends)) < 0:
        raise InputError(f"the reply has {len(elements)} elements, too few for {size} stops")
    table: list[list[Any]] = [[None] * size for _ in range(size)]
    for (origin, destination), element in zip(ends, elements, strict=True):
        table[origin][destination] = element
    return table


def cost_tables(value: Any) -> Tables:
    """The tables of costs in a JSON value, by the names that it gives them."""
    if isinstance(value, list):
        is_routes = any(isinstance(one, dict) and "originIndex" in one for one in value)
        return _by_measure(_indexed_elements(value)) if is_routes else {}
    rows = value.get("rows")
    if isinstance(rows, list) and rows and isinstance(rows[0], dict) and "elements" in rows[0]:
        return _by_measure([row["elements"] for row in rows])
    tables: Tables = {}
    for key, own in value.items():
        if _is_table(own) and own[0] and isinstance(own[0][0], dict):
            tables |= _by_measure(own)
        elif _is_table(own) and vocabulary.has(key, vocabulary.COST | {"matrix", "weights"}):
            tables[key] = own
    return tables


def check_reply(value: dict[str, Any]) -> None:
    """Refuses a reply that reports an error, or whose rows and columns are different places."""
    status = value.get("code", value.get("status", "ok"))
    if value.get("error") or (isinstance(status, str) and status.lower() not in ("ok", "success")):
        reason = value.get("message") or value.get("error_message") or value.get("error") or status
        raise InputError(f"this reply reports an error: {str(reason)[:100]}")

    def spots(side: Any) -> Any:
        if not isinstance(side, list):
            return side
        return [one.get("location", one) if isinstance(one, dict) else one for one in side]

    for origins, destinations in _SIDES:
        if (
            origins in value
            and destinations in value
            and spots(value[origins]) != spots(value[destinations])
        ):
            raise InputError(f"its {origins} and {destinations} differ; ask for all stops to all")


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
    try:
        matrix = np.array(
            [[math.inf if one is None else one for one in row] for row in rows], float
        )
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"{key} holds something else than numbers ({error})") from None
    if isinstance(value, dict) and {"time_windows", "demands", "vehicle_capacities"} & value.keys():
        guess("only the costs are read, and the route is for one vehicle; remove the other keys")
    reading = f"from the JSON's {key}"
    if others := [other for other in tables if other != key and not options.columns]:
        reading += f" (--columns picks {' or '.join(others)} instead)"
    return costs.cost_instance(
        matrix, options, reading, _names(value, size), lambda i, j: f"{key}[{i}][{j}]"
    )
