"""Calls the compiled engine for windows and precedences."""

import math
from dataclasses import replace
from typing import Any

import _hkdist_core as core

from hkdist.instances.layout import laid_out
from hkdist.solver import hooks
from hkdist.solver.core_run import native_options
from hkdist.solver.request import Request
from hkdist.solver.result import Progress, Stats, Status, relative_gap
from hkdist.solver.windows.day import Day
from hkdist.solver.windows.findings import Findings


def by_labels(found: Findings) -> Status:
    """Searches, and again on a finer scale if a few huge floats have blurred all the others."""
    day = Day(found.asked, found.length)
    if day.has_empty_window:
        return Status.INFEASIBLE
    while True:
        status = _run(day, found)
        is_open = relative_gap(found.length, found.bound) > found.asked.options.tolerance
        is_finished = status in (Status.OPTIMAL, Status.PRECISION_LIMIT)
        if not (is_finished and is_open and found.tour):
            return status
        finer = Day(found.asked, found.length)
        if 4 * _blur(finer) >= _blur(day):
            return status
        day = finer


def _blur(day: Day) -> float:
    return day.ticks.rounding + day.ticks.margin


def _options(day: Day, found: Findings) -> core.Options:
    asked, ticks = found.asked, day.ticks
    options = native_options(asked)
    options.memory_limit_mb = asked.options.memory_for_windows
    # Half of the tolerance is left for the rounding.
    options.tolerance = 0 if ticks.is_integral else asked.options.tolerance / 2
    if not asked.minimises_makespan:
        options.length_offset = ticks.base / ticks.step
    elif ticks.base < 0:  # else it is a share of the day's duration, however late the day starts
        options.tolerance = 0
    if (most := asked.capped(math.inf)) < math.inf:
        options.upper_bound = ticks.most(most)
    if found.tour and day.clock.admits(path := day.path(found.tour)):
        options.initial_tour = path
    return options


def _price_model(asked: Request, day: Day) -> Any:
    """The model for the stops' prices as the core takes it, or None."""
    model = next(filter(hooks.serves_windows, hooks.listed(asked.model)), None)
    if model is None or asked.minimises_makespan:
        return None
    if not hooks.runs_in_python(model):
        return model.native(asked.instance)
    route, predict = asked.route, hooks.predictor(model)
    routed = replace(asked.instance, start=route.start, end=route.end, closed=route.closed)
    return lambda: day.prices(hooks.as_multipliers(predict(laid_out(routed)), routed.size))


def _run(day: Day, found: Findings) -> Status:
    asked, ticks = found.asked, day.ticks
    problem, options = day.native(), _options(day, found)
    model = _price_model(asked, day)
    least = ticks.least(found.bound) if found.has_bound else None
    began = asked.elapsed()
    if asked.options.time_limit is not None:
        options.time_limit = asked.options.time_limit - began

    def progress(seconds: float, length: float, bound: float, nodes: int) -> Progress:
        return Progress(began + seconds, ticks.length(length), ticks.lower_bound(bound), nodes)

    def poll(*now: Any) -> None:
        if asked.on_progress:
            asked.report(found.with_earlier(progress(*now)))

    solution = core.solve_day(problem, options, asked.minimises_makespan, least, model, poll)

    status, counts = Status(solution.status.name), solution.statistics
    counts["root_seconds"] += began
    counts["root_bound"] = ticks.lower_bound(counts["root_bound"])
    trace = tuple(progress(*moment) for moment in solution.trace)
    bound = math.inf if status == Status.INFEASIBLE else ticks.lower_bound(solution.lower_bound)
    found.add(bound, Stats(seconds=asked.elapsed(), trace=trace, **counts))
    is_late = bool(solution.tour) and not found.offer(day.tour(solution.tour))
    return Status.PRECISION_LIMIT if is_late and status == Status.OPTIMAL else status
