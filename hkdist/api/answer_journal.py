"""The journal of `solve_all`: a line with the question, and then a line for each answer."""

import json
import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import Any

from hkdist.api.cities import as_lists
from hkdist.api.labelled_files import Answer
from hkdist.errors import InputError, prefixed
from hkdist.solver.result import Status
from hkdist.storage import FORMAT_VERSIONS, Journal, check_version, replacing


@dataclass(frozen=True)
class Entry:
    """An answer, with its instance's fingerprint."""

    instance: str
    answer: Answer
    proof_fault: str | None = None
    """Why the proof that was asked for could not be written."""


def _line(entry: Entry) -> dict[str, Any]:
    bound = entry.answer.lower_bound if math.isfinite(entry.answer.lower_bound) else None
    line = vars(entry.answer) | {"lower_bound": bound, "instance": entry.instance}
    return line | {"proof_fault": entry.proof_fault} if entry.proof_fault else line


def _entry(line: dict[str, Any]) -> Entry:
    bound = math.inf if line["lower_bound"] is None else line["lower_bound"]
    own = (line["tour"], line["length"], bound, line["seconds"])
    answer = Answer(line["name"], Status(line["status"]), *own)
    return Entry(line["instance"], answer, line.get("proof_fault"))


def _plain(value: Any) -> Any:
    return json.loads(json.dumps(value, default=repr))


def _asks_the_same(stored: dict[str, Any], question: dict[str, Any], given: dict[str, Any]) -> bool:
    for key in (stored.keys() | question.keys()) - {"proofs"}:  # missing proofs are made up for
        old, new = stored.get(key), question.get(key)
        if key == "check_proofs":
            old, new = bool(old), bool(new)
        # Earlier releases stored an array or a set as its repr, which may be cut or be an address.
        is_faithful = "..." not in str(old) and " at 0x" not in str(old)
        if old != new and not (key in given and is_faithful and old == _plain(given[key])):
            return False
    return True


class AnswerJournal:
    """Opening it compares the question, so that a resume cannot mix answers to two."""

    def __init__(self, path: Path, question: dict[str, Any], given: dict[str, Any]) -> None:
        """`given` holds the question's arguments as the caller wrote them."""
        self.path, self._journal = path, Journal(path)
        question = {key: _plain(as_lists(value)) for key, value in question.items()}
        for _, first in islice(self._journal.entries(), 1):
            with prefixed(str(path)):
                check_version("labels", first.get("format_version"))
            if not _asks_the_same(first["question"], question, given):
                raise InputError(
                    f"{path} holds answers for {first['question']}, not {question}; "
                    "remove it to start over, or write to another file"
                )
            return
        self._journal.append({"format_version": FORMAT_VERSIONS["labels"], "question": question})

    def __iter__(self) -> Iterator[Entry]:
        return (_entry(line) for _, line in islice(self._journal.entries(), 1, None))

    def append(self, entry: Entry) -> None:
        """Stores the next instance's answer."""
        self._journal.append(_line(entry))

    def revise(self, entries: Mapping[int, Entry]) -> None:
        """Replaces the answers with these numbers, all or none."""
        if not entries:
            return
        with replacing(self.path.resolve(), is_locked=True) as file:
            for number, (_, line) in enumerate(self._journal.entries(), -1):
                own = _line(entries[number]) if number in entries else line
                file.write(json.dumps(own).encode() + b"\n")
