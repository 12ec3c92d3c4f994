"""A search with the duplicates merged, told in terms of all the cities."""

import math
from dataclasses import replace

from hkdist.solver.direct_search import explore_directly
from hkdist.solver.duplicates import Merged
from hkdist.solver.request import Outcome, Request
from hkdist.solver.result import Progress, Result, Status
from hkdist.solver.route import oriented, violation

_MOST_RECERTIFIED_CITIES = 3000


def explore_merged(search: Request, merged: Merged) -> Outcome:
    """Searches the merged instance, and starts over unmerged if its tour cannot be expanded."""

    def report(now: Progress) -> None:
        if search.on_progress:  # the tour in hand may lack the cities for its detours
            search.on_progress(replace(now, length=_capped(search, now.length + merged.most_saved)))

    smaller = replace(
        search,
        instance=merged.instance,
        route=merged.route,
        options=replace(search.options, certificate=False),
        initial_tour=search.initial_tour and merged.shrink(search.initial_tour),
        on_progress=report,
    )
    outcome = explore_directly(smaller)
    result = replace(outcome.result, route=search.route)
    if result.tour:
        tour, attained = merged.expand(result.tour)
        result = _with_tour(search, result, tour)
        if result.status == Status.OPTIMAL and not attained:
            return _explore_apart(search, result)
    if search.on_progress and merged.most_saved:
        search.on_progress(result.stats.trace[-1])
    return replace(outcome, result=_certified(search, result, bool(outcome.parts)))


def _capped(search: Request, length: float) -> float:
    return length if search.upper_bound is None else min(length, search.upper_bound)


def _with_tour(search: Request, result: Result, expanded: list[int]) -> Result:
    """With true lengths, which exceed the merged ones where a detour could not be made."""
    instance, route = search.instance, search.route
    tours = [oriented(own, instance, route) for own in (expanded, search.initial_tour) if own]
    length, tour = min(
        (
            (instance.tour_length(own, route.closed), own)
            for own in tours
            if not violation(own, instance, route)
        ),
        default=(math.inf, None),
    )
    least = _capped(search, length)
    trace = tuple(replace(now, length=max(now.length, least)) for now in result.stats.trace)
    return replace(
        result,
        tour=tour,
        length=length if tour else None,
        lower_bound=min(result.lower_bound, length),
        stats=replace(result.stats, trace=trace),
    )


def _explore_apart(search: Request, merged: Result) -> Outcome:
    """Starts over with all the cities, from the tour and the bound of the merged search."""

    def raised(now: Progress) -> Progress:
        return replace(now, lower_bound=max(now.lower_bound, merged.lower_bound))

    def report(now: Progress) -> None:
        if search.on_progress:
            search.on_progress(raised(now))

    outcome = explore_directly(replace(search, initial_tour=merged.tour, on_progress=report))
    result = outcome.result
    trace = (*merged.stats.trace, *map(raised, result.stats.trace))
    bound = max(result.lower_bound, merged.lower_bound)
    stats = replace(result.stats, trace=trace)
    return replace(outcome, result=replace(result, lower_bound=bound, stats=stats))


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
    rooted = explore_directly(root_only).result
    if rooted.status == Status.INTERRUPTED and unfinished:
        result = replace(result, status=Status.INTERRUPTED)
    stats = replace(result.stats, seconds=search.elapsed())
    return replace(result, certificate=rooted.certificate, stats=stats)
