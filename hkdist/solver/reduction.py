"""Turns any route on any instance into a closed tour with symmetric costs.

An open path gains a hub, numbered first, that is free to reach and to leave. With directed costs,
each of the m cities then splits in two: i, where tours arrive, and m + i, where they leave. A
mandatory edge of cost 0 joins the two, and all other edges within a side are missing.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import _hkdist_core as core
import numpy as np

from hkdist.instances import limits
from hkdist.instances.instance import Instance
from hkdist.instances.metrics import Ints
from hkdist.solver import hooks
from hkdist.solver.chain import Step
from hkdist.solver.request import Request
from hkdist.solver.result import Route


@dataclass(frozen=True)
class Reduction:
    """The symmetric instance that stands for a route, and the way between their tours."""

    symmetric: Instance
    hub: bool
    """With coordinates, the hub is a placeholder point whose costs the core sets to 0."""
    split: bool

    def encode(self, tour: Sequence[int]) -> list[int]:
        """A tour of the user's cities as one of the symmetric instance."""
        cities = [0, *(city + 1 for city in tour)] if self.hub else list(tour)
        if self.split:
            return [half for city in cities for half in (city, city + len(cities))]
        return cities

    def encode_edges(self, edges: Ints) -> Ints:
        """Edges between the user's cities as edges of the symmetric instance."""
        leaving = self.symmetric.size // 2 if self.split else 0
        return edges + int(self.hub) + np.array([leaving, 0])

    def decode(self, tour: Sequence[int]) -> list[int]:
        """A tour of the symmetric instance as one of the user's cities."""
        first = list(tour).index(0)
        cities = [*tour[first:], *tour[:first]]
        if self.split:
            forward = cities[1] == len(cities) // 2
            cities = (cities if forward else [0, *cities[:0:-1]])[::2]
        return [city - 1 for city in cities[1:]] if self.hub else cities


def _with_hub(instance: Instance, route: Route) -> Instance:
    ends = [(0, route.start + 1)] if route.start is not None else []
    ends += [(route.end + 1, 0)] if route.end is not None else []
    points = instance.points
    return replace(
        instance,
        names=None,
        known_tour=None,
        matrix=None if instance.matrix is None else np.pad(instance.matrix, (1, 0)),
        points=None if points is None else np.concatenate([points[:1], points]),
        mandatory=instance.mandatory + 1,
        forbidden=instance.forbidden + 1,
    ).constrained(ends)


def _split(instance: Instance) -> Instance:
    size = instance.size
    costs = instance.allowed_costs()
    np.fill_diagonal(costs, 0)
    matrix = np.full((2 * size, 2 * size), np.inf)
    matrix[size:, :size], matrix[:size, size:] = costs, costs.T
    np.fill_diagonal(matrix, 0)
    halves = np.arange(size)[:, None] + np.array([0, size])
    return Instance(
        name=instance.name,
        matrix=matrix,
        integral=instance.integral,
        is_split=True,
        mandatory=np.concatenate([halves, instance.mandatory + np.array([size, 0])]),
    )


def _needs_matrix(instance: Instance) -> bool:
    return instance.directed or (instance.metric or "").startswith("XRAY")


def reduce(instance: Instance, route: Route, as_matrix: bool = False) -> Reduction:
    """`instance` holds the route's mandatory and forbidden edges."""
    if instance.is_scheduled:
        instance.check_plain("1-trees and their models")
    if instance.directed:
        limits.check_asymmetric_size(instance.size)
    if as_matrix or _needs_matrix(instance):
        instance = replace(instance, matrix=instance.costs(), metric=None)
    if not route.closed:
        instance = _with_hub(instance, route)
    symmetric = _split(instance) if instance.directed else instance
    return Reduction(symmetric, hub=not route.closed, split=instance.directed)


class HubAndSplit(Step):
    """Both keep the length of every tour, so only the tours need translating."""

    def applies(self) -> bool:
        """Unless the core can take the instance as it is."""
        return not self.asked.route.closed or _needs_matrix(self.asked.instance)

    def forward(self) -> Request:
        """A closed tour with symmetric costs that the core can compute or look up."""
        asked = self.asked
        # A model of multipliers sees the hub as a city like any other, so it needs its costs.
        is_hub_seen = hooks.sees_every_cost(asked.model) and not asked.route.closed
        as_matrix = is_hub_seen and asked.instance.size < core.MOST_MODEL_CITIES
        self._reduction = own = reduce(asked.instance, asked.route, as_matrix)
        tour = asked.initial_tour and own.encode(asked.initial_tour)
        watch, hints = asked.watch, asked.hints
        if watch:
            cities = np.insert(watch.cities, 0, watch.size) if own.hub else watch.cities
            watch = replace(watch, cities=cities, is_split=own.split)
        return replace(
            asked,
            instance=own.symmetric,
            route=Route(),
            initial_tour=tour,
            has_hub=own.hub,
            watch=watch,
            hints=None if hints is None else own.encode_edges(hints),
        )

    def tour_back(self, tour: list[int]) -> list[int]:
        """Without the hub and the second halves."""
        return self._reduction.decode(tour)


def as_symmetric(instance: Instance) -> Instance:
    """What a model sees of a closed tour: the instance itself, or its split if it is directed."""
    return reduce(instance, Route()).symmetric if instance.directed else instance
