"""Large generated instances under a time limit, each in a process: its tour, gap and memory."""

import argparse
import json
import math
import subprocess
import sys
from pathlib import Path

import hkdist
from benchmarks.helpers.common import generated, parser_for, run_measured, show, timed
from benchmarks.helpers.paths import PathProblem


def solve_here(name: str, limit: float) -> list[str]:
    """The cells that the solving process knows. The tour is checked apart from the solver."""
    [instance] = generated(name, 1)
    seconds, result = timed(hkdist.solve, instance, time_limit=limit)
    length = "none"
    if result.status == "infeasible":
        sys.exit(f"error: {name} is called infeasible")
    if result.tour is not None:
        problem = PathProblem.of(instance, "cost")
        value = problem.value_of(problem.path_of(result.tour))
        if not math.isclose(value, result.length) or result.lower_bound > result.length:
            sys.exit(
                f"error: the tour of {name} has the length {value}, but the answer is {result}"
            )
        length = f"{value:.10g}"
    return [
        result.status,
        length,
        f"{result.lower_bound:.10g}",
        f"{result.gap:.2%}",
        f"{seconds:.2f}",
    ]


def measure(name: str, limit: float) -> list[str]:
    """The table's row for one set. The memory includes making and checking the instance."""
    arguments = [name, "--time-limit", str(limit), "--here"]
    command = [sys.executable, "-m", "benchmarks.windows.large", *arguments]
    process = run_measured(command, subprocess.PIPE, str(Path(__file__).parents[2]))
    if process.status:
        sys.exit(f"error: solving {name} ended with status {process.status}")
    return [name, *json.loads(process.output), f"{process.peak_megabytes:.0f}"]


def main() -> None:
    """Runs the benchmark, and prints its table."""
    parser = parser_for(__doc__)
    sets = ["dumas1000w100", "deadlines1000", "neural_medium1000", "pairs500"]
    parser.add_argument("sets", nargs="*", default=sets)
    parser.add_argument("--time-limit", type=float, default=5)
    parser.add_argument("--here", action="store_true", help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    if arguments.here:
        print(json.dumps(solve_here(arguments.sets[0], arguments.time_limit)))
        return
    rows = [measure(name, arguments.time_limit) for name in arguments.sets]
    show(("set", "status", "tour", "bound", "gap", "solve s", "peak MB"), rows)


if __name__ == "__main__":
    main()
