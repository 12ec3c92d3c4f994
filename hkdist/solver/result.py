"""What a solve returns."""

import math
from dataclasses import asdict, dataclass, field, replace
from enum import StrEnum
from itertools import pairwise
from typing import Any

from hkdist.instances.clock import Clock
from hkdist.instances.instance import Instance
from hkdist.instances.route import Route as Route
from hkdist.solver.nodes import SearchNode
from hkdist.storage import FORMAT_VERSIONS

COST, MAKESPAN = OBJECTIVES = ("cost", "makespan")
_PLAIN_VERSION = 1  # of a stored result without times, which earlier releases can read


class Status(StrEnum):
    """Why a solve ended. It compares equal to its value, such as "optimal"."""

    OPTIMAL = "optimal"
    INFEASIBLE = "infeasible"
    ABOVE_UPPER_BOUND = "above_upper_bound"
    PRECISION_LIMIT = "precision_limit"
    """The search is complete, but floats are too coarse to close the gap to the tolerance."""
    TIME_LIMIT = "time_limit"
    NODE_LIMIT = "node_limit"
    INTERRUPTED = "interrupted"
    MEMORY_LIMIT = "memory_limit"
    """The search under windows or precedences would need more memory than it may take."""


def relative_gap(upper: float, lower: float) -> float:
    """Berthold's gap: between 0 and 1, and 1 while there is no tour or the signs differ."""
    if lower >= upper:
        return 0.0
    if upper * lower < 0 or math.isinf(upper) or math.isinf(lower):
        return 1.0
    return (upper - lower) / max(abs(upper), abs(lower))


@dataclass(frozen=True)
class Progress:
    """The state of a search at one moment."""

    seconds: float
    length: float
    """The best tour's length, or the given upper bound if that is less; infinite without either."""
    lower_bound: float
    nodes: int

    @property
    def gap(self) -> float:
        """The relative gap between the length and the bound."""
        return relative_gap(self.length, self.lower_bound)


@dataclass(frozen=True, kw_only=True)
class Stats:
    """How much time and work a solve took."""

    seconds: float
    """All of the call, model inference included."""
    root_seconds: float = 0.0
    model_seconds: float = 0.0
    root_bound: float = 0.0
    filtered: float = 0.0
    """The share of all edges that was ruled out at the root; 1 if the root needed no branching."""
    nodes: int = 0
    trees: int = 0
    cuts: int = 0
    model_calls: int = 0
    model_rejections: int = 0
    trace: tuple[Progress, ...] = field(default=(), repr=False)

    @property
    def primal_dual_integral(self) -> float:
        """The gap integrated over seconds. It is 1 until the first entry of the trace."""
        before = self.trace[0].seconds if self.trace else 0.0
        return before + sum(a.gap * (b.seconds - a.seconds) for a, b in pairwise(self.trace))


@dataclass(frozen=True)
class Cut:
    """A domino-parity inequality and its multiplier; see docs/proof-rules.md."""

    multiplier: float
    handle: list[int]
    dominoes: list[tuple[list[int], list[int]]]


@dataclass(frozen=True)
class Certificate:
    """Root multipliers and cuts from which anyone can recompute `bound`."""

    bound: float
    multipliers: list[float]
    cuts: list[Cut]


@dataclass(frozen=True)
class Schedule:
    """The times at each stop, in the order of the tour."""

    arrival: list[float]
    wait: list[float]
    """How long it is from the arrival until the stop's window opens."""
    departure: list[float]
    """When its service ends."""
    finish: float
    """The time of return, or on an open path the departure from its last stop."""


@dataclass(frozen=True)
class Conflict:
    """Why there is no tour. There would be none with only these windows and precedences, either."""

    stops: list[int]
    """The positions of the stops that cannot all be served; empty if no few are to blame."""
    reason: str
    """In words, with the stops' names and the instance's clock."""
    windows: list[int] = field(default_factory=list)
    """The stops whose windows take part."""
    before: list[tuple[int, int]] = field(default_factory=list)
    """The precedences that take part."""


@dataclass(frozen=True)
class Basis:
    """What the solved instance says along a route. An output shows it, and checks against it."""

    legs: list[float]
    """The cost of reaching each city that is passed."""
    windows: list[tuple[float, float]] | None
    clock: Clock | None
    cost_unit: str | None
    from_matrix: bool

    @classmethod
    def of(cls, instance: Instance, walk: list[int]) -> "Basis":
        """For a route that passes these cities."""
        legs = instance.cost([walk[0], *walk[:-1]], walk).tolist()
        if instance.integral and math.inf not in legs:
            legs = list(map(int, legs))
        windows = (
            None if instance.windows is None else [*map(tuple, instance.windows[walk].tolist())]
        )
        return cls(legs, windows, instance.clock, instance.cost_unit, instance.matrix is not None)


def _without_infinities(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _without_infinities(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_without_infinities(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


@dataclass(frozen=True, kw_only=True)
class Result:
    """The best tour found, a lower bound on all tours, and whether the two meet."""

    status: Status
    tour: list[int] | None
    """City positions from 0, each once; None if no tour was found."""
    length: float | None
    """The tour's cost, or its makespan if that is the objective. An int if the data are."""
    lower_bound: float
    """No tour is shorter. Infinite if there is none."""
    stats: Stats
    route: Route = field(default=Route(), repr=False)
    certificate: Certificate | None = field(default=None, repr=False)
    walk: list[int] | None = field(default=None, repr=False)
    """With `revisit`: every city passed, in order. A closed tour ends at its first again."""
    labels: list[str] | None = field(default=None, repr=False)
    """The tour by the cities' names, if they have any."""
    objective: str = field(default=COST, repr=False)
    """What the length and all bounds measure: "cost" or "makespan"."""
    schedule: Schedule | None = field(default=None, repr=False)
    """None without a tour, or if the instance has no windows, service or travel times."""
    conflict: Conflict | None = field(default=None, repr=False)
    """Why the status is "infeasible", if a cause was found within the time limit."""
    basis: Basis | None = field(default=None, repr=False, compare=False)
    edge_labels: SearchNode | None = field(default=None, repr=False, compare=False)
    """If they were asked for: a root whose edges hold every shortest tour."""

    @property
    def passed(self) -> list[int]:
        """Every city that the route passes, with the return to the first."""
        tour = self.tour or []
        returns = self.route.closed and len(tour) > 1
        return self.walk or ([*tour, tour[0]] if returns else tour)

    @property
    def gap(self) -> float:
        """The relative gap between the length and the bound; 1 without a tour."""
        return relative_gap(math.inf if self.length is None else self.length, self.lower_bound)

    @property
    def measure(self) -> str:
        """What to call `length` in words."""
        return "length" if self.objective == COST else self.objective

    def to_dict(self) -> dict[str, Any]:
        """Plain data for JSON, with None for infinities."""
        plain = replace(self, basis=None, edge_labels=None)
        data = {**asdict(plain), "status": self.status.value, "gap": self.gap}
        del data["basis"], data["edge_labels"]
        del data["labels"]  # the command has them as tour_names
        if self.conflict is None:
            del data["conflict"]
        data["stats"]["primal_dual_integral"] = self.stats.primal_dual_integral
        version = FORMAT_VERSIONS["solution"]
        if self.objective == COST and self.schedule is None:
            version = _PLAIN_VERSION
            del data["objective"], data["schedule"]
        return _without_infinities({"format_version": version, **data})
