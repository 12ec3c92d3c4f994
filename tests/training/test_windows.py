"""Models for time windows through the whole harness."""

import sys

import numpy as np
import pytest
from small_runs import client_of

import hkdist
from hkdist import InputError
from hkdist.datasets.folders import instance_files
from hkdist.datasets.splits import DataConfig, Dataset, Generated
from hkdist.evaluate import evaluate
from hkdist.tracking.client import import_mlflow
from hkdist.train import train

DATA = ["data.sets=[dumas20w140,sop15]", "data.train=2", "data.validation=2", "data.test=2"]
SMALL = [*DATA, "model=windows", "model.width=8", "model.layers=1", "train.batch_size=4"]
MINE = """
import numpy as np
import torch

import hkdist

class Net(torch.nn.Module):
    def __init__(self):
        super().__init__()
        self.weight = torch.nn.Parameter(torch.zeros(()))

    def forward(self, instance):
        return self.weight * torch.from_numpy(instance.allowed_costs().min(axis=0))

def rounds(random):
    points = hkdist.Instance.from_points(random.random((12, 2)))
    return points.scheduled(before=[(1, 2), (3, 4), (5, 6)]).routed(start=0, closed=False)
"""


def write_classical(path, index):
    instance = Generated("dumas15w120", "test", index, 100, 0).load()
    rows = [[instance.size], *instance.costs().astype(int), *instance.windows.astype(int)]
    path.write_text("\n".join(" ".join(map(str, row)) for row in rows))


def test_a_run_resumes_registers_serves_and_is_evaluated(shared_ray, store):
    settings = [*SMALL, *store, "train.schedule=constant", "tracking.model_name=windows"]
    whole = train(settings, "train.steps=4", "ray.workers=2")
    half = train(settings, "train.steps=2", "ray.workers=1")
    resumed = train(f"resume='{half.folder}'", "train.steps=4")
    assert np.array_equal(resumed.state.weights, whole.state.weights)
    assert not np.array_equal(half.state.weights, whole.state.weights)
    curves = client_of(store).get_run(whole.run_id).data.metrics
    assert {"validation/gap_closed_one_shot", "validation/gap_closed_sop15"} <= set(curves)

    client = client_of(store)
    version = client.get_model_version_by_alias("windows", "best").version
    served = import_mlflow().pyfunc.load_model(
        client.get_model_version_download_uri("windows", version)
    )
    instance = Generated("dumas20w140", "test", 0, 100, 0).load()
    record = {"instance": instance.costs().tolist(), "windows": instance.windows.tolist()}
    registered = hkdist.load_model(whole.model_uri, store[0].partition("=")[2])
    assert np.array_equal(served.predict([record])[0], registered.predict(instance))

    compared = evaluate("protocol=windows", *DATA, *store, f"model_uri='{whole.model_uri}'")
    lengths = compared.rows.pivot(index="instance", columns="arm", values="length")
    assert compared.rows["solved"].all() and lengths["learned"].equals(lengths["unlearned"])
    assert compared.metrics["sop15/learned/speedup_over_unlearned"] > 0
    assert "sop15/learned/gap_closed" in compared.metrics
    assert "sop15/unlearned/gap_closed" not in compared.metrics


def test_the_shipped_model_is_tuned_on_files_of_any_ending(tmp_path, shared_ray, store):
    for index, name in enumerate(["n15.001", "rc201.0", "21_0_01", "a.dat"]):
        write_classical(tmp_path / name, index)
    files = ["data=files", f"data.path='{tmp_path}'", "data.test_share=0.25", *store]
    tuned = train(*files, "train.start_from=pretrained-windows", "train.steps=1")
    assert tuned.model.architecture == hkdist.load_model("pretrained-windows").architecture
    compared = evaluate(*files, f"model_uri='{tuned.folder}'", "evaluate.brief=true")
    assert sorted(compared.rows["arm"]) == ["GNN+HK", "HK"]
    assert not compared.rows["seen_in_training"].any()
    assert compared.summary.count("speed-up") == 1 and "PDI" not in compared.summary


def test_only_schedules_are_found_by_their_contents(tmp_path):
    write_classical(tmp_path / "whole.001", 0)
    whole = (tmp_path / "whole.001").read_text()
    (tmp_path / "cut.002").write_text(whole[: whole.rindex("\n")])
    (tmp_path / "README").write_text("Rounds of\n12\ndays.")
    (tmp_path / "best.sol").write_text("4\n0 2 1 3\n")
    (tmp_path / "best.tour").write_text("TYPE: TOUR\nDIMENSION: 2\nTOUR_SECTION\n1\n2\n-1\n")
    (tmp_path / "map.png").write_bytes(bytes(range(256)))
    assert [path.name for path in instance_files(tmp_path)] == ["cut.002", "whole.001"]


def test_a_users_module_learns_from_a_users_generator(tmp_path, monkeypatch, shared_ray, store):
    (tmp_path / "my_rounds.py").write_text(MINE)
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.delitem(sys.modules, "my_rounds", raising=False)
    data = ["data=custom", "data._target_=my_rounds.rounds", *DATA[1:], *store]
    trained = train(*data, "model=custom_windows", "model._target_=my_rounds.Net", "train.steps=3")
    assert trained.state.weights[0] > 0  # a stop that is dear to reach is worth more
    model = [f"model_uri='{trained.folder}'", "model_class=my_rounds.Net"]
    rows = evaluate("protocol=windows", *data, *model).rows
    sources = Dataset(DataConfig(target="my_rounds.rounds", test=2)).split("test")
    paths = [hkdist.solve(one.load()).length for one in sources]
    assert rows["length"].tolist() == pytest.approx(np.repeat(paths, 2))


@pytest.mark.parametrize(
    ("run", "settings", "message"),
    [
        (train, ["model=windows"], "random100.* has no time windows"),
        (train, DATA, "would ignore; model=windows"),
        (evaluate, [*DATA, "model_uri=pretrained"], "the arm gnn: .* multipliers of 1-trees"),
        (evaluate, ["model_uri=pretrained-windows"], "the arm gnn: .* has none"),
    ],
)
def test_a_run_refuses_data_of_the_other_relaxation(run, settings, message, tmp_path):
    with pytest.raises(InputError, match=message):
        run(*settings, f"output_dir='{tmp_path}'")
    assert not list(tmp_path.iterdir())
