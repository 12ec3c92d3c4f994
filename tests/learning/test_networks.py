import _hkdist_core as core
import numpy as np
import pytest
import torch
from oracles import FIGURE_2, seeded_costs, uniform

import hkdist
from hkdist import Instance, SolverOptions
from hkdist.datasets.splits import DataConfig, Dataset
from hkdist.learning import networks
from hkdist.learning.gap_closed import ReferenceBounds, model_bound
from hkdist.learning.loss import Batch
from hkdist.learning.model import Architecture
from hkdist.solver.rollout import extract_subgraphs

ARCHITECTURES = [
    Architecture(width=20, layers=2, trees=4),
    Architecture(name="egat", layers=3, trees=1),
]


def points(cities, seed=0):
    return np.random.default_rng(seed).random((cities, 2))


def test_the_gradient_matches_finite_differences():
    batch = Batch(
        [
            Instance.from_points(points(9)),
            Instance.from_points(points(14, 1)).constrained([(2, 5)], [(0, 1)]),
        ]
    )
    theta = torch.from_numpy(np.random.default_rng(0).normal(0, 0.05, 23)).requires_grad_()
    assert torch.autograd.gradcheck(lambda values: batch.bounds(values)[0], theta, eps=1e-7)


def test_the_gradient_of_figure_2():
    theta = torch.zeros(5, requires_grad=True)
    Batch([Instance.from_matrix(FIGURE_2)]).bounds(theta)[0].sum().backward()
    assert theta.grad.tolist() == [0, 2, 0, -1, -1]


@pytest.mark.parametrize("seed", range(10))
def test_soft_degrees_keep_the_edge_count_and_harden_into_the_true_ones(seed):
    instance = Instance.from_points(points(30, seed)).constrained([(0, 4), (2, 5)], [(1, 3)])
    theta = np.random.default_rng(seed).normal(0, 0.03, 30)
    excess = hkdist.one_tree(instance, theta).degrees - 2
    hard, soft = (
        core.soft_degrees(Batch([instance]).graphs, theta, np.full(30, reach)) for reach in (0, 1)
    )
    assert hard.T.tolist() == [excess.tolist()] * 2 + [[0] * 30] * 2
    assert soft[:, :2].sum(axis=0) == pytest.approx([0, 0], abs=1e-4)
    assert np.abs(soft[:, 1] - excess).max() > 0.1


def test_soft_degrees_share_an_edge_evenly_among_its_ties():
    costs = np.full((5, 5), 9.0)  # city 4 is as near to 1 as to 2
    for u, v, cost in [(1, 2, 1), (2, 3, 1), (1, 4, 3), (2, 4, 3), (0, 1, 1), (0, 3, 2)]:
        costs[u, v] = costs[v, u] = cost
    soft = core.soft_degrees(Batch([Instance.from_matrix(costs)]).graphs, np.zeros(5), np.ones(5))
    assert soft[:, 0].tolist() == [0, 0.5, 0.5, 0, -1]
    assert soft[:, 2].tolist() == [0, 0.25, 0.25, 0, 0.5]


@pytest.mark.parametrize("architecture", ARCHITECTURES, ids=lambda one: one.name)
def test_native_inference_equals_pytorch(architecture):
    network = networks.build_network(architecture)
    weights = networks.flatten(network)
    networks.assign(
        network, weights + np.random.default_rng(0).normal(0, 0.1, len(weights)).astype(np.float32)
    )
    model = networks.export(network, architecture)
    clustered = Instance.from_points(
        points(50) + 5 * np.random.default_rng(1).integers(0, 2, (50, 2))
    )
    instances = [
        clustered,
        Instance.from_matrix(clustered.costs() + 7),
        Instance.from_points(points(5)),
        extract_subgraphs(Instance.from_points(points(60)), SolverOptions.preset("paper"), 4)[-1],
    ]
    with torch.no_grad():
        rounds = network(Batch(instances))
    for trees, (expected, _) in enumerate(rounds, 1):
        native = np.concatenate([model.looking_at(trees).predict(one) for one in instances])
        assert expected.std() > 1e-3
        np.testing.assert_allclose(native, expected, atol=2e-4 * float(expected.abs().max()))


