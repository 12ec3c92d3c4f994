import ipaddress
import json
import signal
import subprocess
import sys
from contextlib import contextmanager, suppress

import numpy as np
import psutil
import pytest
from small_runs import (
    SMALL_TRAINING,
    client_of,
    family,
    kill_family,
    run_evaluation,
    run_training,
    wait_for,
)

from hkdist.learning.checkpoints import Checkpoint

# Stalls with the thirteenth checkpoint half written, so that a signal finds the driver there.
STALLING_TRAINING = """
import itertools, os, pathlib, time
import hkdist.train
sync, saves = os.fsync, itertools.count(1)
def stalling(descriptor):
    if ".checkpoint" in os.readlink(f"/proc/self/fd/{descriptor}") and next(saves) == 13:
        os.ftruncate(descriptor, 1000)
        pathlib.Path("stalled").touch()
        time.sleep(600)
    sync(descriptor)
os.fsync = stalling
hkdist.train.main()
"""


@contextmanager
def driver(arguments, folder):
    process = subprocess.Popen(
        [sys.executable, *arguments, "ray.workers=1"], cwd=folder, stderr=subprocess.PIPE, text=True
    )
    try:
        yield process
    finally:
        kill_family(process)


def is_alive(process):
    with suppress(psutil.NoSuchProcess):
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE


def is_loopback(address):
    parsed = ipaddress.ip_address(address.ip)
    return (getattr(parsed, "ipv4_mapped", None) or parsed).is_loopback


def stop(process, number):
    """Also checks that the driver's Ray kept to loopback, and that none of it is left."""
    members, sockets = family(process), []
    for member in members:
        with suppress(psutil.NoSuchProcess):  # some of Ray's helpers end by themselves
            sockets += member.net_connections("inet")
    assert len(members) > 3 and sockets and all(is_loopback(one.laddr) for one in sockets)
    process.send_signal(number)
    process.wait(60)
    wait_for(lambda: not any(map(is_alive, members)))
    return process.stderr.read()


@pytest.mark.parametrize(
    "number", [signal.SIGKILL, signal.SIGTERM, signal.SIGINT], ids=lambda one: one.name
)
def test_a_training_resumes_to_the_same_weights(number, undisturbed, store, tmp_path):
    overrides = [*SMALL_TRAINING, store[0], "train.checkpoint_seconds=0"]
    with driver(["-c", STALLING_TRAINING, *overrides], tmp_path) as process:
        wait_for((tmp_path / "stalled").exists)
        messages = stop(process, number)
    [folder] = (tmp_path / "runs").iterdir()
    killed = number == signal.SIGKILL
    assert Checkpoint.load(folder / "checkpoint.npz").step == (12 if killed else 13)
    assert killed or (process.returncode == 130 and f"resume={folder}" in messages)

    resumed = run_training(f"resume='{folder}'")
    assert np.array_equal(resumed.state.weights, undisturbed.state.weights)
    assert resumed.run_id == json.loads((folder / "run.json").read_text())["run_id"]
    client = client_of(store)
    curves = [
        sorted(
            (point.step, point.value)
            for point in client.get_metric_history(run.run_id, "validation/gap_closed")
        )
        for run in (resumed, undisturbed)
    ]
    assert curves[0] == curves[1] and client.get_run(resumed.run_id).info.status == "FINISHED"


@pytest.mark.usefixtures("shared_ray")
def test_an_evaluation_skips_the_rows_it_has(store, tmp_path):
    overrides = [
        "data=hard",
        "data.test=10",
        "solver=paper",
        "solver.time_limit=0.3",
        "evaluate.upper_bound=none",
    ]
    with driver(["-m", "hkdist.evaluate", *overrides, store[0]], tmp_path) as process:
        [rows] = wait_for(
            lambda: [file for file in tmp_path.glob("runs/*/rows.jsonl") if file.stat().st_size]
        )
        stop(process, signal.SIGKILL)
    kept = rows.read_text()
    done = run_evaluation(f"resume='{rows.parent}'")
    assert kept.count("\n") < 10 and rows.read_text().startswith(kept)
    assert len(done.rows) == done.rows["instance"].nunique() == 10
