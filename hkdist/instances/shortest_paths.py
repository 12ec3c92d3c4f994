"""Road graphs, on which a route may pass through a city again."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from hkdist.errors import InputError
from hkdist.instances import limits
from hkdist.instances.instance import Instance


class ShortestPaths:
    """`instance` costs each pair of cities by the shortest way between them over `roads`."""

    def __init__(self, roads: Instance) -> None:
        from scipy.sparse import csgraph  # here, because a plain solve needs NumPy alone

        if len(roads.mandatory):
            raise InputError("a route that may pass through cities again takes no mandatory edges")
        direct = roads.allowed_costs()
        if direct.min() < 0:
            raise InputError("a route that may pass through cities again needs costs of at least 0")
        graph = csgraph.csgraph_from_dense(direct, null_value=np.inf)
        costs, self._before = csgraph.shortest_path(graph, return_predecessors=True)
        if not roads.directed:
            costs = np.minimum(costs, costs.T)  # sums of floats may differ by their order
        longest = costs.max(where=costs < np.inf, initial=0)
        if longest > (limits.MAX_INTEGER_COST if roads.integral else limits.MAX_FLOAT):
            raise InputError(
                f"a shortest path costs {longest:g}, which is over the limit for a cost"
            )
        self.instance = replace(roads, metric=None, matrix=costs, forbidden=roads.forbidden[:0])

    def walk(self, tour: Sequence[int], closed: bool) -> list[int]:
        """Every city that the tour passes, in order. A closed one ends at its first again."""
        cities = [tour[0]]
        for origin, city in pairwise([*tour, tour[0]] if closed else tour):
            way = []
            while city != origin:
                way.append(city)
                city = int(self._before[origin, city])
            cities += reversed(way)
        return cities
