"""Joins the stops to the costs or times of a second file, by name or by position."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from hkdist.errors import InputError
from hkdist.formats.basics.guesses import guess
from hkdist.formats.documents import routing
from hkdist.formats.planning.sheet import Column, folded, nearest
from hkdist.formats.tables.cells import counts_up
from hkdist.instances import metrics
from hkdist.instances.instance import Instance

_MOST_LISTED = 3


def _unmatched(lost: list[str], spare: Sequence[str], lack: str) -> str:
    """Such as "the costs lack 'Mil' (the nearest name there is 'Mill')"."""

    def described(name: str) -> str:
        like = nearest(name, spare, 0.4)
        return f"{name[:60]!r}" + (f" (the nearest name there is {like[:60]!r})" if like else "")

    more = f" and {len(lost) - _MOST_LISTED:,} more" if lost[_MOST_LISTED:] else ""
    return f"{lack} {', '.join(map(described, lost[:_MOST_LISTED]))}{more}"


def _by_name(own: Sequence[str], theirs: Sequence[str], what: str) -> list[int]:
    """Two stops may share a name, and are then at one place."""
    if list(own) == list(theirs):
        return list(range(len(own)))
    form = folded if len(set(map(folded, theirs))) == len(theirs) else str
    row_of = {form(name): row for row, name in enumerate(theirs)}
    if len(row_of) < len(theirs):
        [(name, count)] = Counter(theirs).most_common(1)
        raise InputError(f"the {what} have {count} stops called {name!r}; give each its own name")
    wanted = set(map(form, own))
    lost = [name for name in dict.fromkeys(own) if form(name) not in row_of]
    spare = [name for name in theirs if form(name) not in wanted]
    if not lost and not spare:
        return [row_of[form(name)] for name in own]
    spellings = Counter(map(folded, theirs))
    if twice := next((name for name in spare if spellings[folded(name)] > 1), None):
        first, second, *_ = (name for name in theirs if folded(name) == folded(twice))
        raise InputError(
            f"the {what} have both {first[:60]!r} and {second[:60]!r}, which count as two stops; "
            "spell each stop one way throughout that file"
        )
    faults = [_unmatched(lost, spare or theirs, f"the {what} lack")] if lost else []
    faults += [_unmatched(spare, lost or own, "the stops lack")] if spare else []
    if len(spare) == len(theirs):
        faults.append("--constraints name=COLUMN joins by another column, name=none by position")
    raise InputError("; ".join(faults))


def _check_positions(stops: Instance, other: Instance, what: str) -> None:
    """A router moves each stop to the nearest road, but not to another stop."""
    assert stops.points is not None and other.points is not None
    distance = metrics.DISTANCES["great_circle"]
    for stop in np.flatnonzero(distance(stops.points, other.points) > 0.2).tolist():
        apart = distance(stops.points[stop], other.points)
        if apart.min() < apart[stop] / 4:
            raise InputError(
                f"stop {stops.label(stop)!r} is number {stop + 1} of the stops, but by its "
                f"position number {apart.argmin() + 1} of the {what}; put both in the same order"
            )


def _by_position(stops: Instance, other: Instance, what: str) -> list[int]:
    if stops.size != other.size:
        raise InputError(
            f"the {what} are for {other.size:,} stops, but there are {stops.size:,}; without names "
            "on both sides, they must be the same stops in the same order"
        )
    if stops.in_degrees and other.in_degrees:
        _check_positions(stops, other, what)
    return list(range(stops.size))


def _rows(
    stops: Instance, keys: list[Column] | None, other: Instance, what: str
) -> list[int] | None:
    """Each stop's row in `other`, or None if they go by position."""
    if keys is None or not other.names:
        return None
    theirs = set(map(folded, other.names))
    is_numbering = counts_up(other.names)
    candidates = [stops.names] if stops.names else []
    for column in keys:
        is_key = len(set(column.cells)) == stops.size and all(column.cells)
        if is_key and (not is_numbering or set(map(folded, column.cells)) == theirs):
            candidates.append(tuple(column.cells))

    def shared(names: Sequence[str]) -> int:
        return len(theirs.intersection(map(folded, names)))

    best = max(candidates, key=shared, default=None)
    if best is None or (not shared(best) and (is_numbering or not stops.names)):
        return None
    if counts_up(best) and (not shared(best) or (is_numbering and len(best) == other.size)):
        return None  # both only count their rows, perhaps one from 0 and one from 1
    if 2 * shared(best) < len(theirs) and routing.is_reply(other):  # it names streets, not stops
        if not (stops.in_degrees and other.in_degrees):
            guess(f"the {what} have other names than the stops, so they are joined by position")
        return None
    return _by_name(best, other.names, what)


def aligned(
    stops: Instance, keys: list[Column] | None, other: Instance, what: str
) -> tuple[Instance, str]:
    """`other` with its cities in the order of the stops, and the words for how they were joined.

    Args:
        stops: the instance of the first file.
        keys: its columns, any of which may hold the names in `other`. None joins by position.
        other: the matrix of the second file.
        what: "costs" or "times".
    """
    rows = _rows(stops, keys, other, what)
    how = "by position" if rows is None else "by name"
    rows = _by_position(stops, other, what) if rows is None else rows
    matrix = other.allowed_costs()
    np.fill_diagonal(matrix, 0)
    ordered = replace(
        Instance.from_matrix(matrix[np.ix_(rows, rows)]),
        names=tuple(other.names[row] for row in rows) if other.names else None,
        points=None if other.points is None else other.points[rows],
        in_degrees=other.in_degrees,
        cost_unit=other.cost_unit,
    )
    return ordered, f"{what} {other.reading}, joined {how}"
