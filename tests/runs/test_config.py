import re
import subprocess
import sys
from dataclasses import asdict
from pathlib import Path

import pytest
from oracles import INPUTS, ROOT

from hkdist import InputError, SolverOptions
from hkdist.cli.hydra_app import compose, config_folder
from hkdist.runs.folder import flatten

CHOICES = sorted(
    (file.parent.name, file.stem)
    for file in Path(config_folder()).glob("*/*.yaml")
    if file.parent.name != "paper"
)


@pytest.mark.parametrize(("group", "name"), CHOICES)
def test_every_config_composes(group, name, monkeypatch):
    monkeypatch.setenv("MLFLOW_TRACKING_URI", "http://127.0.0.1:1")
    kind = "evaluate" if group == "protocol" else "train"
    config = compose(kind, [f"{group}={name}", *(["data.path=here"] if name == "files" else [])])
    if group in ("data", "model", "solver"):
        assert getattr(config, group).name == name
    elif (group, name) == ("ray", "local"):
        assert (config.ray.address, config.ray.workers) == (None, None)
    elif (group, name) == ("tracking", "local"):
        assert (config.tracking.uri, config.tracking.experiment) == (None, "hkdist")
    else:
        assert config != compose(kind)


@pytest.mark.parametrize("name", ["fast", "paper"])
def test_the_solver_groups_are_the_presets(name):
    assert compose("train", [f"solver={name}"]).solver == SolverOptions.preset(name)


def test_a_paper_experiment_sets_data_model_and_solver():
    config = compose("train", ["experiment=paper_clustered200", "train.minutes=5"])
    assert (config.data.name, config.model.name, config.solver.name) == (
        "clustered200",
        "egat",
        "paper",
    )
    assert (config.train.minutes, config.train.learning_rate, config.train.subgraphs) == (
        5,
        1e-3,
        10,
    )


def test_every_key_is_documented():
    documented = set(re.findall(r"`([\w.]+)`", (ROOT / "docs" / "configuration.md").read_text()))
    for kind in ("train", "evaluate"):
        keys = flatten(asdict(compose(kind)))
        assert [key for key in keys if key.rpartition(".")[2] not in documented] == []


@pytest.mark.parametrize(
    ("override", "message"),
    [
        ("train.stepz=3", "stepz"),
        ("+train.stepz=3", "stepz"),
        ("train.steps=0", "train.steps must be"),
        ("train.steps=many", "many"),
        ("train.minutes=nan", "train.minutes must be"),
        ("ray.workers=0", "ray.workers must be"),
        ("solver.ascent=steep", "momentum, volume, subgradient"),
        ("model=gcn", "egat"),
        ("data=files", "needs data.path"),
        ("data.sets=[square50]", "square50"),
        ("data.path=a=b", "quote special characters"),
        ("resume=nowhere", "not the folder of a run"),
    ],
)
def test_a_bad_setting_is_named_in_one_line(override, message):
    with pytest.raises(InputError, match=message) as caught:
        compose("train", [override])
    assert "\n" not in str(caught.value)


@pytest.mark.services
@pytest.mark.parametrize(
    ("kind", "overrides", "message"),
    [
        ("train", ["trian.steps=3"], "trian"),
        ("train", ["data=files", "data.path=."], "holds no instance files"),
        ("train", ["data=files", f"data.path='{INPUTS / 'one_way.csv'}'"], "asymmetric"),
        ("train", ["tracking.uri=http://127.0.0.1:PORT", "output_dir=."], "connection refused"),
        ("evaluate", ["data=files", f"data.path='{INPUTS / 'truncated.tsp'}'"], "truncated.tsp"),
        ("evaluate", ["model_uri=models:/missing@best"], "no MLflow store"),
        ("evaluate", ["evaluate.optima=missing.csv"], "missing.csv"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bad_input_ends_the_command_before_ray_starts(kind, overrides, message, tmp_path, port):
    overrides = [override.replace(":PORT", f":{port}") for override in overrides]
    program = f"import sys, hkdist.{kind} as command; sys.modules['ray'] = None; command.main()"
    done = subprocess.run(
        [sys.executable, "-c", program, *overrides], cwd=tmp_path, capture_output=True, text=True
    )
    [line] = done.stderr.splitlines()
    assert (done.returncode, done.stdout, list(tmp_path.iterdir())) == (2, "", [])
    assert line.startswith("error: ") and message in line
