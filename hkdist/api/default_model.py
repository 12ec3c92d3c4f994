"""Which model a solve uses when the caller names none."""

import os
from functools import cache
from typing import Any

import _hkdist_core as core

from hkdist.instances.instance import Instance
from hkdist.learning.loading import load_model
from hkdist.learning.model import Model
from hkdist.solver.options import SolverOptions

NO_MODEL = "none"


@cache
def _shipped_ascent() -> Model:
    return load_model("pretrained-ascent")


def default_model(instance: Instance, options: SolverOptions) -> Model | None:
    """The shipped ascent model where it is known to help, and else no model."""
    is_fast = options.sparse_root and options.ascent == "momentum"
    if is_fast and instance.size > core.LARGE and not instance.directed:
        return _shipped_ascent()
    return None


def loaded_model(model: Any) -> Any:
    """The `model` argument with names and paths loaded. None and "none" stay as they are."""
    is_named = isinstance(model, str | os.PathLike) and model != NO_MODEL
    return load_model(model) if is_named else model


def chosen_model(model: Any, instance: Instance, options: SolverOptions) -> Any:
    """What a search gets for the `model` argument of a solve."""
    if model is None:
        return default_model(instance, options)
    return None if isinstance(model, str) and model == NO_MODEL else loaded_model(model)
