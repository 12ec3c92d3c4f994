"""Trains an ascent model: its rule on the bounds reached, and its ranker on proved tours."""

import logging
from collections.abc import Callable, Sequence
from functools import lru_cache

import numpy as np
from tqdm import tqdm

from hkdist.datasets.patches import patch
from hkdist.datasets.splits import Dataset, Source
from hkdist.distributed import tasks
from hkdist.distributed.pool import Pool
from hkdist.distributed.worker import Failure
from hkdist.errors import InputError, RunError
from hkdist.instances.instance import Instance
from hkdist.learning.checkpoints import Checkpoint
from hkdist.learning.gradients import Vector
from hkdist.learning.model import Model
from hkdist.learning.proved_tours import MOST_NODES, ProvedTour
from hkdist.runs.config import TrainConfig
from hkdist.runs.folder import Run
from hkdist.training.crashes import CrashFilter
from hkdist.training.scoring import Scorer

_log = logging.getLogger(__name__)
_TOURS_PER_ROOT, _CHUNK = 12, 25


class AscentObjective:
    """Rollouts do not depend on the clock, so a resumed run proves the same tours again."""

    score = "gap_closed_and_edges_found"

    def __init__(self, config: TrainConfig, dataset: Dataset, run: Run, pool: Pool) -> None:
        self._config, self._dataset, self._pool = config, dataset, pool
        self._sources = dataset.split("train")
        self._portable = lru_cache(128)(lambda source: source.portable())
        self._tours = self._prove(self._sources)
        self._held_out = self._prove(dataset.split("validation"))
        run.tracker.metrics({"train/proved_tours": len(self._tours)})
        self._crash_filter = CrashFilter(pool, run.tracker)
        self._scorer = Scorer(self._crash_filter, dataset.split("validation"))

    def _prove(self, sources: Sequence[Source]) -> list[ProvedTour]:
        config = self._config
        settings = (config.train.subgraphs, config.solver, config.seed)
        calls = ((index, (source.portable(), *settings)) for index, source in enumerate(sources))
        outcomes = self._pool.stream(tasks.proved_tours, calls)
        tours = []
        for index, outcome in sorted(
            tqdm(outcomes, "proofs", len(sources), leave=False, disable=None)
        ):
            if isinstance(outcome, Failure):
                _log.warning("The rollout of %s failed: %s", sources[index].name, outcome.reason)
            else:
                tours += outcome
        if not tours:
            raise InputError(
                f"the solver proved no tour within {MOST_NODES} nodes on {sources[0].name} or the "
                "instances beside it, so the ranker has nothing to learn from; use solver=fast"
            )
        return tours

    def prepare(self, step: int, model: Callable[[], Model]) -> None:
        """All tours were proved at the start."""

    def _example(self, number: int) -> tasks.AscentExample:
        random = np.random.default_rng(number)
        is_fresh = random.random() < self._config.train.fresh_share
        root = self._dataset.fresh(number) if is_fresh else None
        own = root or self._portable(self._sources[random.integers(len(self._sources))])
        if isinstance(own, Instance):  # so that only the patch travels
            own = patch(own, tasks.MOST_ROOT_CITIES, random)
        tours = [self._tours[i] for i in random.integers(len(self._tours), size=_TOURS_PER_ROOT)]
        return tasks.AscentExample(own, tours, int(random.integers(2**63)))

    def gradient(self, state: Checkpoint) -> tuple[Vector, dict[str, float]]:
        """The mean gradient of this step's batch, the ranker's loss and the rule's mean bound."""
        config, size = self._config, self._config.train.batch_size
        first = (config.seed << 40) + state.step * size
        examples, summed = self._crash_filter.add_up(
            tasks.ascent_gradient,
            [self._example(number) for number in range(first, first + size)],
            size=config.train.shard_size,
            arguments=lambda shard: (config.model, state.weights, shard),
            name=lambda example: example.root.name,
        )
        if not examples:
            raise RunError(f"every instance of step {state.step + 1} crashes its worker")
        count = len(examples)
        curves = {"loss": summed.loss / count, "bound": summed.bound / count}
        return summed.gradient / np.float32(count), curves

    def validate(self, model: Model) -> dict[str, float]:
        """The gap that the first ascent closes, and the share of the proved tours ranked first."""
        scores = self._scorer(model)
        parts = self._crash_filter.map(
            tasks.shares_found,
            self._held_out,
            size=_CHUNK,
            arguments=lambda chunk: (model, chunk),
            name=lambda proved: proved.instance.name,
        )
        found = float(np.mean([share for _, shares in parts for share in shares]))
        return scores | {"edges_found": found, self.score: (scores["gap_closed"] + found) / 2}

    def saved(self, step: int) -> None:
        """Nothing is kept on disk."""
