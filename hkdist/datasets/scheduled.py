"""Families of instances with time windows or precedences. Stop 0 is the depot.

Without a width or a density, Dumas's, Solomon's, the crane's and the SOP instances draw their own.
"""

import re
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from hkdist.datasets import generators
from hkdist.errors import InputError
from hkdist.instances.instance import Instance
from hkdist.instances.metrics import Floats, Ints
from hkdist.settings import check_number

DUMAS_WIDTHS = tuple(range(20, 201, 20))
SOLOMON_WIDTHS = (120, 240, 360, 480, 720)
CRANE_WIDTHS = (300, 600, 900, 1200)
DENSITIES = (2, 4, 8, 15, 30)
_HOUR = 3600
_LARGEST = 2000


class Planted(NamedTuple):
    """An instance, and a tour which shows that it is feasible. No solver is told of that tour."""

    instance: Instance
    tour: Ints


def dumas(customers: int, random: np.random.Generator, width: int | None = None) -> Planted:
    """Dumas's style: integer costs in a square of side 50, and windows of this mean width.

    Widths over 100 are those of 100 less, widened by 50 on either side, as Gendreau's are.
    """
    width = width or int(random.choice(DUMAS_WIDTHS))
    plain = generators.with_integer_costs(random.random((customers + 1, 2)), 50)
    tour = _second_nearest_tour(plain.costs())
    # The published horizons are about this much longer than such a tour.
    planned = np.ceil(1.3 * _arrivals(plain.costs(), tour))
    margin = 50 if width > 100 else 0
    early, late = margin + random.integers(0, width - 2 * margin + 1, (2, plain.size))
    windows = _windows(planned - early, planned + late)
    windows[0, 1] = (windows[1:, 1] + plain.costs()[1:, 0]).max()
    return Planted(plain.scheduled(windows=windows), tour)


def solomon(customers: int, random: np.random.Generator, width: int | None = None) -> Planted:
    """One route in Solomon's style: clustered and scattered stops, each with a service of 10."""
    width = width or int(random.choice(SOLOMON_WIDTHS))
    size = customers + 1
    clustered = 0.1 + 0.8 * generators.clustered_points(size, random)
    points = np.where(random.random((size, 1)) < 0.5, clustered, random.random((size, 2)))
    points[0] = 0.5
    exact = Instance.from_points(np.round(80 * points))
    plain = replace(Instance.from_matrix(np.round(exact.costs(), 4)), points=exact.points)
    service = _service(size, 10)
    times = plain.costs() + service[:, None]
    tour = _second_nearest_tour(plain.costs())
    planned = _arrivals(times, tour)
    windows = _around(planned, np.round(width * random.uniform(0.5, 1.5, size)), random)
    horizon = np.ceil(1.1 * (planned[tour[-1]] + times[tour[-1], 0]))
    windows[:, 1] = np.minimum(windows[:, 1], horizon)
    return Planted(plain.scheduled(windows=windows, service=service), tour)


def deliveries(
    stops: int, random: np.random.Generator, width: int | None = None, share: float = 1.0
) -> Planted:
    """Street times, two minutes at each door, and for a share of the stops a window of an hour."""
    plain = generators.streets(stops, random)
    service = _service(stops, 120)
    tour = _second_nearest_tour(plain.costs())
    planned = _arrivals(plain.costs() + service[:, None], tour)
    windows = _around(planned, np.full(stops, width or _HOUR), random)
    unbound = 1 + random.permutation(stops - 1)[round(share * stops) :]
    windows[unbound] = 0, np.inf
    return Planted(plain.scheduled(windows=windows, service=service), tour)


def deadlines(stops: int, random: np.random.Generator, width: int | None = None) -> Planted:
    """Deliveries of which only a quarter have a window."""
    return deliveries(stops, random, width, share=0.25)


