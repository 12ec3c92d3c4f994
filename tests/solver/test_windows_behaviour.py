"""Limits, refusals and the plain tour, under windows and precedences."""

import math
import os
import pickle
import signal
from dataclasses import replace

import numpy as np
import pytest
from oracles import uniform
from schedule_oracles import around_a_tour

import hkdist
from hkdist import InputError, Instance, SolverOptions, SolverWarning
from hkdist.solver.windows import search

HARD = around_a_tour(0, 120, 1500)
NAMED = Instance.from_points([(0, 0), (0, 3), (4, 3), (4, 0)], names=["depot", "ann", "bob", "cy"])


def check_unfinished(result, status):
    assert result.status == status
    assert 0 < result.lower_bound < result.length == HARD.value(result.tour)
    assert result.schedule.finish == HARD.starts(result.tour)[-1]


def test_a_time_limit_leaves_a_tour_a_bound_and_their_history():
    seen = []
    result = hkdist.solve(HARD.instance(), time_limit=0.8, on_progress=seen.append)
    check_unfinished(result, "time_limit")
    assert result.stats.seconds < 3 and len(seen) > 2
    for history in (seen, result.stats.trace):
        assert (history[-1].length, history[-1].lower_bound) == (result.length, result.lower_bound)
        for key, falls in (("seconds", False), ("lower_bound", False), ("length", True)):
            values = [getattr(moment, key) for moment in history]
            assert values == sorted(values, reverse=falls), key


def test_no_time_at_all_still_gives_a_valid_bound():
    case = around_a_tour(1, 40, 100)
    result = hkdist.solve(case.instance(), time_limit=0)
    assert result.status == "time_limit"
    assert 0 <= result.lower_bound <= hkdist.solve(case.instance()).length


def test_ctrl_c_returns_the_best_so_far():
    sent = []

    def interrupt(now):
        if now.length < math.inf and not sent:
            sent.append(now)
            os.kill(os.getpid(), signal.SIGINT)

    check_unfinished(
        hkdist.solve(HARD.instance(), on_progress=interrupt, time_limit=60), "interrupted"
    )


@pytest.mark.parametrize("limit", [{"memory_limit_mb": 0.05}, {"node_limit": 1}])
def test_the_search_says_which_limit_stopped_it(limit):
    result = hkdist.solve(HARD.instance(), solver=SolverOptions(time_limit=60, **limit))
    check_unfinished(result, next(iter(limit)).removesuffix("_mb"))


def test_the_memory_cap_is_larger_only_if_the_user_set_none():
    for options, cap in ((SolverOptions(), 1500), (SolverOptions(memory_limit_mb=512.0), 512)):
        for copy in (options, replace(options, threads=2), pickle.loads(pickle.dumps(options))):
            assert (copy.memory_limit_mb, copy.memory_for_windows) == (512, cap)
            assert copy.time_limit is None


def test_an_error_in_a_callback_is_raised():
    with pytest.raises(ZeroDivisionError):
        hkdist.solve(around_a_tour(1, 40, 100).instance(), on_progress=lambda _: 1 / 0)


def test_one_thread_is_deterministic():
    instance = around_a_tour(2, 25, 150).instance()
    first, second = (hkdist.solve(instance, seed=3) for _ in range(2))
    assert (first.tour, first.stats.nodes) == (second.tour, second.stats.nodes)
    assert pickle.loads(pickle.dumps(first)).schedule == second.schedule


@pytest.mark.parametrize("objective", ["cost", "makespan"])
@pytest.mark.parametrize("backwards", [False, True])
def test_a_plain_tour_that_keeps_the_windows_needs_no_labels(monkeypatch, objective, backwards):
    instance = uniform(150)
    plain = hkdist.solve(instance)
    tour = [0, *plain.tour[:0:-1]] if backwards else plain.tour
    arrivals = np.cumsum(instance.cost(tour[:-1], tour[1:]) + 5)
    reach = plain.length / 5
    windows = {
        stop: (time - reach, time + reach) for stop, time in zip(tour[1:], arrivals, strict=True)
    }
    monkeypatch.delattr(search, "by_labels")
    result = hkdist.solve(instance, windows=windows, service=5, objective=objective)
    assert (result.status, result.tour) == ("optimal", tour)
    assert result.length == result.lower_bound == plain.length + 750 * (objective == "makespan")


