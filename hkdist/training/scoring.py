"""Scores a model on the validation split."""

from collections.abc import Sequence

import numpy as np

from hkdist.datasets.splits import Source
from hkdist.distributed import tasks
from hkdist.errors import RunError
from hkdist.learning.model import Model
from hkdist.learning.relaxation import ONE_TREE, Relaxation
from hkdist.training.crashes import CrashFilter

_CHUNK = 5


class Scorer:
    """Measures the share of the gap between HK(0) and HK* that a model closes."""

    def __init__(
        self,
        crash_filter: CrashFilter,
        sources: Sequence[Source],
        relaxation: Relaxation = ONE_TREE,
    ) -> None:
        self._crash_filter = crash_filter
        measured = crash_filter.map(
            tasks.reference_bounds,
            sources,
            size=1,
            arguments=lambda chunk: (chunk[0].portable(), relaxation),
            name=lambda source: source.name,
        )
        self._references = {source: reference for [source], reference in measured}

    def __call__(self, model: Model) -> dict[str, float]:
        """The model's mean bound and gap closed, also for each set and for a single shot."""
        parts = self._crash_filter.map(
            tasks.validation_bounds,
            list(self._references),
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
                list(map(self._references[source].gap_closed, pair))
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
