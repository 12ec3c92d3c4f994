"""The actor behind a pool."""

import os
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

from hkdist.dgl_support import prepare_dgl
from hkdist.distributed.printed import copying_output, take_output
from hkdist.distributed.tree_sum import Sums, merged
from hkdist.errors import InputError, RunError
from hkdist.tracebacks import user_traceback

BUNDLE_SECONDS = 0.3


@dataclass(frozen=True)
class Failure:
    """The outcome of a task that raised an error, or took its worker down at every attempt."""

    reason: str
    bad_input: bool = False
    crashed: bool = False
    traceback: str = field(default="", compare=False)
    """That of the user's own code, if the error arose there."""

    @classmethod
    def of(cls, error: BaseException) -> "Failure":
        """The failure that an exception stands for."""
        traceback = user_traceback(error)
        if isinstance(error, InputError):
            return cls(str(error), bad_input=True, traceback=traceback)
        return cls(f"{type(error).__name__}: {error}", traceback=traceback)

    def error(self) -> Exception:
        """The exception for the driver to raise."""
        error = (InputError if self.bad_input else RunError)(self.reason)
        if self.traceback:
            error.add_note(self.traceback)
        return error


class Worker:
    """Holds no state that a result depends on: each task brings its own weights and seeds."""

    def __init__(self) -> None:
        os.environ["OMP_NUM_THREADS"] = "1"
        prepare_dgl()  # a task's own module may import DGL first

    def ready(self) -> str:
        """Returns the actor's node, once it has started."""
        import ray

        return ray.get_runtime_context().get_node_id()

    def run(
        self, bundle: Sequence[tuple[Callable[..., Any], tuple[Any, ...]]]
    ) -> tuple[list[Any], float]:
        """The outcomes of the first tasks, and their seconds. It stops once a bundle turns out
        long, so that other actors can take the rest."""
        began, outcomes = time.monotonic(), []
        for function, arguments in bundle:
            try:
                outcomes.append(function(*arguments))
            except Exception as error:
                outcomes.append(Failure.of(error))
            if time.monotonic() > began + BUNDLE_SECONDS:
                break
        return outcomes, time.monotonic() - began

    def run_with_output(
        self, bundle: Sequence[tuple[Callable[..., Any], tuple[Any, ...]]]
    ) -> tuple[list[Any], float, str]:
        """As `run`, and what the tasks have printed, with the tracebacks of the user's code."""
        with copying_output():
            outcomes, seconds = self.run(bundle)
        tracebacks = [one.traceback for one in outcomes if isinstance(one, Failure)]
        return outcomes, seconds, take_output() + "".join(f"{one}\n" for one in tracebacks if one)

    def add_up(
        self,
        function: Callable[..., Any],
        first: int,
        tasks: list[tuple[Any, ...]],
        helpers: list[Any],
    ) -> tuple[Sums, str]:
        """Runs a run of tasks with the help of other actors, and adds up results and output.

        It hands half of the helpers their share, through one of them, until it has none left. So
        nobody makes more calls than the logarithm of the actors.
        """
        import ray

        calls = []
        while helpers:
            staying = len(helpers) // 2
            kept = len(tasks) * (staying + 1) // (len(helpers) + 1)
            leader, *others = helpers[staying:]
            calls.append(leader.add_up.remote(function, first + kept, tasks[kept:], others))
            helpers, tasks = helpers[:staying], tasks[:kept]
        with copying_output():
            own = merged((number, 1, function(*task)) for number, task in enumerate(tasks, first))
        replies = [(own, take_output()), *ray.get(calls[::-1])]
        sums = merged([subtree for sums, _ in replies for subtree in sums])
        return sums, "".join(output for _, output in replies)
