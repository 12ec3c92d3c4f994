import multiprocessing
import signal
import socket
from concurrent.futures import ProcessPoolExecutor

import numpy as np
import pytest
from small_runs import SMALL_TRAINING, family, free_port, kill_family, mlflow_server, run_training

import hkdist
from hkdist.entry import compose
from hkdist.harness.run import _create, read_record
from hkdist.harness.trainer import Trainer
from hkdist.sync import sync
from hkdist.tracking.client import connect
from hkdist.tracking.tracker import create_run


def test_work_goes_on_while_the_server_is_down_and_is_delivered_later(
    undisturbed, tmp_path, monkeypatch, caplog
):
    port, step = free_port(), Trainer._step
    uri = f"http://127.0.0.1:{port}"

    def step_with_outages(trainer):
        if trainer.state.step == 2:  # first it hangs, then it dies
            for member in family(server):
                member.send_signal(signal.SIGSTOP)
        if trainer.state.step == 20:
            kill_family(server)
        return step(trainer)

    monkeypatch.setattr(Trainer, "_step", step_with_outages)
    with mlflow_server(tmp_path, port) as server:
        trained = run_training(
            *SMALL_TRAINING,
            f"tracking.uri={uri}",
            "tracking.wait_seconds=0",
            f"output_dir='{tmp_path}'",
        )
    assert np.array_equal(trained.state.weights, undisturbed.state.weights)
    assert f"python -m hkdist.sync {trained.folder}" in caplog.text

    with mlflow_server(tmp_path, port):
        sync(trained.folder)
        client = connect(uri)
        assert client.get_run(trained.run_id).info.status == "FINISHED"
        assert sorted(
            point.step for point in client.get_metric_history(trained.run_id, "train/loss")
        ) == [4, 8, 12, 16, 20, 24]
        assert (
            hkdist.load_model(trained.model_uri, uri).fingerprint()
            == trained.state.best.fingerprint()
        )


def test_a_server_that_never_answers_is_an_error_at_the_start():
    with (
        socket.create_server(("127.0.0.1", 0)) as silent,
        pytest.raises(hkdist.InputError, match="timed out"),
    ):
        create_run(f"http://127.0.0.1:{silent.getsockname()[1]}", "hkdist", "run")


def test_runs_that_start_together_on_a_new_store_do_not_collide(tmp_path):
    config = compose(
        "train", [f"tracking.uri=sqlite:///{tmp_path}/mlflow.db", f"output_dir='{tmp_path}'"]
    )
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as processes:
        folders = list(
            processes.map(_create, *zip(*[(config, "train", "run", "")] * 4, strict=True))
        )
    assert len({read_record(folder)["run_id"] for folder in folders}) == 4
