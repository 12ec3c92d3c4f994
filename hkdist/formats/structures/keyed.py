"""Obeys or warns of the keys beside the stops or their costs, in a dict, JSON or a .npz file.

OR-Tools' examples and the neural solvers both state a problem so: a list for each kind of
constraint, with an entry for each stop, and a few keys such as the depot.
"""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from numbers import Real
from typing import Any

import numpy as np

from hkdist.errors import InputError, prefixed
from hkdist.formats.basics import constraint_words as words
from hkdist.formats.basics import fleet, times, units, vocabulary
from hkdist.formats.basics.guesses import guess
from hkdist.formats.basics.options import ReadOptions
from hkdist.formats.structures import stop_columns
from hkdist.formats.structures.key_words import (
    ENDS,
    FLEETS,
    PAIRS,
    STARTS,
    bare,
    is_beside,
    listed_keys,
    names_an_end,
    warn_of,
)
from hkdist.formats.structures.records import is_list
from hkdist.formats.tables.cells import counts_up
from hkdist.instances import checks
from hkdist.instances.clock import TIME_UNITS, Clock
from hkdist.instances.instance import Instance

Keys = dict[str, Any]
_NAMES = {"names", "name", "labels", "ids"}
_ROUND_TRIPS = {"closed", "roundtrip", "returntodepot", "returntostart"}
_SPELLINGS = {"durations": "service_duration", "tws": "tw", "deadlines": "deadline"}
_REMARKS = {"metadata", "meta", "info", "hints", "warnings", "solution"}
_REMARKS |= {"edge_weight_type", "edge_weight_format"}
_LABELS = {"id", "name", "description", "profile", "type", "label"}
_DISTANCES = {"distance", "distances", "dist", "length"}
_DEEPEST = 3


def as_plain(value: Any) -> Any:
    """An array or a tensor as nested lists, and a tuple as a list."""
    value = checks.without_gradients(value)
    if hasattr(value, "tolist"):
        return value.tolist()
    return [as_plain(own) if is_list(own) else own for own in value] if is_list(value) else value


def _is_like(depot: Any, stop: Any) -> bool:
    if isinstance(stop, Mapping):
        return isinstance(depot, Mapping) and bool(depot.keys() & stop.keys() - _LABELS)
    return is_list(depot) and is_list(stop) and len(depot) == len(stop)


def with_depot_first(stops: Any, keys: Keys) -> tuple[Any, Keys]:
    """Where the depot has a position of its own, apart from the list of stops, it joins them."""
    key = next((key for key in keys if names_an_end(key, STARTS - {"starts"})), None)
    if key is None or not is_list(stops) or not len(stops):
        return stops, keys
    given = depot = as_plain(keys[key])
    if is_list(depot) and len(depot) == 1:
        [depot] = depot
    elif key.endswith("s"):
        return stops, keys
    if not _is_like(depot, stops[0]):
        return stops, keys
    listed = as_plain(stops)
    keys = {
        name: own
        for name, own in keys.items()
        if not (names_an_end(name, ENDS) and as_plain(own) == given)
    }
    if depot in listed:
        return stops, keys | {key: _Position(listed.index(depot))}
    if isinstance(depot, Mapping):
        depot = {label: "depot" for label in ("name", "id") if label in listed[0]} | dict(depot)
    padded = {
        name: ["depot" if name in _NAMES else None, *as_plain(own)]
        for name, own in keys.items()
        if is_list(own) and len(own) == len(stops) and bare(name) not in PAIRS | FLEETS
    }
    return [depot, *listed], keys | padded | {key: _Position(0)}


class _Position(int):
    """A stop's position, which is never taken for a name."""


def _stop(stops: Instance, value: Any, key: str) -> int:
    """A number is a stop's name if the stops are numbered, and else its position."""
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    if isinstance(value, str) and value.isdecimal() and not stops.names:
        value = int(value)
    is_numbered = all(name.isdecimal() for name in stops.names or [""])
    with prefixed(key):
        return stops.find(str(value) if is_numbered and type(value) is int else value, "a stop")


