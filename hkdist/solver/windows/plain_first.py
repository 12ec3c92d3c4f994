"""Solves for the plain tour first, where windows and precedences rule out little.

No tour that keeps them is shorter than the shortest of all. If that one keeps them, it is the
answer, and 1-trees find it far sooner than labels would. If not, its length is still a bound.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from itertools import filterfalse

import numpy as np

from hkdist.instances.instance import Instance
from hkdist.solver import hooks
from hkdist.solver.request import Outcome, Request
from hkdist.solver.result import COST, Progress, Result, Status
from hkdist.solver.timetable import decimal_factor, starting_time
from hkdist.solver.windows.findings import Findings

Engine = Callable[[Request], Outcome]

# These are set by hand.
_LEAST_STOPS = 13  # with fewer, the labels are quicker in any case
_LOOSE_SHARE = 0.9  # of the pairs of stops may come in either order
_LOOSE_STOPS = 20  # or so many may come before or after the average stop
_TRIAL_NODES = 100
_TRIAL_SHARE = 0.25  # of the time limit


def is_loose(instance: Instance) -> bool:
    """Whether so few pairs of stops have a forced order that the plain tour is worth a try."""
    size = instance.size
    if size < _LEAST_STOPS:
        return False
    ordered = len(instance.before)
    if instance.windows is not None:
        opens, closes = instance.windows.T
        ordered += int(np.sort(closes).searchsorted(opens).sum())
    unordered = size - 1 - 2 * ordered / size
    return unordered >= min(_LOOSE_SHARE * (size - 1), _LOOSE_STOPS)


class PlainFirst:
    """The plain problem of a request. Its methods return a status if they settle the request."""

    def __init__(self, found: Findings, engine: Engine) -> None:
        self._found, self._asked, self._engine = found, found.asked, engine
        self._shift = _least_time_off_the_road(self._asked) if found.asked.minimises_makespan else 0
        self._is_kept = False
        self.status = Status.OPTIMAL
        """How the last plain search ended."""

    def on_trial(self) -> Status | None:
        """A short search, which goes on only if its best tour keeps the constraints."""
        options = self._asked.options
        nodes = (
            _TRIAL_NODES if options.node_limit is None else min(options.node_limit, _TRIAL_NODES)
        )
        seconds = options.time_limit and options.time_limit * _TRIAL_SHARE
        status = self._search(time_limit=seconds, node_limit=nodes)
        is_cut_short = self.status == Status.TIME_LIMIT or (
            self.status == Status.NODE_LIMIT and nodes != options.node_limit
        )
        return self.in_full() if not status and is_cut_short and self._is_kept else status

    def in_full(self) -> Status | None:
        """A search within the request's own limits."""
        status = self._search()
        return status or (Status.TIME_LIMIT if self.status == Status.TIME_LIMIT else None)

    def _search(self, **limits: float | None) -> Status | None:
        asked, found = self._asked, self._found
        if self._shift < 0:  # a share of the plain length is then too much of the makespan
            limits["tolerance"] = 0
        plain = replace(
            asked,
            instance=_plain_instance(asked),
            options=replace(asked.options, **limits),  # type: ignore[arg-type]
            objective=COST,
            model=tuple(filterfalse(hooks.serves_windows, hooks.listed(asked.model))) or None,
            upper_bound=None if asked.minimises_makespan else asked.upper_bound,
            initial_tour=found.tour,
            on_progress=self._report if asked.on_progress else None,
        )
        result = self._engine(plain).result
        self.status, stats = result.status, result.stats
        trace = tuple(map(self._progress, stats.trace))
        stats = replace(stats, trace=trace, root_bound=self._bound(stats.root_bound))
        found.add(self._bound(result.lower_bound), stats)
        if not asked.minimises_makespan:
            found.certificate = result.certificate
        self._offer(result)
        if result.status in (Status.INFEASIBLE, Status.ABOVE_UPPER_BOUND, Status.INTERRUPTED):
            return result.status
        if self._is_kept and result.status == Status.OPTIMAL:
            return result.status
        return Status.ABOVE_UPPER_BOUND if asked.capped(found.bound) < found.bound else None

    def _offer(self, result: Result) -> None:
        tour, route, self._is_kept = result.tour, self._asked.route, False
        if not tour or result.length is None:
            return
        self._found.offer(tour)
        if not self._asked.instance.directed:
            if route.closed:
                self._found.offer([tour[0], *tour[:0:-1]])
            elif route.start is None and route.end is None:
                self._found.offer(tour[::-1])
        length = result.length + self._shift
        self._is_kept = self._found.length <= length + self._margin(length)

    def _margin(self, length: float) -> float:
        """Covers the sums of floats in a makespan."""
        if not self._asked.minimises_makespan or isinstance(length, int):
            return 0
        return 2 * self._asked.instance.size * math.ulp(abs(length) + abs(self._shift))

    def _bound(self, plain: float) -> float:
        bound = plain + self._shift
        return bound - self._margin(bound) if math.isfinite(bound) else bound

    def _progress(self, now: Progress) -> Progress:
        """Without its tour, which may be late."""
        return Progress(now.seconds, math.inf, self._bound(now.lower_bound), now.nodes)

    def _report(self, now: Progress) -> None:
        self._asked.report(self._found.with_earlier(self._progress(now)))


def _plain_instance(asked: Request) -> Instance:
    """For the makespan, a leg costs its time, or that of the quicker way if costs are symmetric."""
    instance, plain = asked.instance, asked.instance.unscheduled()
    if not asked.minimises_makespan or instance.times is None:
        return plain
    times = np.where(instance.costs() < math.inf, instance.times, math.inf)
    if not instance.directed:
        times = np.minimum(times, times.T)
    timed = Instance.from_matrix(times)
    return replace(plain, metric=None, matrix=timed.matrix, integral=timed.integral)


def _least_time_off_the_road(asked: Request) -> float:
    """The earliest start, plus all the service."""
    instance, route = asked.instance, asked.route
    parts = [] if instance.service is None else instance.service.tolist()
    if instance.windows is not None:
        first = (route.start or 0) if route.closed else route.start
        opens = instance.windows[:, 0] if first is None else instance.windows[[first], 0]
        parts.append(min(map(starting_time, opens.tolist())))
    return sum(map(int, parts)) if decimal_factor(np.array([0, *parts])) == 1 else math.fsum(parts)
