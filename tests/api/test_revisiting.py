"""`revisit` when the shortest paths are cut short."""

import numpy as np
import pytest
from scipy.sparse import csgraph

import hkdist
from hkdist.api import revisiting
from hkdist.instances.shortest_paths import ShortestPaths
from hkdist.verification.verdict import verify


def roads(seed, share, directed, size=14):
    random = np.random.default_rng(seed)
    costs = random.integers(0, 50, (size, size)).astype(float)
    costs[random.random((size, size)) > share] = np.inf
    costs[range(size), np.roll(range(size), 1)] = 60
    return hkdist.Instance.from_matrix(costs if directed else np.minimum(costs, costs.T))


@pytest.fixture
def hurried(monkeypatch):
    def solve(instance, **settings):
        with monkeypatch.context() as patch:
            patch.setattr(revisiting, "_TRIAL_SECONDS", 0)
            patch.setattr(revisiting, "_WALK_SECONDS", 60)
            patch.setattr("hkdist.instances.shortest_paths._EDGES_A_STEP", 1)
            return hkdist.solve(instance, revisit=True, time_limit=1e-9, **settings)

    return solve


@pytest.mark.parametrize("share", [0.05, 0.9])
@pytest.mark.parametrize("directed", [False, True])
def test_the_paths_are_those_of_scipy(share, directed):
    instance = roads(0, share, directed, 300)
    graph = csgraph.csgraph_from_dense(instance.allowed_costs(), null_value=np.inf)
    paths = ShortestPaths(instance)
    assert np.array_equal(paths.instance.matrix, csgraph.shortest_path(graph))
    walk = paths.walk(range(300), True)
    assert instance.cost(walk[:-1], walk[1:]).sum() == paths.instance.tour_length(range(300))


@pytest.mark.parametrize(
    "route", [{}, {"start": 3}, {"end": 0}, {"start": 2, "end": 5}, {"initial_tour": range(14)}]
)
@pytest.mark.parametrize("share", [0.03, 0.9])
@pytest.mark.parametrize("directed", [False, True])
def test_a_limit_leaves_a_true_walk_and_bound(hurried, route, share, directed):
    instance = roads(1, share, directed)
    best, result = hkdist.solve(instance, revisit=True, **route), hurried(instance, **route)
    assert result.status == "time_limit" and result.stats.nodes == 0
    assert 0 < result.lower_bound <= best.length <= result.length
    assert instance.cost(result.walk[:-1], result.walk[1:]).sum() == result.length
    assert verify(instance, result.to_dict()).wrong == []


def test_a_proof_that_cannot_be_begun_leaves_the_walk(hurried, tmp_path):
    with pytest.raises(hkdist.RunError, match="no proof") as raised:
        hurried(roads(2, 0.9, False), proof=tmp_path / "a.proof")
    assert sorted(raised.value.result.tour) == list(range(14))


def test_ctrl_c_during_the_paths_leaves_a_walk(monkeypatch):
    def interrupt(watch, share):
        raise KeyboardInterrupt

    monkeypatch.setattr(revisiting._Watch, "__call__", interrupt)
    result = hkdist.solve(roads(3, 0.9, True), revisit=True)
    assert result.status == "interrupted" and sorted(result.tour) == list(range(14))


def test_points_need_no_paths_unless_an_edge_is_forbidden():
    line = [[0, 0], [1, 0], [2, 0], [3, 0]]
    assert len(hkdist.solve(line, revisit=True).walk) == 5
    result = hkdist.solve(line, revisit=True, forbidden=[(0, 2), (0, 3), (1, 3)])
    assert result.walk == [0, 1, 2, 3, 2, 1, 0]
