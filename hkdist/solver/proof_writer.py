"""Streams the core's proof to a file, which appears under its name only once it is whole."""

import json
import math
import struct
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from hkdist.errors import RunError
from hkdist.solver.scaling import Scaled
from hkdist.storage import FORMAT_VERSIONS, Draft, cannot_write


class ProofWriter:
    """Call `finish`, and in any case `close`. docs/proofs.md has the format.

    A write that fails ends the proof and is kept in `fault`, so that the search can go on.
    """

    def __init__(self, path: Path) -> None:
        self._path = path
        self._scale: dict[str, float] = {"unit": 1, "offset": 0}
        self._draft: Draft | None = None
        self.fault: RunError | None = None
        self.lower_bound = math.inf
        """The most that the records prove."""
        with self._noting_faults():
            self._draft = Draft(path)
        self._start()

    def close(self) -> None:
        """Drops the file, unless it is finished."""
        draft, self._draft = self._draft, None
        if draft:
            draft.close()

    @contextmanager
    def _noting_faults(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            self.fault = cannot_write(self._path, error)
            self.close()  # at once, since the tour may need the space

    def _start(self) -> None:
        if self._draft:
            with self._noting_faults():
                self._draft.file.seek(0)
                self._draft.file.truncate()
        self._write(b"hkdist proof %d\n" % FORMAT_VERSIONS["proof"])

    def _write(self, data: bytes) -> None:
        if self._draft:
            with self._noting_faults():
                self._draft.file.write(data)

    def sink_for(self, scaled: Scaled) -> Callable[[bytes], Any]:
        """Starts over for a run of the core, and returns what takes its records."""
        self._start()
        self._scale = {"unit": scaled.unit, "offset": scaled.offset}
        return self._write

    def finish(self, claim: dict[str, Any]) -> None:
        """Ends the file with what it proves, and a checksum."""
        text = json.dumps(claim | self._scale).encode()
        self._write(text + struct.pack("<I", len(text)))
        if not self._draft:
            return
        with self._noting_faults():
            self._draft.file.seek(0)
            checksum = 0
            while block := self._draft.file.read(1 << 20):
                checksum = zlib.crc32(block, checksum)
            self._draft.file.write(struct.pack("<I", checksum) + b"end\n")
            self._draft.publish()
