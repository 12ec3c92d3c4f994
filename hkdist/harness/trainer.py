"""Algorithm 1 with mini-batches: actors take gradients of shards, the driver sums and steps."""

import math
import sys
import time
from contextlib import suppress
from dataclasses import replace

import numpy as np
from tqdm import tqdm

from hkdist.cluster import tasks
from hkdist.cluster.pool import Pool
from hkdist.errors import RunError
from hkdist.harness.config import TrainConfig
from hkdist.harness.examples import Examples
from hkdist.harness.run import Run
from hkdist.harness.validating import Validator
from hkdist.instances.datasets import Dataset
from hkdist.learning import networks, optimiser
from hkdist.learning.checkpoints import Checkpoint
from hkdist.learning.model import Model

CHECKPOINT, MODEL = "checkpoint.npz", "model.npz"
_BAR = "training {percentage:3.0f}%|{bar}| {elapsed}<{remaining}{postfix}"


class Trainer:
    def __init__(
        self, config: TrainConfig, dataset: Dataset, run: Run, pool: Pool, state: Checkpoint | None
    ) -> None:
        self._config, self._run, self._pool = config, run, pool
        self._network = networks.build_network(config.model, config.seed)
        self._examples = Examples(config, dataset, run.folder / "subgraphs")
        self._validate = Validator(pool, dataset.split("validation"))
        self.state = state or self._first_state()
        self._started = time.monotonic() - self.state.seconds
        self._saved_at = time.monotonic()
        self._window: list[tuple[float, float, float]] = []  # loss, bound and seconds of each step

    def _first_state(self) -> Checkpoint:
        weights = networks.flatten(self._network)
        untrained = networks.export(self._network, self._config.model)
        scores = self._validate(untrained)
        self._run.tracker.metrics(scores)
        return Checkpoint(
            step=0,
            seconds=0.0,
            weights=weights,
            first_moment=np.zeros_like(weights),
            second_moment=np.zeros_like(weights),
            best=untrained,
            best_step=0,
            best_score=scores["validation/gap_closed"],
        )

    def _model(self, state: Checkpoint) -> Model:
        networks.assign(self._network, state.weights)
        return networks.export(self._network, self._config.model)

    def _progress(self, state: Checkpoint) -> float:
        train = self._config.train
        by_steps = state.step / train.steps if train.steps else 0
        by_time = state.seconds / 60 / train.minutes if train.minutes else 0
        return min(max(by_steps, by_time), 1.0)

    def _diverged(self, what: str) -> RunError:
        return RunError(
            f"{what} is not finite at step {self.state.step + 1}; lower train.learning_rate. "
            f"The last good state is in {self._run.folder}"
        )

    def _step(self) -> Checkpoint:
        state, train = self.state, self._config.train
        began = time.monotonic()
        batch = self._examples.batch(state.step)
        shards = [batch[first : first + train.shard_size] for first in range(0, len(batch), train.shard_size)]
        # Summed in shard order, so that neither the number of workers nor their timing matters.
        parts = self._pool.map(tasks.gradient, ((self._config.model, state.weights, shard) for shard in shards))
        gradient = np.sum([part.gradient for part in parts], axis=0) / np.float32(len(batch))
        loss = sum(part.loss for part in parts) / len(batch)
        if not (math.isfinite(loss) and np.isfinite(gradient).all()):
            raise self._diverged("the loss")
        rate = optimiser.learning_rate(train.learning_rate, train.schedule, state.step, self._progress(state))
        state = optimiser.adam_step(state, gradient, rate, train.gradient_clip)
        if not np.isfinite(state.weights).all():
            raise self._diverged("a weight")
        now = time.monotonic()
        self._window.append((loss, sum(part.bound for part in parts) / len(batch), now - began))
        state = replace(state, seconds=now - self._started)
        if state.step % train.log_every == 0 or self._progress(state) == 1:
            loss, bound, seconds = np.mean(self._window, axis=0)
            curves = {"loss": loss, "bound": bound, "graphs_per_second": len(batch) / seconds, "learning_rate": rate}
            self._run.tracker.metrics({f"train/{key}": value for key, value in curves.items()}, state.step)
            self._window.clear()
        return state

    def _validated(self, state: Checkpoint) -> Checkpoint:
        model = self._model(state)
        scores = self._validate(model)
        self._run.tracker.metrics(scores, state.step)
        score = scores["validation/gap_closed"]
        if not sys.stderr.isatty():
            print(f"step {state.step}: {score:.1%} of the gap closed", file=sys.stderr, flush=True)
        if score > state.best_score:
            return replace(state, best=model, best_step=state.step, best_score=score)
        return state

    def _save(self) -> None:
        state = self.state
        state.save(self._run.folder / CHECKPOINT)
        state.best.save(self._run.folder / MODEL, step=state.best_step, gap_closed=state.best_score)
        self._examples.discard_before(state.step)
        self._saved_at = time.monotonic()

    def _roll_out(self) -> None:
        count = self._examples.prepare(self._pool, self.state.step, lambda: self._model(self.state))
        self._run.tracker.metrics({"train/subgraphs": count}, self.state.step)
        if self._examples.failed:
            self._run.tracker.tags({"failed_rollouts": ", ".join(self._examples.failed)})

    def _loop(self) -> None:
        train = self._config.train
        prepared = None
        with tqdm(total=1.0, initial=self._progress(self.state), bar_format=_BAR, disable=None) as bar:
            while self._progress(self.state) < 1:
                if prepared != self._examples.generation_of(self.state.step):
                    prepared = self._examples.generation_of(self.state.step)
                    self._roll_out()
                state = self._step()
                if state.step % train.validate_every == 0 or self._progress(state) == 1:
                    state = self._validated(state)
                self.state = state
                if time.monotonic() >= self._saved_at + train.checkpoint_seconds:
                    self._save()
                bar.set_postfix_str(f"step {state.step}, gap closed {state.best_score:.1%}", refresh=False)
                bar.update(self._progress(state) - bar.n)

    def train(self) -> Checkpoint:
        try:
            self._loop()
        except BaseException:
            with suppress(RunError):  # `state` is always a whole, finite step
                self._save()
            raise
        self._save()
        return self.state
