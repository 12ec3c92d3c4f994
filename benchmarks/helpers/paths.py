"""An instance with windows or precedences as a path, which peers model and tours are checked on."""

from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from hkdist import Instance

_MOST_DECIMALS = 4
_SLACK = 1e-6  # what floats may make of a sum that meets a deadline exactly


@dataclass(frozen=True)
class PathProblem:
    """A path from the first node to the last. In a closed tour, both of them are the depot."""

    stops: np.ndarray
    """The instance's stop at each node."""
    costs: np.ndarray
    """Infinite where there is no arc."""
    times: np.ndarray
    """With the service at the tail."""
    earliest: np.ndarray
    latest: np.ndarray
    before: list[tuple[int, int]]
    is_timed: bool
    objective: str

    @classmethod
    def of(cls, instance: Instance, objective: str) -> "PathProblem":
        """It takes closed tours and paths with both ends given."""
        if len(instance.mandatory) or not (
            instance.closed or None not in (instance.start, instance.end)
        ):
            raise SystemExit(f"error: {instance.name} has fixed edges or a free end")
        start = instance.start or 0
        end = start if instance.closed else instance.end
        inner = [stop for stop in range(instance.size) if stop not in (start, end)]
        stops = np.array([start, *inner, end])
        arcs = np.ix_(stops, stops)
        costs = instance.allowed_costs()[arcs]
        times = (instance.costs() if instance.times is None else instance.times)[arcs]
        if instance.service is not None:
            times = times + instance.service[stops, None]
        costs[:, 0] = costs[-1] = costs[np.isinf(times)] = np.inf
        if inner:
            costs[0, -1] = np.inf
        windows = np.tile([0, np.inf], (len(stops), 1))
        if instance.windows is not None:
            windows = instance.windows[stops]
        leaving = windows[0, 0] if np.isfinite(windows[0, 0]) else 0
        node = {stop: index for index, stop in reversed(list(enumerate(stops.tolist())))}
        return cls(
            stops=stops,
            costs=costs,
            times=np.where(np.isinf(costs), np.inf, times),
            earliest=np.maximum(windows[:, 0], leaving),
            latest=windows[:, 1],
            before=[(node[first], node[later]) for first, later in instance.before],
            is_timed=instance.windows is not None or objective == "makespan",
            objective=objective,
        )

    @property
    def size(self) -> int:
        """The number of nodes."""
        return len(self.stops)

    def path_of(self, tour: list[int]) -> list[int]:
        """The nodes of a tour of the instance."""
        node = {stop: index for index, stop in reversed(list(enumerate(self.stops.tolist())))}
        path = [node[stop] for stop in tour]
        return [*path, self.size - 1] if self.stops[0] == self.stops[-1] else path

    def value_of(self, path: list[int]) -> float:
        """The objective, or infinity if the path breaks any constraint."""
        place = {node: index for index, node in enumerate(path)}
        if sorted(path) != list(range(self.size)):
            return np.inf
        if any(place[first] > place[later] for first, later in self.before):
            return np.inf
        cost, time = 0.0, self.earliest[0]
        for tail, head in pairwise(path):
            cost += self.costs[tail, head]
            time = max(time + self.times[tail, head], self.earliest[head])
            if time > self.latest[head] + _SLACK:
                return np.inf
        return float(time if self.objective == "makespan" else cost)

    def in_integers(self) -> "PathProblem":
        """Scaled by the least power of ten that makes it whole, with every deadline finite.

        Past four decimals, times are rounded so that what is feasible here is truly feasible.
        """
        numbers = np.concatenate([self.costs, self.times, [self.earliest, self.latest]])
        finite = numbers[np.isfinite(numbers)]
        for scale in 10 ** np.arange(_MOST_DECIMALS + 1):
            if np.abs(finite * scale - np.round(finite * scale)).max() < _SLACK:
                break
        times, earliest = (np.ceil(own * scale - _SLACK) for own in (self.times, self.earliest))
        horizon = earliest.max() + np.where(np.isinf(times), 0, times).max(axis=1).sum()
        latest = np.minimum(np.floor(self.latest * scale + _SLACK), horizon)
        costs = np.round(self.costs * scale)
        return replace(self, costs=costs, times=times, earliest=earliest, latest=latest)

    def usable_arcs(self) -> np.ndarray:
        """The arcs that neither come too late on their own, nor run against a precedence."""
        usable = np.isfinite(self.costs) & (self.earliest[:, None] + self.times <= self.latest)
        for first, later in self.before:
            usable[later, first] = False
        return usable
