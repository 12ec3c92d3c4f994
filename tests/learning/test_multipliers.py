"""The shapes and values of multipliers that a bound takes."""

import math

import numpy as np
import pytest
import torch
from oracles import uniform

import hkdist
from hkdist.learning import networks
from hkdist.learning.loss import Batch


@pytest.fixture
def batch():
    points = np.random.default_rng(0).random((3, 7, 2))
    return Batch(map(hkdist.Instance.from_points, points))


@pytest.mark.parametrize("shape", [(21,), (21, 1), (3, 7), (3, 7, 1)])
def test_each_shape_gives_the_bounds_and_their_gradient(batch, shape):
    values = np.random.default_rng(1).normal(0, 0.1, (3, 7))
    trees = list(map(hkdist.one_tree, batch.instances, values))
    theta = torch.tensor(values.reshape(shape), requires_grad=True)
    bounds, _ = batch.bounds(theta)
    (bounds * torch.tensor([1, 2, 3])).sum().backward()
    assert bounds.tolist() == [tree.bound for tree in trees]
    expected = [(weight * (tree.degrees - 2)).tolist() for weight, tree in enumerate(trees, 1)]
    assert theta.grad.reshape(3, 7).tolist() == expected


@pytest.mark.parametrize(
    ("theta", "message"),
    [
        (torch.zeros(7, 3), r"not an array of shape \(7, 3\)"),
        (torch.zeros(20), "expected 21"),
        (torch.zeros(21, dtype=torch.complex64), "real"),
        (np.zeros(21), "must be a tensor"),
        *(
            (torch.tensor([0] * 20 + [value], dtype=torch.float64), "multiplier 20 is")
            for value in (math.nan, math.inf, -math.inf, 1e308)
        ),
    ],
)
def test_bad_multipliers_are_refused(batch, theta, message):
    with pytest.raises(hkdist.InputError, match=message):
        batch.bounds(theta)


def test_instances_of_different_sizes_take_no_table():
    with pytest.raises(hkdist.InputError, match="expected 12"):
        Batch([uniform(5), uniform(7)]).bounds(torch.zeros(2, 6))


def test_a_huge_shift_of_one_instance_changes_no_bound(batch):
    theta = torch.zeros(3, 7)
    theta[1] = 1e18
    assert batch.bounds(theta)[0].tolist() == batch.plain_bounds.tolist()


def test_one_tree_takes_a_networks_output():
    theta = torch.linspace(0, 0.1, 7, requires_grad=True)
    expected = hkdist.one_tree(uniform(7), theta.tolist()).bound
    assert hkdist.one_tree(uniform(7), theta[:, None]).bound == expected
    with pytest.raises(hkdist.InputError, match="real"):
        hkdist.one_tree(uniform(7), np.full(7, 1j))


def test_a_diverged_network_has_a_loss_of_nan():
    class Diverged(torch.nn.Linear):
        def forward(self, node):
            return self.bias * math.nan

    shard = networks.shard_gradient(Diverged(1, 7), [uniform(7)])
    assert math.isnan(shard.loss) and shard.gradient.shape == (14,)
