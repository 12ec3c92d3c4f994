"""`hkdist.solve`."""

import os
import time
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

from hkdist.errors import InputError
from hkdist.formats.objects import as_instance
from hkdist.instances import checks
from hkdist.instances.instance import Edges
from hkdist.learning.loading import load_model
from hkdist.settings import check_number
from hkdist.solver.options import SolverOptions
from hkdist.solver.result import Progress, Result
from hkdist.solver.route import make_route, oriented, violation
from hkdist.solver.search import Search


def solve(
    instance: Any,
    *,
    time_limit: float | None = None,
    threads: int | None = None,
    model: Any = None,
    upper_bound: float | None = None,
    initial_tour: Sequence[int] | None = None,
    seed: int = 0,
    on_progress: Callable[[Progress], Any] | None = None,
    start: int | None = None,
    end: int | None = None,
    closed: bool | None = None,
    mandatory: Edges | None = None,
    forbidden: Edges | None = None,
    solver: str | SolverOptions = "fast",
    cluster: str | None = None,
    workers: int | None = None,
) -> Result:
    """Finds a shortest tour and proves it, or returns the best tour and bound at a limit or Ctrl-C.

    Args:
        instance: an Instance, an array of points or costs, a DataFrame or a NetworkX graph.
        time_limit: in seconds, for the whole call.
        threads: cores that share the search. One thread is deterministic.
        model: proposes multipliers: a name or path for `load_model`, an object with `predict`,
            or a callable from an Instance to one number a city.
        upper_bound: look only for tours of at most this length.
        initial_tour: city positions to start from.
        on_progress: called several times a second, and once at the end.
        start, end: the first and the last city. A different `end` makes the tour an open path.
        closed: False for an open path, whose ends are free unless given.
        mandatory, forbidden: pairs of city positions; directed if the costs are asymmetric.
        solver: "fast", "paper", or SolverOptions.
        cluster: shares the search between Ray actors: "local", "auto", or an address.
        workers: how many actors; by default, one for each CPU. Alone, it implies "local".
    """
    started = time.perf_counter()
    instance = as_instance(instance)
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
    if on_progress is not None and not callable(on_progress):
        raise InputError("on_progress must be callable")
    route = make_route(instance.size, closed, start, end, mandatory, forbidden)
    instance = instance.constrained(route.mandatory, route.forbidden)

    first_tour = None
    if initial_tour is not None:
        cities = checks.checked_tour(initial_tour, instance.size, "the initial tour")
        first_tour = oriented(cities, instance, route)
        if reason := violation(first_tour, instance, route):
            raise InputError(f"the initial tour cannot be used: {reason}")
    elif instance.known_tour and not violation(instance.known_tour, instance, route):
        first_tour = list(instance.known_tour)
    if isinstance(model, str | os.PathLike):
        model = None if model == "none" else load_model(model)

    search = Search(
        instance=instance,
        options=options,
        route=route,
        model=model,
        upper_bound=None if upper_bound is None else float(upper_bound),
        initial_tour=first_tour,
        seed=int(seed),
        on_progress=on_progress,
        started=started,
    )
    if cluster is None and workers is None:
        return search.run()
    from hkdist.distributed.runtime import RayConfig
    from hkdist.distributed.splitting import solve_on_cluster

    return solve_on_cluster(
        search, RayConfig(address=None if cluster == "local" else cluster, workers=workers)
    )
