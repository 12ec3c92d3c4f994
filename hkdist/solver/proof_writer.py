"""Streams the core's proof to a file, which appears under its name only once it is whole."""

import json
import math
import os
import struct
import threading
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, BinaryIO

from hkdist.errors import RunError
from hkdist.solver.scaling import Scaled
from hkdist.storage import FORMAT_VERSIONS, cannot_write


class ProofWriter:
    """Use it in a `with` block, and call `finish` in it. docs/proofs.md has the format.

    A write that fails ends the proof and is kept in `fault`, so that the search can go on.
    """

    def __init__(self, path: Path) -> None:
        self._path = path
        self._partial = path.with_name(
            f".{path.name}.{os.getpid()}-{threading.get_ident()}.partial"
        )
        self._scale: dict[str, float] = {"unit": 1, "offset": 0}
        self._file: BinaryIO | None = None
        self.fault: RunError | None = None
        self.lower_bound = math.inf
        """The most that the records prove."""
        with self._noting_faults():
            self._file = self._partial.open("w+b")
        self._start()

    def __enter__(self) -> "ProofWriter":
        return self

    def __exit__(self, *_: object) -> None:
        self._discard()

    @contextmanager
    def _noting_faults(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            self.fault = cannot_write(self._path, error)
            self._discard()  # at once, since the tour may need the space

    def _discard(self) -> None:
        file, self._file = self._file, None
        if file:
            with suppress(OSError):
                file.close()
            with suppress(OSError):
                self._partial.unlink()

    def _start(self) -> None:
        if self._file:
            with self._noting_faults():
                self._file.seek(0)
                self._file.truncate()
        self._write(b"hkdist proof %d\n" % FORMAT_VERSIONS["proof"])

    def _write(self, data: bytes) -> None:
        if self._file:
            with self._noting_faults():
                self._file.write(data)

    def sink_for(self, scaled: Scaled) -> Callable[[bytes], Any]:
        """Starts over for a run of the core, and returns what takes its records."""
        self._start()
        self._scale = {"unit": scaled.unit, "offset": scaled.offset}
        return self._write

    def finish(self, claim: dict[str, Any]) -> None:
        """Ends the file with what it proves, and a checksum."""
        text = json.dumps(claim | self._scale).encode()
        self._write(text + struct.pack("<I", len(text)))
        if not self._file:
            return
        with self._noting_faults():
            self._file.seek(0)
            checksum = 0
            while block := self._file.read(1 << 20):
                checksum = zlib.crc32(block, checksum)
            self._file.write(struct.pack("<I", checksum) + b"end\n")
            self._file.close()  # some file systems report a full disk only now
            self._partial.replace(self._path)
