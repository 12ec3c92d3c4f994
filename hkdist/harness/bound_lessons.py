"""Algorithm 1 with mini-batches: actors take the gradients of shards, and the driver sums them."""

import logging
from collections.abc import Callable

import numpy as np

from hkdist.cluster import tasks
from hkdist.cluster.pool import Failure, Pool
from hkdist.errors import InputError, RunError
from hkdist.harness.config import TrainConfig
from hkdist.harness.examples import Examples
from hkdist.harness.run import Run
from hkdist.harness.validating import Validator
from hkdist.instances.datasets import Dataset
from hkdist.learning.checkpoints import Checkpoint
from hkdist.learning.model import Model
from hkdist.learning.networks import Shard, Vector

_log = logging.getLogger(__name__)


class BoundLessons:
    def __init__(self, config: TrainConfig, dataset: Dataset, run: Run, pool: Pool) -> None:
        self._config, self._run, self._pool = config, run, pool
        # A model that looks at several trees is also used in one shot, so both count.
        self.score = "mean_gap_closed" if config.model.trees > 1 else "gap_closed"
        self._examples = Examples(config, dataset, run.folder / "subgraphs")
        self._validator = Validator(pool, dataset.split("validation"))
        self._generation: int | None = None
        self._crashing: set[str] = set()

    def prepare(self, step: int, model: Callable[[], Model]) -> None:
        if self._generation == self._examples.generation_of(step):
            return
        self._generation = self._examples.generation_of(step)
        count = self._examples.prepare(self._pool, step, model)
        self._run.tracker.metrics({"train/subgraphs": count}, step)
        if self._examples.failed:
            self._run.tracker.tags({"failed_rollouts": ", ".join(self._examples.failed)})

    def _shard_gradients(
        self, weights: Vector, shards: list[list[tasks.Example]]
    ) -> list[tuple[int, Shard]]:
        """With their sizes, in shard order, so that the workers' timing cannot change a sum."""
        calls = ((self._config.model, weights, shard) for shard in shards)
        outcomes = dict(self._pool.stream(tasks.gradient, enumerate(calls)))
        parts = []
        for index, shard in enumerate(shards):
            outcome = outcomes[index]
            if not isinstance(outcome, Failure):
                parts.append((len(shard), outcome))
            elif not outcome.crashed:
                raise (InputError if outcome.bad_input else RunError)(outcome.reason)
            elif len(shard) > 1:
                parts += self._shard_gradients(weights, [[example] for example in shard])
            else:
                _log.warning("%s is left out: %s", shard[0][0].name, outcome.reason)
                self._crashing.add(shard[0][0].name)
                self._run.tracker.tags({"failed_instances": ", ".join(sorted(self._crashing))})
        return parts

    def gradient(self, state: Checkpoint) -> tuple[Vector, dict[str, float]]:
        batch = [
            one for one in self._examples.batch(state.step) if one[0].name not in self._crashing
        ]
        size = self._config.train.shard_size
        parts = self._shard_gradients(
            state.weights, [batch[i : i + size] for i in range(0, len(batch), size)]
        )
        if not parts:
            raise RunError(f"every instance of step {state.step + 1} crashes its worker")
        count = sum(examples for examples, _ in parts)
        return np.sum([part.gradient for _, part in parts], axis=0) / np.float32(count), {
            "loss": sum(part.loss for _, part in parts) / count,
            "bound": sum(part.bound for _, part in parts) / count,
        }

    def validate(self, model: Model) -> dict[str, float]:
        return self._validator(model)

    def saved(self, step: int) -> None:
        self._examples.discard_before(step)
