"""Which models a solve uses: those that the caller names, and the default."""

import os
from functools import cache
from typing import Any

import _hkdist_core as core

from hkdist.instances.instance import Instance
from hkdist.learning.loading import load_model
from hkdist.learning.model import Model
from hkdist.solver.hooks import (
    NO_MODEL,
    POLICY,
    WINDOWS,
    by_role,
    check_relaxations,
    listed,
    serves_windows,
)
from hkdist.solver.options import SolverOptions
from hkdist.solver.result import COST


@cache
def _shipped(name: str) -> Model:
    return load_model(name)


def default_model(instance: Instance, options: SolverOptions) -> Model | None:
    """The shipped ascent model where it is known to help, and else no model."""
    is_fast = options.sparse_root and options.ascent == "momentum"
    if is_fast and instance.size > core.LARGE and not instance.directed:
        return _shipped("pretrained-ascent")
    return None


def loaded_model(model: Any) -> list[Any]:
    """The `model` argument as a list, with names and paths loaded. "none" stays as it is."""
    return [
        load_model(one) if isinstance(one, str | os.PathLike) and one != NO_MODEL else one
        for one in listed(model)
    ]


def chosen_model(
    model: Any, instance: Instance, options: SolverOptions, objective: str = COST
) -> Any:
    """What a search gets for the `model` argument of a solve."""
    models = loaded_model(model)
    check_relaxations(models, instance)
    chosen = by_role(models)
    # "none" turns the defaults off, and multipliers or another ascent take the ascent's place.
    if all(one is chosen.get(POLICY) or one is chosen.get(WINDOWS) for one in models):
        chosen |= by_role(default_model(instance, options))
    is_decided = any(isinstance(one, str) or serves_windows(one) for one in models)
    if instance.is_scheduled and objective == COST and not is_decided:
        chosen[WINDOWS] = _shipped("pretrained-windows")
    return tuple(chosen.values()) or None
