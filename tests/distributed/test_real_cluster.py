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
    variables = {
        own["name"]: own for own in job["submitterPodTemplate"]["spec"]["containers"][0]["env"]
    }
    secret = variables["RAY_AUTH_TOKEN"]["valueFrom"]["secretKeyRef"]
    assert secret["key"] == "auth_token" and cluster["enableInTreeAutoscaling"]
    assert cluster["authOptions"] == {"mode": "token", "secretName": secret["name"]}
    assert f"ray=={cluster['rayVersion']}\n" in (ROOT / "constraints.txt").read_text()


def test_submitting_passes_mlflows_credentials_outside_the_command_line(tmp_path):
    ray = tmp_path / "ray"
    ray.write_text('#!/bin/sh\necho "$RAY_API_SERVER_ADDRESS $*"; cat "$4" >&2\n')
    ray.chmod(0o755)
    environment = {
        "PATH": f"{tmp_path}:{Path(sys.executable).parent}:{os.environ['PATH']}",
        "RAY_ADDRESS": "http://127.0.0.1:1",
        "MLFLOW_TRACKING_URI": "http://127.0.0.1:2",
        "MLFLOW_TRACKING_PASSWORD": 'a "secret"',
    }
    done = subprocess.run(
        [ROOT / "jobs" / "submit.sh", "train"], env=environment, capture_output=True, text=True
    )
    assert done.stdout.startswith("http://127.0.0.1:1 job submit") and "secret" not in done.stdout
    assert yaml.safe_load(done.stderr) == {"env_vars": {"MLFLOW_TRACKING_PASSWORD": 'a "secret"'}}


def test_the_slurm_script_parses():
    assert subprocess.run(["bash", "-n", ROOT / "jobs" / "slurm.sbatch"]).returncode == 0
