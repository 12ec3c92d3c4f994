"""One search: from the user's instance to the core and back."""

import math
import time
from collections.abc import Callable
from dataclasses import asdict, dataclass, field, replace
from itertools import permutations
from typing import Any

import _hkdist_core as core

from hkdist.instances.instance import Instance
from hkdist.solver import hooks
from hkdist.solver.merged_search import explore_merged
from hkdist.solver.options import SolverOptions
from hkdist.solver.reduction import Reduction, reduce
from hkdist.solver.result import Certificate, Cut, Progress, Result, Route, Stats, Status
from hkdist.solver.route import oriented, violation
from hkdist.solver.scaling import Scaled, scale
from hkdist.solver.twins import merge_twins

_RULES = {"ascent": core.AscentRule, "branching": core.BranchRule, "node_order": core.NodeOrder}

Decisions = tuple[tuple[int, int, bool], ...]
"""Edges of the reduced, symmetric problem, each with whether it is mandatory or forbidden."""


@dataclass(frozen=True)
class Part:
    decisions: Decisions
    bound: float


@dataclass(frozen=True)
class Outcome:
    """A shortest tour is the result's, lies in one of `parts`, or is at least `set_aside` long."""

    result: Result
    parts: tuple[Part, ...] = ()
    set_aside: float = math.inf


