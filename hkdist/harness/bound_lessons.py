"""Algorithm 1 with mini-batches: actors take the gradients of shards, and the driver sums them."""

from collections.abc import Callable

import numpy as np

from hkdist.cluster import tasks
from hkdist.cluster.pool import Pool
from hkdist.harness.config import TrainConfig
from hkdist.harness.examples import Examples
from hkdist.harness.run import Run
from hkdist.harness.validating import Validator
from hkdist.instances.datasets import Dataset
from hkdist.learning.checkpoints import Checkpoint
from hkdist.learning.model import Model
from hkdist.learning.networks import Vector


class BoundLessons:
    def __init__(self, config: TrainConfig, dataset: Dataset, run: Run, pool: Pool) -> None:
        self._config, self._run, self._pool = config, run, pool
        # A model that looks at several trees is also used in one shot, so both count.
        self.score = "mean_gap_closed" if config.model.trees > 1 else "gap_closed"
        self._examples = Examples(config, dataset, run.folder / "subgraphs")
        self._validator = Validator(pool, dataset.split("validation"))
        self._generation: int | None = None

    def prepare(self, step: int, model: Callable[[], Model]) -> None:
        if self._generation == self._examples.generation_of(step):
            return
        self._generation = self._examples.generation_of(step)
        count = self._examples.prepare(self._pool, step, model)
        self._run.tracker.metrics({"train/subgraphs": count}, step)
        if self._examples.failed:
            self._run.tracker.tags({"failed_rollouts": ", ".join(self._examples.failed)})

    def gradient(self, state: Checkpoint) -> tuple[Vector, dict[str, float]]:
        batch, size = self._examples.batch(state.step), self._config.train.shard_size
        shards = [batch[first : first + size] for first in range(0, len(batch), size)]
        calls = ((self._config.model, state.weights, shard) for shard in shards)
        # Summed in shard order, so that neither the number of workers nor their timing matters.
        parts = self._pool.map(tasks.gradient, calls)
        gradient = np.sum([part.gradient for part in parts], axis=0) / np.float32(len(batch))
        return gradient, {
            "loss": sum(part.loss for part in parts) / len(batch),
            "bound": sum(part.bound for part in parts) / len(batch),
        }

    def validate(self, model: Model) -> dict[str, float]:
        return self._validator(model)

    def saved(self, step: int) -> None:
        self._examples.discard_before(step)
