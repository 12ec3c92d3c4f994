"""What TSPLIB and its extensions (LKH, VRPLIB, tsppdlib) say of windows, orders and depots."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from hkdist.errors import InputError
from hkdist.formats.basics import fleet, numbers
from hkdist.formats.basics.guesses import guess
from hkdist.formats.plain_text.tsplib_sections import Section
from hkdist.formats.structures import key_words
from hkdist.instances.instance import Instance
from hkdist.instances.metrics import Floats

Sections = dict[str, Section]
# A file of such a type that has none of these sections was cut short.
_NEEDS = {
    "TSPTW": ["TIME_WINDOW"],
    "ATSPTW": ["TIME_WINDOW"],
    "VRPTW": ["TIME_WINDOW"],
    "CVRPTW": ["TIME_WINDOW"],
    "PDTSP": ["PICKUP_AND_DELIVERY", "PRECEDENCE"],
    "PDPTW": ["PICKUP_AND_DELIVERY"],
}
_SPELLINGS = {"TIME_WINDOWS": "TIME_WINDOW", "SERVICE_TIMES": "SERVICE_TIME"}
_OF_COSTS = ("NODE_COORD", "EDGE_WEIGHT", "EDGE_DATA", "FIXED_EDGES", "DISPLAY_DATA", "TOUR")
_OF_SCHEDULES = ("TIME_WINDOW", "SERVICE_TIME", "PRECEDENCE", "PICKUP_AND_DELIVERY", "DEPOT")
_HEEDED = (
    "CAPACITY",
    "DEMAND_DIMENSION",
    "EDGE_WEIGHT_FORMAT",
    "EDGE_WEIGHT_TYPE",
    "SERVICE_TIME",
    "VEHICLES",
)
_UNKEPT_LIMITS = ("DISTANCE", "VEHICLES_MAX_DISTANCE", "VEHICLES_MAX_DURATION")


def sequential_ordering(instance: Instance) -> Instance:
    """An SOP is a path from the first city to the last, where -1 at (i, j) puts j before i."""
    marked = instance.costs() == -1
    costs = np.where(marked, np.inf, instance.costs())
    marked[:, 0] = marked[-1] = False  # the ends of the path say these already
    ordered = replace(Instance.from_matrix(costs, names=instance.names), points=instance.points)
    ordered = ordered.routed(start=0, end=instance.size - 1)
    return ordered.scheduled(before=np.argwhere(marked)[:, ::-1])


def without_signed_names(sections: Sections) -> tuple[Sections, list[str]]:
    """The sections with tsppdlib's cities +0, -0, +1, ... numbered from 1, and those names."""
    points = sections.get("NODE_COORD_SECTION")
    if points is None or "PRECEDENCE_SECTION" not in sections:
        return sections, []
    names = [words[0] for _, words in points.rows()]
    if not all(re.fullmatch(r"[+-][0-9]+", name) for name in names):
        return sections, []
    number_of: dict[str, int] = {}
    for line, (name, *_) in points.rows():
        if name in number_of:
            raise InputError(f"line {line}: city {name} appears twice")
        number_of[name] = len(number_of) + 1

    def renumbered(section: Section, columns: int) -> Section:
        lines = [line.split() for line in section.text.split("\n")]
        for line, words in enumerate(lines, section.first_line):
            if unknown := [word for word in words[:columns] if word not in number_of]:
                raise InputError(f"line {line}: there is no city {unknown[0][:40]}")
            words[:columns] = [str(number_of[word]) for word in words[:columns]]
        return replace(section, text="\n".join(map(" ".join, lines)))

    columns = {"PRECEDENCE_SECTION": 2, "DEPOT_SECTION": 0, "EDGE_WEIGHT_SECTION": 0}
    return {name: renumbered(own, columns.get(name, 1)) for name, own in sections.items()}, names


def with_signed_names(instance: Instance, names: list[str]) -> Instance:
    """The path of such a file runs from +0 to -0."""
    named = replace(instance, names=tuple(names))
    return named.routed(start="+0", end="-0") if {"+0", "-0"} <= set(names) else named


def _by_city(section: Section, cities: Sequence[int], holds: str, absent: list[float]) -> Floats:
    """A row for each city, from lines that start with its number. `absent` is for the others."""
    position = {float(number): index for index, number in enumerate(cities)}
    table, seen = np.tile(np.array(absent, float), (len(cities), 1)), set()
    for line, words in section.rows():
        number, *values = Section("", " ".join(words), line).numbers().tolist()
        if number == -1 and not values:
            continue
        if len(values) != len(absent):
            raise InputError(f"line {line}: expected a city's number and {holds}")
        if number not in position:
            raise InputError(f"line {line}: there is no city {number:g}")
        if number in seen:
            raise InputError(f"line {line}: city {number:g} appears twice in {section.name}")
        seen.add(number)
        table[position[number]] = values
    if len(seen) < len(cities):
        guess(f"{section.name} lists {len(seen)} of the {len(cities)} cities; the rest are free")
    return table


