"""When a tour reaches and leaves each stop, and whether it is ever late."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hkdist.instances.clock import Clock
from hkdist.instances.instance import Instance
from hkdist.instances.metrics import Floats
from hkdist.solver.result import Schedule

_POWERS_OF_TEN = tuple(10**digits for digits in range(10))
_MOST_EXACT = 2.0**51  # below it, a float that is scaled to a whole number rounds to that number
_BLUR = 2.0**-41  # for each stop, the share of the elapsed time that rounding may have cost


def decimal_factor(values: Floats) -> int | None:
    """The least power of ten that makes all the values whole, if they are short decimals."""
    largest, witness = float(np.abs(values).max()), 0.0
    for factor in _POWERS_OF_TEN:
        if largest * factor >= _MOST_EXACT:
            break
        if round(witness * factor) / factor != witness:  # spares a pass over all the values
            continue
        is_off = np.rint(values * factor) / factor != values
        if not is_off.any():
            return factor
        witness = float(values.flat[is_off.argmax()])
    return None


def float_error(deadlines: Floats, origin: float) -> Floats:
    """How far a deadline may be off, if its author summed a tour's times in floats."""
    return np.maximum(np.abs(deadlines), abs(origin)) * ((len(deadlines) + 4) * 2.0**-51)


def whole_deadlines(deadlines: Floats, origin: float, factor: int) -> Floats:
    """The last multiple of 1 / factor that is on time, multiplied by the factor."""
    return np.floor(deadlines * factor + np.minimum(float_error(deadlines, origin) * factor, 0.25))


def starting_time(opening: float) -> float:
    """When a route begins, given the opening time of its first stop."""
    return 0.0 if opening == -math.inf else opening


@dataclass(frozen=True)
class Timetable:
    """A tour's schedule, and why it cannot be driven, if so."""

    schedule: Schedule
    fault: str | None


def timetable(instance: Instance, tour: Sequence[int], closed: bool) -> Timetable:
    """Serves each stop as early as it can. Short decimals are summed exactly."""
    stops = np.array([*tour, tour[0]] if closed else tour)
    values = np.zeros((3, len(stops)))
    legs, service, opens = values
    closes = np.full(len(stops), math.inf)
    if instance.times is None:
        legs[1:] = instance.cost(stops[:-1], stops[1:])
    else:
        legs[1:] = instance.times[stops[:-1], stops[1:]]
    if instance.service is not None:
        service[: len(tour)] = instance.service[stops[: len(tour)]]
    if instance.windows is not None:
        opens[:], closes = instance.windows[stops].T
    origin = starting_time(float(opens[0]))
    np.maximum(opens, origin, out=opens)
    if legs.max() == math.inf:
        return Timetable(Schedule([], [], [], math.inf), "it takes a leg that has no travel time")

    if factor := decimal_factor(values):
        deadlines = whole_deadlines(closes, origin, factor)
        times = _drive(*np.rint(values * factor).astype(np.int64).tolist())
    else:
        blur = np.abs(closes - origin) * (len(stops) * _BLUR)
        deadlines = closes + 2 * float_error(closes, origin) + blur
        times = _drive(*values.tolist())
    is_late = np.add(times[0], times[1], dtype=float) > deadlines
    if factor and factor > 1:
        times = [[time / factor for time in own] for own in times]
    arrival, wait, departure = times
    fault = None
    if is_late.any():
        late = int(is_late.argmax())
        clock = instance.clock or Clock()
        reached, closed_at = (
            clock.text(time, with_seconds=True) if clock.is_time_of_day else f"{time:.15g}"
            for time in (arrival[late], closes[late])
        )
        fault = (
            f"it reaches stop {instance.label(int(stops[late]))} at {reached}, "
            f"after its window closes at {closed_at}"
        )
    count = len(tour)
    return Timetable(
        Schedule(arrival[:count], wait[:count], departure[:count], departure[-1]), fault
    )


def _drive(legs: list[float], service: list[float], opens: list[float]) -> list[list[float]]:
    arrivals, waits, departures = [], [], []
    now = opens[0]
    for leg, duration, opening in zip(legs, service, opens, strict=True):
        arrival = now + leg
        start = arrival if arrival > opening else opening
        now = start + duration
        arrivals.append(arrival)
        waits.append(start - arrival)
        departures.append(now)
    return [arrivals, waits, departures]
