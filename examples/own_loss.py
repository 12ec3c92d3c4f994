"""Two losses of your own: a smoothed bound, and regression on the best multipliers.

python -m hkdist.train train.loss._target_=own_loss.smoothed train.loss.noise=0.05
python -m hkdist.train train.loss._target_=own_loss.regression train.subgraphs=0

For time windows, add data=dumas60 model=windows.
"""

import sys

import torch

import hkdist
from hkdist.learning.loss import Batch, gain_loss


def units_of(batch: Batch) -> torch.Tensor:
    """For each instance, the size of a typical multiplier."""
    return batch.spans / torch.from_numpy(batch.sizes)


def smoothed(
    batch: Batch, multipliers: torch.Tensor, noise: float = 0.05, samples: int = 2
) -> torch.Tensor:
    """The default loss, averaged over Gaussian noise on the multipliers to round off its kinks."""
    spread = noise * units_of(batch).repeat_interleave(torch.from_numpy(batch.sizes))
    losses = []
    for _ in range(samples):
        bounds, _ = batch.bounds(multipliers + spread * torch.randn_like(multipliers))
        losses.append(gain_loss(batch, bounds))
    return torch.stack(losses).mean(dim=0)


def regression(batch: Batch, multipliers: torch.Tensor) -> torch.Tensor:
    """The supervised baseline: the squared distance from the multipliers of a long ascent."""
    losses = []
    for instance, own in zip(batch.instances, batch.split(multipliers), strict=True):
        error = own - torch.from_numpy(hkdist.held_karp(instance).multipliers)
        if not instance.is_scheduled:  # a common shift changes no 1-tree's bound
            error = error - error.mean()
        losses.append(error.square().mean())
    return torch.stack(losses) / units_of(batch) ** 2


if __name__ == "__main__":
    from hkdist.train import train

    short = ["model.trees=1", "train.subgraphs=0", "train.steps=40", *sys.argv[1:]]
    trained = {}
    for name in ("smoothed", "regression"):
        loss = [f"train.loss._target_=own_loss.{name}", f"tracking.model_name={name}"]
        trained[name] = train(*loss, *short)
        print(f"{name}: {trained[name].score:.1%} of the gap closed")
