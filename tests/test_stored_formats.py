"""Files that earlier releases wrote. Add samples for a new format version; never change these."""

import json
import shutil
from pathlib import Path

import numpy as np
import pytest
from small_runs import client_of, run_training

import hkdist
from hkdist.evaluation.report import load_rows
from hkdist.learning.subgraphs import load_subgraphs
from hkdist.solver.recorded_root import RecordedRoot
from hkdist.verification.verdict import verify

VERSION_1 = Path(__file__).parent / "stored" / "1"
EF8C223 = VERSION_1.with_name("ef8c223")
INSTANCE = hkdist.read(VERSION_1 / "instance.npy")


@pytest.mark.parametrize("name", ["hierarchical", "egat"])
def test_models_give_the_multipliers_that_they_gave(name):
    expected = json.loads((VERSION_1 / "multipliers.json").read_text())[name]
    assert hkdist.load_model(VERSION_1 / f"{name}.npz").predict(INSTANCE) == pytest.approx(
        expected, abs=1e-4
    )


def test_a_model_for_windows_gives_the_multipliers_that_it_gave():
    day = hkdist.read(VERSION_1.with_name("2") / "day.txt")
    expected = json.loads((VERSION_1 / "windows.json").read_text())
    model = hkdist.load_model(VERSION_1 / "windows.npz")
    assert model.predict(day) == pytest.approx(expected, rel=1e-3, abs=1e-3)


@pytest.mark.parametrize("samples", [VERSION_1, EF8C223], ids=lambda folder: folder.name)
def test_a_run_resumes_from_its_checkpoint_and_subgraphs(samples, shared_ray, store, tmp_path):
    folder = shutil.copytree(samples / "run", tmp_path / "run")
    assert len(load_subgraphs(folder / "subgraphs" / "0" / "0.npz")) == 2
    record = json.loads((folder / "run.json").read_text())
    client = client_of(store)
    experiment = client.create_experiment(samples.name, (tmp_path / "artifacts").as_uri())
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


def test_the_model_of_ef8c223_gives_the_multipliers_that_it_gave():
    expected = json.loads((EF8C223 / "multipliers.json").read_text())
    instance = hkdist.read_all(EF8C223 / "points.npy")[0]
    predicted = hkdist.load_model(EF8C223 / "model.npz").predict(instance)
    assert predicted == pytest.approx(expected, abs=1e-4)


@pytest.mark.filterwarnings("ignore:.*proof")  # it is a proof for a route of its own
def test_the_proofs_of_ef8c223_still_hold():
    pairs = [(np.load(EF8C223 / "costs.npy")[0], EF8C223 / "path.proof")]
    pairs += zip(np.load(EF8C223 / "points.npy"), sorted(EF8C223.glob("proofs/*")), strict=True)
    for instance, proof in pairs:
        verdict = hkdist.verify_proof(instance, proof)
        assert verdict.wrong == [] and verdict.proved[-1].startswith("the tour is optimal")


@pytest.mark.parametrize("suffix", [".npz", ".txt"])
@pytest.mark.parametrize("kind", ["points", "costs"])
def test_the_labelled_sets_of_ef8c223_open_and_resume(kind, suffix, tmp_path):
    stack, labelled = np.load(EF8C223 / f"{kind}.npy"), EF8C223 / f"{kind}_labels{suffix}"
    journal = shutil.copy(f"{labelled}.jsonl", tmp_path)
    stored = [json.loads(line) for line in Path(journal).read_text().splitlines()[1:]]
    instances = hkdist.read_all(labelled)
    for array, instance in zip(stack, instances, strict=True):
        assert np.array_equal(instance.costs(), hkdist.as_instance(array).costs())
    tours = np.load(labelled)["tours"] if suffix == ".npz" else [i.known_tour for i in instances]
    assert [list(tour) for tour in tours] == [entry["tour"] for entry in stored]
    if labelled.name != "points_labels.npz":  # that one was written with proofs
        answers = hkdist.solve_all(stack, tmp_path / labelled.name)
        assert [answer.seconds for answer in answers] == [entry["seconds"] for entry in stored]


def test_a_solution_with_a_schedule_opens():
    samples = VERSION_1.with_name("2")
    solution = json.loads((samples / "solution.json").read_text())
    verdict = verify(hkdist.read(samples / "day.txt"), solution)
    assert (verdict.wrong, verdict.objective, verdict.length) == ([], "makespan", 555)


def test_a_proof_with_merged_cities_still_holds():
    samples = VERSION_1.with_name("2") / "addresses"
    verdict = hkdist.verify_proof(np.load(samples / "costs.npy"), samples / "merged.proof")
    assert verdict.wrong == [] and verdict.proved[-1] == "the tour is optimal"


def test_a_proof_with_nested_handles_still_holds():
    samples = VERSION_1.with_name("2") / "rows"
    verdict = hkdist.verify_proof(np.load(samples / "costs.npy"), samples / "nested.proof")
    assert verdict.wrong == [] and verdict.proved[-1] == "the tour is optimal"
