"""The x and y that the paper's network takes as features."""

import numpy as np
from numpy.typing import NDArray

from hkdist.instances.instance import Instance
from hkdist.instances.metrics import Floats


def _from_costs(costs: Floats) -> Floats:
    """Classical scaling from up to 64 landmark cities, so that it stays quick at any size."""
    landmarks = np.linspace(0, len(costs) - 1, min(len(costs), 64)).astype(int)
    distances = costs[:, landmarks]
    present = np.isfinite(distances)
    distances = np.where(present, distances, distances[present].max())
    squares = (distances / (np.abs(distances).max() or 1)) ** 2
    squares -= squares[landmarks].mean(axis=0)
    squares -= squares.mean(axis=1, keepdims=True)
    values, vectors = np.linalg.eigh(-squares[landmarks] / 2)
    return -squares @ (vectors[:, -2:] / np.sqrt(np.maximum(values[-2:], 1e-12)))


def positions(instance: Instance) -> NDArray[np.float32]:
    """The coordinates, or a layout that fits the costs; centred, and fitted to the unit square."""
    points = _from_costs(instance.costs()) if instance.points is None else instance.points[:, :2]
    points = points - points.mean(axis=0)
    return (points / (np.ptp(points, axis=0).max() or 1)).astype(np.float32)