def _flattened(
    keys: Mapping[Any, Any], stops: Instance, depth: int = 0
) -> Iterator[tuple[str, Any]]:
    """The keys inside others too, as in "vehicle capacity". A dict by stops stays whole."""
    for key, value in keys.items():
        if str(key).lower() in _REMARKS or (depth and key in _LABELS):
            continue
        if bare(str(key)) in FLEETS and is_list(value) and len(value):
            yield str(key), len(value)
            value = value[0]
        is_nested = isinstance(value, Mapping) and _by_name(value, stops) is None
        is_whole = bare(str(key)) in PAIRS or names_an_end(str(key), STARTS | ENDS)
        if is_nested and depth < _DEEPEST and not is_whole:
            for inner, own in _flattened(value, stops, depth + 1):
                yield inner if key in ("constraints", "options") else f"{key} {inner}", own
        else:
            yield str(key), value


def _by_name(values: Mapping[Any, Any], stops: Instance) -> list[Any] | None:
    """The values in the order of the stops, if each key is that of a stop."""
    labels = [stops.label(stop) for stop in range(stops.size)]
    named = {str(key): value for key, value in values.items()}
    return [named.get(label) for label in labels] if named.keys() <= set(labels) else None


def _is_span(value: Any) -> bool:
    return isinstance(value, Real) or (isinstance(value, str) and bool(times.parse_duration(value)))


def says_something(value: Any) -> bool:
    """Whether a value is more than zeros and blanks."""
    if isinstance(value, np.ndarray):
        return bool(value.any())
    return any(map(says_something, value)) if is_list(value) else bool(value)


class _Reading:
    """Sorts the keys by what they state."""

    def __init__(self, stops: Instance, is_ordered: bool) -> None:
        self.stops, self._is_ordered = stops, is_ordered
        self.columns: dict[str, list[Any]] = {}
        self.route: Keys = {}
        self.times: tuple[str, Any] | None = None
        self.said: list[str] = []
        self.left: list[str] = []

    def add(self, key: str, value: Any) -> None:
        if value is None or (is_list(value) and not len(value)):
            return
        is_taken = self._route(key, value) or self._pairs(key, value) or self._times(key, value)
        if is_taken or self._columns(key, value):
            return
        if bare(key) in FLEETS and isinstance(value, Real):
            fleet.warn_of_vehicles(float(value))
        elif is_beside(key) and (says_something(value) or names_an_end(key, STARTS | ENDS)):
            self.left.append(key)

    def _route(self, key: str, value: Any) -> bool:
        if bare(key) in _ROUND_TRIPS and isinstance(value, bool):
            self.route["closed"] = value
            return True
        role = "start" if names_an_end(key, STARTS) else "end" if names_an_end(key, ENDS) else ""
        if not role:
            return False
        listed = as_plain(value) if is_list(value) else [value]
        if listed[1:] and not key.endswith("s"):  # a position, or a mark for each stop
            return False
        is_name = listed[0] in (self.stops.names or ())
        if not is_name and not (isinstance(listed[0], Real) and type(listed[0]) is not bool):
            return False
        try:
            first, *others = dict.fromkeys(_stop(self.stops, own, key) for own in listed)
        except InputError:
            if "depot" in key.lower():
                raise
            return False  # such as a time at which to start
        self.route[role] = first
        if others:
            guess(
                f"{key} has {len(others) + 1} depots, but there is one tour: its {role} is stop "
                f"{self.stops.label(first)}, and the others are visited like any stop"
            )
        return True

    def _pairs(self, key: str, value: Any) -> bool:
        if bare(key) not in PAIRS:
            return False
        pairs = list(value.items()) if isinstance(value, Mapping) else as_plain(value)
        if not is_list(pairs):
            return False
        pairs = [
            [own.get("pickup"), own.get("delivery")] if isinstance(own, Mapping) else own
            for own in pairs
        ]
        if not all(is_list(own) and len(own) == 2 for own in pairs):
            return False
        if not all(isinstance(stop, str | Real) for own in pairs for stop in own):
            return False
        before = [[_stop(self.stops, stop, key) for stop in own] for own in pairs]
        self.stops = self.stops.scheduled(before=before)
        self.said.append(f"order from {key}")
        return True

    def _times(self, key: str, value: Any) -> bool:
        size = self.stops.size
        is_square = is_list(value) and len(value) == size and is_list(value[0])
        if not (is_square and len(value[0]) == size and units.names_a_time(key)):
            return False
        if words.terms(key) & words.WINDOW or not self._is_ordered:
            return False
        self.times = self.times or (key, value)
        return True

    def _columns(self, key: str, value: Any) -> bool:
        values = None
        if isinstance(value, Mapping):
            values = _by_name(value, self.stops)
            if values and any(isinstance(own, Mapping) for own in values):
                return self._add_records(key, values)
        elif is_list(value) and isinstance(value[0], Mapping):
            return self._records(key, value)
        elif is_list(value) and len(value) == self.stops.size and self._is_ordered:
            values = as_plain(value)
        elif _is_span(value) and words.is_timing(key) and words.terms(key) & {"service", "dwell"}:
            values = [value] * self.stops.size
            values[self.route.get("start", 0)] = None
        heading = _SPELLINGS.get(key, key)
        if values is None or not (is_beside(heading) or words.terms(key) & words.KIND):
            return False
        if words.terms(key) & words.VEHICLE or bare(key) in PAIRS - {"before"}:
            return False
        self.columns[heading] = values
        return True

    def _records(self, key: str, records: Any) -> bool:
        """A dict for each stop, as a graph has for its nodes."""
        if not all(isinstance(own, Mapping) for own in records):
            return False
        named = {str(own.get("name", own.get("id"))): own for own in records}
        ordered = _by_name(named, self.stops) if len(named) == len(records) else None
        if ordered is None and len(records) == self.stops.size and self._is_ordered:
            ordered = records
        if ordered is not None:
            return self._add_records(key, ordered)
        if not is_beside(key):
            self.left += filter(is_beside, stop_columns.from_records(records))
        return False

    def _add_records(self, key: str, records: list[Any]) -> bool:
        if words.terms(key) & words.VEHICLE or not all(
            isinstance(own or {}, Mapping) for own in records
        ):
            return False
        found = stop_columns.from_records([own or {} for own in records])
        if is_beside(key):  # such as windows, each with a start and an end
            stating = {
                f"{key} {inner}": own for inner, own in found.items() if inner not in _LABELS
            }
        else:
            stating = {
                inner: own for inner, own in found.items() if is_beside(inner) or inner == "type"
            }
        self.columns |= stating
        return bool(stating)


