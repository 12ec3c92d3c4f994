"""GPX and KML files."""

import re
from collections.abc import Sequence
from dataclasses import replace
from xml.etree.ElementTree import Element, ParseError, SubElement, indent, tostring

from hkdist.errors import InputError
from hkdist.formats.basics.guesses import guess
from hkdist.formats.basics.text import check_document_size, printable
from hkdist.formats.documents import places
from hkdist.formats.documents.places import Place
from hkdist.formats.writers.itinerary import Itinerary
from hkdist.instances import limits
from hkdist.instances.instance import Instance

# As `format_kml` writes it. Of a tour's times, only the window demands anything of the next tour.
_OWN_DESCRIPTION = re.compile(
    r"stop [0-9]+(?:, (?:arrival|wait|departure) [^,]+)*"
    r"(?:, window (?P<window>(?:from |until )?[-+–0-9:.d ]+))?"  # not a later day's "2 Mar 08:00"
)


def is_xml(text: str) -> bool:
    """Whether the text starts as an XML or HTML document does."""
    head = text[:1000].lstrip().lower()
    return bool(re.match(r"<(\?xml|!doctype|!--|(\w+:)?(gpx|kml|html|svg|osm|table)\b)", head))


class _Pieces:
    """Text as a stream. StringIO would copy it, at four bytes a letter."""

    def __init__(self, text: str) -> None:
        self.text, self.position = text, 0

    def read(self, size: int) -> str:
        self.position += size
        return self.text[self.position - size : self.position]


def _stop_tag(text: str) -> str | None:
    """The tag of which each element will be a stop, so that too many are refused early."""
    tags = ("wpt", "rtept", "trkpt", "Point", "coord")
    return next((tag for tag in tags if f"<{tag}" in text or f":{tag}" in text), None)


def _parsed(text: str) -> Element:
    """The document, with the namespaces taken off its tags."""
    from defusedxml import DefusedXmlException
    from defusedxml.ElementTree import iterparse

    check_document_size(len(text), "XML")
    depth, element = 0, Element("")
    stop_tag, stops = _stop_tag(text), 0
    try:
        for event, element in iterparse(_Pieces(text.lstrip()), ("start", "end")):
            depth += 1 if event == "start" else -1
            if depth > limits.MAX_NESTING:
                raise InputError(f"the XML nests deeper than the limit of {limits.MAX_NESTING}")
            element.tag = element.tag.rpartition("}")[2]
            stops += event == "end" and element.tag == stop_tag
            if stops > limits.MAX_POINTS + 1:  # a line may end where it started
                raise InputError(f"its points are over the limit of {limits.MAX_POINTS:,}")
    except DefusedXmlException:
        raise InputError("the XML declares entities, which hkdist does not expand") from None
    except ParseError as error:
        raise InputError(f"the XML is damaged ({error})") from None
    return element


def _name(element: Element) -> str:
    return (element.findtext("name") or "").strip()


def _gpx_attributes(point: Element) -> dict[str, str]:
    """A point's remarks, and the values among its extensions."""
    own = [one for one in point if one.tag in ("type", "desc", "cmt")]
    own += [one for extensions in point.iter("extensions") for one in extensions.iter()]
    return {one.tag: one.text for one in own if one.text and not one.text.isspace()}


def _kml_attributes(mark: Element) -> dict[str, str]:
    """A placemark's description, its span of time and its table of data."""
    description = mark.findtext("description")
    ours = _OWN_DESCRIPTION.fullmatch(description or "")
    own = {"window": ours["window"]} if ours else {"description": description}
    own |= {f"TimeSpan {one.tag}": one.text for span in mark.iter("TimeSpan") for one in span}
    own |= {one.get("name", ""): one.findtext("value") for one in mark.iter("Data")}
    own |= {one.get("name", ""): one.text for one in mark.iter("SimpleData")}
    return {key: text for key, text in own.items() if text}


def _read_gpx(root: Element) -> Instance:
    def stops(tag: str) -> list[Place]:
        return [
            Place(one.get("lat"), one.get("lon"), _name(one), _gpx_attributes(one))
            for one in root.iter(tag)
        ]

    if waypoints := stops("wpt"):
        return places.instance_of(waypoints, "from GPX waypoints")
    if route := places.without_return(stops("rtept")):
        return places.instance_of(route, "from the points of a GPX route")
    return places.instance_of(places.along_a_line(stops("trkpt"), "track"), "from a GPX track")


