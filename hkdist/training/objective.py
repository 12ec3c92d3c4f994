"""What a trainer learns from: gradients for each step, and scores for a model."""

from collections.abc import Callable
from typing import Protocol

from hkdist.learning.checkpoints import Checkpoint
from hkdist.learning.model import Model
from hkdist.learning.networks import Vector


class Objective(Protocol):
    """A way of learning. It is made from the config, data, run, pool, user's network and loss."""

    score: str
    """The validation score that picks the best model."""

    def prepare(self, step: int, model: Callable[[], Model]) -> None:
        """Runs any rollouts that `step` needs."""

    def gradient(self, state: Checkpoint) -> tuple[Vector, dict[str, float]]:
        """The batch's mean gradient, and curves to log, among them "loss"."""

    def validate(self, model: Model) -> dict[str, float]:
        """The model's scores on the validation split, among them `score`."""

    def saved(self, step: int) -> None:
        """No run will resume before `step`."""
