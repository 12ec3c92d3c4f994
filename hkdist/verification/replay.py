"""Replays a proof's search: it assumes a tour of at most some weight, and refutes every node.

A node is a state for each edge. Each rule only fixes edges as every such tour in the node has them.
"""

import numpy as np

from hkdist.instances.metrics import Ints
from hkdist.verification.cuts import Cut, DominoCut, PackingCut, PathCut
from hkdist.verification.edges import FORBIDDEN, FREE, MANDATORY, Edges, States
from hkdist.verification.pricing import LARGEST, Pricing
from hkdist.verification.proof_file import require
from hkdist.verification.trees import OneTree

_MOST_STATE_BYTES = 4 << 30


class Replay:
    """The nodes that are not yet refuted. Node 0 has every tour of at most `target`."""

    def __init__(self, edges: Edges, weights: Ints, states: States, target: int) -> None:
        self._size, self._target = edges.size, target
        half, u, v = edges.size // 2, edges.u, edges.v
        has_pairs = np.count_nonzero((states == MANDATORY) & (v - u == half)) == half
        self._is_split = bool(edges.size % 2 == 0 and has_pairs and u.max() < half <= v.min())
        self._cuts: list[Cut] = []
        self._work_on(edges, weights)
        self._nodes = 1
        self.open: dict[int, States] = {}
        self._keep(0, states)

    def _work_on(self, edges: Edges, weights: Ints) -> None:
        self._edges, self._weights = edges, weights
        self._pricing = Pricing(edges, weights, self._cuts)

    def apply(self, kind: str, numbers: Ints) -> list[int]:
        """Takes one record. Returns the nodes that it is about."""
        if kind == "D":
            self._cuts.append(DominoCut(numbers, self._size))
        elif kind == "N":
            self._cuts.append(PathCut(numbers, self._size))
        elif kind == "P":
            self._cuts.append(PackingCut(numbers, self._size, self._is_split))
        else:
            require(kind in "BS" and len(numbers), "a record is of no known kind")
            node = int(numbers[0])
            require(0 <= node < self._nodes, f"there is no node {node}")
            return self._bound(node, numbers[1:]) if kind == "B" else self._split(node, numbers[1:])
        return []

    def _keep(self, node: int, states: States) -> None:
        if self._propagate(states):
            require(
                (len(self.open) + 1) * len(states) < _MOST_STATE_BYTES, "too many nodes are open"
            )
            self.open[node] = states

    def _propagate(self, states: States) -> bool:
        """The circuit rules. False if they refute the node."""
        edges = self._edges
        while True:
            is_free, is_taken = states == FREE, states == MANDATORY
            lacking, spare = 2 - edges.degrees(is_taken), edges.degrees(is_free)
            if (lacking < 0).any() or (lacking > spare).any():
                return False
            is_full, is_needy = lacking == 0, lacking == spare
            if (is_full != is_needy).any():  # a vertex that is both has no free edge
                for free, u, v in edges.blocks(is_free):
                    states[free[is_needy[u] | is_needy[v]]] = MANDATORY
                    states[free[is_full[u] | is_full[v]]] = FORBIDDEN
                continue
            taken = np.flatnonzero(is_taken)
            far_end = self._far_ends(taken)
            if far_end is None:
                return False
            if len(taken) == self._size:
                return sum(self._weights[taken].tolist()) <= self._target
            closing = np.concatenate(
                [free[far_end[u] == v] for free, u, v in edges.blocks(is_free)]
            )
            if not len(closing) or len(taken) == self._size - 1:
                return True
            states[closing] = FORBIDDEN

    def _far_ends(self, taken: Ints) -> Ints | None:
        """For each end of a path of these edges, the other. None if they close a short cycle."""
        far_end = list(range(self._size))
        _, u, v = self._edges.block(taken)
        for count, (a, b) in enumerate(zip(u.tolist(), v.tolist(), strict=True)):
            if far_end[a] == b and count < self._size - 1:
                return None
            one, other = far_end[a], far_end[b]
            far_end[one], far_end[other] = other, one
        return np.array(far_end)

    def _split(self, node: int, ends: Ints) -> list[int]:
        """Every tour either lacks the edge or has it."""
        require(len(ends) == 2, "a split does not name an edge")
        without, with_edge = self._nodes, self._nodes + 1
        self._nodes += 2
        states = self.open.pop(node, None)
        if states is not None:
            edge = np.flatnonzero((self._edges.u == ends[0]) & (self._edges.v == ends[1]))
            before = states[edge[0]] if len(edge) else FORBIDDEN
            for child, state in ((without, FORBIDDEN), (with_edge, MANDATORY)):
                if before in (FREE, state):
                    own = states.copy()
                    own[edge] = state
                    self._keep(child, own)
        return [without, with_edge]

    def _bound(self, node: int, numbers: Ints) -> list[int]:
        """The bound rule, and the same for the node with one more edge fixed."""
        is_whole = len(numbers) >= self._size and (len(numbers) - self._size) % 2 == 0
        require(is_whole, f"a bound needs {self._size} multipliers, and a price for each cut")
        require(numbers.min() > -LARGEST and numbers.max() < LARGEST, "a number is absurdly large")
        states = self.open.pop(node, None)
        if states is None:
            return []
        theta, pairs = numbers[: self._size], numbers[self._size :].tolist()
        weights, constant = self._pricing.priced(theta, pairs[::2], pairs[1::2])
        tree = OneTree(self._edges, weights, states)
        slack = self._target - constant - sum(weights[tree.edges].tolist())
        if not tree.exists or slack < 0:
            return []
        self._keep(node, tree.fixed(slack))
        self._drop_forbidden_edges()
        return [node]

    def _drop_forbidden_edges(self) -> None:
        """Only for speed: an edge that the one open node forbids is needed no more."""
        if len(self.open) != 1:
            return
        [(node, states)] = self.open.items()
        is_live = states != FORBIDDEN
        if np.count_nonzero(is_live) < len(states) / 2:
            edges = Edges(self._size, self._edges.u[is_live], self._edges.v[is_live])
            self._work_on(edges, self._weights[is_live])
            self.open[node] = states[is_live]
