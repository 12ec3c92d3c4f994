"""Reads the costs and the travel times that come apart from the stops."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from hkdist.errors import InputError, prefixed
from hkdist.formats.basics import guesses
from hkdist.formats.basics.options import ReadOptions
from hkdist.instances.instance import Instance

Reader = Callable[[Any, ReadOptions], Instance]


def _is_labelled(source: Any) -> bool:
    """Whether it may name its stops, which an array and a list of rows of numbers do not."""
    if hasattr(source, "iloc"):
        return any(isinstance(key, str) for key in (*source.index[:1], *source.columns[:1]))
    if isinstance(source, list | tuple) and source:
        first = source[0]
        is_row = isinstance(first, list | tuple)
        return isinstance(first, dict) or (is_row and any(isinstance(one, str) for one in first))
    return not (hasattr(source, "__array__") or hasattr(source, "tocoo"))


def _read(source: Any, own: ReadOptions, decimal: str | None, read: Reader) -> Instance:
    """Where it is in doubt, it is a matrix, with the decimal mark that was given for the stops."""
    attempts = [own, replace(own, kind=own.kind or "matrix")]
    attempts += [replace(own, decimal=decimal)] if decimal else []
    errors = []
    for options in attempts:
        try:
            with guesses.collected() as noted:
                instance = read(source, options)
            if instance.matrix is None:
                raise InputError(
                    "these are points, but a matrix, legs or a routing reply is needed"
                )
        except InputError as error:
            errors.append(error)
            continue
        for message in noted:
            guesses.guess(message)
        return instance
    raise errors[0]


def _second(source: Any, what: str, options: ReadOptions, read: Reader) -> Instance:
    own = ReadOptions(
        kind=options.kind if options.kind in ("matrix", "legs") else None,
        encoding=options.encoding,
        missing=options.missing,
        one_way=options.one_way,
        prefers_times=what == "times",
    )
    with prefixed(what):
        instance = _read(source, own, options.decimal, read)
        instance.check_plain("the join with the stops")
        if len(instance.mandatory):
            raise InputError("it has fixed edges, which the join with the stops would ignore")
    return instance


def with_second_files(options: ReadOptions, read: Reader) -> ReadOptions:
    """The options with an Instance for `costs`, and for `times` unless they are a plain array."""
    costs, times = options.costs, options.times
    if costs is not None:
        costs = _second(costs, "costs", options, read)
    if times is not None and _is_labelled(times):
        times = _second(times, "times", options, read)
    kind = None if costs is not None and options.kind != "points" else options.kind
    return replace(options, costs=costs, times=times, kind=kind)
