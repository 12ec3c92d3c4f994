"""Trains a search policy on the choices that rollout actors record."""

import logging
from collections import defaultdict
from collections.abc import Sequence

import numpy as np
from tqdm import tqdm

from hkdist.datasets.splits import Dataset, Source
from hkdist.distributed import tasks
from hkdist.distributed.pool import Pool
from hkdist.distributed.worker import Failure
from hkdist.errors import InputError
from hkdist.learning import networks, policy
from hkdist.learning.checkpoints import Checkpoint
from hkdist.learning.model import Model
from hkdist.runs.config import TrainConfig
from hkdist.runs.folder import Run
from hkdist.solver.rollout import Records
from hkdist.training.objective import Objective

_log = logging.getLogger(__name__)
_MOST_RECORDS = 1_000_000  # of each kind; with more instances, each gives fewer
_LEAST_SCORED = 10  # fewer records have next to no variance, and would swamp the score


class PolicyObjective(Objective):
    """Rollouts do not depend on the clock, so a resumed run records the same choices again."""

    score = "variance_explained"

    def __init__(
        self, config: TrainConfig, dataset: Dataset, run: Run, pool: Pool, *_: object
    ) -> None:
        self._config, self._pool = config, pool
        self._network = networks.build_network(config.model)
        self._records = self._roll_out(dataset.split("train"))
        held_out = self._roll_out(dataset.split("validation"))
        enough = {kind: rows for kind, rows in held_out.items() if len(rows) >= _LEAST_SCORED}
        self._held_out = enough or held_out
        run.tracker.metrics(
            {f"train/{kind}_records": len(rows) for kind, rows in self._records.items()}
        )

    def _roll_out(self, sources: Sequence[Source]) -> dict[str, Records]:
        config = self._config
        settings = (
            config.solver,
            config.train.subgraphs,
            _MOST_RECORDS // len(sources) + 1,
            config.seed,
        )
        calls = ((index, (source.portable(), *settings)) for index, source in enumerate(sources))
        outcomes = self._pool.stream(tasks.choices, calls)
        parts = defaultdict(list)
        for index, outcome in sorted(
            tqdm(outcomes, "rollouts", len(sources), leave=False, disable=None)
        ):
            if isinstance(outcome, Failure):
                _log.warning("The rollout of %s failed: %s", sources[index].name, outcome.reason)
                continue
            for kind, rows in outcome.items():
                parts[kind].append(rows)
        if not parts:
            raise InputError(
                "the solver made no choices to learn from; use solver=fast and larger instances"
            )
        return {kind: np.concatenate(parts[kind]) for kind in sorted(parts)}

    def gradient(self, state: Checkpoint) -> tuple[networks.Vector, dict[str, float]]:
        """The gradient of the squared error on a sample of the recorded choices."""
        random = np.random.default_rng([self._config.seed, state.step])
        size = self._config.train.batch_size
        batch = {
            kind: rows[random.integers(len(rows), size=size)]
            for kind, rows in self._records.items()
        }
        networks.assign(self._network, state.weights)
        gradient, loss = policy.policy_gradient(self._network, batch)
        return gradient, {"loss": loss}

    def validate(self, model: Model) -> dict[str, float]:
        """The variance that the model explains in the choices on the validation split."""
        networks.restore(self._network, model)
        scores = {
            f"{self.score}_{kind}": policy.variance_explained(self._network, kind, rows)
            for kind, rows in self._held_out.items()
        }
        return {self.score: float(np.mean(list(scores.values()))), **scores}
