import pytest
from small_runs import client_of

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


def test_best_stays_with_the_highest_score(register):
    assert [register(score) for score in (0.5, 0.4, 0.9, 0.8)] == [1, 1, 3, 3]
