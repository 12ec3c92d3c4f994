"""Any route as the engine's problem: a path from its first stop to its last.

A closed tour ends at a copy of its start. An open path gains a dummy stop at each end, so that its
own ends, fixed or free, are stops like any other.
"""

import math
from typing import Any

import _hkdist_core as core
import numpy as np

from hkdist.instances.metrics import Floats, Ints
from hkdist.instances.schedule_checks import NO_WINDOW
from hkdist.solver.request import Request
from hkdist.solver.windows import clock
from hkdist.solver.windows.ticks import costs_in_ticks

MOST_STOPS = 2046  # the engine takes 2,048, with the dummies


class Day:
    """A request in the engine's numbering and integers. `known` is the length of the best tour."""

    def __init__(self, asked: Request, known: float) -> None:
        self._instance = instance = asked.instance
        self._route = route = asked.route
        size, start = instance.size, route.start or 0
        if route.closed:
            self._cities = np.array([start, *range(start), *range(start + 1, size), start])
        else:
            self._cities = np.array([0, *range(size), 0])  # the dummies' entries are overwritten
        self._places = np.zeros(size, np.int64)
        self._places[self._cities[1:-1]] = np.arange(1, len(self._cities) - 1)

        costs = self._in_order(instance.costs())
        legs = costs if instance.times is None else self._in_order(instance.times)
        self._arcs = self._allowed((costs < math.inf) & (legs < math.inf))
        roads = self._arcs.copy()
        if not route.closed:
            roads[0] = roads[:, -1] = False

        if asked.minimises_makespan:
            self.clock = clock.in_ticks(self._times(legs, roads), known)
            self._costs, self.ticks = np.zeros(costs.shape, np.int64), self.clock.ticks
            return
        count = size if route.closed else size - 1
        self._costs, self.ticks = costs_in_ticks(costs, roads, count, instance.integral, known)
        if instance.windows is None:
            self.clock = clock.Clock.idle(len(costs))
        else:
            self.clock = clock.in_ticks(self._times(legs, roads), None)

    @property
    def has_empty_window(self) -> bool:
        """Whether some stop closes before the day starts, or opens after it ends."""
        return bool((self.clock.earliest > self.clock.latest).any())

    def native(self) -> "core.Day":
        """As the core takes it."""
        timing = (self.clock.legs, self.clock.earliest, self.clock.latest)
        before = self._places[np.array(self._instance.before, np.int64).reshape(-1, 2)]
        before = before[before[:, 0] > 0]  # the start of a tour comes first anyway
        return core.Day(self._costs, timing[0], self._arcs, *timing[1:], before, self._ties())

    def path(self, tour: list[int]) -> list[int]:
        """A tour of the instance in the engine's numbering."""
        inner = self._places[tour[1:] if self._route.closed else tour]
        return [0, *inner.tolist(), len(self._cities) - 1]

    def tour(self, path: list[int]) -> list[int]:
        """The engine's path as a tour of the instance."""
        return list(self._cities[path[0 if self._route.closed else 1 : -1]].tolist())

    def prices(self, multipliers: Floats) -> Floats:
        """A multiplier for each city as a price for each stop, in ticks. The ends have none."""
        prices = np.zeros(len(self._cities))
        inner = multipliers[self._cities[1:-1]]
        with np.errstate(all="ignore"):  # the core discards what is not finite
            # A common shift changes no bound, and the ticks have had one of their own.
            prices[1:-1] = (inner - inner[:1]) / self.ticks.unit
        return prices

    def by_city(self, values: Floats) -> Floats:
        """The values of the stops in the order of the cities; zero for the start of a tour."""
        return np.where(self._places > 0, values[self._places], 0.0)

    @property
    def stops_of_cities(self) -> tuple[Ints, Ints]:
        """The stop at which each city is left, and the one at which it is reached."""
        return self._places, np.where(self._places > 0, self._places, len(self._cities) - 1)

    def _in_order(self, matrix: Floats) -> Floats:
        return matrix.take(self._cities, axis=0).take(self._cities, axis=1)

    def _ends(self, edges: Ints) -> tuple[Ints, Ints]:
        """Where these arcs leave and arrive. A closed tour arrives at the copy of its start."""
        tails, heads = self._places[edges].T
        return tails, np.where(heads == 0, len(self._cities) - 1, heads)

    def _allowed(self, arcs: Any) -> Any:
        instance, route = self._instance, self._route
        last = len(arcs) - 1
        fixed = []
        if not route.closed:
            arcs[0] = arcs[:, last] = True
            fixed += [] if route.start is None else [(0, route.start + 1)]
            fixed += [] if route.end is None else [(route.end + 1, last)]
        np.fill_diagonal(arcs, False)
        arcs[:, 0] = arcs[last] = False
        arcs[0, last] = last == 1
        if len(instance.forbidden):
            arcs[self._ends(instance.forbidden)] = False
            if not instance.directed:
                arcs[self._ends(instance.forbidden[:, ::-1])] = False
        if instance.directed and len(instance.mandatory):
            fixed += zip(*self._ends(instance.mandatory), strict=True)
        for tail, head in fixed:
            is_there = arcs[tail, head]
            arcs[tail] = arcs[:, head] = False
            arcs[tail, head] = is_there
        return arcs

    def _ties(self) -> Ints:
        """The mandatory edges that may be driven either way."""
        if self._instance.directed or not len(self._instance.mandatory):
            return np.empty((0, 2), np.int64)
        ties = self._places[self._instance.mandatory]
        ties[ties == 0] = len(self._cities) - 1
        return np.unique(np.sort(ties, axis=1), axis=0)

    def _times(self, legs: Floats, roads: Any) -> clock.Times:
        instance, cities = self._instance, self._cities
        legs = np.where(roads, legs, 0)
        service = np.zeros(len(cities)) if instance.service is None else instance.service[cities]
        service[-1] = 0
        if instance.windows is None:
            opens, closes = np.full((len(cities), 2), NO_WINDOW).T
        else:
            opens, closes = instance.windows[cities].T
        starts = np.where(opens == -math.inf, 0, opens)
        if self._route.closed:
            origin = starts[0]
        else:
            origin = starts.min(where=self._arcs[0], initial=starts.max())
            legs[0, self._arcs[0] & (opens == -math.inf)] = -origin  # such a path starts at 0
            service[0] = 0
            opens[[0, -1]], closes[[0, -1]] = NO_WINDOW
        return clock.Times(legs, service, np.maximum(opens, origin), closes)
