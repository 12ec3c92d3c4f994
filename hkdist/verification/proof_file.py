"""Reads a proof's claim and its records. The file is untrusted: it holds numbers and JSON alone."""

import json
import re
import struct
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np

from hkdist.errors import InputError
from hkdist.instances.metrics import Ints
from hkdist.storage import check_version

_START, _END = b"hkdist proof ", b"end\n"
_MOST_NUMBERS, _LONGEST_CLAIM = 1 << 21, 1 << 27

Record = tuple[str, Ints]


class InvalidProof(Exception):
    """A proof that does not prove its claim."""


def require(condition: Any, fault: str) -> None:
    """Fails the proof, unless the condition holds."""
    if not condition:
        raise InvalidProof(fault)


def is_proof(path: Path) -> bool:
    """Whether the file starts as a proof does."""
    if not path.is_file():
        return False
    with path.open("rb") as file:
        start = file.read(len(_START))
    return bool(start) and _START.startswith(start)


class ProofFile:
    """An open proof whose version, ending and checksum are right."""

    def __init__(self, file: BinaryIO) -> None:
        self._file = file
        first_line = file.readline(32)
        if not first_line or not _START.startswith(first_line[: len(_START)]):
            raise InputError("this is not an hkdist proof")
        version = re.fullmatch(rb"hkdist proof (\d+)\n", first_line)
        check_version("proof", int(version[1]) if version else 1)
        self._first = file.tell()
        size = file.seek(0, 2)
        file.seek(max(size - 12, 0))
        ending = file.read()
        require(
            version and size >= self._first + 12 and ending.endswith(_END), "the file was cut short"
        )
        length, checksum = struct.unpack("<II", ending[:8])
        require(self._checksum(size - 8) == checksum, "the file is damaged: its checksum is wrong")
        self._last = size - 12 - length
        require(length <= _LONGEST_CLAIM and self._last >= self._first, "the claim is too long")
        file.seek(self._last)
        try:
            self.claim: dict[str, Any] = json.loads(file.read(length))
        except (ValueError, RecursionError):
            raise InvalidProof("the claim is not JSON") from None
        require(isinstance(self.claim, dict), "the claim is not a JSON object")

    def _checksum(self, size: int) -> int:
        self._file.seek(0)
        checksum = 0
        for done in range(0, size, 1 << 20):
            checksum = zlib.crc32(self._file.read(min(size - done, 1 << 20)), checksum)
        return checksum

    def records(self) -> Iterator[Record]:
        """Each record's kind and numbers, in order."""
        place = self._file.seek(self._first)
        while place < self._last:
            kind, width, count = struct.unpack("<cBI", self._file.read(6))
            place += 6 + width * count
            fits = width in (2, 4, 8) and count <= _MOST_NUMBERS and place <= self._last
            require(fits, "a record has an impossible size")
            numbers = np.frombuffer(self._file.read(width * count), f"<i{width}")
            yield kind.decode("latin-1"), numbers.astype(np.int64)


def claim_in(path: Path) -> dict[str, Any] | None:
    """What a proof claims, unchecked. None if the file is missing or is not a whole proof."""
    try:
        with path.open("rb") as file:
            return ProofFile(file).claim
    except (OSError, InputError, InvalidProof):
        return None
