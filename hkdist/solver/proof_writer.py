"""Streams the core's proof to a file, which appears under its name only once it is whole."""

import json
import math
import os
import struct
import threading
import zlib
from collections.abc import Callable
from pathlib import Path
from types import TracebackType
from typing import Any

from hkdist.solver.scaling import Scaled
from hkdist.storage import FORMAT_VERSIONS, cannot_write


class ProofWriter:
    """Use it in a `with` block, and call `finish` in it. docs/proofs.md has the format."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._partial = path.with_name(
            f".{path.name}.{os.getpid()}-{threading.get_ident()}.partial"
        )
        self._scale: dict[str, float] = {"unit": 1, "offset": 0}
        self.lower_bound = math.inf
        """The most that the records prove."""
        try:
            self._file = self._partial.open("w+b")
        except OSError as error:
            raise cannot_write(path, error) from None
        self._start()

    def __enter__(self) -> "ProofWriter":
        return self

    def __exit__(self, kind: Any, error: BaseException | None, trace: TracebackType | None) -> None:
        self._partial.unlink(missing_ok=True)
        try:
            self._file.close()
        except OSError as late:
            error = error or late
        if isinstance(error, OSError):
            raise cannot_write(self._path, error) from None

    def _start(self) -> None:
        self._file.seek(0)
        self._file.truncate()
        self._file.write(b"hkdist proof %d\n" % FORMAT_VERSIONS["proof"])

    def sink_for(self, scaled: Scaled) -> Callable[[bytes], Any]:
        """Starts over for a run of the core, and returns what takes its records."""
        self._start()
        self._scale = {"unit": scaled.unit, "offset": scaled.offset}
        return self._file.write

    def finish(self, claim: dict[str, Any]) -> None:
        """Ends the file with what it proves, and a checksum."""
        text = json.dumps(claim | self._scale).encode()
        self._file.write(text + struct.pack("<I", len(text)))
        self._file.seek(0)
        checksum = 0
        while block := self._file.read(1 << 20):
            checksum = zlib.crc32(block, checksum)
        self._file.write(struct.pack("<I", checksum) + b"end\n")
        self._file.flush()
        self._partial.replace(self._path)