def _named(stops: Instance, keys: Keys) -> Instance:
    for key, own in keys.items() if stops.names is None else ():
        fits = key in _NAMES and is_list(own) and len(own) == stops.size
        if fits and all(isinstance(name, str) for name in own):
            return replace(stops, names=tuple(own))
    return stops


def _with_times(found: _Reading, costs: str, options: ReadOptions) -> Instance:
    """The stops with the travel times that their windows need. Distances are no such times."""
    stops, timing = found.stops, [key for key in found.columns if words.is_timing(key)]
    if not timing or options.times is not None or options.speed is not None:
        return stops
    if found.times:
        key, rows = found.times
        legs = [[np.inf if one is None else one for one in row] for row in as_plain(rows)]
        unit = units.time_unit_in(key) or options.time_unit
        found.said.append(f"times from {key}")
        return replace(stops.scheduled(times=legs), clock=Clock(TIME_UNITS[unit]) if unit else None)
    is_distance = vocabulary.has(costs, _DISTANCES) and not stops.cost_unit
    if is_distance and not options.tells_of_travel:
        guess(
            f"the times in {listed_keys(timing, 'key')} are left out, "
            "since no travel time is known; to make them count, add a time_matrix, "
            "give --times or --speed, or say --time-unit if the distances are times"
        )
        found.columns = {key: own for key, own in found.columns.items() if key not in timing}
    return stops


def with_keys(stops: Instance, keys: Keys, options: ReadOptions, costs: str = "") -> Instance:
    """The instance with what these other keys state. `costs` is the key that it was read from."""
    stops = _named(stops, keys)
    if options.constraints is False or not keys:
        return stops
    # The legs decide the order of their stops, so a list cannot be meant to follow it.
    is_ordered = " legs" not in stops.reading or counts_up(stops.names or ())
    found = _Reading(stops, is_ordered)
    entries = sorted(_flattened(keys, stops), key=lambda own: not names_an_end(own[0], STARTS))
    for key, value in entries:
        found.add(key, value)
    stops = _with_times(found, costs, options)
    warn_of(found.left)
    if found.route:
        stops = stops.routed(**found.route)
    stops = stop_columns.with_columns(stops, found.columns)
    return replace(stops, reading=", ".join([stops.reading, *found.said]))
