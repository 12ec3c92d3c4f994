"""The root of a search as its first ascent starts, to be climbed again and again."""

from collections.abc import Mapping

import _hkdist_core as core
import numpy as np
from numpy.typing import NDArray

from hkdist.instances.instance import Instance
from hkdist.instances.metrics import Floats
from hkdist.solver.bound import in_core

Rule = NDArray[np.float32]
"""The weights of a learned ascent."""


class RecordedRoot:
    """The sparse graph, the clusters and the starting multipliers of a symmetric instance."""

    def __init__(self, instance: Instance) -> None:
        self._scaled = in_core(instance)
        self._root = core.RecordedRoot(self._scaled.problem)

    def climb(self, rule: Rule | None, constants: Mapping[str, float] | None = None) -> core.Climb:
        """Runs the first ascent by `rule`, or by the hand-written one if that is None."""
        options = core.Options()
        for name, value in (constants or {}).items():
            options.set_constant(name, value)
        return self._root.climb(options, None if rule is None else core.RuleWeights(rule))

    def bound(self, climb: core.Climb) -> float:
        """The valid bound that a climb reached, in the instance's own units."""
        return self._scaled.lower_bound(climb.bound)

    def multipliers(self, climb: core.Climb) -> Floats:
        """Where a climb ended, in the instance's own units."""
        return climb.multipliers * self._scaled.unit
