"""What an actor hands back from a training step. It needs no PyTorch."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray


@dataclass(frozen=True)
class Shard:
    """Sums over the examples of a shard."""

    gradient: NDArray[np.float32]
    loss: float
    bound: float

    def means(self, examples: int) -> tuple[NDArray[np.float32], dict[str, float]]:
        """The mean gradient, and the mean loss and bound by name."""
        curves = {"loss": self.loss / examples, "bound": self.bound / examples}
        return self.gradient / np.float32(examples), curves

    def __add__(self, other: "Shard") -> "Shard":
        return Shard(
            self.gradient + other.gradient, self.loss + other.loss, self.bound + other.bound
        )
