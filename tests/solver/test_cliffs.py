"""Parity, bottlenecks and sparse roads, which an ascent and local search alone are slow on."""

import math

import numpy as np
import pytest
from oracles import by_cp_sat

import hkdist
from benchmarks.generators import cliffs
from hkdist import Instance, SolverOptions

WITHOUT_TOUR = {
    "odd grid": (cliffs.grid_graph(9, 9), {}),
    "odd grid, directed": (cliffs.one_way(cliffs.grid_graph(7, 9)), {}),
    "odd grid, from the smaller colour": (cliffs.grid_graph(9, 9), {"start": 1, "closed": False}),
    "even grid, corner to corner": (cliffs.grid_graph(10, 10), {"start": 0, "end": 99}),
    "two sets": (cliffs.alternating(12, 13).round(), {}),
    "two sets, open": (cliffs.alternating(12, 14), {"closed": False}),
    "two sets, directed": (cliffs.one_way(cliffs.alternating(12, 13)), {}),
    # Its multipliers exceed what a sparse graph allows.
    "two large sets, floats": (cliffs.alternating(200, 201), {}),
    "too few gates": (cliffs.bottleneck(60, 6, 5), {}),
}


def solve_and_check(instance, tmp_path, nodes, **route):
    path = tmp_path / "a.proof"
    result = hkdist.solve(instance, solver=SolverOptions(node_limit=nodes), proof=path, **route)
    assert hkdist.verify_proof(instance, path, **route).wrong == []
    return result


@pytest.mark.parametrize("name", WITHOUT_TOUR)
def test_one_tree_proves_that_no_tour_exists_by_counting(name, tmp_path):
    costs, route = WITHOUT_TOUR[name]
    result = solve_and_check(Instance.from_matrix(costs), tmp_path, nodes=0, **route)
    assert (result.status, result.lower_bound) == ("infeasible", math.inf)
    assert result.stats.trees <= 5


@pytest.mark.parametrize("directed", [False, True])
def test_gates_that_close_a_short_cycle_need_no_branching(directed, tmp_path):
    costs = cliffs.bottleneck(60, 5, 5).round()
    instance = Instance.from_matrix(cliffs.one_way(costs) if directed else costs)
    assert solve_and_check(instance, tmp_path, nodes=1).status == "infeasible"


def test_the_direction_of_an_ascent_rules_out_tours_where_float_costs_cap_its_bound(tmp_path):
    instance = Instance.from_matrix(cliffs.bottleneck(400, 5, 5))
    result = solve_and_check(instance, tmp_path, nodes=1)
    assert (result.status, result.stats.nodes) == ("infeasible", 0)


@pytest.mark.parametrize("angle", [0, 0.4])
@pytest.mark.parametrize(
    ("rows", "columns", "route", "steps", "diagonals"),
    [
        (10, 10, {"start": 0, "end": 99}, 99, 1),
        (6, 14, {"start": 0, "end": 83}, 83, 1),
        (11, 11, {}, 121, 1),
        (11, 11, {"start": 1, "closed": False}, 120, 1),
        (11, 11, {"start": 1, "end": 119}, 120, 2),
        (20, 20, {"start": 0, "end": 399}, 399, 1),
    ],
)
def test_a_lattice_takes_a_diagonal_for_each_surplus_city_of_a_colour(
    rows, columns, route, steps, diagonals, angle, tmp_path
):
    instance = Instance.from_points(cliffs.lattice(rows, columns, angle))
    result = solve_and_check(instance, tmp_path, nodes=0, **route)
    assert result.status == "optimal" and result.stats.trees <= 5
    assert result.length == pytest.approx(steps + diagonals * (math.sqrt(2) - 1))


@pytest.mark.parametrize("seed", range(3))
def test_huge_costs_for_missing_edges_are_paid_as_seldom_as_can_be(seed, tmp_path):
    for costs in (cliffs.alternating(7, 8, seed), cliffs.bottleneck(14, 4, 3, seed)):
        costs = cliffs.with_huge_costs(costs.round())
        result = solve_and_check(Instance.from_matrix(costs), tmp_path, nodes=10)
        assert (result.status, result.length) == ("optimal", by_cp_sat(costs))


def test_huge_costs_of_many_sizes_are_noticed_by_the_gap(tmp_path):
    costs = cliffs.bottleneck(20, 8, 5).round()
    huge = np.triu(np.random.default_rng(0).integers(2, 11, costs.shape), 1) * 100_000
    costs = np.where(np.isinf(costs), huge + huge.T, costs)
    result = solve_and_check(Instance.from_matrix(costs), tmp_path, nodes=3)
    assert (result.status, result.length) == ("optimal", by_cp_sat(costs))


@pytest.mark.parametrize("huge", [False, True])
@pytest.mark.parametrize("seed", range(3))
def test_sparse_roads_get_a_tour_before_the_search(seed, huge):
    for costs in (
        cliffs.one_way_grid(14, 7, 0.2, seed),
        cliffs.roads(200, 3, directed=True, local=True, seed=seed),
        cliffs.roads(200, 2, directed=True, local=False, seed=seed),
        cliffs.roads(300, 1, directed=False, local=True, seed=seed),
    ):
        instance = Instance.from_matrix(cliffs.with_huge_costs(costs) if huge else costs)
        tour = hkdist.solve(instance, solver=SolverOptions(node_limit=0)).tour
        assert sorted(tour) == list(range(len(costs)))
        assert np.isfinite(costs[tour, np.roll(tour, -1)]).all()
