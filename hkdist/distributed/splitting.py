"""One search on many actors. Each works on a part for a while, and hands back what is left."""

import heapq
import itertools
import math
from dataclasses import replace

from hkdist.distributed import tasks
from hkdist.distributed.pool import Pool, open_pool
from hkdist.distributed.runtime import RayConfig
from hkdist.distributed.worker import Failure
from hkdist.errors import RunError
from hkdist.solver.result import Progress, Result, Status
from hkdist.solver.search import Outcome, Part, Search

FIRST_SLICE_SECONDS = 1.0  # on the driver, so that an easy instance never waits for Ray
# A new slice knows nothing of good branches, so slices are short only while actors lack parts.
SHORT_SLICE_SECONDS, LONG_SLICE_SECONDS = 1.0, 8.0
_COUNTS = ("nodes", "trees", "cuts", "model_seconds", "model_calls", "model_rejections")


class _OpenParts:
    """Every tour lies in a part that waits, in one that an actor has, or above `_set_aside`."""

    def __init__(self, search: Search, first: Outcome) -> None:
        self._search = search
        self._best = self._first = first.result
        self._counts = dict.fromkeys(_COUNTS, 0)
        self._trace = list(first.result.stats.trace)
        self._numbers = itertools.count()
        self._set_aside = math.inf
        self.waiting: list[tuple[float, int, Part]] = []
        self.running: dict[int, Part] = {}
        self.enter(first, -math.inf)

    def enter(self, outcome: Outcome, known_bound: float) -> None:
        found = outcome.result
        if found.length is not None and (
            self._best.length is None or found.length < self._best.length
        ):
            self._best = found
        for key in _COUNTS:
            self._counts[key] += getattr(found.stats, key)
        self._set_aside = min(self._set_aside, max(outcome.set_aside, known_bound))
        for part in outcome.parts:
            part = replace(part, bound=max(part.bound, known_bound))
            heapq.heappush(self.waiting, (part.bound, next(self._numbers), part))

    def longest_wanted(self) -> float | None:
        search, length = self._search, self._best.length
        if length is None or (search.upper_bound is not None and length > search.upper_bound):
            return search.upper_bound
        gain = 1 if search.instance.integral else search.options.tolerance * abs(length) / 2
        return length - gain

    def take(self) -> tuple[int, Part] | None:
        wanted = self.longest_wanted()
        while self.waiting:
            bound, number, part = self.waiting[0]
            useful = wanted is None or bound <= wanted
            if useful:
                self.running[number] = part
            else:
                self._set_aside = min(self._set_aside, bound)
            heapq.heappop(self.waiting)  # last, so that an interrupt never finds the part nowhere
            if useful:
                return number, part
        return None

    def progress(self) -> Progress:
        last = self._trace[-1]
        length = math.inf if self._best.length is None else self._best.length
        bounds = [part.bound for part in self.running.values()] + [
            entry[0] for entry in self.waiting[:1]
        ]
        bound = min(max(last.lower_bound, min([self._set_aside, *bounds])), length)
        now = Progress(
            self._search.elapsed(), min(length, last.length), bound, self._counts["nodes"]
        )
        if (now.length, now.lower_bound) != (last.length, last.lower_bound):
            self._trace.append(now)
        return now

    def _verdict(self) -> Status:
        length, limit = self._best.length, self._search.upper_bound
        if length is not None and (limit is None or length <= limit):
            return Status.OPTIMAL
        return Status.INFEASIBLE if limit is None else Status.ABOVE_UPPER_BOUND

    def result(self, reason: Status | None) -> Result:
        """`reason` tells why the search ended, if parts are left."""
        now = self.progress()
        status = reason if reason and (self.waiting or self.running) else self._verdict()
        stats = replace(
            self._first.stats, seconds=now.seconds, trace=(*self._trace, now), **self._counts
        )
        bound = math.inf if status == Status.INFEASIBLE else now.lower_bound
        result = replace(
            self._first,
            status=status,
            tour=self._best.tour,
            length=self._best.length,
            lower_bound=bound,
            stats=stats,
        )
        return self._search.judged(result)


def _hand_out(search: Search, parts: _OpenParts, pool: Pool) -> None:
    """Only to idle actors, so that each part starts from the best tour known."""
    while pool.unfinished < pool.idle_or_working and (taken := parts.take()):
        number, part = taken
        plenty = len(parts.waiting) >= 2 * pool.size
        seconds = LONG_SLICE_SECONDS if plenty else SHORT_SLICE_SECONDS
        limit = search.options.time_limit
        # Depth first, a slice leaves few parts, and the shallow ones are large.
        options = replace(
            search.options,
            time_limit=None if limit is None else max(limit - search.elapsed() - 0.1, 0.1),
            node_limit=None,
            node_order="depth_first",
            certificate=False,
        )
        own = replace(search, options=options, initial_tour=None, on_progress=None)
        own = replace(own, decisions=part.decisions, node=part.node, slice_seconds=seconds)
        own = replace(own, upper_bound=parts.longest_wanted())
        pool.submit(number, tasks.search_part, own)


def _work(search: Search, parts: _OpenParts, pool: Pool) -> Status | None:
    time_limit, node_limit = search.options.time_limit, search.options.node_limit
    while parts.waiting or parts.running:
        now = parts.progress()
        search.report(now)
        if time_limit is not None and now.seconds >= time_limit:
            return Status.TIME_LIMIT
        if node_limit is not None and now.nodes >= node_limit:
            return Status.NODE_LIMIT
        _hand_out(search, parts, pool)
        for number, outcome in pool.collect(held_back=len(parts.waiting)):
            if isinstance(outcome, Failure):
                reason = f"a part of the search failed: {outcome.reason}"
                raise replace(outcome, reason=reason).error()
            # In this order, an interrupt between the two lines leaves the bound valid.
            parts.enter(outcome, parts.running[number].bound)
            del parts.running[number]
    return None


def solve_on_cluster(search: Search, config: RayConfig) -> Result:
    """Starts the search on the driver, and shares what is left between actors."""
    options = replace(search.options, node_order="depth_first")
    first = replace(search, options=options, slice_seconds=FIRST_SLICE_SECONDS).explore()
    if first.result.status != Status.NODE_LIMIT or first.result.stats.nodes == options.node_limit:
        return first.result
    parts = _OpenParts(search, first)
    try:
        with open_pool(config, search.options.threads) as pool:
            reason = _work(search, parts, pool)
            result = parts.result(reason)
    except KeyboardInterrupt:
        result = parts.result(Status.INTERRUPTED)
    except RunError as error:
        raise RunError(str(error), result=parts.result(Status.INTERRUPTED)) from None
    search.report(result.stats.trace[-1])
    return result
