"""Adam and Muon on one flat vector, with checkpoints as their only state."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import torch
from torch import nn

from hkdist.learning.checkpoints import Checkpoint
from hkdist.learning.networks import Vector

WARM_UP_STEPS = 30
MOMENTUM = 0.9
MUON_RATE, MUON_DECAY = 6.0, 0.03  # its rate is this many times Adam's

Stack = torch.Tensor
"""The flat vector's positions of some matrices of one shape, which are worked on together."""


def learning_rate(peak: float, schedule: str, step: int, progress: float) -> float:
    """The rate at a step: constant, or a short warm-up and then half a cosine down to zero."""
    if schedule == "constant":
        return peak
    return peak * min(1, (step + 1) / WARM_UP_STEPS) * (1 + math.cos(math.pi * progress)) / 2


def hidden_matrices(network: nn.Module) -> list[Stack]:
    """Where the flat vector holds the layers that Muon suits: not the very narrow ones."""
    by_shape, first = defaultdict(list), 0
    for name, parameter in network.named_parameters():
        is_matrix = name.endswith("weight") and parameter.ndim == 2
        if is_matrix and parameter.requires_grad and min(parameter.shape) >= 8:
            positions = first + torch.arange(parameter.numel())
            by_shape[parameter.shape].append(positions.view(parameter.shape))
        first += parameter.numel()
    return [torch.stack(matrices) for matrices in by_shape.values()]


def _orthogonalised(matrices: torch.Tensor) -> torch.Tensor:
    """With their singular values brought near 1. PyTorch's own Muon does this in bfloat16, which
    is slow on most CPUs."""
    if matrices.shape[1] > matrices.shape[2]:
        return _orthogonalised(matrices.mT).mT
    matrices = matrices / (matrices.norm(dim=(1, 2), keepdim=True) + 1e-20)
    for _ in range(5):
        gram = matrices @ matrices.mT
        polynomial = gram.baddbmm(gram, gram, beta=-4.775, alpha=2.0315)
        matrices = matrices.baddbmm(polynomial, matrices, beta=3.4445)
    return matrices


def clipped(gradient: Vector, clip: float | None) -> Vector:
    """The gradient, shortened to a norm of `clip` if it is longer."""
    norm = math.sqrt(np.square(gradient, dtype=np.float64).sum())
    return gradient * np.float32(clip / norm if clip and norm > clip else 1)


def take_step(
    state: Checkpoint,
    gradient: Vector,
    rate: float,
    clip: float | None,
    muon: Sequence[Stack] = (),
) -> Checkpoint:
    """Adam, but Muon for the given matrices. Leaves `state` as it is, so that an interrupt never
    sees half a step."""
    weights, first, second = map(
        torch.tensor, (state.weights, state.first_moment, state.second_moment)
    )
    weights.grad = torch.tensor(clipped(gradient, clip))
    adam = torch.optim.Adam([weights], lr=rate, betas=(MOMENTUM, 0.99), foreach=False)
    adam.state[weights] = {
        "step": torch.tensor(float(state.step)),
        "exp_avg": first,
        "exp_avg_sq": second,
    }
    adam.step()
    before, ahead = torch.tensor(state.weights), weights.grad.lerp(first, MOMENTUM)
    for stack in muon:
        _, rows, columns = stack.shape
        direction = _orthogonalised(ahead.take(stack)) * max(1, rows / columns) ** 0.5
        old = before.take(stack)
        weights.put_(stack, old - MUON_RATE * rate * (direction + MUON_DECAY * old))
    return replace(
        state,
        step=state.step + 1,
        weights=weights.numpy(),
        first_moment=first.numpy(),
        second_moment=second.numpy(),
    )
