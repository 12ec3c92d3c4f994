"""The list of edges. It may have millions, so it is kept narrow and worked on in blocks."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from hkdist.instances.metrics import Ints

FORBIDDEN, FREE, MANDATORY = 0, 1, 2
BLOCK = 1 << 16

Flags = NDArray[np.bool_]
States = NDArray[np.int8]
Block = tuple[Ints, Ints, Ints]
"""Some edges' numbers, their lower ends and their higher ends."""


def vertex_type(size: int) -> np.dtype:
    """The narrowest signed integer that holds every vertex, and their count."""
    return np.min_scalar_type(-size - 1)


class Edges:
    """Pairs u < v among `size` vertices, sorted by u."""

    def __init__(self, size: int, u: Ints, v: Ints) -> None:
        self.size, self.u, self.v = size, u, v
        self._starts = np.searchsorted(u, np.arange(size + 1, dtype=u.dtype))
        self._counts = np.diff(self._starts)

    def block(self, numbers: Ints) -> Block:
        """The edges with these numbers."""
        return numbers, self.u[numbers].astype(np.int64), self.v[numbers].astype(np.int64)

    def blocks(self, chosen: Flags) -> Iterator[Block]:
        """The chosen edges, in order."""
        for first in range(0, len(chosen), BLOCK):
            yield self.block(first + np.flatnonzero(chosen[first : first + BLOCK]))

    def within(self, members: Ints) -> Iterator[Block]:
        """The edges with both ends among these distinct vertices."""
        is_member = np.zeros(self.size, bool)
        is_member[members] = True
        rows = 1 + BLOCK // int(self._counts.max(initial=1))
        for first in range(0, len(members), rows):
            own = members[first : first + rows]
            counts = self._counts[own]
            earlier = np.cumsum(counts) - counts
            numbers = np.arange(counts.sum()) + np.repeat(self._starts[own] - earlier, counts)
            yield self.block(numbers[is_member.take(self.v[numbers])])

    def degrees(self, chosen: Flags) -> Ints:
        """How many of the chosen edges each vertex has."""
        degrees = np.zeros(self.size, np.int64)
        for _, u, v in self.blocks(chosen):
            degrees += np.bincount(np.concatenate([u, v]), minlength=self.size)
        return degrees
