"""Everything that a training needs in order to go on exactly where it was."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hkdist import storage
from hkdist.errors import InputError
from hkdist.learning.model import Model

_VECTORS = ("weights", "first_moment", "second_moment")
_NUMBERS = ("step", "seconds", "best_step", "best_score")


def _without_arrays(tree: Any, arrays: dict[str, Any]) -> Any:
    """The tree as JSON. Its arrays move to `arrays`, and leave their names behind."""
    if isinstance(tree, np.ndarray):
        name = f"optimiser/{len(arrays)}"
        arrays[name] = tree
        return {"array": name}
    if isinstance(tree, dict):  # as pairs, because JSON would turn numeric keys into text
        return {"items": [[key, _without_arrays(value, arrays)] for key, value in tree.items()]}
    if isinstance(tree, list | tuple):
        return [_without_arrays(value, arrays) for value in tree]
    return tree


def _with_arrays(tree: Any, arrays: dict[str, Any]) -> Any:
    if isinstance(tree, list):
        return [_with_arrays(value, arrays) for value in tree]
    if not isinstance(tree, dict):
        return tree
    if "array" in tree:
        return arrays.pop(tree["array"])
    return {key: _with_arrays(value, arrays) for key, value in tree["items"]}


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
    optimiser_state: Any = None
    """That of a PyTorch optimiser, with arrays for tensors. Our own need only the moments."""

    def save(self, path: Path) -> None:
        """Replaces the file at `path`, whole or not at all."""
        facts = {name: getattr(self, name) for name in _NUMBERS}
        arrays = {name: getattr(self, name) for name in _VECTORS}
        arrays |= {f"best/{name}": value for name, value in self.best.weights.items()}
        facts |= self.best.header()
        if self.optimiser_state is not None:
            facts["optimiser"] = _without_arrays(self.optimiser_state, arrays)
        storage.save_arrays(path, "checkpoint", facts, arrays)

    @classmethod
    def load(cls, path: Path) -> "Checkpoint":
        """Reads a checkpoint, and refuses one that is damaged or too new."""
        header, arrays = storage.load_arrays(path, "checkpoint")
        try:
            parts = {name: header[name] for name in _NUMBERS}
            parts |= {name: arrays.pop(name) for name in _VECTORS}
            parts["optimiser_state"] = _with_arrays(header.get("optimiser"), arrays)
            weights = {name.removeprefix("best/"): value for name, value in arrays.items()}
            return cls(best=Model.from_header(header, weights), **parts)
        except (KeyError, TypeError) as error:
            raise InputError(f"{path}: the checkpoint is damaged ({error!r})") from None
