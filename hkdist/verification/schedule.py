"""Checks a tour's precedences and windows, and its stated schedule, in exact arithmetic."""

import math
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from hkdist.errors import InputError
from hkdist.instances.instance import Instance

# Floats blur a time by these shares for each stop: of the time elapsed, and of the clock's reading.
_OF_ELAPSED, _OF_READING = Fraction(1, 2**40), Fraction(1, 2**48)


@dataclass(frozen=True)
class Drive:
    """The times of a tour that serves each stop as early as it can."""

    columns: dict[str, list[Fraction]]
    finish: Fraction
    origin: Fraction
    is_whole: bool

    def blur(self, time: Fraction) -> Fraction:
        """How far floats may be off at this time. Whole numbers never are by a whole step."""
        stops = len(self.columns["arrival"]) + 1
        reading = max(abs(time), abs(self.origin))
        blur = stops * (abs(time - self.origin) * _OF_ELAPSED + reading * _OF_READING)
        return min(blur, Fraction(1, 2)) if self.is_whole else blur


def check_precedences(instance: Instance, tour: list[int]) -> None:
    """Raises InputError if a pair comes in the wrong order."""
    place = {stop: number for number, stop in enumerate(tour)}
    for first, later in instance.before:
        if place[first] > place[later]:
            raise InputError(
                f"the tour visits stop {instance.label(later)} before stop {instance.label(first)}"
            )


def _legs(instance: Instance, stops: list[int]) -> list[Fraction]:
    if len(stops) == 1:
        return []
    origins, destinations = stops[:-1], stops[1:]
    if instance.times is None:
        legs = instance.cost(origins, destinations).tolist()
    else:
        legs = instance.times[origins, destinations].tolist()
    if math.inf in legs:
        raise InputError("the tour takes a leg that has no travel time")
    return list(map(Fraction, legs))


def drive(instance: Instance, tour: list[int], closed: bool) -> Drive:
    """Raises InputError if the tour is late anywhere."""
    stops = tour + tour[:1] if closed else tour
    no_windows = [(-math.inf, math.inf)] * len(stops)
    windows = no_windows if instance.windows is None else instance.windows[stops].tolist()
    service = [0.0] * len(tour) if instance.service is None else instance.service[tour].tolist()
    now = origin = Fraction(0 if windows[0][0] == -math.inf else windows[0][0])
    rows = []
    for place, leg in enumerate([Fraction(0), *_legs(instance, stops)]):
        arrival, opens = now + leg, windows[place][0]
        start = Fraction(opens) if opens > arrival else arrival
        now = start + Fraction(service[place] if place < len(tour) else 0)
        rows.append((arrival, start - arrival, now))

    columns = map(list, zip(*rows[: len(tour)], strict=True))
    is_whole = all(time.denominator == 1 and abs(time) < 2**51 for row in rows for time in row)
    named = dict(zip(("arrival", "wait", "departure"), columns, strict=True))
    driven = Drive(named, now, origin, is_whole)
    for stop, (arrival, wait, _), (_, closes) in zip(stops, rows, windows, strict=True):
        if arrival + wait - driven.blur(arrival + wait) > closes:
            raise InputError(
                f"the tour reaches stop {instance.label(stop)} at {float(arrival):.15g}, "
                f"after its window closes at {closes:.15g}"
            )
    return driven


def _differs(stated: Any, true: Fraction, blur: Fraction) -> bool:
    if not isinstance(stated, int | float):  # Fraction would parse text, however long
        raise TypeError("a time is not a number")
    return abs(Fraction(stated) - true) > blur


def check_stated(instance: Instance, tour: list[int], driven: Drive, stated: Any) -> None:
    """Raises InputError if the result's schedule is not that of its tour."""
    if stated is None:
        raise InputError("the result has no schedule, though the instance has times")
    for name, column in driven.columns.items():
        if len(stated[name]) != len(tour):
            raise InputError(f"the schedule has {len(stated[name])} entries for {len(tour)} stops")
        for place, (own, true) in enumerate(zip(stated[name], column, strict=True)):
            if _differs(own, true, driven.blur(driven.columns["departure"][place])):
                stop = instance.label(tour[place])
                raise InputError(f"the {name} at stop {stop} is {float(true):.15g}, not {own}")
    if _differs(stated["finish"], driven.finish, driven.blur(driven.finish)):
        raise InputError(f"the tour ends at {float(driven.finish):.15g}, not {stated['finish']}")
