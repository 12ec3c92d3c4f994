"""The gradient of the learned ascent, by evolution strategies (Salimans and others, 2017).

A tree does not change smoothly with the multipliers, so autograd cannot see how one step alters the
slopes of the next. Instead, the core climbs the same root with the weights moved a little in a
random direction, and again with the opposite. The gradient points to the side with the better
bound. This needs no labels, and no twin of the rule in PyTorch.
"""

import math

import _hkdist_core as core
import numpy as np

from hkdist.solver.recorded_root import RecordedRoot, Rule

PAIRS, SPREAD = 4, 0.1
STEPS_SPREAD = 0.25  # of the logarithm of an ascent's steps, so that the rule suits other lengths


def rule_gradient(
    root: RecordedRoot, rule: Rule, random: np.random.Generator
) -> tuple[Rule, float]:
    """The gradient of minus the bound, at a length that is alike for all roots; and that bound."""
    usual = core.constants()["rule_steps"][0]
    constants = {"rule_steps": round(usual * math.exp(STEPS_SPREAD * random.normal()))}
    directions = random.normal(size=(PAIRS, len(rule))).astype(np.float32)
    bounds = np.array(
        [
            [root.bound(root.climb(rule + side * own, constants)) for side in (SPREAD, -SPREAD)]
            for own in directions
        ]
    )
    if not np.isfinite(bounds).all():  # a patch of a sparse graph may have no 1-tree
        return np.zeros_like(rule), 0.0
    losses = bounds[:, 1] - bounds[:, 0]
    gradient = losses @ directions / (np.linalg.norm(losses) or 1)
    return gradient.astype(np.float32), float(bounds.mean())
