"""Reads any supported file, telling its format by its contents."""

import os
from dataclasses import replace
from pathlib import Path
from typing import Any

from hkdist.errors import InputError, prefixed
from hkdist.formats import lines, numpy_files, text, tsplib
from hkdist.formats.options import ReadOptions
from hkdist.formats.table import read_table
from hkdist.formats.tsplib_sections import is_tsplib
from hkdist.instances.instance import Instance

PathLike = str | os.PathLike[str]


def stem(path: PathLike) -> str:
    """A file's name without its ending, and without .gz."""
    return Path(Path(path).name.removesuffix(".gz")).stem


def parse(data: bytes, options: ReadOptions, suffix: str = "") -> list[Instance]:
    """The instances in a file's bytes. `suffix` is the ending of its name."""
    if data.startswith(numpy_files.NPY_MAGIC):
        return numpy_files.read_npy(data, options.kind)
    if data.startswith(numpy_files.ZIP_MAGIC):
        return numpy_files.read_npz(data, options.kind)
    contents = text.decode(data, options.encoding)
    if suffix in (".tsp", ".atsp") or is_tsplib(contents):
        return [tsplib.read_tsplib(contents)]
    if options.kind == "lines" or lines.is_line_set(contents):
        return lines.read_lines(contents)
    return [read_table(contents, options)]


def read_all(path: PathLike, **options: Any) -> list[Instance]:
    """Every instance in a file, named after it. See `read` for the options."""
    if unknown := options.keys() - ReadOptions.__dataclass_fields__.keys():
        raise InputError(f"unknown option {min(unknown)!r} for reading a file")
    suffix = Path(Path(path).name.lower().removesuffix(".gz")).suffix
    with prefixed(os.fspath(path)):
        instances = parse(text.read_bytes(Path(path)), ReadOptions(**options), suffix)
    if len(instances) == 1:
        return [replace(instances[0], name=stem(path))]
    return [replace(one, name=f"{stem(path)}-{index}") for index, one in enumerate(instances)]


def read(path: PathLike, *, index: int | None = None, **options: Any) -> Instance:
    """The instance in a TSPLIB, CSV, NumPy or one-a-line file; of several, the one at `index`.

    The options settle what a table leaves open: `kind` ("points", "matrix" or "lines"),
    `encoding`, `delimiter`, `decimal`, `header` and `columns`.
    """
    instances = read_all(path, **options)
    if (index is None and len(instances) > 1) or not 0 <= (index or 0) < len(instances):
        raise InputError(
            f"{os.fspath(path)} holds {len(instances)} instances: "
            f"pass an index from 0 to {len(instances) - 1}, or use read_all"
        )
    return instances[index or 0]


def read_tour(path: PathLike, instance: Instance) -> list[int]:
    """The tour in a TSPLIB .tour file, as positions in `instance`."""
    with prefixed(os.fspath(path)):
        return tsplib.parse_tour(text.decode(text.read_bytes(Path(path))), instance)
