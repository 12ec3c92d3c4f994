"""What a result says when there is no tour, against enumeration."""

import json
import random
import time
from collections import Counter
from dataclasses import replace

import numpy as np
import pytest
from schedule_oracles import INF, around_a_tour, by_enumeration, seeded_case

import hkdist
from hkdist import Instance
from hkdist.instances.clock import Clock
from hkdist.solver.conflicts import explaining
from hkdist.verification.verdict import verify

NAMES = ["Depot", "Quay", "Mill", "Farm"]
MINUTES = [[0, 10, 20, 15], [10, 0, 12, 25], [20, 12, 0, 9], [15, 25, 9, 0]]


def tightened(seed):
    """A seeded case in which some windows have moved, so that it often has no tour."""
    case, draw = seeded_case(seed, size=seed % 5 + 2), random.Random(f"tight {seed}")
    for stop in range(case.size) if case.windows else ():
        shift = draw.choice([0, 0, draw.randint(-25, 25)])
        case.windows[stop] = tuple(time + shift for time in case.windows[stop])
    return case


def with_only(case, windows, before):
    """The other windows are wide open, from the moment at which the route can begin."""
    first = (case.start or 0) if case.closed else case.start
    openings = [case.window(stop)[0] for stop in (range(case.size) if first is None else [first])]
    origin = min(0 if opens == -INF else opens for opens in openings)
    kept = [case.window(stop) if stop in windows else (origin, INF) for stop in range(case.size)]
    return replace(case, windows=kept if case.windows else None, before=before)


def test_what_is_named_leaves_no_tour_by_itself(effort):
    kinds = Counter()
    for seed in range(700 * effort):
        case = tightened(seed)
        result = hkdist.solve(case.instance(), **case.arguments())
        conflict = result.conflict
        assert conflict is None or result.status == "infeasible", seed
        if result.status != "infeasible" or not (case.windows or case.before or conflict):
            continue
        assert not by_enumeration(with_only(case, conflict.windows, conflict.before)), seed
        assert all(f"top {stop}" in conflict.reason for stop in conflict.stops), seed
        is_on_true_roads = conflict.reason.startswith("With the roads")
        for stop in conflict.windows if is_on_true_roads else ():
            fewer = set(conflict.windows) - {stop}
            assert by_enumeration(with_only(case, fewer, conflict.before)), seed
        kinds.update(
            {len(conflict.windows): 1, "order": bool(conflict.before), "roads": is_on_true_roads}
        )
    assert all(kinds[kind] for kind in (0, 1, 2, "order", "roads")), kinds


def test_no_stop_can_be_spared_and_one_or_two_are_preferred(effort):
    def is_possible(case, stops):
        kept = [0, *stops]
        costs = np.array(case.costs)[np.ix_(kept, kept)].tolist()
        windows = [case.windows[stop] for stop in kept]
        return by_enumeration(replace(case, costs=costs, windows=windows, service=[9] * len(kept)))

    sizes = Counter()
    for seed in range(60 * effort):
        case = around_a_tour(seed, 7, 20 + seed % 4 * 20)
        case.service = [9] * 7  # with it, no detour is quicker
        if not (conflict := hkdist.solve(case.instance()).conflict):
            continue
        stops = conflict.stops
        sizes[min(len(stops), 3)] += 1
        assert not is_possible(case, stops), seed
        assert all(is_possible(case, set(stops) - {stop}) for stop in stops), seed
        if len(stops) > 2:
            assert all(is_possible(case, [u, v]) for u in range(1, 7) for v in range(1, u)), seed
    assert sizes.keys() == {1, 2, 3}


@pytest.mark.parametrize(
    ("demands", "stops", "reason"),
    [
        (
            {"windows": {"Mill": (None, 495)}},
            [2],
            "Mill cannot be served in time. Starting at 08:00, the vehicle cannot reach Mill "
            "before 08:20, but it closes at 08:15.",
        ),
        (
            {"windows": {"Depot": (480, 600), "Farm": (590, 620)}},
            [3],
            "Farm cannot be served in time. Starting at 08:00 and serving Farm, the vehicle cannot "
            "be back at Depot before 10:05, but it closes at 10:00. Depot is open from 08:00 until "
            "10:00 and Farm is open from 09:50 until 10:20.",
        ),
        (
            {"windows": {"Quay": (600, 660), "Mill": (480, 540)}, "before": [("Quay", "Mill")]},
            [1, 2],
            "Quay and Mill cannot both be served in time. Starting at 08:00 and serving Quay, the "
            "vehicle cannot reach Mill before 10:12, but it closes at 09:00. The order must have "
            "Quay before Mill. Mill is open from 08:00 until 09:00 and Quay is open from 10:00 "
            "until 11:00.",
        ),
    ],
)
def test_the_reason_has_the_users_names_and_clock(demands, stops, reason):
    instance = Instance.from_matrix(MINUTES, names=NAMES).scheduled(windows={0: (480, None)})
    instance = replace(instance, clock=Clock(60, is_time_of_day=True))
    result = hkdist.solve(instance, **demands)
    assert (result.conflict.stops, result.conflict.reason) == (stops, reason)
    stored = json.loads(json.dumps(result.to_dict()))
    assert stored["conflict"]["reason"] == reason
    assert verify(instance.scheduled(**demands), stored).wrong == []


def test_a_stop_that_a_detour_reaches_in_time_is_not_blamed():
    times = [[0, 1, 50, 5], [1, 0, 1, 5], [50, 1, 0, 5], [5, 5, 5, 0]]
    result = hkdist.solve(Instance.from_matrix(times), windows={2: (0, 3), 3: (0, 6)})
    assert result.conflict.stops == [2, 3]


def test_a_mistyped_name_and_an_island_are_named():
    ring = [("Depot", "Quay", 1), ("Quay", "Mill", 1), ("Mill", "Depot", 1)]
    with pytest.warns(hkdist.ReadingWarning, match="'Mil'.*'Mill'"):
        mistyped = hkdist.as_instance([*ring, ("Quay", "Mil", 1)])
    conflict = hkdist.solve(mistyped).conflict
    assert conflict.stops == [3]
    assert "Mil has a road only to or from Quay" in conflict.reason
    assert "Are 'Mil' and 'Mill' the same stop?" in conflict.reason
    apart = np.where(np.add.outer(*[np.arange(7) > 3] * 2, dtype=int) == 1, INF, 1)
    for revisit in (False, True):
        assert hkdist.solve(apart, revisit=revisit).conflict.stops == [4, 5, 6]


def test_the_search_for_a_cause_ends_at_the_time_limit():
    # No road is quick but those of a chain, so each quickest path takes a round for each stop.
    size = 700
    times = np.abs(np.subtract.outer(range(size), range(size))) ** 2
    windows = dict.fromkeys(range(1, size), (size, size + 100))
    began = time.perf_counter()
    result = hkdist.solve(times, windows=windows | {0: (0, 1)}, time_limit=0.5)
    assert result.status == "infeasible"
    assert time.perf_counter() - began < 2.5


def test_a_solve_with_a_tour_looks_for_no_cause(monkeypatch):
    monkeypatch.setattr(explaining, "_conflict", None)
    result = hkdist.solve(Instance.from_matrix(MINUTES), windows={1: (0, 10)})
    assert result.conflict is None and "conflict" not in result.to_dict()
