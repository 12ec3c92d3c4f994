"""Actors that run functions, and outlive the loss of any of them."""

import logging
import math
import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from hkdist.dgl_support import prepare_dgl
from hkdist.distributed.printed import OutputFile
from hkdist.distributed.runtime import RayConfig, in_ray_job, ray_session
from hkdist.distributed.shrinking import RecentNeed, release_order
from hkdist.distributed.tree_sum import total
from hkdist.distributed.worker import BUNDLE_SECONDS, Failure, Worker
from hkdist.errors import InputError, RunError

_log = logging.getLogger(__name__)
_MOST_FAILED_STARTS = 5
_WAKE_SECONDS = 0.1
_PATIENCE_SECONDS = 60
_LARGEST_BUNDLE = 16
LEAST_TREE_ACTORS = 4  # with fewer, handing out tasks one by one balances the load better
DEMAND_SECONDS = 30.0  # how long a backlog is remembered
_kept_actors: list[list[Any]] = []  # idle one-CPU actors between pools; see reusing_actors
_sharers: list["_SharedRay"] = []


@dataclass
class _Task:
    key: Any
    function: Callable[..., Any]
    arguments: tuple[Any, ...]
    attempts: int = 0
    alone: bool = False


class Pool:
    """Hands tasks to Ray actors, replaces actors that die, and runs their tasks again."""

    def __init__(
        self, config: RayConfig, cpus_per_worker: int = 1, output: Path | None = None
    ) -> None:
        import ray  # only now: a private Ray must set its environment first

        self._ray = ray
        self._config = config
        self._cpus = cpus_per_worker
        self._output = OutputFile(output)
        self._actor_class = ray.remote(num_cpus=cpus_per_worker)(Worker)
        self._idle: list[Any] = []
        self._calls: dict[Any, tuple[Any, list[_Task]]] = {}  # no tasks: the actor is starting
        self._waiting: deque[_Task] = deque()
        self._task_seconds: dict[Callable[..., Any], float] = {}
        self._failed_starts = 0
        self._counted_at = -float("inf")
        self._fitting = 1
        self._backlog, self._backlog_at = 0, 0.0
        self._is_elastic = not config.workers and bool(config.address or in_ray_job())
        self._need = RecentNeed()
        self._nodes: dict[Any, str] = {}  # of the actors that have started
        self._kept = _kept_actors[-1] if _kept_actors else []
        while self._kept and cpus_per_worker > 1:
            ray.kill(self._kept.pop())
        self._grow()

    @property
    def size(self) -> int:
        """How many actors there are, those that are starting included."""
        return len(self._idle) + len(self._calls)

    @property
    def idle_or_working(self) -> int:
        """Not those that are still starting, which may wait long for a CPU."""
        return self.size - sum(not bundle for _, bundle in self._calls.values())

    @property
    def unfinished(self) -> int:
        """How many tasks wait or run."""
        return len(self._waiting) + sum(len(bundle) for _, bundle in self._calls.values())

    def submit(self, key: Any, function: Callable[..., Any], *arguments: Any) -> None:
        """Queues one call. Its outcome comes from `collect`, under `key`."""
        self._waiting.append(_Task(key, function, arguments))
        self._dispatch()

    def collect(self, held_back: int = 0) -> list[tuple[Any, Any]]:
        """Waits briefly for a task to end. Returns (key, result or Failure) for any that did.

        `held_back` counts tasks that the caller will submit as soon as actors are idle.
        """
        self._need.note(self.unfinished + held_back)
        self._note_backlog(len(self._waiting))
        self._grow()
        self._dispatch()
        ready, _ = self._ray.wait(list(self._calls), timeout=_WAKE_SECONDS)
        outcomes = [outcome for call in ready for outcome in self._finish(call)]
        self._dispatch()
        return outcomes

    def stream(
        self, function: Callable[..., Any], tasks: Iterable[tuple[Any, tuple[Any, ...]]]
    ) -> Iterator[tuple[Any, Any]]:
        """Runs (key, arguments) tasks, reading just ahead, and yields outcomes as they come."""
        remaining = iter(tasks)
        waiting_since = time.monotonic()
        while True:
            ahead = 2 * max(self.size, 1) * self._bundle_size(function)
            while len(self._waiting) < ahead and (task := next(remaining, None)):
                self._waiting.append(_Task(task[0], function, task[1]))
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

    def add_up(self, function: Callable[..., Any], tasks: list[tuple[Any, ...]]) -> Any:
        """The `tree_sum` of the tasks' results, which the actors form for one call of the driver.

        None if there are too few idle actors, or if anything fails. The caller then runs the tasks
        one by one, which finds the fault and gives the same sum.
        """
        self._need.note(self.unfinished + len(tasks))
        self._note_backlog(len(tasks) - len(self._idle))
        self._grow()
        started, _ = self._ray.wait(list(self._calls), num_returns=len(self._calls), timeout=0)
        for call in started if not self.unfinished else ():
            self._finish(call)
        actors = self._idle[: len(tasks)]
        if len(actors) < LEAST_TREE_ACTORS:
            return None
        call = actors[0].add_up.remote(function, 0, tasks, actors[1:])
        while not self._ray.wait([call], timeout=_WAKE_SECONDS)[0]:
            continue
        try:
            sums, output = self._ray.get(call)
        except self._ray.exceptions.RayError:
            self._check_idle_actors()
            return None
        self._output.add(output)
        return total(sums)

    def close(self) -> None:
        """Ends the actors, unless `reusing_actors` keeps the idle ones for the next pool."""
        if _kept_actors and self._cpus == 1:
            self._kept += self._idle
            self._idle = []
        for actor in (*self._idle, *(actor for actor, _ in self._calls.values())):
            self._ray.kill(actor)
        self._idle, self._calls, self._nodes = [], {}, {}

    def _note_backlog(self, tasks: int) -> None:
        now = time.monotonic()
        if tasks >= self._backlog or now > self._backlog_at + DEMAND_SECONDS:
            self._backlog, self._backlog_at = max(tasks, 0), now

    def _wanted(self) -> int:
        """An actor for each CPU. On a cluster, no more than there is work for, but a backlog asks
        for up to as many again: actors that wait for a CPU make an autoscaler add nodes."""
        if self._config.workers:
            return self._config.workers
        if time.monotonic() > self._counted_at + 1:
            self._fitting = max(1, int(self._ray.cluster_resources().get("CPU", 0)) // self._cpus)
            self._counted_at = time.monotonic()
        if not self._is_elastic:
            return self._fitting
        return min(self._need.actors, self._fitting + min(self._backlog, self._fitting))

    def _grow(self) -> None:
        wanted = self._wanted()
        for _ in range(wanted - self.size):
            actor = self._kept.pop() if self._kept else self._actor_class.remote()
            self._calls[actor.ready.remote()] = (actor, [])
        starting = [call for call, (_, bundle) in self._calls.items() if not bundle]
        for call in starting[::-1][: max(self.size - wanted, 0)]:
            self._end(self._calls.pop(call)[0])
        if self._is_elastic:
            self._release_spare_actors()

    def _release_spare_actors(self) -> None:
        """An idle actor holds its CPU, which keeps an autoscaler from removing its node."""
        while self._kept and self._need.is_settled:
            self._end(self._kept.pop())
        spare = self.size - self._need.actors
        if spare <= 0:
            return
        needed = [self._nodes[actor] for actor, bundle in self._calls.values() if bundle]
        needed.append(self._ray.get_runtime_context().get_node_id())
        order = release_order([self._nodes[actor] for actor in self._idle], needed)
        for place in sorted(order[:spare], reverse=True):
            self._end(self._idle.pop(place))

    def _end(self, actor: Any) -> None:
        self._nodes.pop(actor, None)
        self._ray.kill(actor)

    def _check_idle_actors(self) -> None:
        while self._idle:
            actor = self._idle.pop()
            self._calls[actor.ready.remote()] = (actor, [])

    def _bundle_size(self, function: Callable[..., Any]) -> int:
        """A call costs the driver milliseconds, so short tasks share one."""
        seconds = max(self._task_seconds.get(function, math.inf), 1e-6)
        return max(1, min(int(BUNDLE_SECONDS / seconds), _LARGEST_BUNDLE))

    def _dispatch(self) -> None:
        while self._idle and self._waiting:
            share = math.ceil(len(self._waiting) / self.size)  # leaves work for the others
            bundle = [self._waiting.popleft()]
            most = 1 if bundle[0].alone else min(self._bundle_size(bundle[0].function), share)
            while len(bundle) < most and not self._waiting[0].alone:
                bundle.append(self._waiting.popleft())
            actor = self._idle.pop()
            call = actor.run_with_output.remote(
                [(task.function, task.arguments) for task in bundle]
            )
            self._calls[call] = (actor, bundle)

    def _finish(self, call: Any) -> list[tuple[Any, Any]]:
        actor, bundle = self._calls.pop(call)
        try:
            reply = self._ray.get(call)
        except self._ray.exceptions.RayTaskError as error:  # in loading tasks or storing results
            self._idle.append(actor)
            if len(bundle) > 1:
                self._run_apart(bundle)
                return []
            return [(task.key, Failure.of(error.cause)) for task in bundle]
        except self._ray.exceptions.RayError as error:
            self._end(actor)
            return self._recover(bundle, error)
        self._idle.append(actor)
        self._failed_starts = 0
        if not bundle:
            self._nodes[actor] = reply
            return []
        outcomes, seconds, output = reply
        self._output.add(output)
        self._task_seconds[bundle[0].function] = seconds / len(outcomes)
        self._waiting.extendleft(reversed(bundle[len(outcomes) :]))
        return [(task.key, outcome) for task, outcome in zip(bundle, outcomes, strict=False)]

    def _run_apart(self, bundle: list[_Task]) -> None:
        """Each task of a failed bundle runs again on its own, to show which is to blame."""
        for task in reversed(bundle):
            task.alone = True
            self._waiting.appendleft(task)

    def _recover(self, bundle: list[_Task], error: Exception) -> list[tuple[Any, Failure]]:
        if not bundle:
            self._failed_starts += 1
            if self._failed_starts > _MOST_FAILED_STARTS + self.size:
                raise RunError(f"Ray actors fail to start: {str(error).strip().splitlines()[-1]}")
            return []
        # Idle actors may have gone with the same node, and must not count against this task.
        self._check_idle_actors()
        if len(bundle) == 1:
            [task] = bundle
            task.attempts += 1
            if task.attempts > self._config.retries:
                return [(task.key, Failure(f"its worker died {task.attempts} times", crashed=True))]
        _log.warning("A worker was lost; its work will run again.")
        self._run_apart(bundle)
        return []


class _InProcess(Pool):
    """Runs each task at once, without Ray, where a debugger can stop it. It serves `stream`,
    `map` and `add_up`; a shared search has no use for it."""

    def __init__(self) -> None:
        prepare_dgl()

    def stream(
        self, function: Callable[..., Any], tasks: Iterable[tuple[Any, tuple[Any, ...]]]
    ) -> Iterator[tuple[Any, Any]]:
        for key, arguments in tasks:
            try:
                outcome = function(*arguments)
            except InputError as error:  # any other error keeps its frames, for a post-mortem
                outcome = Failure.of(error)
            yield key, outcome

    def add_up(self, function: Callable[..., Any], tasks: list[tuple[Any, ...]]) -> None:
        return None


@contextmanager
def open_pool(
    config: RayConfig, cpus_per_worker: int = 1, output: Path | None = None
) -> Iterator[Pool]:
    """A pool on the Ray that `config` describes. What its actors print is added to `output`."""
    if config.in_process:
        yield _InProcess()
        return
    if _sharers:
        _sharers[-1].keep(config, cpus_per_worker)
    with ray_session(config, cpus_per_worker):
        pool = Pool(config, cpus_per_worker, output)
        try:
            yield pool
        finally:
            pool.close()


@contextmanager
def reusing_actors(config: RayConfig, cpus_per_worker: int = 1) -> Iterator[None]:
    """One Ray for many runs, whose pools pass their actors on: a new one loads PyTorch anew."""
    with ray_session(config, cpus_per_worker):
        _kept_actors.append(_kept_actors[-1] if _kept_actors else [])
        try:
            yield
        finally:
            _kept_actors.pop()  # Ray ends an actor whose last handle is gone


class _SharedRay(ExitStack):
    _settings: tuple[RayConfig, int] | None = None

    def keep(self, config: RayConfig, cpus_per_worker: int) -> None:
        if self._settings != (config, cpus_per_worker):
            self.close()
            self._settings = None
            self.enter_context(reusing_actors(config, cpus_per_worker))
            self._settings = (config, cpus_per_worker)


@contextmanager
def sharing_ray() -> Iterator[None]:
    """Runs in a row share one Ray while their settings agree. It starts when the first needs it."""
    with _SharedRay() as shared:
        _sharers.append(shared)
        try:
            yield
        finally:
            _sharers.pop()
