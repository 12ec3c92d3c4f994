"""The time of the shipped models' multipliers on ever more cities in towns, and their bound."""

import numpy as np

import hkdist
from benchmarks.helpers.common import parser_for, show, timed
from hkdist.datasets.generators import town_points
from hkdist.solver.recorded_root import RecordedRoot


def main() -> None:
    """Prints the seconds, and the percent by which the bound lies below that of a long ascent."""
    parser = parser_for(__doc__)
    parser.add_argument("--cities", nargs="+", type=int, default=[3000, 10_000, 100_000])
    models = {name: hkdist.load_model(name) for name in ("pretrained", "pretrained-ascent")}
    rows = []
    for cities in parser.parse_args().cities:
        instance = hkdist.Instance.from_points(town_points(cities, np.random.default_rng(0)))
        root = RecordedRoot(instance)
        best = root.bound(
            root.climb(models["pretrained-ascent"].weights["rule"], {"rule_steps": 96})
        )
        rows.append([f"{cities:,}"])
        for model in models.values():
            seconds, multipliers = timed(model.predict, instance)
            short = 1 - hkdist.one_tree(instance, multipliers).bound / best
            rows[-1].append(f"{seconds:.2f} s, {short:.2%}")
    show(["cities", *models], rows)


if __name__ == "__main__":
    main()
