"""Sets of instances with disjoint train, validation and test splits. Instances load on demand."""

import re
import zlib
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache
from pathlib import Path

import numpy as np

from hkdist.datasets import generators
from hkdist.errors import InputError
from hkdist.formats.reading import read_all
from hkdist.instances import limits
from hkdist.instances.instance import Instance
from hkdist.settings import check_number

SPLITS = ("train", "validation", "test", "stream")
SUFFIXES = (".tsp", ".atsp", ".csv", ".tsv", ".txt", ".npy", ".npz")
_FAMILIES = {"random": generators.uniform_points, "clustered": generators.clustered_points}
# The published files have up to 100 cities; none of them is ever trained on.
_HARD = {"test": tuple(range(52, 101, 3)), "validation": (103, 130, 157, 184)}
_HARD["train"] = tuple(sorted(set(generators.HARD_SIZES).difference(*_HARD.values())))


@dataclass(kw_only=True)
class DataConfig:
    """The `data` keys: which instances a run uses, and how they are split."""

    name: str = "random100"
    sets: list[str] = field(default_factory=list)
    """Generated sets to mix: "hard", or "random" or "clustered" followed by a number of cities."""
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
        if self.sets and self.path:
            raise InputError("data.path needs data=files")
        if not self.sets and not self.path:
            raise InputError("data=files needs data.path, a folder or a file")
        if len(set(self.sets)) < len(self.sets):
            raise InputError("data.sets names a set twice")
        for name in set(self.sets) - {"hard"}:
            if not (match := re.fullmatch(r"(random|clustered)([0-9]+)", name)):
                raise InputError(f"data.sets: {name!r} is not hard, random<N> or clustered<N>")
            check_number(f"the size of {name}", int(match[2]), 5, limits.MAX_MATRIX_CITIES)


@dataclass(frozen=True)
class Generated:
    """A recipe, which is far smaller to send than its instance."""

    group: str
    split: str
    index: int
    scale: float
    seed: int

    @property
    def name(self) -> str:
        """What rows and messages call this instance."""
        return (
            f"Tnm{self.index}"
            if self.group == "hard"
            else f"{self.group}-{self.split}-{self.index}"
        )

    def load(self) -> Instance:
        """Makes the instance."""
        if self.group == "hard":
            return generators.tetrahedron(self.index)
        family = self.group.rstrip("0123456789")
        entropy = [self.seed, zlib.crc32(self.group.encode()), SPLITS.index(self.split), self.index]
        points = _FAMILIES[family](int(self.group[len(family) :]), np.random.default_rng(entropy))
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


def _instance_files(root: Path) -> list[Path]:
    if not root.exists():
        raise InputError(f"data.path: {root} does not exist")
    if root.is_file():
        return [root]
    files = [
        path
        for path in sorted(root.rglob("*"))
        if path.name.lower().removesuffix(".gz").endswith(SUFFIXES)
        and not path.name.startswith(".")
        and path.name.lower() != "optima.csv"
        and path.is_file()
    ]
    if not files:
        raise InputError(f"data.path: {root} holds no instance files ({', '.join(SUFFIXES)})")
    return files


def _stored(root: Path, check: Callable[[Instance], None] | None) -> list[Stored]:
    """Reads every file once, so that a bad one stops a run before it starts."""
    sources = []
    for path in _instance_files(root):
        relative = path.relative_to(root) if root.is_dir() else Path(path.name)
        instances = read_all(path)
        for index, instance in enumerate(instances):
            name = relative.as_posix() + (f"#{index}" if len(instances) > 1 else "")
            if check:
                check(replace(instance, name=name))
            sources.append(
                Stored(path.resolve().parent.name, name, path.resolve(), index, instance.size)
            )
    return sources


class Dataset:
    """The splits of a data set. `check` sees each instance of a file, and may refuse it."""

    def __init__(self, config: DataConfig, check: Callable[[Instance], None] | None = None) -> None:
        self.config = config
        self._files = _stored(Path(config.path).expanduser(), check) if config.path else []
        if config.limit:
            self._files = sorted(self._files, key=lambda source: source.cities)[: config.limit]

    def split(self, split: str) -> Sequence[Source]:
        """The instances of "train", "validation" or "test"."""
        config = self.config
        if self._files:
            return self._split_files(split)
        return [
            Generated(group, split, index, config.scale, config.seed)
            for group in config.sets
            for index in (_HARD[split] if group == "hard" else range(getattr(config, split)))[
                : getattr(config, split)
            ]
        ]

    def _split_files(self, split: str) -> list[Stored]:
        """Without a test share, an evaluation takes all the files. A lone file validates itself."""
        files, config = self._files, self.config
        order = np.random.default_rng(config.seed).permutation(len(files))
        tests = max(1, round(config.test_share * len(files))) if config.test_share else 0
        held_out = tests + max(1, round(config.validation_share * len(files)))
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
        groups = [group for group in self.config.sets if group != "hard"]
        if not groups:
            return None
        turn, group = divmod(number, len(groups))
        scales = self.config.fresh_scales or [self.config.scale]
        return Generated(
            groups[group], "stream", number, scales[turn % len(scales)], self.config.seed
        )
