"""`hkdist.solve_all`."""

import os
import sys
import tempfile
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sized
from contextlib import ExitStack, closing
from dataclasses import replace
from functools import partial
from itertools import chain, islice
from pathlib import Path
from typing import Any

from hkdist.api.answer_journal import AnswerJournal
from hkdist.api.answering import answered, do_job, jobs_for
from hkdist.api.cities import ROUTE_KEYS, as_lists, asked_route
from hkdist.api.default_model import loaded_model
from hkdist.api.in_order import on_actors, on_threads
from hkdist.api.labelled_files import Answer, labelled_file
from hkdist.api.proving import Proving, proving_for
from hkdist.api.scheduling import SCHEDULE_KEYS, for_objective
from hkdist.datasets import folders
from hkdist.errors import InputError, RunError, prefixed
from hkdist.formats.basics import guesses
from hkdist.formats.objects import as_instance, instances_in
from hkdist.formats.reading import count_in, read_each
from hkdist.instances.instance import Instance
from hkdist.settings import check_number, local_cores
from hkdist.solver.idle_switches import checked
from hkdist.solver.options import SolverOptions
from hkdist.solver.result import COST, Status
from hkdist.storage import exclusively

_QUESTION_KEYS = (*ROUTE_KEYS, "upper_bound", "objective")


class SolvedSet:
    """The answers of `solve_all`. Iterating reads them from disk, in the order of the instances."""

    def __init__(self, journal: AnswerJournal, counts: Counter[Status], scratch: Any) -> None:
        self._journal, self._scratch = journal, scratch  # a scratch folder lives as long as this
        self.counts = dict(counts)
        """How many instances ended with each status."""

    def __len__(self) -> int:
        return sum(self.counts.values())

    def __iter__(self) -> Iterator[Answer]:
        # As a generator, it keeps this object and so the scratch folder alive.
        for entry in islice(self._journal, len(self)):
            yield entry.answer

    def __repr__(self) -> str:
        counts = ", ".join(f"{count:,} {status}" for status, count in self.counts.items())
        return f"SolvedSet({counts})"


def _is_path(source: Any) -> bool:
    return isinstance(source, str | os.PathLike)


def _instances(source: Any, options: dict[str, Any], outputs: list[Path]) -> Iterator[Instance]:
    if not (_is_path(source) or isinstance(source, Iterable)):
        raise InputError("solve_all takes a file, a folder, a stack of arrays or a list of them")
    for number, item in enumerate([source] if _is_path(source) else source):
        if not _is_path(item):
            with prefixed(f"instance {number}"):
                instance = as_instance(item, **options)
            yield instance if instance.name else replace(instance, name=f"instance {number}")
            continue
        path = Path(item).expanduser()
        if path.resolve() in outputs:
            raise InputError(f"{path} is an input, and would be overwritten")
        for file in folders.instance_files(path) if path.is_dir() else [path]:
            if file.resolve() not in outputs:
                yield from read_each(file, **options)


def _with_schedule(
    instances: Iterator[Instance], settings: dict[str, Any], schedule: dict[str, Any]
) -> Iterator[Instance]:
    """Each instance carries all that is asked of it, so that its fingerprint and its label do."""
    ends = {key: settings.get(key) for key in ("start", "end", "closed")}
    for given in instances:
        with prefixed(given.name):
            instance = for_objective(given.scheduled(**schedule), settings.get("objective", COST))
            if not (instance.is_plain and instance.start is None):
                route = asked_route(instance, **ends)
                instance = instance.routed(start=route.start, end=route.end, closed=route.closed)
        yield instance


def _settings(given: dict[str, Any]) -> dict[str, Any]:
    """The arguments of each `solve`, with what is slow to make done once."""
    of_the_search = {"on_progress", "on_node", "on_branch", "edge_scores", "edge_labels"}
    if refused := {"initial_tour", "proof", *of_the_search}.intersection(given):
        raise InputError(f"solve_all does not take {min(refused)}")
    solver, model = given.get("solver", "fast"), given.get("model")
    options = solver if isinstance(solver, SolverOptions) else SolverOptions.preset(solver)
    model = loaded_model(model)
    options = checked(options, model, stacklevel=4)
    limit = given.get("time_limit", options.time_limit)
    options = replace(
        options, certificate=False, time_limit=options.time_limit if limit is None else limit
    )
    question = {key: as_lists(given[key]) for key in _QUESTION_KEYS if key in given}
    return given | question | {"solver": options, "model": model}


def _question(settings: dict[str, Any], proving: Proving | None) -> dict[str, Any]:
    question = {key: settings[key] for key in _QUESTION_KEYS if settings.get(key) is not None}
    if question.get("objective") == COST:  # as it was before there was another
        del question["objective"]
    for key in ("time_limit", "node_limit", "tolerance"):
        question[key] = getattr(settings["solver"], key)
    if proving:
        question |= {"proofs": bool(proving.folder), "check_proofs": proving.is_checked}
    return question


