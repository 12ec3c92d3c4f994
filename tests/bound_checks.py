"""Checks of lower bounds that can fail although the solver finds an optimal tour.

The solver caps every bound that it reports at the length of its best tour. Once that tour is
optimal, `lower_bound <= optimum` holds whatever the bound was.
"""

from dataclasses import replace

import hkdist


def assert_certificate_holds(result, optimum, note=None):
    """The certificate's bound is never capped. Instances of three cities have none."""
    if result.certificate:
        assert result.certificate.bound <= optimum + 1e-12 * abs(optimum), note


def assert_bounds_hold(instance, optimum, solver="fast", note=None, **arguments):
    """Searches from an upper bound at the optimum, with no heuristic to supply a tour.

    A bound that is too high, at the root or at any node, then prunes the optimal tours, and the
    search reports a bound above the optimum.
    """
    options = hkdist.SolverOptions.preset(solver) if isinstance(solver, str) else solver
    bare = replace(options, local_search=False)
    highest = optimum + 1e-12 * abs(optimum)  # an oracle adds floats in another order
    result = hkdist.solve(instance, solver=bare, upper_bound=highest, **arguments)
    assert result.status not in ("above_upper_bound", "infeasible"), note
    assert max(result.lower_bound, result.stats.root_bound) <= highest, note
    assert all(point.lower_bound <= highest for point in result.stats.trace), note
    assert_certificate_holds(result, optimum, note)
