"""Asks the engine whether some of an instance's demands already rule out every tour.

Dropping a stop is not always a relief: where triangles are broken, the way through it may be the
quickest. So a trial on a few stops drives between them by the quickest paths through all the stops.
No tour of the whole can be earlier than that, and so a trial that fails is a proof for the whole.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from hkdist.instances.instance import Instance
from hkdist.instances.metrics import Floats
from hkdist.instances.route import Route
from hkdist.solver.options import SolverOptions
from hkdist.solver.request import Request
from hkdist.solver.result import Status
from hkdist.solver.timetable import decimal_factor, starting_time
from hkdist.solver.windows.findings import Findings
from hkdist.solver.windows.labelling import by_labels

_TRIAL_SHARE = 0.2  # of the time that is left, so that one hard trial does not take it all
_SHRINK = 1 - 1e-12  # keeps a sum of floats below the true sum


class OutOfTime(Exception):
    """The deadline has passed, or the user has pressed Ctrl-C."""


@dataclass(frozen=True)
class Demands:
    """A part of what an instance asks for."""

    stops: tuple[int, ...] | None
    """Those to serve beside the route's ends, by quickest paths. None is all, by the true roads."""
    windows: tuple[int, ...]
    before: tuple[tuple[int, int], ...]


class Trials:
    """`deadline` is in seconds since the request began."""

    def __init__(self, asked: Request, deadline: float) -> None:
        self._asked, self._deadline = asked, deadline
        self.instance = instance = asked.instance
        self.route = route = asked.route
        self.first = (route.start or 0) if route.closed else route.start
        self.ends = tuple(
            stop for stop in dict.fromkeys((self.first, route.end)) if stop is not None
        )
        size = instance.size
        self.service = np.zeros(size) if instance.service is None else instance.service
        unlimited = np.tile([-math.inf, math.inf], (size, 1))
        self.windows = unlimited if instance.windows is None else instance.windows
        openings = self.windows[:, 0] if self.first is None else self.windows[[self.first], 0]
        self.origin = min(map(starting_time, openings.tolist()))
        """No route begins earlier."""
        self._quickest: dict[int, Floats] = {}

    @cached_property
    def legs(self) -> Floats:
        """The travel times, which are infinite where there is no road and 0 without windows."""
        instance = self.instance
        costs = instance.allowed_costs()
        legs = costs if instance.times is None else np.where(costs < np.inf, instance.times, np.inf)
        np.fill_diagonal(legs, 0)
        return np.where(legs < np.inf, 0, legs) if instance.windows is None else legs

    @cached_property
    def _factor(self) -> int | None:
        return decimal_factor(np.append(self.legs[self.legs < np.inf], self.service))

    def quickest(self, origin: int) -> Floats:
        """The least time from leaving a stop to reaching each other, with the service between.

        The first call for a stop may raise OutOfTime.
        """
        if origin not in self._quickest:
            times = self.legs[origin].copy()
            changed = np.flatnonzero(times < np.inf)
            while len(changed):  # Bellman and Ford's method
                self._seconds_left()
                leaving = (times + self.service)[changed, None]
                detours = (leaving + self.legs[changed]).min(axis=0)
                changed = np.flatnonzero(detours < times * _SHRINK)
                times[changed] = detours[changed]
            factor = self._factor
            shrunk = times * _SHRINK ** len(times)
            self._quickest[origin] = np.rint(times * factor) / factor if factor else shrunk
        return self._quickest[origin]

    def _seconds_left(self) -> float:
        left = self._deadline - self._asked.elapsed()
        if left <= 0:
            raise OutOfTime
        return left

    def rule_out(self, demands: Demands) -> bool:
        """Whether it is proved that no tour meets these demands."""
        self._seconds_left()
        instance, route = self._whole(demands) if demands.stops is None else self._few(demands)
        options = SolverOptions(
            time_limit=self._seconds_left() * _TRIAL_SHARE,
            memory_limit_mb=self._asked.options.memory_for_windows,
        )
        status = by_labels(Findings(Request(instance=instance, options=options, route=route)))
        if status == Status.INTERRUPTED:
            raise OutOfTime
        return status == Status.INFEASIBLE

    def _relaxed(self, demands: Demands) -> Floats:
        windows = np.tile([self.origin, math.inf], (self.instance.size, 1))
        windows[list(demands.windows)] = self.windows[list(demands.windows)]
        return windows

    def _whole(self, demands: Demands) -> tuple[Instance, Route]:
        """Every road is free, so that the first tour ends the search."""
        instance = replace(
            self.instance,
            metric=None,
            matrix=np.where(self.legs < np.inf, 0, np.inf),
            integral=True,
            times=self.legs,
            windows=self._relaxed(demands),
            before=demands.before,
        )
        return instance, self.route

    def _few(self, demands: Demands) -> tuple[Instance, Route]:
        stops = [*self.ends, *(demands.stops or ())]
        place = {stop: index for index, stop in enumerate(stops)}
        windows = self._relaxed(demands)[stops]
        windows[windows[:, 0] == -math.inf, 0] = self.origin
        instance = Instance(
            matrix=np.zeros((len(stops), len(stops))),
            integral=True,
            times=np.array([self.quickest(stop)[stops] for stop in stops]),
            service=self.service[stops],
            windows=windows,
            before=tuple((place[u], place[v]) for u, v in demands.before),
        )
        start, end = (None if own is None else place[own] for own in (self.first, self.route.end))
        return instance, Route(self.route.closed, start, end)
