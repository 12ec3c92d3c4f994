"""The bound against the time of the root's first ascent, by the learned rule and by hand.

With --fit, it fits the hand-written rule's constants instead, on the instances that the shipped
model was trained on. They are the control here and in benchmarks.learning.large.
"""

import itertools
import json
import time
from pathlib import Path

import numpy as np

import hkdist
from benchmarks.helpers.common import generated, parser_for, show
from hkdist.datasets.splits import DataConfig, Dataset, loaded
from hkdist.solver.options import constant_ranges
from hkdist.solver.recorded_root import RecordedRoot, Rule
from hkdist.training.constants import Perturbation

TRAINED_ON = ["random2000", "clustered2000", "towns2000", "towns1600", "board2000"]
HAND_WRITTEN = (
    "core_stride",
    "core_ending",
    "first_slope_share",
    "city_slope_share",
    "point_recency",
    "least_separation",
    "first_heaviest_cluster",
    "cluster_speed_up",
    "cluster_slow_down",
)
STEPS = (12, 24, 48, 96, 192)


def _with_steps(steps: int) -> dict[str, float]:
    """Past 1,000 cities, the hand-written ascent takes three times `core_steps`."""
    return {"rule_steps": steps, "core_steps": steps // 3}


def fit_by_hand(rule: Rule, minutes: float) -> dict[str, float]:
    """The constants that leave the least gap to a long ascent by `rule`."""
    state = Perturbation({name: constant_ranges()[name][0] for name in HAND_WRITTEN}, seed=0)
    dataset, deadline = (
        Dataset(DataConfig(sets=TRAINED_ON, scale=0)),
        time.monotonic() + 60 * minutes,
    )
    for number in itertools.takewhile(lambda _: time.monotonic() < deadline, itertools.count()):
        source = dataset.fresh(number)
        assert source is not None
        root = RecordedRoot(loaded(source))
        best = root.climb(rule, {"rule_steps": 400}).bound
        for _ in range(20):
            signs, both = state.propose()
            gaps = [max(1 - root.climb(None, own).bound / best, 0) + 1e-4 for own in both]
            state.learn(signs, gaps)
    return {own.name: float(f"{own.after:.3g}") for own in state.fitted()}


def _rows(name: str, count: int, arms: dict[str, tuple[Rule | None, dict]]) -> list[list[str]]:
    roots = [RecordedRoot(instance) for instance in generated(name, count, scale=0)]
    climbs = {
        arm: [[root.climb(rule, own | _with_steps(steps)) for root in roots] for steps in STEPS]
        for arm, (rule, own) in arms.items()
    }
    best = np.max([[one.bound for one in own] for arm in climbs.values() for own in arm], axis=0)
    rows = []
    for arm, by_steps in climbs.items():
        gaps = [np.mean(1 - [one.bound for one in own] / best) for own in by_steps]
        step = np.median([one.seconds for one in by_steps[-1]]) / STEPS[-1]
        rows.append([name, arm, *(f"{100 * gap:.2f}" for gap in gaps), f"{1000 * step:.2f}"])
    return rows


def main() -> None:
    """Prints the percent by which each ascent ends below the best of them all."""
    parser = parser_for(__doc__)
    add = parser.add_argument
    add("sets", nargs="*", help="generated sets of over 1,000 cities, such as random10000")
    add("--control", type=Path, required=True, help="a JSON file of constants")
    add("--fit", type=float, metavar="MINUTES", help="write that file")
    add("--model", default="pretrained-ascent")
    add("--instances", type=int, default=3, help="of each set")
    arguments = parser.parse_args()
    rule = hkdist.load_model(arguments.model).weights["rule"]
    if arguments.fit:
        arguments.control.write_text(json.dumps(fit_by_hand(rule, arguments.fit), indent=2) + "\n")
    arms = {"control": (None, json.loads(arguments.control.read_text())), "learned": (rule, {})}
    rows = [row for name in arguments.sets for row in _rows(name, arguments.instances, arms)]
    if rows:
        show(["set", "rule", *(f"{steps} steps" for steps in STEPS), "ms a step"], rows, labels=2)


if __name__ == "__main__":
    main()
