"""Proofs for cities at one spot."""

import math
from dataclasses import replace
from fractions import Fraction
from itertools import permutations

import numpy as np
import pytest
from editable_proof import Editable
from oracles import by_dynamic_programming, costs_with_detours, seeded_costs

import hkdist
from benchmarks.generators import varied
from hkdist import InputError, Instance, SolverOptions
from hkdist.solver import search
from hkdist.verification.graph import Question
from hkdist.verification.proof_file import InvalidProof, claim_in
from hkdist.verification.spots import merged
from hkdist.verification.verdict import exact_length


@pytest.fixture
def path(tmp_path):
    return tmp_path / "a.proof"


def shortest(question):
    """By enumeration, in exact arithmetic."""
    least = math.inf
    for tour in permutations(range(question.instance.size)):
        if not question.closed or tour[0] == 0:
            try:
                least = min(least, exact_length(question, list(tour)))
            except InputError:
                continue
    return least


def at_spots(costs, spots):
    costs = np.array(costs, float)
    np.fill_diagonal(costs, 0)
    return Instance.from_matrix(costs[np.ix_(spots, spots)])


def test_proofs_of_varied_questions_with_repeated_cities_hold(path, effort):
    statuses = set()
    for seed in range(90 * effort):
        instance, arguments = varied.repeated(seed, 20)
        may_revisit = "mandatory" not in arguments and instance.costs().min() >= 0
        arguments["revisit"] = bool(may_revisit and seed % 5 == 0)
        result = hkdist.solve(instance, proof=path, time_limit=0.1, **arguments)
        del arguments["seed"]
        verdict = hkdist.verify_proof(instance, path, **arguments)
        assert (verdict.wrong, verdict.not_proved) == ([], []), seed
        assert result.lower_bound == (math.inf if verdict.bound is None else verdict.bound), seed
        assert result.status != "optimal" or "the tour is optimal" in verdict.proved[-1], seed
        if "groups" in claim_in(path):
            statuses.add(result.status)
    assert statuses >= {"optimal", "infeasible", "node_limit"}


