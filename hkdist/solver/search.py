"""One search: which engine runs it, through which reductions, and when it starts over."""

import math
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import permutations

from hkdist.solver.chain import Attempt, through
from hkdist.solver.core_run import run_core
from hkdist.solver.duplicates import Merged
from hkdist.solver.merging import Merge
from hkdist.solver.reduction import HubAndSplit
from hkdist.solver.request import Decisions, Outcome, Part, Request
from hkdist.solver.rescaling import OtherScale, Scale
from hkdist.solver.result import Result, Status
from hkdist.solver.route import oriented, violation
from hkdist.solver.windows.search import by_windows

__all__ = ["Decisions", "Outcome", "Part", "Search"]

_INTO_CORE = (Attempt, HubAndSplit, Scale)
_MOST_RECERTIFIED_CITIES = 3000


@dataclass(frozen=True, kw_only=True)
class Search(Request):
    """A request that can be run."""

    def run(self) -> Result:
        """Searches until there is a proof or a limit is reached."""
        return self.explore().result

    def explore(self) -> Outcome:
        """Like `run`, but also returns the parts of the search that were left open."""
        # The engine is chosen here, since reductions hold only for the problem they were made for.
        if self.instance.is_scheduled:
            outcome = by_windows(self, _by_one_trees)
        else:
            outcome = _by_one_trees(self)
        return replace(outcome, result=self.judged(outcome.result))


def explore_merged(search: Request, merged: Merged) -> Outcome:
    """A released way to search with duplicates that the caller has merged."""

    class AsGiven(Merge):
        def applies(self) -> bool:
            self._merged = merged
            return True

    outcome = _by_one_trees(search, AsGiven)
    return replace(outcome, result=search.judged(outcome.result))


def _by_one_trees(search: Request, merge: type[Merge] = Merge) -> Outcome:
    outcome = through([merge], search, _in_core)
    if outcome.lacks_detours:  # start over with the duplicates apart
        return _in_core(_after(outcome.result, search))
    if outcome.is_merged:
        return replace(outcome, result=_certified(search, outcome.result, bool(outcome.parts)))
    return outcome


def _in_core(search: Request) -> Outcome:
    if search.instance.size <= 3:
        return Outcome(_enumerate(search))
    if search.node:  # resume from it, or else start over from the decisions that it holds
        with suppress(OtherScale):
            return through(_INTO_CORE, replace(search, decisions=()), run_core)
        search = replace(search, node=None)
    while (outcome := through(_INTO_CORE, search, run_core)).finer:  # start over on a finer scale
        search = replace(_after(outcome.result, search), scaled=outcome.finer)
    return outcome


def _after(result: Result, search: Request) -> Request:
    return replace(search, initial_tour=result.tour, earlier=result)


def _certified(search: Request, result: Result, unfinished: bool) -> Result:
    """A certificate speaks of all the cities, so it takes a root of its own."""
    affordable = search.instance.size <= _MOST_RECERTIFIED_CITIES
    if not (search.options.certificate and affordable) or result.status == Status.INTERRUPTED:
        return result
    root_only = Request(
        instance=search.instance,
        route=search.route,
        options=replace(
            search.options, dominance=False, local_search=False, node_limit=0, threads=1
        ),
        initial_tour=result.tour,
        started=search.started,
    )
    rooted = _in_core(root_only).result
    if rooted.status == Status.INTERRUPTED and unfinished:
        result = replace(result, status=Status.INTERRUPTED)
    stats = replace(result.stats, seconds=search.elapsed())
    return replace(result, certificate=rooted.certificate, stats=stats)


def _enumerate(search: Request) -> Result:
    instance, route = search.instance, search.route
    tours = (list(tour) for tour in permutations(range(instance.size)))
    best = min(
        (tour for tour in tours if not violation(tour, instance, route)),
        key=lambda tour: instance.tour_length(tour, route.closed),
        default=None,
    )
    bound = math.inf if best is None else instance.tour_length(best, route.closed)
    result = search.without_tour(Status.OPTIMAL if best else Status.INFEASIBLE, bound, bound)
    result = replace(result, stats=replace(result.stats, filtered=1.0))
    return replace(result, tour=oriented(best, instance, route), length=bound) if best else result
