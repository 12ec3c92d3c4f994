"""Adam on one flat vector, with checkpoints as its only state."""

import math
from dataclasses import replace

import numpy as np
import torch

from hkdist.learning.checkpoints import Checkpoint
from hkdist.learning.networks import Vector

WARM_UP_STEPS = 30


def learning_rate(peak: float, schedule: str, step: int, progress: float) -> float:
    if schedule == "constant":
        return peak
    return peak * min(1, (step + 1) / WARM_UP_STEPS) * (1 + math.cos(math.pi * progress)) / 2


def adam_step(state: Checkpoint, gradient: Vector, rate: float, clip: float | None) -> Checkpoint:
    """Leaves `state` as it is, so that an interrupt never sees half a step."""
    norm = math.sqrt(np.square(gradient, dtype=np.float64).sum())
    weights, first, second = map(
        torch.tensor, (state.weights, state.first_moment, state.second_moment)
    )
    weights.grad = torch.tensor(gradient * np.float32(clip / norm if clip and norm > clip else 1))
    adam = torch.optim.Adam([weights], lr=rate, betas=(0.9, 0.99), foreach=False)
    adam.state[weights] = {
        "step": torch.tensor(float(state.step)),
        "exp_avg": first,
        "exp_avg_sq": second,
    }
    adam.step()
    return replace(
        state,
        step=state.step + 1,
        weights=weights.numpy(),
        first_moment=first.numpy(),
        second_moment=second.numpy(),
    )
