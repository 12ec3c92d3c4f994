"""Cities at the same spot, such as deliveries to one address.

They multiply the shortest tours, which a proof must all rule on. If no detour through a spot is
shorter than the direct edge, some shortest tour visits its cities in a row, and one can stand for
them all. Where there are such detours, as rounding makes them, edges take their cost instead. That
gives a lower bound, which a tour attains if each of its detours finds a spare city at its spot.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from hkdist.instances import metrics
from hkdist.instances.instance import Instance
from hkdist.instances.limits import MAX_INTEGER_COST
from hkdist.instances.metrics import Floats, Ints
from hkdist.solver.result import Route

_MOST_CHECKED_DETOURS = 20_000_000


@dataclass(frozen=True)
class Merged:
    """An instance in which one city stands for all those at its spot."""

    instance: Instance
    route: Route
    members: list[list[int]]
    """The original cities that each city stands for."""
    detours: Ints | None = None
    """For each edge, a spot on the detour whose cost it has, or -1."""
    most_saved: float = 0
    """By the detours of any one tour."""

    def expand(self, tour: Sequence[int]) -> tuple[list[int], bool]:
        """The original cities in turn, and whether they make all of the tour's detours."""
        spare, lacking = [own[1:] for own in self.members], []

        def between(origin: int, destination: int) -> list[int]:
            spot = -1 if self.detours is None else int(self.detours[origin, destination])
            if spot >= 0 and spare[spot]:
                duplicate = spare[spot].pop()
                return [*between(origin, spot), duplicate, *between(spot, destination)]
            lacking.append(spot >= 0)
            return []

        after = [*tour[1:], tour[0] if self.route.closed else tour[-1]]
        ways = list(map(between, tour, after))
        stops = (
            [self.members[city][0], *spare[city], *way]
            for city, way in zip(tour, ways, strict=True)
        )
        return [city for own in stops for city in own], not any(lacking)

    def shrink(self, tour: Sequence[int]) -> list[int]:
        """A tour of the original cities as a tour of the merged ones."""
        leaders = {own[0]: city for city, own in enumerate(self.members)}
        return [leaders[city] for city in tour if city in leaders]

    def shrink_edges(self, edges: Ints) -> Ints:
        """Edges of the original cities as edges of the merged ones; a loop within a spot."""
        spots = np.empty(sum(map(len, self.members)), np.int64)
        for spot, own in enumerate(self.members):
            spots[own] = spot
        return spots[edges]


def _spots(instance: Instance, route: Route) -> list[list[int]]:
    """Groups of two or more cities that nothing tells apart."""
    matrix, points = instance.matrix, instance.points
    groups = defaultdict(list)
    if matrix is not None:
        for city in np.flatnonzero((matrix == 0).sum(axis=1) > 1).tolist():
            groups[matrix[city].tobytes(), matrix[:, city].tobytes()].append(city)
    elif points is not None:
        # Sums are quicker to sort than rows.
        sums = (points * (1, np.pi, np.e)[: points.shape[1]]).sum(axis=1)
        if np.diff(np.sort(sums)).all():
            return []
        _, labels, sizes = np.unique(sums, return_inverse=True, return_counts=True)
        for city in np.flatnonzero(sizes[labels] > 1).tolist():
            groups[points[city].tobytes(), b""].append(city)
    bound = {route.start, route.end, *instance.mandatory.flat, *instance.forbidden.flat}
    free = ([city for city in own if city not in bound] for own in groups.values())
    return [own for own in free if len(own) > 1 and instance.cost(own[0], own[1]) == 0]


