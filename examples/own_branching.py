"""Watches the nodes of a search, and then branches by a rule of its own."""

import numpy as np

import hkdist


def show(node: hkdist.SearchNode) -> None:
    """Prints a line for each node."""
    fractional = np.count_nonzero(np.abs(node.flow - 0.5) < 0.4)
    print(
        f"node {node.number}, child of {node.parent}, depth {node.depth}: bound {node.bound:.4f}, "
        f"{node.mandatory.sum()} edges fixed, {fractional} fractional"
    )


def long_and_doubtful(candidates: hkdist.Candidates) -> np.ndarray:
    """Scores all candidates at once. The highest is branched on."""
    return candidates.features["fractionality"] * candidates.features["cost"]


points = np.random.default_rng(1).random((70, 2))
without_cuts = hkdist.SolverOptions(blossoms=False, combs=False)  # so that there is a tree to see
watched = hkdist.solve(points, solver=without_cuts, on_node=show)
steered = hkdist.solve(points, solver=without_cuts, on_branch=long_and_doubtful)
print(f"strong branching: {watched.stats.nodes} nodes; our rule: {steered.stats.nodes} nodes")
