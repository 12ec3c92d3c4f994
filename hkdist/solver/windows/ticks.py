"""Costs as the engine's integers, and the way between those and the instance's own units."""

import math
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from hkdist.instances.metrics import Floats, Ints
from hkdist.solver.timetable import decimal_factor

_COST_BITS = 40  # of a cost, and as far as the tolerance allows, of a whole tour
_LEAST_FLOAT_BITS = 34
_LEAST_EXPONENT = -1074  # of any float
_MOST_TICKS = Fraction(2**62)


@dataclass(frozen=True)
class Ticks:
    """A tour of so many ticks has the length (base + step * ticks) / factor."""

    base: float = 0
    step: float = 1
    factor: int = 1
    rounding: float = 0
    """How much longer it may be, since its parts were rounded down."""
    margin: float = 0
    """How far the arithmetic of floats may be off, either way."""

    @property
    def is_integral(self) -> bool:
        """Whether lengths are exact integers."""
        return self.factor == 1 and not (self.rounding or self.margin)

    @property
    def unit(self) -> float:
        """One tick, in the instance's own units."""
        return self.step / self.factor

    def length(self, ticks: float) -> float:
        """In the instance's own units."""
        if not math.isfinite(ticks):
            return ticks
        if self.is_integral:
            return self.base + self.step * math.ceil(ticks)
        return (self.base + self.step * ticks) / self.factor

    def lower_bound(self, ticks: float) -> float:
        """A bound in ticks as one for the instance."""
        return self.length(ticks) - self.margin

    def most(self, length: float) -> int:
        """No tour of at most this length has more ticks."""
        return math.floor(self._ticks(length, self.margin))

    def least(self, length: float) -> int:
        """No tour of at least this length has fewer ticks."""
        return math.ceil(self._ticks(length, -self.margin - self.rounding))

    def _ticks(self, length: float, shift: float) -> Fraction:
        length = min(max(length, -1e200), 1e200)
        if not self.is_integral:  # the float stands for a decimal or a sum on either side of it
            shift += math.copysign(2 * math.ulp(length), shift)
        scaled = (Fraction(length) + Fraction(shift)) * self.factor - Fraction(self.base)
        return min(max(scaled / Fraction(self.step), -_MOST_TICKS), _MOST_TICKS)


def unit_for(extent: float, bits: int) -> float:
    """The least power of two that measures the extent in so many bits."""
    return math.ldexp(1.0, max(math.frexp(extent)[1] - bits, _LEAST_EXPONENT))


def common_step(*arrays: Ints) -> int:
    """The greatest common divisor, by which the engine can prune at whole steps."""
    step = 0
    for array in arrays:
        for part in (array.flat[:64], array):  # the first few mostly settle it
            step = math.gcd(step, int(np.gcd.reduce(part, axis=None)))
            if step == 1:
                return 1
    return step or 1


def costs_in_ticks(
    costs: Floats, roads: Any, legs: int, integral: bool, known: float
) -> tuple[Ints, Ticks]:
    """Exact for integers and short decimals, and else rounded down.

    Args:
        roads: which arcs have a cost. Every tour takes `legs` of them.
        known: the length of some tour. No better one has a far longer leg, so such float costs
            are capped, which leaves more bits for the others.
    """
    least = float(costs.min(where=roads, initial=math.inf))
    if least == math.inf:
        return np.zeros(costs.shape, np.int64), Ticks()
    costs = np.where(roads, costs, least)
    if integral:
        return _exact(costs, roads, legs, max(least, 0), 1, 0)
    ceiling = least + 2 * max(known - least * legs, 0)
    most = float(costs.max())
    is_capped = ceiling < most
    if is_capped:
        most = ceiling
        np.minimum(costs, ceiling, out=costs)
    margin = 4 * math.ulp(legs * max(abs(least), abs(most)))
    factor = decimal_factor(costs)
    if factor and (most - least) * factor * legs < 2**_COST_BITS:
        return _exact(np.rint(costs * factor), roads, legs, round(least * factor), factor, margin)
    unit = unit_for(
        most - least or abs(least), max(_COST_BITS - legs.bit_length(), _LEAST_FLOAT_BITS)
    )
    ticks = ((costs - least) / unit).astype(np.int64)
    return ticks, Ticks(least * legs, unit, 1, unit * legs, margin)


def _exact(
    costs: Floats, roads: Any, legs: int, offset: float, factor: int, margin: float
) -> tuple[Ints, Ticks]:
    ticks = (costs - offset).astype(np.int64) * roads
    step = common_step(ticks)
    return ticks // step if step > 1 else ticks, Ticks(int(offset) * legs, step, factor, 0, margin)