def crane(jobs: int, random: np.random.Generator, width: int | None = None) -> Planted:
    """A stacker crane: a job carries a load within a rack, and the empty moves are the costs.

    Most jobs begin or end at one of two gates, so costs are small, directed and often equal.
    """
    width = width or int(random.choice(CRANE_WIDTHS))
    size = jobs + 1
    sources, targets = random.integers(0, (40, 20), (2, size, 2))
    gates = np.array([(0, 0), (20, 0)])[random.integers(2, size=size)]
    kinds = random.choice(["store", "fetch", "move"], (size, 1), p=(0.4, 0.4, 0.2))
    sources = np.where(kinds == "store", gates, sources)
    targets = np.where(kinds == "fetch", gates, targets)
    costs = _crane_seconds(targets[:, None], sources[None])
    costs[0] = costs[:, 0] = 0  # the crane starts and ends anywhere
    service = _service(size, 25) + _crane_seconds(sources, targets)
    service[0] = 0
    tour = _random_tour(size, random)
    planned = random.uniform(1, 1.2) * _arrivals(costs + service[:, None], tour)
    windows = _around(planned, np.full(size, width), random)
    return Planted(Instance.from_matrix(costs).scheduled(windows=windows, service=service), tour)


def neural_easy(stops: int, random: np.random.Generator) -> Planted:
    """The neural solvers' easy set: windows that span 50 to 75% of the day."""
    return _scattered_windows(stops, random, 0.5, 0.75)


def neural_medium(stops: int, random: np.random.Generator) -> Planted:
    """The neural solvers' medium set: windows that span 10 to 20% of the day."""
    return _scattered_windows(stops, random, 0.1, 0.2)


def neural_hard(stops: int, random: np.random.Generator) -> Planted:
    """The neural solvers' hard set: up to 50 on either side of a random tour's arrivals."""
    plain = Instance.from_points(100 * random.random((stops, 2)))
    tour = _random_tour(stops, random)
    planned = _arrivals(plain.costs(), tour)
    early, late = random.uniform(0, 50, (2, stops))
    return Planted(plain.scheduled(windows=_windows(planned - early, planned + late)), tour)


def pairs(count: int, random: np.random.Generator) -> Planted:
    """A depot and this many pickups, each followed by its delivery, in a square of side 1,000."""
    size = 2 * count + 1
    plain = Instance.from_points(random.integers(0, 1001, (size, 2)), metric="EUC_2D")
    before = [(pickup, pickup + 1) for pickup in range(1, size, 2)]
    return Planted(plain.scheduled(before=before), np.arange(size))


def sop(stops: int, random: np.random.Generator, density: int | None = None) -> Planted:
    """Sequential ordering: `density` percent of the pairs of stops have a stated order.

    The directed costs mix distances with noise, in a proportion that each instance draws.
    """
    density = density or int(random.choice(DENSITIES))
    distances = Instance.from_points(random.random((stops, 2))).costs()
    noise = random.random()
    costs = np.round(1000 * ((1 - noise) * distances + noise * random.random((stops, stops))))
    tour = _random_tour(stops, random)
    ordered = np.triu(100 * random.random((stops - 1, stops - 1)) < density, 1)
    before = tour[1:][np.argwhere(ordered)]
    return Planted(Instance.from_matrix(costs).scheduled(before=before), tour)


def _scattered_windows(
    stops: int, random: np.random.Generator, narrowest: float, widest: float
) -> Planted:
    """Such windows follow no tour, so a draw for which none is found is made again."""
    day = 55 * stops
    while True:
        plain = Instance.from_points(100 * random.random((stops, 2)))
        earliest = random.uniform(0, day, stops)
        windows = _windows(earliest, earliest + day * random.uniform(narrowest, widest, stops))
        tour = _inserted_by_deadline(plain.costs(), windows)
        if tour is not None:
            return Planted(plain.scheduled(windows=windows), tour)


