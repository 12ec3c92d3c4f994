"""A walk and a bound on a road graph, for when there is no time for all shortest paths."""

import math
import time
from collections.abc import Sequence

import numpy as np

from hkdist.instances.metrics import Floats
from hkdist.solver.result import Route


class _NoWay(Exception):
    """No wanted city can be reached, or not in the time that is left."""


def spanning_tree_bound(direct: Floats, directed: bool) -> float:
    """The roads of any walk through all cities connect them, so none is shorter than this tree."""
    costs = np.minimum(direct, direct.T) if directed else direct
    reach, is_outside = np.full(len(costs), np.inf), np.ones(len(costs), bool)
    city, edges = 0, []
    for _ in range(len(costs) - 1):
        is_outside[city], reach[city] = False, np.inf
        np.minimum(reach, costs[city], out=reach, where=is_outside)
        city = int(reach.argmin())
        edges.append(reach[city])
    return math.fsum(edges)


class QuickWalk:
    """A walk whose every leg is a shortest path, each found only when it is needed."""

    def __init__(self, direct: Floats, route: Route, deadline: float) -> None:
        self._direct, self._route, self._deadline = direct, route, deadline
        self._cheapest_exit = direct.min(axis=1)
        self.tour: list[int] = []
        self.walk: list[int] = []

    def build(self, order: Sequence[int] | None) -> bool:
        """Follows `order`, or else always goes to the nearest city. Says whether it got through."""
        route, size = self._route, len(self._direct)
        first = order[0] if order else route.start
        if first is None:
            first = 1 if route.end == 0 else 0
        self.tour, self.walk = [first], [first]
        try:
            if order:
                for city in order[1:]:
                    self.tour.append(self._go_to(np.array([city])))
            else:
                left = np.array([city for city in range(size) if city not in (first, route.end)])
                while len(left):
                    self.tour.append(self._go_to(left))
                    left = left[left != self.tour[-1]]
                if route.end is not None:
                    self.tour.append(self._go_to(np.array([route.end])))
            if route.closed:
                self._go_to(np.array([first]))
        except _NoWay:
            return False
        return True

    def _go_to(self, wanted: np.ndarray) -> int:
        """Dijkstra's method, until no way can beat the best one to any of the wanted cities."""
        origin = self.walk[-1]
        reach = self._direct[origin].copy()
        reach[origin] = 0
        before = np.full(len(reach), origin)
        onward = reach + self._cheapest_exit  # the least that a way through each city costs
        onward[origin] = np.inf
        while True:
            if time.perf_counter() > self._deadline:
                raise _NoWay
            goal = int(wanted[reach[wanted].argmin()])
            middle = int(onward.argmin())
            if onward[middle] >= reach[goal]:
                break
            onward[middle] = np.inf
            detours = reach[middle] + self._direct[middle]
            shorter = np.flatnonzero(detours < reach)
            reach[shorter], before[shorter] = detours[shorter], middle
            onward[shorter] = reach[shorter] + self._cheapest_exit[shorter]
        if reach[goal] == np.inf:
            raise _NoWay
        way = [goal]
        while before[way[-1]] != origin:
            way.append(int(before[way[-1]]))
        self.walk += reversed(way)
        return goal
