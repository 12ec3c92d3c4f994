"""Turns a symmetric instance into the core's problem, whose costs are integers."""

import math
from dataclasses import dataclass
from fractions import Fraction

import _hkdist_core as core
import numpy as np

from hkdist.instances import metrics
from hkdist.instances.instance import Instance
from hkdist.instances.metrics import Floats

FLOAT_BITS = 36  # float costs are rounded down to this many bits of their range
_LEAST_EXPONENT = -1074  # of any float

_CORE_METRICS = {
    "EUC": core.Metric.euclidean,
    "CEIL": core.Metric.ceiling,
    "MAN": core.Metric.manhattan,
    "MAX": core.Metric.maximum,
    "ATT": core.Metric.pseudo_euclidean,
    "GEO": core.Metric.geographic,
    "GEOM": core.Metric.geographic_metres,
    "euclidean": core.Metric.true_euclidean,
    "great_circle": core.Metric.great_circle,
}


@dataclass(frozen=True)
class Scaled:
    """An edge's true cost is offset + unit * (its cost in `problem`): exactly for integer costs,
    and rounded down by less than a unit for floats."""

    problem: core.Problem
    cities: int
    integral: bool
    unit: float = 1
    offset: float = 0

    @property
    def rounding(self) -> float:
        """The most by which a tour's scaled length can fall short of its true length."""
        return 0 if self.integral else self.unit * (self.cities + 2 * self._margin)

    @property
    def _margin(self) -> int:
        """Covers last-digit differences between the core's distances and NumPy's."""
        return 0 if self.integral else 1 + self.cities // 1000

    def length(self, scaled: float) -> float:
        """A tour's length in `problem`, in the instance's own units."""
        return scaled * self.unit + self.offset * self.cities

    def lower_bound(self, scaled: float) -> float:
        """A bound for `problem` as one for the instance, rounded so that it stays valid."""
        if self.integral or not math.isfinite(scaled):
            return self.length(scaled)
        exact = Fraction(scaled - self._margin) * Fraction(self.unit)
        exact += Fraction(self.offset) * self.cities
        return float(exact) if float(exact) <= exact else math.nextafter(exact, -math.inf)

    def upper_bound(self, length: float) -> int:
        """No tour of at most `length` is longer than this in `problem`."""
        length = min(max(length, -1e200), 1e200)
        if not self.integral:
            length += 4 * math.ulp(length)
        scaled = (Fraction(length) - Fraction(self.offset) * self.cities) / Fraction(self.unit)
        return min(max(math.floor(scaled) + self._margin, -(2**62)), 2**62)


def _unit_for(extent: float) -> float:
    return math.ldexp(1.0, max(math.frexp(extent)[1] - FLOAT_BITS, _LEAST_EXPONENT))


def _scale_matrix(costs: Floats, integral: bool, ceiling: float) -> tuple[Floats, float, float]:
    matrix = costs.copy()
    np.fill_diagonal(matrix, np.inf)
    present = matrix < np.inf
    least = float(matrix.min())
    if least == np.inf:
        return matrix, 1, 0
    if not integral:
        np.minimum(matrix, ceiling, out=matrix, where=present)
        matrix -= least
        unit = _unit_for(matrix.max(where=present, initial=0) or abs(least))
        return np.floor(matrix / unit, out=matrix), unit, least
    # Taking out a common part and a common factor lets the search prune at whole steps.
    offset = max(int(least), 0)
    matrix -= offset
    factor = 0
    for row, own in zip(matrix, present, strict=True):
        factor = math.gcd(factor, int(np.gcd.reduce(row[own].astype(np.int64))))
        if factor == 1:
            return matrix, 1, offset
    return matrix / (factor or 1), factor or 1, offset


def scale(instance: Instance, hub: bool = False, ceiling: float = math.inf) -> Scaled:
    """Float costs above `ceiling` count as `ceiling`, which leaves more bits for the others."""
    edges = (instance.mandatory, instance.forbidden)
    if instance.matrix is not None:
        matrix, unit, offset = _scale_matrix(instance.matrix, instance.integral, ceiling)
        problem = core.Problem.from_matrix(matrix, *edges, instance.is_split)
        return Scaled(problem, instance.size, instance.integral, unit, offset)

    assert instance.points is not None and instance.metric is not None
    points, name = instance.points, instance.metric
    spherical = name in metrics.SPHERICAL_METRICS
    if spherical:
        points = metrics.radians(points, name)
    extent = float(np.ptp(points, axis=0).sum())
    if spherical:  # coordinates mislead across the date line, and at the poles
        extent = 2 * float(instance.cost(instance.size - 1, np.arange(instance.size)).max())
    unit = 1 if instance.integral else _unit_for(extent)
    factor = 1 / unit
    if extent < metrics.TINY and name == "euclidean":  # the squares would underflow
        points, factor = (points - points.min(axis=0)) / unit, 1
    elif unit < metrics.TINY:
        unit, factor = metrics.TINY, 1 / metrics.TINY
    metric = _CORE_METRICS[name.partition("_")[0] if instance.integral else name]
    problem = core.Problem.from_points(points, metric, factor, hub, *edges)
    return Scaled(problem, instance.size, instance.integral, unit)
