import math

import _hkdist_core as core
import numpy as np
import pytest
from oracles import FIGURE_2, networkx_bound, seeded_costs, seeded_edges, subtour_lp

import hkdist
from hkdist.solver.bound import dense_graph, held_karp_bound, one_trees


def test_figure_2():
    plain = hkdist.one_tree(FIGURE_2)
    assert plain.bound == 50
    assert (plain.degrees - 2).tolist() == [0, 2, 0, -1, -1]
    assert hkdist.one_tree(FIGURE_2, [0, 4, 0, -2, -2]).bound == 59
    assert hkdist.solve(FIGURE_2).length == 62


def test_dense_and_sparse_trees_match_networkx(effort):
    compared = 0
    for seed in range(150 * effort):
        size = 4 + seed % 23
        costs, (mandatory, forbidden) = seeded_costs(seed, size), seeded_edges(seed, size)
        instance = hkdist.Instance.from_matrix(costs).constrained(mandatory, forbidden)
        theta = np.random.default_rng(seed).integers(-20, 20, size).astype(float)
        tree = hkdist.one_tree(instance, theta)
        if tree.bound == math.inf and mandatory:
            assert hkdist.solve(instance).status == "infeasible"
            continue
        assert tree.bound == networkx_bound(costs, theta, mandatory, forbidden), seed
        problem = core.Problem.from_matrix(costs, instance.mandatory, instance.forbidden, False)
        assert core.sparse_bound(problem, theta.tolist()) == tree.bound, seed
        if tree.bound < math.inf:
            assert np.array_equal(np.bincount(tree.edges.ravel()), tree.degrees)
            assert {frozenset(edge) for edge in mandatory} <= set(
                map(frozenset, tree.edges.tolist())
            )
            compared += 1
    assert compared > 100


def test_a_batch_of_mixed_sizes_equals_its_members():
    instances = [hkdist.Instance.from_matrix(seeded_costs(8 * n, n)) for n in (5, 31, 12)]
    thetas = [np.random.default_rng(0).normal(size=one.size) for one in instances]
    bounds, degrees = one_trees(list(map(dense_graph, instances)), np.concatenate(thetas))
    singles = list(map(hkdist.one_tree, instances, thetas))
    assert bounds.tolist() == [tree.bound for tree in singles]
    assert np.array_equal(degrees, np.concatenate([tree.degrees for tree in singles]))


@pytest.mark.parametrize("seed", [0, 1, 3, 6, 8, 14])
def test_the_yardstick_is_the_subtour_lp(seed):
    costs = seeded_costs(seed, 30)
    best, bound = subtour_lp(costs), held_karp_bound(hkdist.Instance.from_matrix(costs))
    assert best * (1 - 1e-4) <= bound <= best + 1e-6


@pytest.mark.parametrize(
    ("multipliers", "message"),
    [([1, 2], "expected 5"), ([0, 0, np.nan, 0, 0], "multiplier 2 is nan")],
)
def test_bad_multipliers_are_refused(multipliers, message):
    with pytest.raises(hkdist.InputError, match=message):
        hkdist.one_tree(FIGURE_2, multipliers)


@pytest.mark.parametrize("cities", [30, core.MOST_MODEL_CITIES + 1])
@pytest.mark.parametrize("shift", [1e14, -1e18, 1e100])
def test_a_huge_common_shift_leaves_the_bound_as_it_is(cities, shift):
    points = np.random.default_rng(0).random((cities, 2))
    shifted = hkdist.one_tree(points, np.full(cities, shift))
    assert shifted.bound == pytest.approx(hkdist.one_tree(points).bound)


@pytest.mark.parametrize("seed", range(10))
def test_huge_multipliers_that_cancel_give_a_valid_bound(seed):
    # City 2 lies between two mandatory edges and can have no third, so its multiplier cancels.
    points = np.random.default_rng(seed).random((8, 2))
    edges = {"mandatory": [(1, 2), (2, 3)], "forbidden": [(2, city) for city in (0, 4, 5, 6, 7)]}
    theta = np.array([0, 1e17, -1e17, 1e17, 1e17, 1e17, 1e17, 1e17])
    assert hkdist.one_tree(points, theta, **edges).bound <= hkdist.solve(points, **edges).length
