"""NumPy files, and the one-instance-a-line text of the neural-optimisation community."""

import io
import math
import re
import tokenize
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import IO, Any

import numpy as np

from hkdist.errors import InputError
from hkdist.instances import adapters, checks, limits
from hkdist.instances.instance import Instance
from hkdist.instances.text import too_large
from hkdist.instances.tsplib_sections import Section

NPY_MAGIC, ZIP_MAGIC = b"\x93NUMPY", b"PK\x03\x04"
_DAMAGE = (
    *(ValueError, TypeError, SyntaxError, EOFError, OSError, RuntimeError, OverflowError),
    *(tokenize.TokenError, zipfile.BadZipFile, zlib.error),
)


@contextmanager
def prefixed(where: str) -> Iterator[None]:
    """Says where an InputError happened."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{where}: {error}") from None


@contextmanager
def reporting_damage() -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except _DAMAGE as error:
        raise InputError(f"the file is damaged ({' '.join(str(error).split())[:100]})") from None


def load_array(stream: IO[bytes], stored_bytes: int) -> Any:
    """One array in .npy form. Its header is checked against the data before any allocation."""
    if stored_bytes > limits.MAX_FILE_BYTES:
        raise too_large()
    formats = np.lib.format
    old = formats.read_magic(stream) == (1, 0)
    read_header = formats.read_array_header_1_0 if old else formats.read_array_header_2_0
    shape, fortran, dtype = read_header(stream)
    if dtype.kind not in "biuf":
        raise InputError(f"the array holds {dtype} values, not plain numbers")
    claimed, held = math.prod(shape) * dtype.itemsize, stored_bytes - stream.tell()
    if claimed != held:
        raise InputError(f"the array's header claims {claimed:,} bytes, but it holds {held:,}")
    return np.frombuffer(stream.read(), dtype).reshape(shape, order="F" if fortran else "C")


def _instances(array: Any, kind: str | None) -> list[Instance]:
    if array.ndim != 3:
        return [adapters.from_array(array, kind)]
    if array.size == 0:
        raise InputError("there are no cities")
    instances = []
    for index, single in enumerate(array):
        with prefixed(f"instance {index}"):
            instances.append(adapters.from_array(single, kind))
    return instances


def read_npy(data: bytes, kind: str | None) -> list[Instance]:
    with reporting_damage():
        array = load_array(io.BytesIO(data), len(data))
    return _instances(array, kind)


def read_npz(data: bytes, kind: str | None) -> list[Instance]:
    with reporting_damage(), zipfile.ZipFile(io.BytesIO(data)) as archive:
        members = archive.namelist()
        if "[Content_Types].xml" in members or "mimetype" in members:
            raise InputError("this is a spreadsheet workbook; save it as CSV")
        name = members[0] if len(members) == 1 else "locs.npy"
        if name not in members:
            found = ", ".join(member.removesuffix(".npy") for member in members[:8])
            raise InputError(f"expected an array named locs, found {found}")
        with archive.open(name) as stream:
            array = load_array(stream, archive.getinfo(name).file_size)
    return _instances(array, "points" if name == "locs.npy" else kind)


def is_line_set(text: str) -> bool:
    return re.match(r"\s*[-+.\d][-+.\deE \t]*[ \t]output\b", text) is not None


def read_lines(text: str) -> list[Instance]:
    """Each line is "x1 y1 x2 y2 ...", and then optionally "output" and a tour counted from 1."""
    instances = []
    for number, line in enumerate(text.split("\n"), 1):
        if not line.strip():
            continue
        coordinates, tour = (
            Section("", part, number).numbers() for part in line.partition("output")[::2]
        )
        with prefixed(f"line {number}"):
            if len(coordinates) % 2:
                raise InputError(f"{len(coordinates)} coordinates do not make pairs")
            instance = Instance.from_points(coordinates.reshape(-1, 2))
            if len(tour):
                if not np.isin(tour, np.arange(1, instance.size + 1)).all():
                    raise InputError(f"the tour must count the cities from 1 to {instance.size}")
                cities = checks.checked_tour(tour.astype(int) - 1, instance.size, "the tour")
                instance = replace(instance, known_tour=tuple(cities))
        instances.append(instance)
    return instances
