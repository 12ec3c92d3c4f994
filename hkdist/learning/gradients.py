"""Gradients as one flat vector, the form in which they travel between actors."""

import numpy as np
import torch
from numpy.typing import NDArray
from torch import nn

Vector = NDArray[np.float32]


def gradient_of(loss: torch.Tensor, network: nn.Module) -> Vector:
    """The gradient of `loss` by all of the network's parameters, in their order."""
    parameters = list(network.parameters())
    trained = [parameter for parameter in parameters if parameter.requires_grad]
    found = iter(torch.autograd.grad(loss, trained, materialize_grads=True))
    parts = [next(found) if one.requires_grad else torch.zeros_like(one) for one in parameters]
    return torch.cat([part.reshape(-1) for part in parts]).numpy()
