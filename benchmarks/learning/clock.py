"""Whether learning speeds up `solver=fast`, with inference counted."""

from pathlib import Path
from typing import Any

import hkdist
from benchmarks.helpers.common import generated, instances_in, parser_for, show
from benchmarks.helpers.comparison import compare
from hkdist import Instance, SolverOptions

_HEADS = ("learned_branching", "learned_cuts", "learned_steps")


def _instances(name: str, count: int) -> list[Instance]:
    """Generated ones have true distances."""
    if Path(name).exists():
        return instances_in(Path(name), count)
    return generated(name, count, scale=0)


def main() -> None:
    """Runs the benchmark, and prints its table."""
    parser = parser_for(__doc__)
    add = parser.add_argument
    add("sets", nargs="+", help="folders, or generated sets such as random500")
    add("--multipliers", default="pretrained")
    add("--policy", default="pretrained-policy")
    add("--ascent", default="pretrained-ascent")
    add("--only", nargs="+", metavar="ARM", help="of the arms with a model")
    add("--instances", type=int, default=50, help="of each set, the smallest first")
    add("--seeds", type=int, default=2)
    add("--time-limit", type=float, default=10)
    arguments = parser.parse_args()
    multipliers, policy = map(hkdist.load_model, (arguments.multipliers, arguments.policy))
    arms: dict[str, dict[str, Any]] = {"no learning": {}, "policy": {"model": policy}}
    for head in _HEADS:
        only: dict[str, Any] = {other: other == head for other in _HEADS}
        arms[f"policy, {head} alone"] = {"model": policy, "solver": SolverOptions(**only)}
    arms["ascent"] = {"model": hkdist.load_model(arguments.ascent)}
    arms["multipliers at the root"] = {"model": multipliers}
    arms["multipliers at every node"] = {
        "model": multipliers,
        "solver": SolverOptions(model_levels=1000),
    }
    if arguments.only:
        arms = {name: arms[name] for name in ("no learning", *arguments.only)}
    columns = [
        compare(_instances(name, arguments.instances), arms, arguments.time_limit, arguments.seeds)
        for name in arguments.sets
    ]
    header = ["speed-up", *(Path(name).name for name in arguments.sets)]
    show(header, [[name, *(column[name] for column in columns)] for name in arms])


if __name__ == "__main__":
    main()
