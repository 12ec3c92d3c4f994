"""The files that neural solvers train from: an instance and its tour a line, or arrays in .npz."""

import gzip
import tempfile
import zipfile
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import IO, Any

import numpy as np

from hkdist.errors import InputError
from hkdist.formats.plain_text.lines import format_line, training_form
from hkdist.formats.structures import schedule_arrays
from hkdist.instances.instance import Instance
from hkdist.solver.result import Status
from hkdist.storage import FORMAT_VERSIONS, replacing

_CHUNK_BYTES = 1 << 16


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


def _add_line(file: Any, closed: bool, instance: Instance, answer: Answer) -> None:
    file.write(format_line(instance, answer.tour, closed).encode())


def _single(values: Any) -> Any:
    with np.errstate(over="ignore"):
        return values.astype(np.float32)


def _version() -> Any:
    """A scalar that equals the version, and that `int` takes.

    RL4CO makes a tensor of each array of integers or floats, and fails if one has no row for each
    instance. It passes over a duration, which is the only other type that compares as a number.
    """
    return np.array(FORMAT_VERSIONS["labels"], "timedelta64[ns]")


class _Arrays:
    """Rows gather in a scratch file for each array, since a header must state their number."""

    def __init__(self, stack: ExitStack, folder: Path) -> None:
        self._stack, self._folder, self._count = stack, folder, 0
        self._spools: dict[str, tuple[IO[bytes], Any]] = {}
        self._fits_single, self._has_fractions = True, False

    def add(self, instance: Instance, answer: Answer) -> None:
        form = training_form(instance)
        row = {
            "locs" if form is instance.points else "costs": form,
            "tours": np.array(answer.tour or [-1] * instance.size, np.int64),
            "lengths": np.array(np.nan if answer.length is None else answer.length, float),
            "lower_bounds": np.array(answer.lower_bound, float),
            "statuses": np.array(answer.status.value, "U17"),
        }
        row |= schedule_arrays.arrays_of(instance)
        if instance.before:  # as a matrix, whose shape is the same for all instances
            row[schedule_arrays.BEFORE] = np.zeros((instance.size, instance.size), bool)
            row[schedule_arrays.BEFORE][*np.transpose(instance.before)] = True
        for key, value in row.items():
            if not self._count:
                spool = self._stack.enter_context(tempfile.TemporaryFile(dir=self._folder))  # noqa: SIM115
                self._spools[key] = (spool, value)
            is_alike = not self._count or row.keys() == self._spools.keys()
            if not is_alike or self._spools[key][1].shape != value.shape:
                raise InputError(
                    f"{answer.name} differs in size or kind from the instances before it, and .npz "
                    "needs them all alike; write a .txt file"
                )
            self._spools[key][0].write(value.tobytes())
        self._count += 1
        self._fits_single &= np.array_equal(_single(form), form)
        self._has_fractions |= bool((form != np.floor(form)).any())

    def _copy(self, archive: zipfile.ZipFile, key: str, name: str, as_single: bool) -> None:
        spool, first = self._spools[key]
        stored = _single(first) if as_single else first
        header = np.lib.format.header_data_from_array_1_0(np.ascontiguousarray(stored))
        header["shape"] = (self._count, *first.shape)
        spool.seek(0)
        with archive.open(f"{name}.npy", "w", force_zip64=True) as member:
            np.lib.format.write_array_header_1_0(member, header)
            while chunk := spool.read(_CHUNK_BYTES):
                member.write(_single(np.frombuffer(chunk)).tobytes() if as_single else chunk)

    def write(self, file: IO[bytes]) -> None:
        # Whole numbers fit into float32 too, but that is no sign that they came as such.
        was_single = self._fits_single and self._has_fractions
        with zipfile.ZipFile(file, "w") as archive:
            for key in self._spools:
                self._copy(archive, key, key, as_single=key == "locs" and was_single)
            if "costs" in self._spools:
                self._copy(archive, "costs", "cost_matrix", as_single=True)  # as RL4CO wants it
            with archive.open("format_version.npy", "w") as member:
                np.save(member, _version())


@contextmanager
def labelled_file(path: Path, closed: bool) -> Iterator[Add]:
    """Yields a function that adds an instance. The file appears only once it is whole."""
    whole = replacing(path.resolve(), is_locked=True, kept="the answers are kept")
    with whole as file, ExitStack() as stack:
        if path.suffix == ".npz":
            arrays = _Arrays(stack, path.parent)
            yield arrays.add
            arrays.write(file)
        elif path.suffix == ".gz":
            yield partial(_add_line, stack.enter_context(gzip.GzipFile("", "wb", 3, file)), closed)
        else:
            yield partial(_add_line, file, closed)
