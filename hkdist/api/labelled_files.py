"""The files that neural solvers train from: an instance and its tour a line, or arrays in .npz."""

import gzip
import os
import shutil
import tempfile
import zipfile
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import IO, Any

import numpy as np

from hkdist.errors import InputError, RunError
from hkdist.formats.lines import format_line, training_form
from hkdist.instances.instance import Instance
from hkdist.solver.result import Status
from hkdist.storage import FORMAT_VERSIONS


@dataclass(frozen=True)
class Answer:
    """What `solve_all` keeps of one instance's result."""

    name: str
    status: Status
    tour: list[int] | None
    length: float | None
    lower_bound: float
    seconds: float


Add = Callable[[Instance, Answer], None]


@contextmanager
def _line_file(file: IO[bytes], closed: bool, compressed: bool) -> Iterator[Add]:
    with gzip.GzipFile("", "wb", 3, file) if compressed else file as stream:

        def add(instance: Instance, answer: Answer) -> None:
            stream.write(format_line(instance, answer.tour, closed).encode())

        yield add


class _Arrays:
    """Rows gather in a scratch file for each array, since a header must state their number."""

    def __init__(self, stack: ExitStack, folder: Path) -> None:
        self._stack, self._folder, self._count = stack, folder, 0
        self._spools: dict[str, tuple[IO[bytes], Any]] = {}

    def add(self, instance: Instance, answer: Answer) -> None:
        form = training_form(instance)
        row = {
            "locs" if form is instance.points else "costs": form,
            "tours": np.array(answer.tour or [-1] * instance.size, np.int64),
            "lengths": np.array(np.nan if answer.length is None else answer.length, float),
            "lower_bounds": np.array(answer.lower_bound, float),
            "statuses": np.array(answer.status.value, "U17"),
        }
        for key, value in row.items():
            if not self._count:
                spool = self._stack.enter_context(tempfile.TemporaryFile(dir=self._folder))  # noqa: SIM115
                self._spools[key] = (spool, value)
            if key not in self._spools or self._spools[key][1].shape != value.shape:
                raise InputError(
                    f"{answer.name} differs in size or kind from the instances before it, and .npz "
                    "needs them all alike; write a .txt file"
                )
            self._spools[key][0].write(value.tobytes())
        self._count += 1

    def write(self, file: IO[bytes]) -> None:
        with zipfile.ZipFile(file, "w") as archive:
            for key, (spool, first) in self._spools.items():
                header = np.lib.format.header_data_from_array_1_0(np.ascontiguousarray(first))
                header["shape"] = (self._count, *first.shape)
                spool.seek(0)
                with archive.open(f"{key}.npy", "w", force_zip64=True) as member:
                    np.lib.format.write_array_header_1_0(member, header)
                    shutil.copyfileobj(spool, member)
            with archive.open("format_version.npy", "w") as member:
                np.save(member, FORMAT_VERSIONS["labels"])


@contextmanager
def labelled_file(path: Path, closed: bool) -> Iterator[Add]:
    """Yields a function that adds an instance. The file appears only once it is whole."""
    partial = path.with_name(f".{path.name}.partial")
    try:
        with partial.open("wb") as file, ExitStack() as stack:
            if path.suffix == ".npz":
                arrays = _Arrays(stack, path.parent)
                yield arrays.add
                arrays.write(file)
            else:
                yield stack.enter_context(_line_file(file, closed, path.suffix == ".gz"))
        os.replace(partial, path)
    except OSError as error:
        raise RunError(
            f"cannot write {path}: {error.strerror or error}; the answers are kept"
        ) from None
    finally:
        partial.unlink(missing_ok=True)
