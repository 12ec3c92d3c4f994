"""Answers the instances of a set, and does again only what its journal or its proofs lack."""

from collections.abc import Callable, Generator, Iterator
from contextlib import closing
from dataclasses import dataclass, replace
from itertools import chain
from typing import Any

from hkdist.api.answer_journal import AnswerJournal, Entry
from hkdist.api.labelled_files import Answer
from hkdist.api.proving import Proving
from hkdist.api.solve import solve
from hkdist.errors import InputError, prefixed
from hkdist.instances.fingerprint import fingerprint
from hkdist.instances.instance import Instance


@dataclass(frozen=True)
class Job:
    """An instance, its place in the set, and what an earlier call has stored for it."""

    number: int
    instance: Instance
    stored: Entry | None
    is_done: bool


def do_job(settings: dict[str, Any], proving: Proving | None, job: Job, check: Any = None) -> Entry:
    """Runs on a thread or an actor."""
    instance, settings = job.instance, settings | {"on_progress": check}
    if job.stored and job.is_done:
        return job.stored
    if job.stored:
        settings["initial_tour"] = job.stored.answer.tour
    with prefixed(instance.name):
        result, fault = (
            proving.solve(instance, settings) if proving else (solve(instance, **settings), None)
        )
    own = (result.tour, result.length, result.lower_bound, result.stats.seconds)
    return Entry(fingerprint(instance), Answer(instance.name, result.status, *own), fault)


def jobs_for(
    instances: Iterator[Instance],
    journal: AnswerJournal,
    settings: dict[str, Any],
    proving: Proving | None,
) -> Iterator[Job]:
    """A job for each instance. One that is stored is done, unless its proof is missing."""
    entries = iter(journal)
    for number, instance in enumerate(instances):
        stored = next(entries, None)
        if stored and stored.instance != fingerprint(instance):
            raise InputError(
                f"{instance.name} is not the instance that {journal.path} has an answer for; "
                "remove that file to start over, or write to another"
            )
        is_done = stored is not None
        if stored and proving:
            is_done = not stored.proof_fault and proving.covers(instance, stored.answer, settings)
        yield Job(number, instance, stored, is_done)


def answered(
    jobs: Iterator[Job], journal: AnswerJournal, run: Callable[[Iterator[Job]], Any]
) -> Generator[tuple[Instance, Entry], None, None]:
    """The answers in order. A new one is stored before it is yielded."""
    for first in jobs:
        if not (first.stored and first.is_done):
            break
        yield first.instance, first.stored
    else:
        return  # a finished set starts no threads, and no Ray
    revised: dict[int, Entry] = {}
    try:
        with closing(run(chain([first], jobs))) as outcomes:
            for job, entry in outcomes:
                if job.stored is None:
                    journal.append(entry)
                elif _differs(entry, job.stored):
                    revised[job.number] = entry
                yield job.instance, entry
    finally:
        journal.revise(revised)


def _differs(new: Entry, old: Entry) -> bool:
    return replace(new, answer=replace(new.answer, seconds=old.answer.seconds)) != old
