"""Runs each script in examples/, on small data."""

import os
import re
import runpy
import subprocess
import sys
from pathlib import Path

import numpy as np
import openpyxl
import pytest
import torch
import yaml
from oracles import ROOT
from small_runs import SMALL_MODEL, client_of, run_evaluation

from hkdist import held_karp
from hkdist.cli import main
from hkdist.datasets.splits import DataConfig, Dataset
from hkdist.errors import InputError
from hkdist.learning.loss import Batch, gain_loss

EXAMPLES = ROOT / "examples"
FEW = ["data.train=3", "data.validation=2", "data.test=2"]
SMALL = ["data.sets=[random25]", *FEW]


@pytest.fixture
def run(shared_ray, store, monkeypatch, capsys):
    def run_script(name, overrides):
        monkeypatch.syspath_prepend(EXAMPLES)
        monkeypatch.setattr(sys, "argv", [name, *overrides, *store])
        return runpy.run_path(str(EXAMPLES / name), run_name="__main__"), capsys.readouterr().out

    return run_script


def test_every_example_has_a_test():
    tests = Path(__file__).read_text()
    assert [file.name for file in EXAMPLES.glob("*.*") if f'"{file.name}"' not in tests] == []


def test_the_readmes_day_of_deliveries(tmp_path, monkeypatch):
    readme = (ROOT / "README.md").read_text().replace("\\\n", "")
    (line,) = re.findall(r"^hkdist (solve examples/.*)", readme, re.M)
    (tmp_path / "examples").symlink_to(EXAMPLES)
    monkeypatch.chdir(tmp_path)
    assert main(line.split()) == 0

    sheet = openpyxl.load_workbook("route.xlsx").active
    header, *rows = sheet.values
    stops = [dict(zip(header, row, strict=True)) for row in rows]
    assert len({stop["name"] for stop in stops}) == 12 and stops[-1]["total min"] == 142
    assert all(stop["arrival"] <= stop["closes"] for stop in stops if stop["closes"])
    page = Path("route.html").read_text()
    assert "Use the side door" in page and "wait 25 min" in page and "service_min" not in page


def test_own_network(run):
    names, printed = run("own_network.py", SMALL)
    assert names["trained"].state.best_step > 0 and names["trained"].score > 0
    assert "GNN+HK" in printed and "failed" not in printed


def test_dgl_network(run):
    assert "The best model, from step 40" in run("dgl_network.py", SMALL)[1]


def test_windows_network(run):
    printed = run("windows_network.py", ["data.sets=[dumas15w140]", *FEW, "train.batch_size=4"])[1]
    assert "The best model, from step 40" in printed


def test_own_loss(run):
    names, _ = run("own_loss.py", [*SMALL, *SMALL_MODEL, "train.batch_size=2", "ray=debug"])
    smoothed, regression = names["trained"].values()
    assert smoothed.state.best_step == regression.state.best_step == 40  # better than untrained
    assert smoothed.score != regression.score


def test_own_loss_under_windows(run):
    """No loss gains reliably in so few steps there, so the values of the two are checked."""
    data = ["data.sets=[dumas15w140]", *FEW, "model=windows", "train.steps=3"]
    names, _ = run("own_loss.py", [*data, *SMALL_MODEL, "train.batch_size=2", "ray=debug"])
    smoothed, regression = names["trained"].values()
    assert not np.array_equal(smoothed.state.weights, regression.state.weights)

    batch = Batch([Dataset(DataConfig(name="windows", sets=["dumas15w140"])).fresh(0).load()])
    best = torch.from_numpy(held_karp(batch.instances[0]).multipliers)
    assert names["regression"](batch, best) == 0 < names["regression"](batch, best + 1)
    default = gain_loss(batch, batch.bounds(best)[0])
    assert names["smoothed"](batch, best, noise=0) == default < names["smoothed"](batch, best, 1)


