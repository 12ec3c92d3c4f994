"""Fits the solver's constants for the least time, by simultaneous perturbation (Spall, 1992).

Each instance is solved twice: with every constant a little up or down at random, and with the
opposite. All constants then take a small step towards the faster of the two. One pair says next to
nothing, since another seed alone can halve the time, but over thousands the noise cancels.
"""

import itertools
import math
import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from hkdist.distributed import tasks
from hkdist.distributed.pool import Pool
from hkdist.distributed.worker import Failure
from hkdist.solver.options import SolverOptions, constant_ranges

SPREAD = 0.25  # of the logarithm of a constant, to either side
RATE = 0.012


@dataclass(frozen=True)
class Fitted:
    """One constant after a fit."""

    name: str
    before: float
    after: float
    evidence: float
    """How many standard errors it has moved. Within 2, it made no clear difference."""


class Perturbation:
    """The state of a fit: the logarithm of each constant, and how consistently it has moved."""

    def __init__(self, start: dict[str, float], seed: int) -> None:
        self._start, self._random = start, np.random.default_rng(seed)
        ranges = [constant_ranges()[name] for name in start]
        self._is_whole = np.array([isinstance(own[0], int) for own in ranges])
        self._least, self._most = np.array(ranges, float).T[1:]
        self._logs = np.log(list(start.values()))
        self._pull, self._squares = np.zeros(len(start)), 0.0
        self.pairs = 0

    def _constants(self, logs: np.ndarray, rounding: Any) -> dict[str, float]:
        values = np.exp(logs)
        values = np.where(self._is_whole, np.floor(values + rounding), values)
        clipped = np.clip(values, self._least, self._most).tolist()
        return dict(zip(self._start, clipped, strict=True))

    def propose(self) -> tuple[np.ndarray, list[dict[str, float]]]:
        """Random signs, and the constants moved with them and against them."""
        signs = self._random.choice([-1.0, 1.0], len(self._logs))
        rounding = self._random.random(len(signs))  # so that a small whole constant moves too
        return signs, [
            self._constants(self._logs + way * SPREAD * signs, rounding) for way in (1, -1)
        ]

    def learn(self, signs: np.ndarray, costs: Sequence[float]) -> None:
        """Takes the costs of the two proposals, in their order."""
        gain = float(np.clip(math.log(costs[1] / costs[0]), -1, 1))
        self._logs = np.clip(
            self._logs + RATE * gain * signs, np.log(self._least), np.log(self._most)
        )
        self._pull += gain * signs
        self._squares += gain**2
        self.pairs += 1

    def fitted(self) -> list[Fitted]:
        """The constants as they stand, the clearest first."""
        evidence = np.abs(self._pull) / math.sqrt(self._squares or 1)
        after = self._constants(self._logs, 0.5)
        rows = [
            Fitted(name, before, after[name], float(own))
            for (name, before), own in zip(self._start.items(), evidence, strict=True)
        ]
        return sorted(rows, key=lambda row: -row.evidence)


def fit(
    state: Perturbation,
    pool: Pool,
    source_at: Callable[[int], tasks.Portable | None],
    options: SolverOptions,
    seconds: float,
) -> None:
    """Improves `state` on one instance after another, for this long."""
    deadline = time.monotonic() + seconds
    signs_of = {}

    def pairs() -> Iterator[tuple[int, tuple[Any, ...]]]:
        for index in itertools.takewhile(lambda _: time.monotonic() < deadline, itertools.count()):
            signs_of[index], both = state.propose()
            arms = [replace(options, constants=options.constants | own) for own in both]
            yield index, (source_at(index), arms, index)

    for index, costs in pool.stream(tasks.solving_costs, pairs()):
        if isinstance(costs, Failure):
            raise costs.error()
        state.learn(signs_of.pop(index), costs)
