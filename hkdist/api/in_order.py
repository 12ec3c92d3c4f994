"""Runs a function over a long stream on threads or on Ray, and yields the results in order."""

import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any

from hkdist.errors import InputError

# How far the work may run ahead of a slow item, for each thread or actor. It bounds the memory.
_AHEAD = 64


def _until_bad(items: Iterable[Any], faults: list[InputError]) -> Iterator[Any]:
    """Notes bad input in place of raising it, so that the work before it is finished first."""
    try:
        yield from items
    except InputError as error:
        faults.append(error)


def on_threads(
    function: Callable[..., Any], items: Iterable[Any], threads: int
) -> Iterator[tuple[Any, Any]]:
    """`function` takes an item, and a callback that ends its work once nobody waits for it."""
    abandoned = threading.Event()

    def check(_: Any) -> None:
        if abandoned.is_set():
            raise KeyboardInterrupt

    running: deque[tuple[Any, Future[Any]]] = deque()
    faults: list[InputError] = []
    pool = ThreadPoolExecutor(threads)
    try:
        for item in _until_bad(items, faults):
            running.append((item, pool.submit(function, item, check)))
            while running and (len(running) > _AHEAD * threads or running[0][1].done()):
                first, future = running.popleft()
                yield first, future.result()
        for first, future in running:
            yield first, future.result()
        if faults:
            raise faults[0]
    finally:
        abandoned.set()
        pool.shutdown(cancel_futures=True)


def on_actors(
    function: Callable[..., Any], items: Iterable[Any], cluster: str | None, workers: int | None
) -> Iterator[tuple[Any, Any]]:
    """The same on Ray. A task whose worker dies runs again."""
    from hkdist.distributed.pool import open_pool
    from hkdist.distributed.runtime import RayConfig
    from hkdist.distributed.worker import Failure

    faults: list[InputError] = []
    remaining = enumerate(_until_bad(items, faults))
    running: deque[tuple[int, Any]] = deque()
    outcomes: dict[int, Any] = {}
    address = None if cluster == "local" else cluster
    with open_pool(RayConfig(address=address, workers=workers)) as pool:
        while True:
            while len(running) < _AHEAD * max(pool.size, 1) and (entry := next(remaining, None)):
                running.append(entry)
                pool.submit(entry[0], function, entry[1])
            if not running:
                break
            outcomes.update(pool.collect())
            while running and running[0][0] in outcomes:
                number, item = running.popleft()
                if isinstance(outcome := outcomes.pop(number), Failure):
                    raise outcome.error()
                yield item, outcome
    if faults:
        raise faults[0]
