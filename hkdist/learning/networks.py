"""Builds the PyTorch networks, and takes their gradients."""

import ctypes
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import torch
from torch import nn

from hkdist.instances.instance import Instance
from hkdist.learning.gradients import Vector, gradient_of
from hkdist.learning.hierarchical import HierarchicalNetwork
from hkdist.learning.loss import Batch
from hkdist.learning.model import Architecture, Model
from hkdist.learning.policy import PolicyNetwork

FIRST_ROUND_WEIGHT = 0.5  # of the loss, where there are later rounds
_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD = -1, -3


def build_network(architecture: Architecture, seed: int = 0) -> nn.Module:
    """A new PyTorch network, whose first weights depend on the seed alone."""
    with torch.random.fork_rng(devices=[]):
        torch.manual_seed(seed)
        if architecture.name == "egat":
            from hkdist.learning.attention import AttentionNetwork

            return AttentionNetwork(architecture)
        if architecture.name == "policy":
            return PolicyNetwork()
        return HierarchicalNetwork(architecture)


def flatten(network: nn.Module) -> Vector:
    """All of the network's parameters as one vector."""
    return nn.utils.parameters_to_vector(network.parameters()).detach().numpy()


def assign(network: nn.Module, vector: Vector) -> None:
    """Sets the network's parameters from a vector like that of `flatten`."""
    nn.utils.vector_to_parameters(torch.tensor(vector), network.parameters())


def export(network: nn.Module, architecture: Architecture) -> Model:
    """A copy of the network's weights as a Model."""
    weights = {name: value.numpy().copy() for name, value in network.state_dict().items()}
    return Model(architecture, weights)


def restore(network: nn.Module, model: Model) -> None:
    """Sets the network's weights to those of a Model."""
    network.load_state_dict({name: torch.tensor(value) for name, value in model.weights.items()})


def tune_for_gradients() -> None:
    """It affects the whole process, so only actors do it."""
    torch.set_flush_denormal(True)  # they slow a gradient down severalfold
    # glibc would hand each gradient's memory back to the system, and fault it in again.
    if set_allocator_option := getattr(ctypes.CDLL(None), "mallopt", None):
        set_allocator_option(_M_MMAP_THRESHOLD, 32 << 20)
        set_allocator_option(_M_TRIM_THRESHOLD, 256 << 20)


def use_one_thread() -> None:
    """Ray shares out the cores, and sums must not depend on how many there are."""
    torch.set_num_threads(1)


@dataclass(frozen=True)
class Shard:
    """Sums over the examples of a shard."""

    gradient: Vector
    loss: float
    bound: float


def _spans(batch: Batch) -> torch.Tensor:
    """HK(0) above what the cheapest edge alone explains: it makes gains comparable."""
    cheapest = [
        np.where(np.eye(one.size, dtype=bool), np.inf, one.costs()).min() for one in batch.instances
    ]
    spans = batch.plain_bounds - batch.sizes * np.array(cheapest)
    return torch.from_numpy(np.where(spans > 0, spans, 1.0))


def shard_gradient(network: nn.Module, instances: Sequence[Instance]) -> Shard:
    """The loss is minus each bound's relative gain over HK(0), weighted over the rounds."""
    batch = Batch(instances)
    bounds = torch.stack([bounds for _, bounds in network(batch)])
    gains = ((bounds - torch.from_numpy(batch.plain_bounds)) / _spans(batch)).sum(dim=1)
    loss = -gains[0]
    if len(gains) > 1:
        weights = torch.arange(1, len(gains)) ** 2  # the last round is the one that is used
        later = (gains[1:] * weights).sum() / weights.sum()
        loss = FIRST_ROUND_WEIGHT * loss - (1 - FIRST_ROUND_WEIGHT) * later
    return Shard(gradient_of(loss, network), loss.item(), bounds[-1].sum().item())
