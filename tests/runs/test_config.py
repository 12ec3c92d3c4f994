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
NEEDED = {
    ("data", "files"): ["data.path=here"],
    ("data", "custom"): ["data._target_=mine.make"],
    ("model", "custom"): ["model._target_=mine.Net"],
    ("model", "custom_windows"): ["model._target_=mine.Net"],
}


@pytest.mark.parametrize(("group", "name"), CHOICES)
def test_every_config_composes(group, name, monkeypatch):
    monkeypatch.setenv("MLFLOW_TRACKING_URI", "http://127.0.0.1:1")
    kind = "evaluate" if group == "protocol" else "train"
    config = compose(kind, [f"{group}={name}", *NEEDED.get((group, name), [])])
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
        ("model=custom", "needs model._target_"),
        ("data=custom", "needs data._target_"),
        ("+model.depth=3", "depth"),
        ("train.optimiser_arguments.momentum=1", "other than muon"),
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
        ("train", ["data=files", f"data.path='{INPUTS / 'truncated.tsp'}'"], "truncated.tsp"),
        ("train", ["model=custom", "model._target_=absent.Net"], "No module named 'absent'"),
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


@pytest.mark.parametrize("plus", ["", "+"])
def test_further_keys_of_a_custom_group_go_to_the_users_code(plus):
    model = [
        "model=custom",
        "model._target_=mine.Net",
        f"{plus}model.width=5",
        f"{plus}model.a.b=1",
    ]
    data = ["data=custom", "data._target_=mine.make", f"{plus}data.cities=9", "data.train=3"]
    config = compose("train", [*model, *data])
    assert (config.model.target, config.model.arguments) == (
        "mine.Net",
        {"width": 5, "a": {"b": 1}},
    )
    assert (config.data.arguments, config.data.train, config.data.label) == (
        {"cities": 9},
        3,
        "make",
    )


@pytest.mark.parametrize(
    ("overrides", "label"),
    [
        (["data.sets=[clustered500]"], "clustered500"),
        (["data=mixed"], "mixed"),
        (["data=mixed", "data.sets=[hard,random9]"], "hard+random9"),
        (["data.sets=[random9]", "data.name=mine"], "mine"),
    ],
)
def test_data_is_never_named_after_other_sets(overrides, label):
    assert compose("train", overrides).data.label == label


def test_arms_take_the_runs_settings_and_their_own():
    arms = ["a.solver=paper", "b.model=pretrained", "b.solver.combs=false"]
    overrides = [
        "solver.time_limit=7",
        "evaluate.baseline=b",
        *(f"evaluate.arms.{a}" for a in arms),
    ]
    b, a = compose("evaluate", overrides).described_arms()
    assert (b.name, b.model, b.solver) == (
        "b",
        "pretrained",
        SolverOptions(time_limit=7, combs=False),
    )
    assert (a.model, a.solver.ascent, a.solver.time_limit) == (None, "subgradient", 7)


@pytest.mark.parametrize(
    ("override", "message"),
    [
        ("evaluate.arms.a.modle=x", "takes the keys"),
        ("evaluate.arms.a.solver.comb=true", "no solver key 'comb'"),
        ("evaluate.arms.a.solver.threads=0", "arms.a: threads"),
        ("evaluate.arms=[hk,hk]", "each once"),
        ("evaluate.arms=[gnn]", "needs model_uri"),
        ("evaluate.baseline=other", "evaluate.baseline"),
        ("evaluate.seeds=0", "evaluate.seeds"),
    ],
)
def test_a_bad_arm_is_named(override, message):
    with pytest.raises(InputError, match=message):
        compose("evaluate", [override])
