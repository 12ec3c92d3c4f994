import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import yaml
from oracles import ROOT
from small_runs import SMALL_TRAINING

from hkdist.cli.hydra_app import compose
from hkdist.learning.checkpoints import Checkpoint

# No network but loopback, and every process inside ends with the first.
ISOLATED = [
    "unshare",
    "--map-root-user",
    "--net",
    "--pid",
    "--fork",
    "--kill-child",
    "--mount-proc",
]


def can_isolate():
    return shutil.which("unshare") and subprocess.run([*ISOLATED, "true"]).returncode == 0


@pytest.mark.skipif(not can_isolate(), reason="this machine allows no namespaces")
def test_jobs_on_a_head_and_workers_that_come_and_go(undisturbed, tmp_path):
    scenario = [sys.executable, Path(__file__).with_name("cluster_scenario.py"), *SMALL_TRAINING]
    path = f"{Path(sys.executable).parent}:{os.environ['PATH']}"
    environment = os.environ | {"PYTHONPATH": str(ROOT / "tests"), "PATH": path}
    environment.pop("RAY_AUTH_TOKEN", None)
    done = subprocess.run(
        [*ISOLATED, *scenario],
        cwd=tmp_path,
        env=environment,
        capture_output=True,
        text=True,
        timeout=600,
    )
    assert done.returncode == 0, done.stdout[-4000:] + done.stderr[-4000:]
    assert int(re.search(r"steps before the loss: (\d+)", done.stdout)[1]) < undisturbed.state.step
    [checkpoint] = tmp_path.glob("disk/runs/train-*/checkpoint.npz")
    assert np.array_equal(Checkpoint.load(checkpoint).weights, undisturbed.state.weights)


def test_the_launcher_file_fits_rays_schema():
    from ray.autoscaler._private.util import prepare_config, validate_config

    config = prepare_config(yaml.safe_load((ROOT / "jobs" / "cluster.yaml").read_text()))
    validate_config(config)
    assert config["max_workers"] == 2


def test_the_kuberay_job_names_a_valid_config_and_authenticates_every_pod(monkeypatch):
    job = yaml.safe_load((ROOT / "jobs" / "rayjob.yaml").read_text())["spec"]
    for name, value in yaml.safe_load(job["runtimeEnvYAML"])["env_vars"].items():
        monkeypatch.setenv(name, value)
    assert compose("train", shlex.split(job["entrypoint"])[3:]).tracking.uri == "http://mlflow:5000"
    cluster = job["rayClusterSpec"]
    groups = [cluster["headGroupSpec"], *cluster["workerGroupSpecs"]]
    for pod in [job["submitterPodTemplate"], *(group["template"] for group in groups)]:
        assert {"name": "RAY_AUTH_MODE", "value": "token"} in pod["spec"]["containers"][0]["env"]


def test_the_slurm_script_parses():
    assert subprocess.run(["bash", "-n", ROOT / "jobs" / "slurm.sbatch"]).returncode == 0