def _count_under(path: Path, options: dict[str, Any]) -> int:
    files = folders.instance_files(path) if path.is_dir() else [path]
    return sum(count_in(file, options.get("kind")) for file in files)


def _with_bar(items: Iterator[Any], source: Any, options: dict[str, Any]) -> Iterable[Any]:
    if not sys.stderr.isatty():
        return items
    try:
        from tqdm import tqdm
    except ImportError:  # an installation with NumPy alone
        return items
    sources = [source] if _is_path(source) else source
    total = len(sources) if isinstance(sources, Sized) else None
    if isinstance(sources, list | tuple | set):  # any other iterable might be used up
        total = sum(_count_under(Path(one), options) if _is_path(one) else 1 for one in sources)
    return tqdm(items, "solving", total, unit=" instances")


def solve_all(
    instances: Any,
    out: str | os.PathLike[str] | None = None,
    *,
    threads: int | None = None,
    cluster: str | None = None,
    workers: int | None = None,
    progress: bool = True,
    reading: dict[str, Any] | None = None,
    proofs: str | os.PathLike[str] | None = None,
    check_proofs: bool = False,
    **settings: Any,
) -> SolvedSet:
    """Solves every instance of a set, several at a time, in order and in flat memory.

    Args:
        instances: a file or a folder, a stack of arrays, or any iterable of files or instances.
        out: the labelled set to write: .npz, or else an instance and its tour a line. Each answer
            also goes at once to OUT.jsonl, from which the same call goes on after an interruption.
        threads: how many instances are solved at a time; by default, one for each core.
        cluster: solves on Ray actors in place of threads, as in `solve`.
        workers: how many actors.
        progress: shows a bar, if standard error is a terminal.
        reading: options for `hkdist.read`, such as {"kind": "lines"}.
        proofs: a folder for a proof of each answer. On a cluster, the workers must see it. A stored
            answer whose proof is not there is solved again, from its tour. If a proof cannot be
            written, the set is finished all the same, and a RunError holds it as its `result`.
        check_proofs: checks each answer's proof before it is stored; one that fails is a RunError.
        settings: further arguments of `solve`, such as `time_limit` or `weight`, for each instance.
    """
    given, settings = settings, _settings(settings)
    reading = dict(reading or {})
    reading |= {key: as_lists(reading[key]) for key in ("columns", "missing") if key in reading}
    if (weight := settings.pop("weight", None)) is not None:  # graphs are read before `solve`
        reading["weight"] = weight
    schedule = {key: settings.pop(key) for key in SCHEDULE_KEYS if key in settings}
    schedule |= {key: list(own) for key, own in schedule.items() if isinstance(own, Iterator)}
    threads = local_cores() if threads is None else threads
    check_number("threads", threads, 1, 1024, whole=True)
    proving = proving_for(proofs, check_proofs)
    solve_one = partial(do_job, settings, proving)
    run: Callable[..., Any] = partial(on_threads, solve_one, threads=threads)
    if cluster is not None or workers is not None:
        run = partial(on_actors, solve_one, cluster=cluster, workers=workers)

    scratch = None if out else tempfile.TemporaryDirectory(prefix="hkdist-")
    path = Path(scratch.name, "set") if scratch else Path(out or "").expanduser()
    if not path.parent.is_dir() or path.is_dir():
        raise InputError(f"cannot write to {path}")
    if isinstance(instances, Mapping):
        instances = instances_in(instances) or instances
    found = guesses.located(_instances(instances, reading, [path.resolve()]), "")
    found = _with_schedule(found, settings, schedule)
    first = list(islice(found, 1))  # bad input is refused before any file is made
    if not first:
        raise InputError("there are no instances")
    counts: Counter[Status] = Counter()
    returns = settings.get("end") in (None, settings.get("start"))
    closed = returns and settings.get("closed") is not False
    record = path.with_name(f"{path.name}.jsonl")
    with exclusively(record):
        journal = AnswerJournal(record, _question(settings, proving), given)
        jobs = jobs_for(chain(first, found), journal, settings, proving)
        fault, unproved = None, 0
        try:
            with ExitStack() as stack:
                add = stack.enter_context(labelled_file(path, closed)) if out else None
                done = stack.enter_context(closing(answered(jobs, journal, run)))
                for instance, entry in _with_bar(done, instances, reading) if progress else done:
                    counts[entry.answer.status] += 1
                    if proving and entry.proof_fault:
                        fault, unproved = fault or entry.proof_fault, unproved + 1
                    if add:
                        add(instance, entry.answer)
            if fault:
                raise RunError(f"{fault}. All answers are kept, {unproved:,} without a proof")
        except RunError as error:
            error.result = SolvedSet(journal, counts, scratch)
            raise
    return SolvedSet(journal, counts, scratch)
