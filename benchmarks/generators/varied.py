"""Seeded questions of every kind, small enough to prove by the thousand."""

from typing import Any

import numpy as np

from hkdist import Instance, SolverOptions

# Brings in at once what only long searches reach.
EAGER = {"handover_work": 1, "few_edges": 1, "edges_per_city": 3}
_SWITCHES = (
    *("local_search", "integer_pruning", "edge_forcing", "working_set", "sparse_root"),
    *("combs", "local_cuts", "cluster_steps", "inherit_multipliers"),
)


def _instance(random: np.random.Generator, cities: int) -> Instance:
    points = random.random((cities, 2)) * 100
    kind = random.integers(10)
    if kind == 0:
        return Instance.from_points(points)
    if kind == 1:
        return Instance.from_points(points * [1.7, 3.5] - [85, 175], metric="great_circle")
    if kind == 2:  # a lattice, with some cities at one spot
        return Instance.from_points(10.0 * random.integers(0, cities, (cities, 2)), metric="EUC_2D")
    if kind == 3:
        points += 1000 * random.integers(0, 3, (cities, 2))
    distances = np.linalg.norm(points[:, None] - points, axis=2)
    noise = random.integers(0, 100, (cities, cities))
    by_kind = {4: noise - 70, 5: distances * 5e9, 6: np.where(noise < 60, np.inf, distances)}
    costs = np.floor(by_kind.get(int(kind), distances))
    if kind == 7:
        costs = 5 * costs + 1000
    if kind == 8:
        costs = (distances - 20) / 7
    if kind == 9 or random.random() < 0.2:
        costs = costs + random.integers(0, 9, costs.shape)
    else:
        costs = np.triu(costs, 1) + np.triu(costs, 1).T
    np.fill_diagonal(costs, 0)
    return Instance.from_matrix(costs)


def _route(random: np.random.Generator, cities: int) -> dict[str, Any]:
    if cities < 2:
        return {}
    pairs = [random.choice(cities, 2, replace=False).tolist() for _ in range(5)]
    start, end = pairs[4]
    fixed = {"mandatory": pairs[:2], "forbidden": pairs[2:4]}
    routes: list[dict[str, Any]] = [{}, {}, {}, fixed, {"closed": False}]
    routes += [{"start": start, "end": end}, {"start": start, "closed": False} | fixed]
    return routes[random.integers(len(routes))]


def question(seed: int, most_cities: int = 40) -> tuple[Instance, dict[str, Any]]:
    """An instance and the arguments of `solve`. The search may end at its limit of nodes."""
    random = np.random.default_rng(seed)
    cities = int(random.integers(1, most_cities + 1))
    options: dict[str, Any] = {name: bool(random.random() < 0.75) for name in _SWITCHES}
    options["tightening"] = not options["combs"] or seed % 5 != 0  # off only where it would act
    options["branching"] = str(random.choice(["strong", "strong", "fractional", "replacement"]))
    options["node_limit"] = int(random.choice([0, 3, 200, 200, 200, 200]))
    options["threads"] = int(random.choice([1, 1, 1, 2]))
    options["constants"] = EAGER if random.random() < 0.3 else {}
    arguments = _route(random, cities) | {"solver": SolverOptions(**options), "seed": seed}
    return _instance(random, cities), arguments


def repeated(seed: int, most_cities: int = 40) -> tuple[Instance, dict[str, Any]]:
    """Like `question`, but most cities share their spot with others."""
    instance, arguments = question(seed, most_cities)
    random = np.random.default_rng([seed, 1])
    spots = random.integers(random.integers(instance.size) + 1, size=instance.size)
    if instance.points is not None:
        return Instance.from_points(instance.points[spots], metric=str(instance.metric)), arguments
    costs = instance.costs().copy()
    if random.random() < 0.5:  # so that one spot offers good detours
        costs[spots[0]] /= 4
        costs[:, spots[0]] /= 4
        costs = np.floor(costs) if instance.integral and random.random() < 0.7 else costs / 3
    return Instance.from_matrix(costs[np.ix_(spots, spots)]), arguments
