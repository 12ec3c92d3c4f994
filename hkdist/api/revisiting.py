"""The shortest paths of `revisit`, under a solve's time limit and Ctrl-C."""

import math
import time
from dataclasses import replace

import numpy as np

from hkdist.instances.instance import Instance
from hkdist.instances.shortest_paths import ShortestPaths
from hkdist.solver.quick_walk import QuickWalk, spanning_tree_bound
from hkdist.solver.result import Progress, Result, Stats, Status
from hkdist.solver.search import Search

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
        if search.on_progress and now - self._reported > _REPORT_SECONDS:
            self._reported = now
            search.on_progress(Progress(now, math.inf, 0, 0))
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


def paths_or_result(search: Search) -> ShortestPaths | Result:
    """All shortest paths on the search's roads, or else the best answer without them."""
    try:
        return ShortestPaths(search.instance, _Watch(search))
    except _OutOfTime:
        return _without_paths(search, Status.TIME_LIMIT)
    except KeyboardInterrupt:
        return _without_paths(search, Status.INTERRUPTED)


def _over_direct_roads(search: Search) -> Result:
    """Its tour is a good order for the visits, but its bound does not hold for walks."""
    options = replace(search.options, certificate=False)
    return replace(search, options=options, upper_bound=None, on_progress=None).run()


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
    most = math.inf if search.upper_bound is None else search.upper_bound
    found = length < math.inf

    progress = Progress(search.elapsed(), min(length, most), bound, 0)
    if search.on_progress:
        search.on_progress(progress)
    return Result(
        status=status,
        tour=quick.tour if found else None,
        length=length if found else None,
        lower_bound=bound,
        stats=Stats(seconds=progress.seconds, root_bound=bound, trace=(progress,)),
        route=search.route,
        walk=quick.walk if found else None,
    )
