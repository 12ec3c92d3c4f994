"""Instances that carry windows, times, precedences or a route."""

import math
import pickle

import numpy as np
import pandas as pd
import pytest

import hkdist
from hkdist import InputError, Instance, Label
from hkdist.datasets.patches import patch
from hkdist.instances.fingerprint import fingerprint

NAMES = ["depot", "ann", "bob", "cy"]
SQUARE = Instance.from_points([(0, 0), (0, 3), (4, 3), (4, 0)], names=NAMES)
TIMES = np.arange(16.0).reshape(4, 4) * (1 - np.eye(4))
INF = math.inf


@pytest.mark.parametrize(
    "windows",
    [
        [None, (1, 2), (None, 5), (None, None)],
        {"ann": [1, 2], 2: (None, 5)},
        np.array([(-INF, INF), (1, 2), (-INF, 5), (-INF, INF)]),
        pd.DataFrame({"from": [-INF, 1], "to": [5, 2]}, index=["bob", "ann"]),
    ],
)
def test_every_form_of_windows_means_the_same(windows):
    wanted = [[-INF, INF], [1, 2], [-INF, 5], [-INF, INF]]
    assert SQUARE.scheduled(windows=windows).windows.tolist() == wanted


def test_further_constraints_join_those_that_are_there():
    first = SQUARE.scheduled(service=2, before=[("ann", Label("bob"))], windows={1: (1, 2)})
    both = first.scheduled(service={"cy": 7}, before={"bob": ["cy"], 1: 2}, windows={2: (3, 4)})
    assert both.service.tolist() == [2, 2, 2, 7]
    assert both.before == ((1, 2), (2, 3))
    assert both.windows[1:3].tolist() == [[1, 2], [3, 4]]
    assert first.service.tolist() == [2] * 4 and not SQUARE.is_scheduled


def test_a_frame_of_times_is_matched_by_name():
    frame = pd.DataFrame(TIMES, NAMES, NAMES).iloc[[2, 0, 3, 1], [1, 0, 2, 3]]
    assert np.array_equal(SQUARE.scheduled(times=frame).times, TIMES)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"windows": {"bob": (5, 4)}}, "stop bob, 5 to 4, closes before it opens"),
        ({"windows": {"bob": (math.nan, 4)}}, "stop bob, nan to 4, needs two usable"),
        ({"windows": {"bob": (INF, INF)}}, "stop bob, inf to inf, needs two usable"),
        ({"windows": {"bob": ("8:00", 9)}}, "stop bob: '8:00' is not a usable number"),
        ({"windows": [1, 2, 3, 4]}, "stop depot: 1 is not a pair"),
        ({"windows": [(0, 1)] * 3}, "3 windows for 4 stops"),
        ({"windows": {"bob": (0, 1), 2: (0, 2)}}, "twice"),
        ({"windows": {"eve": (0, 1)}}, "no city 'eve'"),
        ({"windows": 5}, "a window for each stop"),
        ({"service": [0, 1, -2, 0]}, "service time of stop bob is -2"),
        ({"service": "long"}, "service: 'long' is not a usable number"),
        ({"times": -TIMES}, "from stop cy to stop bob is -14"),
        ({"times": TIMES[:3, :3]}, "times are for 3 stops"),
        ({"before": [(1, 2), (2, 3), (3, 1)]}, "cycle: .*(ann before bob|bob before cy)"),
        ({"before": [(1, 1)]}, "cycle: ann before ann"),
        ({"before": [(1, 4)]}, "cities are 0 to 3"),
        ({"before": (1, 2)}, "1 is not one"),
    ],
)
def test_an_error_names_the_stop(given, message):
    with pytest.raises(InputError, match=message):
        SQUARE.scheduled(**given)


VARIANTS = [
    SQUARE.scheduled(windows={1: (0, 9)}),
    SQUARE.scheduled(windows={1: (0, 9)}).routed(start="bob"),
    SQUARE.scheduled(service=1),
    SQUARE.scheduled(times=TIMES),
    SQUARE.scheduled(before=[(1, 2)]),
    SQUARE.scheduled(before=[(2, 1)]),
    SQUARE.routed(start=0, end=1),
    SQUARE.routed(start=0, closed=False),
]


def test_fingerprints_tell_every_constraint_apart_and_survive_copies():
    prints = [fingerprint(one) for one in (SQUARE, *VARIANTS)]
    assert len(set(prints)) == len(prints)
    copies = [pickle.loads(pickle.dumps(one.constrained())) for one in (SQUARE, *VARIANTS)]
    assert [fingerprint(hkdist.as_instance(one)) for one in copies] == prints


@pytest.mark.parametrize("instance", VARIANTS)
def test_what_knows_only_closed_tours_refuses_the_rest(instance):
    with pytest.raises(InputError, match="would ignore"):
        hkdist.one_tree(instance)
    with pytest.raises(InputError, match="would ignore"):
        patch(instance, 3, np.random.default_rng(0))


def test_an_instance_s_own_route_is_the_default():
    path = SQUARE.routed(start="ann", end="depot")
    assert "an open path from stop ann to stop depot" in path.describe()
    assert hkdist.solve(path).tour == [1, 2, 3, 0]
    assert hkdist.solve(path, end="bob").tour == [1, 0, 3, 2]
    closed = hkdist.solve(path, closed=True)
    assert (closed.tour[0], closed.length) == (1, 14)
