"""Each instance's optimum: from the user's table, from the cache, or from our own solver."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path, PurePosixPath

from filelock import FileLock
from tqdm import tqdm

from hkdist.datasets.splits import Source, Stored
from hkdist.distributed import tasks
from hkdist.distributed.pool import Pool
from hkdist.distributed.worker import Failure
from hkdist.errors import InputError, prefixed
from hkdist.formats.basics import numbers, text
from hkdist.formats.reading import stem
from hkdist.formats.tables.cells import read_cells
from hkdist.instances.fingerprint import fingerprint
from hkdist.solver.options import SolverOptions
from hkdist.solver.result import Status
from hkdist.storage import FORMAT_VERSIONS, Journal


@dataclass(frozen=True)
class Optimum:
    """The length that an evaluation takes for an instance's optimum."""

    length: float
    proved: bool = True
    """If not, `length` is that of the best tour found."""


def _read_table(path: Path) -> dict[str, list[tuple[PurePosixPath, float]]]:
    """Entries by the stem of their name."""
    rows, delimiter = read_cells(text.decode(text.read_bytes(path)), None)
    header = [cell.casefold() for cell in rows[0].cells]
    naming = next(
        (header.index(word) for word in ("file", "name", "instance") if word in header), None
    )
    if naming is None or "optimum" not in header:
        raise InputError("expected the columns file (or name) and optimum")
    column = header.index("optimum")
    rows = [row for row in rows[1:] if len(row.cells) > max(naming, column) and row.cells[column]]
    decimal = numbers.decimal_mark(((row.line, row.cells[column]) for row in rows), delimiter)
    entries: dict[str, list[tuple[PurePosixPath, float]]] = {}
    for row in rows:
        value = numbers.parse(row.cells[column], decimal)
        if value is None or not math.isfinite(value):
            raise InputError(f"line {row.line}: {row.cells[column]!r} is not a number")
        name = PurePosixPath(row.cells[naming].replace("\\", "/"))
        entries.setdefault(_key(name.name), []).append(
            (name, int(value) if value.is_integer() else value)
        )
    return entries


def _key(name: str) -> str:
    file, _, index = name.partition("#")
    return f"{stem(file)}#{index}"


def given_optima(path: Path, sources: Sequence[Source]) -> dict[str, Optimum]:
    """By source name. Where file names repeat, their folders decide."""
    with prefixed(f"evaluate.optima: {path}"):
        entries = _read_table(path)
        found = {}
        namesakes = Counter(_key(PurePosixPath(source.name).name) for source in sources)
        for source in sources:
            key = _key(PurePosixPath(source.name).name)
            matches = entries.get(key, [])
            if max(len(matches), namesakes[key]) > 1 and isinstance(source, Stored):
                folders = source.path.parent.parts[::-1]
                matches = [
                    m
                    for m in matches
                    if m[0].parent.parts[::-1] == folders[: len(m[0].parent.parts)]
                ]
            if len({value for _, value in matches}) > 1:
                raise InputError(f"it gives several optima for {source.name}")
            if matches:
                found[source.name] = Optimum(matches[0][1])
        if not found:
            raise InputError("it names none of the instances")
    return found


def find_optima(
    pool: Pool, sources: Sequence[Source], cache: Path, time_limit: float
) -> dict[str, Optimum]:
    """Instances that have no tour, or crash their worker, are left out."""
    with FileLock(f"{cache}.lock"):
        journal = Journal(cache)
        cached = {
            entry["instance"]: Optimum(entry["length"], entry["proved"])
            for _, entry in journal.entries()
            if entry["format_version"] == FORMAT_VERSIONS["optima"]
            and (entry["proved"] or entry["time_limit"] >= time_limit)
        }
    keys = {source.name: fingerprint(source.load()) for source in sources}
    missing = [source for source in sources if keys[source.name] not in cached]
    options = SolverOptions(time_limit=time_limit, certificate=False)
    calls = ((keys[source.name], (source.portable(), options, None, None, 0)) for source in missing)
    for key, result in tqdm(
        pool.stream(tasks.solve, calls), "optima", len(missing), leave=False, disable=None
    ):
        if isinstance(result, Failure) or result.length is None:
            continue
        cached[key] = Optimum(result.length, result.status == Status.OPTIMAL)
        entry = {
            "format_version": FORMAT_VERSIONS["optima"],
            "instance": key,
            "time_limit": time_limit,
        }
        with FileLock(f"{cache}.lock"):
            journal.append(entry | {"length": result.length, "proved": cached[key].proved})
    return {name: cached[key] for name, key in keys.items() if key in cached}
