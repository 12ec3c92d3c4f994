"""The x and y that the paper's network takes as features."""

import numpy as np
from numpy.typing import NDArray

from hkdist.instances.instance import Instance
from hkdist.instances.layout import layout


def positions(instance: Instance) -> NDArray[np.float32]:
    """The coordinates, or a layout that fits the costs; centred, and fitted to the unit square."""
    points = layout(instance.costs()) if instance.points is None else instance.points[:, :2]
    points = points - points.mean(axis=0)
    return (points / (np.ptp(points, axis=0).max() or 1)).astype(np.float32)
