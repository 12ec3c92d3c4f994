"""What each training step sees: fresh instances, the training set, and its search nodes."""

import logging
import shutil
from collections.abc import Callable
from functools import lru_cache
from pathlib import Path

import numpy as np
from tqdm import tqdm

from hkdist.datasets.splits import Dataset, Source
from hkdist.distributed import tasks
from hkdist.distributed.pool import Pool
from hkdist.distributed.worker import Failure
from hkdist.errors import InputError
from hkdist.learning.model import Model
from hkdist.learning.subgraphs import load_subgraphs, save_subgraphs
from hkdist.runs.config import TrainConfig

_log = logging.getLogger(__name__)
_CACHED_INSTANCES = 128


def portable_cache() -> Callable[[Source], tasks.Portable]:
    """Gives the form of a source to send to an actor, and remembers the latest ones."""
    return lru_cache(_CACHED_INSTANCES)(lambda source: source.portable())


def example_numbers(config: TrainConfig, step: int) -> range:
    """A number for each example of a step, which no other step or seed has."""
    first = (config.seed << 40) + step * config.train.batch_size
    return range(first, first + config.train.batch_size)


class Examples:
    """Subgraphs live in folder/<step of their rollout>/<instance>.npz, and are read as needed."""

    def __init__(self, config: TrainConfig, dataset: Dataset, folder: Path) -> None:
        self._config, self._dataset, self._folder = config, dataset, folder
        self._sources = dataset.split("train")
        self._generation = folder
        self._ends = np.zeros(0, int)  # of each instance's examples: its root, then its subgraphs
        self._read = lru_cache(_CACHED_INSTANCES)(load_subgraphs)
        self._portable = portable_cache()
        self.failed: list[str] = []

    def generation_of(self, step: int) -> int:
        """The step at which the rollouts that serve `step` are run."""
        every = self._config.train.refresh_every
        return step - step % every if every else 0

    def _needs_rollouts(self) -> bool:
        keeps_some = self._config.train.fresh_share < 1
        return self._config.has_subgraphs and (keeps_some or self._dataset.fresh(0) is None)

    @property
    def wanted(self) -> int:
        """How many subgraphs the rollouts are asked for."""
        return len(self._sources) * self._config.train.subgraphs if self._needs_rollouts() else 0

    def _file(self, index: int) -> Path:
        return self._generation / f"{index}.npz"

    def prepare(self, pool: Pool, step: int, model: Callable[[], Model]) -> int:
        """Runs the rollouts that `step` needs and the disk lacks. Returns the subgraphs' count."""
        generation = self.generation_of(step)
        self._generation = self._folder / str(generation)
        counts = np.zeros(len(self._sources), int)
        if self._needs_rollouts():
            self._generation.mkdir(parents=True, exist_ok=True)
            missing = [i for i in range(len(self._sources)) if not self._file(i).exists()]
            if missing and generation not in (0, step):
                raise InputError(f"cannot resume: subgraphs are missing from {self._generation}")
            self._roll_out(pool, missing, model() if generation else None, generation)
            counts[:] = [len(self._read(self._file(i))) for i in range(len(counts))]
        self._ends = np.cumsum(counts + 1)
        return int(counts.sum())

    def _roll_out(
        self, pool: Pool, indices: list[int], model: Model | None, generation: int
    ) -> None:
        config, seed = self._config, self._config.seed + generation
        relaxation = config.model.kind.relaxation
        settings = (config.solver, config.train.subgraphs, model, seed, relaxation)
        outcomes = pool.stream(
            tasks.rollout, ((i, (self._sources[i].portable(), *settings)) for i in indices)
        )
        for index, outcome in tqdm(outcomes, "rollouts", len(indices), leave=False, disable=None):
            name = self._sources[index].name
            if isinstance(outcome, Failure):
                _log.warning("The rollout of %s failed: %s", name, outcome.reason)
                self.failed.append(name)
                outcome = []
            save_subgraphs(self._file(index), name, outcome)

    def discard_before(self, step: int) -> None:
        """Deletes the subgraphs that a run resumed at `step` no longer needs."""
        for folder in self._folder.glob("[0-9]*"):
            if int(folder.name) < self.generation_of(max(step - 1, 0)):
                shutil.rmtree(folder)

    def batch(self, step: int) -> list[tasks.Example]:
        """Depends on the seed and the step alone."""
        train = self._config.train
        random = np.random.default_rng([self._config.seed, step])
        examples: list[tasks.Example] = []
        for number in example_numbers(self._config, step):
            fresh = self._dataset.fresh(number) if random.random() < train.fresh_share else None
            examples.append(
                (fresh, None) if fresh else self._kept(int(random.integers(self._ends[-1])))
            )
        return examples

    def _kept(self, number: int) -> tasks.Example:
        index = int(np.searchsorted(self._ends, number, side="right"))
        from_last = int(self._ends[index]) - number
        source: Source = self._sources[index]
        subgraphs = self._read(self._file(index)) if self._needs_rollouts() else []
        subgraph = subgraphs[-from_last] if from_last <= len(subgraphs) else None
        return self._portable(source), subgraph
