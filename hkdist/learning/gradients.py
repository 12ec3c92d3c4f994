"""Gradients as one flat vector, the form in which they travel between actors."""

import numpy as np
import torch
from numpy.typing import NDArray
from torch import nn

Vector = NDArray[np.float32]


def gradient_of(loss: torch.Tensor, network: nn.Module) -> Vector:
    """The gradient of `loss` by all of the network's parameters, in their order."""
    gradients = torch.autograd.grad(loss, list(network.parameters()), materialize_grads=True)
    return torch.cat([part.reshape(-1) for part in gradients]).numpy()
