"""Warnings about readings that are guesses."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

from hkdist.errors import ReadingWarning

_noted: ContextVar[list[str] | None] = ContextVar("guesses", default=None)


def guess(message: str) -> None:
    """Tells the user of a guess. The message names the option that settles it."""
    noted = _noted.get()
    if noted is None:
        warnings.warn(message, ReadingWarning, stacklevel=2)
    elif message not in noted:
        noted.append(message)


@contextmanager
def collected() -> Iterator[list[str]]:
    """Keeps this thread's guesses in a list, each once, in place of warning of them."""
    noted: list[str] = []
    token = _noted.set(noted)
    try:
        yield noted
    finally:
        _noted.reset(token)


def located(items: Iterator[Any], where: str) -> Iterator[Any]:
    """The items, with each guess that they cause told once, and prefixed by `where`."""
    told = set()
    while True:
        with collected() as noted:  # a reading that ends in an error needs no warnings
            item = next(items, None)
        for message in noted:
            if message not in told:
                told.add(message)
                guess(f"{where}: {message}" if where else message)
        if item is None:
            return
        yield item
