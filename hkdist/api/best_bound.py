"""`hkdist.held_karp`."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from hkdist.formats.objects import as_instance, unstacked
from hkdist.instances.metrics import Floats
from hkdist.learning.ng_relaxation import relaxation_for


@dataclass(frozen=True)
class HeldKarp:
    """The best bound and its multipliers. For a stack, each has a first axis of length B."""

    bound: Any
    """A float, which is a valid lower bound. Infinite if it shows that there is no tour."""
    multipliers: Floats
    """One for each city, in the units of the costs. Other multipliers may be just as good."""


def held_karp(instance: Any) -> HeldKarp:
    """The best Lagrangian bound that a long ascent finds, without cuts or branching.

    It is that of 1-trees, or under time windows or precedences that of ng-tours.

    Args:
        instance: anything that `as_instance` takes, or a stack of shape [B, N, 2] or [B, N, N].
    """
    if stack := unstacked(instance):
        found = list(map(held_karp, stack))
        bounds = np.array([one.bound for one in found])
        return HeldKarp(bounds, np.stack([one.multipliers for one in found]))
    instance = as_instance(instance)
    bound, multipliers = relaxation_for(instance).best_multipliers(instance)
    return HeldKarp(float(bound), multipliers)
