"""What `hkdist solve` prints."""

import math
import shutil
import sys
import textwrap
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from hkdist.errors import InputError, ReadingWarning, SolverWarning
from hkdist.instances.instance import Instance
from hkdist.reports.text_tables import printable
from hkdist.solver.result import MAKESPAN, Progress, Result, Schedule, Status

FAILED, BAD_INPUT, INTERRUPTED = 1, 2, 130
_WIDTH, _MOST_LINES, _LONGEST_NAME = 88, 3, 40
_MOST_ROWS = 60
CUT_SHORT = "(--tour or --table saves it all)"
_VERDICTS = {
    Status.OPTIMAL: "optimal",
    Status.INFEASIBLE: "infeasible: there is no tour",
    Status.ABOVE_UPPER_BOUND: "above_upper_bound: no tour is within the upper bound",
    Status.PRECISION_LIMIT: "precision_limit: the costs are too coarse to meet the tolerance",
    Status.TIME_LIMIT: "time_limit: stopped before a proof",
    Status.NODE_LIMIT: "node_limit: stopped before a proof",
    Status.INTERRUPTED: "interrupted: stopped before a proof",
    Status.MEMORY_LIMIT: "memory_limit: stopped before a proof",
}


def report_error(error: Exception) -> int:
    """Prints the error in one line, and returns the exit status that goes with it."""
    print(f"error: {printable(str(error))}", file=sys.stderr)
    return BAD_INPUT if isinstance(error, InputError) else FAILED


def report_guess(message: object) -> None:
    """Prints a warning about the reading, in one line."""
    print(f"warning: {printable(str(message))}", file=sys.stderr)


def report_unsaved(instance: Instance, result: Result) -> None:
    """Prints a whole tour that no output holds, as a last resort."""
    stops = " -> ".join(map(instance.label, result.walk or result.tour or ()))
    facts = f"{instance.name} ({result.status}, length {result.length})"
    print(printable(f"the unsaved tour of {facts}: {stops}"), file=sys.stderr)


@contextmanager
def printing_guesses() -> Iterator[None]:
    """Shows each warning of ours as one plain line, and other warnings as Python does."""
    with warnings.catch_warnings():
        usual = warnings.showwarning

        def show(message: Any, category: type[Warning], *rest: Any, **keywords: Any) -> None:
            if issubclass(category, ReadingWarning | SolverWarning):
                report_guess(message)
            else:
                usual(message, category, *rest, **keywords)

        warnings.simplefilter("always", ReadingWarning)
        warnings.showwarning = show
        yield


def _stops(instance: Instance, cities: list[int]) -> str:
    """At most three lines: all the stops, or the first and the last ones."""

    def wrapped(some: list[int]) -> list[str]:
        # Lines break between cities, never inside a name.
        names = [
            printable(instance.label(city))[:_LONGEST_NAME].replace(" ", "\0") for city in some
        ]
        lines = textwrap.wrap(
            " -> ".join(names), _WIDTH, break_long_words=False, break_on_hyphens=False
        )
        return [line.replace("\0", " ") for line in lines]

    lines = wrapped(cities[:_WIDTH])
    if len(lines) > _MOST_LINES:
        last = wrapped(cities[-2:])[-1]
        lines = [*lines[: _MOST_LINES - 1], f"... {last}  {CUT_SHORT}"]
    return ("\n" + " " * 10).join(lines)


def _number(value: float) -> str:
    return (
        str(value) if isinstance(value, int) else f"{value:.12g}" if math.isfinite(value) else "-"
    )


