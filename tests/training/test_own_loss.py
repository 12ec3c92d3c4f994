"""A loss of the user's own, and what a user sees when their code prints or fails."""

import sys

import numpy as np
import pytest
import torch
from small_runs import SMALL_DATA, SMALL_MODEL, client_of

import hkdist
from hkdist.cli.hydra_app import compose, reporting_errors
from hkdist.distributed import pool
from hkdist.evaluate import evaluate
from hkdist.learning.loss import Batch
from hkdist.learning.own_loss import OwnLoss
from hkdist.train import train

MINE = """import torch
from hkdist.learning.loss import gain_loss

class Broken(torch.nn.Linear):
    def __init__(self):
        super().__init__(2, 1)

    def forward(self, node):
        print("about to fail")
        return {}["missing"]

def noisy(batch, multipliers, level):
    print("loss of", len(batch.instances))
    bounds, _ = batch.bounds(multipliers * (1 + 0.1 * torch.randn_like(multipliers)))
    losses = gain_loss(batch, bounds)
    return level + losses - losses.detach()

def summed(batch, multipliers):
    return multipliers.sum()

def detached(batch, multipliers):
    return batch.bounds(multipliers.detach())[0]
"""
SHORT = [*SMALL_DATA, "train.subgraphs=0", "train.batch_size=4", "train.shard_size=2"]
NOISY = ["train.loss._target_=my_loss.noisy", "train.loss.level=7", "train.schedule=constant"]
BROKEN = ["model=custom", "model._target_=my_loss.Broken"]
PLACE = 'my_loss.py", line 10, in forward\n    return {}["missing"]'


@pytest.fixture(autouse=True)
def own_folder(tmp_path, monkeypatch):
    (tmp_path / "my_loss.py").write_text(MINE)
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)
    yield
    sys.modules.pop("my_loss", None)


def test_a_loss_is_sent_logged_and_resumed_and_its_output_is_kept(shared_ray, store, monkeypatch):
    monkeypatch.setattr(pool, "LEAST_TREE_ACTORS", 2)  # the actors add up, once both have started
    settings = [*SHORT, *SMALL_MODEL, *NOISY, *store, "model.trees=2"]
    whole = train(settings, "train.steps=4", "ray.workers=2")
    assert (whole.folder / "actors.log").read_text().count("loss of 2\n") == 4 * 2 * 2
    logged = client_of(store).get_run(whole.run_id).data
    assert logged.metrics["train/loss"] == pytest.approx(7)
    assert logged.params["train.loss._target_"] == "my_loss.noisy"

    half = train(settings, "train.steps=2", "ray=debug")
    resume = f"resume='{half.folder}'"
    assert not compose("train", [resume]).ray.in_process
    for change in ("train.loss.level=8", "train.loss.other=1"):
        with pytest.raises(hkdist.InputError, match="cannot change train.loss"):
            compose("train", [resume, change])
    resumed = train(resume, "train.steps=4", "ray=debug")
    assert np.array_equal(resumed.state.weights, whole.state.weights)
    assert not np.array_equal(half.state.weights, whole.state.weights)
    assert sys.float_info.min / 2 > 0  # this process still has its denormals


@pytest.mark.parametrize(
    ("overrides", "message"),
    [
        (["train.loss.level=1"], "needs train.loss._target_"),
        ([*NOISY, "model=policy"], "not model=policy"),
        ([*NOISY, "train.relative_loss=false"], "has no effect"),
        (["ray=debug", "ray.workers=2"], "one process"),
    ],
)
def test_settings_that_contradict_each_other_are_refused(overrides, message):
    with pytest.raises(hkdist.InputError, match=message):
        compose("train", overrides)


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("noisy", r"cannot call my_loss.noisy\(batch, multipliers\).*level"),
        ("summed", r"shape \(2,\), with one value for each instance, not the shape \(\)"),
        ("detached", "does not depend on the multipliers"),
        ("absent", "cannot import"),
    ],
)
def test_a_faulty_loss_is_named(name, message):
    batch = Batch(np.random.default_rng(0).random((2, 5, 2)))
    with pytest.raises(hkdist.InputError, match=message):
        OwnLoss.of({"_target_": f"my_loss.{name}"})(batch, torch.zeros(10, requires_grad=True))


def test_an_error_on_an_actor_shows_the_users_lines(shared_ray, store, tmp_path, capsys):
    with pytest.raises(hkdist.RunError, match="KeyError") as raised:
        train(SHORT, BROKEN, store, f"output_dir={tmp_path}/runs")
    [log] = tmp_path.glob("runs/*/actors.log")
    assert "about to fail" in log.read_text() and PLACE in log.read_text()
    with pytest.raises(SystemExit), reporting_errors():
        raise raised.value
    printed = capsys.readouterr().err
    assert PLACE in printed and "torch" not in printed and "hkdist-code" not in printed
    assert printed.endswith("error: KeyError: 'missing'\n")


def test_in_one_process_an_error_keeps_its_frames(store):
    with pytest.raises(KeyError) as raised:
        train(SHORT, BROKEN, store, "ray=debug")
    assert raised.traceback[-1].locals["node"].size == 30


def test_a_saved_network_is_registered_and_an_evaluation_shows_its_error(shared_ray, store, caplog):
    from my_loss import Broken

    uri = store[0].partition("=")[2]
    hkdist.save_model(Broken(), "broken.npz", register="broken", tracking_uri=uri)
    assert not client_of(store).get_registered_model("broken").aliases
    model = ["model_uri=models:/broken/latest", "model_class=my_loss.Broken"]
    with pytest.raises(hkdist.RunError, match="every instance has failed"):
        evaluate(SMALL_DATA, store, model, "protocol=bounds")
    assert caplog.text.count(PLACE) == 1
