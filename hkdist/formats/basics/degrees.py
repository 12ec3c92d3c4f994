"""Tells latitudes and longitudes from points on a plane."""

import numpy as np

from hkdist.errors import InputError
from hkdist.formats.basics.guesses import guess
from hkdist.formats.basics.options import ReadOptions
from hkdist.instances.metrics import Floats


def look_like_degrees(points: Floats) -> bool:
    """Within range and with decimals, and either far from (0, 0) or spread over the globe."""
    if points.shape[1] != 2 or len(points) < 3:
        return False
    reach = np.sort(np.abs(points).max(axis=0))
    if not (reach <= (90, 180)).all():
        return False
    low, high = points.min(axis=0), points.max(axis=0)
    away = float(np.maximum(np.maximum(low, -high), 0).max())
    worldwide = reach[1] > 100 and reach[0] < 80 and low.min() < 0
    if not (worldwide or away > max(2, 0.7 * (high - low).max())):
        return False
    return bool(np.isclose(10 * points % 1, 0).mean() <= 0.5)


def in_degrees(points: Floats, options: ReadOptions, usual_order: str = "lat,lon") -> Floats | None:
    """The points as (latitude, longitude) if `options` say that they are degrees; else None."""
    if not options.degrees:
        if options.degrees is None and look_like_degrees(points):
            guess(
                "the values look like latitudes and longitudes, but are taken for a flat plane; "
                "say which with --degrees lat,lon, --degrees lon,lat or --no-degrees"
            )
        return None
    if points.shape[1] != 2:
        raise InputError(f"--degrees needs two coordinates a city, not {points.shape[1]}")
    order = likely_order(points, usual_order) if options.degrees is True else options.degrees
    return points if order == "lat,lon" else points[:, ::-1]


def likely_order(points: Floats, usual_order: str) -> str:
    """The usual order, unless only the other keeps the latitudes within 90."""
    first, second = np.abs(points).max(axis=0) > 90
    if first == second:
        return usual_order
    return "lon,lat" if first else "lat,lon"
