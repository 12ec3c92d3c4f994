import json
import pickle

import numpy as np
import pytest
from oracles import uniform

import hkdist
from hkdist import storage
from hkdist.learning.model import Model
from hkdist.learning.subgraphs import Subgraph, load_subgraphs, save_subgraphs
from hkdist.solver.rollout import extract_subgraphs


@pytest.fixture
def model_file(tmp_path):
    hkdist.load_model("pretrained").save(tmp_path / "model.npz")
    return tmp_path / "model.npz"


def test_a_model_comes_back_whole(model_file):
    expected = hkdist.load_model("pretrained").predict(uniform(20))
    for model in (
        hkdist.load_model(model_file),
        pickle.loads(pickle.dumps(hkdist.load_model(model_file.parent))),
    ):
        assert np.array_equal(model.predict(uniform(20)), expected)


def test_subgraphs_come_back_whole(tmp_path):
    instance = uniform(61)
    nodes = extract_subgraphs(instance, hkdist.SolverOptions.preset("paper"), 3)
    save_subgraphs(tmp_path / "0.npz", instance.name, list(map(Subgraph.of, nodes)))
    for node, stored in zip(nodes, load_subgraphs(tmp_path / "0.npz"), strict=True):
        assert np.array_equal(stored.applied_to(instance).allowed_costs(), node.allowed_costs())
        assert np.array_equal(stored.mandatory, node.mandatory)


def test_any_flipped_byte_in_the_weights_is_noticed(model_file):
    good = model_file.read_bytes()
    for position in range(len(good) // 10, len(good) // 2, 9973):
        model_file.write_bytes(
            good[:position] + bytes([good[position] ^ 0xFF]) + good[position + 1 :]
        )
        with pytest.raises(hkdist.InputError, match="damaged|header claims"):
            hkdist.load_model(model_file)


def test_a_newer_format_asks_for_an_upgrade(model_file):
    header = json.dumps({"kind": "model", "format_version": 99}).encode()
    np.savez(model_file, header=np.frombuffer(header, np.uint8))
    with pytest.raises(hkdist.InputError, match="version 99.*upgrade"):
        hkdist.load_model(model_file)


def test_weights_of_the_wrong_shape_are_refused(model_file):
    model = hkdist.load_model(model_file)
    Model(model.architecture, model.weights | {"first.weight": np.zeros((1, 3), np.float32)}).save(
        model_file
    )
    with pytest.raises(hkdist.InputError, match="first.weight"):
        hkdist.load_model(model_file)


def test_loading_never_runs_code(model_file, tmp_path):
    class Trap:
        def __reduce__(self):
            return open, (str(tmp_path / "ran"), "w")

    np.savez(model_file, header=np.array([Trap()], object))
    (tmp_path / "model.pkl").write_bytes(pickle.dumps(Trap()))
    for path in (model_file, tmp_path / "model.pkl"):
        with pytest.raises(hkdist.InputError):
            hkdist.load_model(path)
    assert not (tmp_path / "ran").exists()


def test_a_journal_drops_a_torn_last_line(tmp_path):
    (tmp_path / "rows").write_text('{"a": 1}\n{"a": ')
    journal = storage.Journal(tmp_path / "rows")
    journal.append({"a": 2})
    assert [entry for _, entry in journal.entries()] == [{"a": 1}, {"a": 2}]
