"""Windows that the shortest plain tour keeps: what they add to the time of the plain solve."""

import sys

import numpy as np

import hkdist
from benchmarks.helpers.common import generated, parser_for, show, timed
from hkdist.evaluation.statistics import speedup


def around(
    instance: hkdist.Instance, tour: list[int], width: float, random: np.random.Generator
) -> hkdist.Instance:
    """With windows that hold the tour's arrivals, and span this share of its length."""
    if not instance.directed and random.random() < 0.5:  # the solver must find the direction too
        tour = [tour[0], *tour[:0:-1]]
    arrivals = np.zeros(instance.size)
    arrivals[tour[1:]] = np.cumsum(instance.cost(tour[:-1], tour[1:]))
    span = width * instance.tour_length(tour)
    earliest = arrivals - span * random.random(instance.size)
    windows = np.stack([np.floor(earliest).clip(0), np.ceil(earliest + span)], axis=1)
    windows[tour[0]] = 0, np.inf
    return instance.scheduled(windows=windows)


def measure(name: str, count: int, width: float, limit: float) -> list[str]:
    """The table's row for one set. Instances whose plain tour is not proved are left out."""
    random, seconds, proved = np.random.default_rng(0), [], 0
    instances = generated(name, count, scale=10_000)
    hkdist.solve(instances[0], time_limit=0.01)  # so that loading the models is not counted
    for instance in instances:
        plain_seconds, plain = timed(hkdist.solve, instance, start=0, time_limit=limit)
        if plain.status != "optimal":
            continue
        windowed = around(instance, plain.tour, width, random)
        own_seconds, result = timed(hkdist.solve, windowed, time_limit=limit)
        is_same = result.length is not None and np.isclose(result.length, plain.length, rtol=1e-8)
        if result.status == "infeasible" or (result.status == "optimal" and not is_same):
            sys.exit(f"{instance.name}: {plain.length} is feasible, but the answer is {result}")
        proved += result.status == "optimal"
        seconds.append((plain_seconds, own_seconds))
    if not seconds:
        return [name, "0/0", "-", "-", "-", "-"]
    plain_times, own_times = np.array(seconds).T
    return [
        name,
        f"{proved}/{len(seconds)}",
        f"{plain_times.mean():.4f}",
        f"{own_times.mean():.4f}",
        speedup(own_times, plain_times).format(".2f"),
        f"{(own_times / plain_times).max():.2f}",
    ]


def main() -> None:
    """Runs the benchmark, and prints its table."""
    parser = parser_for(__doc__)
    add = parser.add_argument
    add("sets", nargs="*", default=["random50", "random200", "random500", "streets60"])
    add("--instances", type=int, default=5)
    add("--width", type=float, default=0.5, help="of a window, as a share of the tour's length")
    add("--time-limit", type=float, default=30)
    given = parser.parse_args()
    rows = [measure(name, given.instances, given.width, given.time_limit) for name in given.sets]
    show(("set", "proved", "plain s", "with windows s", "times as long", "at worst"), rows)


if __name__ == "__main__":
    main()
