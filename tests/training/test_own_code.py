"""Networks and generators in files that the actors cannot import by themselves."""

import subprocess
import sys

import numpy as np
import pytest
from oracles import uniform
from small_runs import SMALL_DATA, client_of

import hkdist
from hkdist.cli import main
from hkdist.datasets import fingerprints
from hkdist.datasets.splits import DataConfig, Dataset
from hkdist.train import train

MINE = """
import numpy as np
import torch

class Net(torch.nn.Module):
    def __init__(self, width=4, spare=0.5):
        super().__init__()
        self.frozen = torch.nn.Parameter(torch.ones(()), requires_grad=False)
        self.weight = torch.nn.Parameter(torch.ones(()))
        self.layers = torch.nn.Sequential(
            torch.nn.Linear(2, width), torch.nn.BatchNorm1d(width), torch.nn.Dropout(0.2),
            torch.nn.LayerNorm(width), torch.nn.Linear(width, 1),
        )

    def forward(self, node):
        from my_parts import two_cheapest
        return self.frozen * self.weight * self.layers(two_cheapest(node))

class Short(Net):
    def forward(self, node):
        return super().forward(node)[1:]

def points(random, cities=8):
    return random.random((cities, 2))

def careless(random):
    return np.random.random((8, 2))
"""
PARTS = """
import torch

def two_cheapest(node):
    return torch.from_numpy(node.allowed_costs()).float().topk(2, largest=False).values
"""
CUSTOM = [*SMALL_DATA, "model=custom", "model._target_=mine.Net", "model.width=9"]


@pytest.fixture(autouse=True)
def own_folder(tmp_path, monkeypatch):
    (tmp_path / "mine.py").write_text(MINE)
    (tmp_path / "my_parts.py").write_text(PARTS)
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)
    yield
    for name in ("mine", "my_parts"):
        sys.modules.pop(name, None)


@pytest.mark.parametrize("optimiser", ["muon", "RMSprop", "torch.optim.LBFGS"])
def test_a_resumed_run_equals_a_whole_one_on_other_workers(optimiser, shared_ray, store):
    settings = [*CUSTOM, *store, f"train.optimiser={optimiser}", "train.schedule=constant"]
    settings += ["train.optimiser_arguments.max_iter=2"] if "LBFGS" in optimiser else []
    whole = train(settings, "train.steps=4", "ray.workers=2")
    half = train(settings, "train.steps=2", "ray.workers=1")
    resumed = train(f"resume='{half.folder}'", "train.steps=4")
    assert np.array_equal(resumed.state.weights, whole.state.weights)
    assert not np.array_equal(half.state.weights, whole.state.weights)
    assert whole.state.weights[0] == 1  # the frozen one


def test_a_model_file_imports_nothing_and_loads_with_its_class(shared_ray, store, tmp_path, caplog):
    git = ["git", "-c", "user.name=A", "-c", "user.email=a@example.org"]
    for command in (["init"], ["add", "mine.py"], ["commit", "-m", "Start"], ["rev-parse", "HEAD"]):
        commit = subprocess.check_output([*git, *command], text=True).strip()
    trained = train(CUSTOM, store, "train.steps=2")
    client = client_of(store)
    logged = client.get_run(trained.run_id).data
    assert {key: value for key, value in logged.params.items() if key.startswith("model.")} == {
        "model.name": "custom",
        "model.target": "mine.Net",
        "model.arguments.width": "9",
        "model.arguments.spare": "0.5",
    }
    assert logged.tags["mlflow.source.git.commit"] == commit
    assert min(logged.metrics).startswith("0_learning/")
    kept = {file.path for file in client.list_artifacts(trained.run_id, "source")}
    assert kept == {"source/mine.py", "source/my_parts.py"}
    assert (trained.folder / "source" / "mine.py").read_text() == MINE

    del sys.modules["mine"]
    with pytest.raises(hkdist.InputError, match="'mine.Net'; name the class"):
        hkdist.load_model(trained.folder)
    assert "mine" not in sys.modules
    loaded = hkdist.load_model(trained.folder, model_class="mine.Net")
    assert np.array_equal(loaded.predict(uniform(9)), trained.model.predict(uniform(9)))
    with pytest.raises(hkdist.InputError, match="cannot build"):
        hkdist.load_model(trained.folder, model_class="torch.nn.Linear")
    np.save("a.npy", uniform(9).points)
    assert (
        main(["solve", "a.npy", "--model", str(trained.folder), "--model-class", "mine.Net"]) == 0
    )

    harmless = MINE.replace("cities=8", "cities=9").replace("import torch", "import torch  # note")
    (tmp_path / "mine.py").write_text(harmless)
    hkdist.load_model(trained.folder, model_class="mine.Net")
    assert "has changed" not in caplog.text
    (tmp_path / "my_parts.py").write_text(PARTS.replace("False", "True"))
    hkdist.load_model(trained.folder, model_class="mine.Net")
    assert "the code of mine.Net has changed" in caplog.text


@pytest.mark.parametrize(
    ("override", "message"),
    [
        ("model._target_=mine.Short", r"of forward: expected 30 multipliers .*\(29, 1\)"),
        ("model.depth=2", "cannot build mine.Net.*depth"),
        ("train.optimiser=newton", "train.optimiser must be"),
    ],
)
def test_a_fault_in_the_users_code_is_named(override, message, shared_ray, store):
    with pytest.raises(hkdist.InputError, match=message):
        train(CUSTOM, store, "train.steps=1", override)


def test_a_generators_splits_and_stream_are_disjoint():
    dataset = Dataset(DataConfig(name="custom", target="mine.points", arguments={"cities": 7}))
    sources = [one for split in ("train", "validation", "test") for one in dataset.split(split)]
    instances = [one.load() for one in (*sources, *map(dataset.fresh, range(30)))]
    assert len(set(map(fingerprints.identity, instances))) == 200
    assert {one.size for one in instances} == {7}


def test_a_generator_that_cannot_repeat_itself_is_refused():
    with pytest.raises(hkdist.InputError, match="all its randomness"):
        Dataset(DataConfig(name="custom", target="mine.careless"))
