"""NumPy's .npy and .npz files."""

import io
import math
import zipfile
from typing import IO, Any

import numpy as np

from hkdist.errors import InputError, prefixed, reporting_damage
from hkdist.formats import objects
from hkdist.formats.text import too_large
from hkdist.instances import limits
from hkdist.instances.instance import Instance

NPY_MAGIC, ZIP_MAGIC = b"\x93NUMPY", b"PK\x03\x04"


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
        return [objects.from_array(array, kind)]
    if array.size == 0:
        raise InputError("there are no cities")
    instances = []
    for index, single in enumerate(array):
        with prefixed(f"instance {index}"):
            instances.append(objects.from_array(single, kind))
    return instances


def read_npy(data: bytes, kind: str | None) -> list[Instance]:
    """The instances in a .npy file: one, or a stack of them."""
    with reporting_damage():
        array = load_array(io.BytesIO(data), len(data))
    return _instances(array, kind)


def read_npz(data: bytes, kind: str | None) -> list[Instance]:
    """The instances in a .npz file's only array, or in the one named locs."""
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
