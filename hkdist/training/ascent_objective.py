"""Trains an ascent model on the bounds that it reaches from real roots."""

import numpy as np

from hkdist.datasets.patches import PATCH_CITIES, patch
from hkdist.datasets.splits import Dataset
from hkdist.distributed import tasks
from hkdist.distributed.pool import Pool
from hkdist.errors import RunError
from hkdist.instances.instance import Instance
from hkdist.learning.checkpoints import Checkpoint
from hkdist.learning.gradients import Vector
from hkdist.learning.model import Model
from hkdist.runs.config import TrainConfig
from hkdist.runs.folder import Run
from hkdist.training.crashes import CrashFilter
from hkdist.training.examples import example_numbers, portable_cache
from hkdist.training.objective import Objective
from hkdist.training.scoring import Scorer


class AscentObjective(Objective):
    """A root is quicker to record than to send, so each actor records those that it climbs."""

    score = "gap_closed"

    def __init__(
        self, config: TrainConfig, dataset: Dataset, run: Run, pool: Pool, *_: object
    ) -> None:
        self._config, self._dataset = config, dataset
        self._sources = dataset.split("train")
        self._portable = portable_cache()
        self._crash_filter = CrashFilter(pool, run.tracker)
        self._scorer = Scorer(self._crash_filter, dataset.split("validation"))

    def _example(self, number: int) -> tuple[tasks.Portable, int]:
        """An instance and a seed, which depend on the number alone."""
        random = np.random.default_rng(number)
        is_fresh = random.random() < self._config.train.fresh_share
        source = self._dataset.fresh(number) if is_fresh else None
        own = source or self._portable(self._sources[int(random.integers(len(self._sources)))])
        if isinstance(own, Instance):  # so that only the patch travels
            own = patch(own, PATCH_CITIES, random)
        return own, int(random.integers(2**63))

    def gradient(self, state: Checkpoint) -> tuple[Vector, dict[str, float]]:
        """The mean gradient of this step's batch, and its mean loss and bound."""
        examples, summed = self._crash_filter.add_up(
            tasks.ascent_gradient,
            [self._example(number) for number in example_numbers(self._config, state.step)],
            size=self._config.train.shard_size,
            arguments=lambda shard: (state.weights, shard),
            name=lambda example: example[0].name,
        )
        if not examples:
            raise RunError(f"every instance of step {state.step + 1} crashes its worker")
        return summed.means(len(examples))

    def validate(self, model: Model) -> dict[str, float]:
        """The share of the gap that the first ascent closes on the validation split."""
        return self._scorer(model)
