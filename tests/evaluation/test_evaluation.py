import json
import re
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from oracles import by_dynamic_programming, seeded_costs
from small_runs import SMALL_DATA, SMALL_MODEL, client_of, run_evaluation, run_training

import hkdist
from hkdist.cli.hydra_app import compose
from hkdist.distributed import tasks
from hkdist.errors import RunError
from hkdist.evaluation.paper import EXPERIMENTS, Preset, Reproduction

pytestmark = pytest.mark.usefixtures("shared_ray")


@pytest.fixture
def folder(tmp_path):
    """Three instances, and their optima by dynamic programming."""
    (tmp_path / "set").mkdir()
    lines = ["file,optimum"]
    for seed, name in zip((0, 8, 3), ("a", "=b", "c"), strict=True):
        np.save(tmp_path / "set" / f"{name}.npy", seeded_costs(seed, 11))
        lines.append(f"set/{name}.npy,{by_dynamic_programming(seeded_costs(seed, 11)):.0f}")
    (tmp_path / "optima.csv").write_text("\n".join(lines))
    return tmp_path


def test_a_trained_model_is_evaluated_from_the_registry(undisturbed, store, tmp_path):
    done = run_evaluation(*SMALL_DATA, *store, f"model_uri={undisturbed.model_uri}", "solver=paper")
    rows = done.rows
    assert sorted(rows["arm"]) == ["GNN+HK"] * 4 + ["HK"] * 4 + ["reset control"] * 4
    assert (rows["length"] == rows["optimum"]).all() and rows["solved"].all()
    assert (rows["upper_bound"] == np.floor(1.02 * rows["optimum"])).all()
    assert ((rows["model_calls"] > 0) == (rows["arm"] != "HK")).all()

    client = client_of(store)
    run = client.get_run(done.run_id)
    assert (
        run.data.metrics["gnn/solved"] == 4
        and "results.json" in run.data.tags["mlflow.loggedArtifacts"]
    )
    artifacts = Path(client.download_artifacts(done.run_id, "", str(tmp_path)))
    assert {
        "scatter.png",
        "bounds.png",
        "summary.md",
        "summary.tex",
        "paired.csv",
    } <= {file.name for file in artifacts.iterdir()}
    assert pd.read_csv(artifacts / "results.csv")["length"].tolist() == rows["length"].tolist()


@pytest.mark.parametrize("upper_bound", ["optimum", "none"])
def test_files_with_given_optima(folder, store, upper_bound):
    given = ["data=files", f"data.path='{folder}/set'", f"evaluate.optima='{folder}/optima.csv'"]
    done = run_evaluation(*given, f"evaluate.upper_bound={upper_bound}", *store)
    assert (done.rows["length"] == done.rows["optimum"]).all()
    assert done.rows["upper_bound"].notna().tolist() == [upper_bound == "optimum"] * 3
    assert "'=b.npy" in pd.read_csv(done.folder / "results.csv")["instance"].tolist()


def test_a_wrong_optimum_fails_the_run(folder, store):
    (folder / "optima.csv").write_text("file,optimum\na.npy,1\n")
    with pytest.raises(RunError, match="contradict the optimum.*a.npy"):
        run_evaluation(
            "data=files",
            f"data.path='{folder}/set'",
            f"evaluate.optima='{folder}/optima.csv'",
            *store,
        )


