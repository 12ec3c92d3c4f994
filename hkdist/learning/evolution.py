"""The gradient of the learned ascent, by evolution strategies (Salimans and others, 2017).

A tree does not change smoothly with the multipliers, so autograd cannot see how one step alters the
slopes of the next. Instead, the core climbs the same root with the weights moved a little in a
random direction, and again with the opposite. The gradient points to the side with the better
bound. This needs no labels, and no twin of the rule in PyTorch.
"""

import math

import numpy as np

from hkdist.learning.shard import Shard
from hkdist.solver.options import constant_ranges
from hkdist.solver.recorded_root import RecordedRoot, Rule

PAIRS, SPREAD = 4, 0.1
STEPS_SPREAD = 0.25  # of the logarithm of an ascent's steps, so that the rule suits other lengths


def rule_gradient(root: RecordedRoot, rule: Rule, random: np.random.Generator) -> Shard:
    """The gradient of minus the bound, at a length that is alike for all roots.

    The loss is the share by which the bound falls short of the hand-written ascent's.
    """
    by_hand = root.bound(root.climb(None))
    if not math.isfinite(by_hand):  # a patch of a sparse graph may have no 1-tree
        return Shard(np.zeros_like(rule), 0.0, 0.0)
    usual = constant_ranges()["rule_steps"][0]
    constants = {"rule_steps": round(usual * math.exp(STEPS_SPREAD * random.normal()))}
    directions = random.normal(size=(PAIRS, len(rule))).astype(np.float32)
    ahead, behind = (
        np.array([root.bound(root.climb(rule + side * own, constants)) for own in directions])
        for side in (SPREAD, -SPREAD)
    )
    gradient = (behind - ahead) @ directions / (np.linalg.norm(behind - ahead) or 1)
    bound = float(np.mean([ahead, behind]))
    return Shard(gradient.astype(np.float32), (by_hand - bound) / (abs(by_hand) or 1), bound)
