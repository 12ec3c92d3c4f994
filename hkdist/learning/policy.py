"""The search policy (`model=policy`): perceptrons that predict how choices turn out."""

from collections.abc import Mapping

import _hkdist_core as core
import numpy as np
import torch
from torch import nn

from hkdist.learning.gradients import Vector, gradient_of
from hkdist.solver.rollout import Records


class PolicyNetwork(nn.ModuleDict):
    """A perceptron for each kind of choice, from its features to its outcome."""

    def __init__(self, _: object = None) -> None:
        features, width = core.CHOICE_FEATURES, core.POLICY_WIDTH
        super().__init__(
            {
                choice: nn.Sequential(nn.Linear(features, width), nn.ReLU(), nn.Linear(width, 2))
                for choice in core.Choice.__members__
            }
        )


def _errors(network: nn.Module, choice: str, records: Records) -> torch.Tensor:
    features, outcomes = torch.from_numpy(records).split([core.CHOICE_FEATURES, 2], dim=1)
    return network.get_submodule(choice)(features) - outcomes


def policy_gradient(network: nn.Module, batch: Mapping[str, Records]) -> tuple[Vector, float]:
    """The gradient of the mean squared error, and that error."""
    losses = [
        _errors(network, choice, records).square().mean() for choice, records in batch.items()
    ]
    loss = torch.stack(losses).mean()
    return gradient_of(loss, network), loss.item()


def variance_explained(network: nn.Module, choice: str, records: Records) -> float:
    """How much of the outcomes' variance the network predicts; 0 is no better than the mean."""
    with torch.no_grad():
        error = _errors(network, choice, records).square().mean().item()
    return 1 - error / max(float(np.var(records[:, -2:], axis=0).mean()), 1e-6)
