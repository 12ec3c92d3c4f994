"""Inputs over the limits are refused before they take much memory, and others still load."""

import json
import tracemalloc

import networkx as nx
import numpy as np
import pytest
from scipy import sparse

import hkdist
from hkdist.instances import limits

RING = [(city, (city + 1) % 9000, 1 + city % 7) for city in range(9000)]
U, V, COSTS = np.array(RING).T


def table(rows):
    return "".join(",".join(map(str, row)) + "\n" for row in rows)


@pytest.mark.parametrize(
    ("source", "options", "message"),
    [
        (table([range(500_000)]), {}, "too many cells"),
        (table([("from", "to", "km"), *RING]), {"one_way": True}, "asymmetric"),
        (table([("from", "to", "km"), (1, 0, 9), *RING]), {}, "asymmetric"),
        ("TYPE: ATSP\nDIMENSION: 9000\nEDGE_WEIGHT_SECTION\n", {}, "asymmetric"),
        (sparse.coo_array((COSTS, (U, V))), {}, "asymmetric"),
        (nx.DiGraph(zip(U, V, strict=True)), {}, "asymmetric"),
        (np.broadcast_to(np.arange(9000.0), (9000, 9000)), {}, "asymmetric"),
    ],
    ids=["row", "one way", "two costs", "atsp", "sparse", "graph", "array"],
)
def test_refused_in_little_memory(read, source, options, message):
    tracemalloc.start()
    try:
        with pytest.raises(hkdist.InputError, match=message):
            (read if isinstance(source, str) else hkdist.as_instance)(source, **options)
        assert tracemalloc.get_traced_memory()[1] < 50e6
    finally:
        tracemalloc.stop()


def test_too_many_points_are_refused_before_the_end_is_read(read, monkeypatch):
    monkeypatch.setattr(limits, "MAX_POINTS", 100)
    point = json.dumps({"type": "Feature", "geometry": {"type": "Point", "coordinates": [1, 2]}})
    for text in (
        table((i, i / 7) for i in range(2000)) + "1" * 200_000,
        "<gpx>" + '<wpt lat="1" lon="2"/>' * 2000 + "<damaged",
        "[" + "[1.5, 2.5], " * 2000 + "[damaged",
        "[" + '{"x": 1, "y": 2}, ' * 2000 + "{damaged",
        '{"x": 1, "y": 2}\n' * 2000 + "{damaged",
        "[" + "(1.5, 2.5), " * 2000 + "]",
        point * 200 + "{damaged",
    ):
        with pytest.raises(hkdist.InputError, match="over the limit of 100"):
            read(text)


def test_long_legs_and_runs_still_load(read, monkeypatch):
    monkeypatch.setattr(limits, "MAX_POINTS", 100)
    monkeypatch.setattr(limits, "MAX_ASYMMETRIC_CITIES", 10)
    costs = np.abs(np.subtract.outer(range(110), range(110)))
    legs = [(u, v, costs[u, v]) for u in range(110) for v in range(110) if u != v]
    for text, options in (
        (table(legs), {}),
        (json.dumps(np.array(legs, float).tolist()), {}),
        (json.dumps([{"from": u, "to": v, "km": int(cost)} for u, v, cost in legs]), {}),
        (table([("from", "to", "km"), *legs]), {}),
        (table([(110, len(legs)), *legs]), {}),
        (table([[110], costs.ravel()[:-5], costs.ravel()[-5:]]), {}),
        (table([costs.ravel()]), {"kind": "matrix"}),
        (table(costs.reshape(-1, 1)), {"kind": "matrix"}),
    ):
        assert np.array_equal(read(text, **options).matrix, costs)
