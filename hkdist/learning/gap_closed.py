"""How much of the gap between HK(0) and HK* a model's multipliers close."""

import math
from dataclasses import dataclass

from hkdist.instances.instance import Instance
from hkdist.learning.model import Model
from hkdist.learning.relaxation import ONE_TREE, Relaxation
from hkdist.solver.multipliers import UnusableMultiplier


@dataclass(frozen=True)
class ReferenceBounds:
    """An instance's bound with no multipliers, HK(0), and with the best ones, HK*."""

    plain: float
    best: float
    least_gap: float = 0
    """A smaller gap counts as this large, with the part that it lacks as closed."""

    @classmethod
    def of(cls, instance: Instance, relaxation: Relaxation = ONE_TREE) -> "ReferenceBounds":
        """Computes both, which takes a long ascent."""
        plain = relaxation.bound(instance)
        least_gap = relaxation.least_gap and relaxation.least_gap * relaxation.span(instance, plain)
        return cls(plain, relaxation.best_bound(instance), least_gap)

    def gap_closed(self, bound: float) -> float:
        """Where a bound lies between the two: 0 at HK(0), and 1 at HK*."""
        if self.best - self.plain < self.least_gap:
            return 1 - (self.best - bound) / self.least_gap
        if self.best - self.plain <= 1e-7 * abs(self.best):  # there was no gap
            return float(bound >= self.plain - 1e-3 * abs(self.plain))
        return (bound - self.plain) / (self.best - self.plain)


def model_bound(model: Model, instance: Instance) -> float:
    """NaN if the model's output is not finite, or far too large."""
    try:
        return model.architecture.kind.relaxation.bound(instance, model.predict(instance))
    except UnusableMultiplier:
        return math.nan
