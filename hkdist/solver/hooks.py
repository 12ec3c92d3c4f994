"""How models and rollouts plug into the search."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import replace
from functools import cache
from typing import Any

import _hkdist_core as core
import numpy as np

from hkdist.errors import InputError
from hkdist.instances.instance import Instance
from hkdist.instances.layout import laid_out
from hkdist.instances.metrics import Floats
from hkdist.solver.options import SolverOptions

MULTIPLIERS, ASCENT, POLICY, WINDOWS = "multipliers", "ascent", "policy", "windows"
"""The roles that a model can have. A search takes at most one model of each."""
NO_MODEL = "none"


class OwnModel(ABC):
    """One of hkdist's models. Anything else that is given as a model predicts multipliers."""

    @property
    def role(self) -> str:
        """What it gives the search."""
        return MULTIPLIERS

    @property
    def is_native(self) -> bool:
        """Whether the core runs it, with no call into Python."""
        return True

    @abstractmethod
    def native(self, instance: Instance) -> Any:
        """The model in the form that the core takes for its role."""


def subgraph(instance: Instance, node: core.Node | None) -> Instance:
    """A search node as an instance with further mandatory and forbidden edges."""
    if node is None:
        return instance
    return replace(instance, mandatory=node.mandatory(), forbidden=node.forbidden())


def as_multipliers(output: Any, size: int) -> Floats:
    """What a model has returned, as one float for each city."""
    if hasattr(output, "detach"):  # a torch tensor
        output = output.detach().cpu().double().numpy()
    try:
        values = np.asarray(output, dtype=np.float64).reshape(-1)
    except (TypeError, ValueError):
        raise InputError(f"the model returned {type(output).__name__}, not numbers") from None
    if len(values) != size:
        raise InputError(f"the model returned {len(values)} multipliers for {size} cities")
    return values


def listed(model: Any) -> list[Any]:
    """The models in a `model` argument, which is None, one model, or a list of them."""
    models = model if type(model) in (list, tuple) else [model]
    return [one for one in models if one is not None]


def by_role(model: Any) -> dict[str, Any]:
    """The models in a loaded `model` argument, each under its role."""
    found = {}
    for one in listed(model):
        if isinstance(one, str) and one == NO_MODEL:
            continue
        if not callable(predictor(one)):
            kind = type(one).__name__
            raise InputError(
                f"model must be a name, a path, a callable or have predict, not {kind}"
            )
        role = one.role if isinstance(one, OwnModel) else MULTIPLIERS
        if role in found:
            raise InputError(f"model lists two {role} models; give at most one of each role")
        found[role] = one
    return found


def serves_windows(model: Any) -> bool:
    """Whether one model gives the multipliers of ng-tours, if the instance is scheduled."""
    return model.role == WINDOWS if isinstance(model, OwnModel) else not isinstance(model, str)


def check_relaxations(model: Any, instance: Instance) -> None:
    """Refuses one of our models whose multipliers are those of another bound."""
    name = instance.name or "the instance"
    for role, one in by_role(model).items():
        if role == WINDOWS and not instance.is_scheduled:
            raise InputError(
                f"the model is for time windows and precedences, and {name} has none; "
                "leave it out, or use one for plain tours, such as pretrained"
            )
        if role == MULTIPLIERS and instance.is_scheduled and isinstance(one, OwnModel):
            raise InputError(
                f"the model gives the multipliers of 1-trees, which ignore the times and "
                f"precedences of {name}; use pretrained-windows, or train one with model=windows"
            )
    if instance.is_scheduled and sum(map(serves_windows, listed(model))) > 1:
        raise InputError("model lists two models for time windows; give at most one")


def runs_in_python(model: Any) -> bool:
    """Whether the core must call into Python for any of the models."""
    return not all(isinstance(one, OwnModel) and one.is_native for one in by_role(model).values())


def sees_every_cost(model: Any) -> bool:
    """Whether any of them needs the costs of an open path's hub spelt out."""
    return bool(by_role(model).keys() - {ASCENT})


def roles(
    model: Any, options: SolverOptions, instance: Instance, unit: float
) -> tuple[Any, Any, Any]:
    """The multipliers, the ascent and the policy as the core takes them; None where absent."""
    forms = {
        role: multiplier_hook(one, instance, unit) if runs_in_python(one) else one.native(instance)
        for role, one in by_role(model).items()
    }
    multipliers = forms.get(MULTIPLIERS) if options.model_levels else None
    ascent = forms.get(ASCENT) if options.model_levels and options.model_calls != 0 else None
    return multipliers, ascent, forms.get(POLICY)


def predictor(model: Any) -> Callable[[Instance], Any]:
    """The function from an Instance to its multipliers: a method of the model, or the model."""
    return getattr(model, "multipliers_for_solver", None) or getattr(model, "predict", model)


def multiplier_hook(model: Any, instance: Instance, unit: float) -> Callable[[Any], Floats]:
    """A model that runs in Python, as the core calls it."""
    predict = predictor(model)
    root = cache(lambda: laid_out(instance))

    def hook(node: core.Node | None) -> Floats:
        values = as_multipliers(predict(subgraph(root(), node)), instance.size)
        with np.errstate(all="ignore"):  # the core discards what is not finite
            return values / unit

    return hook


class ZeroModel(OwnModel):
    """The control: it resets the multipliers wherever a model would be asked."""

    def predict(self, instance: Instance) -> Floats:
        """Zero for every city."""
        return np.zeros(instance.size)

    def native(self, instance: Instance) -> core.MultiplierModel:
        """The same model in the core's form."""
        return core.zero_model()

    native_guide = native  # its released name
