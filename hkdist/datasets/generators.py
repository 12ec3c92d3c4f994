"""The paper's families of instances."""

import math
from dataclasses import replace

import numpy as np

from hkdist.instances.instance import Instance
from hkdist.instances.metrics import Floats

HARD_SIZES = tuple(range(52, 200, 3))
CLUSTERS, CLUSTER_RADIUS = 5, 0.1


def uniform_points(cities: int, random: np.random.Generator) -> Floats:
    """Points spread evenly over the unit square."""
    return random.random((cities, 2))


def clustered_points(cities: int, random: np.random.Generator) -> Floats:
    """Points spread over five small discs with random centres."""
    centres = random.random((CLUSTERS, 2))[random.integers(CLUSTERS, size=cities)]
    radius = CLUSTER_RADIUS * np.sqrt(random.random(cities))
    angle = 2 * np.pi * random.random(cities)
    return centres + radius[:, None] * np.stack([np.cos(angle), np.sin(angle)], axis=1)


def with_integer_costs(points: Floats, scale: float) -> Instance:
    """Distances times `scale`, rounded down, like the paper's files. Scale 0 keeps them true."""
    exact = Instance.from_points(points)
    if scale == 0:
        return exact
    assert exact.points is not None
    matrix = np.floor(exact.costs() * scale)
    return replace(exact, metric=None, matrix=matrix, points=exact.points * scale, integral=True)


def tetrahedron(cities: int) -> Instance:
    """The hard instance of Hougardy and Zhong (arXiv:1808.02859), for a size in HARD_SIZES."""
    n = (3 * cities - 40) // 10
    m = (cities + 2) // 3 - n
    s = math.sqrt(3)
    points = []
    for i in range(1, n + 1):
        points += [(n - i / 2, i * s / 2), (n / 2 - i / 2, (n - i) * s / 2), (i, 0)]
    for j in range(1, m):
        t = j * n / m
        points += [(t / 2, t / (2 * s)), (n - t / 2, t / (2 * s)), (n / 2, n * s / 2 - t / s)]
    points.append((n / 2, n / (2 * s)))
    rounded = np.floor(10_000 * np.array(points) + 0.5)
    return Instance.from_points(rounded, metric="EUC_2D", name=f"Tnm{cities}")
