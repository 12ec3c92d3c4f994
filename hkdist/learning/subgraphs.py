"""Search nodes kept for training, and the files that hold them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from hkdist import storage
from hkdist.instances.instance import Instance
from hkdist.instances.metrics import Ints


@dataclass(frozen=True)
class Subgraph:
    """A node's edge states, without the costs."""

    mandatory: Ints
    forbidden: NDArray[np.uint8]
    """A bit for each entry of the cost matrix."""

    @classmethod
    def of(cls, node: Instance) -> "Subgraph":
        """The edge states of a search node."""
        mask = np.zeros((node.size, node.size), bool)
        mask[*node.forbidden.T] = True
        return cls(node.mandatory, np.packbits(mask))

    def applied_to(self, instance: Instance) -> Instance:
        """The search node again, given the instance that it came from."""
        size = instance.size
        mask = np.unpackbits(self.forbidden, count=size * size).reshape(size, size)
        return replace(instance, mandatory=self.mandatory, forbidden=np.argwhere(mask))


def save_subgraphs(path: Path, instance_name: str, subgraphs: Sequence[Subgraph]) -> None:
    """Writes the subgraphs of one instance to a file."""
    arrays: dict[str, np.ndarray] = {}
    for index, subgraph in enumerate(subgraphs):
        arrays[f"mandatory{index}"] = subgraph.mandatory
        arrays[f"forbidden{index}"] = subgraph.forbidden
    storage.save_arrays(
        path, "subgraphs", {"instance": instance_name, "count": len(subgraphs)}, arrays
    )


def load_subgraphs(path: Path) -> list[Subgraph]:
    """Reads the subgraphs of one instance."""
    header, arrays = storage.load_arrays(path, "subgraphs")
    return [
        Subgraph(arrays[f"mandatory{i}"], arrays[f"forbidden{i}"]) for i in range(header["count"])
    ]
