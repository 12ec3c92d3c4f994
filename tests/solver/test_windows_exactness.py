"""Windows and precedences against enumeration and CP-SAT."""

import json
import math
import random
from collections import Counter

import numpy as np
import pytest
from schedule_oracles import around_a_tour, by_cp_sat, by_enumeration, seeded_case

import hkdist
from hkdist import Instance
from hkdist.solver.windows import search
from hkdist.verification.verdict import verify


def check_schedule(case, result):
    schedule, tour = result.schedule, result.tour
    starts = np.array(case.starts(tour)[: case.size])
    departures = starts + [case.service_at(stop) for stop in tour]
    close = {"rel": 1e-13, "abs": 1e-9}
    assert np.add(schedule.arrival, schedule.wait) == pytest.approx(
        starts / case.time_divisor, **close
    )
    assert schedule.departure == pytest.approx(departures / case.time_divisor, **close)


def check_against_enumeration(seed):
    case, draw = seeded_case(seed), random.Random(-seed)
    instance, tours = case.instance(), by_enumeration(case)
    best = tours[0][0] if tours else math.inf
    extras = {"threads": 2} if draw.random() < 0.1 else {}
    if tours and draw.random() < 0.25:
        extras["initial_tour"] = list(draw.choice(tours)[1])
    is_exact = case.divisor == 1
    # With floats, lengths this close count as equal.
    blur = 0 if is_exact else 1e-7 * abs(best) + 1e-6
    most = math.inf
    if tours and draw.random() < 0.25:
        most = best + draw.choice([0, 1, 10, -1 - math.floor(2 * blur)])
        extras["upper_bound"] = most / case.divisor

    result = hkdist.solve(instance, seed=seed, **case.arguments(), **extras)

    if not tours:
        assert (result.status, result.tour, result.lower_bound) == ("infeasible", None, math.inf)
        return result.status
    last_digits = 0 if is_exact else 1e-14 * abs(best) + 1e-12
    bounds = [result.lower_bound, result.stats.root_bound]
    bounds += [moment.lower_bound for moment in result.stats.trace]
    assert max(bounds) * case.divisor <= best + last_digits
    if result.tour:
        value = case.value(result.tour)
        assert result.length * case.divisor == pytest.approx(value, rel=1e-14, abs=1e-12)
        assert isinstance(result.length, int) or not is_exact
        assert (result.schedule is not None) == (instance.is_timed or case.objective != "cost")
        if result.schedule:
            check_schedule(case, result)
    if result.status == "above_upper_bound":  # a search may prove the optimum all the same
        assert most < best
    else:
        assert value <= best + blur
        # No relative gap can be proved of a sum of floats that cancel.
        may_cancel = (
            best == 0 and not is_exact and (np.min(case.costs) < 0 or case.objective != "cost")
        )
        assert result.status == "optimal" or (may_cancel and result.status == "precision_limit")
    if seed % 4 == 0:
        stored = json.loads(json.dumps(result.to_dict()))
        assert verify(instance, stored).wrong == []
    return result.status


def check_seeds(seeds):
    statuses = Counter()
    for seed in seeds:
        try:
            statuses[check_against_enumeration(seed)] += 1
        except Exception as error:
            error.add_note(f"seed {seed}: {seeded_case(seed)}")
            raise
    assert statuses["optimal"] > len(seeds) / 2
    assert statuses["infeasible"] and statuses["above_upper_bound"]


@pytest.mark.parametrize("part", range(3))
def test_every_mix_of_features_agrees_with_enumeration(part, effort):
    check_seeds(range(part, 3000 * effort, 3))


@pytest.mark.parametrize("seed", [9226, 14117, 15849])
def test_waits_that_dwarf_the_legs_leave_the_makespan_right(seed):
    check_against_enumeration(seed)


def test_the_plain_tour_first_changes_no_answer(monkeypatch, effort):
    monkeypatch.setattr(search, "is_loose", lambda _: True)
    check_seeds(range(10**6, 10**6 + 800 * effort))


@pytest.mark.parametrize("objective", ["cost", "makespan"])
def test_larger_instances_agree_with_cp_sat(objective, effort):
    for seed in range(8 * effort):
        size, width = [(12, 150), (16, 100), (22, 60), (14, 120)][seed % 4]
        case = around_a_tour(seed, size, width, pairs=seed % 3 * 3, objective=objective)
        if seed % 2:  # costs that have nothing to do with the times
            case.times = case.costs
            case.costs = np.random.default_rng(seed).integers(-20, 80, (size, size)).tolist()
        result = hkdist.solve(case.instance(), objective=objective, threads=1 + seed % 2)
        assert (result.status, result.length) == ("optimal", by_cp_sat(case)), seed
        assert case.value(result.tour) == result.length


@pytest.mark.parametrize(
    "legs", [(0.1, 0.2), (0.1, 0.7), (1 / 3, 1 / 7), (1e-30, 3e-30), (1e30, 0.3)]
)
def test_a_stop_reached_at_its_deadline_is_on_time_and_one_just_after_is_not(legs):
    first, second = legs
    costs = [[0, first, math.inf], [math.inf, 0, second], [first, math.inf, 0]]
    for deadline in (first + second, float(f"{first + second:.15g}") * (1 + 1e-15)):
        assert hkdist.solve(Instance.from_matrix(costs), windows={2: (0, deadline)}).tour == [
            0,
            1,
            2,
        ]
    late = hkdist.solve(
        Instance.from_matrix(costs), windows={2: (0, (first + second) * (1 - 1e-10))}
    )
    assert late.status == "infeasible"
