"""The Held-Karp bound as a differentiable function of the multipliers."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import torch

from hkdist.errors import InputError
from hkdist.instances.instance import Instance
from hkdist.solver.bound import dense_graph, one_trees


class Batch:
    """Instances of any sizes, ready for 1-trees. Values by city run instance after instance."""

    def __init__(self, instances: Sequence[Instance]) -> None:
        self.instances = instances
        self.graphs = [dense_graph(instance) for instance in instances]
        self.sizes = np.array([instance.size for instance in instances])
        self.plain_bounds, _ = one_trees(self.graphs, np.zeros(self.sizes.sum()))
        """HK(0) of each instance."""
        if not np.isfinite(self.plain_bounds).all():
            name = instances[int(np.isfinite(self.plain_bounds).argmin())].name
            raise InputError(f"{name or 'an instance'} has no tour: its edges admit no 1-tree")

    def bounds(self, multipliers: torch.Tensor) -> tuple[torch.Tensor, torch.Tensor]:
        """Each instance's HK(θ), which autograd differentiates, and each city's degree - 2."""
        return _HeldKarp.apply(multipliers, self)


class _HeldKarp(torch.autograd.Function):
    @staticmethod
    def forward(context: Any, multipliers: torch.Tensor, batch: Batch) -> tuple[torch.Tensor, ...]:
        bounds, degrees = one_trees(batch.graphs, multipliers.detach().cpu().double().numpy())
        excess = torch.from_numpy(degrees - 2).to(multipliers)
        context.save_for_backward(excess)
        context.mark_non_differentiable(excess)
        context.sizes = torch.from_numpy(batch.sizes).to(multipliers.device)
        return torch.from_numpy(bounds).to(multipliers.device), excess

    @staticmethod
    def backward(context: Any, *gradients: torch.Tensor) -> tuple[torch.Tensor, None]:
        [excess] = context.saved_tensors
        return gradients[0].repeat_interleave(context.sizes).to(excess) * excess, None
