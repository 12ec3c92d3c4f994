"""Families of instances: the paper's, and some that stand for real work."""

import math
from dataclasses import replace
from itertools import product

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


def town_points(cities: int, random: np.random.Generator) -> Floats:
    """Points in towns of widely different sizes and densities, with some farms between them."""
    towns = max(2, round(cities / 10 ** random.uniform(1.3, 2.3)))
    sizes = random.lognormal(0, 1.3, towns)
    spreads = 0.6 * np.sqrt(sizes / cities) * random.lognormal(0, 0.7, towns)
    homes = random.choice(towns, cities, p=sizes / sizes.sum())
    points = random.random((towns, 2))[homes] + spreads[homes, None] * random.normal(
        size=(cities, 2)
    )
    farms = random.random(cities) < max(random.uniform(-0.1, 0.3), 0)
    points[farms] = random.random((farms.sum(), 2))
    return points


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


def streets(stops: int, random: np.random.Generator) -> Instance:
    """Driving seconds between crossings of a square street plan with some one-way streets."""
    from scipy.sparse import coo_array, csgraph  # here, because a plain solve needs NumPy alone

    side = int(3 * math.sqrt(stops)) + 2
    crossings = np.arange(side * side).reshape(side, side)
    origins, destinations, seconds = [], [], []
    for plan in (crossings, crossings.T):
        for number, street in enumerate(plan):
            blocks = random.integers(20, 91, side - 1)
            ways = [(street[:-1], street[1:]), (street[1:], street[:-1])]
            if 0 < number < side - 1 and random.random() < 1 / 3:
                del ways[random.integers(2)]
            for origin, destination in ways:
                origins.append(origin)
                destinations.append(destination)
                seconds.append(blocks + random.integers(0, 4, side - 1))
    ends = (np.concatenate(origins), np.concatenate(destinations))
    roads = coo_array((np.concatenate(seconds), ends)).tocsr()
    chosen = random.choice(side * side, stops, replace=False)
    return Instance.from_matrix([csgraph.dijkstra(roads, indices=one)[chosen] for one in chosen])


def board(holes: int, random: np.random.Generator) -> Instance:
    """A drilling board: double rows, single rows and small blocks of holes on a common pitch."""
    side, pitch = int(3.5 * math.sqrt(holes)) + 12, 100
    drilled: dict[tuple[int, int], None] = {}
    while len(drilled) < holes:
        length = int(random.integers(4, 13))
        block = (range(random.integers(2, 5)), range(random.integers(2, 5)))
        along, across = [(range(length), (0, 3)), (range(length), (0,)), block][random.integers(3)]
        part = np.array(list(product(along, across)))[:, random.permutation(2)]
        part += random.integers(0, side - part.max(axis=0))
        drilled |= dict.fromkeys(map(tuple, part.tolist()))
    return Instance.from_points(pitch * np.array(list(drilled)[:holes]), metric="EUC_2D")


def lattice(stops: int, random: np.random.Generator) -> Instance:
    """Parallel rows of evenly spaced stops, further apart than the stops of a row: many ties."""
    rows = int(random.integers(3, max(4, math.isqrt(stops) // 2 + 2)))
    pitch = 1000
    distance = int(pitch * random.uniform(2, 6))
    length = -(-stops // rows)
    points = np.array(list(product(range(rows), range(length)))) * [distance, pitch]
    return Instance.from_points(points[:stops], metric="EUC_2D")


def doorsteps(stops: int, random: np.random.Generator) -> Instance:
    """A few stops close to each of many spots, like the doors of one building."""
    spots = random.integers(0, 1_000_000, (max(1, stops // int(random.integers(3, 8))), 2))
    reach = int(10 ** random.uniform(1, 3.5))
    points = spots[np.arange(stops) % len(spots)] + random.integers(-reach, reach + 1, (stops, 2))
    return Instance.from_points(points, metric="EUC_2D")
