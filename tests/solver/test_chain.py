from dataclasses import replace

import numpy as np
import pytest

import hkdist
from hkdist import Instance, SolverOptions
from hkdist.solver.chain import Step, through
from hkdist.solver.request import Outcome, Part, Request
from hkdist.solver.result import Status

REQUEST = Request(instance=Instance.from_points(np.eye(3)), options=SolverOptions())


class Shift(Step):
    def bound_back(self, bound):
        return bound + 1

    def progress_back(self, now):
        return replace(now, lower_bound=self.bound_back(now.lower_bound))


class Double(Shift):
    def bound_back(self, bound):
        return 2 * bound


class Idle(Double):
    def applies(self):
        return False


class Final(Double):
    def forward(self):
        return engine(self.asked).result


def engine(request):
    return Outcome(request.without_tour(Status.NODE_LIMIT, 100, 5), (Part((), 6),), 7)


def test_every_bound_comes_back_through_the_steps_that_apply_innermost_first():
    seen = []
    outcome = through([Shift, Idle, Double], replace(REQUEST, on_progress=seen.append), engine)
    stats = outcome.result.stats
    assert outcome.result.lower_bound == stats.root_bound == 11
    assert [now.lower_bound for now in (*seen, *stats.trace)] == [11, 11]
    assert (outcome.parts[0].bound, outcome.set_aside) == (13, 15)


def test_a_step_that_answers_by_itself_ends_the_chain():
    assert through([Shift, Final, Double], REQUEST, engine).result.lower_bound == 6


def test_the_result_in_an_error_comes_back_too():
    def failing(request):
        raise hkdist.RunError("the disk is full", engine(request).result)

    with pytest.raises(hkdist.RunError) as caught:
        through([Shift, Double], REQUEST, failing)
    assert caught.value.result.lower_bound == 11


def test_a_restart_on_a_finer_scale_keeps_the_bound_that_it_had():
    random = np.random.default_rng(0)
    costs = np.where(random.random((20, 20)) < 0.1, 1e13, random.random((20, 20)))
    result = hkdist.solve(Instance.from_matrix(np.maximum(costs, costs.T)))
    trace = result.stats.trace
    assert result.status == "optimal" and sum(now.length == np.inf for now in trace) == 2
    bounds = [now.lower_bound for now in trace]
    assert bounds == sorted(bounds)
