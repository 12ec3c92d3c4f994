"""A few huge costs must not blur a certificate's bound."""

import numpy as np
import pytest

import hkdist
from hkdist.verification.verdict import verify


@pytest.mark.parametrize("huge", [1e10, 1e15, 1e100])
def test_a_certificate_holds_beside_a_huge_cost_and_an_inflated_one_does_not(huge):
    for seed in range(12):
        draw = np.random.default_rng(seed)
        costs = draw.integers(1, 30, (5 + seed, 5 + seed)) / 10
        costs[3, 4] = huge
        instance = hkdist.Instance.from_matrix(costs + costs.T if seed % 2 else costs)
        result = hkdist.solve(instance, closed=seed % 3 > 0)
        stored = result.to_dict()
        verdict = verify(instance, stored)
        assert verdict.wrong == []
        assert verdict.bound <= result.length * (1 + 1e-15)
        stored["certificate"]["bound"] = float(verdict.bound) + 1e-9
        assert "the certificate gives" in verify(instance, stored).wrong[0]
