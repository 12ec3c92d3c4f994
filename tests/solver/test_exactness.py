import csv
import math
from dataclasses import replace

import numpy as np
import pytest
from bound_checks import assert_bounds_hold, assert_certificate_holds
from oracles import (
    SHARED_DATA,
    by_cp_sat,
    by_dynamic_programming,
    by_enumeration,
    costs_with_detours,
    seeded_costs,
    seeded_edges,
)

import hkdist
from hkdist import Instance, SolverOptions
from hkdist.verification.verdict import verify


def assert_answer(instance, result, optimum, seed):
    assert verify(instance, result.to_dict()).wrong == [], seed
    if optimum == math.inf:
        assert (result.status, result.tour, result.lower_bound) == ("infeasible", None, math.inf), (
            seed
        )
        return
    assert (result.status, result.length, result.lower_bound) == ("optimal", optimum, optimum), seed
    assert all(point.lower_bound <= optimum for point in result.stats.trace), seed
    assert_certificate_holds(result, optimum, seed)


def assert_solved(instance, optimum, seed, **arguments):
    result = hkdist.solve(instance, **arguments)
    assert_answer(instance, result, optimum, seed)
    if optimum < math.inf:
        assert_bounds_hold(instance, optimum, note=seed, **arguments)
    return result


@pytest.mark.parametrize("solver", ["fast", "paper"])
def test_presets_match_dynamic_programming(solver, effort):
    for seed in range(300 * effort):
        size = 4 + seed % 7
        costs, (mandatory, forbidden) = seeded_costs(seed, size), seeded_edges(seed, size)
        instance = Instance.from_matrix(costs)
        optimum = by_dynamic_programming(costs, mandatory, forbidden)
        assert_solved(
            instance, optimum, seed, solver=solver, mandatory=mandatory, forbidden=forbidden
        )


def test_larger_instances_match_cp_sat(effort):
    for seed in range(32 * effort):
        size, directed = 16 + seed % 19, seed % 5 == 4
        costs, (mandatory, forbidden) = (
            seeded_costs(seed, size, not directed),
            seeded_edges(seed, size),
        )
        instance = Instance.from_matrix(costs)
        optimum = by_cp_sat(costs, mandatory, forbidden, directed)
        # Without local search, a wrong rule cannot hide behind a lucky first tour.
        for options in (SolverOptions(), SolverOptions(local_search=False, threads=2)):
            assert_solved(
                instance, optimum, seed, solver=options, mandatory=mandatory, forbidden=forbidden
            )


def test_every_kind_of_route_matches_enumeration(effort):
    for seed in range(500 * effort):
        random = np.random.default_rng(seed)
        size = 1 + seed % 7
        costs = seeded_costs(seed, size, symmetric=bool(random.integers(2)))
        instance = Instance.from_matrix(costs)
        route = dict(zip(("mandatory", "forbidden"), seeded_edges(seed, size), strict=True))
        route["closed"] = bool(random.integers(3) == 0)
        ends = random.permutation(size).tolist()
        if random.integers(2):
            route["start"] = ends[0]
        if random.integers(2) and not route["closed"]:
            route["end"] = ends[-1]
        optimum = by_enumeration(costs, instance.directed, **route)
        result = assert_solved(instance, optimum, seed, **route)
        if result.tour:
            assert (
                hkdist.solve(instance, initial_tour=result.tour, time_limit=0, **route).length
                == result.length
            )


@pytest.mark.parametrize("scale", [1e-30, 1e-6, 1, 1e9, 1e40])
def test_floats_are_solved_to_the_tolerance(scale, effort):
    for seed in range(20 * effort):
        random = np.random.default_rng(seed)
        points = Instance.from_points((random.random((7, 2)) + 1000 * (seed % 2)) * scale)
        for instance in (points, Instance.from_matrix(random.normal(size=(6, 6)) * scale)):
            closed = seed % 3 > 0
            optimum = by_enumeration(instance.costs(), instance.directed, closed)
            result = hkdist.solve(instance, closed=closed)
            assert result.status == "optimal"
            assert result.lower_bound <= optimum <= result.length
            assert_bounds_hold(instance, optimum, note=seed, closed=closed)
            assert result.length - result.lower_bound <= 1e-7 * max(abs(optimum), scale / 10)
            assert verify(instance, result.to_dict()).wrong == []


