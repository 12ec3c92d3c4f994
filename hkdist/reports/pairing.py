"""Pairs a result with the instance whose names, rows and positions an output will show."""

import math
import unicodedata
from collections.abc import Sequence
from itertools import accumulate

import numpy as np

from hkdist.errors import InputError
from hkdist.formats.basics.guesses import guess
from hkdist.formats.writers.itinerary import Itinerary, Times, Visit
from hkdist.instances.clock import Clock
from hkdist.instances.instance import Instance
from hkdist.solver.result import Basis, Result
from hkdist.solver.route import broken_precedence
from hkdist.solver.timetable import timetable

_FOREIGN = "the result is of another instance"


def itinerary_of(instance: Instance, result: Result) -> Itinerary:
    """The result in the cities of `instance`, which may list the same stops in another order."""
    if not result.tour:
        raise InputError(f"there is no tour to write: the status is {result.status}")
    if len(result.tour) != instance.size:
        raise InputError(
            f"the tour has {len(result.tour)} cities, and the instance {instance.size}"
        )
    tour = _tour_in(instance, result.tour, result.labels)
    cities = dict(zip(result.tour, tour, strict=True))
    walk = [cities[city] for city in result.passed]
    basis = result.basis or Basis.of(instance, walk)
    _check_costs(instance, walk, basis, result.labels)
    _check_constraints(instance, tour, result.route.closed)

    numbers = {city: number for number, city in enumerate(tour, 1)}
    visits, served = [], 0
    rows = zip(walk, basis.legs, accumulate(basis.legs), _times(result, basis), strict=True)
    for city, leg, total, times in rows:
        is_next = numbers[city] == served + 1
        served += is_next
        visits.append(Visit(city, numbers[city], not is_next, leg, total, times))
    return Itinerary(
        instance=instance,
        tour=tour,
        visits=visits,
        closed=result.route.closed,
        cost_unit=basis.cost_unit,
        clock=basis.clock or Clock(),
    )


def _tour_in(instance: Instance, tour: list[int], labels: Sequence[str] | None) -> list[int]:
    if not labels or not instance.names or list(map(instance.label, tour)) == list(labels):
        return tour
    names = {unicodedata.normalize("NFC", name) for name in instance.names}
    if len(names) < instance.size or len(set(labels)) < instance.size:
        raise InputError(f"{_FOREIGN}, and its stops cannot be paired, since names repeat")
    for label in labels:
        if unicodedata.normalize("NFC", label) not in names:
            raise InputError(f"{_FOREIGN}: it visits {label!r}, which this one does not have")
    return [instance.position(label) for label in labels]


def _check_costs(
    instance: Instance, walk: list[int], basis: Basis, labels: Sequence[str] | None
) -> None:
    """Names such as "Stop 1" recur in other files, so each leg must cost what it did.

    Only a matrix and a list of places may differ, as driving times do from straight lines.
    """
    own = Basis.of(instance, walk)
    differs = ~np.isclose(own.legs, basis.legs, rtol=1e-9, atol=0)
    if not differs.any():
        return
    if own.from_matrix == basis.from_matrix:
        leg = int(differs.argmax())
        raise InputError(
            f"{_FOREIGN}: its leg from {instance.label(walk[leg - 1])} to "
            f"{instance.label(walk[leg])} costs {basis.legs[leg]:.12g}, "
            f"and here {own.legs[leg]:.12g}"
        )
    if not (labels and instance.names):
        guess(
            "the result has other costs than the instance, and without names on both sides the "
            "stops are paired by position; name them in both, or write the instance that was solved"
        )


def _check_constraints(instance: Instance, tour: list[int], closed: bool) -> None:
    """It is no error, since the arguments of `solve` may have replaced the instance's own."""
    late = timetable(instance, tour, closed).fault if instance.is_timed else None
    if fault := broken_precedence(tour, instance) or late:
        guess(f"the result was not solved under this instance's constraints: {fault}")


def _times(result: Result, basis: Basis) -> Sequence[Times | None]:
    schedule, count = result.schedule, len(basis.legs)
    if schedule is None:
        return [None] * count
    moments: list[tuple[float, float, float | None]]
    moments = [*zip(schedule.arrival, schedule.wait, schedule.departure, strict=True)]
    moments += [(schedule.finish, 0, None)] * (count - len(moments))
    windows = basis.windows or [(-math.inf, math.inf)] * count
    return [Times(*own, *window) for own, window in zip(moments, windows, strict=True)]
