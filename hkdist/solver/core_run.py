"""One call of the compiled core, with its settings and its answer translated."""

import math
from typing import Any

import _hkdist_core as core

from hkdist.solver import hooks
from hkdist.solver.reduction import Reduction
from hkdist.solver.request import OpenNode, Outcome, Part, Request
from hkdist.solver.result import Certificate, Cut, Progress, Result, Stats, Status
from hkdist.solver.route import oriented
from hkdist.solver.scaling import Scaled

_RULES = {"ascent": core.AscentRule, "branching": core.BranchRule, "node_order": core.NodeOrder}


class CoreRun:
    """Searches `scaled` in the core. `earlier` is the result on a coarser scale, if any."""

    def __init__(
        self, search: Request, reduction: Reduction, scaled: Scaled, earlier: Result | None = None
    ) -> None:
        self._search, self._reduction, self._scaled = search, reduction, scaled
        self._earlier = earlier
        self._began = 0.0  # the search's clock when the core's started

    def run(self) -> Outcome:
        """The core's answer, in the cities and the units of the user's instance."""
        search, scaled = self._search, self._scaled
        options = self._options()
        roles = hooks.roles(search.model, search.options, self._reduction.symmetric, scaled.unit)
        self._began = search.elapsed()
        if search.options.time_limit is not None:
            options.time_limit = search.options.time_limit - self._began
        start = search.node.parcel if search.node else None
        sink = search.proof.sink_for(scaled) if search.proof else None
        watchers = (search.recorder, search.on_node, self._poll)
        found = core.solve(scaled.problem, options, *roles, *watchers, start, sink)
        if search.proof:
            search.proof.lower_bound = self._own_bound(found)
        result = self._result(found)
        if search.on_progress:
            search.on_progress(result.stats.trace[-1])
        if search.slice_seconds is None or result.status == Status.INFEASIBLE:
            return Outcome(result)
        parts = tuple(self._part(result, *problem) for problem in found.open_problems)
        return Outcome(result, parts, scaled.lower_bound(found.set_aside))

    def _part(self, result: Result, bound: int, branches: Any, parcel: core.Parcel | None) -> Part:
        search, scaled = self._search, self._scaled
        # Float costs may need a finer scale, which only a tour can tell.
        is_settled = scaled.integral or result.tour or search.node
        node = OpenNode(parcel, scaled.unit, scaled.offset) if parcel and is_settled else None
        return Part((*search.decisions, *branches), scaled.lower_bound(bound), node)

    def _options(self) -> core.Options:
        search, scaled = self._search, self._scaled
        native = core.Options()
        for key, value in vars(search.options).items():
            if key not in ("name", "constants") and value is not None:
                setattr(native, key, getattr(_RULES[key], value) if key in _RULES else value)
        for name, value in search.options.constants.items():
            native.set_constant(name, value)
        # Half of the tolerance is left for the rounding of the costs.
        native.tolerance = 0 if scaled.integral else search.options.tolerance / 2
        native.length_offset = scaled.length(0) / scaled.unit
        native.seed = search.seed
        if search.slice_seconds is not None:
            native.slice_seconds = search.slice_seconds
        if search.upper_bound is not None and search.upper_bound < math.inf:
            native.upper_bound = scaled.upper_bound(search.upper_bound)
        if search.initial_tour is not None:
            native.initial_tour = self._reduction.encode(search.initial_tour)
        return native

    def _progress(self, seconds: float, upper: float, lower: float, nodes: int) -> Progress:
        scaled = self._scaled
        return Progress(
            self._began + seconds, scaled.length(upper), scaled.lower_bound(lower), nodes
        )

    def _poll(self, *now: Any) -> None:
        if self._search.on_progress:
            self._search.on_progress(self._progress(*now))

    def _result(self, found: core.Solution) -> Result:
        instance, route = self._search.instance, self._search.route
        tour = length = None
        bound = self._lower_bound(found)
        if found.tour:
            tour = oriented(self._reduction.decode(found.tour), instance, route)
            length = instance.tour_length(tour, route.closed)
            bound = min(bound, length)
        return Result(
            status=Status(found.status.name),
            tour=tour,
            length=length,
            lower_bound=bound,
            stats=self._stats(found, length, bound),
            route=route,
            certificate=_certificate(found, self._scaled),
        )

    def _own_bound(self, found: core.Solution) -> float:
        if found.status == core.Status.infeasible:
            return math.inf
        bound = self._scaled.lower_bound(found.lower_bound)
        if not self._scaled.integral and self._scaled.offset >= 0:
            bound = max(bound, 0.0)  # else the margin would leave a tour of length 0 a gap of 100%
        return bound

    def _lower_bound(self, found: core.Solution) -> float:
        bound = self._own_bound(found)
        return max(bound, self._earlier.lower_bound) if self._earlier else bound

    def _stats(self, found: core.Solution, length: float | None, bound: float) -> Stats:
        before = self._earlier.stats.trace if self._earlier else ()
        *history, last = (self._progress(*moment) for moment in found.trace)
        upper = last.length
        if length is not None:
            upper = min(length, upper + self._scaled.rounding)
        last = Progress(self._search.elapsed(), upper, bound, last.nodes)
        counts = found.statistics
        counts["root_bound"] = self._scaled.lower_bound(counts["root_bound"])
        counts["root_seconds"] += self._began
        return Stats(seconds=last.seconds, trace=(*before, *history, last), **counts)


def _certificate(found: core.Solution, scaled: Scaled) -> Certificate | None:
    if found.certificate is None:
        return None
    bound, multipliers, cuts = found.certificate
    return Certificate(
        scaled.lower_bound(bound),
        [value * scaled.unit for value in multipliers],
        [Cut(price * scaled.unit, handle, dominoes) for price, handle, dominoes in cuts],
    )
