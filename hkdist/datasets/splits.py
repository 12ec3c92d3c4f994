"""Sets of instances with disjoint train, validation and test splits. Instances load on demand."""

import logging
import re
import string
import zlib
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache
from pathlib import Path, PurePosixPath
from typing import Any

import numpy as np

from hkdist.datasets import folders, generators, scheduled
from hkdist.datasets.custom import CustomGenerator
from hkdist.errors import InputError, in_a_row
from hkdist.formats.reading import read_all
from hkdist.instances import limits
from hkdist.instances.instance import Instance
from hkdist.settings import check_number

SPLITS = ("train", "validation", "test", "stream")
SUFFIXES = folders.SUFFIXES
_log = logging.getLogger(__name__)
_FAMILIES = {
    "random": generators.uniform_points,
    "clustered": generators.clustered_points,
    "towns": generators.town_points,
}
_UNSCALED = {
    "streets": generators.streets,
    "board": generators.board,
    "lattice": generators.lattice,
    "doorsteps": generators.doorsteps,
}
# The published files have up to 100 cities; none of them is ever trained on.
_HARD = {"test": tuple(range(52, 101, 3)), "validation": (103, 130, 157, 184)}
_HARD["train"] = tuple(sorted(set(generators.HARD_SIZES).difference(*_HARD.values())))
_MIXES = {"mixed": ["random100", "random200", "clustered100", "clustered200"]}
_MIXES["all"] = [*_MIXES["mixed"], "hard"]


def _is_set(name: str) -> bool:
    return _is_plain_set(name) or scheduled.family_of(name) is not None


def _is_plain_set(name: str) -> bool:
    return re.fullmatch(rf"hard|({'|'.join([*_FAMILIES, *_UNSCALED])})[0-9]+", name) is not None


@dataclass(kw_only=True)
class DataConfig:
    """The `data` keys: which instances a run uses, and how they are split."""

    name: str = "random100"
    sets: list[str] = field(default_factory=list)
    """Generated sets to mix: hard, or a family with a size, such as random100 or dumas60w120."""
    scale: float = 100.0
    fresh_scales: list[float] = field(default_factory=list)
    """The scales that fresh instances take in turn; `scale` if empty."""
    train: int = 100
    validation: int = 20
    test: int = 50
    seed: int = 0
    path: str | None = None
    validation_share: float = 0.2
    test_share: float = 0.0
    limit: int | None = None
    """Takes only this many instances of the files, the smallest first."""
    split_by_folder: bool = True
    """Whether subfolders named train, validation and test decide the splits."""
    target: str | None = None
    """A generator of the user's own, which `_target_` names."""
    arguments: dict[str, Any] = field(default_factory=dict)

    @property
    def label(self) -> str:
        """What runs and models are named after. A stock name gives way if the sets are others."""
        if self.name == "custom" and self.target:
            return self.target.rpartition(".")[2]
        stock = _MIXES.get(self.name, [self.name] if _is_set(self.name) else None)
        return "+".join(self.sets) if self.sets and stock not in (None, self.sets) else self.name

    def __post_init__(self) -> None:
        for split in SPLITS[:3]:
            check_number(f"data.{split}", getattr(self, split), 1, 1e7, whole=True)
        check_number("data.scale", self.scale, 0, 1e11)
        for scale in self.fresh_scales:
            check_number("each of data.fresh_scales", scale, 0, 1e11)
        check_number("data.seed", self.seed, 0, whole=True)
        check_number("data.validation_share", self.validation_share, 0, 0.9)
        check_number("data.test_share", self.test_share, 0, 1)
        if self.limit is not None:
            check_number("data.limit", self.limit, 1, whole=True)
        self._check_source()

    def _check_source(self) -> None:
        if self.target and (self.sets or self.path):
            raise InputError("data._target_ needs data=custom")
        if self.sets and self.path:
            raise InputError("data.path needs data=files")
        if self.name == "custom" and not (self.sets or self.path or self.target):
            raise InputError("data=custom needs data._target_, a function such as mine.make")
        if not (self.sets or self.path or self.target):
            raise InputError("data=files needs data.path, a folder or a file")
        if len(set(self.sets)) < len(self.sets):
            raise InputError("data.sets names a set twice")
        for name in set(self.sets) - {"hard"}:
            if scheduled.family_of(name):
                continue
            if not _is_plain_set(name):
                known = (f"{own}<N>" for own in (*_FAMILIES, *_UNSCALED, *scheduled.FAMILIES))
                raise InputError(f"data.sets: {name!r} is not hard, {in_a_row(known, 'or')}")
            cities = int(name.lstrip(string.ascii_letters))
            check_number(f"the size of {name}", cities, 5, limits.MAX_MATRIX_CITIES)


@dataclass(frozen=True)
class Generated:
    """A recipe, which is far smaller to send than its instance."""

    group: str
    split: str
    index: int
    scale: float
    seed: int
    generator: CustomGenerator | None = None

    @property
    def name(self) -> str:
        """What rows and messages call this instance."""
        return (
            f"Tnm{self.index}"
            if self.group == "hard" and not self.generator
            else f"{self.group}-{self.split}-{self.index}"
        )

    def load(self) -> Instance:
        """Makes the instance."""
        entropy = [self.seed, zlib.crc32(self.group.encode()), SPLITS.index(self.split), self.index]
        if self.generator:
            return replace(self.generator(np.random.default_rng(entropy)), name=self.name)
        if self.group == "hard":
            return generators.tetrahedron(self.index)
        if plant := scheduled.family_of(self.group):
            return replace(plant(np.random.default_rng(entropy)).instance, name=self.name)
        family = self.group.rstrip("0123456789")
        cities, random = int(self.group[len(family) :]), np.random.default_rng(entropy)
        if family in _UNSCALED:
            return replace(_UNSCALED[family](cities, random), name=self.name)
        points = _FAMILIES[family](cities, random)
        return replace(generators.with_integer_costs(points, self.scale), name=self.name)

    def portable(self) -> "Generated":
        """The form to send to an actor: the recipe itself."""
        return self