def test_tight_windows_skip_the_plain_tour(monkeypatch):
    monkeypatch.delattr(search, "PlainFirst")
    assert hkdist.solve(around_a_tour(0, 60, 60).instance()).status == "optimal"


def test_past_the_size_of_the_labels_the_plain_tour_answers_or_bounds():
    angles = np.linspace(0, 2 * np.pi, 2100, endpoint=False)
    ring = Instance.from_points(np.column_stack([np.cos(angles), np.sin(angles)]))
    kept = hkdist.solve(ring, windows={2099: (0, 0.1)})
    assert (kept.status, kept.tour[:3]) == ("optimal", [0, 2099, 2098])
    with pytest.warns(SolverWarning, match="2,046 stops at most"):
        broken = hkdist.solve(ring, before=[(1, 3), (3, 2)])
    assert (broken.status, broken.tour) == ("memory_limit", None)
    assert broken.lower_bound == pytest.approx(kept.length)


def test_a_tour_is_never_turned_round():
    for first, later in (("ann", "cy"), ("cy", "ann")):
        result = hkdist.solve(NAMED, before=[(first, later)])
        assert (result.labels, result.schedule) == (["depot", first, "bob", later], None)
    with pytest.raises(InputError, match="does not start and end"):
        hkdist.solve(NAMED, service=1, start="cy", closed=False, initial_tour=[0, 1, 2, 3])


def test_a_file_s_own_tour_is_used_only_if_it_is_on_time():
    instance = replace(NAMED, known_tour=(1, 2, 3, 0))
    assert hkdist.solve(instance, windows={"ann": (0, 3)}, time_limit=0).tour == [0, 1, 2, 3]
    assert hkdist.solve(instance, windows={"cy": (0, 4)}).tour == [0, 3, 2, 1]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"proof": "never.proof"}, "proof does not combine"),
        ({"revisit": True}, "revisit does not combine"),
        ({"cluster": "local"}, "cluster does not combine"),
        ({"workers": 2}, "cluster does not combine"),
        ({"objective": "time"}, "objective must be one of cost, makespan"),
        ({"before": [("ann", "depot")]}, "ann cannot come before stop depot.*starts at depot"),
        ({"before": [("ann", "bob")], "end": "ann"}, "ends at ann"),
        ({"initial_tour": [0, 1, 2, 3]}, "reaches stop cy at 10, after its window closes at 9"),
        ({"initial_tour": [0, 3, 2, 1], "before": [(1, 2)]}, "visits stop bob before stop ann"),
    ],
)
def test_what_cannot_be_obeyed_is_refused(arguments, message):
    with pytest.raises(InputError, match=message):
        hkdist.solve(NAMED, windows={"cy": (0, 9)}, **arguments)


def test_a_negative_cost_cannot_be_a_time():
    costs = Instance.from_matrix([[0, -1, 2], [1, 0, 2], [2, 2, 0]])
    with pytest.raises(InputError, match="also the time, from stop 0 to stop 1 is -1"):
        hkdist.solve(costs, objective="makespan")


@pytest.mark.parametrize(
    ("arguments", "part"),
    [
        ({"solver": "paper"}, "solver=paper"),
        ({"solver": SolverOptions(combs=False)}, "combs=false"),
        ({"model": "pretrained-policy"}, "the policy model"),
    ],
)
def test_parts_of_the_plain_search_are_named_as_idle(arguments, part):
    with pytest.warns(SolverWarning, match=f"{part} has no effect") as caught:
        assert hkdist.solve(NAMED, service=1, **arguments).length == 14
    assert [warning.filename for warning in caught] == [__file__]
