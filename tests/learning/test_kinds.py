"""The table of kinds, models of several roles in one solve, and a second relaxation."""

import pkgutil
from dataclasses import replace

import numpy as np
import pytest
import torch
from oracles import uniform

import hkdist
from hkdist import InputError, Instance, SolverOptions
from hkdist.cli.hydra_app import compose
from hkdist.distributed import tasks
from hkdist.learning import networks
from hkdist.learning.kinds import KINDS, Kind
from hkdist.learning.loading import runnable
from hkdist.learning.loss import Batch, gain_loss
from hkdist.learning.model import Architecture
from hkdist.learning.relaxation import Relaxation
from hkdist.training.run import _check_trainable

FIRST_PASS = SolverOptions(node_limit=0, constants={"core_passes": 1, "first_share": 0.25})
ASCENT, POLICY = "pretrained-ascent", "pretrained-policy"


def zeros(node):
    return np.zeros(node.size)


@pytest.mark.parametrize("name", KINDS)
def test_each_kind_has_a_config_and_an_objective(name):
    target = [] if KINDS[name].builder else ["model._target_=mine.Net"]
    kind = compose("train", [f"model={name}", *target]).model.kind
    assert kind is KINDS[name]
    assert callable(pkgutil.resolve_name(kind.objective).gradient)


@pytest.mark.parametrize(
    ("model", "ascents"), [(POLICY, 1), ([POLICY], 1), ([], 1), ([POLICY, "none"], 0)]
)
def test_a_policy_keeps_the_default_ascent(model, ascents):
    assert hkdist.solve(uniform(1501), solver=FIRST_PASS, model=model).stats.model_calls == ascents


def test_multipliers_take_the_place_of_the_default_ascent():
    result = hkdist.solve(uniform(1501), solver=FIRST_PASS, model=[zeros, POLICY])
    assert result.stats.model_calls == 1


def test_every_model_of_a_list_acts_in_any_order():
    models = [ASCENT, POLICY, "pretrained"]
    results = [
        hkdist.solve(uniform(150, 2), model=own)
        for own in (models, models[1:], models[::2], models[:2], models[::-1], None)
    ]
    trees = [result.stats.trees for result in results]
    assert len(set(trees[:4])) == 4
    assert trees[4] == trees[0]
    assert {(one.status, one.length) for one in results} == {("optimal", results[-1].length)}


def test_solve_all_takes_a_list():
    models = (hkdist.load_model(ASCENT), POLICY, zeros)
    [answer] = hkdist.solve_all([uniform(60)], model=models)
    assert answer.tour == hkdist.solve(uniform(60), model=models).tour


@pytest.mark.parametrize(
    ("model", "message"),
    [
        ([POLICY, ASCENT, POLICY], "two policy models"),
        (["pretrained", zeros], "two multipliers models"),
        ([ASCENT, 3], "model must be a name.* not int"),
    ],
)
def test_a_bad_list_is_refused(model, message):
    with pytest.raises(InputError, match=message):
        hkdist.solve(uniform(8), model=model)
    with pytest.raises(InputError, match=message):
        hkdist.solve_all([uniform(8)], model=model)


class CheapestSuccessors(Relaxation):
    """Each city leaves by its cheapest arc, and a multiplier prices the arrivals at a city."""

    def seen(self, instance):
        return instance

    def prepared(self, instance):
        return instance.allowed_costs()

    def bounds(self, prepared, multipliers):
        bounds, slopes = [], []
        for costs, own in zip(prepared, multipliers.reshape(len(prepared), -1), strict=True):
            bounds.append((costs + own).min(axis=1).sum() - own.sum())
            slopes.append(np.bincount((costs + own).argmin(axis=1), minlength=len(own)) - 1)
        return np.array(bounds), np.concatenate(slopes)

    def bound(self, instance, multipliers=None):
        own = zeros(instance) if multipliers is None else multipliers
        return self.bounds([self.prepared(instance)], own)[0][0]

    def best_bound(self, instance):
        return hkdist.solve(instance).length

    def span(self, instance, plain_bound):
        return 8.0

    def features(self, instance, plain_bound):
        return np.ones((instance.size, 1)), instance.costs()[..., None].copy(), 2.0

    def near(self, instance, neighbours):
        return np.eye(instance.size, k=neighbours, dtype=bool)


class OneWeightEach(torch.nn.Module):
    def __init__(self, architecture):
        super().__init__()
        self.weights = torch.nn.Parameter(torch.zeros(architecture.width))

    def forward(self, node):
        return self.weights


def test_a_class_and_a_row_add_a_relaxation_for_directed_costs(monkeypatch):
    kind = Kind(builder=f"{__name__}:OneWeightEach", relaxation=CheapestSuccessors())
    monkeypatch.setitem(KINDS, "successors", kind)
    monkeypatch.setattr(networks, "tune_for_gradients", lambda: None)  # it is for actors alone
    architecture = Architecture(name="successors", width=12, trees=1)
    costs = np.random.default_rng(0).integers(1, 100, (12, 12))
    instance = Instance.from_matrix(costs)
    _check_trainable(replace(kind, most_cities_in_training=12), instance)
    assert not replace(compose("train"), model=architecture).has_subgraphs

    weights = np.zeros(12, np.float32)
    for _ in range(30):
        weights -= tasks.gradient(
            architecture, weights, [(instance, None)], relative=False
        ).gradient
    network = networks.build_network(architecture)
    networks.assign(network, weights)
    model = runnable(networks.export(network, architecture))
    [(_, bound)] = tasks.validation_bounds(model, [instance])
    reference = tasks.reference_bounds(instance, kind.relaxation)
    assert reference.plain == instance.allowed_costs().min(axis=1).sum()
    assert 0 < reference.gap_closed(bound) <= 1


def test_a_relaxation_gives_the_loss_its_scale():
    batch = Batch([Instance.from_matrix(np.arange(16).reshape(4, 4))], CheapestSuccessors())
    bounds = torch.from_numpy(batch.plain_bounds + 2)
    assert gain_loss(batch, bounds).tolist() == [-0.25]
    assert gain_loss(batch, bounds, relative=False).tolist() == [-2]


def test_a_relaxation_gives_a_graph_network_its_graph_and_features():
    graphs = pytest.importorskip("hkdist.learning.graphs", exc_type=ImportError)
    costs = np.arange(16).reshape(4, 4)
    batch = Batch([Instance.from_matrix(costs)], CheapestSuccessors())
    graph, units = graphs.GraphNetwork(neighbours=1).graph_of(batch)
    assert [ends.tolist() for ends in graph.edges()] == [[1, 2, 3], [0, 1, 2]]
    assert graph.edata["features"][:, 0].tolist() == costs.diagonal(1).tolist()
    assert graph.ndata["features"].shape == (4, 1)
    assert units.tolist() == [2] * 4