def _kml_places(geometry: Element, name: str) -> list[Place]:
    tuples = (part.strip() for part in (geometry.findtext("coordinates") or "").split(","))
    corners = [[*corner.split(","), None] for corner in ",".join(tuples).split()]
    return [Place(corner[1], corner[0], name) for corner in corners]


def _kml_lines(mark: Element) -> list[list[Place]]:
    """A placemark's lines and recorded tracks. A track may have moments without a position."""
    lines = [_kml_places(line, "") for line in mark.iter("LineString")]
    for track in mark.iter("Track"):
        corners = [(one.text or "").replace(",", " ").split() for one in track.iter("coord")]
        lines.append([Place([*one, None][1], one[0], "") for one in corners if one])
    return [line for line in lines if line]


def _read_kml(root: Element) -> Instance:
    stops: list[Place] = []
    lines: list[Place] = []
    left_out = 0
    for mark in root.iter("Placemark"):
        points = [one for point in mark.iter("Point") for one in _kml_places(point, _name(mark))]
        drawn = _kml_lines(mark)
        stops += [replace(point, attributes=_kml_attributes(mark)) for point in points]
        for part in drawn:
            places.extend_line(lines, part)
        left_out += 0 if points or drawn else 1
    if not stops and not lines:
        raise InputError("the KML has no placemarks with a point; addresses are not looked up")
    if left_out:
        guess(f"{left_out} placemarks have no point, and are left out; give each one, or remove it")
    if stops:
        return places.instance_of(stops, "from KML placemarks")
    return places.instance_of(places.along_a_line(lines, "line"), "from a KML line")


def read_xml(text: str) -> Instance:
    """The stops in a GPX or KML document."""
    root = _parsed(text)
    if reader := {"gpx": _read_gpx, "kml": _read_kml}.get(root.tag):
        return reader(root)
    raise InputError(f"this is <{root.tag[:30]}>, and the only XML that hkdist reads is GPX or KML")


def format_gpx(instance: Instance, tour: Sequence[int], walk: Sequence[int]) -> bytes:
    """A waypoint for each stop in visiting order, and a route through all of `walk`."""
    schema = "http://www.topografix.com/GPX/1/1"
    root = Element("gpx", version="1.1", creator="hkdist", xmlns=schema)

    def add(parent: Element, tag: str, cities: Sequence[int]) -> None:
        for place in places.places_of(instance, cities):
            latitude, longitude = (f"{one:.9f}" for one in (place.latitude, place.longitude))
            point = SubElement(parent, tag, lat=latitude, lon=longitude)
            SubElement(point, "name").text = place.name

    add(root, "wpt", tour)
    add(SubElement(root, "rte"), "rtept", walk)
    indent(root)
    return bytes(tostring(root, "utf-8", xml_declaration=True))


def format_kml(itinerary: Itinerary) -> bytes:
    """A placemark for each stop in visiting order, with its number and times, and the line."""
    instance = itinerary.instance
    root = Element("kml", xmlns="http://www.opengis.net/kml/2.2")
    document = SubElement(root, "Document")
    SubElement(document, "name").text = printable(instance.name) or "route"

    def add(name: str, description: str, shape: str, corners: Sequence[Place]) -> None:
        mark = SubElement(document, "Placemark")
        SubElement(mark, "name").text = name
        SubElement(mark, "description").text = description  # shown as HTML, so none of the user's
        geometry = SubElement(mark, shape)
        if shape == "LineString":
            SubElement(geometry, "tessellate").text = "1"  # or long legs would run underground
        pairs = (f"{one.longitude:.9f},{one.latitude:.9f}" for one in corners)
        SubElement(geometry, "coordinates").text = " ".join(pairs)

    line = places.places_of(instance, itinerary.walk)
    for visit, place in zip(itinerary.visits, line, strict=True):
        if not visit.is_repeat:
            facts = {"stop": visit.number} | itinerary.times_in_words(visit)
            description = ", ".join(f"{key} {value}" for key, value in facts.items())
            add(place.name, description, "Point", [place])
    if len(line) > 1:
        add("route", itinerary.cost_text(itinerary.visits[-1].total), "LineString", line)
    indent(root)
    return bytes(tostring(root, "utf-8", xml_declaration=True))
