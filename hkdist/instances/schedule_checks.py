"""Turns the windows, times and precedences that users pass into checked arrays."""

import math
from collections.abc import Callable, Iterable, Mapping
from typing import Any, Protocol

import numpy as np

from hkdist.errors import InputError, prefixed
from hkdist.instances import checks, limits
from hkdist.instances.metrics import Floats

Pairs = tuple[tuple[int, int], ...]
NO_WINDOW = (-math.inf, math.inf)
_MOST_NAMED = 12


class Stops(Protocol):
    """What the checks need to know of an instance."""

    @property
    def size(self) -> int:
        """The number of stops."""

    def find(self, city: Any, what: str) -> int:
        """The position of a stop that is given by position or by name."""

    def label(self, city: int) -> str:
        """How errors call the stop."""


def _is_list(given: Any) -> bool:
    is_scalar_array = getattr(given, "ndim", None) == 0
    return isinstance(given, Iterable) and not (isinstance(given, str | bytes) or is_scalar_array)


def _number(given: Any, absent: float) -> float:
    if given is None:
        return absent
    try:
        if isinstance(given, str | bytes | bool):
            raise TypeError
        return float(given)
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"{str(given)[:40]!r} is not a usable number") from None


def _window(given: Any) -> tuple[float, float]:
    if given is None:
        return NO_WINDOW
    ends = list(given) if _is_list(given) else []
    if len(ends) != 2:
        raise InputError(f"{str(given)[:40]} is not a pair of the earliest and the latest time")
    return _number(ends[0], -math.inf), _number(ends[1], math.inf)


def _by_stop(
    given: Any, values: Floats, stops: Stops, what: str, convert: Callable[[Any], Any]
) -> Floats:
    """A dict changes `values` for the stops that it names. A list replaces them all."""
    given = checks.without_gradients(given)
    if hasattr(given, "iloc"):  # pandas: an index of texts names the stops
        rows = given.to_numpy()
        is_named = any(isinstance(key, str) for key in given.index)
        given = dict(zip(given.index, rows, strict=True)) if is_named else rows
    if isinstance(given, Mapping):
        entries = {stops.find(key, f"a stop with a {what}"): own for key, own in given.items()}
        if len(entries) < len(given):
            raise InputError(f"a stop is given a {what} twice, by its position and by its name")
    elif not _is_list(given):
        raise InputError(f"give a {what} for each stop, in a list or a dict, not {given!r}")
    else:
        given = given if isinstance(given, np.ndarray) else list(given)
        if len(given) != stops.size:
            raise InputError(f"there are {len(given)} {what}s for {stops.size} stops")
        if (array := _plain_array(given, values.shape)) is not None:
            return array
        entries = dict(enumerate(given.tolist() if isinstance(given, np.ndarray) else given))
    values = values.copy()
    for stop, own in entries.items():
        try:
            values[stop] = convert(own)
        except InputError as error:
            raise InputError(f"the {what} of stop {stops.label(stop)}: {error}") from None
    return values


def _plain_array(given: Any, shape: tuple[int, ...]) -> Floats | None:
    """The quick way, for numbers without gaps."""
    if np.ma.isMaskedArray(given):
        return None
    try:
        array = np.asarray(given)
    except ValueError:
        return None
    return array.astype(float) if array.dtype.kind in "iuf" and array.shape == shape else None


def checked_windows(given: Any, known: Floats | None, stops: Stops) -> Floats:
    """The earliest and the latest start of service at each stop, infinite where there is none."""
    known = np.full((stops.size, 2), NO_WINDOW) if known is None else known
    windows = _by_stop(given, known, stops, "window", _window)
    usable = (np.abs(windows) <= limits.MAX_FLOAT) | (windows == NO_WINDOW)
    for wrong, reason in (
        (~usable.all(axis=1), "needs two usable numbers; write None for no limit"),
        (windows[:, 0] > windows[:, 1], "closes before it opens"),
    ):
        if wrong.any():
            stop = int(wrong.argmax())
            opens, closes = windows[stop]
            raise InputError(
                f"the window of stop {stops.label(stop)}, {opens:.15g} to {closes:.15g}, {reason}"
            )
    return windows


