"""How far `hkdist.solve` overruns short time limits on many cities, and how good its tour is."""

import time

import numpy as np

import hkdist
from benchmarks.helpers.common import parser_for, show

LIMITS = (0, 0.05, 0.1, 0.2, 0.3, 0.4, 0.5, 0.7, 1, 2)
SIDES = {"euclidean": 1, "EUC_2D": 1e6, "great_circle": 40, "GEO": 40}


def measure(instance: hkdist.Instance, closed: bool) -> list[str]:
    """The median and the worst overrun, and the worst tour against the last."""
    overruns, lengths = [], []
    for limit in LIMITS:
        began = time.perf_counter()
        result = hkdist.solve(instance, time_limit=limit, closed=closed)
        overruns.append(time.perf_counter() - began - limit)
        lengths.append(result.length or np.inf)
    figures = (np.median(overruns), max(overruns), max(lengths) / lengths[-1])
    return [f"{figure:.2f}" for figure in figures]


def main() -> None:
    """Runs the benchmark, and prints its table."""
    parser = parser_for(__doc__)
    parser.add_argument("--cities", type=int, default=100_000)
    points = np.random.default_rng(0).random((parser.parse_args().cities, 2))
    rows = []
    for metric, side in SIDES.items():
        instance = hkdist.Instance.from_points(points * side, metric=metric)
        rows += [[metric, str(closed), *measure(instance, closed)] for closed in (True, False)]
    show(("metric", "closed", "median s", "worst s", "worst tour against that of 2 s"), rows)


if __name__ == "__main__":
    main()
