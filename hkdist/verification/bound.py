"""The Lagrangian bound of a certificate, in integers.

Costs are rounded down to a binary grid and multipliers to the nearest point on it. The first can
only lower the bound, and the second is harmless because any multipliers give a valid bound.
"""

import math
from fractions import Fraction
from typing import Any

import numpy as np

from hkdist.instances.metrics import Ints
from hkdist.verification.graph import Graph

_ABSENT, _FORCED = 2**62, -(2**62)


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


def _grid_bits(graph: Graph, certificate: dict[str, Any]) -> int:
    """As fine as it can be while every weight stays far inside 64 bits."""
    rows = map(graph.costs, range(graph.size))
    largest = max(float(np.abs(row[row < np.inf]).max(initial=0)) for row in rows)
    largest += 2 * max(map(abs, certificate["multipliers"]))
    largest += sum(
        cut["multiplier"] * (2 * len(cut["dominoes"]) + 1) for cut in certificate["cuts"]
    )
    if not math.isfinite(largest):
        raise InvalidCertificate("a multiplier is not finite")
    return min(60 - math.frexp(largest)[1], 1000)


def certified_bound(graph: Graph, certificate: dict[str, Any]) -> Fraction | None:
    """No tour is shorter than this. None if there is not even a 1-tree, and so no tour."""
    size, cuts = graph.size, certificate["cuts"]
    if len(certificate["multipliers"]) != size or not all(
        map(math.isfinite, certificate["multipliers"])
    ):
        raise InvalidCertificate(f"it needs {size} finite multipliers")
    if not all(cut["multiplier"] >= 0 for cut in cuts):
        raise InvalidCertificate("a cut's multiplier is negative")
    bits = _grid_bits(graph, certificate)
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
        scaled = np.floor(np.ldexp(np.where(present, costs, 0), bits)).astype(np.int64)
        values = scaled + theta + theta[vertex] - charges[vertex]
        ranks = values.copy()
        ranks[list(graph.mandatory[vertex])] = _FORCED
        return values, np.where(present, ranks, _ABSENT)

    values, ranks = weights(0)
    spokes = np.argsort(ranks)[:2]
    if ranks[spokes[1]] == _ABSENT:
        return None
    total += sum(values[spokes].tolist())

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
    return total / Fraction(2) ** bits
