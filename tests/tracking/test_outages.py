import multiprocessing
import signal
import socket
import threading
from concurrent.futures import ProcessPoolExecutor

import numpy as np
import pytest
from small_runs import SMALL_TRAINING, family, kill_family, mlflow_server, run_training

import hkdist
from hkdist.cli.hydra_app import compose
from hkdist.runs.folder import _create, read_record
from hkdist.sync import sync
from hkdist.tracking.client import connect
from hkdist.tracking.tracker import create_run
from hkdist.training.loop import Trainer

pytestmark = pytest.mark.services


def test_work_goes_on_while_the_server_is_down_and_is_delivered_later(
    undisturbed, tmp_path, monkeypatch, caplog, port
):
    uri, step = f"http://127.0.0.1:{port}", Trainer._step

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


@pytest.mark.parametrize(
    ("scheme", "answer", "cause"),
    [
        ("http", b"SSH-2.0\r\n", "what listens there does not speak HTTP"),
        ("http", b"", "remote end closed connection without response"),
        ("https", b"HTTP/1.0 400 Bad Request\r\n\r\n", "TLS failed: "),
    ],
)
def test_another_service_at_the_address_is_named_without_the_password(scheme, answer, cause):
    def answer_once():
        with listener.accept()[0] as connection:
            connection.recv(65536)
            connection.sendall(answer)

    with socket.create_server(("127.0.0.1", 0)) as listener:
        threading.Thread(target=answer_once, daemon=True).start()
        address = f"127.0.0.1:{listener.getsockname()[1]}"
        with pytest.raises(hkdist.InputError) as caught:
            create_run(f"{scheme}://user:secret@{address}", "hkdist", "run")
    assert f"at {scheme}://{address}: {cause}" in str(caught.value)
    assert "secret" not in str(caught.value)


def test_a_malformed_address_is_reported_without_the_password():
    with pytest.raises(hkdist.InputError, match=r"127\.0\.0\.1:99999") as caught:
        create_run("http://user:secret@127.0.0.1:99999", "hkdist", "run")
    assert "secret" not in str(caught.value)


def test_runs_that_start_together_on_a_new_store_do_not_collide(tmp_path):
    config = compose(
        "train", [f"tracking.uri=sqlite:///{tmp_path}/mlflow.db", f"output_dir='{tmp_path}'"]
    )
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as processes:
        folders = list(
            processes.map(_create, *zip(*[(config, "train", "run", "")] * 4, strict=True))
        )
    assert len({read_record(folder)["run_id"] for folder in folders}) == 4