def test_the_papers_experiments_run_once_and_are_reused(folder, store, monkeypatch):
    monkeypatch.setattr("hkdist.evaluation.paper.SUBGRAPHS", (1,))
    monkeypatch.setattr("hkdist.evaluation.paper.SETS", ("clustered200", "hard"))
    monkeypatch.setattr("hkdist.evaluation.paper._TRAINED_ON", ("clustered200", "all"))
    for name in ("clustered200", "hard"):
        shutil.copytree(folder / "set", folder / "data" / name)
    preset = Preset(["data.train=1", "data.validation=1", "train.batch_size=1"], [], [], 2, 1)
    overrides = [store[0], "train.steps=1", "train.subgraphs=0", "solver.time_limit=1"]
    reproduction = Reproduction(preset, compose, overrides, folder / "data", None, folder / "out")
    texts = []
    reproduction.run(EXPERIMENTS, texts.append)
    assert (
        re.search(r"\| hard +\| reset control +\|", texts[0])
        and "trained on all" in texts[2]
        and "k = 1" in texts[4]
    )
    assert all("| momentum " in texts[table] for table in (0, 1, 2, 4))
    assert (folder / "out" / "figure3.png").exists()
    reproduction.run(["table1"], texts.append)
    assert texts[-1] == texts[0]
    monkeypatch.setattr("hkdist.evaluation.paper.TRIAL_SETS", ("clustered200",))
    reproduction.run(["trial"], texts.append)
    assert re.search(r"\| clustered200 +\| gnn +\| its budget +\| +1 \|", texts[-1])
    assert pd.read_csv(folder / "out" / "curves.csv")["step"].tolist() == [0, 1]
    assert "reset control" in (folder / "out" / "trial.tex").read_text()
    [swept] = (folder / "out").glob("sweep-*/*/run.json")
    [arm] = json.loads(swept.read_text())["config"]["evaluate"]["arms"].values()
    assert arm["solver"] == {"model_levels": 1}

    np.save(folder / "data" / "hard" / "=b.npy", seeded_costs(16, 11))
    reproduction.run(["table1"], texts.append)
    runs = [
        len(list((folder / "out").glob(f"table1-{name}-*"))) for name in ("hard", "clustered200")
    ]
    assert runs == [2, 1]


@pytest.mark.parametrize("changed", ["an instance", "the model"])
def test_a_resume_refuses_changed_inputs(folder, store, changed):
    model = hkdist.load_model("pretrained")
    model.save(folder / "model.npz")
    given = ["data=files", f"data.path='{folder}/set'", f"model_uri='{folder}/model.npz'"]
    done = run_evaluation(*given, "evaluate.arms=[gnn]", "evaluate.upper_bound=none", *store)
    if changed == "the model":
        model.looking_at(1).save(folder / "model.npz")
    else:
        np.save(folder / "set" / "a.npy", seeded_costs(16, 11))
    with pytest.raises(hkdist.InputError, match="instances or its model have changed"):
        run_evaluation(f"resume='{done.folder}'")


def test_instances_that_a_model_has_seen_stay_out_of_the_main_figures(folder, store):
    data = ["data=files", f"data.path='{folder}/set'"]
    trained = run_training(*data, *SMALL_MODEL, "train.steps=1", *store)
    order = np.random.default_rng(0).permutation(11)  # renamed and reordered, it is still known
    np.save(folder / "set" / "d.npy", seeded_costs(0, 11)[np.ix_(order, order)])
    np.save(folder / "set" / "new.npy", seeded_costs(16, 11))
    done = run_evaluation(*data, f"model_uri='{trained.folder}'", *store)
    assert set(done.rows.loc[~done.rows["seen_in_training"], "instance"]) == {"new.npy"}
    assert (done.metrics["gnn/solved"], done.metrics["seen_in_training/gnn/solved"]) == (1, 4)
    assert "on 4 of the instances" in done.summary and "d.npy" in done.summary


def test_failed_rows_fail_the_run_and_a_resume_tries_them_again(store, tmp_path, monkeypatch):
    with monkeypatch.context() as patches, pytest.raises(RunError, match="every instance.*by zero"):
        patches.setattr(tasks, "solve", lambda *_: 1 / 0)
        run_evaluation(
            *SMALL_DATA, store[0], f"output_dir='{tmp_path}'", "evaluate.upper_bound=none"
        )
    [folder] = tmp_path.glob("evaluate-*")
    done = run_evaluation(f"resume='{folder}'")
    assert done.rows["status"].tolist() == ["optimal"] * 4
    assert client_of(store).get_run(done.run_id).data.metrics["failed_rows"] == 0


def test_a_policy_gets_no_reset_control(store):
    done = run_evaluation(*SMALL_DATA, *store, "model_uri=pretrained-policy")
    assert set(done.rows["arm"]) == {"HK", "GNN+HK"}
