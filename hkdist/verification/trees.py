"""The lightest 1-tree of a list of edges, and what it costs to take or to avoid each edge."""

from collections.abc import Iterator

import numpy as np

from hkdist.instances.metrics import Ints

NEVER = 1 << 61  # far beyond any weight


def _spanning_tree(size: int, u: Ints, v: Ints, order: Ints) -> list[int]:
    """Kruskal's algorithm on all vertices but 0. Fewer than size - 2 edges if they fall apart."""
    leader, tree = list(range(size)), []
    for first in range(0, len(order), 4 * size):
        edges = order[first : first + 4 * size]
        for edge, a, b in zip(edges.tolist(), u[edges].tolist(), v[edges].tolist(), strict=True):
            while leader[a] != a:
                leader[a] = a = leader[leader[a]]
            while leader[b] != b:
                leader[b] = b = leader[leader[b]]
            if a != b:
                leader[a] = b
                tree.append(edge)
        if len(tree) == size - 2:
            break
    return tree


class OneTree:
    """A spanning tree of all vertices but 0, and two edges at 0. Each edge has u < v.

    Mandatory edges come first. They close no short cycle, and no vertex has three.
    """

    def __init__(self, size: int, u: Ints, v: Ints, weights: Ints, mandatory: Ints) -> None:
        self._size, self._u, self._v, self._weights = size, u, v, weights
        self._ranks = np.where(mandatory, -NEVER, weights)
        order = np.argsort(self._ranks)
        self._spokes = order[u[order] == 0]
        self._spanning = _spanning_tree(size, u, v, order[u[order] > 0])
        self.edges = np.array([*self._spanning, *self._spokes[:2]], np.int64)
        self.exists = len(self.edges) == size

    def _rooted(self) -> tuple[list[Ints], Ints, Ints]:
        """Each vertex's ancestors 1, 2, 4, ... steps up, its depth, and the edge to its parent."""
        around: list[list[tuple[int, int]]] = [[] for _ in range(self._size)]
        ends = (own[self._spanning].tolist() for own in (self._u, self._v))
        for edge, a, b in zip(self._spanning, *ends, strict=True):
            around[a].append((b, edge))
            around[b].append((a, edge))
        parent, depth, above = [1] * self._size, [0] * self._size, [-1] * self._size
        reached = [1]
        for vertex in reached:
            for child, edge in around[vertex]:
                if edge != above[vertex]:
                    parent[child], depth[child], above[child] = vertex, depth[vertex] + 1, edge
                    reached.append(child)
        ancestors = [np.array(parent)]
        while 1 << len(ancestors) <= max(depth):
            ancestors.append(ancestors[-1][ancestors[-1]])
        return ancestors, np.array(depth), np.array(above)

    def penalties(self) -> Ints:
        """What a 1-tree weighs more with each edge outside this one, or without each edge in it."""
        ancestors, depth, above = self._rooted()
        is_outside = self._u > 0
        is_outside[self.edges] = False
        chords = np.flatnonzero(is_outside)
        chord_weights = self._weights[chords]

        # Tables by level, on the 2^level edges above each vertex: the dearest of them, and the
        # cheapest chord that spans them all. A chord displaces the former, or replaces any.
        dearest = [self._ranks[above]]
        for jump in ancestors[:-1]:
            dearest.append(np.maximum(dearest[-1], dearest[-1][jump]))
        cheapest = np.full((len(ancestors), self._size), NEVER)
        displaced = np.full(len(chords), -NEVER)
        for level, which, starts in _stretches(ancestors, depth, self._u[chords], self._v[chords]):
            displaced[which] = np.maximum(displaced[which], dearest[level][starts])
            np.minimum.at(cheapest[level], starts, chord_weights[which])
        for level in range(len(ancestors) - 1, 0, -1):
            cheapest[level - 1] = np.minimum(cheapest[level - 1], cheapest[level])
            np.minimum.at(cheapest[level - 1], ancestors[level - 1], cheapest[level])

        penalties = np.empty_like(self._weights)
        penalties[chords] = chord_weights - displaced
        penalties[above[2:]] = cheapest[0, 2:] - self._weights[above[2:]]
        taken, spare = self._spokes[:2], self._spokes[2:]
        penalties[spare] = self._weights[spare] - self._ranks[taken[1]]
        penalties[taken] = self._weights[spare].min(initial=NEVER) - self._weights[taken]
        return penalties


def _stretches(
    ancestors: list[Ints], depth: Ints, a: Ints, b: Ints
) -> Iterator[tuple[int, Ints, Ints]]:
    """Splits the tree paths from a to b into stretches of 2^level edges.

    Yields a level, the paths that have such a stretch, and the lower end of each.
    """
    a, b = np.where(depth[a] >= depth[b], (a, b), (b, a))
    lead = depth[a] - depth[b]
    for level, jump in enumerate(ancestors):
        which = np.flatnonzero(lead >> level & 1)
        yield level, which, a[which]
        a[which] = jump[a[which]]
    for level, jump in reversed(list(enumerate(ancestors))):
        which = np.flatnonzero(jump[a] != jump[b])
        for end in (a, b):
            yield level, which, end[which]
            end[which] = jump[end[which]]
    which = np.flatnonzero(a != b)
    for end in (a, b):
        yield 0, which, end[which]