@dataclass(frozen=True)
class Stored:
    """An instance in a file that only the driver can read."""

    group: str
    name: str
    path: Path
    index: int
    cities: int

    def load(self) -> Instance:
        """Reads the instance from its file."""
        stamp = self.path.stat().st_mtime_ns if self.path.exists() else 0
        return replace(_read_cached(self.path, stamp)[self.index], name=self.name)

    def portable(self) -> Instance:
        """The form to send to an actor: the instance, since actors lack the file."""
        return self.load()


Source = Generated | Stored


@lru_cache(maxsize=8)
def _read_cached(path: Path, stamp: int) -> list[Instance]:
    return read_all(path)


def loaded(source: Generated | Instance) -> Instance:
    """The instance behind what `portable` returned."""
    return source if isinstance(source, Instance) else source.load()


def _stored(config: DataConfig, check: Callable[[Instance], None] | None) -> list[Stored]:
    """Reads every file once, so that a bad one stops a run before it starts."""
    root = Path(config.path or "").expanduser()
    files = folders.instance_files(root)
    sources = []
    for path, group in zip(files, folders.set_names(root, files), strict=True):
        relative = path.relative_to(root) if root.is_dir() else Path(path.name)
        instances = read_all(path)
        for index, instance in enumerate(instances):
            name = relative.as_posix() + (f"#{index}" if len(instances) > 1 else "")
            if check:
                check(replace(instance, name=name))
            sources.append(Stored(group, name, path.resolve(), index, instance.size))
    return sources


def check_plain(instance: Instance) -> None:
    """A `check` for the runs that know only closed tours."""
    instance.check_plain("this run")


class Dataset:
    """The splits of a data set. `check` may refuse any instance but a plain generated one."""

    def __init__(self, config: DataConfig, check: Callable[[Instance], None] | None = None) -> None:
        self.config, self._check = config, check
        self._files = _stored(config, check) if config.path else []
        self._groups, self._generator = config.sets, None
        if config.target:
            self._groups = [config.target.rpartition(".")[2]]
            self._generator = CustomGenerator.of(config.target, config.arguments)
        self._by_folder = config.split_by_folder and any(map(_folder_split, self._files))
        if self._by_folder and (loose := [one for one in self._files if not _folder_split(one)]):
            _log.warning(
                "%d instances, such as %s, are left out: they lie in no train, validation or test "
                "folder. data.split_by_folder=false takes them all.",
                len(loose),
                loose[0].name,
            )

    def split(self, split: str) -> Sequence[Source]:
        """The instances of "train", "validation" or "test"."""
        if self._by_folder:
            return self._split_by_folder(split)
        if self._files:
            return self._split_by_share(self._limited(self._files), split, self.config.test_share)
        count = getattr(self.config, split)
        sources = [
            Generated(group, split, index, self.config.scale, self.config.seed, self._generator)
            for group in self._groups
            for index in (
                _HARD[split][:count] if group == "hard" and not self._generator else range(count)
            )
        ]
        for source in sources:
            # The instances of a stock family are all of one kind, so the first speaks for them.
            stands_for_family = source.index == 0 and scheduled.family_of(source.group)
            if self._check and (self._generator or stands_for_family):
                self._check(source.load())
        return sources

    def _limited(self, files: list[Stored]) -> list[Stored]:
        limit = self.config.limit
        return sorted(files, key=lambda source: source.cities)[:limit] if limit else files

    def _split_by_folder(self, split: str) -> list[Stored]:
        """Without a validation folder, a share of the training files validates."""
        found = {
            own: self._limited([one for one in self._files if _folder_split(one) == own])
            for own in SPLITS[:3]
        }
        if split != "test" and found["train"] and not found["validation"]:
            return self._split_by_share(found["train"], split, 0)
        if not found[split]:
            raise InputError(
                f"{self.config.path} is split into folders, but none is called {split}; "
                "add one, or set data.split_by_folder=false"
            )
        return found[split]

    def _split_by_share(self, files: list[Stored], split: str, test_share: float) -> list[Stored]:
        """Without a test share, an evaluation takes all the files. A lone file validates itself."""
        order = np.random.default_rng(self.config.seed).permutation(len(files))
        tests = max(1, round(test_share * len(files))) if test_share else 0
        held_out = tests + max(1, round(self.config.validation_share * len(files)))
        chosen = {
            "test": order[:tests] if tests else order,
            "validation": order[tests:held_out],
            "train": order[held_out:] if held_out < len(files) else order[tests:],
        }[split]
        if not len(chosen):
            raise InputError(f"data.test_share leaves no files for the {split} split")
        return [files[index] for index in sorted(chosen)]

    def fresh(self, number: int) -> Generated | None:
        """From an endless stream that no split overlaps; None if nothing can be generated."""
        groups = self._groups if self._generator else [one for one in self._groups if one != "hard"]
        if not groups:
            return None
        turn, group = divmod(number, len(groups))
        scales = self.config.fresh_scales or [self.config.scale]
        scale = scales[turn % len(scales)]
        return Generated(groups[group], "stream", number, scale, self.config.seed, self._generator)


def _folder_split(source: Stored) -> str | None:
    return folders.split_of(PurePosixPath(source.name))
