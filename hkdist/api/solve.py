"""`hkdist.solve`."""

import os
import time
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from hkdist.api.cities import City, asked_route, by_position
from hkdist.api.default_model import chosen_model, loaded_model
from hkdist.api.edge_labels import LabelEdges
from hkdist.api.proofs import run_with_proof
from hkdist.api.revisiting import Revisit, with_every_leg
from hkdist.api.scheduling import check_schedule, for_objective, refuse_modes, warn_of_idle_parts
from hkdist.errors import InputError, RunError
from hkdist.formats.objects import as_instance
from hkdist.instances import checks
from hkdist.instances.instance import Instance
from hkdist.settings import check_number
from hkdist.solver.chain import Step, through
from hkdist.solver.conflicts.explaining import Explain
from hkdist.solver.edge_scores import hints_from
from hkdist.solver.idle_switches import checked
from hkdist.solver.nodes import Candidates, SearchNode
from hkdist.solver.options import SolverOptions
from hkdist.solver.result import Basis, Progress, Result, Route
from hkdist.solver.route import oriented, violation
from hkdist.solver.search import Outcome, Search
from hkdist.solver.watching import Watch


def solve(
    instance: Any,
    *,
    time_limit: float | None = None,
    threads: int | None = None,
    model: Any = None,
    upper_bound: float | None = None,
    initial_tour: Sequence[City] | None = None,
    seed: int = 0,
    on_progress: Callable[[Progress], Any] | None = None,
    start: City | None = None,
    end: City | None = None,
    closed: bool | None = None,
    mandatory: Iterable[Sequence[City]] | None = None,
    forbidden: Iterable[Sequence[City]] | None = None,
    windows: Any = None,
    service: Any = None,
    times: Any = None,
    before: Any = None,
    costs: Any = None,
    time_unit: str | None = None,
    speed: float | str | None = None,
    constraints: Any = None,
    objective: str = "cost",
    solver: str | SolverOptions = "fast",
    cluster: str | None = None,
    workers: int | None = None,
    revisit: bool = False,
    weight: str | None = None,
    proof: str | os.PathLike[str] | None = None,
    edge_scores: Any = None,
    edge_labels: bool = False,
    on_node: Callable[[SearchNode], Any] | None = None,
    on_branch: Callable[[Candidates], Any] | None = None,
) -> Result:
    """Finds a shortest tour and proves it, or returns the best tour and bound at a limit or Ctrl-C.

    Args:
        instance: an Instance, or anything that `as_instance` takes, such as an array of points or
            costs, a DataFrame or a NetworkX graph.
        time_limit: in seconds, for the whole call.
        threads: cores that share the search. One thread is deterministic.
        model: a name or path for `load_model`, an object with `predict`, or a callable from an
            Instance to one multiplier a city. By default, a symmetric instance of over 1,500 cities
            gets "pretrained-ascent", and one with windows or precedences gets "pretrained-windows";
            "none" turns both off.
        upper_bound: look only for tours of at most this length.
        initial_tour: cities to start from. Here and below, an int is a position from 0, and a str
            or a `Label` is a city's name.
        on_progress: called several times a second, and once at the end.
        start: the first city.
        end: the last city. One other than `start` makes the tour an open path.
        closed: False for an open path, whose ends are free unless given.
        mandatory: pairs of cities that the tour must join; directed if the costs are asymmetric.
        forbidden: pairs that it must not.
        windows: (earliest, latest) start of service for each city, or a dict of them for some.
            None is no limit. The first city's window bounds both leaving and coming back.
        service: how long each city takes: a list, a dict, or one number for all.
        times: a matrix of travel times. Without it, the costs are the times.
        before: pairs of cities, of which the first must be visited somewhere before the second.
        costs: a matrix, legs or a routing reply, joined to the cities by name or by position.
        time_unit: "s", "min" or "h", for the travel times beside a table's clock times.
        speed: turns distances into travel times: km/h, or text such as "25 mph".
        constraints: False leaves out the windows and the order that the input states. A dict
            names a table's columns for them, as for `read`.
        objective: "cost", or "makespan" for the earliest time of return.
        solver: "fast", "paper", or SolverOptions.
        cluster: shares the search between Ray actors: "local", "auto", or an address.
        workers: how many actors; by default, one for each CPU. Alone, it implies "local".
        revisit: lets the route pass through a city again, by shortest paths; see `Result.walk`.
        weight: the attribute of a NetworkX graph's edges that holds their cost.
        proof: a file for a proof of the result, which `verify_proof` checks without the solver.
            If it cannot be written, the search goes on, and a RunError holds its `result`.
        edge_scores: a hint of which edges a short tour has, such as a heat map; higher is likelier.
            It is a square matrix or a tuple (edges, scores), and never rules an edge out.
        edge_labels: True fills in `Result.edge_labels`, at the cost of one more root.
        on_node: called with each `SearchNode` once it is bounded.
        on_branch: called with the `Candidates` of each split. It returns a score for each, and the
            highest is branched on, or None to leave the choice to the solver.
    """
    started = time.perf_counter()
    travel = {"costs": costs, "times": times, "time_unit": time_unit, "speed": speed}
    instance = given = as_instance(instance, weight=weight, constraints=constraints, **travel)
    instance = instance.scheduled(windows=windows, service=service, before=before)
    instance = for_objective(instance, objective)
    options = solver if isinstance(solver, SolverOptions) else SolverOptions.preset(solver)
    options = replace(
        options,
        time_limit=options.time_limit if time_limit is None else time_limit,
        threads=options.threads if threads is None else threads,
    )
    check_number("seed", seed, 0, 2**64 - 1, whole=True)
    if upper_bound is not None:
        check_number("upper_bound", upper_bound)
    if workers is not None:
        check_number("workers", workers, 1, 100_000, whole=True)
    if cluster is not None and not (isinstance(cluster, str) and cluster):
        raise InputError(f"cluster must be local, auto or an address, not {cluster!r}")
    is_shared = cluster is not None or workers is not None
    _check_callbacks(on_progress, {"on_node": on_node, "on_branch": on_branch}, is_shared)
    if not isinstance(edge_labels, bool):
        raise InputError("edge_labels must be True or False")
    route = asked_route(instance, closed, start, end, mandatory, forbidden)
    # From here on the route alone tells the ends.
    instance = instance.constrained(route.mandatory, route.forbidden).routed()
    route, first_tour = replace(route, revisit=bool(revisit)), by_position(initial_tour, instance)
    if instance.is_scheduled:
        refuse_modes(
            proof=proof is not None,
            revisit=route.revisit,
            cluster=is_shared,
            edge_scores=edge_scores is not None,
            edge_labels=edge_labels,
            on_node=on_node is not None,
            on_branch=on_branch is not None,
        )
        check_schedule(instance, route)
        model = loaded_model(model)
        warn_of_idle_parts(options, model, objective)
    model = chosen_model(model, instance, options, objective)
    watch = None
    if on_node is not None or on_branch is not None:
        watch = Watch(instance.size, np.arange(instance.size), on_node, on_branch)

    search = Search(
        instance=instance,
        options=checked(options, model),
        route=route,
        objective=objective,
        model=model,
        upper_bound=None if upper_bound is None else float(upper_bound),
        initial_tour=_first_tour(
            first_tour, with_every_leg(instance) if revisit else instance, route
        ),
        seed=int(seed),
        on_progress=on_progress,
        watch=watch,
        hints=None if edge_scores is None else hints_from(edge_scores, instance),
        started=started,
    )
    if proof is not None and is_shared:
        raise InputError("a proof is written by one process; use threads in place of a cluster")
    is_searched = False

    def run(search: Search) -> Outcome:
        nonlocal is_searched
        is_searched = True
        if revisit:  # only the paths tell whether each leg of the tour exists
            search = replace(search, initial_tour=_first_tour(first_tour, search.instance, route))
        if proof is not None:
            return Outcome(run_with_proof(search, given, proof))
        return Outcome(_run(search, cluster, workers))

    # These steps come before the search is shared, so that the actors need not repeat them.
    steps = [_Described, Explain, Revisit, *([LabelEdges] if edge_labels else [])]
    result = through(steps, search, run).result
    if proof is not None and not is_searched:
        reason = f"no proof is written to {proof}: the shortest paths were not finished"
        raise RunError(reason, result)
    return result


