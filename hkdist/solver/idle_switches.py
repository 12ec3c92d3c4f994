"""Finds the solver switches that a user has changed to no effect, and says what they need."""

import warnings
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from hkdist.errors import SolverWarning
from hkdist.solver.options import PRESET_NAMES, SWITCHES, SolverOptions

MULTIPLIERS, ASCENT, POLICY = "multipliers", "ascent", "policy"


@dataclass(frozen=True)
class _Need:
    """A condition on the options and on the kind of model, and the words for it."""

    text: str
    is_met: Callable[[SolverOptions, str | None], bool]


def _is_on(switch: str) -> _Need:
    return _Need(f"{switch}=true", lambda options, _: getattr(options, switch))


def _may_learn_ascent(options: SolverOptions, kind: str | None) -> bool:
    """With no model given, a large instance gets the shipped ascent."""
    return options.ascent == "momentum" and (kind == ASCENT or (not kind and options.sparse_root))


def _rations_model(switch: str) -> _Need:
    """Zero also turns an ascent model off."""

    def is_met(options: SolverOptions, kind: str | None) -> bool:
        is_zero = getattr(options, switch) == 0
        return kind == MULTIPLIERS or (is_zero and _may_learn_ascent(options, kind))

    return _Need(_A_NETWORK.text, is_met)


_MOMENTUM = _Need("ascent=momentum", lambda options, _: options.ascent == "momentum")
_OWN_ASCENT = _Need(
    "ascent=momentum or ascent=volume", lambda options, _: options.ascent != "subgradient"
)
# The subgradient ascent runs once a node and never separates, but a crowded sparse root does.
# A root is also sparse if its edges are too many to list.
_SEPARATION = _Need(
    f"{_OWN_ASCENT.text} (except at the root of a very large instance)",
    lambda options, _: options.ascent != "subgradient" or options.sparse_root,
)
_CUTS = _Need("blossoms=true or combs=true", lambda options, _: options.blossoms or options.combs)
_NO_COMBS = _Need(
    "combs=false, since the combs include the blossoms", lambda options, _: not options.combs
)
_RANKING = _Need(
    "branching=strong or branching=fractional",
    lambda options, _: options.branching != "replacement",
)
_TRIALS = _Need("branching=strong", lambda options, _: options.branching == "strong")
_MEMORY = _Need("memory_limit_mb above 0", lambda options, _: options.memory_limit_mb > 0)
_LEVELS = _Need("model_levels above 0", lambda options, _: options.model_levels > 0)
_CALLS = _Need("model_calls other than 0", lambda options, _: options.model_calls != 0)
_A_NETWORK = _Need("a model that predicts multipliers", lambda _, kind: kind == MULTIPLIERS)
_A_POLICY = _Need("a policy as the model", lambda _, kind: kind == POLICY)

# The switches that are not listed act under any settings.
_NEEDS = {
    "cluster_steps": [_OWN_ASCENT],
    "blossoms": [_SEPARATION, _NO_COMBS],
    "combs": [_SEPARATION],
    "primal_dual": [_MOMENTUM],
    "local_cuts": [_MOMENTUM, _is_on("primal_dual")],
    "pseudo_costs": [_TRIALS],
    "node_order": [_MEMORY],
    "guided_search": [_is_on("local_search")],
    "crossover": [_is_on("local_search"), _is_on("guided_search")],
    "model_levels": [_rations_model("model_levels"), _CALLS],
    "model_calls": [_rations_model("model_calls"), _LEVELS],
    "guard_model": [_A_NETWORK, _LEVELS, _CALLS],
    "learned_branching": [_A_POLICY, _RANKING],
    "learned_cuts": [_A_POLICY, _SEPARATION, _CUTS],
    "learned_steps": [_A_POLICY, _OWN_ASCENT, _CUTS],
}


class _Checked(SolverOptions):
    """Options that have had their warnings. `replace` and pickling keep the class."""


def kind_of(model: Any) -> str | None:
    """What a loaded model gives the solver. None if there is no model."""
    if model is None or isinstance(model, str):
        return None
    name = getattr(getattr(model, "architecture", None), "name", None)
    return name if name in (ASCENT, POLICY) else MULTIPLIERS


def changed_switches(options: SolverOptions) -> list[str]:
    """Those that differ from the preset: the one that is named, or else the nearest."""

    def changed_from(name: str) -> list[str]:
        preset = SolverOptions.preset(name)
        return [key for key in SWITCHES if getattr(options, key) != getattr(preset, key)]

    names = [options.name] if options.name in PRESET_NAMES else PRESET_NAMES
    return min(map(changed_from, names), key=len)


def _unmet(switch: str, options: SolverOptions, kind: str | None) -> list[str]:
    return [need.text for need in _NEEDS.get(switch, []) if not need.is_met(options, kind)]


def _unmet_for_model(options: SolverOptions, kind: str | None) -> list[str]:
    if kind == ASCENT and not _MOMENTUM.is_met(options, kind):
        return [_MOMENTUM.text]
    parts = ("learned_branching", "learned_cuts", "learned_steps")
    if kind == POLICY and all(_unmet(part, options, kind) for part in parts):
        return [f"{_RANKING.text}, or cuts, as in solver=fast"]
    return []


def idle_switches(options: SolverOptions, kind: str | None) -> dict[str, str]:
    """A message for each changed switch that cannot act, and under "model" for such a model."""
    messages = {}
    for switch in changed_switches(options):
        if unmet := _unmet(switch, options, kind):
            setting = f"{switch}={str(getattr(options, switch)).lower()}"
            messages[switch] = f"{setting} has no effect: it needs {', and '.join(unmet)}"
    if unmet := _unmet_for_model(options, kind):
        messages["model"] = f"the {kind} model has no effect: it needs {unmet[0]}"
    return messages


def checked(options: SolverOptions, model: Any, stacklevel: int = 3) -> SolverOptions:
    """Warns of each idle switch, and returns the options in a form that is not warned of again."""
    if isinstance(options, _Checked):
        return options
    for message in idle_switches(options, kind_of(model)).values():
        warnings.warn(message, SolverWarning, stacklevel=stacklevel)
    return _Checked(**vars(options))
