"""Builds the PyTorch networks, and takes their gradients."""

import ctypes
import math
import pkgutil
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import _hkdist_core as core
import numpy as np
import torch
from torch import nn

from hkdist.errors import InputError
from hkdist.instances.instance import Instance
from hkdist.learning.forms import multipliers_of
from hkdist.learning.gradients import Vector, gradient_of
from hkdist.learning.loss import Batch, gain_loss
from hkdist.learning.model import Architecture, Model
from hkdist.learning.own_loss import OwnLoss
from hkdist.learning.relaxation import ONE_TREE, Relaxation
from hkdist.learning.shard import Shard
from hkdist.solver.multipliers import UnusableMultiplier
from hkdist.user_code import UserCode, describe

FIRST_ROUND_WEIGHT = 0.5  # of the loss, where there are later rounds
_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD = -1, -3


def _custom_network(architecture: Architecture, code: UserCode | None) -> nn.Module:
    if code is None:
        raise InputError("a custom network is built only from a class that you name")
    try:
        network = code.load()(**architecture.arguments)
    except Exception as error:  # the user's code may raise anything
        raise InputError(f"cannot build {architecture.target}: {describe(error)}") from error
    if not isinstance(network, nn.Module) or not any(
        parameter.requires_grad for parameter in network.parameters()
    ):
        raise InputError(f"{architecture.target} must be a torch.nn.Module with weights to train")
    return network


def rule_network(_: Architecture) -> nn.Module:
    """Only the core runs an ascent model, so its network is just its weights."""
    return nn.ParameterDict({"rule": torch.zeros(core.RULE_WEIGHTS)})


def build_network(
    architecture: Architecture,
    seed: int = 0,
    code: UserCode | None = None,
    keeps_statistics: bool = False,
) -> nn.Module:
    """A new network, whose first weights depend on the seed alone. `code` is a custom class."""
    with seeded(seed):
        if builder := architecture.kind.builder:
            return pkgutil.resolve_name(builder)(architecture)
        network = _custom_network(architecture, code)
    # Actors keep no state, so running statistics would stay at their first values.
    return network if keeps_statistics else torch.func.replace_all_batch_norm_modules_(network)


def rounds_of(network: nn.Module, batch: Batch) -> list[tuple[torch.Tensor, torch.Tensor]]:
    """Any network's multipliers with their bounds, for each of its rounds."""
    if getattr(network, "returns_rounds", False):
        return network(batch)
    multipliers = multipliers_of(network, batch)
    if not multipliers.requires_grad:
        raise InputError("the network's output does not depend on its weights through PyTorch")
    return [(multipliers, batch.bounds(multipliers)[0])]


def flatten(network: nn.Module) -> Vector:
    """All of the network's parameters as one vector."""
    return nn.utils.parameters_to_vector(network.parameters()).detach().numpy()


def assign(network: nn.Module, vector: Vector) -> None:
    """Sets the network's parameters from a vector like that of `flatten`."""
    parameters = list(network.parameters())
    parts = torch.tensor(vector).split([parameter.numel() for parameter in parameters])
    for parameter, part in zip(parameters, parts, strict=True):
        parameter.data = part.view_as(parameter).to(parameter.dtype)


def export(network: nn.Module, architecture: Architecture) -> Model:
    """A copy of the network's weights as a Model."""
    weights = {name: value.cpu().numpy().copy() for name, value in network.state_dict().items()}
    return Model(architecture, weights)


def restore(network: nn.Module, model: Model) -> None:
    """Sets the network's weights to those of a Model."""
    try:
        network.load_state_dict({key: torch.tensor(value) for key, value in model.weights.items()})
    except RuntimeError as error:
        reason = " ".join(str(error).split("\n", 1)[-1].split())[:300]
        raise InputError(f"the weights do not fit {type(network).__name__}: {reason}") from None


def tune_for_gradients() -> None:
    """It affects the whole process, so only one that takes gradients does it."""
    # glibc would hand each gradient's memory back to the system, and fault it in again.
    if set_allocator_option := getattr(ctypes.CDLL(None), "mallopt", None):
        set_allocator_option(_M_MMAP_THRESHOLD, 32 << 20)
        set_allocator_option(_M_TRIM_THRESHOLD, 256 << 20)


@contextmanager
def without_denormals() -> Iterator[None]:
    """They slow a gradient down severalfold. Exact sums elsewhere in the process need them."""
    torch.set_flush_denormal(True)
    try:
        yield
    finally:
        torch.set_flush_denormal(False)


@contextmanager
def seeded(seed: int) -> Iterator[None]:
    """Makes dropout and the like repeat, and leaves PyTorch's own generator as it was."""
    with torch.random.fork_rng(devices=[]):
        torch.manual_seed(seed)
        yield


def use_one_thread() -> None:
    """Ray shares out the cores, and sums must not depend on how many there are."""
    torch.set_num_threads(1)


def shard_gradient(
    network: nn.Module,
    instances: Sequence[Instance],
    relative: bool = True,
    relaxation: Relaxation = ONE_TREE,
    own_loss: OwnLoss | None = None,
) -> Shard:
    """The loss and its gradient, summed over the instances and weighted over the rounds."""
    batch = Batch(instances, relaxation)
    try:
        rounds = rounds_of(network, batch)
        bounds = torch.stack([own for _, own in rounds])
        if own_loss:
            values = torch.stack([own_loss(batch, own.double()) for own, _ in rounds])
        else:
            values = gain_loss(batch, bounds, relative)
    except UnusableMultiplier:  # the training has diverged, which its loop reports
        return Shard(np.full_like(flatten(network), np.nan), math.nan, math.nan)
    losses = values.sum(dim=1)
    loss = losses[0]
    if len(losses) > 1:
        weights = torch.arange(1, len(losses)) ** 2  # the last round is the one that is used
        later = (losses[1:] * weights).sum() / weights.sum()
        loss = FIRST_ROUND_WEIGHT * loss + (1 - FIRST_ROUND_WEIGHT) * later
    return Shard(gradient_of(loss, network), loss.item(), bounds[-1].sum().item())
