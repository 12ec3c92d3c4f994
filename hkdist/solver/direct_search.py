"""A search on the cities as they are: reduce, scale, run the core, and refine the scale."""

import math
from dataclasses import replace
from itertools import permutations

import _hkdist_core as core

from hkdist.solver.core_run import CoreRun
from hkdist.solver.hooks import sees_every_cost
from hkdist.solver.reduction import Reduction, reduce
from hkdist.solver.request import OpenNode, Outcome, Request
from hkdist.solver.result import Progress, Result, Stats, Status
from hkdist.solver.route import oriented, violation
from hkdist.solver.scaling import Scaled, scale


def explore_directly(search: Request) -> Outcome:
    """Runs the search without merging any cities."""
    if search.instance.size <= 3:
        return Outcome(_enumerate(search))
    if search.node and (resumed := _resume(search, search.node)):
        return resumed
    search = replace(search, node=None)
    reduction = _reduced(search)
    scaled = scale(reduction.symmetric, reduction.hub)
    outcome = CoreRun(search, reduction, scaled).run()
    while finer := _finer_scale(search, reduction, scaled, outcome.result):
        search, scaled = replace(search, initial_tour=outcome.result.tour), finer
        outcome = CoreRun(search, reduction, scaled, outcome.result).run()
    return outcome


def _resume(search: Request, node: OpenNode) -> Outcome | None:
    """Nothing if the node is on a refined scale, which this search would have to find again."""
    whole = replace(search, decisions=())  # the node has them
    reduction = _reduced(whole)
    scaled = scale(reduction.symmetric, reduction.hub)
    if (scaled.unit, scaled.offset) != (node.unit, node.offset):
        return None
    return CoreRun(whole, reduction, scaled).run()


def _reduced(search: Request) -> Reduction:
    # A model of multipliers sees the hub as a city like any other, so its costs must be spelt out.
    as_matrix = (
        sees_every_cost(search.model)
        and not search.route.closed
        and search.instance.size < core.MOST_MODEL_CITIES
    )
    reduction = reduce(search.instance, search.route, as_matrix)
    symmetric = reduction.symmetric
    if symmetric.matrix is not None and len(symmetric.forbidden) and not symmetric.integral:
        # The cost of an edge that no tour may take must not set the scale of the others.
        reduction = replace(
            reduction, symmetric=replace(symmetric, matrix=symmetric.allowed_costs())
        )
    if not search.decisions:
        return reduction
    mandatory = [(u, v) for u, v, taken in search.decisions if taken]
    forbidden = [(u, v) for u, v, taken in search.decisions if not taken]
    return replace(reduction, symmetric=reduction.symmetric.constrained(mandatory, forbidden))


def _finer_scale(
    search: Request, reduction: Reduction, scaled: Scaled, result: Result
) -> Scaled | None:
    """A few huge float costs blur all others; capped by the tour at hand, they no longer do."""
    finished = result.status in (Status.OPTIMAL, Status.ABOVE_UPPER_BOUND, Status.NODE_LIMIT)
    if not finished or result.length is None or reduction.symmetric.matrix is None:
        return None
    if scaled.rounding <= search.options.tolerance * abs(result.length) / 2:
        return None
    spare = result.length - scaled.length(0)
    finer = scale(reduction.symmetric, ceiling=scaled.offset + 2 * spare)
    return finer if 4 * finer.unit < scaled.unit else None


def _enumerate(search: Request) -> Result:
    instance, route = search.instance, search.route
    tours = (list(tour) for tour in permutations(range(instance.size)))
    best = min(
        (tour for tour in tours if not violation(tour, instance, route)),
        key=lambda tour: instance.tour_length(tour, route.closed),
        default=None,
    )
    bound = math.inf if best is None else instance.tour_length(best, route.closed)
    progress = Progress(search.elapsed(), bound, bound, 0)
    if search.on_progress:
        search.on_progress(progress)
    return Result(
        status=Status.OPTIMAL if best else Status.INFEASIBLE,
        tour=oriented(best, instance, route) if best else None,
        length=bound if best else None,
        lower_bound=bound,
        stats=Stats(seconds=progress.seconds, root_bound=bound, filtered=1.0, trace=(progress,)),
        route=route,
    )
