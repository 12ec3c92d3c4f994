"""What `hkdist solve` prints."""

import math
import shutil
import sys
import textwrap

from hkdist.errors import InputError
from hkdist.instances.instance import Instance
from hkdist.reports.text_tables import printable
from hkdist.solver.result import Progress, Result, Status

FAILED, BAD_INPUT, INTERRUPTED = 1, 2, 130
_MOST_CITIES_SHOWN = 300
_VERDICTS = {
    Status.OPTIMAL: "optimal",
    Status.INFEASIBLE: "infeasible: there is no tour",
    Status.ABOVE_UPPER_BOUND: "above_upper_bound: no tour is within the upper bound",
    Status.TIME_LIMIT: "time_limit: stopped before a proof",
    Status.NODE_LIMIT: "node_limit: stopped before a proof",
    Status.INTERRUPTED: "interrupted: stopped before a proof",
}


def report_error(error: Exception) -> int:
    """Prints the error in one line, and returns the exit status that goes with it."""
    print(f"error: {printable(str(error))}", file=sys.stderr)
    return BAD_INPUT if isinstance(error, InputError) else FAILED


def _number(value: float) -> str:
    return (
        str(value) if isinstance(value, int) else f"{value:.12g}" if math.isfinite(value) else "-"
    )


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
    facts = {"status": _VERDICTS[result.status]}
    if result.length is not None:
        facts["length"] = _number(result.length) + unit
    if math.isfinite(result.lower_bound):
        gap = f" (gap {result.gap:.3%})" if result.tour else ""
        facts["bound"] = _number(result.lower_bound) + unit + gap
    nodes = "node" if result.stats.nodes == 1 else "nodes"
    facts["time"] = f"{result.stats.seconds:.3f} s, {result.stats.nodes:,} {nodes}"
    if result.tour:
        returns = result.route.closed and instance.size > 1
        stops = result.tour + result.tour[:1] if returns else result.tour
        names = [printable(instance.label(city)) for city in stops[: _MOST_CITIES_SHOWN + 1]]
        more = " ... (--tour saves it all)" if len(names) < len(stops) else ""
        # Lines break between cities, never inside a name.
        joined = " -> ".join(name.replace(" ", "\0") for name in names) + more
        lines = textwrap.wrap(joined, 88, break_long_words=False, break_on_hyphens=False)
        facts["tour" if result.route.closed else "path"] = (
            ("\n" + " " * 10).join(lines).replace("\0", " ")
        )
    noun = "city" if instance.size == 1 else "cities"
    heading = f"{printable(instance.name)}: {instance.size:,} {noun}"
    return "\n".join([heading, *(f"  {key:<8}{value}" for key, value in facts.items())])