def _inserted_by_deadline(times: Floats, windows: Floats) -> Ints | None:
    """Puts each stop, the most urgent first, where it is on time and adds the least travel."""
    earliest, latest = windows.T
    route = np.array([0, 0])
    for stop in 1 + np.argsort(latest[1:]):
        tails, heads = route[:-1], route[1:]
        driven = np.concatenate([[0], np.cumsum(times[tails, heads])])
        starts = driven + np.maximum.accumulate(earliest[route] - driven)
        last_starts = driven + np.minimum.accumulate((latest[route] - driven)[::-1])[::-1]
        served = np.maximum(starts[:-1] + times[tails, stop], earliest[stop])
        fits = (served <= latest[stop]) & (served + times[stop, heads] <= last_starts[1:])
        if not fits.any():
            return None
        detours = times[tails, stop] + times[stop, heads] - times[tails, heads]
        route = np.insert(route, 1 + np.argmin(np.where(fits, detours, np.inf)), stop)
    return route[:-1]


def _second_nearest_tour(costs: Floats) -> Ints:
    tour, left = [0], np.arange(1, len(costs))
    while len(left):
        choice = np.argsort(costs[tour[-1], left], kind="stable")[:2][-1]
        tour.append(left[choice])
        left = np.delete(left, choice)
    return np.array(tour)


def _random_tour(size: int, random: np.random.Generator) -> Ints:
    return np.concatenate([[0], 1 + random.permutation(size - 1)])


def _arrivals(times: Floats, tour: Ints) -> Floats:
    """When the tour reaches each stop if it never waits."""
    arrivals = np.zeros(len(tour))
    arrivals[tour[1:]] = np.cumsum(times[tour[:-1], tour[1:]])
    return arrivals


def _windows(earliest: Floats, latest: Floats) -> Floats:
    """The depot is always open, and nothing opens before the start."""
    windows = np.stack([np.maximum(earliest, 0.0), latest], axis=1)
    windows[0] = 0, np.inf
    return windows


def _around(planned: Floats, widths: Floats, random: np.random.Generator) -> Floats:
    """Windows of whole numbers that hold the planned times anywhere within them."""
    earliest = np.floor(planned) - np.floor(widths * random.random(len(planned)))
    return _windows(earliest, earliest + widths)


def _service(size: int, duration: float) -> Floats:
    return np.where(np.arange(size) == 0, 0.0, duration)


def _crane_seconds(origins: Ints, destinations: Ints) -> Ints:
    """Both axes move at once, and any move takes five seconds to start and stop."""
    steps = np.abs(origins - destinations).max(axis=-1)
    return np.where(steps > 0, 5 + steps // 2, 0)


# Each family with the letter of its option, which follows the size in the name of a set.
_FAMILIES: dict[str, tuple[Callable[..., Planted], str | None]] = {
    "dumas": (dumas, "w"),
    "solomon": (solomon, "w"),
    "deliveries": (deliveries, "w"),
    "deadlines": (deadlines, "w"),
    "crane": (crane, "w"),
    "neural_easy": (neural_easy, None),
    "neural_medium": (neural_medium, None),
    "neural_hard": (neural_hard, None),
    "pairs": (pairs, None),
    "sop": (sop, "d"),
}
FAMILIES = tuple(_FAMILIES)


def family_of(name: str) -> Callable[[np.random.Generator], Planted] | None:
    """The generator of a set such as dumas60, dumas60w120 or sop40d15; None for other names."""
    match = re.fullmatch(r"([a-z_]+)([0-9]{1,9})(?:([wd])([0-9]{1,9}))?", name)
    if not match or match[1] not in _FAMILIES:
        return None
    (make, letter), size = _FAMILIES[match[1]], int(match[2])
    check_number(f"the size of {name}", size, 5, _LARGEST)
    if not match[3]:
        return lambda random: make(size, random)
    if match[3] != letter:
        takes = {"w": "a width, as in w120", "d": "a density, as in d15", None: "nothing"}[letter]
        raise InputError(f"{name}: after its size, {match[1]} takes {takes}")
    what, most = ("width", 1e6) if letter == "w" else ("density", 100)
    check_number(f"the {what} of {name}", int(match[4]), 1, most)
    return lambda random: make(size, random, int(match[4]))
