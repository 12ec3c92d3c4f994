"""Other solvers for windows and precedences, on one thread. Building a model is not counted."""

import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from benchmarks.helpers.paths import PathProblem


@dataclass(frozen=True)
class Outcome:
    """What one solver made of one instance."""

    seconds: float
    path: list[int] | None
    proved: bool = False
    """That the path is optimal, or that there is none."""
    bound: float = -np.inf


def _whole(values: np.ndarray, absent: float = 0) -> Any:
    return np.where(np.isinf(values), absent, values).astype(np.int64).tolist()


def _shortest(times: np.ndarray) -> np.ndarray:
    shortest = times.copy()
    np.fill_diagonal(shortest, 0)
    for middle in range(len(times)):
        np.minimum(shortest, shortest[:, middle, None] + shortest[middle], out=shortest)
    return shortest


def run_didppy(problem: PathProblem, limit: float) -> Outcome:
    """The model of its TSPTW tutorial, solved by complete anytime beam search (CABS).

    An earlier time dominates, a state that cannot reach a stop in time is dropped, and the cheapest
    arcs into and out of the stops that are left give two dual bounds.
    """
    import didppy as dp

    whole, last = problem.in_integers(), problem.size - 1
    usable, is_makespan = whole.usable_arcs(), problem.objective == "makespan"
    model = dp.Model()
    nodes = model.add_object_type(number=problem.size)
    left = model.add_set_var(object_type=nodes, target=list(range(1, problem.size)))
    here = model.add_element_var(object_type=nodes, target=0)
    now = model.add_int_resource_var(target=int(whole.earliest[0]), less_is_better=True)
    costs, times = (model.add_int_table(_whole(own)) for own in (whole.costs, whole.times))
    shortest = model.add_int_table(_whole(_shortest(whole.times)))
    has_arc = model.add_bool_table(usable.tolist())
    for node in range(1, problem.size):
        earliest, latest = int(whole.earliest[node]), int(whole.latest[node])
        conditions = [left.contains(node), has_arc[here, node]]
        effects = [(left, left.remove(node)), (here, node)]
        earlier = range(last) if node == last else [a for a, b in whole.before if b == node]
        if earlier:
            conditions.append(left.isdisjoint(model.create_set_const(nodes, list(earlier))))
        served = dp.max(now + times[here, node], earliest)
        if problem.is_timed:
            conditions.append(now + times[here, node] <= latest)
            effects.append((now, served))
            model.add_state_constr(~left.contains(node) | (now + shortest[here, node] <= latest))
        step = served - now if is_makespan else costs[here, node]
        cost = step + dp.IntExpr.state_cost()
        model.add_transition(dp.Transition(str(node), cost, conditions, effects))
    model.add_base_case([left.is_empty()])
    steps = np.where(usable, whole.times if is_makespan else whole.costs, np.inf)
    into, out_of = (model.add_int_table(_whole(steps.min(axis=axis))) for axis in (0, 1))
    model.add_dual_bound(into[left])
    model.add_dual_bound(out_of[left] + out_of[here])

    began = time.perf_counter()
    found = dp.CABS(model, time_limit=limit, quiet=True).search()
    seconds = time.perf_counter() - began
    path = None if found.cost is None else [0, *(int(step.name) for step in found.transitions)]
    return Outcome(seconds, path, found.is_optimal or found.is_infeasible)


def run_cp_sat(problem: PathProblem, limit: float) -> Outcome:
    """A circuit over the usable arcs, with a time for each stop, and a rank if some are ordered."""
    from ortools.sat.python import cp_model

    whole, last, model = problem.in_integers(), problem.size - 1, cp_model.CpModel()
    arcs = {(u, v): model.new_bool_var("") for u, v in np.argwhere(whole.usable_arcs()).tolist()}
    loops = [(node, node, False) for node in range(problem.size)]  # so that none can be left out
    model.add_circuit([*((*arc, used) for arc, used in arcs.items()), (last, 0, True), *loops])
    if problem.is_timed:
        windows = zip(_whole(whole.earliest), _whole(whole.latest), strict=True)
        served = [model.new_int_var(*window, "") for window in windows]
        for (u, v), used in arcs.items():
            model.add(served[v] >= served[u] + int(whole.times[u, v])).only_enforce_if(used)
    if problem.before:
        ranks = [model.new_int_var(0, last if node else 0, "") for node in range(problem.size)]
        for (u, v), used in arcs.items():
            model.add(ranks[v] == ranks[u] + 1).only_enforce_if(used)
        for first, later in problem.before:
            model.add(ranks[first] < ranks[later])
    is_makespan = problem.objective == "makespan"
    weights = [int((whole.times if is_makespan else whole.costs)[arc]) for arc in arcs]
    travel = cp_model.LinearExpr.weighted_sum(list(arcs.values()), weights)
    if is_makespan:
        model.add(served[last] >= served[0] + travel)  # redundant, but it gives the LP a bound
    model.minimize(served[last] if is_makespan else travel)

    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    solver.parameters.catch_sigint_signal = False  # or Ctrl-C would kill the process from then on
    solver.parameters.linearization_level = 2
    solver.parameters.max_time_in_seconds = limit
    status = solver.solve(model)
    if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return Outcome(solver.wall_time, None, status == cp_model.INFEASIBLE)
    following, path = dict(arc for arc, used in arcs.items() if solver.value(used)), [0]
    while path[-1] != last:
        path.append(following[path[-1]])
    return Outcome(solver.wall_time, path, status == cp_model.OPTIMAL)


def run_pyvrp(problem: PathProblem, limit: float) -> Outcome | None:
    """Its default search. None for precedences or the makespan, which it is not given."""
    import pyvrp
    from pyvrp.stop import MaxRuntime

    if problem.before or problem.objective == "makespan":
        return None
    whole, last = problem.in_integers(), problem.size - 1
    earliest, latest = _whole(whole.earliest), _whole(whole.latest)
    # It knows no missing arcs, so they take longer than any deadline allows.
    matrices: Any = [np.array(_whole(own, max(latest) + 1)) for own in (whole.costs, whole.times)]
    for matrix in matrices:
        np.fill_diagonal(matrix, 0)
        matrix[0, last] = matrix[:, 0] = matrix[last] = 0  # no route with a client takes these
    vehicle = pyvrp.VehicleType(end_depot=1, tw_early=earliest[0], tw_late=latest[last])
    data = pyvrp.ProblemData(
        locations=[pyvrp.Location(0, 0) for _ in range(problem.size)],
        clients=[pyvrp.Client(v, tw_early=earliest[v], tw_late=latest[v]) for v in range(1, last)],
        depots=[pyvrp.Depot(0), pyvrp.Depot(last)],
        vehicle_types=[vehicle],
        distance_matrices=matrices[:1],
        duration_matrices=matrices[1:],
    )
    began = time.perf_counter()
    found = pyvrp.solve(data, MaxRuntime(limit), collect_stats=False)
    seconds = time.perf_counter() - began
    if not found.is_feasible():
        return Outcome(seconds, None)
    [route] = found.best.routes()
    return Outcome(seconds, [0, *(visit.idx + 1 for visit in route if visit.is_client()), last])


# Each with the package that it needs.
PEERS: dict[str, tuple[Callable[[PathProblem, float], Outcome | None], str]] = {
    "didppy": (run_didppy, "didppy"),
    "cp-sat": (run_cp_sat, "ortools"),
    "pyvrp": (run_pyvrp, "pyvrp"),
}
