"""The ng-tour bound of an instance as a function of its multipliers, in its own units."""

import math
from functools import cached_property
from typing import Any

import _hkdist_core as core
import numpy as np

from hkdist.errors import InputError
from hkdist.instances.instance import Instance
from hkdist.instances.metrics import Floats
from hkdist.solver.options import SolverOptions
from hkdist.solver.request import Request
from hkdist.solver.result import Route
from hkdist.solver.windows.day import Day

_OPTIONS = SolverOptions()


class NgTours:
    """The walks of an instance that keep its windows and repeat no stop that they remember.

    With a multiplier for each city, the sum of the multipliers plus the lightest walk at costs
    less multipliers is a lower bound, whatever they are.
    """

    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        route = Route(instance.closed, instance.start, instance.end)
        self.day = Day(Request(instance=instance, options=_OPTIONS, route=route), math.inf)
        self._native = None if self.day.has_empty_window else self.day.native()

    @cached_property
    def graph(self) -> dict[str, Any] | None:
        """The core's features of the stops and their links; None if the rules leave no tour."""
        return None if self._native is None else core.stop_graph(self._native)

    @cached_property
    def _tours(self) -> core.NgTours:
        assert self._native is not None
        try:
            return core.NgTours(self._native)
        except ValueError as error:
            raise InputError(f"{self.instance.name or 'the instance'}: {error}") from None

    @property
    def unit(self) -> float:
        """The scale of multipliers: what a stop's fourth-best arc costs more than its best."""
        return self.day.ticks.unit * (self.graph["typical_cost"] if self.graph else 1)

    @property
    def floor(self) -> float:
        """The bound of the stops' cheapest arcs, which takes no walk."""
        return self._as_length(self.graph["floor"]) if self.graph else math.inf

    def first_multipliers(self) -> Floats:
        """The solver's own start."""
        if not self.graph:
            return np.zeros(self.instance.size)
        return self._as_multipliers(self.graph["first_prices"])

    def best_multipliers(self) -> Floats:
        """Those after a long climb."""
        first = self.first_multipliers()
        if self.evaluate(first)[0] == math.inf:
            return first
        return self._as_multipliers(np.array(self._tours.best_prices()))

    def proposed_by(self, network: core.PriceNetwork) -> Floats:
        """The network's multipliers, once it has seen the walks of its earlier rounds."""
        if self._native is None:
            return self.first_multipliers()
        prices = network.propose(self._native, lambda own: self._tours.evaluate(own)[1])
        return self._as_multipliers(prices)

    def evaluate(self, multipliers: Floats) -> tuple[float, Floats]:
        """The bound, and the gradient of its smoothed form: one less each city's mean visits."""
        if not self.graph:
            return math.inf, np.zeros(self.instance.size)
        ticks, excess = self._tours.evaluate(self.day.prices(multipliers))
        return self._as_length(ticks), self.day.by_city(-excess)

    def _as_multipliers(self, prices: Floats) -> Floats:
        return self.day.by_city(prices) * self.day.ticks.unit

    def _as_length(self, ticks: float) -> float:
        """Not rounded up to a whole tick, so that a small gain shows."""
        scale = self.day.ticks
        return (scale.base + scale.step * ticks) / scale.factor - scale.margin