@pytest.mark.parametrize("architecture", ARCHITECTURES, ids=lambda one: one.name)
def test_gradient_steps_raise_the_bound(architecture):
    network = networks.build_network(architecture)
    batch = [Instance.from_points(points(20, seed)) for seed in range(2)]
    first = shard = networks.shard_gradient(network, batch)
    for _ in range(20):
        networks.assign(network, networks.flatten(network) - 1e-3 * np.sign(shard.gradient))
        shard = networks.shard_gradient(network, batch)
    assert shard.loss < first.loss - 0.01


def test_the_pretrained_model_is_free_of_scale_rotation_and_coordinates():
    model, spots = hkdist.load_model("pretrained").looking_at(1), points(80)
    plain = model.predict(spots)
    turned = 1000 * spots @ np.array([[0.6, -0.8], [0.8, 0.6]]) + 5
    np.testing.assert_allclose(model.predict(turned) / 1000, plain, atol=1e-5)
    np.testing.assert_allclose(model.predict(Instance.from_points(spots).costs()), plain, atol=1e-5)


def test_the_pretrained_model_closes_most_of_the_gap():
    model = hkdist.load_model("pretrained")
    for source in Dataset(DataConfig(sets=["random100", "clustered100"], validation=3)).split(
        "validation"
    ):
        instance = source.load()
        assert 0.9 < ReferenceBounds.of(instance).gap_closed(model_bound(model, instance)) < 1.001


def test_models_leave_every_optimum_alone():
    deep = SolverOptions(model_levels=50, guard_model=False, local_search=False)
    for seed in range(48):
        costs = seeded_costs(seed, 4 + seed, symmetric=seed % 5 > 0) * (0 if seed == 9 else 1)
        instance, closed = Instance.from_matrix(costs), seed % 3 > 0
        expected = hkdist.solve(instance, closed=closed).length
        assert (
            hkdist.solve(instance, closed=closed, model="pretrained", solver=deep).length
            == expected
        ), seed


def test_a_torch_module_plugs_in():
    class Nearest(torch.nn.Module):
        def __init__(self):
            super().__init__()
            self.weight = torch.nn.Parameter(torch.tensor(-0.5))

        def forward(self, node):
            return self.weight * torch.from_numpy(node.allowed_costs().min(axis=1))

    result = hkdist.solve(uniform(30), model=Nearest())
    assert (result.stats.model_calls, result.stats.model_rejections) == (1, 0)
    assert result.length == hkdist.solve(uniform(30)).length


@pytest.mark.parametrize("neighbours", [None, 3])
def test_a_batched_graph_holds_each_instances_edges_and_costs(neighbours):
    from hkdist.learning.graphs import batched_graph

    instances = [uniform(7).constrained([(0, 6)], [(1, 2)]), uniform(12, 1)]
    graph, units = batched_graph(Batch(instances), neighbours)
    assert graph.batch_num_nodes().tolist() == [7, 12] and len(units) == 19
    found = dict(
        zip(
            zip(*(end.tolist() for end in graph.edges()), strict=True),
            graph.edata["features"].tolist(),
            strict=True,
        )
    )
    assert found[0, 6][2] == found[6, 0][2] == 1
    costs = instances[1].allowed_costs()
    for city in range(12):
        for other in np.argsort(costs[city])[: neighbours or 11]:
            cost = found[7 + other, 7 + city][0] * units[7] + costs.min()
            assert cost == pytest.approx(costs[city, other], rel=1e-5)
    assert len(found) == 7**2 + 12**2 if neighbours is None else len(found) < 7 * 19


def test_the_printed_layer_follows_the_papers_formula():
    network = networks.build_network(Architecture(name="paper", layers=1, trees=1))
    graph, _ = network.graph_of(Batch([Instance.from_matrix(FIGURE_2)]))
    cities, layer = graph.ndata["features"], network.layers[0]
    assert cities[0, 2:].tolist() == [17, 10, 4, 1]  # mean, nearest, degree, special
    edges = torch.tensor([[cost, 0.0, 0] for cost in FIGURE_2[0][1:]])
    scores = layer.w2(torch.cat([cities[:1].expand(4, -1), edges, cities[1:]], dim=1))
    shares = torch.nn.functional.leaky_relu(scores, 0.2).softmax(dim=0)
    expected = network.head((shares * layer.w1(cities[1:])).sum(dim=0).relu())
    assert network(graph)[0].item() == pytest.approx(expected.item(), abs=1e-5)
