"""Distances between points. The core has its own copy, and the verifier relies on this one."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]

EARTH_RADIUS_KM = 6371.0088
TSPLIB_RADIUS_KM = 6378.388
TSPLIB_PI = 3.141592
TINY = 2.0**-400  # far below this, squares underflow

FLOAT_METRICS = ("euclidean", "great_circle")
SPHERICAL_METRICS = ("great_circle", "GEO", "GEOM")
UNITS = {"great_circle": "km", "GEO": "km", "GEOM": "m"}


def radians(points: Floats, metric: str) -> Floats:
    """Latitude and longitude in radians. TSPLIB writes degrees and minutes as DDD.MM."""
    if metric == "GEOM":
        return np.pi * points / 180.0
    if metric != "GEO":
        return np.radians(points)
    degrees = np.trunc(points)
    return TSPLIB_PI * (degrees + 5.0 * (points - degrees) / 3.0) / 180.0


def _squared(a: Floats, b: Floats) -> Floats:
    return np.asarray(sum((a[..., axis] - b[..., axis]) ** 2 for axis in range(a.shape[-1])))


def _straight(a: Floats, b: Floats) -> Floats:
    distances = np.sqrt(_squared(a, b))
    tiny = distances < TINY
    if not tiny.any():
        return distances
    a, b = np.broadcast_arrays(a, b)
    distances = np.array(distances)
    distances[tiny] = np.hypot.reduce(np.abs(a[tiny] - b[tiny]), axis=-1)
    return distances


def _nearest_integer(values: Floats) -> Floats:
    return np.floor(values + 0.5)


def _great_circle(a: Floats, b: Floats) -> Floats:
    a, b = np.radians(a), np.radians(b)
    half = np.abs(a - b) / 2
    cosines = np.cos(a[..., 0]) * np.cos(b[..., 0])
    near = np.sin(half[..., 0]) ** 2 + cosines * np.sin(half[..., 1]) ** 2
    far = np.sin((a[..., 0] + b[..., 0]) / 2) ** 2 + cosines * np.cos(half[..., 1]) ** 2
    return 2 * EARTH_RADIUS_KM * np.arctan2(np.sqrt(near), np.sqrt(far))


def _geographic(a: Floats, b: Floats) -> Floats:
    a, b = radians(a, "GEO"), radians(b, "GEO")
    along = np.cos(a[..., 1] - b[..., 1])
    difference, total = np.cos(a[..., 0] - b[..., 0]), np.cos(a[..., 0] + b[..., 0])
    cosine = ((1 + along) * difference - (1 - along) * total) / 2
    return np.floor(TSPLIB_RADIUS_KM * np.arccos(np.clip(cosine, -1, 1)) + 1)


def _geographic_metres(a: Floats, b: Floats) -> Floats:
    """The GEOM distance of the University of Waterloo's World TSP, on decimal degrees."""
    a, b = radians(a, "GEOM"), radians(b, "GEOM")
    along, half = np.abs(a[..., 1] - b[..., 1]), np.abs(a[..., 1] - b[..., 1]) / 2
    # The formula's rounding depends on which city comes first, so the southern one does.
    south, north = np.minimum(a[..., 0], b[..., 0]), np.maximum(a[..., 0], b[..., 0])
    far, near = np.sin(half) ** 2, np.cos(half) ** 2
    east = np.cos(north) * np.sin(along)
    up = np.sin(south + north) * far - np.sin(south - north) * near
    ahead = np.cos(south - north) * near - np.cos(south + north) * far
    return np.floor(6378388.0 * np.arctan2(np.sqrt(east * east + up * up), ahead) + 1)


def _crystallographic(*speeds: float) -> Callable[[Floats, Floats], Floats]:
    def distance(a: Floats, b: Floats) -> Floats:
        turns = np.abs(a - b)
        turns[..., 0] = np.minimum(turns[..., 0], np.abs(turns[..., 0] - 360))
        return _nearest_integer(100 * (turns / np.array(speeds)).max(axis=-1))

    return distance


DISTANCES: dict[str, Callable[[Floats, Floats], Floats]] = {
    "euclidean": _straight,
    "great_circle": _great_circle,
    "CEIL_2D": lambda a, b: np.ceil(np.sqrt(_squared(a, b))),
    "ATT": lambda a, b: np.ceil(np.sqrt(_squared(a, b) / 10)),
    "GEO": _geographic,
    "GEOM": _geographic_metres,
    "XRAY1": _crystallographic(1, 1, 1),
    "XRAY2": _crystallographic(1.25, 1.5, 1.15),
}
for _axes in ("2D", "3D"):
    DISTANCES[f"EUC_{_axes}"] = lambda a, b: _nearest_integer(np.sqrt(_squared(a, b)))
    DISTANCES[f"MAN_{_axes}"] = lambda a, b: _nearest_integer(np.abs(a - b).sum(axis=-1))
    DISTANCES[f"MAX_{_axes}"] = lambda a, b: _nearest_integer(np.abs(a - b).max(axis=-1))


def dimensions(metric: str) -> tuple[int, ...]:
    """How many coordinates a point may have."""
    if metric == "euclidean":
        return (2, 3)
    return (3,) if metric.endswith("3D") or metric.startswith("XRAY") else (2,)


def in_words(metric: str) -> str:
    """What the metric measures, for the line that says what was read."""
    known = {"euclidean": "straight lines", "great_circle": "great-circle km"}
    return known.get(metric, f"TSPLIB's {metric} distances")
