"""The files that `hkdist solve` writes."""

import os
from collections.abc import Sequence
from pathlib import Path

from hkdist.api.writing import PLOT_SUFFIXES as PLOT_SUFFIXES
from hkdist.api.writing import write_tour
from hkdist.errors import InputError, RunError
from hkdist.instances.instance import Instance
from hkdist.solver.result import Result


class Destination:
    """Where --tour or --plot goes: one file, or a file an instance, named after the instance."""

    def __init__(self, flag: str, path: Path, suffix: str, inputs: Sequence[Path]) -> None:
        self.flag, self._path, self._suffix = flag, path, suffix
        self._inputs = {file.resolve() for file in inputs}
        self._taken: set[Path] = set()
        folder = path if path.is_dir() else path.parent
        if not folder.is_dir() or not os.access(path if path.exists() else folder, os.W_OK):
            raise InputError(f"{flag}: cannot write to {path}")
        if path.resolve() in self._inputs:
            raise InputError(f"{flag}: {path} is an input, and would be overwritten")

    def file_for(self, instance: Instance, alone: bool) -> Path:
        """A path that no input and no earlier output has. `alone` is for a single instance."""
        path = self._path
        if path.is_dir() or not (alone or path.suffix):
            try:
                path.mkdir(exist_ok=True)
            except OSError as error:
                raise RunError(f"{self.flag}: cannot create {path}: {error.strerror}") from None
            path /= instance.name + self._suffix
        elif not alone:
            path = path.with_stem(f"{path.stem}-{instance.name}")
        first, copies = path, 1
        while path in self._taken or path.resolve() in self._inputs:
            copies += 1
            path = first.with_stem(f"{first.stem}-{copies}")
        self._taken.add(path)
        return path


def save_tour(instance: Instance, result: Result, path: Path) -> None:
    """Writes the tour in the format that the path's ending asks for."""
    write_tour(path, instance, result)
