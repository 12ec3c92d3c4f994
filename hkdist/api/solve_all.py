"""`hkdist.solve_all`."""

import json
import math
import os
import sys
import tempfile
from collections import Counter
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import ExitStack, closing
from dataclasses import asdict, replace
from functools import partial
from itertools import chain, islice
from pathlib import Path
from typing import Any

from hkdist.api.default_model import NO_MODEL
from hkdist.api.in_order import on_actors, on_threads
from hkdist.api.labelled_files import Answer, labelled_file
from hkdist.api.proving import Proving, proving_for
from hkdist.api.solve import solve
from hkdist.datasets import folders
from hkdist.errors import InputError, prefixed
from hkdist.formats import guesses
from hkdist.formats.objects import as_instance
from hkdist.formats.reading import count_in, read_each
from hkdist.instances.fingerprint import fingerprint
from hkdist.instances.instance import Instance
from hkdist.learning.loading import load_model
from hkdist.settings import check_number, local_cores
from hkdist.solver.options import SolverOptions
from hkdist.solver.result import Status
from hkdist.storage import FORMAT_VERSIONS, Journal, check_version, exclusively

_ROUTE_KEYS = ("start", "end", "closed", "mandatory", "forbidden", "revisit", "upper_bound")


class SolvedSet:
    """The answers of `solve_all`. Iterating reads them from disk, in the order of the instances."""

    def __init__(self, journal: Journal, counts: Counter[Status], scratch: Any) -> None:
        self._journal, self._scratch = journal, scratch  # a scratch folder lives as long as this
        self.counts = dict(counts)
        """How many instances ended with each status."""

    def __len__(self) -> int:
        return sum(self.counts.values())

    def __iter__(self) -> Iterator[Answer]:
        return (_answer(entry) for _, entry in islice(self._journal.entries(), 1, len(self) + 1))

    def __repr__(self) -> str:
        counts = ", ".join(f"{count:,} {status}" for status, count in self.counts.items())
        return f"SolvedSet({counts})"


def _answer(entry: dict[str, Any]) -> Answer:
    bound = math.inf if entry["lower_bound"] is None else entry["lower_bound"]
    own = (entry["tour"], entry["length"], bound, entry["seconds"])
    return Answer(entry["name"], Status(entry["status"]), *own)


def _entry(instance: Instance, answer: Answer) -> dict[str, Any]:
    bound = answer.lower_bound if math.isfinite(answer.lower_bound) else None
    return vars(answer) | {"lower_bound": bound, "instance": fingerprint(instance)}


def _solve_one(
    settings: dict[str, Any], proving: Proving | None, instance: Instance, check: Any = None
) -> Answer:
    settings = settings | {"on_progress": check}
    with prefixed(instance.name):
        result = proving.solve(instance, settings) if proving else solve(instance, **settings)
    return Answer(
        instance.name,
        result.status,
        result.tour,
        result.length,
        result.lower_bound,
        result.stats.seconds,
    )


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


def _settings(given: dict[str, Any]) -> dict[str, Any]:
    """The arguments of each `solve`, with what is slow to make done once."""
    if refused := {"on_progress", "initial_tour", "proof"}.intersection(given):
        raise InputError(f"solve_all does not take {min(refused)}")
    solver, model = given.get("solver", "fast"), given.get("model")
    options = solver if isinstance(solver, SolverOptions) else SolverOptions.preset(solver)
    if isinstance(model, str | os.PathLike) and model != NO_MODEL:
        model = load_model(model)
    limit = given.get("time_limit", options.time_limit)
    options = replace(
        options, certificate=False, time_limit=options.time_limit if limit is None else limit
    )
    return given | {"solver": options, "model": model}


def _opened_journal(path: Path, settings: dict[str, Any], proving: Proving | None) -> Journal:
    """Its first line holds the question, so that a resume cannot mix answers to two."""
    question = {key: settings[key] for key in _ROUTE_KEYS if settings.get(key) is not None}
    options = asdict(settings["solver"])
    question |= {key: options[key] for key in ("time_limit", "node_limit", "tolerance")}
    if proving:
        question |= {"proofs": bool(proving.folder), "check_proofs": proving.is_checked}
    question = json.loads(json.dumps(question, default=repr))
    journal = Journal(path)
    for _, first in islice(journal.entries(), 1):
        with prefixed(str(path)):
            check_version("labels", first.get("format_version"))
        if first["question"] != question:
            raise InputError(
                f"{path} holds answers for {first['question']}, not {question}; "
                "remove it to start over, or write to another file"
            )
        return journal
    journal.append({"format_version": FORMAT_VERSIONS["labels"], "question": question})
    return journal


def _answered(
    instances: Iterator[Instance], journal: Journal, run: Callable[[Iterator[Instance]], Any]
) -> Generator[tuple[Instance, Answer], None, None]:
    """The answers that the journal has, and then new ones, each stored before it is yielded."""
    stored = islice(journal.entries(), 1, None)
    for (_, entry), instance in zip(stored, instances, strict=False):
        if entry["instance"] != fingerprint(instance):
            raise InputError(
                f"{instance.name} is not the instance that {journal.path} has an answer for; "
                "remove that file to start over, or write to another"
            )
        yield instance, _answer(entry)
    for first in islice(instances, 1):  # a finished set starts no threads, and no Ray
        with closing(run(chain([first], instances))) as outcomes:
            for instance, answer in outcomes:
                journal.append(_entry(instance, answer))
                yield instance, answer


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
    total = None
    if hasattr(sources, "__len__"):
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
        proofs: a folder for a proof of each answer. On a cluster, the workers must see it.
        check_proofs: checks each answer's proof before it is stored; one that fails is a RunError.
        settings: further arguments of `solve`, such as `time_limit`, for each instance.
    """
    settings, reading = _settings(settings), reading or {}
    threads = local_cores() if threads is None else threads
    check_number("threads", threads, 1, 1024, whole=True)
    proving = proving_for(proofs, check_proofs)
    solve_one = partial(_solve_one, settings, proving)
    run: Callable[..., Any] = partial(on_threads, solve_one, threads=threads)
    if cluster is not None or workers is not None:
        run = partial(on_actors, solve_one, cluster=cluster, workers=workers)

    scratch = None if out else tempfile.TemporaryDirectory(prefix="hkdist-")
    path = Path(scratch.name, "set") if scratch else Path(out or "").expanduser()
    if not path.parent.is_dir() or path.is_dir():
        raise InputError(f"cannot write to {path}")
    found = guesses.located(_instances(instances, reading, [path.resolve()]), "")
    first = list(islice(found, 1))  # bad input is refused before any file is made
    if not first:
        raise InputError("there are no instances")
    counts: Counter[Status] = Counter()
    with ExitStack() as stack:
        record = path.with_name(f"{path.name}.jsonl")
        stack.enter_context(exclusively(record))
        journal = _opened_journal(record, settings, proving)
        closed = settings.get("closed") is not False and settings.get("end") in (
            None,
            settings.get("start"),
        )
        add = stack.enter_context(labelled_file(path, closed)) if out else None
        answered = stack.enter_context(closing(_answered(chain(first, found), journal, run)))
        for instance, answer in _with_bar(answered, instances, reading) if progress else answered:
            counts[answer.status] += 1
            if add:
                add(instance, answer)
    return SolvedSet(journal, counts, scratch)
