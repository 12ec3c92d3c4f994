"""The cities and edges that users name in arguments."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from hkdist.instances.checks import without_gradients
from hkdist.instances.instance import Instance, Label
from hkdist.instances.route import Route
from hkdist.solver.route import make_route

City = int | str | Label
CityPairs = Iterable[Sequence[City]]
ROUTE_KEYS = ("start", "end", "closed", "mandatory", "forbidden", "revisit")


def as_lists(given: Any) -> Any:
    """Nested iterables of any kind as lists of plain values, which can be read more than once."""
    given = without_gradients(given)
    if hasattr(given, "__array__"):
        return np.asarray(given).tolist()
    if isinstance(given, str | bytes) or not isinstance(given, Iterable):
        return given
    return [own if type(own) is int else as_lists(own) for own in given]


def by_position(given: Any, instance: Instance) -> Any:
    """A city, or nested iterables of cities, with each name replaced by its position."""
    given = as_lists(given)
    if isinstance(given, str | Label):
        return instance.position(given)
    if isinstance(given, list):
        return [own if type(own) is int else by_position(own, instance) for own in given]
    return given


def asked_route(
    instance: Instance,
    closed: bool | None = None,
    start: City | None = None,
    end: City | None = None,
    mandatory: CityPairs | None = None,
    forbidden: CityPairs | None = None,
) -> Route:
    """The route that these arguments of `solve` ask for, and else the instance's own."""
    if closed is None and end is None and not instance.closed:
        closed = False
    if end is None and not closed:
        end = instance.end
    start = instance.start if start is None else start
    fixed = (by_position(own, instance) for own in (start, end, mandatory, forbidden))
    return make_route(instance.size, closed, *fixed)
