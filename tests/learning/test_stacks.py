"""The best multipliers, stacks of instances, dense networks, layouts and saved networks."""

import numpy as np
import pytest
import torch
from oracles import networkx_bound, seeded_costs, subtour_lp, uniform

import hkdist
from hkdist import InputError, Instance, SolverOptions
from hkdist.learning.forms import DenseNetwork, multipliers_of
from hkdist.learning.graphs import GraphNetwork
from hkdist.learning.loss import Batch
from hkdist.learning.ng_relaxation import NG_TOUR

STACK = np.random.default_rng(0).random((3, 12, 2))


def scheduled(cities=9):
    points = np.random.default_rng(1).random((cities, 2)) * 100
    windows = [(0, 2000), *((20 * city, 400 + 20 * city) for city in range(1, cities))]
    return Instance.from_points(points).scheduled(windows=windows)


class Dense(DenseNetwork):
    def __init__(self, factor=1.0):
        super().__init__()
        self.factor, self.shapes = factor, []
        self.norm, self.predict = torch.nn.BatchNorm1d(2), torch.nn.Linear(2, 1)

    def forward(self, batch):
        self.shapes.append(tuple(batch.points.shape))
        return self.factor * self.predict(self.norm(batch.points.mT).mT)[..., 0]


class OnGraphs(GraphNetwork):
    def __init__(self):
        super().__init__(neighbours=3)
        self.weight = torch.nn.Parameter(torch.tensor(-0.1))
        self.dropout = torch.nn.Dropout(0.5)

    def forward(self, graph):
        return self.dropout(self.weight * graph.ndata["features"][:, 3])


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("scale", [1e-3, 1000])
def test_the_best_multipliers_give_the_bound_of_the_linear_program(seed, scale):
    points = np.random.default_rng(seed).random((14, 2)) * scale
    instance = Instance.from_points(points, metric="EUC_2D" if scale > 1 else "euclidean")
    costs, best = instance.costs(), hkdist.held_karp(instance)
    assert best.bound == pytest.approx(scale * subtour_lp(costs / scale), rel=1e-3)
    assert networkx_bound(costs, best.multipliers) == pytest.approx(best.bound, rel=1e-5)


@pytest.mark.parametrize("seed", range(12))
def test_the_best_multipliers_of_odd_costs_and_fixed_edges_give_their_bound(seed):
    instance = Instance.from_matrix(seeded_costs(seed, 9)).constrained([(1, 2)], [(3, 4)])
    best = hkdist.held_karp(instance)
    if np.isfinite(best.bound):
        reached = hkdist.one_tree(instance, best.multipliers).bound
        assert reached == pytest.approx(best.bound, rel=1e-5, abs=1e-3)
    assert best.bound <= hkdist.solve(instance).lower_bound + 1e-6 * abs(best.bound)


def test_the_best_multipliers_under_windows():
    instance = scheduled()
    best = hkdist.held_karp(instance)
    assert NG_TOUR.bound(instance) < best.bound <= hkdist.solve(instance).length + 1e-6
    assert Batch([instance]).bounds(torch.from_numpy(best.multipliers))[0].item() == best.bound


@pytest.mark.parametrize("form", ["array", "tensor", "costs"])
def test_a_stack_gives_what_its_instances_give(form):
    costs = np.linalg.norm(STACK[:, :, None] - STACK[:, None], axis=3)
    stack = {"array": STACK, "tensor": torch.tensor(STACK, requires_grad=True), "costs": costs}[
        form
    ]
    model = hkdist.load_model("pretrained")
    theta, best = model.predict(stack), hkdist.held_karp(stack)
    assert np.array_equal(theta, [model.predict(one) for one in stack])
    trees = hkdist.one_tree(stack, theta)
    assert trees.bound == pytest.approx(list(map(networkx_bound, costs, theta)))
    assert (trees.degrees.shape, trees.edges.shape) == ((3, 12), (3, 12, 2))
    assert Batch(stack).bounds(torch.from_numpy(theta))[0].numpy() == pytest.approx(trees.bound)
    assert hkdist.one_tree(stack, best.multipliers).bound == pytest.approx(best.bound)


def test_a_bad_stack_is_refused():
    damaged = STACK.copy()
    damaged[1, 4, 0] = np.nan
    for call, message in [
        (lambda: Batch(damaged), "instance 1 of the stack"),
        (lambda: hkdist.one_tree(STACK[:0]), "no instances"),
        (lambda: hkdist.one_tree(STACK, np.zeros((12, 3))), "expected 36 multipliers"),
        (lambda: Batch([uniform(5), uniform(6)]).points, "of one size"),
    ]:
        with pytest.raises(InputError, match=message):
            call()


def test_a_dense_network_gets_each_size_at_once():
    network, instances = Dense().eval(), [uniform(7), uniform(9), uniform(7, seed=1)]
    together = multipliers_of(network, Batch(instances))
    assert network.shapes == [(2, 7, 2), (1, 9, 2)]
    apart = torch.cat([multipliers_of(network, Batch([one])) for one in instances])
    assert torch.allclose(together, apart)


def test_costs_without_coordinates_get_a_layout_that_has_those_distances():
    costs, seen = uniform(30).costs(), []
    instance = Instance.from_matrix(costs)

    def model(node):
        seen.append(node.points)
        return np.zeros(node.size)

    hkdist.solve(instance, model=model, solver=SolverOptions(model_levels=1))
    for points in (seen[0], Batch([instance]).points[0].numpy()):
        distances = np.linalg.norm(points[:, None] - points, axis=2)
        assert distances == pytest.approx(costs, abs=1e-4 * costs.max())


@pytest.mark.parametrize("network", [OnGraphs, Dense])
@pytest.mark.parametrize("instance", [uniform(30), scheduled(24)], ids=["trees", "windows"])
def test_solve_takes_a_network_as_it_is(network, instance):
    network = network()
    result = hkdist.solve(instance, model=network)
    assert result.stats.model_calls > 0 and network.training
    assert result.length == pytest.approx(hkdist.solve(instance, model="none").length)
    assert np.array_equal(*(network.multipliers_for_solver(instance) for _ in range(2)))


@pytest.mark.parametrize("instance", [uniform(12), scheduled()], ids=["trees", "windows"])
def test_a_saved_network_predicts_as_before_with_its_running_statistics(instance, tmp_path):
    network = Dense(factor=0.5)
    network(Batch(100 * STACK))
    hkdist.save_model(network, tmp_path / "a.npz", arguments={"factor": 0.5}, trained_on=[instance])
    loaded = hkdist.load_model(tmp_path / "a.npz", model_class=Dense)
    expected = network.eval()(Batch([instance]))[0].detach().numpy()
    assert loaded.predict(instance) == pytest.approx(expected) and len(loaded.trained_on) == 1


def test_a_network_that_its_arguments_do_not_rebuild_is_not_saved(tmp_path):
    for network, arguments, message in [
        (Dense(factor=0.5), None, "other multipliers; give save_model the keywords"),
        (torch.nn.Linear(2, 1), None, "cannot build"),
        (Dense(), {"factor": torch.ones(1)}, "arguments must be numbers"),
        ("Dense", None, "must be a torch.nn.Module"),
    ]:
        with pytest.raises(InputError, match=message):
            hkdist.save_model(network, tmp_path / "a.npz", arguments=arguments)
    assert not list(tmp_path.iterdir())
