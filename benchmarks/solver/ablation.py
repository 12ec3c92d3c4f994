"""The speed of `solver=fast` with one part changed, relative to the whole."""

from pathlib import Path
from typing import Any

from benchmarks.helpers.common import instances_in, parser_for, show
from benchmarks.helpers.comparison import compare
from hkdist import SolverOptions

_SWITCHES = (
    "combs", "cluster_steps", "local_search", "guided_search", "sparse_root", "working_set",
    "edge_filtering", "edge_forcing", "dominance", "integer_pruning", "pseudo_costs",
    "primal_dual", "local_cuts", "tightening", "nested_handles", "crossover",
)  # fmt: skip
CHANGES: list[dict[str, Any]] = [
    {"blossoms": False, "combs": False},
    *({switch: False} for switch in _SWITCHES),
    {"ascent": "volume"},
    {"branching": "fractional"},
    {"node_order": "depth_first"},
]


def main() -> None:
    """Runs the benchmark, and prints its table."""
    parser = parser_for(__doc__)
    parser.add_argument("folders", nargs="+", type=Path)
    parser.add_argument("--instances", type=int, default=25, help="of each folder")
    parser.add_argument("--time-limit", type=float, default=1)
    arguments = parser.parse_args()
    arms = {"nothing": {"solver": SolverOptions()}}
    for change in CHANGES:
        label = " ".join(f"{key}={str(value).lower()}" for key, value in change.items())
        arms[label] = {"solver": SolverOptions(**change)}
    columns = [
        compare(instances_in(folder, arguments.instances), arms, arguments.time_limit)
        for folder in arguments.folders
    ]
    header = ["changed", *(folder.name for folder in arguments.folders)]
    show(header, [[name, *(column[name] for column in columns)] for name in arms])


if __name__ == "__main__":
    main()