@dataclass(frozen=True, kw_only=True)
class Search:
    instance: Instance
    """It holds the route's mandatory and forbidden edges."""
    options: SolverOptions
    route: Route = Route()
    model: Any = None
    upper_bound: float | None = None
    initial_tour: list[int] | None = None
    seed: int = 0
    on_progress: Callable[[Progress], Any] | None = None
    on_node: Callable[[core.Node], bool] | None = None
    """Sees each node before it is bounded, and returns whether to go on."""
    recorder: core.Recorder | None = None
    decisions: Decisions = ()
    slice_seconds: float | None = None
    """After this long, the search ends as at a node limit, once it has split its root."""
    may_merge: bool = True
    started: float = field(default_factory=time.perf_counter)

    def elapsed(self) -> float:
        return time.perf_counter() - self.started

    def run(self) -> Result:
        return self.explore().result

    def explore(self) -> Outcome:
        if self.instance.size <= 3:
            return Outcome(self._enumerate())
        # Python hooks expect the cities that they were given.
        hooked = self.on_node or not (self.model is None or hasattr(self.model, "native_guide"))
        whole = self.slice_seconds is None  # parts could not all start over with the twins apart
        if (
            self.may_merge
            and self.options.dominance
            and not hooked
            and (merged := merge_twins(self.instance, self.route, whole))
        ):
            return explore_merged(self, merged)
        # A model sees the hub as a city like any other, so its costs must be spelt out.
        as_matrix = (
            self.model is not None
            and not self.route.closed
            and self.instance.size < core.MOST_MODEL_CITIES
        )
        reduction = reduce(self.instance, self.route, as_matrix)
        if self.decisions:
            edges = (
                [(u, v) for u, v, own in self.decisions if own == mandatory]
                for mandatory in (True, False)
            )
            reduction = replace(reduction, symmetric=reduction.symmetric.constrained(*edges))
        scaled = scale(reduction.symmetric, reduction.hub)
        outcome = self._run_core(reduction, scaled)
        search = self
        while (finer := search._finer_scale(reduction, scaled, outcome.result)) is not None:
            search, scaled = replace(search, initial_tour=outcome.result.tour), finer
            outcome = search._run_core(reduction, scaled, outcome.result)
        return outcome

    def _finer_scale(self, reduction: Reduction, scaled: Scaled, result: Result) -> Scaled | None:
        """A few huge float costs blur all others; capped by the tour at hand, they no longer do."""
        finished = result.status in (Status.OPTIMAL, Status.ABOVE_UPPER_BOUND, Status.NODE_LIMIT)
        if not finished or result.length is None or reduction.symmetric.matrix is None:
            return None
        if scaled.rounding <= self.options.tolerance * abs(result.length) / 2:
            return None
        spare = result.length - scaled.length(0)
        finer = scale(reduction.symmetric, ceiling=scaled.offset + 2 * spare)
        return finer if 4 * finer.unit < scaled.unit else None

    def _enumerate(self) -> Result:
        instance, route = self.instance, self.route
        tours = (list(tour) for tour in permutations(range(instance.size)))
        best = min(
            (tour for tour in tours if not violation(tour, instance, route)),
            key=lambda tour: instance.tour_length(tour, route.closed),
            default=None,
        )
        bound = math.inf if best is None else instance.tour_length(best, route.closed)
        progress = Progress(self.elapsed(), bound, bound, 0)
        if self.on_progress:
            self.on_progress(progress)
        return Result(
            status=Status.OPTIMAL if best else Status.INFEASIBLE,
            tour=oriented(best, instance, route) if best else None,
            length=bound if best else None,
            lower_bound=bound,
            stats=Stats(
                seconds=progress.seconds, root_bound=bound, filtered=1.0, trace=(progress,)
            ),
            route=route,
        )

    def _core_options(self, reduction: Reduction, scaled: Scaled) -> core.Options:
        native = core.Options()
        for key, value in asdict(self.options).items():
            if key != "name" and value is not None:
                setattr(native, key, getattr(_RULES[key], value) if key in _RULES else value)
        # Half of the tolerance is left for the rounding of the costs.
        native.tolerance = 0 if scaled.integral else self.options.tolerance / 2
        native.length_offset = scaled.length(0) / scaled.unit
        native.seed = self.seed
        if self.slice_seconds is not None:
            native.slice_seconds = self.slice_seconds
        if self.upper_bound is not None and self.upper_bound < math.inf:
            native.upper_bound = scaled.upper_bound(self.upper_bound)
        if self.initial_tour is not None:
            native.initial_tour = reduction.encode(self.initial_tour)
        return native

    def _guide(self, symmetric: Instance, scaled: Scaled) -> Any:
        if self.model is None or self.options.model_levels == 0:
            return None
        if hasattr(self.model, "native_guide"):
            return self.model.native_guide(symmetric)
        return hooks.multiplier_hook(self.model, symmetric, scaled.unit)

    def _run_core(
        self, reduction: Reduction, scaled: Scaled, earlier: Result | None = None
    ) -> Outcome:
        native = self._core_options(reduction, scaled)
        guide = self._guide(reduction.symmetric, scaled)
        before = self.elapsed()
        if self.options.time_limit is not None:
            native.time_limit = self.options.time_limit - before

        def convert(seconds: float, upper: float, lower: float, nodes: int) -> Progress:
            return Progress(
                before + seconds, scaled.length(upper), scaled.lower_bound(lower), nodes
            )

        def poll(*progress: Any) -> None:
            if self.on_progress:
                self.on_progress(convert(*progress))

        policy = self.model.native_policy() if hasattr(self.model, "native_policy") else None
        found = core.solve(scaled.problem, native, guide, policy, self.recorder, self.on_node, poll)
        status = Status(found.status.name)
        tour = length = None
        bound = math.inf if status == Status.INFEASIBLE else scaled.lower_bound(found.lower_bound)
        if not scaled.integral and scaled.offset >= 0:
            bound = max(bound, 0.0)  # else the margin would leave a tour of length 0 a gap of 100%
        if earlier:
            bound = max(bound, earlier.lower_bound)
        if found.tour:
            tour = oriented(reduction.decode(found.tour), self.instance, self.route)
            length = self.instance.tour_length(tour, self.route.closed)
            bound = min(bound, length)

        trace = [*(earlier.stats.trace if earlier else ()), *(convert(*p) for p in found.trace)]
        upper = (
            trace[-1].length if length is None else min(length, trace[-1].length + scaled.rounding)
        )
        trace[-1] = Progress(self.elapsed(), upper, bound, trace[-1].nodes)
        counts = found.statistics
        counts["root_bound"] = scaled.lower_bound(counts["root_bound"])
        counts["root_seconds"] += before
        if self.on_progress:
            self.on_progress(trace[-1])
        result = Result(
            status=status,
            tour=tour,
            length=length,
            lower_bound=bound,
            stats=Stats(seconds=trace[-1].seconds, trace=tuple(trace), **counts),
            route=self.route,
            certificate=_certificate(found, scaled),
        )
        if self.slice_seconds is None or status == Status.INFEASIBLE:
            return Outcome(result)
        parts = (
            Part((*self.decisions, *decisions), scaled.lower_bound(own))
            for own, decisions in found.open_problems
        )
        return Outcome(result, tuple(parts), scaled.lower_bound(found.set_aside))


def _certificate(found: core.Solution, scaled: Scaled) -> Certificate | None:
    if found.certificate is None:
        return None
    bound, multipliers, cuts = found.certificate
    return Certificate(
        scaled.lower_bound(bound),
        [value * scaled.unit for value in multipliers],
        [Cut(price * scaled.unit, handle, dominoes) for price, handle, dominoes in cuts],
    )
