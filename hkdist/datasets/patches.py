"""Pieces of a large instance, which are quicker to learn from."""

from dataclasses import replace

import numpy as np

from hkdist.instances.instance import Instance

PATCH_CITIES = 2000


def patch(instance: Instance, most: int, random: np.random.Generator) -> Instance:
    """The `most` cities that are nearest to a random one, without any fixed edges.

    An instance that is no larger comes back whole. With asymmetric costs, a city counts twice.
    """
    most = most // 2 if instance.directed else most
    if instance.size <= most:
        return instance
    instance.check_plain("a piece of it")
    distances = instance.cost(random.integers(instance.size), np.arange(instance.size))
    cities = np.sort(np.argsort(distances, kind="stable")[:most])
    piece = Instance(name=instance.name, integral=instance.integral, directed=instance.directed)
    if instance.matrix is not None:
        return replace(piece, matrix=instance.matrix[np.ix_(cities, cities)])
    assert instance.points is not None
    return replace(piece, metric=instance.metric, points=instance.points[cities])
