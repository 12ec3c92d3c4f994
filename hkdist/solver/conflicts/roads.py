"""Stops that no tour can visit for lack of roads, whatever the time."""

from typing import Any

import numpy as np

from hkdist.instances import limits
from hkdist.instances.instance import Instance
from hkdist.instances.route import Route
from hkdist.instances.spelling import look_alike
from hkdist.solver.conflicts.wording import MOST_NAMED, named
from hkdist.solver.result import Conflict


def lack_of_roads(instance: Instance, route: Route) -> Conflict | None:
    """Dead ends, or stops that are cut off from the others, if there are any."""
    has_all = instance.matrix is None and instance.times is None and not len(instance.forbidden)
    if has_all or instance.size > limits.MAX_MATRIX_CITIES:
        return None
    roads = instance.allowed_costs() < np.inf
    if instance.times is not None:
        roads &= instance.times < np.inf
    dead_ends = None if route.revisit else _dead_ends(instance, route, roads | roads.T)
    return dead_ends or _cut_off(instance, route, roads)


def _dead_ends(instance: Instance, route: Route, joined: Any) -> Conflict | None:
    """Only the ends of a path can do with one neighbour."""
    ends = () if route.closed else (route.start, route.end)
    stops = [own for own in np.flatnonzero(joined.sum(axis=1) == 1).tolist() if own not in ends]
    if instance.size < 3 or len(stops) <= ends.count(None):
        return None
    facts = [
        f"{named(instance, [stop])} has a road only to or from "
        f"{named(instance, [int(joined[stop].argmax())])}."
        for stop in stops[:MOST_NAMED]
    ]
    if len(stops) > MOST_NAMED:
        facts.append(f"{len(stops) - MOST_NAMED:,} more stops have only one neighbour.")
    facts.append(
        f"A stop needs two neighbours{'' if route.closed else ', unless it ends the path'}."
    )
    return Conflict(stops, " ".join([*facts, *_look_alikes(instance, stops)]))


def _look_alikes(instance: Instance, stops: list[int]) -> list[str]:
    """A question about the first of these stops whose name may be a slip for another."""
    for stop in stops[:MOST_NAMED] if instance.names else ():
        name = instance.label(stop)
        if other := look_alike(name, instance.names or ()):
            return [f"Are {name!r} and {other!r} the same stop?"]
    return []


def _reached(roads: Any, origin: int) -> Any:
    reached = fresh = np.arange(len(roads)) == origin
    while fresh.any():
        fresh = roads[fresh].any(axis=0) & ~reached
        reached = reached | fresh
    return reached


def _cut_off(instance: Instance, route: Route, roads: Any) -> Conflict | None:
    first, last = (route.start or 0,) * 2 if route.closed else (route.start, route.end)
    sides = [(roads | roads.T, 0, "joins {} to {}", "joins {} to {}")]
    if first is not None:
        sides.append((roads, first, "leads to {} from {}", "leads from {} to {}"))
    if last is not None:
        sides.append((roads.T, last, "leads from {} to {}", "leads to {} from {}"))
    for ways, origin, for_the_rest, for_the_reached in sides:
        reached = _reached(ways, origin)
        if reached.all():
            continue
        are_few = 2 * reached.sum() < len(reached)
        stops = np.flatnonzero(reached if are_few else ~reached).tolist()
        words = for_the_reached if are_few else for_the_rest
        fact = f"No road {words.format(named(instance, stops, 'or'), 'any other stop')}."
        return Conflict(stops, " ".join([fact, *_look_alikes(instance, stops)]))
    return None