def _check_callbacks(on_progress: Any, of_nodes: dict[str, Any], is_shared: bool) -> None:
    for name, callback in {"on_progress": on_progress, **of_nodes}.items():
        if callback is not None and not callable(callback):
            raise InputError(f"{name} must be callable")
        if callback is not None and is_shared and name in of_nodes:
            raise InputError(f"{name} is called in this process; use threads in place of a cluster")


def _first_tour(given: Any, instance: Instance, route: Route) -> list[int] | None:
    if given is None:
        known = instance.known_tour
        if not known or violation(known, instance, route):
            return None
        return oriented(known, instance, route) if instance.is_scheduled else list(known)
    tour = oriented(checks.checked_tour(given, instance.size, "the initial tour"), instance, route)
    if reason := violation(tour, instance, route):
        raise InputError(f"the initial tour cannot be used: {reason}")
    return tour


def _run(search: Search, cluster: str | None, workers: int | None) -> Result:
    if cluster is None and workers is None:
        return search.run()
    from hkdist.distributed.runtime import RayConfig
    from hkdist.distributed.splitting import solve_on_cluster

    address = None if cluster == "local" else cluster
    return solve_on_cluster(search, RayConfig(address=address, workers=workers))


class _Described(Step):
    """Adds what the result should remember of its instance."""

    def back(self, outcome: Outcome) -> Outcome:
        result, instance = outcome.result, self.asked.instance
        if not result.tour:
            return outcome
        labels = [instance.names[city] for city in result.tour] if instance.names else None
        basis = Basis.of(instance, result.passed)
        return replace(outcome, result=replace(result, labels=labels, basis=basis))
