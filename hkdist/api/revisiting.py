"""The shortest paths of `revisit`, under a solve's time limit and Ctrl-C."""

import math
import time
from dataclasses import replace

import numpy as np

from hkdist.instances.instance import Instance
from hkdist.instances.shortest_paths import ShortestPaths
from hkdist.solver.chain import Step
from hkdist.solver.quick_walk import QuickWalk, spanning_tree_bound
from hkdist.solver.result import Progress, Result, Status
from hkdist.solver.search import Outcome, Search

_TRIAL_SECONDS = 0.1  # the paths always get this long, which also tells their pace
_REPORT_SECONDS = 0.2
_WALK_SECONDS = 0.5  # how long a walk may take past the limit, since it is better than none


class _OutOfTime(Exception):
    """The shortest paths will not be ready within the time limit."""


def _limit(search: Search) -> float:
    return math.inf if search.options.time_limit is None else search.options.time_limit


class _Watch:
    """Reports progress, and gives up as soon as the pace shows that the limit will be missed."""

    def __init__(self, search: Search) -> None:
        self._search = search
        self._began = self._reported = 0.0

    def __call__(self, share: float) -> None:
        search, now = self._search, self._search.elapsed()
        if not share:
            self._began = self._reported = now
            return
        if now - self._reported > _REPORT_SECONDS:
            self._reported = now
            search.report(Progress(now, math.inf, 0, 0))
        spent = now - self._began
        is_pace_known = spent > max(_TRIAL_SECONDS, (_limit(search) - self._began) / 5)
        if is_pace_known and self._began + spent / share > _limit(search):
            raise _OutOfTime


def with_every_leg(roads: Instance) -> Instance:
    """A stand-in for checking an order of visits, whose legs need no road of their own."""
    points = np.zeros((roads.size, 2))
    return replace(
        roads, metric="euclidean", points=points, matrix=None, forbidden=points[:0].astype(int)
    )


class Revisit(Step):
    """Costs each pair of cities by the shortest path between them."""

    asked: Search

    def applies(self) -> bool:
        """If the route may pass through a city again."""
        return self.asked.route.revisit

    def forward(self) -> Search | Result:
        """The search on the paths, or the best answer without them if they are cut short."""
        try:
            self._paths = ShortestPaths(self.asked.instance, _Watch(self.asked))
        except _OutOfTime:
            return _without_paths(self.asked, Status.TIME_LIMIT)
        except KeyboardInterrupt:
            return _without_paths(self.asked, Status.INTERRUPTED)
        return replace(self.asked, instance=self._paths.instance)

    def back(self, outcome: Outcome) -> Outcome:
        """Adds the walk."""
        result = outcome.result
        walk = result.tour and self._paths.walk(result.tour, result.route.closed)
        return replace(outcome, result=replace(result, walk=walk))


def _over_direct_roads(search: Search) -> Result:
    """Its tour is a good order for the visits, but its bound does not hold for walks."""
    options = replace(search.options, certificate=False)
    return replace(search, options=options, upper_bound=None, on_progress=None, watch=None).run()


def _without_paths(search: Search, status: Status) -> Result:
    roads, order = search.instance, search.initial_tour
    direct = roads.allowed_costs()
    bound = spanning_tree_bound(direct, roads.directed)
    if bound == math.inf:
        status = Status.INFEASIBLE
    elif roads.integral:
        bound = int(bound)

    has_most_roads = (direct < math.inf).mean() > 0.5
    if status == Status.TIME_LIMIT and not order and has_most_roads:
        plain = _over_direct_roads(search)
        order = plain.tour
        status = Status.INTERRUPTED if plain.status == Status.INTERRUPTED else status

    left = _limit(search) - search.elapsed() if status == Status.TIME_LIMIT else 0
    quick = QuickWalk(direct, search.route, time.perf_counter() + max(left, 0) + _WALK_SECONDS)
    length = math.inf
    try:
        if quick.build(order):
            legs = direct[quick.walk[:-1], quick.walk[1:]].tolist()
            length = sum(map(int, legs)) if roads.integral else math.fsum(legs)
    except KeyboardInterrupt:
        status = Status.INTERRUPTED
    result = search.without_tour(status, search.capped(length), bound)
    if length == math.inf:
        return result
    return replace(result, tour=quick.tour, length=length, walk=quick.walk)
