"""The share of the gap between HK(0) and HK* that a model closes, beside the best tuned ascent."""

import itertools
from collections.abc import Sequence
from pathlib import Path

import _hkdist_core as core
import numpy as np

import hkdist
from benchmarks.helpers.common import generated, instances_in, parser_for, show, timed
from hkdist import Instance
from hkdist.learning.gap_closed import ReferenceBounds, model_bound
from hkdist.solver.scaling import scale

SETS = ("random100", "random200", "clustered100", "clustered200")
Setting = tuple[core.AscentRule, float, float, float]  # rule, stride, ending, heaviest cluster
GRID: list[Setting] = [
    *itertools.product(
        [core.AscentRule.momentum], (4, 6, 9, 13, 19), (0.1, 0.2, 0.4), (2, 6, 20, 60)
    ),
    *itertools.product([core.AscentRule.volume], (3, 10, 30), (1,), (6, 60)),
]


def ascent_bound(instance: Instance, trees: int, setting: Setting) -> float:
    """Like a model, it steps after each tree. Unlike one, it keeps the best bound that it meets."""
    rule, stride, ending, heaviest = setting
    scaled = scale(instance)
    # Momentum spends its last tree on the mean of its points.
    steps = trees - 1 if rule == core.AscentRule.momentum else trees
    return scaled.length(core.ascent_bound(scaled.problem, rule, steps, stride, ending, heaviest))


def closed(references: Sequence[ReferenceBounds], bounds: Sequence[float]) -> float:
    """The mean share of the gap that these bounds close."""
    pairs = zip(references, bounds, strict=True)
    return float(np.mean([reference.gap_closed(bound) for reference, bound in pairs]))


def tuned_setting(name: str, trees: int, costs_scale: float) -> Setting:
    """The best of the grid on this set's validation instances."""
    instances = generated(name, 10, "validation", costs_scale)
    references = [ReferenceBounds.of(instance) for instance in instances]
    return max(
        GRID,
        key=lambda setting: closed(
            references, [ascent_bound(one, trees, setting) for one in instances]
        ),
    )


def main() -> None:
    """Runs the benchmark, and prints its table."""
    parser = parser_for(__doc__)
    add = parser.add_argument
    add("--model", default="pretrained")
    add("--data", type=Path, help="a folder with a subfolder for each set; else generated sets")
    add("--sets", nargs="+", default=SETS)
    add("--instances", type=int, default=50)
    add("--scale", type=float, default=100, help="of generated costs; 0 for true distances")
    add("--no-ascent", action="store_true")
    arguments = parser.parse_args()
    model = hkdist.load_model(arguments.model)
    trees = model.architecture.trees
    rows = []
    for name in arguments.sets:
        if arguments.data:
            instances = instances_in(arguments.data / name, arguments.instances)
        else:
            instances = generated(name, arguments.instances, scale=arguments.scale)
        references = [ReferenceBounds.of(instance) for instance in instances]
        row = [name]
        for own in (model.looking_at(1), model):
            row.append(f"{closed(references, [model_bound(own, one) for one in instances]):.1%}")
        setting = None if arguments.no_ascent else tuned_setting(name, trees, arguments.scale)
        row.append(
            f"{closed(references, [ascent_bound(one, trees, setting) for one in instances]):.1%}"
            if setting
            else "-"
        )
        row.append(f"{1000 * np.median([timed(model.predict, one)[0] for one in instances]):.1f}")
        rows.append(row)
    show(
        ("set", "one shot", f"{trees} trees", f"tuned ascent, {trees} trees", "inference ms"), rows
    )


if __name__ == "__main__":
    main()