def test_own_loop(run, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names, printed = run("own_loop.py", SMALL)
    assert 0.1 < names["evaluated"].score < 1 and "inference ms" in printed


def test_debugging(run, monkeypatch):
    stops = []
    monkeypatch.setattr(sys, "breakpointhook", lambda: stops.append(sys._getframe(1).f_locals))
    printed = run("debugging.py", SMALL)[1]
    assert [len(names["cheapest"]) for names in stops] == [25, 25]
    assert printed.count("the weight is") == 2


def test_own_generator(run):
    names, printed = run("own_generator.py", FEW)
    assert names["trained"].model_uri == "models:/hierarchical-windy@best"
    assert "windy  GNN+HK" in printed and "failed" not in printed


def test_edge_scores():
    names = runpy.run_path(str(EXAMPLES / "edge_scores.py"))
    assert names["hinted"].status == "optimal" and names["weights"][:2].sum() > 0
    assert names["hinted"].length == pytest.approx(names["plain"].length)


def test_own_branching(capsys):
    names = runpy.run_path(str(EXAMPLES / "own_branching.py"))
    assert capsys.readouterr().out.count("child of") == names["watched"].stats.nodes > 1
    assert names["steered"].length == pytest.approx(names["watched"].length)


def test_fine_tune(run):
    names, printed = run("fine_tune.py", SMALL)
    assert names["trained"].score > 0.8 and printed.endswith("optimal\n")


def test_compare_arms(run):
    evaluated = run("compare_arms.py", SMALL)[0]["evaluated"]
    rows = evaluated.rows
    assert len(rows) == 12 and set(rows["seed"]) == {0, 1}
    assert ((rows["model_calls"] > 0) == (rows["arm"] == "pretrained")).all()
    assert "pretrained/speedup_over_plain" in evaluated.metrics
    own = rows.loc[rows["arm"] == "no-cuts", "primal_dual_integral"]
    assert evaluated.score == pytest.approx(own.mean())


def test_compare_trainings(run, store):
    quick = [
        "train.steps=2",
        "train.subgraphs=0",
        "train.batch_size=2",
        "model.width=8",
        "model.trees=1",
    ]
    names, printed = run("compare_trainings.py", [*SMALL, *quick, "tracking.model_name=depth"])
    evaluated = names["evaluated"]
    assert evaluated.rows.groupby(["arm", "training"]).size().tolist() == [2] * 6
    assert "trainings of shallow (3), deep (3)" in printed and r"calls $\times$" in printed
    assert (evaluated.folder / "scatter.pdf").read_bytes().startswith(b"%PDF")
    deep = evaluated.rows[evaluated.rows["arm"] == "deep"]
    assert evaluated.metrics["deep/oracle_calls"] == deep["trees"].mean() > 0

    client = client_of(store)
    parent = client.get_parent_run(evaluated.run_id).info
    children = client.search_runs(
        [parent.experiment_id], f"tags.mlflow.parentRunId = '{parent.run_id}'"
    )
    assert [child.data.tags["study"] for child in children] == ["depth"] * 7
    aliases = client.get_registered_model("depth").aliases
    holders = {alias: (int(version) - 1) // 3 for alias, version in aliases.items()}
    assert holders.pop("best") == 0 and sorted(holders.values()) == [0, 1]

    alone = run_evaluation(*SMALL, names["arms"][1], "evaluate.search=false", *store)
    assert alone.rows.groupby(["arm", "training"]).size().tolist() == [2] * 3
    assert re.search(r"random25 +deep +2 .*\[", alone.summary)

    twice = f"evaluate.arms.same={[names['folders'][0]] * 2}"
    with pytest.raises(InputError, match="one model twice"):
        run_evaluation(*SMALL, twice, *store)


def sweep(store, tmp_path, *more):
    overrides = [*SMALL, *SMALL_MODEL, store[0], "tracking.experiment=sweep", "ray.workers=1"]
    return subprocess.run(
        [EXAMPLES / "sweep.sh", *overrides, "train.steps=3", "hydra.sweeper.n_trials=2", *more],
        cwd=tmp_path,
        env=os.environ | {"PATH": f"{Path(sys.executable).parent}:{os.environ['PATH']}"},
        capture_output=True,
        text=True,
    )


@pytest.mark.parametrize(
    ("override", "message"),
    [
        ("train.batch_size=0", "error: every trial of the sweep has failed"),
        ("hydra.sweeper.storage=sqlite:///study.db", "leave out hydra.sweeper.storage"),
    ],
)
def test_a_sweep_without_a_result_says_why(store, tmp_path, override, message):
    done = sweep(store, tmp_path, override)
    assert done.returncode != 0 and "Traceback" not in done.stderr, done.stderr
    assert message in done.stderr.splitlines()[-1]


@pytest.mark.services
def test_a_sweep_goes_on_past_failed_trials(tmp_path):
    (tmp_path / "trials.py").write_text(
        """
from types import SimpleNamespace
from hkdist import RunError
from hkdist.cli.hydra_app import run_with_hydra

outcomes = [RunError("diverged"), 0.25, float("nan"), KeyError("a bug"), 0.5]

def job(config):
    outcome = outcomes.pop(0)
    if isinstance(outcome, Exception):
        raise outcome
    return SimpleNamespace(summary="", refusal=None, score=outcome)

run_with_hydra("train", job)
"""
    )
    command = [sys.executable, "trials.py", "-m", "hydra/sweeper=optuna", "seed=range(1,99)"]
    command += ["hydra.sweeper.n_trials=5", "hydra.sweeper.n_jobs=1"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 1 and "Best value: 0.25" in done.stderr, done.stderr
    assert "error: diverged" in done.stderr and "KeyError: 'a bug'" in done.stderr
    assert "float-castable" not in done.stderr


def test_a_sweep_makes_a_run_each_and_finds_the_best(store, tmp_path):
    done = sweep(store, tmp_path)
    assert done.returncode == 0 and "Best parameters" in done.stderr, done.stderr
    client = client_of(store)
    runs = client.search_runs([client.get_experiment_by_name("sweep").experiment_id])
    assert [run.info.status for run in runs] == ["FINISHED"] * 3
    *runs, parent = runs
    assert {run.data.tags["mlflow.parentRunId"] for run in runs} == {parent.info.run_id}
    for number, run in enumerate(runs[::-1]):
        rate = float(run.data.params["train.learning_rate"])
        assert run.info.run_name == f"#{number} learning_rate={rate:.4g}"
    best = yaml.safe_load((tmp_path / "runs/sweeps/optimization_results.yaml").read_text())
    assert best["best_value"] == max(run.data.metrics["best/mean_gap_closed"] for run in runs)
