import os
import signal

import numpy as np
import pytest
from small_runs import SMALL_DATA, SMALL_TRAINING, client_of, run_evaluation, run_training

import hkdist
from hkdist.datasets.generators import tetrahedron
from hkdist.distributed import splitting, tasks

pytestmark = pytest.mark.usefixtures("shared_ray")


@pytest.fixture
def kill_once(monkeypatch, tmp_path):
    """Makes the actor that first ends a task of this name die before it can answer."""
    markers = []

    def inject(name):
        marker = tmp_path / name
        markers.append(marker)

        def fatal(*arguments):
            from hkdist.distributed import tasks as unpatched  # the actor's own

            result = getattr(unpatched, name)(*arguments)
            if not marker.exists():
                marker.touch()
                os.kill(os.getpid(), signal.SIGKILL)
            return result

        monkeypatch.setattr(tasks, name, fatal)

    yield inject
    assert all(marker.exists() for marker in markers)


def test_training_survives_deaths_in_every_phase(undisturbed, store, kill_once):
    for name in ("rollout", "gradient", "validation_bounds"):
        kill_once(name)
    assert np.array_equal(
        run_training(*SMALL_TRAINING, *store).state.weights, undisturbed.state.weights
    )


def test_an_evaluation_loses_and_doubles_no_row(store, kill_once):
    kill_once("solve")
    rows = run_evaluation(*SMALL_DATA, *store, "evaluate.upper_bound=none").rows
    assert rows["instance"].tolist() == [f"random30-test-{index}" for index in range(4)]
    assert rows["solved"].all()


def test_an_instance_that_always_crashes_is_reported_as_failed(store, monkeypatch):
    def fatal(source, *arguments):
        from hkdist.distributed import tasks as unpatched

        return os.abort() if source.index == 1 else unpatched.solve(source, *arguments)

    monkeypatch.setattr(tasks, "solve", fatal)
    done = run_evaluation(*SMALL_DATA, *store, "evaluate.upper_bound=none", "ray.retries=1")
    assert done.rows["status"].tolist() == ["optimal", "failed", "optimal", "optimal"]
    assert "died 2 times" in done.summary
    assert client_of(store).get_run(done.run_id).data.metrics["failed_rows"] == 1


def test_a_lost_part_of_a_search_is_done_again(kill_once, monkeypatch):
    monkeypatch.setattr(splitting, "FIRST_SLICE_SECONDS", 0)
    kill_once("search_part")
    result = hkdist.solve(tetrahedron(52), workers=2)
    assert (result.status, result.length, result.lower_bound) == ("optimal", 551609, 551609)


def test_training_leaves_out_an_instance_that_always_crashes(store, monkeypatch):
    def fatal(architecture, weights, examples, *rest):
        from hkdist.distributed import tasks as unpatched

        if any(source.name == "random30-stream-1" for source, _ in examples):
            os.abort()
        return unpatched.gradient(architecture, weights, examples, *rest)

    monkeypatch.setattr(tasks, "gradient", fatal)
    trained = run_training(
        *SMALL_TRAINING, *store, "train.fresh_share=1", "train.steps=2", "ray.retries=0"
    )
    assert trained.state.step == 2
    assert (
        client_of(store).get_run(trained.run_id).data.tags["failed_instances"]
        == "random30-stream-1"
    )


def test_validation_leaves_out_an_instance_that_always_crashes(store, monkeypatch):
    def fatal(model, sources):
        from hkdist.distributed import tasks as unpatched

        if any(source.index == 0 for source in sources):
            os.abort()
        return unpatched.validation_bounds(model, sources)

    monkeypatch.setattr(tasks, "validation_bounds", fatal)
    trained = run_training(*SMALL_TRAINING, *store, "train.steps=1", "ray.retries=0")
    logged = client_of(store).get_run(trained.run_id).data
    assert logged.tags["failed_instances"] == "random30-validation-0"
    assert 0 < logged.metrics["validation/gap_closed"] < 1


def test_a_search_whose_parts_keep_crashing_keeps_its_best_tour(monkeypatch):
    monkeypatch.setattr(splitting, "FIRST_SLICE_SECONDS", 0)
    monkeypatch.setattr(tasks, "search_part", lambda search: os.abort())
    with pytest.raises(hkdist.RunError, match="died 3 times") as caught:
        hkdist.solve(tetrahedron(52), workers=1)
    assert 0 < caught.value.result.lower_bound < 551609 <= caught.value.result.length
