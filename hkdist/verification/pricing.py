"""The edges' weights under a bound's multipliers and the prices of its cuts.

A cut tells apart only its own members, which are mostly few. An edge from a member to any other
vertex has a coefficient that depends on the member alone: its share. Shares are priced like the
multipliers, so only the edges between two members need a term of their own.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hkdist.instances.metrics import Ints
from hkdist.verification.cuts import Cut
from hkdist.verification.edges import BLOCK, Edges
from hkdist.verification.proof_file import require

LARGEST = 1 << 50  # of a weight, a multiplier or a price: their sums then stay far inside 64 bits
_MOST_CHARGED = 128 * LARGEST  # by all cuts on one edge
_MOST_CACHED_TERMS = 5_000_000


@dataclass(frozen=True)
class _Terms:
    """An edge's coefficient is the shares of its two ends, plus its entry in `rest`."""

    shares: Ints
    """For each of the cut's members."""
    rest: list[tuple[Ints, Ints]]
    """Blocks of edges and their values."""
    largest: int
    """No sum of these parts is larger in size."""


def _terms_of(cut: Cut, edges: Edges) -> _Terms:
    members, shares = cut.members, np.zeros(edges.size, np.int64)
    is_other = np.ones(edges.size, bool)
    is_other[members] = False
    if is_other.any():
        shares[members] = cut.coefficients(members, np.full(len(members), is_other.argmax()))
    rest, largest = [], 1
    for numbers, u, v in edges.within(members):
        values = cut.coefficients(u, v) - shares[u] - shares[v]
        counting = np.flatnonzero(values)
        rest.append((numbers[counting], values[counting]))
        largest = max(largest, int(np.abs(values).max(initial=0)))
    return _Terms(shares[members], rest, largest + 2 * int(np.abs(shares).max()))


class Pricing:
    """For one list of edges with their plain weights. `cuts` may grow."""

    def __init__(self, edges: Edges, weights: Ints, cuts: Sequence[Cut]) -> None:
        self._edges, self._weights, self._cuts = edges, weights, cuts
        self._cache: dict[int, _Terms] = {}
        self._cached_terms = 0

    def priced(self, theta: Ints, cuts: list[int], prices: list[int]) -> tuple[Ints, int]:
        """The edges' weights with the multipliers and prices, and the bound's constant term."""
        weights, by_vertex = self._weights.copy(), theta.copy()
        constant, most_charged = -2 * sum(theta.tolist()), 0
        for number, price in zip(cuts, prices, strict=True):
            require(0 <= number < len(self._cuts), f"there is no cut {number}")
            require(price >= 0, "a cut's price is negative")
            cut, terms = self._cuts[number], self._terms(number)
            most_charged += price * terms.largest
            require(most_charged < _MOST_CHARGED, "the prices are absurdly large")
            by_vertex[cut.members] -= price * terms.shares
            for numbers, values in terms.rest:
                weights[numbers] -= price * values
            constant += price * cut.right_side
        for first in range(0, len(weights), BLOCK):
            own = slice(first, first + BLOCK)
            weights[own] += by_vertex.take(self._edges.u[own]) + by_vertex.take(self._edges.v[own])
        return weights, constant

    def _terms(self, number: int) -> _Terms:
        if number not in self._cache:
            if self._cached_terms > _MOST_CACHED_TERMS:
                self._cache, self._cached_terms = {}, 0
            terms = self._cache[number] = _terms_of(self._cuts[number], self._edges)
            self._cached_terms += len(terms.shares) + sum(len(own) for own, _ in terms.rest)
        return self._cache[number]
