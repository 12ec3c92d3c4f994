"""Files that earlier releases wrote. Add samples for a new format version; never change these."""

import json
import shutil
from pathlib import Path

import pytest
from small_runs import client_of, run_training

import hkdist
from hkdist.evaluation.report import load_rows
from hkdist.learning.subgraphs import load_subgraphs
from hkdist.solver.recorded_root import RecordedRoot
from hkdist.verification.verdict import verify

VERSION_1 = Path(__file__).parent / "stored" / "1"
INSTANCE = hkdist.read(VERSION_1 / "instance.npy")


@pytest.mark.parametrize("name", ["hierarchical", "egat"])
def test_models_give_the_multipliers_that_they_gave(name):
    expected = json.loads((VERSION_1 / "multipliers.json").read_text())[name]
    assert hkdist.load_model(VERSION_1 / f"{name}.npz").predict(INSTANCE) == pytest.approx(
        expected, abs=1e-4
    )


def test_a_run_resumes_from_its_checkpoint_and_subgraphs(shared_ray, store, tmp_path):
    folder = shutil.copytree(VERSION_1 / "run", tmp_path / "run")
    assert len(load_subgraphs(folder / "subgraphs" / "0" / "0.npz")) == 2
    record = json.loads((folder / "run.json").read_text())
    client = client_of(store)
    experiment = client.create_experiment("stored", (tmp_path / "artifacts").as_uri())
    record["run_id"] = client.create_run(experiment).info.run_id
    (folder / "run.json").write_text(json.dumps(record))
    assert run_training(f"resume='{folder}'", "train.steps=3", store[0]).state.step == 3


def test_results_and_solutions_open(tmp_path):
    shutil.copy(VERSION_1 / "rows.jsonl", tmp_path)
    assert load_rows(tmp_path)["status"].tolist() == ["optimal"]
    verdict = verify(INSTANCE, json.loads((VERSION_1 / "solution.json").read_text()))
    assert verdict.wrong == [] and verdict.bound > 0.99 * verdict.length


def test_labels_are_taken_up_without_solving_again(tmp_path):
    sample = shutil.copy(VERSION_1 / "labels.npz.jsonl", tmp_path)
    stored = json.loads(Path(sample).read_text().splitlines()[1])
    [answer] = hkdist.solve_all([INSTANCE], tmp_path / "labels.npz")
    assert (answer.tour, answer.seconds) == (stored["tour"], stored["seconds"])
    assert hkdist.read(VERSION_1 / "labels.npz").costs() == pytest.approx(INSTANCE.costs())


def test_the_printed_network_gives_the_multipliers_that_it_gave():
    expected = json.loads((VERSION_1 / "paper.json").read_text())
    assert hkdist.load_model(VERSION_1 / "paper.npz").predict(INSTANCE) == pytest.approx(
        expected, abs=1e-4
    )


def test_a_proof_still_holds():
    instance = hkdist.read(VERSION_1 / "proof_instance.npy")
    verdict = hkdist.verify_proof(instance, VERSION_1 / "instance.proof")
    assert verdict.wrong == [] and verdict.proved[-1].startswith("the tour is optimal")


def test_an_ascent_model_gives_the_multipliers_that_it_gave():
    expected = json.loads((VERSION_1 / "ascent.json").read_text())
    root = RecordedRoot(hkdist.read(VERSION_1 / "proof_instance.npy"))
    climb = root.climb(
        hkdist.load_model(VERSION_1 / "ascent.npz").weights["rule"], {"rule_steps": 8}
    )
    assert root.multipliers(climb) == pytest.approx(expected, rel=1e-3, abs=1e-4)
