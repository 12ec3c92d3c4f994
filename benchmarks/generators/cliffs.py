"""Small questions that are hard for an ascent along 1-trees, or for local search."""

import numpy as np

from hkdist.instances.metrics import Floats

HUGE = 1_000_000  # what some users write for a missing edge


def lattice(rows: int, columns: int, angle: float = 0) -> Floats:
    """Points 1 apart, row by row, turned about the first."""
    points = np.array([(x, y) for y in range(rows) for x in range(columns)], float)
    cosine, sine = np.cos(angle), np.sin(angle)
    return points @ np.array([[cosine, sine], [-sine, cosine]])


def distances(points: Floats) -> Floats:
    """Between all pairs."""
    return np.linalg.norm(points[:, None] - points, axis=2)


def _scattered(cities: int, seed: int) -> Floats:
    return distances(1000 * np.random.default_rng(seed).random((cities, 2)))


def _keep(costs: Floats, allowed: np.ndarray) -> Floats:
    return np.where(allowed | np.eye(len(costs), dtype=bool), costs, np.inf)


def with_huge_costs(costs: Floats) -> Floats:
    """No edge is missing any more."""
    return np.where(np.isinf(costs), HUGE, costs)


def one_way(costs: Floats, seed: int = 0) -> Floats:
    """The same edges, with costs that differ a little by direction."""
    extra = np.random.default_rng(seed).integers(0, 10, costs.shape)
    return costs + extra * ~np.eye(len(costs), dtype=bool)


def grid_graph(rows: int, columns: int) -> Floats:
    """Has no closed tour if both numbers are odd."""
    costs = distances(lattice(rows, columns))
    return _keep(costs, costs == 1)


def alternating(fewer: int, more: int, seed: int = 0) -> Floats:
    """Every edge joins two sets of these sizes, so there is no tour unless they are equal."""
    is_first = np.arange(fewer + more) < fewer
    return _keep(_scattered(fewer + more, seed), is_first[:, None] != is_first)


def bottleneck(cities: int, behind: int, gates: int, seed: int = 0) -> Floats:
    """The last cities have edges only to the gates. A tour needs more gates than those cities."""
    allowed = np.ones((cities, cities), bool)
    allowed[-behind:, gates:] = allowed[gates:, -behind:] = False
    return _keep(_scattered(cities, seed), allowed)


def one_way_grid(rows: int, columns: int, closed_share: float, seed: int = 0) -> Floats:
    """Streets that are closed in either direction by chance, but for a tour. `rows` is even."""
    random = np.random.default_rng(seed)
    costs = grid_graph(rows, columns) * random.integers(50, 150, (rows * columns,) * 2)
    corners = np.arange(rows * columns).reshape(rows, columns)
    to_and_fro = [row[1:][:: (-1) ** number] for number, row in enumerate(corners)]
    hidden = np.concatenate([*to_and_fro, corners[::-1, 0]])
    allowed = random.random(costs.shape) > closed_share
    allowed[hidden, np.roll(hidden, -1)] = True
    return _keep(costs, allowed)


def roads(cities: int, per_city: int, directed: bool, local: bool, seed: int = 0) -> Floats:
    """A hidden tour, and further roads from each city: to near ones if `local`, or else to any."""
    random = np.random.default_rng(seed)
    points = 1000 * random.random((cities, 2))
    costs = distances(points).round()
    if local:  # to and fro, in strips
        strip = (points[:, 1] * np.sqrt(cities / 3) / 1000).astype(int)
        hidden = np.lexsort((points[:, 0] * (-1) ** strip, strip))
    else:
        hidden = random.permutation(cities)
    allowed = np.zeros((cities, cities), bool)
    allowed[hidden, np.roll(hidden, -1)] = True
    for city in range(cities):
        others = np.argsort(costs[city])[1 : 7 if local else cities]
        allowed[city, random.choice(others, per_city, replace=False)] = True
    return _keep(costs, allowed if directed else allowed | allowed.T)