@pytest.mark.parametrize("huge", [1e9, 1e18, 1e60])
def test_a_few_huge_floats_do_not_blur_the_rest(huge):
    costs = Instance.from_points(np.random.default_rng(1).random((10, 2))).costs().copy()
    costs[0, 5] = costs[5, 0] = huge
    result = hkdist.solve(costs)
    assert result.length == pytest.approx(by_dynamic_programming(costs), rel=1e-12)
    assert 0 <= result.gap <= 1e-7


def test_small_differences_survive_beside_a_huge_common_part():
    small = seeded_costs(3, 11)
    assert hkdist.solve(small + 9e11).length == by_dynamic_programming(small) + 11 * 9 * 10**11


@pytest.mark.parametrize(
    "metric", ["EUC_2D", "MAX_2D", "MAN_2D", "ATT", "GEO", "GEOM", "euclidean", "great_circle"]
)
@pytest.mark.parametrize("closed", [True, False])
def test_bounds_without_a_matrix_are_valid(metric, closed):
    """Past 600 cities the core keeps no matrix. On a circle, the best tour is known."""
    angles = np.linspace(0, 2 * np.pi, 640, endpoint=False)
    radius = 40 if metric in ("GEO", "GEOM", "great_circle") else 1e5
    instance = Instance.from_points(radius * np.c_[np.cos(angles), np.sin(angles)], metric=metric)
    around = instance.tour_length(range(640), closed)
    for limit in (0, 0.3):
        result = hkdist.solve(instance, time_limit=limit, closed=closed)
        assert result.lower_bound <= min(around, result.length)
        assert_certificate_holds(result, around)
        assert_bounds_hold(instance, around, time_limit=limit, closed=closed)
        assert verify(instance, result.to_dict()).wrong == []


def test_an_upper_bound_that_is_too_low_is_not_called_infeasible():
    costs = seeded_costs(0, 12)
    optimum = by_dynamic_programming(costs)
    assert hkdist.solve(costs, upper_bound=optimum, solver="paper").length == optimum
    result = hkdist.solve(costs, upper_bound=optimum - 30, solver="paper")
    assert result.status == "above_upper_bound"
    assert optimum - 30 < result.lower_bound <= optimum


@pytest.mark.skipif(not SHARED_DATA.exists(), reason="the benchmark data is not here")
def test_published_optima():
    with (SHARED_DATA / "optima.csv").open() as file:
        rows = [row for row in csv.DictReader(file) if "hard" not in row["file"]]
    options = replace(SolverOptions(), node_limit=3)
    for row in [*rows[:200:10], *(row for row in rows[200:] if int(row["cities"]) <= 320)]:
        result = hkdist.solve(hkdist.read(SHARED_DATA / row["file"]), solver=options)
        assert result.lower_bound <= int(row["optimum"]) <= result.length, row["file"]
        assert_certificate_holds(result, int(row["optimum"]), row["file"])
        assert result.length <= 1.02 * int(row["optimum"]), row["file"]


def test_cities_at_the_same_spot_match_enumeration(effort):
    """Also where a spot is a shortcut, so that its cities must not be visited in a row."""
    for seed in range(160 * effort):
        random = np.random.default_rng(seed)
        spots = random.integers(4, size=7)
        costs = seeded_costs(seed, 4, symmetric=seed % 5 > 0)
        np.fill_diagonal(costs, 0)
        instance = Instance.from_matrix(costs[np.ix_(spots, spots)])
        route = [{}, {"closed": False}, {"start": 2}, {"start": 1, "end": 4, "closed": False}][
            random.integers(4)
        ]
        optimum = by_enumeration(instance.costs(), instance.directed, **route)
        assert_solved(instance, optimum, seed, **route)


