"""The forms that a user's network can take, and how each is asked for multipliers."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import numpy as np
import torch
from torch import nn

from hkdist.errors import InputError, prefixed
from hkdist.instances.instance import Instance
from hkdist.instances.layout import laid_out
from hkdist.instances.metrics import Floats
from hkdist.learning.loss import Batch, as_vector
from hkdist.learning.relaxation import Relaxation


class BatchNetwork(nn.Module):
    """A network whose `forward` takes several instances at once."""

    def multipliers_for_solver(self, instance: Instance) -> Floats:
        """What `hkdist.solve` calls. It is not named predict, which subclasses use for layers."""
        return predicted(self, instance)


class DenseNetwork(BatchNetwork):
    """The base of a network on stacks, such as a transformer.

    `forward(batch)` gets a `Batch` of B instances with N cities each. It reads `batch.points` or
    `batch.costs`, and returns multipliers in the shape [B, N], in the units of the costs.
    """


def _one_each(output: object, sizes: Sequence[int]) -> torch.Tensor:
    with prefixed("the output of forward"):
        return as_vector(output, sizes).double()


def _by_size(network: Any, batch: Batch) -> torch.Tensor:
    """One call for each size of instance."""
    sizes = batch.sizes.tolist()
    if len(set(sizes)) == 1:
        return _one_each(network(batch), sizes)
    parts: dict[int, torch.Tensor] = {}
    for size in dict.fromkeys(sizes):
        places = [place for place, own in enumerate(sizes) if own == size]
        alike = Batch([batch.instances[place] for place in places], batch.relaxation)
        parts.update(zip(places, alike.split(_by_size(network, alike)), strict=True))
    return torch.cat([parts[place] for place in sorted(parts)])


def multipliers_of(network: nn.Module, batch: Batch) -> torch.Tensor:
    """The multipliers of a network of any form as one vector, which autograd differentiates."""
    if graph_of := getattr(network, "graph_of", None):
        graph, units = graph_of(batch)
        corrections = _one_each(network(graph), batch.sizes.tolist()) * units
        starts = [one for one in map(batch.relaxation.start, batch.graphs) if one is not None]
        return corrections + torch.from_numpy(np.concatenate(starts)) if starts else corrections
    if isinstance(network, DenseNetwork):
        return _by_size(network, batch)
    return torch.cat([_one_each(network(laid_out(one)), [one.size]) for one in batch.instances])


@contextmanager
def _evaluating(network: nn.Module) -> Iterator[None]:
    modes = {part: part.training for part in network.modules()}
    network.eval()
    try:
        with torch.no_grad():
            yield
    finally:
        for part, mode in modes.items():
            part.training = mode


def predicted(
    network: nn.Module, instance: Instance, relaxation: Relaxation | None = None
) -> Floats:
    """One instance's multipliers, without dropout. The network is left in the mode that it had."""
    try:
        batch = Batch([instance], relaxation)
    except InputError:  # no finite bound, which the search finds out for itself
        return np.zeros(instance.size)
    with _evaluating(network):
        return multipliers_of(network, batch).cpu().numpy()
