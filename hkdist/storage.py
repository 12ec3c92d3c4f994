"""Files that are written whole or not at all, and that say what they are.

A stored file is a NumPy .npz archive of plain arrays. Its member `header` is JSON with the kind,
the format version and any other facts. Nothing in it is ever unpickled or run.
"""

import fcntl
import io
import json
import os
import threading
import zipfile
from collections.abc import Iterator, Mapping
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np

from hkdist.errors import InputError, RunError, prefixed, reporting_damage
from hkdist.formats.structures.numpy_files import load_array

FORMAT_VERSIONS = {
    "model": 1,
    "checkpoint": 1,
    "subgraphs": 1,
    "results": 1,
    "bounds": 1,
    "run": 1,
    "solution": 2,
    "optima": 1,
    "labels": 1,
    "proof": 2,
}
_INTACT = "what was saved before is intact"


def check_version(kind: str, version: Any) -> None:
    """Refuses a file without a format version, or with a newer one than we know."""
    known = FORMAT_VERSIONS[kind]
    if not isinstance(version, int) or version < 1:
        raise InputError(f"this is not an hkdist {kind} file: it has no format version")
    if version > known:
        raise InputError(
            f"this {kind} file has format version {version}, and this hkdist reads up to "
            f"{known}; upgrade hkdist"
        )


def cannot_write(path: Path, error: OSError, kept: str = _INTACT) -> RunError:
    """The error for a write that failed and harmed nothing."""
    return RunError(f"cannot write {path}: {error.strerror or error}; {kept}")


class Draft:
    """A hidden file that takes the place of `path` when published, and is dropped when closed."""

    def __init__(self, path: Path, is_locked: bool = False) -> None:
        # Under a lock the name can be fixed, so that the next run overwrites what a kill left.
        owner = "" if is_locked else f".{threading.get_native_id()}"
        self._path, self._partial = path, path.with_name(f".{path.name}{owner}.partial")
        self.file = self._partial.open("w+b")

    def publish(self) -> None:
        """Gives the file its name."""
        self.file.close()  # some file systems report a full disk only now
        self._partial.replace(self._path.resolve())

    def close(self) -> None:
        """Removes what has not been published."""
        for tidy in (self.file.close, self._partial.unlink):
            with suppress(OSError):
                tidy()


@contextmanager
def replacing(path: Path, is_locked: bool = False, kept: str = _INTACT) -> Iterator[BinaryIO]:
    """Yields a file to write, so that a crash or a full disk leaves the old one whole."""
    try:
        if path.exists() and not path.is_file():  # such as /dev/stdout, which must not be replaced
            with path.open("wb") as device:
                yield device
            return
        with closing(Draft(path, is_locked)) as draft:
            yield draft.file
            draft.file.flush()
            os.fsync(draft.file.fileno())
            draft.publish()
    except OSError as error:
        raise cannot_write(path, error, kept) from None


def write_atomically(path: Path, contents: bytes) -> None:
    """Replaces a file whole or not at all."""
    with replacing(path) as file:
        file.write(contents)


def save_arrays(path: Path, kind: str, facts: Mapping[str, Any], arrays: Mapping[str, Any]) -> None:
    """Writes arrays, under a header with the kind, its format version and `facts`."""
    header = json.dumps({"kind": kind, "format_version": FORMAT_VERSIONS[kind], **facts})
    contents = io.BytesIO()
    np.savez_compressed(contents, header=np.frombuffer(header.encode(), np.uint8), **arrays)
    write_atomically(path, contents.getvalue())


def load_arrays(path: Path, *kinds: str) -> tuple[dict[str, Any], dict[str, Any]]:
    """The header and the arrays of a file of one of these kinds."""
    with prefixed(str(path)):
        if not path.is_file():
            raise InputError("no such file")
        with reporting_damage(), zipfile.ZipFile(path) as archive:
            arrays = {}
            for member in archive.infolist():
                with archive.open(member) as stream:
                    arrays[member.filename.removesuffix(".npy")] = load_array(
                        stream, member.file_size
                    )
            header = json.loads(arrays.pop("header").tobytes()) if "header" in arrays else {}
        if not isinstance(header, dict) or header.get("kind") not in kinds:
            raise InputError(f"this is not an hkdist {kinds[0]} file")
        check_version(header["kind"], header.get("format_version"))
    return header, arrays


class Journal:
    """A file of JSON lines that only grows. A line that a crash cut short is dropped on opening."""

    def __init__(self, path: Path) -> None:
        self.path = path
        path.touch()
        with path.open("rb+") as file:
            file.truncate(sum(len(line) for line in file if line.endswith(b"\n")))

    def append(self, entry: Mapping[str, Any]) -> None:
        """Adds an entry, or leaves the file as it was."""
        size = self.path.stat().st_size
        try:
            with self.path.open("ab") as file:
                file.write(json.dumps(entry).encode() + b"\n")
        except OSError as error:
            os.truncate(self.path, size)
            raise cannot_write(self.path, error) from None

    def entries(self, offset: int = 0) -> Iterator[tuple[int, dict[str, Any]]]:
        """The entries from a byte offset on, each with the offset that follows it."""
        with self.path.open("rb") as file:
            file.seek(offset)
            for line in file:
                if not line.endswith(b"\n"):
                    return
                with prefixed(f"{self.path}, byte {offset}"), reporting_damage():
                    entry = json.loads(line)
                offset += len(line)
                yield offset, entry


@contextmanager
def exclusively(path: Path) -> Iterator[None]:
    """Keeps other processes from a file, or fails if one has it. A kill frees it."""
    try:
        file = path.open("ab")
    except OSError as error:
        raise cannot_write(path, error) from None
    with file:
        try:
            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise InputError(f"{path} is in use by another process") from None
        yield
