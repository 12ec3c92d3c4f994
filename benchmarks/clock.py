"""Whether learning speeds up `solver=fast`, with inference counted."""

from pathlib import Path
from typing import Any

import hkdist
from benchmarks.common import instances_in, parser_for, show
from benchmarks.comparison import compare
from hkdist import SolverOptions

_HEADS = ("learned_branching", "learned_cuts", "learned_steps")


def main() -> None:
    """Runs the benchmark, and prints its table."""
    parser = parser_for(__doc__)
    add = parser.add_argument
    add("folders", nargs="+", type=Path)
    add("--multipliers", default="pretrained")
    add("--policy", default="pretrained-policy")
    add("--instances", type=int, default=50, help="of each folder, the smallest first")
    add("--seeds", type=int, default=2)
    add("--time-limit", type=float, default=10)
    arguments = parser.parse_args()
    multipliers, policy = map(hkdist.load_model, (arguments.multipliers, arguments.policy))
    arms: dict[str, dict[str, Any]] = {"no learning": {}, "policy": {"model": policy}}
    for head in _HEADS:
        only: dict[str, Any] = {other: other == head for other in _HEADS}
        arms[f"policy, {head} alone"] = {"model": policy, "solver": SolverOptions(**only)}
    arms["multipliers at the root"] = {"model": multipliers}
    arms["multipliers at every node"] = {
        "model": multipliers,
        "solver": SolverOptions(model_levels=1000),
    }
    columns = [
        compare(
            instances_in(folder, arguments.instances), arms, arguments.time_limit, arguments.seeds
        )
        for folder in arguments.folders
    ]
    header = ["speed-up", *(folder.name for folder in arguments.folders)]
    show(header, [[name, *(column[name] for column in columns)] for name in arms])


if __name__ == "__main__":
    main()
