"""A relaxation's bound as a differentiable function of the multipliers, and the loss."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
import torch

from hkdist.errors import InputError
from hkdist.instances.instance import Instance
from hkdist.learning.relaxation import ONE_TREE, Relaxation
from hkdist.solver.multipliers import check_multiplier_shape


class Batch:
    """Instances of any sizes, ready for bounds. Values by city run instance after instance."""

    def __init__(self, instances: Iterable[Instance], relaxation: Relaxation = ONE_TREE) -> None:
        self.relaxation = relaxation
        self.instances = instances = list(instances)
        if not instances:
            raise InputError("a batch needs at least one instance")
        self.graphs = [relaxation.prepared(instance) for instance in instances]
        self.sizes = np.array([instance.size for instance in instances])
        self.plain_bounds = relaxation.baselines(self.graphs, int(self.sizes.sum()))
        """HK(0) of each instance. Under windows, the bound of each stop's cheapest arcs."""
        if not np.isfinite(self.plain_bounds).all():
            relaxation.check_trainable(instances[int(np.isfinite(self.plain_bounds).argmin())])

    def bounds(self, multipliers: torch.Tensor) -> tuple[torch.Tensor, torch.Tensor]:
        """Each instance's HK(θ), which autograd differentiates, and each city's degree - 2.

        Args:
            multipliers: one for each city, as a vector or a column. B instances of N cities each
                may also have the shape [B, N] or [B, N, 1]. The degrees are always one vector.

        Raises:
            InputError: for any other shape, and for a multiplier that is not finite.
        """
        return _Bound.apply(as_vector(multipliers, self.sizes.tolist()), self)


def gain_loss(batch: Batch, bounds: torch.Tensor, relative: bool = True) -> torch.Tensor:
    """Minus each instance's gain over its plain bound. If `relative`, all instances weigh alike."""
    losses = torch.from_numpy(batch.plain_bounds) - bounds
    if not relative:
        return losses
    spans = np.array(list(map(batch.relaxation.span, batch.instances, batch.plain_bounds)))
    return losses / torch.from_numpy(np.where(spans > 0, spans, 1.0))


def as_vector(multipliers: object, sizes: Sequence[int]) -> torch.Tensor:
    """The multipliers of instances of these sizes as one vector of floats, with their gradient."""
    if not isinstance(multipliers, torch.Tensor):
        raise InputError(f"the multipliers must be a tensor, not {type(multipliers).__name__}")
    if multipliers.is_complex():
        raise InputError("the multipliers must be real numbers")
    check_multiplier_shape(multipliers.shape, sizes)
    vector = multipliers.reshape(-1)
    return vector if vector.is_floating_point() else vector.double()


class _Bound(torch.autograd.Function):
    @staticmethod
    def forward(context: Any, multipliers: torch.Tensor, batch: Batch) -> tuple[torch.Tensor, ...]:
        values = multipliers.detach().cpu().double().numpy()
        bounds, slopes = batch.relaxation.bounds(batch.graphs, values)
        excess = torch.from_numpy(slopes).to(multipliers)
        context.save_for_backward(excess)
        context.mark_non_differentiable(excess)
        context.sizes = torch.from_numpy(batch.sizes).to(multipliers.device)
        return torch.from_numpy(bounds).to(multipliers.device), excess

    @staticmethod
    def backward(context: Any, *gradients: torch.Tensor) -> tuple[torch.Tensor, None]:
        [excess] = context.saved_tensors
        return gradients[0].repeat_interleave(context.sizes).to(excess) * excess, None
