"""The lightest 1-tree of a list of edges, and the edges that cost too much to take or to avoid."""

from collections.abc import Iterator

import numpy as np

from hkdist.instances.metrics import Ints
from hkdist.verification.edges import FORBIDDEN, FREE, MANDATORY, Edges, Flags, States

NEVER = 1 << 61  # far beyond any weight
_BATCH = 8  # edges for each vertex that are sorted at a time


def _lightest_between(edges: Edges, weights: Ints, chosen: Flags, parts: Ints) -> Ints:
    """A sorted batch of the lightest chosen edges between parts. It unchooses those within one."""
    count = _BATCH * edges.size
    lightest, limit = np.zeros(0, np.int64), NEVER
    for numbers, u, v in edges.blocks(chosen):
        joins = parts[u] != parts[v]
        chosen[numbers] = joins
        lightest = np.concatenate([lightest, numbers[joins & (weights[numbers] < limit)]])
        if len(lightest) > count:
            lightest = lightest[np.argpartition(weights[lightest], count)[:count]]
            limit = weights[lightest].max()
    return lightest[np.argsort(weights[lightest])]


def _spanning_tree(edges: Edges, weights: Ints, states: States) -> list[int]:
    """Kruskal's algorithm on all vertices but 0. Fewer than size - 2 edges if they fall apart."""
    leader, tree = list(range(edges.size)), []

    def join(batch: Ints) -> None:
        for edge, a, b in zip(*(own.tolist() for own in edges.block(batch)), strict=True):
            while leader[a] != a:
                leader[a] = a = leader[leader[a]]
            while leader[b] != b:
                leader[b] = b = leader[leader[b]]
            if a != b:
                leader[a] = b
                tree.append(edge)
                if len(tree) == edges.size - 2:
                    return

    join(np.flatnonzero((states == MANDATORY) & (edges.u > 0)))
    untried = (states == FREE) & (edges.u > 0)
    while len(tree) < edges.size - 2:
        parts = np.array(leader)
        while (parts[parts] != parts).any():
            parts = parts[parts]
        batch = _lightest_between(edges, weights, untried, parts)
        if not len(batch):
            break
        join(batch)
    return tree


class OneTree:
    """A spanning tree of all vertices but 0, and two edges at 0.

    Mandatory edges come first. They close no short cycle, and no vertex has three.
    """

    def __init__(self, graph: Edges, weights: Ints, states: States) -> None:
        self._graph, self._size, self._weights, self._states = graph, graph.size, weights, states
        spokes = np.flatnonzero((graph.u == 0) & (states != FORBIDDEN))
        self._spokes = spokes[np.argsort(self._ranks(spokes))]
        self._spanning = np.array(_spanning_tree(graph, weights, states), np.int64)
        self.edges = np.concatenate([self._spanning, self._spokes[:2]])
        self.exists = len(self.edges) == graph.size

    def _ranks(self, edges: Ints) -> Ints:
        return np.where(self._states[edges] == MANDATORY, -NEVER, self._weights[edges])

    def _rooted(self) -> tuple[list[Ints], Ints, Ints]:
        """Each vertex's ancestors 1, 2, 4, ... steps up, its depth, and the edge to its parent."""
        around: list[list[tuple[int, int]]] = [[] for _ in range(self._size)]
        columns = (own.tolist() for own in self._graph.block(self._spanning))
        for edge, a, b in zip(*columns, strict=True):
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

    def fixed(self, slack: int) -> States:
        """The states that all 1-trees share which weigh at most `slack` more than this one."""
        weights, states, slack = self._weights, self._states.copy(), min(slack, NEVER // 2)
        ancestors, depth, above = self._rooted()
        is_chord = (states == FREE) & (self._graph.u > 0)
        is_chord[self._spanning] = False
        # Most chords are too heavy whichever edge they displace, and need no closer look.
        is_far = is_chord & (weights > int(self._ranks(self._spanning).max()) + slack)
        states[is_far] = FORBIDDEN

        # Tables by level, on the 2^level edges above each vertex: the dearest of them, and the
        # cheapest chord that spans them all. A chord displaces the former, or replaces any.
        dearest = [self._ranks(above)]
        for jump in ancestors[:-1]:
            dearest.append(np.maximum(dearest[-1], dearest[-1][jump]))
        cheapest = np.full((len(ancestors), self._size), NEVER)
        for chords, u, v in self._graph.blocks(is_chord & ~is_far):
            chord_weights, displaced = weights[chords], np.full(len(chords), -NEVER)
            for level, which, starts in _stretches(ancestors, depth, u, v):
                displaced[which] = np.maximum(displaced[which], dearest[level][starts])
                np.minimum.at(cheapest[level], starts, chord_weights[which])
            states[chords[chord_weights - displaced > slack]] = FORBIDDEN
        for level in range(len(ancestors) - 1, 0, -1):
            cheapest[level - 1] = np.minimum(cheapest[level - 1], cheapest[level])
            np.minimum.at(cheapest[level - 1], ancestors[level - 1], cheapest[level])
        states[above[2:][cheapest[0, 2:] - weights[above[2:]] > slack]] = MANDATORY

        taken, spare = self._spokes[:2], self._spokes[2:]
        states[spare[weights[spare] - self._ranks(taken)[1] > slack]] = FORBIDDEN
        states[taken[weights[spare].min(initial=NEVER) - weights[taken] > slack]] = MANDATORY
        return states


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
