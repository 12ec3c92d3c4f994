"""The peers' models for windows and precedences give what enumeration gives."""

import math
from itertools import pairwise, permutations

import numpy as np
import pytest

from benchmarks.helpers.path_rivals import PEERS
from benchmarks.helpers.paths import PathProblem
from hkdist import Instance


def small_instance(seed):
    """Six stops with broken triangles, and a mix of the features that the bits of `seed` choose."""
    random = np.random.default_rng(seed)
    unit = 0.25 if seed & 1 else 1
    costs = np.where(random.random((6, 6)) < 0.1, np.inf, unit * random.integers(0, 30, (6, 6)))
    instance = Instance.from_matrix(costs)
    if seed & 2:
        instance = instance.routed(start=0, end=3)
    if seed & 4:
        instance = instance.scheduled(before=[(4, 1), (2, 5)])
    if seed % 3:
        earliest = random.integers(0, 50, 6)
        windows = unit * np.stack([earliest, earliest + random.integers(25, 90, 6)], axis=1)
        windows[0] = 2, 150
        instance = instance.scheduled(windows=windows, service=[0, 1, 2, 0, 3, 1])
    return instance


def enumerated(instance, objective):
    end, best = instance.end or 0, math.inf
    windows = instance.windows if instance.is_timed else [(0, math.inf)] * 6
    service = instance.service if instance.is_timed else [0] * 6
    for inner in permutations(set(range(6)) - {0, end}):
        cost, time, is_late = 0, windows[0][0], False
        for tail, head in pairwise([0, *inner, end]):
            cost += instance.matrix[tail, head]
            time = max(time + service[tail] + instance.matrix[tail, head], windows[head][0])
            is_late |= time > windows[head][1]
        if not is_late and all(inner.index(a) < inner.index(b) for a, b in instance.before):
            best = min(best, time if objective == "makespan" else cost)
    return best


@pytest.mark.parametrize("objective", ["cost", "makespan"])
@pytest.mark.parametrize("peer", ["didppy", "cp-sat"])
def test_the_exact_peers_prove_the_optimum_or_that_there_is_none(peer, objective):
    optima = []
    for seed in range(32):
        instance = small_instance(seed)
        problem = PathProblem.of(instance, objective)
        outcome = PEERS[peer][0](problem, 60)
        optima.append(math.inf if outcome.path is None else problem.value_of(outcome.path))
        assert outcome.proved and optima[-1] == enumerated(instance, objective), seed
    assert 0 < optima.count(math.inf) < 16


def test_pyvrp_returns_feasible_tours():
    points = np.array([(0, 0), (0, 10), (10, 10), (10, 0), (5, 12)])
    instance = Instance.from_points(points).scheduled(windows={2: (0, 15), 3: (40, 45)}, service=0)
    problem = PathProblem.of(instance, "cost")
    outcome = PEERS["pyvrp"][0](problem, 0.1)
    assert problem.value_of(outcome.path) < math.inf
    assert outcome.path[1] == 2 and not outcome.proved


def test_a_path_that_breaks_a_constraint_has_no_value():
    line = Instance.from_points([(0, 0), (1, 0), (2, 0), (3, 0)])
    problem = PathProblem.of(line.scheduled(windows={3: (5, 5)}, before=[(1, 2)]), "makespan")
    assert problem.value_of(problem.path_of([0, 1, 2, 3])) == 8
    assert problem.value_of([0, 2, 1, 3, 4]) == problem.value_of([0, 1, 2, 4]) == math.inf
    late = PathProblem.of(line.scheduled(windows={1: (0, 2)}), "cost")
    assert late.value_of([0, 1, 2, 3, 4]) == 6 and late.value_of([0, 2, 1, 3, 4]) == math.inf
