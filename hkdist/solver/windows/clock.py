"""Travel times and windows as the engine's integers, counted from the start of the day.

Integers and short decimals are exact. Other times are rounded down, so that every tour that is on
time stays so, and the bounds hold. The tour that comes back is then checked on the true times.
"""

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from hkdist.instances.metrics import Floats, Ints
from hkdist.solver.timetable import decimal_factor, float_error, whole_deadlines
from hkdist.solver.windows.ticks import Ticks, common_step, unit_for

_FLOAT_BITS = 44  # of the last time that matters
_HORIZON_BITS = 48  # of the longest that any tour could take


@dataclass(frozen=True)
class Times:
    """The times of a path from stop 0 to the last, in the instance's own units."""

    legs: Floats
    """Zero where there is no arc."""
    service: Floats
    opens: Floats
    """None is before that of stop 0."""
    closes: Floats


@dataclass(frozen=True)
class Clock:
    """The same in ticks, with each stop's service in the legs that leave it."""

    legs: Ints
    earliest: Ints
    latest: Ints
    ticks: Ticks

    @classmethod
    def idle(cls, size: int) -> "Clock":
        """For a search in which time plays no part."""
        zeros = np.zeros(size, np.int64)
        return cls(np.zeros((size, size), np.int64), zeros, zeros, Ticks())

    def admits(self, path: list[int]) -> bool:
        """Whether the engine will find the path on time."""
        now = 0
        for here, there in pairwise(path):
            now = max(now + self.legs.item(here, there), self.earliest.item(there))
            if now > self.latest.item(there):
                return False
        return True


def in_ticks(times: Times, makespan: float | None) -> Clock:
    """`makespan` is None if it is not minimised, and else the best that is known, or infinite."""
    return _exact(times) or _rounded(times, makespan)


def _horizon(legs: Floats | Ints, opens: Floats | Ints) -> float:
    """No path ends later."""
    return float(opens.max() + legs.max(axis=1).sum(dtype=float))


def _clock(legs: Ints, earliest: Ints, latest: Floats, ticks: Ticks) -> Clock:
    last = min(_horizon(legs, earliest), latest[-1])
    return Clock(legs, earliest, np.maximum(np.minimum(latest, last), -1).astype(np.int64), ticks)


def _exact(times: Times) -> Clock | None:
    values = np.concatenate([times.legs, [times.service, times.opens]])
    if not (factor := decimal_factor(values)):
        return None
    whole = (np.rint(values * factor) if factor > 1 else values).astype(np.int64)
    origin = int(whole[-1, 0])
    legs, earliest = whole[:-2] + whole[-2, :, None], whole[-1] - origin
    step = common_step(earliest, legs)
    if step > 1:
        legs, earliest = legs // step, earliest // step
    if _horizon(legs, earliest) > 2**_HORIZON_BITS:
        return None
    latest = np.floor((whole_deadlines(times.closes, times.opens[0], factor) - origin) / step)
    return _clock(legs, earliest, latest, Ticks(origin, step, factor))


def _rounded(times: Times, makespan: float | None) -> Clock:
    origin, size = float(times.opens[0]), len(times.opens)
    legs, opens = times.legs + times.service[:, None], times.opens - origin
    closes = times.closes - origin + float_error(times.closes, origin)

    # Huge numbers that stand for "never" or "no road" must not blur the times that matter.
    last = min(_horizon(legs, opens) * (1 + 1e-9), float(closes[-1]))
    if makespan is None:
        last = float(closes.max(where=closes <= last, initial=0))
    else:
        last = min(last, makespan - origin + 4 * size * math.ulp(max(abs(makespan), abs(origin))))
    last = max(last, math.ulp(0))
    closes[closes > last] = math.inf
    legs, opens = np.minimum(legs, 2 * last), np.minimum(opens, 2 * last)

    unit = max(unit_for(last, _FLOAT_BITS), unit_for(_horizon(legs, opens) or last, _HORIZON_BITS))
    ticks = Ticks(origin, unit, 1, size * unit, 2 * size * math.ulp(abs(origin) + last))
    latest = np.floor(np.maximum(closes, -unit) / unit)
    return _clock((legs / unit).astype(np.int64), (opens / unit).astype(np.int64), latest, ticks)
