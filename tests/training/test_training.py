import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from oracles import uniform
from small_runs import SMALL_DATA, SMALL_MODEL, SMALL_TRAINING, client_of, run_training

import hkdist
from hkdist.cli.hydra_app import compose
from hkdist.datasets.generators import streets
from hkdist.errors import RunError
from hkdist.learning.checkpoints import Checkpoint
from hkdist.runs.folder import MODEL

pytestmark = pytest.mark.usefixtures("shared_ray")


def test_mlflow_gets_the_config_versions_and_curves(undisturbed, store):
    client = client_of(store)
    run = client.get_run(undisturbed.run_id)
    assert (run.info.status, run.data.params["train.steps"]) == ("FINISHED", "24")
    assert run.data.tags["version.hkdist"] == hkdist.__version__
    assert (
        run.data.metrics["train/subgraphs"] > 0
        and run.data.metrics["train/examples_per_second"] > 0
    )
    curve = {
        point.step: point.value
        for point in client.get_metric_history(run.info.run_id, "validation/mean_gap_closed")
    }
    assert sorted(curve) == [0, 8, 16, 24]
    assert curve[0] < max(curve.values()) == undisturbed.state.best_score


def test_the_registered_model_loads_in_a_fresh_process(undisturbed, store, tmp_path):
    program = f"""
import json, sys, hkdist, mlflow
points = json.loads(sys.argv[1])
[theirs] = mlflow.pyfunc.load_model("{undisturbed.model_uri}").predict([points])
ours = hkdist.load_model("{undisturbed.model_uri}").predict(points)
print(json.dumps([ours.tolist(), theirs.tolist()]))
"""
    points = uniform(12).points.tolist()
    environment = os.environ | {"MLFLOW_TRACKING_URI": store[0].partition("=")[2]}
    output = subprocess.check_output(
        [sys.executable, "-c", program, json.dumps(points)], cwd=tmp_path, env=environment
    )
    assert json.loads(output) == [undisturbed.state.best.predict(points).tolist()] * 2
    artifacts = Path(client_of(store).download_artifacts(undisturbed.run_id, "", str(tmp_path)))
    assert list(artifacts.rglob("model.npz")) and not list(artifacts.rglob("*.pkl"))


def test_the_seed_decides_the_weights_and_the_number_of_workers_does_not(undisturbed, store):
    same = run_training(*SMALL_TRAINING, *store, "ray.workers=1")
    other = run_training(*SMALL_TRAINING, *store, "seed=1")
    assert np.array_equal(same.state.weights, undisturbed.state.weights)
    assert not np.array_equal(other.state.weights, undisturbed.state.weights)


def test_egat_trains_on_a_folder_of_mixed_sizes_without_coordinates(store, tmp_path):
    for cities in (12, 20, 27, 31):
        np.save(tmp_path / f"{cities}.npy", uniform(cities).costs())
    trained = run_training(
        "data=files", f"data.path='{tmp_path}'", "model=egat", "train.minutes=0.03", *store
    )
    assert trained.state.step > 0 and trained.state.seconds >= 1.8
    assert np.isfinite(hkdist.load_model(trained.folder).predict(uniform(9))).all()


def test_a_policy_learns_from_rollouts_and_steers_the_solver(store):
    small = [
        "data.sets=[random150]",
        "data.scale=1e4",
        "data.train=16",
        "data.validation=6",
        "train.steps=300",
    ]
    trained = run_training("experiment=policy", *small, *store)
    assert client_of(store).get_run(trained.run_id).data.metrics["train/branch_records"] > 0
    assert trained.state.best_score > 0
    plain, steered = (hkdist.solve(uniform(150), model=model) for model in (None, trained.folder))
    assert plain.length == steered.length and plain.stats.trees != steered.stats.trees


def test_an_ascent_model_learns_from_large_and_asymmetric_files_on_any_number_of_workers(
    store, tmp_path
):
    for split, cities in (("train", 3200), ("train", 150), ("validation", 120)):
        (tmp_path / split).mkdir(exist_ok=True)
        np.save(tmp_path / split / f"{cities}.npy", uniform(cities, cities).points)
    np.save(tmp_path / "train" / "streets.npy", streets(20, np.random.default_rng(0)).costs())
    settings = [
        "model=ascent",
        "data=files",
        f"data.path='{tmp_path}'",
        *store,
    ]
    settings += ["train.batch_size=2", "train.shard_size=1", "train.learning_rate=0.02"]
    trained = run_training(*settings, "train.steps=20", "train.schedule=constant")
    curve = client_of(store).get_metric_history(trained.run_id, "validation/gap_closed")
    first, last = (point.value for point in sorted(curve, key=lambda point: point.step))
    assert 1 - last < 0.7 * (1 - first)
    guided = hkdist.solve(uniform(80), model=trained.folder)
    assert guided.stats.model_calls == 1 and guided.length == hkdist.solve(uniform(80)).length

    one, two = (
        run_training(*settings, "train.steps=2", f"ray.workers={count}") for count in (1, 2)
    )
    assert np.array_equal(one.state.weights, two.state.weights)


