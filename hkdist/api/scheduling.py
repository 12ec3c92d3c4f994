"""What `solve` checks before it searches under windows or precedences."""

import warnings
from typing import Any

from hkdist.errors import InputError, SolverWarning
from hkdist.instances.instance import Instance
from hkdist.instances.route import Route
from hkdist.instances.schedule_checks import check_no_negative_time
from hkdist.settings import check_choice
from hkdist.solver.hooks import ASCENT, POLICY, by_role, listed, serves_windows
from hkdist.solver.idle_switches import changed_from
from hkdist.solver.options import SolverOptions
from hkdist.solver.result import MAKESPAN, OBJECTIVES

SCHEDULE_KEYS = ("windows", "service", "times", "before")
_SHARED_SWITCHES = ("certificate", "guard_model")


def for_objective(instance: Instance, objective: str) -> Instance:
    """A makespan needs a clock, even where the instance has none."""
    check_choice("objective", objective, OBJECTIVES)
    needs_clock = objective == MAKESPAN and not instance.is_timed
    return instance.scheduled(service=0) if needs_clock else instance


def refuse_modes(**is_asked: bool) -> None:
    """Refuses the arguments of `solve` that would ignore the constraints."""
    remedies = {
        "proof": "hkdist verify still checks the tour, its schedule and its length",
        "revisit": "give the costs and times of the shortest paths in its place",
        "cluster": "use threads, or solve_all to give each actor instances of its own",
        "edge_scores": "give a tour as initial_tour",
        "edge_labels": "that search has no 1-trees to take them from",
        "on_node": "that search does not branch, so use on_progress",
        "on_branch": "that search does not branch",
    }
    for mode, remedy in remedies.items():
        if is_asked.get(mode):
            raise InputError(
                f"{mode} does not combine with windows, service or travel times, precedences or "
                f"the makespan; {remedy}"
            )


def check_schedule(instance: Instance, route: Route) -> None:
    """Refuses costs that cannot be times, and precedences that contradict the route's ends."""
    if instance.is_timed and instance.times is None and instance.matrix is not None:
        check_no_negative_time(instance.matrix, instance, "cost, which is also the time,")
    start = (route.start or 0) if route.closed else route.start
    for first, later in instance.before:
        if later == start or first == route.end:
            stop, role = (later, "starts") if later == start else (first, "ends")
            raise InputError(
                f"stop {instance.label(first)} cannot come before stop {instance.label(later)}, "
                f"since the route {role} at {instance.label(stop)}"
            )


def warn_of_idle_parts(options: SolverOptions, model: Any, objective: str) -> None:
    """Nearly all switches belong to the search on 1-trees, as ascent models and policies do."""
    if options.name == "paper":
        idle = ["solver=paper"]
    else:
        switches = [key for key in changed_from("fast", options) if key not in _SHARED_SWITCHES]
        idle = [f"{key}={str(getattr(options, key)).lower()}" for key in switches]
    idle += [f"the {role} model" for role in by_role(model) if role in (ASCENT, POLICY)]
    if objective == MAKESPAN and any(map(serves_windows, listed(model))):
        message = "the model has no effect on the makespan: its multipliers are those of the cost"
        warnings.warn(message, SolverWarning, stacklevel=3)
    for part in idle:
        warnings.warn(
            f"{part} has no effect on the search under windows and precedences: it acts only on "
            "the plain tour, which is tried first where they are loose",
            SolverWarning,
            stacklevel=3,
        )
