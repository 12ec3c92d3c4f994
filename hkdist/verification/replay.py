"""Replays a proof's search: it assumes a tour of at most some weight, and refutes every node.

A node is a state for each edge. Each rule only fixes edges as every such tour in the node has them.
"""

import numpy as np

from hkdist.instances.metrics import Ints
from hkdist.verification.cuts import Cut, DominoCut, PackingCut, PathCut
from hkdist.verification.proof_file import require
from hkdist.verification.trees import NEVER, OneTree

FORBIDDEN, FREE, MANDATORY = 0, 1, 2
LARGEST = 1 << 50  # of a weight, a multiplier or a price: their sums then stay far inside 64 bits
_MOST_STATE_BYTES, _MOST_CACHED_TERMS = 4 << 30, 20_000_000


class Replay:
    """The nodes that are not yet refuted. Node 0 has every tour of at most `target`."""

    def __init__(
        self, size: int, u: Ints, v: Ints, weights: Ints, states: Ints, target: int
    ) -> None:
        self._size, self._u, self._v, self._weights, self._target = size, u, v, weights, target
        half = size // 2
        has_pairs = np.count_nonzero((states == MANDATORY) & (v == u + half)) == half
        self._is_split = bool(
            size % 2 == 0 and has_pairs and (u < half).all() and (v >= half).all()
        )
        self._cuts: list[Cut] = []
        self._terms: dict[int, tuple[Ints, Ints, int]] = {}
        self._cached_terms = 0
        self._nodes = 1
        self.open: dict[int, Ints] = {}
        self._keep(0, states)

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

    def _keep(self, node: int, states: Ints) -> None:
        if self._propagate(states):
            require(
                (len(self.open) + 1) * len(states) < _MOST_STATE_BYTES, "too many nodes are open"
            )
            self.open[node] = states

    def _propagate(self, states: Ints) -> bool:
        """The circuit rules. False if they refute the node."""
        while True:
            free, taken = np.flatnonzero(states == FREE), np.flatnonzero(states == MANDATORY)
            lacking, spare = 2 - self._degrees(taken), self._degrees(free)
            if (lacking < 0).any() or (lacking > spare).any():
                return False
            u, v = self._u[free], self._v[free]
            surplus = (lacking[u] == 0) | (lacking[v] == 0)
            needed = (lacking[u] == spare[u]) | (lacking[v] == spare[v])
            if not (surplus.any() or needed.any()):
                far_end = self._far_ends(taken)
                if far_end is None:
                    return False
                if len(taken) == self._size:
                    return sum(self._weights[taken].tolist()) <= self._target
                surplus = (far_end[u] == v) & (len(taken) < self._size - 1)
                if not surplus.any():
                    return True
            states[free[needed]] = MANDATORY
            states[free[surplus]] = FORBIDDEN

    def _degrees(self, edges: Ints) -> Ints:
        return np.bincount(np.concatenate([self._u[edges], self._v[edges]]), minlength=self._size)

    def _far_ends(self, taken: Ints) -> Ints | None:
        """For each end of a path of these edges, the other. None if they close a short cycle."""
        far_end = list(range(self._size))
        for count, (a, b) in enumerate(
            zip(self._u[taken].tolist(), self._v[taken].tolist(), strict=True)
        ):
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
            edge = np.flatnonzero((self._u == ends[0]) & (self._v == ends[1]))
            before = states[edge[0]] if len(edge) else FORBIDDEN
            for child, state in ((without, FORBIDDEN), (with_edge, MANDATORY)):
                if before in (FREE, state):
                    own = states.copy()
                    own[edge] = state
                    self._keep(child, own)
        return [without, with_edge]

    def _priced(self, theta: Ints, cuts: list[int], prices: list[int]) -> tuple[Ints, int]:
        """The edges' weights with the multipliers and prices, and the bound's constant term."""
        weights = self._weights + theta[self._u] + theta[self._v]
        constant, most_charged = -2 * sum(theta.tolist()), 0
        for number, price in zip(cuts, prices, strict=True):
            require(0 <= number < len(self._cuts), f"there is no cut {number}")
            require(price >= 0, "a cut's price is negative")
            edges, coefficients, largest = self._terms_of(number)
            most_charged += price * largest
            require(most_charged < 16 * LARGEST, "the prices are absurdly large")
            weights[edges] -= price * coefficients
            constant += price * self._cuts[number].right_side
        return weights, constant

    def _terms_of(self, number: int) -> tuple[Ints, Ints, int]:
        if number not in self._terms:
            if self._cached_terms > _MOST_CACHED_TERMS:
                self._terms, self._cached_terms = {}, 0
            values = self._cuts[number].coefficients(self._u, self._v)
            edges = np.flatnonzero(values)
            self._terms[number] = edges, values[edges], int(np.abs(values).max(initial=1))
            self._cached_terms += len(edges)
        return self._terms[number]

    def _bound(self, node: int, numbers: Ints) -> list[int]:
        """The bound rule, and the same for the node with one more edge fixed."""
        is_whole = len(numbers) >= self._size and (len(numbers) - self._size) % 2 == 0
        require(is_whole, f"a bound needs {self._size} multipliers, and a price for each cut")
        require(numbers.min() > -LARGEST and numbers.max() < LARGEST, "a number is absurdly large")
        states = self.open.pop(node, None)
        if states is None:
            return []
        theta, pairs = numbers[: self._size], numbers[self._size :].tolist()
        weights, constant = self._priced(theta, pairs[::2], pairs[1::2])
        live = np.flatnonzero(states)
        is_free = states[live] == FREE
        tree = OneTree(self._size, self._u[live], self._v[live], weights[live], ~is_free)
        slack = self._target - constant - sum(weights[live[tree.edges]].tolist())
        if not tree.exists or slack < 0:
            return []
        opposite = np.full(len(live), FORBIDDEN)
        opposite[tree.edges] = MANDATORY
        decided = is_free & (tree.penalties() > min(slack, NEVER // 2))
        states[live[decided]] = opposite[decided]
        self._keep(node, states)
        self._drop_forbidden_edges()
        return [node]

    def _drop_forbidden_edges(self) -> None:
        """Only for speed: an edge that the one open node forbids is needed no more."""
        if len(self.open) != 1:
            return
        [(node, states)] = self.open.items()
        live = np.flatnonzero(states)
        if len(live) < len(states) / 2:
            self._u, self._v, self._weights = self._u[live], self._v[live], self._weights[live]
            self.open[node] = states[live]
            self._terms, self._cached_terms = {}, 0
