"""Actors that run functions, and outlive the loss of any of them."""

import logging
import math
import os
import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from hkdist.cluster.runtime import RayConfig, ray_session
from hkdist.errors import InputError, RunError

_log = logging.getLogger(__name__)
_MOST_FAILED_STARTS = 5
_WAKE_SECONDS = 0.1
_PATIENCE_SECONDS = 60
_SHORT_TASK_SECONDS = 0.2
_shelves: list[list[Any]] = []  # idle one-CPU actors between pools; see reusing_actors


class Worker:
    """Holds no state that a result depends on: each call brings its own weights and seeds."""

    def __init__(self) -> None:
        os.environ["OMP_NUM_THREADS"] = "1"

    def ready(self) -> None:
        pass

    def run(self, function: Callable[..., Any], *arguments: Any) -> Any:
        try:
            return function(*arguments)
        except InputError as error:
            return Failure(str(error), bad_input=True)


@dataclass(frozen=True)
class Failure:
    """The outcome of a task that raised an error, or took its worker down at every attempt."""

    reason: str
    bad_input: bool = False
    crashed: bool = False

    def error(self) -> Exception:
        return (InputError if self.bad_input else RunError)(self.reason)


@dataclass
class _Task:
    key: Any
    function: Callable[..., Any]
    arguments: tuple[Any, ...]
    attempts: int = 0
    began: float = 0.0
    alone: bool = False