@pytest.mark.parametrize("unit", [1e-3, 1e6])
def test_the_free_edges_of_an_open_path_do_not_stall_the_ascent(unit):
    costs = seeded_costs(15, 28, symmetric=False)
    np.fill_diagonal(costs, 0)
    result = hkdist.solve(costs * unit * math.pi, closed=False, solver=SolverOptions(node_limit=50))
    assert result.status == "optimal"
    assert result.length == pytest.approx(hkdist.solve(costs, closed=False).length * unit * math.pi)


def test_degenerate_layouts_need_next_to_no_search():
    random = np.random.default_rng(0)
    line, spots = random.random(200), random.random((8, 2))
    layouts = [
        (np.c_[line, 2 * line], 2 * math.sqrt(5) * np.ptp(line)),
        (np.mgrid[:13, :13].reshape(2, -1).T, 168 + math.sqrt(2)),
        (np.tile(spots, (20, 1)), by_dynamic_programming(Instance.from_points(spots).costs())),
    ]
    for points, optimum in layouts:
        result = hkdist.solve(points, solver=SolverOptions(node_limit=20))
        assert (result.status, result.length) == ("optimal", pytest.approx(optimum))
        assert verify(Instance.from_points(points), result.to_dict()).wrong == []


def test_twins_stay_apart_where_a_path_gains_by_ending_at_both():
    costs = [[0, 0, -1, 5], [0, 0, -1, 5], [5, 5, 0, -1], [-1, -1, -2, 0]]
    assert hkdist.solve(costs, closed=False).length == by_enumeration(costs, True, False) == -3


def test_detours_through_a_spot_match_dynamic_programming(effort):
    """Its spare cities may or may not suffice for them."""
    for seed in range(120 * effort):
        random = np.random.default_rng(seed)
        costs = costs_with_detours(random, 7, 1 + seed % 6, directed=seed % 3 == 0)
        np.fill_diagonal(costs, 0)
        spots = random.permutation([*range(7), *random.integers(3, size=3)])
        instance, seen = Instance.from_matrix(costs[np.ix_(spots, spots)]), []
        edges = seeded_edges(seed, 10) if seed % 2 and not instance.directed else ()
        optimum = by_dynamic_programming(instance.costs(), *edges)
        instance = instance.constrained(*edges)
        result = hkdist.solve(instance, on_progress=seen.append)
        assert_answer(instance, result, optimum, seed)
        if optimum < math.inf:
            assert_bounds_hold(instance, optimum, note=seed)
        early = hkdist.solve(instance, solver=SolverOptions(node_limit=0))
        assert verify(instance, early.to_dict()).wrong == [], seed
        for now in (*seen, *result.stats.trace, *early.stats.trace):
            assert now.lower_bound <= optimum <= now.length, seed


def test_rounding_does_not_keep_twins_apart():
    random = np.random.default_rng(0)
    spots = 1000 * random.random((100, 2))
    duplicates = Instance.from_points(spots[random.integers(100, size=400)], metric="EUC_2D")
    assert hkdist.solve(duplicates, solver=SolverOptions(node_limit=50)).status == "optimal"


def test_thousands_of_cities_at_a_few_spots_are_solved():
    spots = np.random.default_rng(0).random((30, 2))
    assert hkdist.solve(np.tile(spots, (400, 1))).length == pytest.approx(
        hkdist.solve(spots).length
    )


def test_a_tour_of_length_zero_has_no_gap():
    costs = math.pi * (1 - np.roll(np.eye(6), 1, axis=1))
    result = hkdist.solve(Instance.from_matrix(costs))
    assert (result.length, result.lower_bound, result.gap) == (0, 0, 0)


def test_a_tour_above_the_upper_bound_excuses_none_within_it():
    options = SolverOptions(tolerance=0.4, local_search=False)
    for seed in range(0, 160, 8):
        costs = seeded_costs(seed, 12) * math.pi
        limit = 1.001 * by_dynamic_programming(costs)
        result = hkdist.solve(costs, upper_bound=limit, solver=options)
        assert result.status == "optimal" and result.length <= limit, seed