def _affordable(spots: list[list[int]], cities: int) -> list[list[int]]:
    """Those whose detours there is time to check."""
    left = cities - sum(len(own) - 1 for own in spots)
    if len(spots) * left**2 <= _MOST_CHECKED_DETOURS:
        return spots
    return sorted(spots, key=len, reverse=True)[: _MOST_CHECKED_DETOURS // cities**2]


def _direct_costs(instance: Instance) -> Floats:
    costs = instance.allowed_costs()
    np.fill_diagonal(costs, 0)
    return costs


def _shortcuts(costs: Floats, spot: int, integral: bool) -> NDArray[np.bool_]:
    # Floats get the slack of their last digit, which the margin on their bounds covers.
    direct = costs if integral else costs * np.where(costs > 0, 1 - 1e-15, 1)
    return costs[:, spot, None] + costs[spot] < direct


def _harmless(merged: Merged) -> list[list[int]]:
    """The spots that no tour gains by passing twice."""
    costs, integral = _direct_costs(merged.instance), merged.instance.integral
    return [
        own
        for spot, own in enumerate(merged.members)
        if len(own) > 1
        and not _shortcuts(costs, spot, integral).any()
        # A path may gain by ending at a duplicate, over an edge of negative cost.
        and (merged.route.closed or min(costs[spot].min(), costs[:, spot].min()) >= 0)
    ]


def _with_detours(merged: Merged) -> Merged:
    """Floyd-Warshall through the spots alone. No cost may be negative."""
    direct = _direct_costs(merged.instance)
    costs, detours = direct, np.full(direct.shape, -1)
    for spot, own in enumerate(merged.members):
        if len(own) > 1 and (shorter := _shortcuts(costs, spot, merged.instance.integral)).any():
            costs = np.where(shorter, costs[:, spot, None] + costs[spot], costs)
            detours[shorter] = spot
    if costs is direct:
        return merged
    fixed = merged.instance.mandatory
    for edges in (tuple(fixed.T), tuple(fixed.T[::-1]))[: 1 if merged.instance.directed else 2]:
        costs[edges], detours[edges] = direct[edges], -1
    saved = np.subtract(direct, costs, out=np.zeros_like(costs), where=detours >= 0)
    relaxed = replace(merged.instance, metric=None, matrix=costs, forbidden=fixed[:0])
    return replace(merged, instance=relaxed, detours=detours, most_saved=saved.max(axis=1).sum())


def _dearest(merged: Merged) -> float:
    costs = merged.instance.costs()
    return float(costs.max(where=costs < np.inf, initial=0))


def has_negative_cost(instance: Instance) -> bool:
    """Whether any edge has one, be it allowed or not."""
    return instance.matrix is not None and bool(instance.matrix.min() < 0)


def merge_duplicates(instance: Instance, route: Route, allow_detours: bool) -> Merged | None:
    """The instance with its cities at one spot merged; None if there are none to merge."""
    spots = _spots(instance, route)
    if instance.metric in metrics.FLOAT_METRICS and not len(instance.forbidden):
        return _merge(instance, route, spots)
    if not (merged := _merge(instance, route, _affordable(spots, instance.size))):
        return None
    if allow_detours and not has_negative_cost(instance):
        relaxed = _with_detours(merged)
        # In place of a missing edge, a detour may cost more than any edge can.
        if relaxed is merged or not instance.integral or _dearest(relaxed) <= MAX_INTEGER_COST:
            return relaxed
    return _merge(instance, route, _harmless(merged))


def _merge(instance: Instance, route: Route, groups: list[list[int]]) -> Merged | None:
    spots = {own[0]: own for own in groups}
    if not spots:
        return None
    followers = {city for own in spots.values() for city in own[1:]}
    kept = [city for city in range(instance.size) if city not in followers]
    smaller = replace(
        instance,
        names=None,
        known_tour=None,
        mandatory=np.searchsorted(kept, instance.mandatory),
        forbidden=np.searchsorted(kept, instance.forbidden),
        points=None if instance.points is None else instance.points[kept],
        matrix=None if instance.matrix is None else instance.matrix[np.ix_(kept, kept)],
    )
    start, end = (None if city is None else kept.index(city) for city in (route.start, route.end))
    return Merged(
        smaller, replace(route, start=start, end=end), [spots.get(city, [city]) for city in kept]
    )
