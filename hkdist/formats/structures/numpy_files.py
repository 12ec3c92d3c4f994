"""NumPy's .npy and .npz files."""

import io
import math
import zipfile
from collections.abc import Generator, Iterator
from contextlib import closing, nullcontext, suppress
from itertools import repeat
from typing import IO, Any

import numpy as np

from hkdist.errors import InputError, prefixed, reporting_damage
from hkdist.formats.basics import units
from hkdist.formats.basics.guesses import guess
from hkdist.formats.basics.options import ReadOptions
from hkdist.formats.basics.text import too_large
from hkdist.formats.structures import key_words, keyed, schedule_arrays
from hkdist.formats.structures.arrays import read_array
from hkdist.instances import limits
from hkdist.instances.instance import Instance

NPY_MAGIC, ZIP_MAGIC = b"\x93NUMPY", b"PK\x03\x04"


def _header(stream: IO[bytes]) -> tuple[tuple[int, ...], bool, Any]:
    formats = np.lib.format
    old = formats.read_magic(stream) == (1, 0)
    read_header = formats.read_array_header_1_0 if old else formats.read_array_header_2_0
    shape, fortran, dtype = read_header(stream)
    if dtype.kind not in "biuf":
        raise InputError(f"the array holds {dtype} values, not plain numbers")
    return shape, fortran, dtype


def _check_held(shape: tuple[int, ...], dtype: Any, held: int) -> None:
    claimed = math.prod(shape) * dtype.itemsize
    if claimed != held:
        raise InputError(f"the array's header claims {claimed:,} bytes, but it holds {held:,}")


def load_array(stream: IO[bytes], stored_bytes: int) -> Any:
    """One array in .npy form. Its header is checked against the data before any allocation."""
    if stored_bytes > limits.MAX_FILE_BYTES:
        raise too_large()
    shape, fortran, dtype = _header(stream)
    _check_held(shape, dtype, stored_bytes - stream.tell())
    return np.frombuffer(stream.read(), dtype).reshape(shape, order="F" if fortran else "C")


def _stacked_arrays(stream: IO[bytes], stored_bytes: int) -> Iterator[tuple[int | None, Any]]:
    """The array, or those of a stack one by one with their numbers, so that memory stays flat."""
    with reporting_damage():
        shape, fortran, dtype = _header(stream)
        if len(shape) != 3 or fortran or 0 in shape:
            stream.seek(0)
            whole = load_array(stream, stored_bytes)
            yield from enumerate(whole) if whole.ndim == 3 and whole.size else [(None, whole)]
            return
        _check_held(shape, dtype, stored_bytes - stream.tell())
        each = math.prod(shape[1:]) * dtype.itemsize
        if each > limits.MAX_FILE_BYTES:
            raise too_large()
        for index in range(shape[0]):
            yield index, np.frombuffer(stream.read(each), dtype).reshape(shape[1:])


def _read_one(
    index: int | None, array: Any, keys: keyed.Keys, name: str, options: ReadOptions
) -> Instance:
    """`index` is the array's place in a stack, `keys` those beside it, and `name` its own."""
    with nullcontext() if index is None else prefixed(f"instance {index}"):
        stops, keys = keyed.with_depot_first(array, keys)
        instance = keyed.with_keys(read_array(stops, options), keys, options, costs=name)
    if array.ndim == 1 and options.kind is None:
        guess("the numbers are taken for a condensed matrix; --kind matrix confirms it")
    return instance


def each_in_npy(stream: IO[bytes], stored_bytes: int, options: ReadOptions) -> Iterator[Instance]:
    """The instances in a .npy file: one, or a stack of them."""
    for index, array in _stacked_arrays(stream, stored_bytes):
        yield _read_one(index, array, {}, "", options)


def _member(archive: zipfile.ZipFile) -> str:
    names = archive.namelist()
    known = [f"{key}.npy" for key in key_words.KINDS if f"{key}.npy" in names]
    if not known and (len(names) != 1 or not names[0].endswith(".npy")):
        found = ", ".join(name.removesuffix(".npy") for name in names[:8])
        raise InputError(f"expected an array named locs or costs, found {found}")
    return (known or names)[0]