def test_any_groups_are_refused_or_leave_a_relaxation(effort):
    counts = {"refused": 0, "lower": 0, "equal": 0}
    for seed in range(150 * effort):
        random = np.random.default_rng(seed)
        spots = random.integers(4, size=5)
        costs = seeded_costs(seed, 4, symmetric=seed % 3 > 0) / random.choice([1, 7])
        instance, (a, b, c, d) = at_spots(costs, spots), random.permutation(5)[:4].tolist()
        fixed = [([], []), ([], []), ([(a, b)], []), ([], [(a, b)]), ([(a, b)], [(b, c)])]
        ends = [(True, None, None), (False, None, None), (False, c, None), (False, c, d)]
        question = Question(instance.constrained(*fixed[random.integers(5)]), *ends[seed // 8 % 4])
        labels = spots if random.random() < 0.8 else random.integers(4, size=5)
        groups = [random.permutation(np.flatnonzero(labels == own)).tolist() for own in range(4)]
        try:
            smaller, share = merged(question, [own for own in groups if len(own) > 1])
        except InvalidProof:
            counts["refused"] += 1
            continue
        relaxed, optimum = shortest(smaller), shortest(question)
        assert share * relaxed <= optimum, seed
        counts["lower" if relaxed < optimum else "equal"] += 1
    assert all(counts.values()), counts


def test_no_merged_proof_can_be_made_to_claim_more_than_the_optimum(path, effort):
    kept = set()
    for seed in range(60 * effort):
        random = np.random.default_rng(seed)
        costs = costs_with_detours(random, 6, 1 + seed % 8, directed=seed % 3 == 0)
        instance = at_spots(costs, random.permutation([*range(6), *random.integers(3, size=2)]))
        optimum = by_dynamic_programming(instance.costs())
        if optimum == math.inf:
            continue
        hkdist.solve(instance, proof=path)
        assert hkdist.verify_proof(instance, path).bound == optimum, seed
        forged = Editable(instance, path)
        kept.add("groups" in forged.claim)
        for bound in (optimum + 1, None):
            forged.claim |= {"tour": None, "status": "time_limit", "lower_bound": bound}
            assert forged.faults(), seed
    assert kept == {True, False}  # some searches had to start over


def test_a_float_bound_allows_for_a_detour_that_saves_only_a_last_digit(path):
    direct = math.nextafter(0.75, 1)
    instance = at_spots([[0, 0.25, 0.5], [0.25, 0, direct], [0.5, direct, 0]], [0, 0, 1, 2])
    hkdist.solve(instance, proof=path)
    proof = Editable(instance, path)
    assert proof.claim["groups"] == [[0, 1]] and proof.faults() == ""
    assert proof.claim["lower_bound"] <= shortest(Question(instance, True, None, None))
    smaller, share = merged(Question(instance, True, None, None), [[0, 1]])
    assert share * shortest(smaller) <= Fraction(3, 2) < shortest(smaller)


def test_a_search_that_starts_over_and_is_stopped_keeps_the_better_proof(path, monkeypatch):
    costs = Instance.from_points(np.random.default_rng(0).random((30, 2))).costs() * 1000
    costs[0] = costs[:, 0] = 20  # a spot that every tour would like to pass many times
    instance = at_spots(costs.round(), [0, *range(30)])
    assert hkdist.solve(instance, proof=path).status == "optimal"
    assert "groups" not in claim_in(path)
    assert hkdist.verify_proof(instance, path).proved[-1] == "the tour is optimal"

    def out_of_time(result, request):
        return replace(after(result, request), options=replace(request.options, time_limit=0))

    after = search._after
    monkeypatch.setattr(search, "_after", out_of_time)
    result = hkdist.solve(instance, proof=path)
    verdict = hkdist.verify_proof(instance, path)
    assert (result.status, claim_in(path)["groups"]) == ("time_limit", [[0, 1]])
    assert (verdict.wrong, verdict.bound) == ([], result.lower_bound)


@pytest.mark.parametrize("metric", ["euclidean", "great_circle", "EUC_2D"])
def test_forty_stops_at_ten_addresses_need_next_to_no_search(tmp_path, metric):
    addresses = 60 * np.random.default_rng(0).random((10, 2))
    instance = Instance.from_points(np.tile(addresses, (4, 1)), metric=metric)
    options = SolverOptions(node_limit=5)
    [answer] = hkdist.solve_all([instance], solver=options, proofs=tmp_path, check_proofs=True)
    [proof] = tmp_path.iterdir()
    assert answer.status == "optimal" and len(claim_in(proof)["groups"]) == 10


@pytest.mark.parametrize(
    ("groups", "route", "fault"),
    [
        (None, {}, "not lists"),
        ([0, 1], {}, "not lists"),
        ([[0]], {}, "not lists"),
        ([[0, 0]], {}, "repeat or invent"),
        ([[0, 1], [1, 2]], {}, "repeat or invent"),
        ([[0, 8]], {}, "repeat or invent"),
        ([[0, -7]], {}, "repeat or invent"),
        ([[0, 1.0]], {}, "repeat or invent"),
        ([[0, 1, 3]], {}, "cities 0 and 3 are in one group"),
        ([[0, 1]], {"start": 1, "closed": False}, "holds an end"),
        ([[0, 1]], {"end": 1, "closed": False}, "holds an end"),
        ([[0, 1]], {"mandatory": [(1, 5)]}, "holds an end"),
        ([[0, 1]], {"forbidden": [(5, 0)]}, "holds an end"),
    ],
)
@pytest.mark.filterwarnings("ignore::hkdist.errors.QuestionWarning")
def test_forged_groups_are_refused(path, groups, route, fault):
    instance = at_spots(seeded_costs(0, 6), [0, 0, 0, 1, 2, 3, 4, 5])
    hkdist.solve(instance, proof=path, **route)
    proof = Editable(instance, path)
    proof.claim["groups"] = groups
    assert fault in proof.faults()


@pytest.mark.parametrize("changed", [(1, 4), (4, 1)])
def test_cities_that_differ_in_one_direction_are_not_at_one_spot(changed):
    costs = at_spots(seeded_costs(0, 4), [0, 0, 1, 2, 3]).costs().copy()
    costs[changed] -= 1
    with pytest.raises(InvalidProof, match="costs differ"):
        merged(Question(Instance.from_matrix(costs), True, None, None), [[0, 1]])


def test_cities_stay_apart_where_a_cost_is_negative(path):
    costs = seeded_costs(0, 5)
    costs[3, 4] = costs[4, 3] = -1
    instance = at_spots(costs, [0, 0, 1, 2, 3, 4])
    hkdist.solve(instance, proof=path)
    proof = Editable(instance, path)
    assert proof.faults() == ""
    proof.claim["groups"] = [[0, 1]]
    assert "a cost is negative" in proof.faults()
