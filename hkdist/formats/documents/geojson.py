"""GeoJSON (RFC 7946)."""

import json
import re
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from hkdist.errors import InputError
from hkdist.formats.basics import degrees
from hkdist.formats.basics.guesses import guess
from hkdist.formats.basics.options import ReadOptions
from hkdist.formats.documents import places
from hkdist.formats.documents.places import Place
from hkdist.formats.structures.records import flat_record
from hkdist.formats.tables.columns import headings
from hkdist.instances import limits
from hkdist.instances.instance import Instance

_TYPES = ("FeatureCollection", "Feature", "GeometryCollection", "Point", "MultiPoint", "LineString")
_TYPES_OF_SHAPES = ("MultiLineString", "Polygon", "MultiPolygon")
# The EPSG codes of the common global and national systems in degrees.
_IN_DEGREES = {4148, 4151, 4152, 4167, 4171, 4230, 4258, 4267, 4269, 4272, 4277, 4283, 4284}
_IN_DEGREES |= {4301, 4312, 4313, 4314, 4322, 4326, 4490, 4612, 4617, 4618, 4619, 4674, 4686}
_IN_DEGREES |= {4737, 4759, 4937, 4979, 6318, 6365, 6668, 6706, 7844, 9057}


def is_geojson(value: Any) -> bool:
    """Whether this is a GeoJSON object, or a list of them."""
    first = value[0] if isinstance(value, list) and value else value
    kind = first.get("type") if isinstance(first, dict) else None
    return isinstance(kind, str) and kind in (*_TYPES, *_TYPES_OF_SHAPES)


def check_point_count(text: str) -> None:
    """Refuses GeoJSON with too many points before it is parsed, which takes far more memory."""
    if re.search(r'"type"\s*:\s*"Feature', text[:10_000]):
        points = sum(1 for _ in re.finditer(r'"type"\s*:\s*"Point"', text))
        limits.check_city_count(max(points, 1), limits.MAX_POINTS, "coordinates")


def _name(feature: dict[str, Any]) -> Any:
    properties = feature.get("properties") or {}
    plain = {key: value for key, value in properties.items() if isinstance(value, str | int)}
    column = headings.name_column(["", *plain], (0,))
    return feature.get("id") if column is None else list(plain.values())[column - 1]


def _attributes(feature: dict[str, Any]) -> dict[str, Any]:
    own = {"id": feature["id"]} if "id" in feature else {}
    return own | flat_record(feature.get("properties") or {})


def _geometries(value: Any, feature: dict[str, Any]) -> Iterator[tuple[Any, Any, dict[str, Any]]]:
    """Each geometry's type, coordinates and feature."""
    if isinstance(value, list | tuple):
        for part in value:
            yield from _geometries(part, feature)
    elif value is None:
        yield None, None, feature
    elif value["type"] == "Feature":
        yield from _geometries(value.get("geometry"), value)
    elif value["type"] in ("FeatureCollection", "GeometryCollection"):
        yield from _geometries(value.get("features", value.get("geometries")), feature)
    else:
        yield value["type"], value["coordinates"], feature


def _system(value: Any) -> str:
    """The crs of the whole, or else that of its first part, where PostGIS puts it."""
    if isinstance(value, list | tuple):
        return _system(value[0]) if value else ""
    if not isinstance(value, dict):
        return ""
    return str(value.get("crs") or "") or _system(value.get("features") or value.get("geometry"))


def _is_known_in_degrees(system: str) -> bool:
    code = re.search(r"(?i)EPSG\D.*?(\d{4,6})\D*$", system)
    return bool(re.search(r"CRS:?(84|83|27)", system) or (code and int(code[1]) in _IN_DEGREES))


def _look_like_degrees(stops: Sequence[Place]) -> bool:
    try:
        points = np.array([(stop.latitude, stop.longitude) for stop in stops], float)
    except (TypeError, ValueError, OverflowError):
        return False  # refused later, with the stop's number
    return bool(np.abs(points[:, 0]).max() <= 90) and degrees.look_like_degrees(points)


def _is_flat(system: str, stops: Sequence[Place]) -> bool:
    """Whether the stops lie on a plane. Under a system that we do not know, their values tell."""
    if not system or _is_known_in_degrees(system):
        return False
    if _look_like_degrees(stops):
        guess("by its values, its crs is taken for degrees; say --degrees or --no-degrees")
        return False
    guess("its crs is taken for a flat plane, not degrees; say --no-degrees or --degrees")
    return True


def read_geojson(value: Any, options: ReadOptions) -> Instance:
    """The stops among the points of a GeoJSON object."""
    stops: list[Place] = []
    lines: list[Place] = []
    left_out = 0
    try:
        for kind, coordinates, feature in _geometries(value, {}):
            if coordinates is None or len(coordinates) == 0:
                left_out += 1
            elif kind == "Point":
                stops.append(
                    Place(coordinates[1], coordinates[0], _name(feature), _attributes(feature))
                )
            elif kind == "MultiPoint":
                stops += [Place(one[1], one[0], None, _attributes(feature)) for one in coordinates]
            elif kind in ("LineString", "MultiLineString"):
                for part in [coordinates] if kind == "LineString" else coordinates:
                    places.extend_line(lines, [Place(one[1], one[0]) for one in part])
            else:
                left_out += 1
    except (KeyError, IndexError, TypeError, AttributeError) as error:
        raise InputError(f"the GeoJSON is damaged after {len(stops)} points ({error!r})") from None
    if not stops and not lines:
        raise InputError("the GeoJSON has no points; for areas, give a point in each")
    if left_out:
        guess(f"{left_out} features have no point, and are left out; give each one, or remove it")
    flat = options.degrees is False
    if options.degrees is None:
        flat = _is_flat(_system(value), stops or lines)
    if stops:
        return places.instance_of(stops, "from GeoJSON points", flat)
    return places.instance_of(places.along_a_line(lines, "line"), "from a GeoJSON line", flat)


def format_geojson(
    instance: Instance, tour: Sequence[int], walk: Sequence[int], facts: dict[str, Any]
) -> bytes:
    """A point for each stop in visiting order, and a line through `walk` that carries `facts`."""

    def feature(kind: str, coordinates: Any, properties: dict[str, Any]) -> dict[str, Any]:
        geometry = {"type": kind, "coordinates": coordinates}
        return {"type": "Feature", "properties": properties, "geometry": geometry}

    features = [
        feature("Point", [one.longitude, one.latitude], {"name": one.name, "stop": stop})
        for stop, one in enumerate(places.places_of(instance, tour), 1)
    ]
    if len(walk) > 1:
        line = [[one.longitude, one.latitude] for one in places.places_of(instance, walk)]
        features.append(feature("LineString", line, facts))
    collection = {"type": "FeatureCollection", "features": features}
    return json.dumps(collection, ensure_ascii=False).encode()
