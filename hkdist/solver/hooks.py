"""How models and rollouts written in Python plug into the search."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import _hkdist_core as core
import numpy as np

from hkdist.errors import InputError
from hkdist.instances.instance import Instance
from hkdist.instances.metrics import Floats
from hkdist.solver.options import SolverOptions


def subgraph(instance: Instance, node: core.Node | None) -> Instance:
    """A search node as an instance with further mandatory and forbidden edges."""
    if node is None:
        return instance
    return replace(instance, mandatory=node.mandatory(), forbidden=node.forbidden())


def _as_multipliers(output: Any, size: int) -> Floats:
    if hasattr(output, "detach"):  # a torch tensor
        output = output.detach().cpu().double().numpy()
    try:
        values = np.asarray(output, dtype=np.float64).reshape(-1)
    except (TypeError, ValueError):
        raise InputError(f"the model returned {type(output).__name__}, not numbers") from None
    if len(values) != size:
        raise InputError(f"the model returned {len(values)} multipliers for {size} cities")
    return values


def is_native(model: Any) -> bool:
    """Whether the core runs the model itself, with no call into Python."""
    return hasattr(model, "native_guide") and getattr(model, "is_native", True)


def ascent_of(model: Any) -> core.RuleWeights | None:
    """The model in the core's form, if it is an ascent model."""
    return model.native_ascent() if hasattr(model, "native_ascent") else None


def runs_in_python(model: Any) -> bool:
    """Whether the core must call into Python for it."""
    return model is not None and not is_native(model)


def sees_every_cost(model: Any) -> bool:
    """Whether it needs the costs of an open path's hub spelt out."""
    return model is not None and not ascent_of(model)


def roles(model: Any, options: SolverOptions, instance: Instance, unit: float) -> tuple[Any, ...]:
    """The model as the core takes it."""
    policy = model.native_policy() if hasattr(model, "native_policy") else None
    if model is None or options.model_levels == 0:
        return None, policy
    if ascent := ascent_of(model):
        return None if options.model_calls == 0 else ascent, policy
    if is_native(model):
        return model.native_guide(instance), policy
    return multiplier_hook(model, instance, unit), policy


def multiplier_hook(model: Any, instance: Instance, unit: float) -> Callable[[Any], Floats]:
    """`model` has a method `predict`, or is callable: from an Instance to its multipliers."""
    predict = getattr(model, "predict", model)
    if not callable(predict):
        kind = type(model).__name__
        raise InputError(f"model must be a name, a path, a callable or have predict, not {kind}")

    def hook(node: core.Node | None) -> Floats:
        values = _as_multipliers(predict(subgraph(instance, node)), instance.size)
        with np.errstate(all="ignore"):  # the core discards what is not finite
            return values / unit

    return hook


class ZeroModel:
    """The control: it resets the multipliers wherever a model would be asked."""

    def predict(self, instance: Instance) -> Floats:
        """Zero for every city."""
        return np.zeros(instance.size)

    def native_guide(self, instance: Instance) -> core.MultiplierModel:
        """The same model in the core's form."""
        return core.zero_model()
