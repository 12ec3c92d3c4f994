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
from hkdist.formats.writers.itinerary import Itinerary
from hkdist.instances.clock import TIME_UNITS, Clock
from hkdist.instances.instance import Instance
from hkdist.reports.pairing import itinerary_of
from hkdist.reports.text_tables import printable
from hkdist.solver.result import MAKESPAN, Progress, Result, Status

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


def _schedule(itinerary: Itinerary) -> list[str]:
    """A row for each stop and for the return. A long day shows its beginning and its end."""
    time, wait = itinerary.time_text, itinerary.wait_text
    rows = [["stop", "arrival", "wait", "departure", "window" if itinerary.has_windows else ""]]
    for visit, times in zip(itinerary.visits, itinerary.times, strict=True):
        name = printable(itinerary.instance.label(visit.city))[:_LONGEST_NAME]
        stay = ["", ""] if times.departure is None else [wait(times.wait), time(times.departure)]
        ends = {"from": times.opens, "until": times.closes}
        window = " ".join(f"{word} {time(end)}" for word, end in ends.items() if math.isfinite(end))
        rows.append([name, time(times.arrival), *stay, window])
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = [
        "  ".join([name.ljust(widths[0]), *map(str.rjust, own, widths[1:]), window]).rstrip()
        for name, *own, window in rows
    ]
    if len(itinerary.visits) > _MOST_ROWS:
        lines[_MOST_ROWS // 2 : -_MOST_ROWS // 2] = ["...  (--table and --json have every stop)"]
    return [f"    {line}" for line in lines]


def _measures(instance: Instance, result: Result) -> dict[str, str]:
    """The length, the bound, and the time of return if that is the objective."""
    clock, unit = instance.clock or Clock(), instance.cost_unit
    is_makespan = result.objective == MAKESPAN

    def cost(value: float) -> str:
        return f"{_number(value)} {unit}" if unit else _number(value)

    def time(value: float) -> str:
        return clock.text(value) if clock.is_time_of_day or clock.zero else _number(value)

    facts = {}
    if result.tour and result.length is not None:
        length = result.length
        if is_makespan:
            length = instance.tour_length(result.tour, result.route.closed)
        facts["length"] = cost(length)
        if unit in TIME_UNITS and length * TIME_UNITS[unit] >= 3600:
            facts["length"] += f" ({Clock(TIME_UNITS[unit]).span_text(length)})"
        if is_makespan:
            facts["finish"] = time(result.length)
    if math.isfinite(bound := result.lower_bound):
        facts["bound"] = f"{time(bound)} on the finish" if is_makespan else cost(bound)
        facts["bound"] += f" (gap {result.gap:.3%})" if result.tour else ""
    return facts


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
    is_makespan = result.objective == MAKESPAN
    facts = {"read": printable(instance.describe()), "status": _VERDICTS[result.status]}
    has_gaps = instance.matrix is not None and np.isinf(instance.matrix).any()
    may_revisit = not (result.route.revisit or instance.is_scheduled or is_makespan)
    if result.status == Status.INFEASIBLE and has_gaps and may_revisit:
        facts["status"] += " (--revisit lets it pass through a city again)"
    if result.conflict:
        reason = textwrap.wrap(printable(result.conflict.reason), _WIDTH, break_on_hyphens=False)
        facts["why"] = ("\n" + " " * 10).join(reason)
    facts |= _measures(instance, result)
    nodes = "node" if result.stats.nodes == 1 else "nodes"
    facts["time"] = f"{result.stats.seconds:.3f} s, {result.stats.nodes:,} {nodes}"
    if result.tour:
        facts["tour" if result.route.closed else "path"] = _stops(instance, result.passed)
    noun = "city" if instance.size == 1 else "cities"
    heading = f"{printable(instance.name)}: {instance.size:,} {noun}"
    lines = [heading, *(f"  {key:<8}{value}" for key, value in facts.items())]
    if result.schedule:
        itinerary = itinerary_of(instance, result)
        lines += [f"  schedule {itinerary.time_note}".rstrip(), *_schedule(itinerary)]
    return "\n".join(lines)
