import json
import math
import subprocess
import sys

import _hkdist_core as core
import numpy as np
import pytest
from bound_checks import assert_bounds_hold, assert_certificate_holds
from oracles import uniform

import hkdist
from hkdist import SolverOptions, tune
from hkdist.cli.hydra_app import compose
from hkdist.solver.options import constant_ranges
from hkdist.training.constants import Perturbation


def test_a_fit_finds_the_constant_that_matters_through_noise():
    state = Perturbation({"node_steps": 20.0, "children_per_pair": 20}, seed=0)
    noise = np.random.default_rng(1)
    for _ in range(1500):
        signs, both = state.propose()
        logs = [math.log(own["node_steps"] / 60) ** 2 + noise.normal(0, 0.2) for own in both]
        state.learn(signs, np.exp(logs))
    matters, idle = state.fitted()
    assert (matters.name, matters.after) == ("node_steps", pytest.approx(60, rel=0.2))
    assert matters.evidence > 4 > idle.evidence


def test_constants_change_the_work_and_never_the_answer(effort):
    instance = uniform(45)
    plain = hkdist.solve(instance)
    trees = {plain.stats.trees}
    for seed in range(30 * effort):
        random = np.random.default_rng(seed)
        ranges = constant_ranges().items()
        extremes = {
            name: own[random.integers(1, 3)] for name, own in ranges if random.random() < 0.3
        }
        options = SolverOptions(constants=extremes, node_limit=50)
        result = hkdist.solve(instance, solver=options)
        assert result.lower_bound <= plain.length <= result.length
        assert_certificate_holds(result, plain.length, seed)
        assert_bounds_hold(instance, plain.length, options, seed)
        trees.add(result.stats.trees)
    assert len(trees) > 10


def test_bad_constants_are_named():
    with pytest.raises(hkdist.InputError, match="did you mean node_steps"):
        SolverOptions(constants={"node_step": 3})
    with pytest.raises(
        hkdist.InputError, match="constants.candidates must be a number from 2 to 16"
    ):
        SolverOptions(constants={"candidates": 17})
    assert compose("evaluate", ["solver.constants.children=9"]).solver.constants == {"children": 9}


def test_the_former_names_of_constants_stay_valid():
    assert len(core.RENAMED_CONSTANTS) == 13
    for former, today in core.RENAMED_CONSTANTS.items():
        assert tune._matching([former]) == {today}
        assert SolverOptions(constants={former: constant_ranges()[today][0]})
    trees = [
        hkdist.solve(uniform(100), solver=SolverOptions(constants=own)).stats.trees
        for own in ({}, {"nearest": 2}, {"nearest_neighbours": 2})
    ]
    assert trees[0] != trees[1] == trees[2]
    with pytest.raises(hkdist.InputError, match="former name of the constant nearest_neighbours"):
        SolverOptions(constants={"nearest": 2, "nearest_neighbours": 3})


def test_a_retired_constant_is_accepted_and_changes_nothing():
    options = SolverOptions(constants={"least_flow_cities": 1_000_000, "handover_work": 1})
    usual = SolverOptions(constants={"handover_work": 1})
    trees = [hkdist.solve(uniform(100), solver=own).stats.trees for own in (options, usual)]
    assert trees[0] == trees[1]
    assert tune._chosen(["node_steps"], ["least_flow_cities"]) == ["node_steps"]


def test_a_fit_leaves_out_the_constants_that_its_solves_never_read():
    idle = set(constant_ranges()) - set(tune._chosen(["*"], []))
    assert len(idle) == 10 and {"rule_steps", "merit_power", "random_cut_share"} < idle
    instance = uniform(150)
    plain = hkdist.solve(instance)
    most = {name: constant_ranges()[name][2] for name in idle}
    moved = hkdist.solve(instance, solver=SolverOptions(constants=most))
    assert (moved.stats.trees, moved.stats.nodes) == (plain.stats.trees, plain.stats.nodes)
    with pytest.raises(hkdist.InputError, match="cannot affect rule_steps"):
        tune._chosen(["rule_*"], [])


@pytest.mark.services
def test_the_command_fits_on_ray(tmp_path):
    arguments = ["random60", "--minutes", "0.1", "--only", "core_*", "--workers", "1"]
    command = [sys.executable, "-m", "hkdist.tune", *arguments, "--out", tmp_path / "c.json"]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    assert "passes" in done.stdout and "node" not in done.stdout
    assert "After 0 pairs" not in done.stdout
    assert SolverOptions(constants=json.loads((tmp_path / "c.json").read_text()))
