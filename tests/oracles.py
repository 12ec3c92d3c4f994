"""Independent answers, and seeded instances to ask them about."""

import itertools
import math
from pathlib import Path

import networkx as nx
import numpy as np
from ortools.sat.python import cp_model
from scipy.optimize import linprog

from hkdist import Instance

INPUTS = Path(__file__).parent / "inputs"
ROOT = Path(__file__).parents[1]
SHARED_DATA = ROOT.parent / "shared" / "data"

FIGURE_2 = [
    [0, 10, 16, 20, 22],
    [10, 0, 5, 7, 12],
    [16, 5, 0, 40, 14],
    [20, 7, 40, 0, 15],
    [22, 12, 14, 15, 0],
]
KINDS = ("euclidean", "ties", "grid", "non_metric", "huge", "negative", "clustered", "sparse")


def seeded_costs(seed, cities, symmetric=True):
    random = np.random.default_rng(seed)
    kind = KINDS[seed % len(KINDS)]
    points = random.random((cities, 2)) * 100
    if kind == "grid":
        points = 10.0 * random.integers(0, math.isqrt(cities) + 1, (cities, 2))
    if kind == "clustered":
        points += 1000 * random.integers(0, 3, (cities, 2))
    distances = np.linalg.norm(points[:, None] - points, axis=2)
    noise = random.integers(0, 100, (cities, cities))
    costs = {
        "ties": distances / 25,
        "non_metric": noise,
        "huge": distances * 6e9,
        "negative": noise - 70,
        "sparse": np.where(noise < 40, np.inf, distances),
    }.get(kind, distances)
    costs = np.floor(costs + (0 if symmetric else random.integers(0, 30, costs.shape)))
    return np.triu(costs, 1) + np.triu(costs, 1).T if symmetric else costs


def costs_with_detours(random, spots, discount, directed):
    """Two of the spots are cheaper by `discount`, so that they make good detours."""
    costs = random.integers(1, 30, (spots, spots)).astype(float)
    costs[:2] //= discount
    costs[random.random((spots, spots)) < 0.1] = np.inf
    return costs if directed else np.minimum(costs, costs.T)


def seeded_edges(seed, cities):
    """Some mandatory and some forbidden edges, for every third seed."""
    random = np.random.default_rng(seed)
    counts = random.integers(0, 4, 2) if seed % 3 == 0 and cities > 1 else (0, 0)
    return [
        [tuple(random.choice(cities, 2, replace=False).tolist()) for _ in range(k)] for k in counts
    ]


def uniform(cities, seed=0):
    points = np.random.default_rng(seed).random((cities, 2))
    return Instance.from_points(np.floor(points * 10_000), metric="EUC_2D")


def by_enumeration(costs, directed, closed=True, start=None, end=None, mandatory=(), forbidden=()):
    best = math.inf
    for tour in itertools.permutations(range(len(costs))):
        if (closed and tour[0] != 0) or (
            not closed and (start not in (None, tour[0]) or end not in (None, tour[-1]))
        ):
            continue
        steps = list(itertools.pairwise(tour + tour[:1] if closed and len(tour) > 1 else tour))
        taken = set(steps) if directed else {*steps, *((v, u) for u, v in steps)}
        if taken >= set(mandatory) and not taken & set(forbidden):
            best = min(best, math.fsum(costs[u][v] for u, v in steps))
    return best


def by_dynamic_programming(costs, mandatory=(), forbidden=()):
    """Fixed edges are undirected. A mandatory one earns a bonus that outweighs any tour."""
    size, bonus = len(costs), 1e14
    costs = np.array(costs, float)
    wanted = {frozenset(edge) for edge in mandatory}
    for edges, change in ((wanted, -bonus), (forbidden, np.inf)):
        for u, v in edges:
            costs[u, v] = costs[v, u] = costs[u, v] + change
    best = np.full((1 << size, size), np.inf)
    best[1, 0] = 0
    cities = np.arange(size)
    for visited in range(1, 1 << size, 2):
        left = cities[(visited >> cities) & 1 == 0]
        best[visited | 1 << left, left] = (best[visited, :, None] + costs[:, left]).min(axis=0)
    length = (best[-1, 1:] + costs[1:, 0]).min() + bonus * len(wanted)
    return length if length < bonus / 2 else math.inf


def by_cp_sat(costs, mandatory=(), forbidden=(), directed=False):
    model = cp_model.CpModel()
    arcs = {
        (u, v): model.new_bool_var("")
        for u, v in itertools.permutations(range(len(costs)), 2)
        if costs[u][v] < math.inf
    }
    if len({u for u, _ in arcs}) < len(costs):
        return math.inf
    model.add_circuit([(u, v, used) for (u, v), used in arcs.items()])
    for edges, wanted in ((mandatory, 1), (forbidden, 0)):
        for u, v in edges:
            model.add(arcs.get((u, v), 0) + (0 if directed else arcs.get((v, u), 0)) == wanted)
    model.minimize(sum(int(costs[u][v]) * used for (u, v), used in arcs.items()))
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    solver.parameters.catch_sigint_signal = False  # or Ctrl-C would kill the process from then on
    solver.parameters.linearization_level = 2
    status = solver.solve(model)
    assert status in (cp_model.OPTIMAL, cp_model.INFEASIBLE)
    if status == cp_model.INFEASIBLE:
        return math.inf
    return sum(int(costs[u][v]) for (u, v), used in arcs.items() if solver.value(used))


def networkx_bound(costs, theta, mandatory=(), forbidden=()):
    graph = nx.Graph()
    graph.add_nodes_from(range(len(costs)))
    for u, v in itertools.combinations(range(len(costs)), 2):
        if costs[u][v] < math.inf and not {(u, v), (v, u)} & set(forbidden):
            weight = costs[u][v] + theta[u] + theta[v]
            graph.add_edge(
                u, v, cost=weight, weight=-1e18 if {(u, v), (v, u)} & set(mandatory) else weight
            )
    spokes = sorted(graph.edges(0, data=True), key=lambda edge: edge[2]["weight"])[:2]
    graph.remove_node(0)
    edges = [*nx.minimum_spanning_edges(graph), *spokes]
    if len(edges) < len(costs):
        return math.inf
    return sum(data["cost"] for _, _, data in edges) - 2 * sum(theta)


def subtour_lp(costs):
    """HK*, by cutting planes on an LP."""
    size = len(costs)
    u, v = np.triu_indices(size, 1)
    degrees = [(u == city) | (v == city) for city in range(size)]
    cuts = [np.zeros(len(u))]
    while True:
        limits = [0] + [-2] * (len(cuts) - 1)
        solution = linprog(costs[u, v], cuts, limits, degrees, [2] * size, bounds=(0, 1))
        graph = nx.Graph()
        graph.add_weighted_edges_from(zip(u.tolist(), v.tolist(), np.abs(solution.x), strict=True))
        weight, (side, _) = nx.stoer_wagner(graph)
        if weight > 2 - 1e-6:
            return solution.fun
        cuts.append(-1.0 * (np.isin(u, side) != np.isin(v, side)))