def assert_within_tolerance(instance, result, optimum):
    assert result.status == "optimal" and result.gap <= 1e-7
    assert result.lower_bound <= optimum * (1 + 1e-14) and result.length <= optimum * (1 + 1e-7)
    assert result.length == instance.tour_length(result.tour)
    assert_bounds_hold(instance, optimum, forbidden=result.route.forbidden)


@pytest.mark.parametrize("cost", [-1e12, -1e90, 1e90])
def test_the_cost_of_a_forbidden_edge_does_not_blur_the_rest(cost):
    for seed in range(10):
        costs = Instance.from_points(np.random.default_rng(seed).random((8, 2))).costs().copy()
        optimum = by_dynamic_programming(costs, forbidden=[(0, 5)])
        costs[0, 5] = costs[5, 0] = cost
        instance = Instance.from_matrix(costs)
        assert_within_tolerance(instance, hkdist.solve(instance, forbidden=[(0, 5)]), optimum)


@pytest.mark.parametrize("scale", [1e-170, 1e-305])
def test_costs_and_points_near_the_smallest_float(scale):
    for seed in range(10):
        points = np.random.default_rng(seed).random((8, 2))
        costs = Instance.from_points(points).costs()
        for instance in (Instance.from_points(points * scale), Instance.from_matrix(costs * scale)):
            assert_within_tolerance(
                instance, hkdist.solve(instance), by_dynamic_programming(costs) * scale
            )


@pytest.mark.parametrize("centre", [(10, 180), (90, 0)], ids=["date line", "pole"])
def test_points_metres_apart_whose_coordinates_are_far_apart(centre):
    for seed in range(10):
        offsets = 1e-4 * np.random.default_rng(seed).random((8, 2))
        longitudes = (
            centre[1] + (offsets[:, 1] - 5e-5) * (3e6 if centre[0] == 90 else 1) + 180
        ) % 360 - 180
        instance = Instance.from_points(
            np.c_[centre[0] - offsets[:, 0], longitudes], metric="great_circle"
        )
        assert_within_tolerance(
            instance, hkdist.solve(instance), by_dynamic_programming(instance.costs())
        )


def test_a_tolerance_that_cannot_be_met_is_not_called_optimal():
    costs = Instance.from_points(np.random.default_rng(0).random((8, 2))).costs().copy()
    assert hkdist.solve(costs, solver=SolverOptions(tolerance=0)).status == "precision_limit"
    optimum = by_dynamic_programming(costs, mandatory=[(0, 1), (1, 2)])
    costs[0, 2] = costs[2, 0] = -1e12  # allowed, but it would close a triangle
    result = hkdist.solve(costs, mandatory=[(0, 1), (1, 2)])
    assert result.status == "precision_limit" and result.lower_bound <= optimum <= result.length
    assert_bounds_hold(costs, optimum, mandatory=[(0, 1), (1, 2)])


def test_costs_that_differ_in_their_last_digit_need_no_search():
    upper = np.triu(np.random.default_rng(0).choice([0.3, 0.1 + 0.2], (60, 60), p=[0.05, 0.95]), 1)
    result = hkdist.solve(upper + upper.T, solver=SolverOptions(node_limit=0))
    assert (result.status, result.length) == ("optimal", pytest.approx(18))


def test_a_detour_may_cost_more_than_the_limit_for_an_edge():
    spots = np.full((5, 5), 1e12) - np.arange(25).reshape(5, 5) % 7
    spots[1, 2] = np.inf
    np.fill_diagonal(spots, 0)
    cities = [0, 0, 1, 2, 3, 4]
    costs = np.maximum(spots, spots.T)[np.ix_(cities, cities)]
    assert_answer(
        Instance.from_matrix(costs), hkdist.solve(costs), by_dynamic_programming(costs), 0
    )
