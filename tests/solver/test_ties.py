"""Lattices and near-duplicates, whose tied tours need tightening and nested handles."""

from itertools import product

import numpy as np
import pytest
from bound_checks import assert_certificate_holds
from editable_proof import Editable
from oracles import by_cp_sat

import hkdist
from hkdist import Instance, SolverOptions
from hkdist.datasets import generators

pytestmark = pytest.mark.filterwarnings("ignore::hkdist.SolverWarning")
AT_ONCE = {"handover_work": 1}


def rows(length, distance):
    points = np.array(list(product(range(3), range(length)))) * [distance, 1000]
    return Instance.from_points(points, metric="EUC_2D")


def test_only_nested_handles_close_the_gap_of_parallel_rows():
    instance = rows(16, 4000)
    optimum = hkdist.solve(instance).length

    def gap(**switches):
        root = hkdist.solve(instance, solver=SolverOptions(node_limit=1, **switches))
        assert_certificate_holds(root, optimum)
        return 1 - root.lower_bound / optimum

    assert 0 <= gap() < 0.005 and gap(nested_handles=False) > 0.02


def test_tightening_shrinks_the_search_on_boards():
    boards = [generators.board(150, np.random.default_rng(seed)) for seed in range(4)]

    def solved(**switches):
        options = SolverOptions(constants=AT_ONCE, local_cuts=False, node_limit=40, **switches)
        return [hkdist.solve(board, solver=options) for board in boards]

    tightened, plain = solved(), solved(tightening=False)
    assert all(result.status == "optimal" for result in tightened)
    for own, other in zip(tightened, plain, strict=True):
        assert other.lower_bound <= own.length <= other.length
    assert sum(r.stats.nodes for r in tightened) < sum(r.stats.nodes for r in plain)


@pytest.mark.parametrize("seed", range(3))
def test_tied_tours_have_the_optimum_of_cp_sat(seed):
    random = np.random.default_rng(seed)
    instance = generators.doorsteps(24, random) if seed == 0 else rows(6, 1500 + 700 * seed)
    # Without local search, a wrong cut cannot hide behind a lucky first tour.
    options = SolverOptions(constants=AT_ONCE, local_search=False)
    result = hkdist.solve(instance, solver=options)
    assert result.status == "optimal" and result.length == by_cp_sat(instance.costs())


def test_proofs_with_tightened_cuts_and_stars_hold(tmp_path, effort):
    def three_rows(cities, random):
        return rows(cities // 3, random.integers(3500, 5000))

    families = (three_rows, generators.doorsteps, generators.streets, generators.board)
    path, stars = tmp_path / "a.proof", 0
    for seed in range(12 * effort):
        instance = families[seed % 4](45, np.random.default_rng(seed))
        constants = AT_ONCE | ({"few_edges": 1, "edges_per_city": 3} if seed % 3 == 0 else {})
        options = SolverOptions(constants=constants, node_limit=20, threads=1 + (seed % 5 == 0))
        hkdist.solve(instance, solver=options, proof=path, closed=seed % 7 != 6)
        assert hkdist.verify_proof(instance, path, closed=seed % 7 != 6).wrong == [], seed
        stars += len(Editable(instance, path).of_kind("N"))
    assert stars > 20


def test_a_proof_of_parallel_rows_fails_with_its_stars_flattened(tmp_path):
    instance, path = rows(16, 4000), tmp_path / "a.proof"
    assert hkdist.solve(instance, proof=path).status == "optimal"
    proof = Editable(instance, path)
    assert proof.faults() == "" and proof.of_kind("N")
    for numbers in proof.of_kind("N"):
        start = 1
        for _ in range(numbers[0]):
            start += numbers[start] + 1
        numbers[start + 1 :: 2] = [1] * len(numbers[start + 1 :: 2])
    assert "does not refute" in proof.faults()
