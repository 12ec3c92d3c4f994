"""The Lagrangian bound of a certificate, in integers.

Costs are rounded down to a binary grid and multipliers to the nearest point on it. The first can
only lower the bound, and the second is harmless because any multipliers give a valid bound.

A few huge costs would make that grid too coarse for all the others. So the costs far above the
1-tree's own are capped, which cannot raise the bound either, and it is found again on a finer grid.
"""

import math
from fractions import Fraction
from typing import Any

import numpy as np

from hkdist.instances.metrics import Ints
from hkdist.verification.graph import Graph

_ABSENT, _FORCED = 2**62, -(2**62)
_LEAST_GAIN = 8  # bits, for which the bound is worth finding again


class InvalidCertificate(Exception):
    """A certificate whose form is wrong, so that it proves nothing."""


def _vertex_set(values: Any, size: int) -> Ints:
    if not all(type(vertex) is int and 0 <= vertex < size for vertex in values):
        raise InvalidCertificate("a cut names a vertex that does not exist")
    return np.array(sorted(set(values)), np.int64)


def inequality(cut: dict[str, Any], size: int) -> tuple[Ints, int]:
    """Coefficients a and right side b such that every tour x has a.x >= b."""
    if len(cut["dominoes"]) % 2 == 0:
        raise InvalidCertificate("a cut has an even number of dominoes")
    inside = np.isin(np.arange(size), _vertex_set(cut["handle"], size))
    odd = inside[:, None] != inside
    coefficients = np.zeros((size, size), np.int64)
    right_side = 1
    for first, second in cut["dominoes"]:
        a, b = _vertex_set(first, size), _vertex_set(second, size)
        if not (len(a) and len(b)) or len(a) + len(b) >= size or np.intersect1d(a, b).size:
            raise InvalidCertificate("a domino is not two disjoint sets that leave a vertex out")
        for one, other in ((a, b), (b, a)):
            coefficients[np.ix_(one, one)] -= 2
            coefficients[np.ix_(one, other)] -= 1
            odd[np.ix_(one, other)] ^= True
        right_side += 3 - 2 * (len(a) + len(b))
    return coefficients + odd, right_side


def _reach(certificate: dict[str, Any]) -> float:
    """The most by which the multipliers can change an edge's weight."""
    reach = 2 * max(map(abs, certificate["multipliers"]))
    reach += sum(cut["multiplier"] * (2 * len(cut["dominoes"]) + 1) for cut in certificate["cuts"])
    return float(reach)


def _grid_bits(largest: float) -> int:
    """As fine as it can be while weights of this size stay far inside 64 bits."""
    if not math.isfinite(largest):
        raise InvalidCertificate("a multiplier is not finite")
    return min(60 - math.frexp(largest)[1], 1000) if largest else 1000


def certified_bound(graph: Graph, certificate: dict[str, Any]) -> Fraction | None:
    """No tour is shorter than this. None if there is not even a 1-tree, and so no tour."""
    size, multipliers = graph.size, certificate["multipliers"]
    if len(multipliers) != size or not all(map(math.isfinite, multipliers)):
        raise InvalidCertificate(f"it needs {size} finite multipliers")
    if not all(cut["multiplier"] >= 0 for cut in certificate["cuts"]):
        raise InvalidCertificate("a cut's multiplier is negative")
    least = ceiling = 0.0
    for row in map(graph.costs, range(size)):
        least = float(row.min(initial=least))
        ceiling = float(row.max(where=row < np.inf, initial=ceiling))
    reach = _reach(certificate)
    bits = _grid_bits(max(ceiling, -least) + reach)
    while found := _on_grid(graph, certificate, bits, ceiling):
        bound, dearest = found
        # An edge that costs this much outweighs every edge of the tree, so the tree stays.
        ceiling = min(ceiling, 2 * (dearest + reach))
        finer = _grid_bits(max(ceiling, -least) + reach)
        if finer < bits + _LEAST_GAIN:
            return bound
        bits = finer
    return None


def _on_grid(
    graph: Graph, certificate: dict[str, Any], bits: int, ceiling: float
) -> tuple[Fraction, float] | None:
    """The bound with no cost above `ceiling`, and a cost that no edge of its 1-tree exceeds."""
    size, cuts = graph.size, certificate["cuts"]
    theta = np.array([round(math.ldexp(value, bits)) for value in certificate["multipliers"]])
    total = -2 * sum(theta.tolist())
    charges = np.zeros((size, size if cuts else 1), np.int64)
    for cut in cuts:
        price = round(math.ldexp(cut["multiplier"], bits))
        coefficients, right_side = inequality(cut, size)
        charges += price * coefficients
        total += price * right_side

    def weights(vertex: int) -> tuple[Ints, Ints]:
        """The weights of a vertex's edges, and their ranks: mandatory edges come first."""
        costs = graph.costs(vertex)
        present = costs < np.inf
        scaled = np.floor(np.ldexp(np.minimum(costs, ceiling), bits)).astype(np.int64)
        values = scaled + theta + theta[vertex] - charges[vertex]
        ranks = values.copy()
        ranks[list(graph.mandatory[vertex])] = _FORCED
        return values, np.where(present, ranks, _ABSENT)

    values, ranks = weights(0)
    spokes = np.argsort(ranks)[:2]
    if ranks[spokes[1]] == _ABSENT:
        return None
    total += sum(values[spokes].tolist())
    heaviest = int(values[spokes].max())

    # Prim's algorithm on the other vertices.
    outside = np.arange(size) > 0
    best_rank, best_value = np.full(size, _ABSENT), np.zeros(size, np.int64)
    vertex = 1
    for _ in range(size - 2):
        outside[vertex], best_rank[vertex] = False, _ABSENT
        values, ranks = weights(vertex)
        better = outside & (ranks < best_rank)
        best_rank[better], best_value[better] = ranks[better], values[better]
        vertex = int(best_rank.argmin())
        if best_rank[vertex] == _ABSENT:
            return None
        total += int(best_value[vertex])
        heaviest = max(heaviest, int(best_value[vertex]))
    dearest = math.ldexp(max(heaviest, 0) + 4, -bits) + _reach(certificate)
    return total / Fraction(2) ** bits, dearest
