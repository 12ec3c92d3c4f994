"""Finds the solver switches that a user has changed to no effect, and says what they need."""

import warnings
from collections.abc import Callable, Container
from dataclasses import dataclass
from typing import Any

from hkdist.errors import SolverWarning
from hkdist.solver.hooks import ASCENT, MULTIPLIERS, POLICY, WINDOWS, by_role
from hkdist.solver.options import PRESET_NAMES, SWITCHES, SolverOptions

Roles = Container[str]
_PRESETS = {name: SolverOptions.preset(name) for name in PRESET_NAMES}


@dataclass(frozen=True)
class _Need:
    """A condition on the options and on the models' roles, and the words for it."""

    text: str
    is_met: Callable[[SolverOptions, Roles], bool]


def _is_on(switch: str) -> _Need:
    return _Need(f"{switch}=true", lambda options, _: getattr(options, switch))


def _may_learn_ascent(options: SolverOptions, roles: Roles) -> bool:
    """A large instance gets the shipped ascent, unless a model predicts its multipliers."""
    by_default = MULTIPLIERS not in roles and options.sparse_root
    return options.ascent == "momentum" and (ASCENT in roles or by_default)


def _rations_model(switch: str) -> _Need:
    """Zero also turns an ascent model off."""

    def is_met(options: SolverOptions, roles: Roles) -> bool:
        is_zero = getattr(options, switch) == 0
        return MULTIPLIERS in roles or (is_zero and _may_learn_ascent(options, roles))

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
_TIGHTENED = _Need(
    "combs=true or local_cuts=true", lambda options, _: options.combs or options.local_cuts
)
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
_A_NETWORK = _Need("a model that predicts multipliers", lambda _, roles: MULTIPLIERS in roles)
_ANY_NETWORK = _Need(_A_NETWORK.text, lambda _, roles: MULTIPLIERS in roles or WINDOWS in roles)
_A_POLICY = _Need("a policy as the model", lambda _, roles: POLICY in roles)

# The switches that are not listed act under any settings.
_NEEDS = {
    "cluster_steps": [_OWN_ASCENT],
    "blossoms": [_SEPARATION, _NO_COMBS],
    "combs": [_SEPARATION],
    "primal_dual": [_MOMENTUM],
    "local_cuts": [_MOMENTUM, _is_on("primal_dual")],
    "tightening": [_MOMENTUM, _is_on("primal_dual"), _TIGHTENED],
    "nested_handles": [_MOMENTUM, _is_on("primal_dual"), _is_on("tightening"), _is_on("combs")],
    "pseudo_costs": [_TRIALS],
    "node_order": [_MEMORY],
    "guided_search": [_is_on("local_search")],
    "crossover": [_is_on("local_search"), _is_on("guided_search")],
    "model_levels": [_rations_model("model_levels"), _CALLS],
    "model_calls": [_rations_model("model_calls"), _LEVELS],
    "guard_model": [_ANY_NETWORK, _LEVELS, _CALLS],
    "learned_branching": [_A_POLICY, _RANKING],
    "learned_cuts": [_A_POLICY, _SEPARATION, _CUTS],
    "learned_steps": [_A_POLICY, _OWN_ASCENT, _CUTS],
}


class _Checked(SolverOptions):
    """Options that have had their warnings. `replace` and pickling keep the class."""


def changed_switches(options: SolverOptions) -> list[str]:
    """Those that differ from the preset: the one that is named, or else the nearest."""
    names = [options.name] if options.name in PRESET_NAMES else PRESET_NAMES
    return min((changed_from(name, options) for name in names), key=len)


def changed_from(preset: str, options: SolverOptions) -> list[str]:
    """The switches that differ from those of this preset."""
    return [key for key in SWITCHES if getattr(options, key) != getattr(_PRESETS[preset], key)]


def _unmet(switch: str, options: SolverOptions, roles: Roles) -> list[str]:
    return [need.text for need in _NEEDS.get(switch, []) if not need.is_met(options, roles)]


def _unmet_for_model(role: str, options: SolverOptions, roles: Roles) -> list[str]:
    if role == ASCENT and not _MOMENTUM.is_met(options, roles):
        return [_MOMENTUM.text]
    parts = ("learned_branching", "learned_cuts", "learned_steps")
    if role == POLICY and all(_unmet(part, options, roles) for part in parts):
        return [f"{_RANKING.text}, or cuts, as in solver=fast"]
    return []


def idle_switches(options: SolverOptions, roles: Roles) -> dict[str, str]:
    """A message for each changed switch that cannot act, and for each such model."""
    messages = {}
    for switch in changed_switches(options):
        if unmet := _unmet(switch, options, roles):
            setting = f"{switch}={str(getattr(options, switch)).lower()}"
            messages[switch] = f"{setting} has no effect: it needs {', and '.join(unmet)}"
    for role in (ASCENT, POLICY):
        if role in roles and (unmet := _unmet_for_model(role, options, roles)):
            messages[f"{role} model"] = f"the {role} model has no effect: it needs {unmet[0]}"
    return messages


def checked(options: SolverOptions, model: Any, stacklevel: int = 3) -> SolverOptions:
    """Warns of each idle switch, and returns the options in a form that is not warned of again."""
    if isinstance(options, _Checked):
        return options
    for message in idle_switches(options, by_role(model)).values():
        warnings.warn(message, SolverWarning, stacklevel=stacklevel)
    return _Checked(**vars(options))
