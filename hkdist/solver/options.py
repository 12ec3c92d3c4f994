"""The solver's parts and limits. docs/configuration.md describes each."""

from copy import copy
from dataclasses import dataclass, field, fields
from difflib import get_close_matches
from functools import cache

import _hkdist_core as core

from hkdist.errors import InputError
from hkdist.settings import check_choice, check_number

# A sentinel that is also the number that released programs read. A user's own 512 is not it.
_UNSET_MEMORY_MB = 512.0
_WINDOWS_MEMORY_MB = 1500.0


@cache
def constant_ranges() -> dict[str, tuple[float, float, float]]:
    """Each of the solver's constants by name: its value, the least and the most allowed."""
    return {name: row[:3] for name, row in core.constants().items()}


def constants_of(*components: str) -> set[str]:
    """The names of these components' constants."""
    return {name for name, row in core.constants().items() if row[3] in components}


@cache
def constant_names() -> dict[str, str]:
    """Every valid name of a constant, those of earlier releases too, with its name of today."""
    return {name: name for name in constant_ranges()} | core.RENAMED_CONSTANTS


def retired_constants() -> set[str]:
    """Those of earlier releases that are still accepted, but no longer act."""
    return core.RETIRED_CONSTANTS


def _check_constant(name: str, constants: dict[str, float]) -> None:
    if name in retired_constants():
        return check_number(f"constants.{name}", constants[name], 0)
    names = constant_names()
    if name not in names:
        hint = "".join(f"; did you mean {near}?" for near in get_close_matches(str(name), names, 1))
        raise InputError(f"the solver has no constant {name!r}{hint}")
    if names[name] != name and names[name] in constants:
        raise InputError(f"{name} is the former name of the constant {names[name]}; give only one")
    check_number(f"constants.{name}", constants[name], *constant_ranges()[names[name]][1:])


@dataclass(kw_only=True)
class SolverOptions:
    """The defaults are the `fast` preset."""

    name: str = "fast"
    time_limit: float | None = None
    node_limit: int | None = None
    memory_limit_mb: float = _UNSET_MEMORY_MB
    threads: int = 1
    tolerance: float = 1e-7

    ascent: str = "momentum"
    cluster_steps: bool = True
    inherit_multipliers: bool = True
    sparse_root: bool = True
    working_set: bool = True
    integer_pruning: bool = True
    edge_filtering: bool = True
    edge_forcing: bool = True
    dominance: bool = True
    blossoms: bool = True
    combs: bool = True
    primal_dual: bool = True
    local_cuts: bool = True
    tightening: bool = True
    nested_handles: bool = True
    branching: str = "strong"
    pseudo_costs: bool = True
    node_order: str = "best_first"
    local_search: bool = True
    guided_search: bool = True
    crossover: bool = True
    certificate: bool = True
    constants: dict[str, float] = field(default_factory=dict)

    model_levels: int = 1
    model_calls: int | None = None
    guard_model: bool = True
    learned_cuts: bool = True
    learned_steps: bool = True
    learned_branching: bool = True

    def __post_init__(self) -> None:
        check_choice("ascent", self.ascent, ("momentum", "volume", "subgradient"))
        check_choice("branching", self.branching, ("strong", "fractional", "replacement"))
        check_choice("node_order", self.node_order, ("best_first", "depth_first"))
        check_number("threads", self.threads, 1, 1024, whole=True)
        check_number("memory_limit_mb", self.memory_limit_mb, 0)
        check_number("tolerance", self.tolerance, 0, 0.5)
        check_number("model_levels", self.model_levels, 0, 1e9, whole=True)
        if self.time_limit is not None:
            check_number("time_limit", self.time_limit, 0)
        for name in ("node_limit", "model_calls"):
            if getattr(self, name) is not None:
                check_number(name, getattr(self, name), 0, 1e9, whole=True)
        for switch in fields(self):
            if switch.type is bool and not isinstance(getattr(self, switch.name), bool):
                raise InputError(f"{switch.name} must be True or False")
        if not isinstance(self.constants, dict):
            raise InputError("constants must be a dict of numbers by name")
        for name in self.constants:
            _check_constant(name, self.constants)

    def __getstate__(self) -> dict[str, object]:
        """Leaves the sentinel to the class, since a pickled float is another object."""
        return {key: value for key, value in vars(self).items() if value is not _UNSET_MEMORY_MB}

    def __setstate__(self, state: dict[str, object]) -> None:
        vars(self).update({"memory_limit_mb": _UNSET_MEMORY_MB} | state)

    @property
    def memory_for_windows(self) -> float:
        """The cap in MB of the search under windows, which is larger unless the user set one."""
        is_set = self.memory_limit_mb is not _UNSET_MEMORY_MB
        return self.memory_limit_mb if is_set else _WINDOWS_MEMORY_MB

    @classmethod
    def preset(cls, name: str) -> "SolverOptions":
        """A new copy of "fast" or "paper"."""
        check_choice("solver", name, _PRESETS)
        options = copy(_PRESETS[name])  # which needs no checks again
        options.constants = {}
        return options


_PRESETS = {
    "fast": SolverOptions(),
    "paper": SolverOptions(
        name="paper",
        ascent="subgradient",
        cluster_steps=False,
        inherit_multipliers=False,
        sparse_root=False,
        working_set=False,
        integer_pruning=False,
        edge_forcing=False,
        dominance=False,
        blossoms=False,
        combs=False,
        primal_dual=False,
        local_cuts=False,
        branching="replacement",
        pseudo_costs=False,
        node_order="depth_first",
        local_search=False,
        guided_search=False,
        crossover=False,
        model_levels=10,
        guard_model=False,
    ),
}
PRESET_NAMES = tuple(_PRESETS)
LIMITS = ("time_limit", "node_limit", "threads", "tolerance", "memory_limit_mb")
SWITCHES = tuple(
    key.name for key in fields(SolverOptions) if key.name not in ("name", "constants", *LIMITS)
)
"""The keys that choose the solver's parts."""
