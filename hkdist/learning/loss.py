"""A relaxation's bound as a differentiable function of the multipliers, and the loss."""

from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Any

import numpy as np
import torch

from hkdist.errors import InputError
from hkdist.formats.objects import as_instance, unstacked
from hkdist.instances.instance import Instance
from hkdist.instances.layout import laid_out
from hkdist.learning.ng_relaxation import relaxation_for
from hkdist.learning.relaxation import Relaxation
from hkdist.solver.multipliers import check_multiplier_shape


def _instance(source: Any) -> Instance:
    return source if isinstance(source, Instance) else as_instance(source)


class Batch:
    """Instances of any sizes, ready for bounds. Values by city run instance after instance.

    Args:
        instances: a list of anything that `as_instance` takes, or a stack of shape [B, N, 2] or
            [B, N, N].
        relaxation: by default 1-trees, or ng-tours if the instances have windows or precedences.
    """

    def __init__(self, instances: Iterable[Any], relaxation: Relaxation | None = None) -> None:
        self.instances = instances = unstacked(instances) or list(map(_instance, instances))
        if not instances:
            raise InputError("a batch needs at least one instance")
        self.relaxation = relaxation = relaxation or relaxation_for(instances[0])
        self.graphs = [relaxation.prepared(instance) for instance in instances]
        self.sizes = np.array([instance.size for instance in instances])
        self.plain_bounds = relaxation.baselines(self.graphs, int(self.sizes.sum()))
        """HK(0) of each instance. Under windows, the bound of each stop's cheapest arcs."""
        if not np.isfinite(self.plain_bounds).all():
            relaxation.check_trainable(instances[int(np.isfinite(self.plain_bounds).argmin())])

    @cached_property
    def spans(self) -> torch.Tensor:
        """Each instance's scale, by which the default loss divides its gain. It is above zero."""
        spans = np.array(list(map(self.relaxation.span, self.instances, self.plain_bounds)))
        return torch.from_numpy(np.where(spans > 0, spans, 1.0))

    @cached_property
    def points(self) -> torch.Tensor:
        """The coordinates in the shape [B, N, 2], or a layout where an instance has none."""
        return self._stacked([np.asarray(laid_out(one).points)[:, :2] for one in self.instances])

    @cached_property
    def costs(self) -> torch.Tensor:
        """In the shape [B, N, N]; infinite on the diagonal, and where an edge is forbidden."""
        return self._stacked([one.allowed_costs() for one in self.instances])

    def _stacked(self, arrays: list[Any]) -> torch.Tensor:
        if len(set(self.sizes)) > 1:
            raise InputError("only instances of one size can be stacked; use batch.instances")
        return torch.from_numpy(np.stack(arrays)).float()

    def split(self, values: torch.Tensor) -> tuple[torch.Tensor, ...]:
        """Values by city, such as multipliers, as one vector for each instance."""
        return as_vector(values, self.sizes.tolist()).split(self.sizes.tolist())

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
    return losses / batch.spans if relative else losses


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
