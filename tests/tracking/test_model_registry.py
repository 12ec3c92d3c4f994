import json
import os
import subprocess
import sysconfig
import urllib.request
import venv
from pathlib import Path

import pytest
from oracles import uniform
from small_runs import client_of, serving

import hkdist
from hkdist.tracking.model_registry import register_model
from hkdist.tracking.tracker import create_run


@pytest.fixture
def register(store, tmp_path, request):
    """Registers a model with a score, and returns the version that then holds the alias."""
    client, name = client_of(store), request.node.name
    hkdist.load_model("pretrained").save(tmp_path / "model.npz")

    def add(score, validation_set="a"):
        run_id = create_run(store[0].partition("=")[2], "hkdist", "run")
        tags = {"step": "1", "score": str(score), "validation_set": validation_set}
        register_model(client, run_id, tmp_path / "model.npz", name, tags)
        return int(client.get_registered_model(name).aliases["best"])

    return add


def test_a_score_on_other_instances_does_not_take_the_alias(register, caplog):
    assert [register(0.98), register(0.01, "b"), register(0.99, "b")] == [1, 1, 1]
    assert "scored on other instances" in caplog.text


def test_a_copied_version_loads_from_a_registry_of_its_own(
    register, store, request, tmp_path, monkeypatch
):
    register(0.5)
    client_of(store).copy_model_version(f"models:/{request.node.name}/1", "copy")
    monkeypatch.setenv("MLFLOW_REGISTRY_URI", store[0].partition("=")[2])
    monkeypatch.chdir(tmp_path)
    copy = hkdist.load_model("models:/copy/1")
    assert copy.fingerprint() == hkdist.load_model("pretrained").fingerprint()
    assert not (tmp_path / "mlflow.db").exists()


def test_a_model_serves_where_hkdist_is_not_installed(undisturbed, store, tmp_path, port):
    folder = Path(client_of(store).download_artifacts(undisturbed.run_id, "model", str(tmp_path)))
    assert "hkdist" not in (folder / "requirements.txt").read_text()
    assert "torch" not in (folder / "requirements.txt").read_text()
    # An environment with every installed package but ours.
    venv.create(tmp_path / "bare")
    [packages] = tmp_path.glob("bare/lib/*/site-packages")
    for package in Path(sysconfig.get_path("platlib")).iterdir():
        if "hkdist" not in package.name:
            (packages / package.name).symlink_to(package)
    scripts = tmp_path / "bare" / "bin"
    (scripts / "uvicorn").write_text(f'#!/bin/sh\nexec {scripts}/python -m uvicorn "$@"\n')
    (scripts / "uvicorn").chmod(0o755)
    lacking = subprocess.run(
        [scripts / "python", "-c", "import hkdist"], cwd=tmp_path, capture_output=True
    )
    assert b"No module named 'hkdist'" in lacking.stderr

    command = [scripts / "python", "-m", "mlflow", "models", "serve", "-m", folder]
    command += ["--env-manager", "local", "--host", "127.0.0.1", "--port", str(port)]
    environment = os.environ | {"PATH": f"{scripts}:{os.environ['PATH']}"}
    points = [uniform(cities).points.tolist() for cities in (9, 12)]
    request = urllib.request.Request(
        f"http://127.0.0.1:{port}/invocations",
        json.dumps({"inputs": points}).encode(),
        {"Content-Type": "application/json"},
    )
    with serving(command, tmp_path, port, environment):
        served = json.load(urllib.request.urlopen(request))["predictions"]
    assert served == [undisturbed.model.predict(own).tolist() for own in points]


def test_best_stays_with_the_highest_score(register):
    assert [register(score) for score in (0.5, 0.4, 0.9, 0.8)] == [1, 1, 3, 3]


@pytest.mark.filterwarnings("ignore::FutureWarning")  # MLflow deprecates stages
def test_latest_and_stages_are_found_in_any_case(store, tmp_path):
    client, uri = client_of(store), store[0].partition("=")[2]
    client.create_registered_model("staged")
    models = [hkdist.load_model(name) for name in ("pretrained", "pretrained-ascent")]
    for number, model in enumerate(models):
        (tmp_path / f"{number}/artifacts").mkdir(parents=True)
        model.save(tmp_path / f"{number}/artifacts/model.npz")
        client.create_model_version("staged", (tmp_path / str(number)).as_uri())
    client.transition_model_version_stage("staged", "1", "Production")
    for tail, number in {"Latest": 1, "latest": 1, "Production": 0, "production": 0}.items():
        found = hkdist.load_model(f"models:/staged/{tail}", uri)
        assert found.fingerprint() == models[number].fingerprint()
    for tail, message in {"Staging": "no Staging version", "best": "write staged@best"}.items():
        with pytest.raises(hkdist.InputError, match=message):
            hkdist.load_model(f"models:/staged/{tail}", uri)
