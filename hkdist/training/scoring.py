"""Scores a model on the validation split."""

from collections.abc import Sequence

import numpy as np

from hkdist.cluster import tasks
from hkdist.errors import RunError
from hkdist.harness.crashes import Quarantine
from hkdist.instances.datasets import Source
from hkdist.learning.model import Model

_CHUNK = 5


class Validator:
    def __init__(self, quarantine: Quarantine, sources: Sequence[Source]) -> None:
        self._quarantine = quarantine
        measured = quarantine.map(
            tasks.yardstick,
            sources,
            size=1,
            arguments=lambda chunk: (chunk[0].portable(),),
            name=lambda source: source.name,
        )
        self._yardsticks = {source: stick for [source], stick in measured}

    def __call__(self, model: Model) -> dict[str, float]:
        parts = self._quarantine.map(
            tasks.validation_bounds,
            list(self._yardsticks),
            size=_CHUNK,
            arguments=lambda chunk: (model, [source.portable() for source in chunk]),
            name=lambda source: source.name,
        )
        if not parts:
            raise RunError("every validation instance crashes its worker")
        sources = [source for chunk, _ in parts for source in chunk]
        bounds = [pair for _, pairs in parts for pair in pairs]
        closed = np.array(
            [
                list(map(self._yardsticks[source].gap_closed, pair))
                for source, pair in zip(sources, bounds, strict=True)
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
