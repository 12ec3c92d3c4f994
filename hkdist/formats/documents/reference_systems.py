"""Tells whether the `crs` of an older GeoJSON file is in degrees."""

import re
from collections.abc import Sequence

import numpy as np

from hkdist.formats.basics import degrees
from hkdist.formats.basics.guesses import guess
from hkdist.formats.documents.places import Place

# The EPSG codes of the common global and national systems in degrees.
_IN_DEGREES = {4148, 4151, 4152, 4167, 4171, 4230, 4258, 4267, 4269, 4272, 4277, 4283, 4284}
_IN_DEGREES |= {4301, 4312, 4313, 4314, 4322, 4326, 4490, 4612, 4617, 4618, 4619, 4674, 4686}
_IN_DEGREES |= {4737, 4759, 4937, 4979, 6318, 6365, 6668, 6706, 7844, 9057}


def _is_known_in_degrees(system: str) -> bool:
    code = re.search(r"(?i)EPSG\D.*?(\d{4,6})\D*$", system)
    return bool(re.search(r"CRS:?(84|83|27)", system) or (code and int(code[1]) in _IN_DEGREES))


def _look_like_degrees(stops: Sequence[Place]) -> bool:
    try:
        points = np.array([(stop.latitude, stop.longitude) for stop in stops], float)
    except (TypeError, ValueError, OverflowError):
        return False  # refused later, with the stop's number
    return bool(np.abs(points[:, 0]).max() <= 90) and degrees.look_like_degrees(points)


def is_flat(system: str, stops: Sequence[Place]) -> bool:
    """Whether the stops lie on a plane. Under a system that we do not know, their values tell."""
    if not system or _is_known_in_degrees(system):
        return False
    if _look_like_degrees(stops):
        guess("by its values, its crs is taken for degrees; say --degrees or --no-degrees")
        return False
    guess("its crs is taken for a flat plane, not degrees; say --no-degrees or --degrees")
    return True
