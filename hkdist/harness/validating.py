"""Scores a model on the validation split."""

from collections.abc import Sequence

import numpy as np

from hkdist.cluster import tasks
from hkdist.cluster.pool import Pool
from hkdist.instances.datasets import Source
from hkdist.learning.model import Model

_CHUNK = 5


class Validator:
    def __init__(self, pool: Pool, sources: Sequence[Source]) -> None:
        self._pool, self._sources = pool, sources
        self._yardsticks = pool.map(tasks.yardstick, ((source.portable(),) for source in sources))

    def __call__(self, model: Model) -> dict[str, float]:
        sources = self._sources
        chunks = (sources[first : first + _CHUNK] for first in range(0, len(sources), _CHUNK))
        calls = ((model, [source.portable() for source in chunk]) for chunk in chunks)
        bounds = [pair for part in self._pool.map(tasks.validation_bounds, calls) for pair in part]
        closed = np.array(
            [
                list(map(stick.gap_closed, pair))
                for stick, pair in zip(self._yardsticks, bounds, strict=True)
            ]
        )
        scores = {"bound": np.mean(bounds, axis=0)[1], "gap_closed": closed[:, 1].mean()}
        if model.architecture.trees > 1:
            scores["gap_closed_one_shot"] = closed[:, 0].mean()
            scores["mean_gap_closed"] = closed.mean()
        groups = np.array([source.group for source in sources])
        if len(set(groups)) > 1:
            scores |= {
                f"gap_closed_{group}": closed[groups == group, 1].mean() for group in set(groups)
            }
        return {name: float(value) for name, value in scores.items()}
