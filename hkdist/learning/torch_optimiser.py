"""Any PyTorch optimiser, with the checkpoint as its only state."""

import inspect
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import torch
from torch import nn

from hkdist.errors import InputError
from hkdist.learning import networks
from hkdist.learning.checkpoints import Checkpoint
from hkdist.learning.gradients import Vector
from hkdist.user_code import describe, locate


def find_optimiser(name: str) -> Any:
    """The class with this dotted name, or with this name in torch.optim, in any case."""
    if "." in name:
        return locate(name, "train.optimiser")
    known = {key.lower(): one for key, one in vars(torch.optim).items() if inspect.isclass(one)}
    if name.lower() not in known:
        raise InputError(
            f"train.optimiser must be muon, adam, or name an optimiser class, not {name!r}"
        )
    return known[name.lower()]


def _converted(tree: Any, kind: type, convert: Callable[[Any], Any]) -> Any:
    if isinstance(tree, kind):
        return convert(tree)
    if isinstance(tree, dict):
        return {key: _converted(value, kind, convert) for key, value in tree.items()}
    if isinstance(tree, list | tuple):
        return [_converted(value, kind, convert) for value in tree]
    return tree


class TorchOptimiser:
    """Steps a network's weights with the optimiser that `name` and `arguments` describe."""

    def __init__(self, name: str, arguments: Mapping[str, Any], network: nn.Module) -> None:
        self._network = network
        trained = [parameter for parameter in network.parameters() if parameter.requires_grad]
        factory = find_optimiser(name)
        try:
            self._optimiser = factory(trained, lr=1e-3, **arguments)  # each step sets the rate
        except (TypeError, ValueError) as error:
            raise InputError(f"cannot build the optimiser {name}: {describe(error)}") from None

    def take_step(
        self, state: Checkpoint, rate: float, slope_at: Callable[[Vector], tuple[Vector, float]]
    ) -> Checkpoint:
        """The next state. `slope_at` gives the gradient and the loss, as often as is needed."""
        parameters = list(self._network.parameters())
        networks.assign(self._network, state.weights)
        if state.optimiser_state is not None:
            saved = _converted(state.optimiser_state, np.ndarray, torch.tensor)
            self._optimiser.load_state_dict(saved)
        for group in self._optimiser.param_groups:
            group["lr"] = rate

        def closure() -> torch.Tensor:
            gradient, loss = slope_at(networks.flatten(self._network))
            parts = torch.tensor(gradient).split([parameter.numel() for parameter in parameters])
            for parameter, part in zip(parameters, parts, strict=True):
                parameter.grad = part.view_as(parameter).to(parameter.dtype)
            return torch.tensor(loss)

        closure()  # a user's optimiser may never call it
        self._optimiser.step(closure)
        return replace(
            state,
            step=state.step + 1,
            weights=networks.flatten(self._network),
            optimiser_state=_converted(
                self._optimiser.state_dict(), torch.Tensor, lambda one: one.numpy().copy()
            ),
        )
