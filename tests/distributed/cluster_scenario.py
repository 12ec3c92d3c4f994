"""A head, its workers and an MLflow server. test_real_cluster.py runs this in fresh namespaces."""

import fcntl
import os
import shutil
import socket
import struct
import subprocess
import sys
import sysconfig
from pathlib import Path

import numpy as np
from oracles import ROOT, uniform
from small_runs import kill_family, mlflow_server, wait_for

from hkdist.distributed.runtime import private_environment
from hkdist.learning.checkpoints import Checkpoint
from hkdist.learning.model import Architecture, Model
from hkdist.tracking.client import connect

FOLDER = Path.cwd()
DISK = FOLDER / "disk"  # the driver's
HEAD, DASHBOARD, MLFLOW = "127.0.0.1:6379", "http://127.0.0.1:8265", "http://127.0.0.1:5000"
# A worker sees neither the driver's disk nor any installed hkdist, so all must be sent to it.
HIDE = """
for path in $HIDDEN; do
    mount -t tmpfs none "$path" 2> /dev/null || mount --bind /dev/null "$path"
done
exec "$@"
"""
# It equals the default, so the training must still end with the same weights.
LOSS = """
from hkdist.learning.loss import gain_loss

def loss(batch, multipliers):
    print("a loss on a worker")
    return gain_loss(batch, batch.bounds(multipliers)[0])
"""


def start_node(name, *arguments, prefix=()):
    command = [*prefix, "ray", "start", "--block", "--object-store-memory=200000000", *arguments]
    log = FOLDER / f"{name}.log"
    node = subprocess.Popen(command, stdout=log.open("w"), stderr=subprocess.STDOUT)
    wait_for(lambda: "Ray runtime started" in log.read_text() or node.poll() is not None)
    assert node.poll() is None, log.read_text()
    return node


def start_worker(number):
    packages = Path(sysconfig.get_path("platlib"))
    hidden = [
        DISK,
        *packages.glob("*hkdist*.pth"),
        *packages.glob("_hkdist_core*.so"),
        *packages.glob("hkdist"),
    ]
    prefix = [
        "env",
        f"HIDDEN={' '.join(map(str, hidden))}",
        "unshare",
        "--mount",
        "sh",
        "-c",
        HIDE,
        "sh",
    ]
    ports = [
        f"--min-worker-port={11000 + 1000 * number}",
        f"--max-worker-port={11900 + 1000 * number}",
    ]
    arguments = [f"--address={HEAD}", "--num-cpus=1", "--dashboard-agent-listen-port=0", *ports]
    return start_node(f"worker{number}", *arguments, prefix=prefix)


def submit(*arguments):
    return subprocess.Popen([ROOT / "jobs" / "submit.sh", *arguments, f"output_dir={DISK}/runs"])


def train_while_all_workers_are_replaced(overrides):
    workers = [start_worker(number) for number in (1, 2)]
    (DISK / "remote_loss.py").write_text(LOSS)
    overrides = [*overrides, "train.loss._target_=remote_loss.loss"]
    job = submit("train", *overrides, "train.checkpoint_seconds=0", "tracking.model_name=remote")
    [checkpoint] = wait_for(lambda: list(DISK.glob("runs/*/checkpoint.npz")))
    for worker in workers:
        kill_family(worker)
    print("steps before the loss:", Checkpoint.load(checkpoint).step, flush=True)
    start_worker(3)
    assert job.wait() == 0
    assert "a loss on a worker" in checkpoint.with_name("actors.log").read_text()


def evaluate_files_that_only_the_driver_has():
    (DISK / "files").mkdir()
    for cities in (10, 20, 30):
        np.save(DISK / "files" / f"{cities}.npy", uniform(cities).costs())
    shutil.copy(ROOT / "examples" / "own_network.py", DISK)
    architecture = Architecture(name="custom", trees=1, target="own_network.Net")
    weights = {
        "layers.0.weight": (32, 4),
        "layers.0.bias": 32,
        "layers.2.weight": (1, 32),
        "layers.2.bias": 1,
    }
    Model(architecture, {key: np.zeros(shape, np.float32) for key, shape in weights.items()}).save(
        DISK / "own.npz"
    )
    arms = [
        "gnn.model=models:/remote@best",
        f"own.model={DISK}/own.npz",
        "own.model_class=own_network.Net",
    ]
    overrides = ["data=files", f"data.path={DISK}/files", *(f"evaluate.arms.{one}" for one in arms)]
    assert submit("evaluate", *overrides).wait() == 0
    client = connect(MLFLOW)
    [run] = client.search_runs(
        [client.get_experiment_by_name("hkdist").experiment_id], "tags.kind = 'evaluate'"
    )
    assert (run.info.status, run.data.metrics["gnn/solved"], run.data.metrics["own/solved"]) == (
        "FINISHED",
        3,
        3,
    )


def refuse_a_store_that_would_vanish_and_a_wrong_token():
    command = [
        "ray",
        "job",
        "submit",
        "--working-dir",
        ROOT / "jobs",
        "--",
        "python",
        "entry.py",
        "train",
    ]
    done = subprocess.run(
        [*command, "tracking.uri=sqlite:///mlflow.db"], capture_output=True, text=True
    )
    assert done.returncode != 0 and "would vanish" in done.stdout, done.stdout
    done = subprocess.run(
        ["ray", "job", "list"],
        env=os.environ | {"RAY_AUTH_TOKEN": "wrong"},
        capture_output=True,
        text=True,
    )
    assert done.returncode != 0 and "token" in done.stderr.lower(), done.stderr


def raise_loopback():
    """As `ip link set lo up`, which a fresh machine may lack."""
    set_flags, up = 0x8914, 1
    with socket.socket() as handle:
        fcntl.ioctl(handle, set_flags, struct.pack("16sH22x", b"lo", up))


def main():
    raise_loopback()
    subprocess.run(["mount", "-t", "tmpfs", "none", "/mnt"], check=True)  # Ray needs a short path
    DISK.mkdir()
    os.environ.update(private_environment(FOLDER), RAY_TMPDIR="/mnt", PYTHONUNBUFFERED="1")
    # Several nodes are allowed, since this network has nothing but loopback.
    os.environ["RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER"] = "1"
    os.environ.update(RAY_health_check_initial_delay_ms="0", RAY_health_check_period_ms="500")
    with mlflow_server(FOLDER, 5000):
        own_code = ["env", f"PYTHONPATH={DISK}"]
        start_node("head", "--head", "--num-cpus=0", "--node-ip-address=127.0.0.1", prefix=own_code)
        os.environ.update(RAY_API_SERVER_ADDRESS=DASHBOARD, MLFLOW_TRACKING_URI=MLFLOW)
        train_while_all_workers_are_replaced(sys.argv[1:])
        evaluate_files_that_only_the_driver_has()
        refuse_a_store_that_would_vanish_and_a_wrong_token()


if __name__ == "__main__":
    main()
