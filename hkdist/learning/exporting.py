"""Turns a network from the user's own training loop into a model."""

import json
from collections.abc import Mapping
from typing import Any

import numpy as np
from torch import nn

from hkdist.errors import InputError
from hkdist.instances.instance import Instance
from hkdist.learning import networks
from hkdist.learning.forms import predicted
from hkdist.learning.model import Architecture, Model
from hkdist.learning.torch_model import TorchModel
from hkdist.user_code import UserCode

_ADVICE = "give save_model the keywords of its constructor as `arguments`"


def _as_stored(arguments: Mapping[str, Any]) -> dict[str, Any]:
    try:
        return json.loads(json.dumps(dict(arguments)))
    except (TypeError, ValueError) as error:
        raise InputError(f"arguments must be numbers, text, lists or dicts: {error}") from None


def _sample(windows: bool) -> Instance:
    instance = Instance.from_points(np.random.default_rng(0).random((20, 2)))
    return (
        instance.scheduled(windows=[(0, 100 - city) for city in range(20)]) if windows else instance
    )


def _check_same(network: nn.Module, model: Model, sample: Instance) -> None:
    """An argument such as `neighbours` changes no weight's shape, and would be lost unnoticed."""
    try:
        expected = predicted(network, sample)
    except Exception:  # a network for one size, say, which leaves nothing to compare
        return
    slack = 1e-3 * np.abs(expected).max()
    if not np.allclose(model.predict(sample), expected, rtol=0, atol=slack, equal_nan=True):
        raise InputError("built anew, the network gives other multipliers")


def exported(
    network: Any, arguments: Mapping[str, Any], windows: bool, sample: Instance | None = None
) -> Model:
    """The network as a model, once it is clear that its class and the arguments rebuild it."""
    if not isinstance(network, nn.Module):
        raise InputError(f"the network must be a torch.nn.Module, not {type(network).__name__}")
    own_class = type(network)
    architecture = Architecture(
        name="custom_windows" if windows else "custom",
        trees=1,
        target=f"{own_class.__module__}.{own_class.__qualname__}",
        arguments=_as_stored(arguments),
    )
    weights = networks.export(network, architecture).weights
    code = UserCode.of(own_class, "network")
    model = TorchModel(architecture, weights, code=code, source_digest=code.source_digest)
    try:
        model.warm_up()
        _check_same(network, model, sample or _sample(windows))
    except InputError as error:
        raise InputError(f"{error}; {_ADVICE}") from error.__cause__
    return model
