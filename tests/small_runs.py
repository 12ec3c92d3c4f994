"""Small trainings and evaluations, and the processes around them."""

import subprocess
import sys
import time
import urllib.request
from contextlib import contextmanager, suppress

import psutil

from hkdist.cli.hydra_app import compose
from hkdist.evaluate import evaluate
from hkdist.tracking.client import connect
from hkdist.training.run import train

SMALL_DATA = ["data.sets=[random30]", "data.train=4", "data.validation=2", "data.test=4"]
SMALL_MODEL = ["model.width=8", "model.layers=1"]
SMALL_TRAINING = [
    *SMALL_DATA,
    *SMALL_MODEL,
    "solver=paper",
    "train.steps=24",
    "train.batch_size=4",
    "train.shard_size=2",
    "train.fresh_share=0.5",
    "train.subgraphs=2",
    "train.refresh_every=10",
    "train.validate_every=8",
    "train.log_every=4",
]


def run_training(*overrides):
    return train(compose("train", overrides))


def run_evaluation(*overrides):
    return evaluate(compose("evaluate", overrides))


def client_of(store):
    return connect(store[0].partition("=")[2])


def wait_for(condition, seconds=180):
    """The deadline only ends a hang, so it leaves room for a slow machine."""
    deadline = time.monotonic() + seconds
    while not (found := condition()):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.03)
    return found


def family(process):
    parent = psutil.Process(process.pid)
    return [parent, *parent.children(recursive=True)]


def kill_family(process):
    if process.poll() is None:
        for member in family(process):
            with suppress(psutil.NoSuchProcess):
                member.kill()
    process.wait()


@contextmanager
def serving(command, folder, port, environment=None):
    """Runs one of MLflow's servers on loopback. Yields its process once it answers."""

    def answers():
        assert server.poll() is None, (folder / "server.log").read_text()
        with suppress(OSError):
            return urllib.request.urlopen(f"http://127.0.0.1:{port}/health", timeout=5)

    with (folder / "server.log").open("a") as log:
        server = subprocess.Popen(command, cwd=folder, stdout=log, stderr=log, env=environment)
    try:
        wait_for(answers)
        yield server
    finally:
        kill_family(server)


def mlflow_server(folder, port):
    command = ["env", "MLFLOW_DISABLE_TELEMETRY=true", "MLFLOW_MODEL_CATALOG_URI="]
    command += ["MLFLOW_SERVER_ENABLE_JOB_EXECUTION=false", sys.executable, "-m", "mlflow"]
    command += ["server", "--host", "127.0.0.1", "--port", str(port), "--workers", "1"]
    return serving(command, folder, port)
