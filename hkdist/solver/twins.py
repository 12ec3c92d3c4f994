"""Cities at the same spot, such as deliveries to one address.

They multiply the shortest tours, which a proof must all rule on. If no detour through a spot is
shorter than the direct edge, some shortest tour visits its cities in a row, and one can stand for
them all.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from hkdist.instances import metrics
from hkdist.instances.instance import Instance
from hkdist.solver.result import Route

_MOST_CHECKED_DETOURS = 20_000_000


@dataclass(frozen=True)
class Merged:
    instance: Instance
    route: Route
    members: list[list[int]]
    """The original cities that each city stands for."""

    def expand(self, tour: Sequence[int]) -> list[int]:
        return [member for city in tour for member in self.members[city]]

    def shrink(self, tour: Sequence[int]) -> list[int]:
        leaders = {own[0]: city for city, own in enumerate(self.members)}
        return [leaders[city] for city in tour if city in leaders]


def _spots(instance: Instance, route: Route) -> list[list[int]]:
    """Groups of two or more cities that nothing tells apart."""
    matrix, points = instance.matrix, instance.points
    groups = defaultdict(list)
    if matrix is not None:
        for city in np.flatnonzero((matrix == 0).sum(axis=1) > 1).tolist():
            groups[matrix[city].tobytes(), matrix[:, city].tobytes()].append(city)
    elif points is not None:
        sums = (points * (1, np.pi, np.e)[: points.shape[1]]).sum(
            axis=1
        )  # quicker to sort than rows
        _, labels, sizes = np.unique(sums, return_inverse=True, return_counts=True)
        for city in np.flatnonzero(sizes[labels] > 1).tolist():
            groups[points[city].tobytes(), b""].append(city)
    free = (
        [city for city in own if city not in (route.start, route.end)] for own in groups.values()
    )
    return [own for own in free if len(own) > 1 and instance.cost(own[0], own[1]) == 0]


def _without_shortcuts(instance: Instance, spots: list[list[int]]) -> list[list[int]]:
    if not spots or instance.metric in metrics.FLOAT_METRICS:
        return spots
    affordable = spots[: _MOST_CHECKED_DETOURS // instance.size**2]
    costs = instance.costs() if affordable else np.zeros((0, 0))
    # Floats get the slack of their last digit, which the margin on their bounds covers.
    direct = costs if instance.integral else costs * np.where(costs > 0, 1 - 1e-15, 1)
    return [own for own in affordable if (direct <= costs[:, own[0], None] + costs[own[0]]).all()]


def merge_twins(instance: Instance, route: Route) -> Merged | None:
    if len(instance.mandatory) or len(instance.forbidden):
        return None
    groups = _without_shortcuts(instance, _spots(instance, route))
    if not route.closed and (matrix := instance.matrix) is not None:
        # A path may gain by ending at a twin, over an edge of negative cost.
        groups = [own for own in groups if min(matrix[own[0]].min(), matrix[:, own[0]].min()) >= 0]
    spots = {own[0]: own for own in groups}
    if not spots:
        return None
    followers = {city for own in spots.values() for city in own[1:]}
    kept = [city for city in range(instance.size) if city not in followers]
    smaller = replace(
        instance,
        names=None,
        known_tour=None,
        points=None if instance.points is None else instance.points[kept],
        matrix=None if instance.matrix is None else instance.matrix[np.ix_(kept, kept)],
    )
    start, end = (None if city is None else kept.index(city) for city in (route.start, route.end))
    return Merged(
        smaller, replace(route, start=start, end=end), [spots.get(city, [city]) for city in kept]
    )
