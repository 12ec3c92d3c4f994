"""Everything that a training needs in order to go on exactly where it was."""

from dataclasses import asdict, dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from hkdist import storage
from hkdist.errors import InputError
from hkdist.learning.model import Architecture, Model

_VECTORS = ("weights", "first_moment", "second_moment")
_NUMBERS = ("step", "seconds", "best_step", "best_score")


@dataclass(frozen=True, kw_only=True)
class Checkpoint:
    """A training after a whole step: its weights, its optimiser's state, and its best model."""

    step: int
    seconds: float
    weights: NDArray[np.float32]
    first_moment: NDArray[np.float32]
    second_moment: NDArray[np.float32]
    best: Model
    best_step: int
    best_score: float

    def save(self, path: Path) -> None:
        """Replaces the file at `path`, whole or not at all."""
        facts = {name: getattr(self, name) for name in _NUMBERS}
        arrays = {name: getattr(self, name) for name in _VECTORS}
        arrays |= {f"best/{name}": value for name, value in self.best.weights.items()}
        facts["architecture"] = asdict(self.best.architecture)
        storage.save_arrays(path, "checkpoint", facts, arrays)

    @classmethod
    def load(cls, path: Path) -> "Checkpoint":
        """Reads a checkpoint, and refuses one that is damaged or too new."""
        header, arrays = storage.load_arrays(path, "checkpoint")
        try:
            parts = {name: header[name] for name in _NUMBERS}
            parts |= {name: arrays.pop(name) for name in _VECTORS}
            weights = {name.removeprefix("best/"): value for name, value in arrays.items()}
            return cls(best=Model(Architecture(**header["architecture"]), weights), **parts)
        except (KeyError, TypeError) as error:
            raise InputError(f"{path}: the checkpoint is damaged ({error!r})") from None
