"""Seeded instances with windows and precedences, and independent answers to them."""

import itertools
import math
import random
from dataclasses import dataclass, field

import numpy as np
from ortools.sat.python import cp_model

from hkdist import Instance

INF = math.inf


@dataclass
class Case:
    """All in whole numbers, so the oracles are exact. The solver sees them divided."""

    costs: list
    times: list | None = None
    windows: list | None = None
    service: list | None = None
    before: list = field(default_factory=list)
    mandatory: list = field(default_factory=list)
    forbidden: list = field(default_factory=list)
    closed: bool = True
    start: int | None = None
    end: int | None = None
    objective: str = "cost"
    cost_divisor: float = 1
    time_divisor: float = 1

    def __post_init__(self):
        self.size = len(self.costs)
        self.directed = not np.array_equal(self.costs, np.transpose(self.costs))

    @property
    def divisor(self):
        return self.cost_divisor if self.objective == "cost" else self.time_divisor

    def instance(self):
        def divided(values):
            return None if values is None else np.array(values, float) / self.time_divisor

        plain = Instance.from_matrix(np.array(self.costs, float) / self.cost_divisor)
        timing = {key: divided(getattr(self, key)) for key in ("windows", "service", "times")}
        return plain.scheduled(before=self.before, **timing)

    def arguments(self):
        keys = ("mandatory", "forbidden", "closed", "start", "end", "objective")
        return {key: getattr(self, key) for key in keys}

    def window(self, stop):
        return self.windows[stop] if self.windows else (-INF, INF)

    def starts(self, tour):
        """When service starts at each stop, and for a closed tour when it is back."""
        opens = self.window(tour[0])[0]
        starts = [0 if opens == -INF else opens]
        for u, v in self.steps(tour):
            arrival = starts[-1] + self.service_at(u) + (self.times or self.costs)[u][v]
            starts.append(max(arrival, self.window(v)[0]))
        return starts

    def service_at(self, stop):
        return self.service[stop] if self.service else 0

    def steps(self, tour):
        return list(itertools.pairwise([*tour, tour[0]] if self.closed else tour))

    def value(self, tour):
        """The objective, or infinity if the tour does not do."""
        first = (self.start or 0) if self.closed else self.start
        if first not in (None, tour[0]) or self.end not in (None, tour[-1]):
            return INF
        if any(tour.index(u) > tour.index(v) for u, v in self.before):
            return INF
        steps = self.steps(tour)
        taken = set(steps) if self.directed else {*steps, *((v, u) for u, v in steps)}
        if not taken >= set(self.mandatory) or taken & set(self.forbidden):
            return INF
        cost, starts = sum(self.costs[u][v] for u, v in steps), self.starts(tour)
        is_late = any(
            start > self.window(stop)[1]
            for stop, start in zip([*tour, tour[0]], starts, strict=False)
        )
        if is_late or INF in (cost, starts[-1]):
            return INF
        if self.objective == "cost":
            return cost
        return starts[-1] + (0 if self.closed else self.service_at(tour[-1]))


def by_enumeration(case):
    """Every tour that does, by its value."""
    first = (case.start or 0) if case.closed else case.start
    head = () if first is None else (first,)
    rests = itertools.permutations(set(range(case.size)) - set(head))
    values = ((case.value(head + rest), head + rest) for rest in rests)
    return sorted(own for own in values if own[0] < INF)


def _matrix(draw, size, may_be_negative):
    kind = draw.choice(
        ["plane", "plane", "noise", "zeros", "multiples", "gaps", "huge", "negative"]
    )
    points = [(draw.randrange(30), draw.randrange(30)) for _ in range(size)]
    entry = {
        "plane": lambda u, v: round(math.dist(points[u], points[v])),
        "zeros": lambda u, v: draw.choice([0, 0, 0, 1, 9]),
        "multiples": lambda u, v: 6 * draw.randrange(2, 7),
        "gaps": lambda u, v: INF if draw.random() < 0.25 else draw.randrange(30),
        "huge": lambda u, v: 10**11 if draw.random() < 0.15 else draw.randrange(1, 30),
        "negative": lambda u, v: draw.randrange(30) - 20 * may_be_negative,
    }.get(kind, lambda u, v: draw.randrange(30))
    rows = [[0 if u == v else entry(u, v) for v in range(size)] for u in range(size)]
    if draw.random() < 0.5:
        return rows
    return [[rows[min(u, v)][max(u, v)] for v in range(size)] for u in range(size)]


