import numpy as np
import pytest
from oracles import networkx_bound, subtour_lp, uniform
from small_runs import client_of

import hkdist
from hkdist.evaluate import evaluate

BOUNDS = ["protocol=bounds", "ray=debug"]


def test_the_gap_closed_agrees_with_the_oracles_and_a_resume_adds_what_is_missing(store, tmp_path):
    model, expected = hkdist.load_model("pretrained"), []
    for seed in range(3):
        instance = uniform(16, seed)
        np.save(tmp_path / f"{seed}.npy", costs := instance.costs())
        plain = networkx_bound(costs, np.zeros(16))
        bound = networkx_bound(costs, model.predict(costs))
        expected.append((bound - plain) / (subtour_lp(costs) - plain))
    done = evaluate(BOUNDS, store, "data=files", f"data.path={tmp_path}", "model_uri=pretrained")
    assert done.rows["gap_closed"].tolist() == pytest.approx(expected, abs=0.01)
    assert (done.rows["inference_seconds"] > 0).all()
    logged = client_of(store).get_run(done.run_id).data.metrics
    assert logged["gnn/gap_closed"] == done.score == pytest.approx(np.mean(expected), abs=0.01)

    journal = done.folder / "bounds.jsonl"
    first = journal.read_text().splitlines(keepends=True)[0]
    journal.write_text(first)
    resumed = evaluate(f"resume='{done.folder}'", "ray=debug")
    assert resumed.score == done.score and len(journal.read_text().splitlines()) == 3


def test_under_windows(store):
    data = ["data.sets=[dumas15w140]", "data.test=2"]
    done = evaluate(BOUNDS, store, data, "model_uri=pretrained-windows")
    rows = done.rows
    assert (rows["plain_bound"] < rows["bound"]).all() and 0.3 < done.score < 1.01


@pytest.mark.parametrize(
    ("overrides", "message"),
    [
        ([], "needs a model"),
        (["model_uri=pretrained-policy"], "only a search can judge"),
        (["model_uri=pretrained-windows"], "has none"),
        (["model_uri=pretrained", "evaluate.score=gnn/seconds"], "gnn/gap_closed"),
    ],
)
def test_what_cannot_be_measured_is_refused(overrides, message, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(hkdist.InputError, match=message):
        evaluate(BOUNDS, overrides)
