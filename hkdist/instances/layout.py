"""Coordinates for an instance that has only costs."""

from dataclasses import replace

import numpy as np

from hkdist.instances.instance import Instance
from hkdist.instances.metrics import Floats


def layout(costs: Floats) -> Floats:
    """Points in the plane whose distances come near the costs.

    It is classical scaling from up to 64 landmark cities, so that it stays quick at any size.
    """
    landmarks = np.linspace(0, len(costs) - 1, min(len(costs), 64)).astype(int)
    distances = costs[:, landmarks]
    present = np.isfinite(distances)
    distances = np.where(present, distances, distances[present].max())
    longest = np.abs(distances).max() or 1
    squares = (distances / longest) ** 2
    squares -= squares[landmarks].mean(axis=0)
    squares -= squares.mean(axis=1, keepdims=True)
    values, vectors = np.linalg.eigh(-squares[landmarks] / 2)
    return -squares @ (vectors[:, -2:] / np.sqrt(np.maximum(values[-2:], 1e-12))) * (longest / 2)


def laid_out(instance: Instance) -> Instance:
    """The instance as a user's network sees it: always with `points`, and with the same costs."""
    if instance.points is not None:
        return instance
    costs = instance.costs()
    return replace(instance, points=layout(costs / 2 + costs.T / 2 if instance.directed else costs))
