"""The best tour and bound of a search under windows, whichever engine found them."""

import math
from dataclasses import replace

from hkdist.solver.request import Request
from hkdist.solver.result import Certificate, Progress, Result, Schedule, Stats, Status
from hkdist.solver.route import broken_precedence
from hkdist.solver.timetable import timetable

_SUMMED = ("nodes", "trees", "cuts", "model_calls", "model_rejections", "model_seconds")


class Findings:
    """Only a tour that keeps the true windows and the precedences gets in."""

    def __init__(self, asked: Request) -> None:
        self.asked = asked
        self.tour: list[int] | None = None
        self.length = math.inf
        self.certificate: Certificate | None = None
        self._schedule: Schedule | None = None
        self._stats: Stats | None = None
        self._trace: list[Progress] = []
        matrix = asked.instance.matrix
        has_floor = not asked.minimises_makespan and (matrix is None or matrix.min() >= 0)
        # Without it, a margin for rounding would leave a tour of length 0 a gap of 100%.
        self.bound: float = (0 if asked.instance.integral else 0.0) if has_floor else -math.inf
        if asked.initial_tour:
            self.offer(asked.initial_tour)

    def offer(self, tour: list[int]) -> bool:
        """Keeps the tour if it is the best so far, and returns whether it can be driven."""
        instance, closed = self.asked.instance, self.asked.route.closed
        if broken_precedence(tour, instance):
            return False
        schedule = None
        if instance.is_timed:
            times = timetable(instance, tour, closed)
            if times.fault:
                return False
            schedule = times.schedule
        if schedule and self.asked.minimises_makespan:
            length = schedule.finish
        else:
            length = instance.tour_length(tour, closed)
        if length < self.length:
            self.tour, self.length, self._schedule = tour, length, schedule
        return True

    def with_earlier(self, now: Progress) -> Progress:
        """A moment of the engine at hand, with what was known before it began."""
        length = self.asked.capped(min(now.length, self.length))
        bound = min(max(now.lower_bound, self.bound), self.length)
        return Progress(now.seconds, length, bound, now.nodes + self.nodes)

    @property
    def nodes(self) -> int:
        """Those of the engines that have ended."""
        return self._stats.nodes if self._stats else 0

    @property
    def has_bound(self) -> bool:
        """Whether an engine has given one."""
        return self._stats is not None and self.bound > -math.inf

    def add(self, bound: float, stats: Stats) -> None:
        """Takes over the bound, the trace and the counts of an engine, before its tour."""
        self._trace += map(self.with_earlier, stats.trace[:-1])
        self.bound = max(self.bound, bound)
        if before := self._stats:
            sums = {key: getattr(before, key) + getattr(stats, key) for key in _SUMMED}
            stats = replace(stats, root_bound=max(before.root_bound, stats.root_bound), **sums)
        self._stats = stats

    def result(self, status: Status) -> Result:
        """Ends the search, and reports that it has."""
        asked = self.asked
        if status == Status.INFEASIBLE:
            self.bound = math.inf
            if self.tour:  # it is late by a hair in ticks, and on time within the rounding
                status = Status.OPTIMAL
        bound = min(self.bound, self.length)
        last = Progress(asked.elapsed(), asked.capped(self.length), bound, self.nodes)
        asked.report(last)
        stats = self._stats or Stats(seconds=0, root_bound=bound)
        root_bound, trace = min(stats.root_bound, bound), (*self._trace, last)
        return Result(
            status=status,
            tour=self.tour,
            length=self.length if self.tour else None,
            lower_bound=bound,
            stats=replace(stats, seconds=last.seconds, root_bound=root_bound, trace=trace),
            route=asked.route,
            certificate=self.certificate,
            objective=asked.objective,
            schedule=self._schedule,
        )
