"""Keeps a training going past the instances that always crash their worker."""

import logging
from collections.abc import Callable, Sequence
from typing import Any, TypeVar

from hkdist.distributed.pool import Pool
from hkdist.distributed.tree_sum import tree_sum
from hkdist.distributed.worker import Failure
from hkdist.tracking.tracker import Tracker

_log = logging.getLogger(__name__)
Item = TypeVar("Item")


class CrashFilter:
    """Maps tasks over a pool, and leaves out from then on any item that crashes its worker."""

    def __init__(self, pool: Pool, tracker: Tracker) -> None:
        self._pool, self._tracker = pool, tracker
        self._names: set[str] = set()

    def _chunks(
        self, items: Sequence[Item], size: int, name: Callable[[Item], str]
    ) -> list[list[Item]]:
        sound = [item for item in items if name(item) not in self._names]
        return [sound[first : first + size] for first in range(0, len(sound), size)]

    def add_up(
        self,
        function: Callable[..., Any],
        items: Sequence[Item],
        *,
        size: int,
        arguments: Callable[[list[Item]], tuple[Any, ...]],
        name: Callable[[Item], str],
    ) -> tuple[list[Item], Any]:
        """Like `map`, but returns the items that were not left out, and the sum of the results."""
        chunks = self._chunks(items, size, name)
        summed = self._pool.add_up(function, [arguments(chunk) for chunk in chunks])
        if summed is None:
            parts = self.map(function, items, size=size, arguments=arguments, name=name)
            chunks = [chunk for chunk, _ in parts]
            summed = tree_sum(result for _, result in parts) if parts else None
        return [item for chunk in chunks for item in chunk], summed

    def map(
        self,
        function: Callable[..., Any],
        items: Sequence[Item],
        *,
        size: int,
        arguments: Callable[[list[Item]], tuple[Any, ...]],
        name: Callable[[Item], str],
    ) -> list[tuple[list[Item], Any]]:
        """Runs a task for each chunk of `size` items, and returns the chunks with their results.

        They come in the items' order, so that the workers' timing cannot change a sum. A chunk that
        crashes is run item by item, and an item that crashes is left out from then on.
        """
        chunks = self._chunks(items, size, name)
        outcomes = dict(self._pool.stream(function, enumerate(map(arguments, chunks))))
        done = []
        for index, chunk in enumerate(chunks):
            outcome = outcomes[index]
            if not isinstance(outcome, Failure):
                done.append((chunk, outcome))
            elif not outcome.crashed:
                raise outcome.error()
            elif len(chunk) > 1:
                done += self.map(function, chunk, size=1, arguments=arguments, name=name)
            else:
                _log.warning("%s is left out: %s", name(chunk[0]), outcome.reason)
                self._names.add(name(chunk[0]))
                self._tracker.tags({"failed_instances": ", ".join(sorted(self._names))})
        return done