def checked_service(given: Any, known: Floats | None, stops: Stops) -> Floats:
    """How long each stop takes. One number holds for all of them."""
    if not _is_list(given):
        with prefixed("service"):
            given = np.full(stops.size, _number(given, 0))
    known = np.zeros(stops.size) if known is None else known
    service = _by_stop(given, known, stops, "service time", lambda own: _number(own, 0))
    wrong = ~((service >= 0) & (service <= limits.MAX_FLOAT))
    if wrong.any():
        stop = int(wrong.argmax())
        raise InputError(
            f"the service time of stop {stops.label(stop)} is {service[stop]:.15g}: "
            "it must be a finite number of at least 0"
        )
    return service


def checked_times(given: Any, stops: Stops) -> Floats:
    """The travel times, with a zero diagonal. Infinity is a missing road."""
    with prefixed("times"):
        times, _ = checks.checked_matrix(given, lambda row, column: f"[{row}, {column}]")
    if len(times) != stops.size:
        raise InputError(f"the times are for {len(times)} stops, and the costs for {stops.size}")
    if hasattr(given, "iloc") and any(isinstance(key, str) for key in given.index):
        rows, columns = (
            [stops.find(key, "a stop of the times") for key in keys]
            for keys in (given.index, given.columns)
        )
        if len({*rows}) < stops.size or len({*columns}) < stops.size:
            raise InputError("the times must name each stop once in the rows and in the columns")
        return checked_times(given.to_numpy()[np.ix_(np.argsort(rows), np.argsort(columns))], stops)
    check_no_negative_time(times, stops, "travel time")
    return times


def check_no_negative_time(times: Floats, stops: Stops, what: str) -> None:
    """Refuses a leg that would arrive before it leaves. `what` names the matrix's entries."""
    if times.min() < 0:
        u, v = divmod(int(times.argmin()), len(times))
        raise InputError(
            f"the {what} from stop {stops.label(u)} to stop {stops.label(v)} is "
            f"{times[u, v]:.15g}: a time cannot be negative"
        )


def _pair(given: Any, stops: Stops) -> tuple[int, int]:
    ends = list(given) if _is_list(given) and not isinstance(given, set | frozenset) else []
    if len(ends) != 2:
        raise InputError(f"before takes pairs of stops, and {str(given)[:40]} is not one")
    return stops.find(ends[0], "a stop in before"), stops.find(ends[1], "a stop in before")


def checked_precedences(given: Any, known: Pairs, stops: Stops) -> Pairs:
    """The known pairs and the given ones, each once. A dict maps a stop to those after it."""
    given = checks.without_gradients(given)
    if isinstance(given, Mapping):
        given = [
            (first, later)
            for first, own in given.items()
            for later in (own if _is_list(own) else [own])
        ]
    if not _is_list(given):
        raise InputError(f"before takes pairs of stops, not {given!r}")
    listed = np.asarray(given).tolist() if hasattr(given, "__array__") else given
    pairs = tuple(dict.fromkeys([*known, *(_pair(own, stops) for own in listed)]))
    if cycle := _cycle(pairs):
        labels = [stops.label(stop) for stop in cycle]
        shown = labels if len(labels) <= _MOST_NAMED else [*labels[:_MOST_NAMED], "...", labels[0]]
        raise InputError(f"the precedences form a cycle: {' before '.join(shown)}")
    return pairs


def _cycle(pairs: Pairs) -> list[int]:
    from graphlib import CycleError, TopologicalSorter

    earlier: dict[int, list[int]] = {}
    for first, later in pairs:
        earlier.setdefault(later, []).append(first)
    try:
        TopologicalSorter(earlier).prepare()
    except CycleError as error:
        return list(error.args[1])
    return []
