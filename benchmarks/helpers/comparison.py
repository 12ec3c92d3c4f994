"""Times several ways to solve the same instances, and checks that they agree."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

import hkdist
from hkdist import Instance
from hkdist.evaluation.statistics import speedup


def turns(arms: Sequence[str], index: int, seeds: int) -> Iterator[tuple[int, str]]:
    """The seed and the arm of each solve of instance number `index`.

    The order of the arms rotates, so that a drift in the machine's speed falls on all alike.
    """
    for seed in range(seeds):
        for arm in np.roll(arms, index + seed):
            yield seed, arm


def compare(
    instances: Sequence[Instance],
    arms: Mapping[str, dict[str, Any]],
    time_limit: float,
    seeds: int = 1,
) -> dict[str, str]:
    """Each arm's speed-up over the first, whose own entry is its geometric mean time.

    Arms are keyword arguments of `hkdist.solve`. A time-out counts as the limit.
    """
    names = list(arms)
    logs = {name: np.zeros(len(instances)) for name in names}
    unproved = dict.fromkeys(names, 0)
    for index, instance in enumerate(instances):
        results = []
        for seed, name in turns(names, index, seeds):
            result = hkdist.solve(instance, time_limit=time_limit, seed=seed, **arms[name])
            logs[name][index] += np.log(result.stats.seconds) / seeds
            unproved[name] += result.status != "optimal"
            results.append(result)
        if max(one.lower_bound for one in results) > min(one.length or np.inf for one in results):
            raise SystemExit(f"the arms disagree on {instance.name}")
    baseline = np.exp(logs[names[0]])
    cells = {name: speedup(baseline, np.exp(logs[name])).format(".2f") for name in names}
    cells[names[0]] = f"{1000 * np.exp(logs[names[0]].mean()):.1f} ms"
    return {
        name: f"{cells[name]}, {unproved[name]} unproved" if unproved[name] else cells[name]
        for name in names
    }
