"""The arms of an evaluation: the ways of solving that it compares."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, fields, replace
from typing import Any

from hkdist.errors import InputError, prefixed
from hkdist.settings import check_choice
from hkdist.solver.options import LIMITS, SolverOptions

ARMS = {"hk": "HK", "gnn": "GNN+HK", "reset": "reset control"}
"""The stock arms, with their labels in tables."""
MOMENTUM = {"solver": {"ascent": "momentum", "cluster_steps": True}}
"""The arm that shows what a better ascent does for the paper's solver, with no model."""
ZERO = "zero"
"""In place of a model: multipliers of zero, wherever a model would be asked."""
_KEYS = ("model", "model_class", "solver")


@dataclass(frozen=True)
class Arm:
    """One way of solving: a solver's settings, and perhaps a model."""

    name: str
    solver: SolverOptions
    model: str | None = None
    model_class: str | None = None
    further_models: tuple[str, ...] = ()
    """Other trainings of the same setting as `model`."""

    @property
    def trainings(self) -> dict[str, str | None]:
        """Each of its models, by a name of its own. The first has the arm's name."""
        further = {f"{self.name}#{n}": one for n, one in enumerate(self.further_models, 1)}
        return {self.name: self.model, **further}

    @property
    def label(self) -> str:
        """What tables and stored rows call it."""
        return ARMS.get(self.name, self.name)


def arm_and_training(name: str) -> tuple[str, int]:
    """What a name in `Arm.trainings` stands for."""
    arm, _, training = name.partition("#")
    return arm, int(training or 0)


def _solver(given: Any, shared: SolverOptions) -> SolverOptions:
    """The run's settings with the arm's changes. Another preset keeps the run's limits."""
    changes = {"name": given} if isinstance(given, str) else given
    if not isinstance(changes, Mapping):
        raise InputError("solver must be fast, paper, or a mapping of solver keys")
    if unknown := changes.keys() - {key.name for key in fields(SolverOptions)}:
        raise InputError(f"there is no solver key {min(unknown)!r}")
    if changes.get("name", shared.name) != shared.name:
        limits = {key: getattr(shared, key) for key in LIMITS}
        shared = replace(SolverOptions.preset(changes["name"]), **limits)
    return replace(shared, **changes)


def _models(given: Any) -> list[str]:
    if not isinstance(given, list):
        return [] if given in (None, "none") else [str(given)]
    if not given or any(not isinstance(one, str) or one in ("none", ZERO) for one in given):
        raise InputError("a list of models must name one or more trained models")
    return given


def parse_arms(
    given: Any, solver: SolverOptions, model_uri: str | None, model_class: str | None
) -> list[Arm]:
    """The arms that `evaluate.arms` describes. The other arguments are the run's own settings."""
    if isinstance(given, list):
        for name in given:
            check_choice("each of evaluate.arms", name, ARMS)
        given = dict.fromkeys(given) if len(set(given)) == len(given) else None
    if not given or not isinstance(given, Mapping):
        raise InputError("evaluate.arms must list or describe one or more arms, each once")
    stock: dict[str, Any] = {
        "gnn": {"model": model_uri, "model_class": model_class},
        "reset": {"model": ZERO},
    }
    arms = []
    for name, own in given.items():
        with prefixed(f"evaluate.arms.{name}"):
            if not re.fullmatch(r"[\w-]+", str(name)) or name in ARMS.values():
                raise InputError("use letters, digits, - and _ for a name, and hk for HK")
            own = {"model": own} if isinstance(own, str | list) else own or {}
            if not isinstance(own, Mapping) or own.keys() - set(_KEYS):
                raise InputError(f"an arm takes the keys {', '.join(_KEYS)}")
            own = {**stock.get(name, {}), **own}
            if name == "gnn" and not own["model"]:
                raise InputError("it needs model_uri, such as models:/NAME@best or pretrained")
            models = _models(own.get("model"))
            model, further = models[0] if models else None, tuple(models[1:])
            options = _solver(own.get("solver") or {}, solver)
            arms.append(Arm(str(name), options, model, own.get("model_class"), further))
    return arms