def _with_pickups(instance: Instance, kind: str, section: Section, cities: list[int]) -> Instance:
    """LKH's lines: a load, a window, a service time, and the city's pickup or its delivery."""
    holds = "its load, earliest and latest time, service time, pickup and delivery"
    table = _by_city(section, cities, holds, [0, -np.inf, np.inf, 0, 0, 0])
    windows, service = table[:, 1:3], table[:, 3]
    if table[:, 0].any() and kind != "PDTSP":  # whose loads only tell pickups from deliveries
        fleet.warn_of_loads(section.name)
    position = {float(number): index for index, number in enumerate(cities)}
    before = []
    for city, (pickup, delivery) in enumerate(table[:, 4:].tolist()):
        if unknown := [own for own in (pickup, delivery) if own and own not in position]:
            raise InputError(f"{section.name}: there is no city {unknown[0]:g}")
        if pickup:
            before.append((position[pickup], city))
        if delivery:
            before.append((city, position[delivery]))
    return instance.scheduled(
        windows=windows if windows[np.isfinite(windows)].any() else None,  # zeros stand for none
        service=service if service.any() else None,
        before=before,
    )


def _with_precedences(instance: Instance, section: Section, cities: list[int]) -> Instance:
    for line, words in section.rows():
        if len(words) != 2 and words != ["-1"]:
            raise InputError(f"line {line}: expected an earlier and a later city")
    listed = section.lists(cities)
    if any(len(own) % 2 for own in listed):
        raise InputError(f"{section.name} must list pairs of cities")
    pairs = [pair for own in listed for pair in zip(own[::2], own[1::2], strict=True)]
    return instance.scheduled(
        before=[own for own in pairs if own != (instance.start, instance.end)]
    )


def _with_depot(instance: Instance, section: Section, cities: list[int]) -> Instance:
    depots = [city for own in section.lists(cities) for city in own]
    if len(depots) > 1:
        first = instance.label(depots[0])
        guess(f"of the {len(depots)} depots, {first} is the start, and the others are stops")
    return instance.routed(start=depots[0], end=instance.end) if depots else instance


def _number(keywords: dict[str, str], key: str) -> float:
    return numbers.required(keywords.get(key, "0"), ".", key)


def _warn_of_the_rest(keywords: dict[str, str], sections: Sections) -> None:
    for name, section in sections.items():
        if name == "DEMAND":
            if any(word.strip("0.") for _, words in section.rows() for word in words[1:]):
                fleet.warn_of_loads(section.name)
        elif name not in (*_OF_COSTS, *_OF_SCHEDULES):
            guess(f"{section.name} is left out, so the tour may not keep to it")
    for key in keywords:
        if key in _UNKEPT_LIMITS or (key not in _HEEDED and key_words.is_beside(key.lower())):
            guess(f"the limit {key} is left out, so the tour may not keep to it")
    for key in ("VEHICLES", "SALESMEN"):
        fleet.warn_of_vehicles(numbers.parse(keywords.get(key, "1"), ".") or 1)


def with_schedule(
    instance: Instance, kind: str, keywords: dict[str, str], sections: Sections, cities: list[int]
) -> Instance:
    """The instance with all that the file says of times and order. `cities` are their numbers."""
    found: Sections = {}
    for name, section in sections.items():
        short = name.removesuffix("_SECTION")
        if found.setdefault(_SPELLINGS.get(short, short), section) is not section:
            raise InputError(f"line {section.first_line}: {name} appears twice")
    if kind in _NEEDS and found.keys().isdisjoint(_NEEDS[kind]):
        raise InputError(f"TYPE is {kind}, but {_NEEDS[kind][0]}_SECTION is missing")
    _warn_of_the_rest(keywords, found)
    if "DEPOT" in found:
        instance = _with_depot(instance, found["DEPOT"], cities)
    if "PICKUP_AND_DELIVERY" in found:
        instance = _with_pickups(instance, kind, found["PICKUP_AND_DELIVERY"], cities)
    if "TIME_WINDOW" in found:
        holds, absent = "its earliest and latest time", [-np.inf, np.inf]
        instance = instance.scheduled(windows=_by_city(found["TIME_WINDOW"], cities, holds, absent))
    if "SERVICE_TIME" in found:
        service = _by_city(found["SERVICE_TIME"], cities, "its service time", [0])
        instance = instance.scheduled(service=service[:, 0])
    elif duration := _number(keywords, "SERVICE_TIME"):
        is_depot = np.arange(instance.size) == (instance.start or 0)
        instance = instance.scheduled(service=np.where(is_depot, 0, duration))
    if "PRECEDENCE" in found:
        instance = _with_precedences(instance, found["PRECEDENCE"], cities)
    return instance