def count_in(source: zipfile.ZipFile | IO[bytes]) -> int:
    """How many instances a .npz archive or a .npy stream holds."""
    stream = source.open(_member(source)) if isinstance(source, zipfile.ZipFile) else source
    shape, _, _ = _header(stream)
    return shape[0] if len(shape) == 3 else 1


def each_in_npz(archive: zipfile.ZipFile, options: ReadOptions) -> Iterator[Instance]:
    """The instances in a .npz file's only array, or in one with a known name."""
    name = _member(archive)
    key = name.removesuffix(".npy")
    options = key_words.options_for(key, options)
    with reporting_damage():
        stream = archive.open(name)
    beside = _schedules(archive) if _is_ours(archive) else _others(archive, name)
    with stream, closing(beside):
        for index, array in _stacked_arrays(stream, archive.getinfo(name).file_size):
            if _is_ours(archive):
                instance = _read_one(index, array, {}, key, options)
                yield schedule_arrays.with_arrays(instance, next(beside))
            else:
                yield _read_one(index, array, next(beside), key, options)


def _is_ours(archive: zipfile.ZipFile) -> bool:
    """Whether this is a set with constraints that `solve_all` labelled."""
    return {f"{schedule_arrays.ROUTE}.npy", "format_version.npy"} <= set(archive.namelist())


def _shape(archive: zipfile.ZipFile, name: str) -> tuple[int, ...] | None:
    """None for a member that holds no plain numbers."""
    with reporting_damage(), archive.open(name) as stream, suppress(InputError, ValueError):
        return _header(stream)[0]
    return None


def _others(archive: zipfile.ZipFile, main: str) -> Generator[dict[str, Any], None, None]:
    """For each instance, the other arrays that may limit its tour: its own row, or all of one."""
    shape = _shape(archive, main) or ()
    rows: dict[str, Iterator[Any]] = {}
    for name in archive.namelist():
        key = name.removesuffix(".npy")
        if name == main or not (key_words.is_beside(key) or units.names_a_time(key)):
            continue
        if (own := _shape(archive, name)) is None:
            rows[key] = repeat("unread")
        elif len(shape) == len(own) == 3:
            rows[key] = _rows(archive, name)
        else:
            with reporting_damage(), archive.open(name) as stream:
                whole = load_array(stream, archive.getinfo(name).file_size)
            is_stacked = len(shape) == 3 and own[:1] == shape[:1]
            rows[key] = iter(whole) if is_stacked else repeat(whole)
    while True:
        yield {key: keyed.as_plain(next(own)) for key, own in rows.items()}


def _rows(archive: zipfile.ZipFile, name: str) -> Iterator[Any]:
    with reporting_damage(), archive.open(name) as stream:
        for index, array in _stacked_arrays(stream, archive.getinfo(name).file_size):
            yield from np.atleast_2d(array) if index is None else [array]
    raise InputError(f"{name} has fewer rows than there are instances")


def _schedules(archive: zipfile.ZipFile) -> Generator[dict[str, Any], None, None]:
    """Each instance's constraints in a set that `solve_all` labelled."""
    names = [name for name in schedule_arrays.NAMES if f"{name}.npy" in archive.namelist()]
    rows = {name: _rows(archive, f"{name}.npy") for name in names}
    while True:
        arrays = {name: next(own) for name, own in rows.items()}
        if schedule_arrays.BEFORE in arrays:
            arrays[schedule_arrays.BEFORE] = np.argwhere(arrays[schedule_arrays.BEFORE])
        yield arrays


def read_npy(data: bytes, kind: str | None) -> list[Instance]:
    """The instances in the bytes of a .npy file."""
    return list(each_in_npy(io.BytesIO(data), len(data), ReadOptions(kind=kind)))


def read_npz(data: bytes, kind: str | None) -> list[Instance]:
    """The instances in the bytes of a .npz file."""
    with reporting_damage():
        archive = zipfile.ZipFile(io.BytesIO(data))
    return list(each_in_npz(archive, ReadOptions(kind=kind)))
