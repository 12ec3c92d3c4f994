"""The ascent model, and models on large instances."""

import json
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
from oracles import networkx_bound, seeded_costs, uniform

import hkdist
from hkdist import InputError, Instance, SolverOptions
from hkdist.datasets import generators
from hkdist.datasets.patches import patch
from hkdist.learning import networks
from hkdist.learning.evolution import rule_gradient
from hkdist.learning.model import Architecture
from hkdist.solver.bound import held_karp_bound
from hkdist.solver.recorded_root import RecordedRoot

FIRST_PASS = SolverOptions(node_limit=0, constants={"core_passes": 1, "first_share": 0.25})


@pytest.fixture(scope="module")
def shipped():
    return hkdist.load_model("pretrained-ascent")


def towns(cities, seed=0):
    return Instance.from_points(generators.town_points(cities, np.random.default_rng(seed)))


def test_a_climb_gives_the_bound_that_networkx_finds_for_its_multipliers(shipped):
    for seed in range(16):
        costs = seeded_costs(seed, 25)
        root = RecordedRoot(Instance.from_matrix(costs))
        climb = root.climb(shipped.weights["rule"])
        expected = networkx_bound(costs, root.multipliers(climb))
        assert root.bound(climb) == pytest.approx(expected, rel=1e-9), seed


@pytest.mark.parametrize(
    "instance", [towns(1600), generators.board(1600, np.random.default_rng(0))]
)
def test_the_shipped_rule_beats_the_hand_written_one_with_fewer_steps(shipped, instance):
    root = RecordedRoot(instance)
    by_hand = root.climb(None, {"core_steps": 16})  # 48 steps
    assert root.climb(shipped.weights["rule"], {"rule_steps": 26}).bound > by_hand.bound


def test_steps_against_the_estimated_gradient_raise_the_bound():
    root, random = RecordedRoot(towns(200)), np.random.default_rng(0)
    rule = np.zeros_like(hkdist.load_model("pretrained-ascent").weights["rule"])
    best, first = held_karp_bound(towns(200)), root.bound(root.climb(rule))
    for _ in range(40):
        rule -= 0.02 * rule_gradient(root, rule, random).gradient
    assert best - root.bound(root.climb(rule)) < 0.5 * (best - first)


@pytest.mark.parametrize("symmetric", [True, False])
def test_a_patch_keeps_the_costs_between_its_cities(symmetric):
    costs = np.arange(900.0).reshape(30, 30) * (1 - np.eye(30))
    instance = Instance.from_matrix(costs + costs.T * symmetric)
    piece = patch(instance, 10, np.random.default_rng(0))
    assert (piece.size, piece.directed) == ((10, False) if symmetric else (5, True))
    assert set(piece.costs().flat) <= set(instance.costs().flat)
    assert patch(instance, 60, np.random.default_rng(0)) is instance


def test_the_model_leaves_every_optimum_alone(shipped):
    for seed in range(48):
        instance = Instance.from_matrix(seeded_costs(seed, 4 + seed, symmetric=seed % 5 > 0))
        plain, guided = (
            hkdist.solve(instance, closed=seed % 3 > 0, model=own) for own in (None, shipped)
        )
        assert (guided.status, guided.length) == (plain.status, plain.length), seed


def test_the_model_is_on_by_default_for_large_instances_alone():
    def calls(cities, solver=FIRST_PASS, **settings):
        return hkdist.solve(uniform(cities), solver=solver, **settings).stats.model_calls

    assert calls(1501) == calls(1501, closed=False) == 1
    assert calls(1500) == calls(1501, model="none") == 0
    assert calls(300, model="pretrained-ascent") == 1
    assert calls(1501, replace(FIRST_PASS, model_calls=0)) == 0
    assert calls(1501, "paper", time_limit=0.3) == 0


def test_none_turns_the_model_off_for_sets_and_on_the_command_line(tmp_path):
    def by_solve(model):
        return hkdist.solve(uniform(1501), solver=FIRST_PASS, model=model).tour

    assert by_solve(None) != by_solve("none")
    for model in (None, "none"):
        [answer] = hkdist.solve_all([uniform(1501)], solver=FIRST_PASS, model=model)
        assert answer.tour == by_solve(model)
    np.save(tmp_path / "cities.npy", uniform(1501).points)
    command = [sys.executable, "-m", "hkdist", "solve", "cities.npy", "--json", "--time-limit", "2"]
    for flags, calls in (([], 1), (["--model", "none"], 0)):
        output = subprocess.check_output([*command, *flags], cwd=tmp_path)
        assert json.loads(output)["stats"]["model_calls"] == calls


def test_a_proof_that_the_model_guided_holds(shipped, tmp_path):
    result = hkdist.solve(uniform(150), model=shipped, proof=tmp_path / "proof")
    verdict = hkdist.verify_proof(uniform(150), tmp_path / "proof")
    assert result.stats.model_calls == 1 and result.status == "optimal" and verdict.wrong == []


def test_a_model_file_with_a_short_rule_is_refused(shipped, tmp_path):
    weights = shipped.weights | {"rule": shipped.weights["rule"][1:]}
    replace(shipped, weights=weights).save(tmp_path / "model.npz")
    with pytest.raises(InputError, match="damaged.*rule"):
        hkdist.load_model(tmp_path / "model.npz")


def test_a_tree_without_a_matrix_equals_that_on_the_matrix():
    instance = uniform(3001).constrained([(4, 9)], [(1, 2)])
    theta = np.random.default_rng(0).integers(-800, 800, 3001) / 8  # which the core need not round
    on_matrix = Instance.from_matrix(instance.costs()).constrained([(4, 9)], [(1, 2)])
    found, expected = hkdist.one_tree(instance, theta), hkdist.one_tree(on_matrix, theta)
    by_edges = instance.cost(*found.edges.T).sum() + theta @ (found.degrees - 2)
    assert found.bound == expected.bound == by_edges


@pytest.mark.parametrize("name", ["pretrained", "pretrained-ascent"])
def test_models_close_most_of_the_gap_past_3000_cities(shipped, name):
    instance = towns(4000)
    root = RecordedRoot(instance)
    best = root.bound(root.climb(shipped.weights["rule"], {"rule_steps": 200}))
    plain = hkdist.one_tree(instance).bound
    found = hkdist.one_tree(instance, hkdist.load_model(name).predict(instance)).bound
    assert (found - plain) / (best - plain) > 0.9


@pytest.mark.parametrize("kind", ["one spot", "a line", "a few spots"])
def test_large_instances_with_no_spread_get_finite_multipliers_and_their_optimum(kind):
    along = {"one spot": 0, "a line": 1, "a few spots": 0.001}[kind] * np.arange(3100) // 1
    instance = Instance.from_points(np.stack([along, 0 * along], axis=1), metric="EUC_2D")
    for name in ("pretrained", "pretrained-ascent"):
        assert np.isfinite(hkdist.load_model(name).predict(instance)).all()
    result = hkdist.solve(instance, solver=FIRST_PASS)
    assert result.lower_bound <= 2 * along.max() == result.length


def test_a_dense_network_names_its_limit():
    architecture = Architecture(name="egat", layers=1, trees=1)
    model = networks.export(networks.build_network(architecture), architecture)
    with pytest.raises(InputError, match="model=egat takes at most 3,000 cities"):
        model.predict(uniform(3001))


def test_the_held_karp_bound_of_a_large_instance_needs_no_search(shipped):
    instance = uniform(3001)
    root = RecordedRoot(instance)
    first = root.bound(root.climb(shipped.weights["rule"]))
    assert first < held_karp_bound(instance) < 1.003 * first
