"""The stored form of an evaluation: a line of JSON for each instance and arm."""

import math
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from hkdist.errors import prefixed
from hkdist.solver.result import Result, Status
from hkdist.storage import Journal, check_version

ROWS = "rows.jsonl"
MEASURES = ("seconds", "primal_dual_integral", "filtered_percent", "gap_percent")
COUNTS = {"nodes": "nodes", "oracle_calls": "trees"}
"""Measures of work, each with the key that it has in a row."""
SEEN_PREFIX = "seen_in_training/"
"""Of the metrics over instances that a model was trained on."""
_MOST_TRACE_POINTS = 60


def result_row(result: Result) -> dict[str, Any]:
    """The stored figures of one solve, with a thinned trace."""
    stats = result.stats
    finite = [point for point in stats.trace if math.isfinite(point.lower_bound)]
    stride = max(1, -(-len(finite) // _MOST_TRACE_POINTS))
    return {
        "status": result.status.value,
        "solved": result.status in (Status.OPTIMAL, Status.INFEASIBLE),
        "seconds": stats.seconds,
        "primal_dual_integral": stats.primal_dual_integral,
        "filtered_percent": 100 * stats.filtered,
        "gap_percent": 100 * stats.trace[-1].gap,
        "length": result.length,
        "lower_bound": result.lower_bound,
        "root_bound": stats.root_bound,
        "nodes": stats.nodes,
        "trees": stats.trees,
        "model_seconds": stats.model_seconds,
        "model_calls": stats.model_calls,
        "model_rejections": stats.model_rejections,
        "trace": [
            (point.seconds, point.lower_bound, point.gap) for point in finite[::-stride][::-1]
        ],
    }


def _all_rows(folder: Path) -> Iterator[dict[str, Any]]:
    for _, row in Journal(folder / ROWS).entries():
        with prefixed(str(folder / ROWS)):
            check_version("results", row.get("format_version"))
        yield row


def key_of(row: dict[str, Any]) -> tuple[Any, ...]:
    """What tells one solve of an evaluation from the others."""
    return row["instance"], row["arm"], row.get("repeat", 0), row.get("training", 0)


def stored_rows(folder: Path) -> Iterator[dict[str, Any]]:
    """The rows in an evaluation's folder. Of a row that was run again, only the last counts."""
    last = {key_of(row): number for number, row in enumerate(_all_rows(folder))}
    for number, row in enumerate(_all_rows(folder)):
        if last.get(key_of(row)) == number:
            yield row


def contradicts(row: dict[str, Any]) -> bool:
    """Whether the row's bound or tour is at odds with the instance's known optimum."""
    optimum, length = row["optimum"], row.get("length")
    if optimum is None or row["status"] == "failed":
        return False
    slack = 0 if isinstance(row["lower_bound"], int) else 1e-6 * abs(optimum)
    return row["lower_bound"] > optimum + slack or (length is not None and length < optimum - slack)
