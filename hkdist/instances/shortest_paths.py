"""Road graphs, on which a route may pass through a city again."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from hkdist.errors import InputError, needing_libraries
from hkdist.instances import limits
from hkdist.instances.instance import Instance
from hkdist.instances.metrics import Floats

Predecessors = NDArray[np.int32]
Watch = Callable[[float], None]
"""Hears what share of the work is done, and may raise to end it."""

_STRAIGHT_METRICS = ("euclidean", "great_circle")  # no detour beats the direct way
_CACHED_CELLS = 1 << 16
_EDGES_A_STEP = 2_000_000


def _over_few_roads(direct: Floats, watch: Watch) -> tuple[Floats, Predecessors]:
    """Dijkstra's method, from a few cities at a time."""
    with needing_libraries("revisiting cities"):
        from scipy.sparse import csgraph, csr_matrix  # a plain solve needs NumPy alone

    size, roads = len(direct), np.nonzero(direct < np.inf)
    graph = csr_matrix((direct[roads], roads), direct.shape)
    costs, before = np.empty_like(direct), np.empty(direct.shape, np.int32)
    step = max(1, _EDGES_A_STEP // (graph.nnz + 20 * size))
    for first in range(0, size, step):
        watch(first / size)
        origins = np.arange(first, min(first + step, size))
        costs[origins], before[origins] = csgraph.dijkstra(
            graph, indices=origins, return_predecessors=True
        )
    return costs, before


def _over_many_roads(costs: Floats, watch: Watch) -> tuple[Floats, Predecessors]:
    """Floyd and Warshall's method, in place. SciPy's cannot be stopped once it has begun."""
    size = len(costs)
    np.fill_diagonal(costs, 0)
    before = np.repeat(np.arange(size, dtype=np.int32)[:, None], size, axis=1)
    step = max(1, _CACHED_CELLS // size)
    for middle in range(size):
        watch(middle / size)
        for first in range(0, size, step):
            known = costs[first : first + step]
            detours = known[:, middle, None] + costs[middle]
            is_shorter = detours < known
            if is_shorter.any():
                np.copyto(known, detours, where=is_shorter)
                np.copyto(before[first : first + step], before[middle], where=is_shorter)
    return costs, before


class ShortestPaths:
    """`instance` costs each pair of cities by the shortest way between them over `roads`."""

    def __init__(self, roads: Instance, watch: Watch = lambda share: None) -> None:
        if len(roads.mandatory):
            raise InputError("a route that may pass through cities again takes no mandatory edges")
        self.instance = roads
        self._before: Predecessors | None = None
        if roads.metric in _STRAIGHT_METRICS and not len(roads.forbidden):
            return
        direct = roads.allowed_costs()
        if direct.min() < 0:
            raise InputError("a route that may pass through cities again needs costs of at least 0")
        is_sparse = np.count_nonzero(direct < np.inf) < direct.size / 4
        costs, self._before = (_over_few_roads if is_sparse else _over_many_roads)(direct, watch)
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
                city = origin if self._before is None else int(self._before[origin, city])
            cities += reversed(way)
        return cities
