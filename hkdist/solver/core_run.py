"""One call of the compiled core. Lengths and bounds go in and come out in its integer units."""

import math
from typing import Any

import _hkdist_core as core

from hkdist.solver import hooks
from hkdist.solver.request import OpenNode, Outcome, Part, Request
from hkdist.solver.result import Certificate, Cut, Progress, Result, Stats, Status
from hkdist.solver.scaling import Scaled
from hkdist.solver.watching import Watcher

_RULES = {"ascent": core.AscentRule, "branching": core.BranchRule, "node_order": core.NodeOrder}


def run_core(search: Request) -> Outcome:
    """Searches `scaled`. It leaves the tour unmeasured, and unscales only the certificate."""
    scaled = search.scaled
    assert scaled is not None
    options = _options(search, scaled)
    roles = hooks.roles(search.model, search.options, search.instance, scaled.unit)
    began = search.elapsed()
    if search.options.time_limit is not None:
        options.time_limit = search.options.time_limit - began

    def progress(seconds: float, *now: Any) -> Progress:
        return Progress(began + seconds, *now)

    start = search.node.parcel if search.node else None
    sink = search.proof.write if search.proof else None
    watchers = (search.recorder, search.on_node, lambda *now: search.report(progress(*now)))
    callers = Watcher(search.watch, scaled).hooks() if search.watch else (None, None)
    extras: tuple[Any, ...] = (*roles, *watchers, start, sink, *callers)
    found = core.solve(scaled.problem, options, *extras)

    counts, trace = found.statistics, tuple(progress(*moment) for moment in found.trace)
    counts["root_seconds"] += began
    result = Result(
        status=Status(found.status.name),
        tour=found.tour or None,
        length=None,
        lower_bound=math.inf if found.status == core.Status.infeasible else found.lower_bound,
        stats=Stats(seconds=search.elapsed(), trace=trace, **counts),
        certificate=found.certificate and _certificate(scaled, *found.certificate),
    )
    if search.slice_seconds is None or result.status == Status.INFEASIBLE:
        return Outcome(result)
    # Float costs may need a finer scale, which only a tour can tell.
    is_settled = scaled.integral or result.tour or search.node
    parts = []
    for bound, branches, parcel in found.open_problems:
        node = OpenNode(parcel, scaled.unit, scaled.offset) if parcel and is_settled else None
        parts.append(Part((*search.decisions, *branches), bound, node))
    return Outcome(result, tuple(parts), found.set_aside)


def native_options(search: Request) -> core.Options:
    """The switches, constants and seed, which do not depend on a scale."""
    native = core.Options()
    for key, value in vars(search.options).items():
        if key not in ("name", "constants") and value is not None:
            setattr(native, key, getattr(_RULES[key], value) if key in _RULES else value)
    for name, value in search.options.constants.items():
        native.set_constant(name, value)
    native.seed = search.seed
    return native


def _options(search: Request, scaled: Scaled) -> core.Options:
    native = native_options(search)
    # Half of the tolerance is left for the rounding of the costs.
    native.tolerance = 0 if scaled.integral else search.options.tolerance / 2
    native.length_offset = scaled.length(0) / scaled.unit
    if search.slice_seconds is not None:
        native.slice_seconds = search.slice_seconds
    if search.upper_bound is not None and search.upper_bound < math.inf:
        native.upper_bound = int(search.upper_bound)
    if search.initial_tour is not None:
        native.initial_tour = search.initial_tour
    if search.hints is not None:
        native.set_hints(search.hints)
    if search.keeps_ties:  # rounding may make a tie look longer
        native.integer_pruning, native.tolerance = False, 0
        native.slack = math.ceil(scaled.rounding / scaled.unit)
    return native


def _certificate(scaled: Scaled, bound: float, multipliers: Any, cuts: Any) -> Certificate:
    return Certificate(
        scaled.lower_bound(bound),
        [value * scaled.unit for value in multipliers],
        [Cut(price * scaled.unit, handle, dominoes) for price, handle, dominoes in cuts],
    )
