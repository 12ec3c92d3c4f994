"""Checks what kind of tour is asked for, and whether a tour is one."""

import math
from collections.abc import Sequence
from itertools import pairwise

from hkdist.instances import checks
from hkdist.instances.instance import Edges, Instance
from hkdist.solver.result import Route
from hkdist.solver.timetable import timetable


def make_route(
    size: int,
    closed: bool | None,
    start: int | None,
    end: int | None,
    mandatory: Edges | None,
    forbidden: Edges | None,
) -> Route:
    """The route that the arguments of `hkdist.solve` ask for, once they are checked."""
    start = None if start is None else checks.checked_city(start, size, "start")
    end = None if end is None else checks.checked_city(end, size, "end")
    closed = checks.checked_closed(size, closed, start, end)

    def pairs(edges: Edges | None, what: str) -> tuple[tuple[int, int], ...]:
        return tuple((u, v) for u, v in checks.checked_edges(edges, size, what).tolist())

    return Route(
        closed,
        start,
        None if closed else end,
        pairs(mandatory, "mandatory"),
        pairs(forbidden, "forbidden"),
    )


def oriented(tour: Sequence[int], instance: Instance, route: Route) -> list[int]:
    """The same tour, turned and rotated to begin where the route wants."""
    cities = list(tour)
    if route.closed:
        first = cities.index(route.start or 0)
        return cities[first:] + cities[:first]
    backwards = cities[-1] == route.start or cities[0] == route.end
    may_turn = not (instance.directed or instance.is_scheduled)
    return cities[::-1] if backwards and may_turn else cities


def violation(tour: Sequence[int], instance: Instance, route: Route) -> str | None:
    """Why `tour` does not do, if so. `instance` holds the route's mandatory and forbidden edges."""
    if not route.closed and (
        route.start not in (None, tour[0]) or route.end not in (None, tour[-1])
    ):
        return "it does not start and end where it should"
    steps = set(pairwise([*tour, tour[0]] if route.closed else tour))
    if not instance.directed:
        steps |= {(v, u) for u, v in steps}
    for edges, wanted in ((instance.mandatory, True), (instance.forbidden, False)):
        for u, v in edges.tolist():
            if ((u, v) in steps) != wanted:
                return (
                    f"it {'lacks the mandatory' if wanted else 'takes the forbidden'} edge {(u, v)}"
                )
    if instance.tour_length(tour, route.closed) == math.inf:
        return "it takes a missing edge"
    if not instance.is_scheduled:
        return None
    tour = oriented(tour, instance, route)
    late = timetable(instance, tour, route.closed).fault if instance.is_timed else None
    return broken_precedence(tour, instance) or late


def broken_precedence(tour: Sequence[int], instance: Instance) -> str | None:
    """Which pair of stops the tour visits in the wrong order, if any."""
    places = {stop: place for place, stop in enumerate(tour)} if instance.before else {}
    for first, later in instance.before:
        if places[first] > places[later]:
            return f"it visits stop {instance.label(later)} before stop {instance.label(first)}"
    return None
