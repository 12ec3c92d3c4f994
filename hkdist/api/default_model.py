"""Which models a solve uses: those that the caller names, and the default."""

import os
from functools import cache
from typing import Any

import _hkdist_core as core

from hkdist.instances.instance import Instance
from hkdist.learning.loading import load_model
from hkdist.learning.model import Model
from hkdist.solver.hooks import NO_MODEL, POLICY, by_role, listed
from hkdist.solver.options import SolverOptions


@cache
def _shipped_ascent() -> Model:
    return load_model("pretrained-ascent")


def default_model(instance: Instance, options: SolverOptions) -> Model | None:
    """The shipped ascent model where it is known to help, and else no model."""
    is_fast = options.sparse_root and options.ascent == "momentum"
    if is_fast and instance.size > core.LARGE and not instance.directed:
        return _shipped_ascent()
    return None


def loaded_model(model: Any) -> list[Any]:
    """The `model` argument as a list, with names and paths loaded. "none" stays as it is."""
    return [
        load_model(one) if isinstance(one, str | os.PathLike) and one != NO_MODEL else one
        for one in listed(model)
    ]


def chosen_model(model: Any, instance: Instance, options: SolverOptions) -> Any:
    """What a search gets for the `model` argument of a solve."""
    models = loaded_model(model)
    chosen = by_role(models)
    # "none" turns the default off, and multipliers or another ascent take its place.
    if all(one is chosen.get(POLICY) for one in models):
        chosen |= by_role(default_model(instance, options))
    return tuple(chosen.values()) or None
