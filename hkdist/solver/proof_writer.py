"""Streams the core's proof to a file, which appears under its name only once it is whole."""

import json
import math
import os
import struct
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, BinaryIO

from hkdist.errors import RunError
from hkdist.solver.scaling import Scaled
from hkdist.storage import FORMAT_VERSIONS, Draft, cannot_write

_FIRST_LINE = b"hkdist proof %d\n" % FORMAT_VERSIONS["proof"]
_BLOCK = 1 << 20


def _cut_out(file: BinaryIO, start: int, end: int) -> int:
    """Moves what follows `end` up to `start`. Returns where it ends now."""
    size = file.seek(0, os.SEEK_END)
    if start < end:
        for done in range(0, size - end, _BLOCK):
            file.seek(end + done)
            block = file.read(_BLOCK)
            file.seek(start + done)
            file.write(block)
    return size - (end - start)


class ProofWriter:
    """Call `finish`, and in any case `close`. docs/proof-format.md has the format.

    A search may start over and then be stopped, so the file keeps the run that proves the most.
    A write that fails ends the proof and is kept in `fault`, so that the search can go on.
    """

    def __init__(self, path: Path) -> None:
        self._path = path
        self._terms: dict[str, Any] = {}  # in which the kept run is stated, for the claim
        self._kept_end = len(_FIRST_LINE)
        self._draft: Draft | None = None
        self.fault: RunError | None = None
        self.lower_bound = math.inf
        """The most that the kept run proves."""
        with self._noting_faults():
            self._draft = Draft(path)
        self.write(_FIRST_LINE)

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

    def write(self, data: bytes) -> None:
        """Takes the next records of a run."""
        if self._draft:
            with self._noting_faults():
                self._draft.file.write(data)

    def end_run(self, scaled: Scaled, bound: float) -> None:
        """Keeps the run that was just written, unless an earlier one proves more."""
        is_better = not self._terms or bound >= self.lower_bound
        if is_better:
            self._terms, self.lower_bound = {"unit": scaled.unit, "offset": scaled.offset}, bound
        if not self._draft:
            return
        with self._noting_faults():
            file = self._draft.file
            if is_better:
                self._kept_end = _cut_out(file, len(_FIRST_LINE), self._kept_end)
            file.truncate(file.seek(self._kept_end))

    def note_merging(self, groups: list[list[int]], bound: float) -> None:
        """Says that the search so far had these cities merged, and what it proves of them all."""
        self._terms["groups"], self.lower_bound = groups, bound

    def finish(self, claim: dict[str, Any]) -> None:
        """Ends the file with what it proves, and a checksum."""
        text = json.dumps(claim | {"unit": 1, "offset": 0} | self._terms).encode()
        self.write(text + struct.pack("<I", len(text)))
        if not self._draft:
            return
        with self._noting_faults():
            self._draft.file.seek(0)
            checksum = 0
            while block := self._draft.file.read(_BLOCK):
                checksum = zlib.crc32(block, checksum)
            self._draft.file.write(struct.pack("<I", checksum) + b"end\n")
            self._draft.publish()
