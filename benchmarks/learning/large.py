"""How soon large instances get a good bound and a good tour, with learning and without."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

import hkdist
from benchmarks.helpers.common import generated, parser_for, show
from benchmarks.helpers.comparison import turns
from hkdist import Instance, Progress, SolverOptions
from hkdist.evaluation.statistics import speedup
from hkdist.instances.fingerprint import fingerprint
from hkdist.solver.bound import held_karp_bound

GOALS = ("bound within 0.5%", "tour within 0.5%")


@dataclass(frozen=True)
class Best:
    """An instance's Held-Karp bound, and the best tour that we know."""

    bound: float
    length: float

    def reached(self, now: Progress) -> tuple[bool, bool]:
        """Whether each of the goals is reached."""
        return now.lower_bound >= 0.995 * self.bound, now.length <= 1.005 * self.length


def best_of(instance: Instance, seconds: float, cache: Path) -> Best:
    """From a long ascent and a long solve, neither with a model. The folder keeps the answers."""
    file = cache / f"{fingerprint(instance)}.json"
    if not file.exists():
        length = hkdist.solve(instance, time_limit=seconds, model="none", seed=1000).length
        cache.mkdir(parents=True, exist_ok=True)
        file.write_text(json.dumps({"bound": held_karp_bound(instance), "length": length}))
    return Best(**json.loads(file.read_text()))


def seconds_to_goals(instance: Instance, best: Best, limit: float, **settings: Any) -> list[float]:
    """When one solve reached each goal. A goal that it missed counts as the limit."""
    is_stopped = False

    def stop_at_goals(now: Progress) -> None:
        nonlocal is_stopped
        # The last report comes after the search, where an interrupt would lose the result.
        is_running = not is_stopped and now.seconds < limit and now.gap > 1e-6
        if is_running and all(best.reached(now)):
            is_stopped = True
            raise KeyboardInterrupt  # which ends a solve in good order

    result = hkdist.solve(instance, time_limit=limit, on_progress=stop_at_goals, **settings)
    return [
        min((now.seconds for now in result.stats.trace if best.reached(now)[goal]), default=limit)
        for goal in range(len(GOALS))
    ]


def race(
    instances: Sequence[tuple[Instance, Best]],
    arms: Mapping[str, dict[str, Any]],
    limit: float,
    seeds: int,
) -> dict[str, np.ndarray]:
    """For each arm, the geometric mean seconds by instance and goal. The arms take turns."""
    logs = {name: np.zeros((len(instances), len(GOALS))) for name in arms}
    for index, (instance, best) in enumerate(instances):
        for seed, name in turns(list(arms), index, seeds):
            seconds = seconds_to_goals(instance, best, limit, seed=seed, **arms[name])
            logs[name][index] += np.log(seconds) / seeds
    return {name: np.exp(own) for name, own in logs.items()}


def _cells(seconds: Mapping[str, np.ndarray], goal: int) -> list[str]:
    """The first arm's geometric mean time, then the others' speed-up over it."""
    control, *others = (own[:, goal] for own in seconds.values())
    typical = f"{np.exp(np.log(control).mean()):.2f} s"
    return [typical, *(speedup(control, own).format(".2f") for own in others)]


def main() -> None:
    """Runs the benchmark, and prints a table for each goal."""
    parser = parser_for(__doc__)
    add = parser.add_argument
    add("sets", nargs="*", help="generated sets, such as random10000")
    add("--files", nargs="+", type=Path, default=[], help="a further set")
    add("--control", type=Path, help="the hand-written rule's constants, as `roots --fit` writes")
    add("--model", default="pretrained-ascent")
    add("--instances", type=int, default=3, help="of each generated set")
    add("--seeds", type=int, default=2)
    add("--time-limit", type=float, default=3)
    add("--best-seconds", type=float, default=15, help="of the solve that finds the best tour")
    add("--cache", type=Path, default=Path("build/best"), help="for the best bounds and tours")
    arguments = parser.parse_args()
    constants = json.loads(arguments.control.read_text()) if arguments.control else {}
    model = hkdist.load_model(arguments.model)
    arms: dict[str, dict[str, Any]] = {
        "control": {"model": "none", "solver": SolverOptions(constants=constants)},
        'model="none"': {"model": "none"},
        "learned": {"model": model},
    }
    sets = {name: generated(name, arguments.instances, scale=0) for name in arguments.sets}
    if arguments.files:
        sets["files"] = [hkdist.read(file) for file in arguments.files]
    seconds = {}
    for name, instances in sets.items():
        known = [(one, best_of(one, arguments.best_seconds, arguments.cache)) for one in instances]
        seconds[name] = race(known, arms, arguments.time_limit, arguments.seeds)
    seconds["all"] = {arm: np.concatenate([own[arm] for own in seconds.values()]) for arm in arms}
    for goal, title in enumerate(GOALS):
        show(
            [title, *arms],
            [[name, *_cells(own, goal)] for name, own in seconds.items()],
        )


if __name__ == "__main__":
    main()
