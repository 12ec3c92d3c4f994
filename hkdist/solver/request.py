"""What one search is asked to do, and what it hands back."""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any

import _hkdist_core as core

from hkdist.instances.instance import Instance
from hkdist.instances.metrics import Ints
from hkdist.solver.options import SolverOptions
from hkdist.solver.proof_writer import ProofWriter
from hkdist.solver.result import COST, MAKESPAN, Progress, Result, Route, Stats, Status
from hkdist.solver.scaling import Scaled
from hkdist.solver.watching import Watch

Decisions = tuple[tuple[int, int, bool], ...]
"""Edges of the reduced, symmetric problem, each with whether it is mandatory or forbidden."""


@dataclass(frozen=True)
class OpenNode:
    """A node of the core with its filtered graph, multipliers and cuts, and their scale."""

    parcel: core.Parcel
    unit: float
    offset: float


@dataclass(frozen=True)
class Part:
    """An open piece of a search: the branches that lead to it, and a bound on its tours."""

    decisions: Decisions
    bound: float
    node: OpenNode | None = None


@dataclass(frozen=True)
class Outcome:
    """A shortest tour is the result's, lies in one of `parts`, or is at least `set_aside` long."""

    result: Result
    parts: tuple[Part, ...] = ()
    set_aside: float = math.inf
    finer: Scaled | None = None
    """A scale on which the search should start over, since its own was too coarse."""
    is_merged: bool = False
    lacks_detours: bool = False
    """Whether the merged cities have a shortest tour that all the cities cannot follow."""


@dataclass(frozen=True, kw_only=True)
class Request:
    """An instance with everything that decides how it is searched."""

    instance: Instance
    """It holds the route's mandatory and forbidden edges."""
    options: SolverOptions
    route: Route = Route()
    objective: str = COST
    model: Any = None
    upper_bound: float | None = None
    initial_tour: list[int] | None = None
    seed: int = 0
    on_progress: Callable[[Progress], Any] | None = None
    on_node: Callable[[core.Node], bool] | None = None
    """Sees each node before it is bounded, and returns whether to go on."""
    watch: Watch | None = None
    hints: Ints | None = None
    """Edges that a short tour is likely to have, the likeliest first."""
    keeps_ties: bool = False
    """Whether tours as long as the best one are still of interest."""
    recorder: core.Recorder | None = None
    proof: ProofWriter | None = None
    decisions: Decisions = ()
    node: OpenNode | None = None
    """Where the decisions lead. It spares the search a root of its own."""
    slice_seconds: float | None = None
    """After this long, the search ends as at a node limit, once it has split its root."""
    may_merge: bool = True
    earlier: Result | None = None
    """What was found before a restart."""
    has_hub: bool = False
    scaled: Scaled | None = None
    """The core's problem, once a scale is chosen."""
    started: float = field(default_factory=time.perf_counter)

    @property
    def minimises_makespan(self) -> bool:
        """Whether lengths and bounds are times of return, in place of costs."""
        return self.objective == MAKESPAN

    def judged(self, result: Result) -> Result:
        """The one place that lets "optimal" stand: only if the true gap is within the tolerance."""
        is_exact = self.instance.integral and not self.minimises_makespan
        tolerance = 0 if is_exact else self.options.tolerance
        if result.status == Status.OPTIMAL and result.gap > tolerance:
            return replace(result, status=Status.PRECISION_LIMIT)
        return result

    def without_tour(self, status: Status, length: float, bound: float) -> Result:
        """Reports the end of a search that ran no engine, and returns its result, less the tour."""
        now = Progress(self.elapsed(), length, bound, 0)
        self.report(now)
        stats = Stats(seconds=now.seconds, root_bound=bound, trace=(now,))
        return Result(
            status=status, tour=None, length=None, lower_bound=bound, stats=stats, route=self.route
        )

    def capped(self, length: float) -> float:
        """A length as progress shows it: at most the upper bound."""
        return length if self.upper_bound is None else min(length, self.upper_bound)

    def report(self, now: Progress) -> None:
        """Tells the caller, if it listens."""
        if self.on_progress:
            self.on_progress(now)

    def elapsed(self) -> float:
        """The seconds since the user's call began."""
        return time.perf_counter() - self.started
