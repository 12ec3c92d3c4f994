"""Keeps the module paths of earlier releases importing, through one table of old and new names."""

import sys
from collections.abc import Callable, Sequence
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

# Each old module, and the modules that now hold its contents. A package's list is empty.
MODULES: dict[str, list[str]] = {
    "cluster": [],
    "cluster.janitor": ["distributed.cleanup"],
    "cluster.pool": ["distributed.pool"],
    "cluster.runtime": ["distributed.runtime"],
    "cluster.splitting": ["distributed.splitting"],
    "cluster.tasks": ["distributed.tasks"],
    "cluster.worker": ["distributed.worker"],
    "entry": ["cli.hydra_app"],
    "harness": [],
    "harness.bound_lessons": ["training.bound_objective"],
    "harness.config": ["runs.config"],
    "harness.crashes": ["training.crashes"],
    "harness.evaluation": ["evaluation.run"],
    "harness.examples": ["training.examples"],
    "harness.fingerprints": ["datasets.fingerprints", "instances.fingerprint"],
    "harness.lessons": ["training.objective"],
    "harness.optima": ["evaluation.optima"],
    "harness.paper": ["evaluation.paper"],
    "harness.policy_lessons": ["training.policy_objective"],
    "harness.run": ["runs.folder"],
    "harness.trainer": ["training.loop"],
    "harness.training": ["training.run"],
    "harness.validating": ["training.scoring"],
    "instances.adapters": ["formats.objects"],
    "instances.columns": ["formats.tables.columns.headings"],
    "instances.datasets": ["datasets.splits"],
    "instances.generators": ["datasets.generators"],
    "instances.grid": ["formats.tables.cells"],
    "instances.numbers": ["formats.basics.numbers"],
    "instances.options": ["formats.basics.options"],
    "instances.reading": ["formats.reading"],
    "instances.sets": ["formats.structures.numpy_files", "formats.plain_text.lines", "errors"],
    "instances.table": ["formats.tables.table"],
    "instances.text": ["formats.basics.text"],
    "instances.tsplib": ["formats.plain_text.tsplib"],
    "instances.tsplib_sections": ["formats.plain_text.tsplib_sections"],
    "learning.quality": ["learning.gap_closed"],
    "model_loading": ["learning.loading"],
    "reports.evaluation": ["evaluation.report"],
    "reports.evaluation_plots": ["evaluation.plots"],
    "reports.rows": ["evaluation.rows"],
    "reports.statistics": ["evaluation.statistics"],
    "reports.summary": ["evaluation.summary"],
    "reports.tables": ["reports.text_tables"],
    "solver.merged_search": ["solver.search"],
    "solver.twins": ["solver.duplicates"],
    "solving": ["api.solve"],
    "tracking.registry": ["tracking.model_registry", "learning.loading"],
    "validation": ["settings"],
}
# Definitions in those modules that have a new name too.
NAMES = {
    "BoundLessons": "BoundObjective",
    "Lessons": "Objective",
    "PolicyLessons": "PolicyObjective",
    "Quarantine": "CrashFilter",
    "Validator": "Scorer",
    "Yardstick": "ReferenceBounds",
    "janitor": "cleaned_up_afterwards",
    "merge_twins": "merge_duplicates",
    "of_instance": "fingerprint",
    "read_grid": "read_cells",
    "yardstick": "reference_bounds",
}
# Classes whose constructors have an argument with a new name.
ARGUMENTS = {"Trainer": {"lessons": "objective"}, "Validator": {"quarantine": "crash_filter"}}


def _with_old_arguments(new: type, renamed: dict[str, str]) -> type:
    def construct(self: Any, *arguments: Any, **keywords: Any) -> None:
        keywords = {renamed.get(key, key): value for key, value in keywords.items()}
        new.__init__(self, *arguments, **keywords)  # type: ignore[misc]

    return type(new.__name__, (new,), {"__init__": construct})


class _OldModule(ModuleType):
    """Passes reads and writes of its attributes on to the modules that replace it."""

    def _successors(self) -> list[ModuleType]:
        names = MODULES[self.__name__.removeprefix("hkdist.")]
        return [import_module(f"hkdist.{name}") for name in names]

    def _holder(self, name: str) -> ModuleType | None:
        if name.startswith("__"):
            return None
        return next((one for one in self._successors() if hasattr(one, name)), None)

    @property
    def __dict__(self) -> dict[str, Any]:  # type: ignore[override]
        """What star imports and mocking libraries look at."""
        found = {key: value for one in self._successors() for key, value in vars(one).items()}
        found = {key: value for key, value in found.items() if not key.startswith("__")}
        return found | {old: found[new] for old, new in NAMES.items() if new in found}

    def __getattr__(self, name: str) -> Any:
        if holder := self._holder(NAMES.get(name, name)):
            value = getattr(holder, NAMES.get(name, name))
            return _with_old_arguments(value, ARGUMENTS[name]) if name in ARGUMENTS else value
        return _old_submodule(self.__name__)(name)

    def __setattr__(self, name: str, value: Any) -> None:
        if holder := self._holder(NAMES.get(name, name)):
            setattr(holder, NAMES.get(name, name), value)
        else:
            super().__setattr__(name, value)


class _Finder:
    """An import hook for the old paths."""

    def find_spec(self, name: str, path: Sequence[str] | None, target: Any = None) -> Any:
        old = name.removeprefix("hkdist.")
        if old == name or old not in MODULES:
            return None
        loader: Any = self
        return ModuleSpec(name, loader, is_package=not MODULES[old])

    def create_module(self, spec: ModuleSpec) -> ModuleType:
        return _OldModule(spec.name)

    def exec_module(self, module: ModuleType) -> None:
        pass


def _old_submodule(package: str) -> Callable[[str], ModuleType]:
    def find(name: str) -> ModuleType:
        if f"{package}.{name}".removeprefix("hkdist.") not in MODULES:
            raise AttributeError(f"module {package!r} has no attribute {name!r}")
        return import_module(f"{package}.{name}")

    return find


def install() -> None:
    """Makes the old paths importable, and reachable as attributes of their packages."""
    sys.meta_path.insert(0, _Finder())
    # `import hkdist` alone used to load the moved modules of these.
    for package in ("hkdist", "hkdist.instances", "hkdist.solver"):
        vars(sys.modules[package])["__getattr__"] = _old_submodule(package)
