"""The training loop: steps, validation, checkpoints and curves."""

import math
import sys
import time
from contextlib import suppress
from dataclasses import replace

import numpy as np
from tqdm import tqdm

from hkdist.errors import RunError
from hkdist.learning import networks, optimiser
from hkdist.learning.checkpoints import Checkpoint
from hkdist.learning.model import Model
from hkdist.runs.config import TrainConfig
from hkdist.runs.folder import CHECKPOINT, MODEL, Run
from hkdist.training.objective import Objective
from hkdist.training.start import Start

_BAR = "training {percentage:3.0f}%|{bar}| {elapsed}<{remaining}{postfix}"
# MLflow's charts come in sections, sorted by name, and each arm of an evaluation adds one.
# The two main curves are repeated under a name that sorts before them all.
FIRST_SECTION = "0_learning"


class Trainer:
    """Takes optimiser steps on an objective until the budget is spent."""

    def __init__(
        self,
        config: TrainConfig,
        objective: Objective,
        run: Run,
        state: Checkpoint | None,
        start: Start | None = None,
    ) -> None:
        self._config, self._objective, self._run = config, objective, run
        self._start = start or Start.of(config, state)
        self._network = self._start.network
        is_muon = config.train.optimiser == "muon"
        self._muon = optimiser.hidden_matrices(self._network) if is_muon else []
        self.state = state or self._first_state()
        self._started = time.monotonic() - self.state.seconds
        self._saved_at = time.monotonic()
        self._window: list[dict[str, float]] = []  # the curves of the steps not yet logged

    def _score(self, model: Model, step: int) -> float:
        scores = self._objective.validate(model)
        self._run.tracker.metrics(
            {f"validation/{key}": value for key, value in scores.items()}, step
        )
        name = self._objective.score
        self._run.tracker.metrics({f"{FIRST_SECTION}/validation_{name}": scores[name]}, step)
        return scores[name]

    def _describe(self, score: float) -> str:
        return f"{self._objective.score.replace('_', ' ')} {score:.1%}"

    def _first_state(self) -> Checkpoint:
        weights = networks.flatten(self._network)
        untrained = self._exported()
        return Checkpoint(
            step=0,
            seconds=0.0,
            weights=weights,
            first_moment=np.zeros_like(weights),
            second_moment=np.zeros_like(weights),
            best=untrained,
            best_step=0,
            best_score=self._score(untrained, 0),
        )

    def _model(self, state: Checkpoint) -> Model:
        networks.assign(self._network, state.weights)
        return self._exported()

    def _exported(self) -> Model:
        model = networks.export(self._network, self._config.model)
        digest = self._start.code.source_digest if self._start.code else None
        return replace(model, trained_on=self._start.trained_on, source_digest=digest)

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

    def _moved(self, gradient: networks.Vector, loss: float, rate: float) -> Checkpoint:
        state, clip = self.state, self._config.train.gradient_clip
        if self._start.optimiser is None:
            return optimiser.take_step(state, gradient, rate, clip, self._muon)

        def slope_at(weights: networks.Vector) -> tuple[networks.Vector, float]:
            if np.array_equal(weights, state.weights):
                return optimiser.clipped(gradient, clip), loss
            other, curves = self._objective.gradient(replace(state, weights=weights))
            return optimiser.clipped(other, clip), curves["loss"]

        return self._start.optimiser.take_step(state, rate, slope_at)

    def _step(self) -> Checkpoint:
        state, train = self.state, self._config.train
        began = time.monotonic()
        gradient, curves = self._objective.gradient(state)
        if not (math.isfinite(curves["loss"]) and np.isfinite(gradient).all()):
            raise self._diverged("the loss")
        rate = optimiser.learning_rate(
            train.learning_rate, train.schedule, state.step, self._progress(state)
        )
        state = self._moved(gradient, curves["loss"], rate)
        if not np.isfinite(state.weights).all():
            raise self._diverged("a weight")
        now = time.monotonic()
        self._window.append(curves | {"learning_rate": rate, "step_seconds": now - began})
        state = replace(state, seconds=now - self._started)
        if state.step % train.log_every == 0 or self._progress(state) == 1:
            self._log_curves(state.step)
        return state

    def _log_curves(self, step: int) -> None:
        means = {key: float(np.mean([one[key] for one in self._window])) for key in self._window[0]}
        means["examples_per_second"] = self._config.train.batch_size / means["step_seconds"]
        self._run.tracker.metrics({f"train/{key}": value for key, value in means.items()}, step)
        self._run.tracker.metrics({f"{FIRST_SECTION}/train_loss": means["loss"]}, step)
        self._window.clear()

    def _validated(self, state: Checkpoint) -> Checkpoint:
        model = self._model(state)
        score = self._score(model, state.step)
        if not sys.stderr.isatty():
            print(f"step {state.step}: {self._describe(score)}", file=sys.stderr, flush=True)
        if score > state.best_score or math.isnan(state.best_score):
            return replace(state, best=model, best_step=state.step, best_score=score)
        return state

    def _save(self) -> None:
        state = self.state
        state.save(self._run.folder / CHECKPOINT)
        state.best.save(self._run.folder / MODEL, step=state.best_step, score=state.best_score)
        self._objective.saved(state.step)
        self._saved_at = time.monotonic()

    def _loop(self) -> None:
        train = self._config.train
        with tqdm(
            total=1.0, initial=self._progress(self.state), bar_format=_BAR, disable=None
        ) as bar:
            while self._progress(self.state) < 1 and not train.is_flat(self.state):
                self._objective.prepare(self.state.step, lambda: self._model(self.state))
                state = self._step()
                if state.step % train.validate_every == 0 or self._progress(state) == 1:
                    state = self._validated(state)
                self.state = state
                if time.monotonic() >= self._saved_at + train.checkpoint_seconds:
                    self._save()
                bar.set_postfix_str(
                    f"step {state.step}, {self._describe(state.best_score)}", refresh=False
                )
                bar.update(self._progress(state) - bar.n)

    def train(self) -> Checkpoint:
        """Returns the last state. It is saved too, also after an error or Ctrl-C."""
        try:
            self._loop()
        except BaseException:
            with suppress(RunError):  # `state` is always a whole, finite step
                self._save()
            raise
        self._save()
        return self.state
