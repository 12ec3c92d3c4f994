"""What the map formats share: stops on the globe, on their way in and out."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from hkdist.errors import InputError
from hkdist.formats.basics import constraint_words
from hkdist.formats.basics.guesses import guess
from hkdist.formats.tables.cells import as_cell
from hkdist.instances import checks, limits, metrics
from hkdist.instances.instance import Instance, SourceTable
from hkdist.instances.metrics import Floats

_MOST_ATTRIBUTES = 50  # maps from OpenStreetMap have thousands, each at a few stops


@dataclass(frozen=True)
class Place:
    """A stop as a file gives it. Its coordinates are not checked yet."""

    latitude: Any
    longitude: Any
    name: Any = None
    attributes: Mapping[str, Any] = field(default_factory=dict, compare=False)
    """What else the file says of it, by heading."""


def _degrees(value: Any, number: int) -> float:
    try:
        return float(value)
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"stop {number + 1} has {str(value)[:30]!r} for a coordinate") from None


def _attribute_table(places: Sequence[Place], instance: Instance) -> SourceTable | None:
    """The stops as a table, in which constraints are found as in any other."""
    assert instance.points is not None
    header = ["name", *(("lat", "lon") if instance.in_degrees else ("x", "y"))]
    counts = Counter(
        key for own in places for key, value in own.attributes.items() if value != own.name
    )
    common = {key for key, _ in counts.most_common(_MOST_ATTRIBUTES)} - set(header)
    keys = [key for key in counts if key in common or constraint_words.is_constraint(key)]
    if not keys:
        return None
    keys = keys[: 2 * _MOST_ATTRIBUTES]
    rows = [
        [
            instance.label(stop),
            *map(repr, point),
            *(as_cell(own.attributes.get(key)) for key in keys),
        ]
        for stop, (own, point) in enumerate(zip(places, instance.points.tolist(), strict=True))
    ]
    return SourceTable([*header, *keys], rows, used=(0, 1, 2))


def instance_of(places: Sequence[Place], source: str, flat: bool = False) -> Instance:
    """The instance of these stops. `source` says where in the file they came from."""
    limits.check_city_count(len(places), limits.MAX_POINTS, "coordinates")
    points = np.array(
        [[_degrees(own.latitude, i), _degrees(own.longitude, i)] for i, own in enumerate(places)]
    )
    metric = "euclidean" if flat else "great_circle"
    points = checks.checked_points(
        points[:, ::-1] if flat else points, metric, lambda i, _: f"a coordinate of stop {i + 1}"
    )
    names = None
    if any(own.name not in (None, "") for own in places):
        names = [i if own.name in (None, "") else own.name for i, own in enumerate(places)]
    instance = Instance.from_points(points, metric=metric, names=names)
    return replace(instance, reading=source, table=_attribute_table(places, instance))


def along_a_line(places: list[Place], what: str) -> list[Place]:
    """The corners of a drawn line as stops, for a file that has no others."""
    if places:
        guess(f"there are no single points, so each point of its {what} is taken for a stop")
    return without_return(places)


def extend_line(line: list[Place], part: list[Place]) -> None:
    """Adds a part to a line. Where it starts at the line's end, that is one stop."""
    line += part[1:] if part[:1] == line[-1:] else part


def without_return(places: list[Place]) -> list[Place]:
    """Without the last stop, if it is the first again."""
    return places[:-1] if len(places) > 2 and places[0] == places[-1] else places


def is_on_globe(instance: Instance) -> bool:
    """Whether its positions are latitudes and longitudes, whatever its costs are."""
    return instance.in_degrees or instance.metric in metrics.SPHERICAL_METRICS


def check_on_globe(instance: Instance) -> None:
    """Refuses an instance that a map format cannot hold."""
    if not is_on_globe(instance):
        remedy = "if its coordinates are degrees, say --degrees"
        if instance.points is None:
            remedy = "solve a file of the stops' positions, and give this one as --costs"
        raise InputError(
            "GPX, KML and GeoJSON need latitudes and longitudes, and this instance has none; "
            + remedy
        )


def degrees_of(instance: Instance) -> Floats:
    """Each city's latitude and longitude in decimal degrees."""
    check_on_globe(instance)
    assert instance.points is not None
    points = instance.points.copy()
    if instance.metric == "GEO":
        points = metrics.radians(points, "GEO") * 180 / metrics.TSPLIB_PI
    beyond = (points[:, 1] < -180) | (points[:, 1] >= 180)
    points[beyond, 1] = (points[beyond, 1] + 180) % 360 - 180
    return points


def places_of(instance: Instance, cities: Sequence[int]) -> list[Place]:
    """These cities, in decimal degrees, with names that any file can hold."""
    points = degrees_of(instance)
    unfit = re.compile(r"[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]")
    return [
        Place(float(points[city, 0]), float(points[city, 1]), unfit.sub(" ", instance.label(city)))
        for city in cities
    ]