def _windows_around(draw, case, tour):
    """Many end exactly where the tour arrives, and a few just before."""
    origin = draw.choice([0, 0, 0, 480, -40, 1_700_000_000])
    case.windows = [(origin, INF)] * case.size
    starts = [min(start, origin + 500) for start in case.starts(tour)]
    width, share = draw.choice([0, 5, 20, 60]), draw.choice([0.3, 0.8, 1])
    for stop, start in zip(tour, starts, strict=False):
        opens = start - draw.randint(-width // 5, width)
        closes = max(opens, start + draw.choice([0, draw.randint(-1, width)]))
        never = draw.choice([INF, INF, 10**15])
        case.windows[stop] = (
            opens if draw.random() < share else -INF,
            closes if draw.random() < share else never,
        )
    if case.closed:
        opens = -INF if origin == 0 and draw.random() < 0.3 else origin
        case.windows[tour[0]] = (opens, draw.choice([INF, starts[-1] + draw.randint(0, width)]))


def seeded_case(seed, size=None):
    """Any mix of the features. Most are built around one tour, so that there is a tour."""
    draw = random.Random(seed)
    size = size or draw.choice([1, 2, 3, 4, 4, 5, 5, 5, 6, 6, 6, 7])
    has_times, has_windows, has_service = (draw.random() < share for share in (0.4, 0.8, 0.5))
    objective = draw.choice(["cost", "cost", "makespan"])
    cost_is_time = not has_times and (has_windows or has_service or objective == "makespan")
    case = Case(_matrix(draw, size, not cost_is_time), objective=objective)
    case.cost_divisor, case.time_divisor = (draw.choice([1, 1, 10, 1000, 7, math.pi]) for _ in "ct")
    if has_times:
        case.times = _matrix(draw, size, False)
    else:
        case.time_divisor = case.cost_divisor
    if has_service:
        case.service = [draw.choice([0, 3, 6, 12]) for _ in range(size)]

    tour = draw.sample(range(size), size)
    case.closed = draw.random() < 0.55
    if case.closed and draw.random() < 0.5:
        tour = tour[tour.index(0) :] + tour[: tour.index(0)]
    elif case.closed or draw.random() < 0.5:
        case.start = tour[0]
    if not case.closed and draw.random() < 0.5:
        case.end = tour[-1]
    if has_windows:
        _windows_around(draw, case, tour)
    if size > 1:
        pairs = list(itertools.combinations(tour, 2))
        case.before = draw.choices(pairs, k=draw.choice([0, 0, 1, 2, size]))
        if draw.random() < 0.3:
            edges = draw.choice([case.steps(tour), case.steps(tour), case.steps(tour[::-1]), pairs])
            case.mandatory = draw.choices(edges, k=draw.randint(1, 3))
        if draw.random() < 0.3:
            case.forbidden = [tuple(draw.sample(tour, 2)) for _ in range(draw.randint(1, 3))]
    return case


def around_a_tour(seed, size, width, pairs=0, **more):
    """Points in a square, with windows of this width around the arrivals of a random tour."""
    draw = random.Random(seed)
    points = [(draw.randrange(50), draw.randrange(50)) for _ in range(size)]
    case = Case([[round(math.dist(p, q)) for q in points] for p in points], **more)
    tour = [0, *draw.sample(range(1, size), size - 1)]
    windows = [None] * size
    for stop, start in zip(tour, case.starts(tour), strict=False):
        opens = start - draw.randint(0, width)
        windows[stop] = (max(opens, 0), opens + width)
    windows[0] = (0, INF)
    case.windows = windows
    case.before = draw.sample(list(itertools.combinations(tour[1:], 2)), pairs)
    return case


def by_cp_sat(case):
    """The best value of a closed tour from stop 0, whose legs are all finite."""
    model, size, horizon = cp_model.CpModel(), case.size, 10**5
    arcs = {pair: model.new_bool_var("") for pair in itertools.permutations(range(size), 2)}
    model.add_circuit([(u, v, used) for (u, v), used in arcs.items()])
    windows = [case.window(stop) for stop in [*range(size), 0]]
    starts = [
        model.new_int_var(max(opens, 0), min(closes, horizon), "") for opens, closes in windows
    ]
    places = [model.new_int_var(0, size, "") for _ in range(size + 1)]
    for (u, v), used in arcs.items():
        leg = case.service_at(u) + (case.times or case.costs)[u][v]
        model.add(starts[v or size] >= starts[u] + leg).only_enforce_if(used)
        if case.before:
            model.add(places[v or size] == places[u] + 1).only_enforce_if(used)
    for u, v in case.before:
        model.add(places[u] < places[v])
    cost = sum(case.costs[u][v] * used for (u, v), used in arcs.items())
    model.minimize(cost if case.objective == "cost" else starts[size])
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    solver.parameters.catch_sigint_signal = False  # or Ctrl-C would kill the process from then on
    status = solver.solve(model)
    assert status in (cp_model.OPTIMAL, cp_model.INFEASIBLE)
    return round(solver.objective_value) if status == cp_model.OPTIMAL else INF