class Pool:
    def __init__(self, config: RayConfig, cpus_per_worker: int = 1) -> None:
        import ray  # only now: a private Ray must set its environment first

        self._ray = ray
        self._config = config
        self._cpus = cpus_per_worker
        self._actor_class = ray.remote(num_cpus=cpus_per_worker)(Worker)
        self._idle: list[Any] = []
        self._calls: dict[Any, tuple[Any, _Task | None]] = {}  # no task: the actor is starting
        self._waiting: deque[_Task] = deque()
        self._followers: dict[Any, Any] = {}  # a call, and the one queued behind it
        self._last_seconds: dict[Callable[..., Any], float] = {}
        self._failed_starts = 0
        self._counted_at = -float("inf")
        self._wanted = 1
        self._shelf = _shelves[-1] if _shelves else []
        while self._shelf and cpus_per_worker > 1:
            ray.kill(self._shelf.pop())
        self._grow()

    @property
    def size(self) -> int:
        return len(self._idle) + len(self._calls) - len(self._followers)

    @property
    def idle_or_working(self) -> int:
        """Not those that are still starting, which may wait long for a CPU."""
        return self.size - sum(task is None for _, task in self._calls.values())

    @property
    def unfinished(self) -> int:
        return len(self._waiting) + sum(task is not None for _, task in self._calls.values())

    def submit(self, key: Any, function: Callable[..., Any], *arguments: Any) -> None:
        self._waiting.append(_Task(key, function, arguments))
        self._dispatch()

    def collect(self) -> list[tuple[Any, Any]]:
        """Waits briefly for a task to end. Returns (key, result or Failure) for any that did."""
        self._grow()
        self._dispatch()
        queued = set(self._followers.values())
        running = [call for call in self._calls if call not in queued]
        ready, _ = self._ray.wait(running, timeout=_WAKE_SECONDS)
        outcomes = [outcome for call in ready if (outcome := self._finish(call))]
        self._dispatch()
        return outcomes

    def stream(
        self, function: Callable[..., Any], tasks: Iterable[tuple[Any, tuple[Any, ...]]]
    ) -> Iterator[tuple[Any, Any]]:
        """Runs (key, arguments) tasks, reading just ahead, and yields outcomes as they come."""
        remaining = iter(tasks)
        waiting_since = time.monotonic()
        while True:
            while self.unfinished <= 2 * self.size and (task := next(remaining, None)):
                self.submit(task[0], function, *task[1])
            if not self.unfinished:
                return
            yield from self.collect()
            if self.unfinished > len(self._waiting):
                waiting_since = time.monotonic()
            elif time.monotonic() > waiting_since + _PATIENCE_SECONDS:
                _log.warning("Waiting for the Ray cluster to have %d free CPUs.", self._cpus)
                waiting_since = time.monotonic()

    def map(self, function: Callable[..., Any], tasks: Iterable[tuple[Any, ...]]) -> list[Any]:
        """The results in the order of the tasks. Any failure is an error."""
        outcomes = dict(self.stream(function, enumerate(tasks)))
        for outcome in outcomes.values():
            if isinstance(outcome, Failure):
                raise outcome.error()
        return [outcomes[index] for index in range(len(outcomes))]

    def close(self) -> None:
        if _shelves and self._cpus == 1:
            self._shelf += self._idle
            self._idle = []
        for actor in (*self._idle, *(actor for actor, _ in self._calls.values())):
            self._ray.kill(actor)
        self._idle, self._calls, self._followers = [], {}, {}

    def _grow(self) -> None:
        if not self._config.workers and time.monotonic() > self._counted_at + 1:
            self._wanted = max(1, int(self._ray.cluster_resources().get("CPU", 0)) // self._cpus)
            self._counted_at = time.monotonic()
        for _ in range((self._config.workers or self._wanted) - self.size):
            actor = self._shelf.pop() if self._shelf else self._actor_class.remote()
            self._calls[actor.ready.remote()] = (actor, None)

    def _send(self, actor: Any) -> Any:
        task = self._waiting.popleft()
        call = actor.run.remote(task.function, *task.arguments)
        self._calls[call], task.began = (actor, task), time.monotonic()
        return call

    def _dispatch(self) -> None:
        while self._idle and self._waiting:
            self._send(self._idle.pop())
        # Between short tasks a round trip matters, so the next one waits at the actor.
        queued = set(self._followers.values())
        for call, (actor, task) in list(self._calls.items()) if self._waiting else ():
            short = task and self._last_seconds.get(task.function, math.inf) < _SHORT_TASK_SECONDS
            if not self._waiting or self._waiting[0].alone:
                return
            if (
                task
                and short
                and not task.alone
                and call not in self._followers
                and call not in queued
            ):
                self._followers[call] = self._send(actor)

    def _finish(self, call: Any) -> tuple[Any, Any] | None:
        actor, task = self._calls.pop(call)
        follower = self._followers.pop(call, None)
        try:
            result = self._ray.get(call)
        except self._ray.exceptions.RayTaskError as error:
            result = Failure(f"{type(error.cause).__name__}: {error.cause}")
        except self._ray.exceptions.RayError as error:
            self._ray.kill(actor)
            if follower and (queued := self._calls.pop(follower)[1]):
                # Either may be to blame, so both run again, each on its own.
                assert task is not None
                task.alone = queued.alone = True
                self._waiting.extendleft((queued, task))
                return None
            return self._recover(task, error)
        if task:
            self._last_seconds[task.function] = time.monotonic() - task.began
        if follower and (queued := self._calls[follower][1]):
            queued.began = time.monotonic()
        else:
            self._idle.append(actor)
        self._failed_starts = 0
        return (task.key, result) if task else None

    def _recover(self, task: _Task | None, error: Exception) -> tuple[Any, Failure] | None:
        if task is None:
            self._failed_starts += 1
            if self._failed_starts > _MOST_FAILED_STARTS + self.size:
                raise RunError(f"Ray actors fail to start: {str(error).strip().splitlines()[-1]}")
            return None
        # Idle actors may have gone with the same node, and must not count against this task.
        while self._idle:
            actor = self._idle.pop()
            self._calls[actor.ready.remote()] = (actor, None)
        task.attempts += 1
        if task.attempts > self._config.retries:
            return task.key, Failure(f"its worker died {task.attempts} times", crashed=True)
        _log.warning("A worker was lost; its task will run again.")
        self._waiting.appendleft(task)
        return None


@contextmanager
def open_pool(config: RayConfig, cpus_per_worker: int = 1) -> Iterator[Pool]:
    with ray_session(config, cpus_per_worker):
        pool = Pool(config, cpus_per_worker)
        try:
            yield pool
        finally:
            pool.close()


@contextmanager
def reusing_actors(config: RayConfig, cpus_per_worker: int = 1) -> Iterator[None]:
    """One Ray for many runs, whose pools pass their actors on: a new one loads PyTorch anew."""
    with ray_session(config, cpus_per_worker):
        _shelves.append(_shelves[-1] if _shelves else [])
        try:
            yield
        finally:
            _shelves.pop()  # Ray ends an actor whose last handle is gone