def _schedule(instance: Instance, result: Result, schedule: Schedule) -> list[str]:
    """A row for each stop and for the return. A long day shows its beginning and its end."""
    stops = result.tour or []
    columns = (schedule.arrival, schedule.wait, schedule.departure)
    times = [[_number(time) for time in own] for own in zip(*columns, strict=True)]
    if result.route.closed:
        stops, times = stops + stops[:1], [*times, [_number(schedule.finish), "", ""]]
    rows = [["stop", "arrival", "wait", "departure", "window"]]
    for stop, own in zip(stops, times, strict=True):
        name = printable(instance.label(stop))[:_LONGEST_NAME]
        rows.append([name, *own, _window(instance, stop)])
    if instance.windows is None:
        rows[0][-1] = ""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = [
        "  ".join([name.ljust(widths[0]), *map(str.rjust, own, widths[1:]), window]).rstrip()
        for name, *own, window in rows
    ]
    if len(stops) > _MOST_ROWS:
        lines[_MOST_ROWS // 2 : -_MOST_ROWS // 2] = ["...  (--json has every stop)"]
    return [f"    {line}" for line in lines]


def _window(instance: Instance, stop: int) -> str:
    if instance.windows is None:
        return ""
    ends = zip(("from", "until"), instance.windows[stop].tolist(), strict=True)
    return " ".join(f"{word} {_number(time)}" for word, time in ends if math.isfinite(time))


class LiveLine:
    """One line of progress on a terminal, rewritten in place."""

    def __init__(self, wanted: bool) -> None:
        self._shown = wanted and sys.stderr.isatty()

    def update(self, now: Progress) -> None:
        """Shows the state of the search."""
        self._write(
            f"{now.seconds:6.1f} s  tour {_number(now.length)}  bound {_number(now.lower_bound)}  "
            f"gap {now.gap:.3%}  nodes {now.nodes:,}"
        )

    def clear(self) -> None:
        """Wipes the line, before other output."""
        self._write("")

    def _write(self, text: str) -> None:
        if self._shown:
            width = (shutil.get_terminal_size().columns or 80) - 1
            print(f"\r{text[:width]}\x1b[K", end="", file=sys.stderr, flush=True)


def summary(instance: Instance, result: Result) -> str:
    """The result as the terminal shows it."""
    unit = " km" if instance.metric == "great_circle" else ""
    is_makespan = result.objective == MAKESPAN
    facts = {"read": printable(instance.describe()), "status": _VERDICTS[result.status]}
    has_gaps = instance.matrix is not None and np.isinf(instance.matrix).any()
    may_revisit = not (result.route.revisit or instance.is_scheduled or is_makespan)
    if result.status == Status.INFEASIBLE and has_gaps and may_revisit:
        facts["status"] += " (--revisit lets it pass through a city again)"
    if result.conflict:
        reason = textwrap.wrap(printable(result.conflict.reason), _WIDTH, break_on_hyphens=False)
        facts["why"] = ("\n" + " " * 10).join(reason)
    if result.tour and result.length is not None:
        cost = instance.tour_length(result.tour, result.route.closed) if is_makespan else None
        facts["length"] = _number(result.length if cost is None else cost) + unit
        if is_makespan:
            facts["finish"] = _number(result.length)
    if math.isfinite(result.lower_bound):
        gap = f" (gap {result.gap:.3%})" if result.tour else ""
        facts["bound"] = (
            _number(result.lower_bound) + (" on the finish" if is_makespan else unit) + gap
        )
    nodes = "node" if result.stats.nodes == 1 else "nodes"
    facts["time"] = f"{result.stats.seconds:.3f} s, {result.stats.nodes:,} {nodes}"
    if result.tour:
        returns = result.route.closed and instance.size > 1
        stops = result.tour + result.tour[:1] if returns else result.tour
        facts["tour" if result.route.closed else "path"] = _stops(instance, result.walk or stops)
    noun = "city" if instance.size == 1 else "cities"
    heading = f"{printable(instance.name)}: {instance.size:,} {noun}"
    lines = [heading, *(f"  {key:<8}{value}" for key, value in facts.items())]
    if result.schedule:
        lines += ["  schedule", *_schedule(instance, result, result.schedule)]
    return "\n".join(lines)