def test_a_loss_that_turns_nan_leaves_the_last_good_state(store, tmp_path):
    with pytest.raises(RunError, match="not finite.*last good state"):
        run_training(
            *SMALL_TRAINING, store[0], f"output_dir='{tmp_path}'", "train.learning_rate=1e30"
        )
    [folder] = tmp_path.iterdir()
    assert np.isfinite(Checkpoint.load(folder / "checkpoint.npz").weights).all()
    assert np.isfinite(hkdist.load_model(folder).predict(uniform(9))).all()


@pytest.fixture
def copied_run(undisturbed, store, tmp_path):
    finished = run_training(*SMALL_TRAINING, "train.steps=2", *store)
    return shutil.copytree(finished.folder, tmp_path / "run")


def test_a_full_disk_leaves_the_checkpoint_intact(copied_run, monkeypatch):
    before, real_open = (copied_run / "checkpoint.npz").read_bytes(), Path.open

    def open_on_a_full_disk(path, *arguments, **keywords):
        full = path.name.startswith(".checkpoint")
        return real_open(Path("/dev/full") if full else path, *arguments, **keywords)

    with monkeypatch.context() as patches:
        patches.setattr(Path, "open", open_on_a_full_disk)
        with pytest.raises(RunError, match="No space left on device"):
            run_training(f"resume='{copied_run}'", "train.steps=4")
    assert (copied_run / "checkpoint.npz").read_bytes() == before
    assert run_training(f"resume='{copied_run}'", "train.steps=4").state.step == 4


def test_a_resume_refuses_what_it_cannot_go_on_from(copied_run):
    checkpoint = copied_run / "checkpoint.npz"
    with pytest.raises(hkdist.InputError, match="cannot change model.width from 8 to 9"):
        run_training(f"resume='{copied_run}'", *SMALL_MODEL, "model.width=9")
    checkpoint.write_bytes(checkpoint.read_bytes()[:-100])
    with pytest.raises(hkdist.InputError, match="checkpoint.npz.*damaged"):
        run_training(f"resume='{copied_run}'")
    header = json.dumps({"kind": "checkpoint", "format_version": 2}).encode()
    np.savez(checkpoint, header=np.frombuffer(header, np.uint8))
    with pytest.raises(hkdist.InputError, match="format version 2.*upgrade"):
        run_training(f"resume='{copied_run}'")
    assert hkdist.load_model(copied_run).architecture.width == 8


def test_a_resume_keeps_a_new_budget_and_a_moved_store(copied_run, store, tmp_path):
    shutil.copy(store[0].partition("sqlite:///")[2], tmp_path / "moved.db")
    moved = f"tracking.uri=sqlite:///{tmp_path}/moved.db"
    resumed = run_training(f"resume='{copied_run}'", "train.minutes=0.05", moved)
    assert resumed.state.seconds >= 3
    assert (
        client_of([moved]).get_run(resumed.run_id).data.metrics["best/step"]
        == resumed.state.best_step
    )
    again = compose("train", [f"resume='{copied_run}'"])
    assert (again.train.steps, again.train.minutes) == (None, 0.05) and again.tracking.uri in moved


def test_the_summary_links_to_the_run(undisturbed, store):
    experiment = client_of(store).get_run(undisturbed.run_id).info.experiment_id
    link = f"/#/experiments/{experiment}/runs/{undisturbed.run_id}?workflowType=machine_learning"
    assert undisturbed.summary.endswith(link)


def test_the_summary_names_the_model_in_words_that_can_be_copied(undisturbed):
    words = undisturbed.summary.split()
    assert undisturbed.model_uri in words
    assert undisturbed.model_uri.replace("@best", "/latest") in words
    assert str(undisturbed.folder / MODEL) in words


def test_the_default_solver_delivers_its_subgraphs_and_refreshes_them(store):
    trained = run_training(
        "data=clustered100", "data.train=3", "data.validation=1", "train.steps=1", *store
    )
    logged = client_of(store).get_run(trained.run_id).data.metrics
    assert logged["train/subgraphs"] == logged["train/subgraphs_wanted"] == 30
    schedule = compose("train").train
    assert schedule.refresh_every < schedule.steps


def test_fine_tuning_starts_at_the_earlier_models_score_and_remembers_its_data(undisturbed, store):
    tuning = [*SMALL_DATA, f"train.start_from={undisturbed.model_uri}", "train.steps=1", *store]
    tuned = run_training(*tuning, "data.train=6")
    first = client_of(store).get_metric_history(tuned.run_id, "validation/mean_gap_closed")[0]
    assert (first.step, first.value) == (0, undisturbed.score)
    assert tuned.model.architecture == undisturbed.model.architecture
    assert (
        len(tuned.model.trained_on) == 8 and tuned.model.trained_on > undisturbed.model.trained_on
    )
    with pytest.raises(hkdist.InputError, match="leave out the model keys"):
        run_training(*tuning, "model=egat")


def test_patience_ends_a_training_whose_curve_is_flat(store):
    flat = ["train.learning_rate=1e-30", "train.validate_every=2", "train.patience=3"]
    trained = run_training(*SMALL_TRAINING, "train.subgraphs=0", *flat, *store)
    assert (trained.state.step, trained.state.best_step) == (4, 0)


def test_the_printed_network_trains_and_solves(store):
    trained = run_training("experiment=as_printed", *SMALL_DATA, "train.steps=3", *store)
    result = hkdist.solve(uniform(20), model=trained.folder, solver="paper")
    assert result.stats.model_calls > 0 and result.length == hkdist.solve(uniform(20)).length
