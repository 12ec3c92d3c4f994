"""One page for the driver, to print or to open on a phone. It loads nothing and has no script.

The page is built as a tree of elements, so that whatever a user's file says can only be text.
"""

from collections.abc import Sequence
from importlib.resources import files
from xml.etree.ElementTree import Element, SubElement, tostring

from hkdist.formats.basics.text import printable
from hkdist.formats.writers.itinerary import Itinerary, Times, Visit
from hkdist.instances.metrics import Floats
from hkdist.reports import overview, route_map
from hkdist.reports.route_map import Drawing
from hkdist.reports.stop_details import details_of
from hkdist.solver.result import Result

_POLICY = "default-src 'none'; style-src 'unsafe-inline'; img-src data:"
_MAP_SIZE = (420, 440)
_PART = 20  # the stops on one map of a route that is too crowded for a single one
_MOST_PARTS = 100


def _add(
    parent: Element, tag: str, kind: str = "", text: str = "", **attributes: object
) -> Element:
    """A new child, whose class is `kind`."""
    named = {key.replace("_", "-"): value for key, value in attributes.items()}
    child = SubElement(parent, tag, {"class": kind} if kind else {})
    for key, value in named.items():
        child.set(key, f"{value:.1f}" if isinstance(value, float) else str(value))
    child.text = text
    return child


def _points(corners: Sequence[Floats] | Floats) -> str:
    return " ".join(f"{x:.1f},{y:.1f}" for x, y in corners)


def _add_map(parent: Element, drawing: Drawing, caption: str) -> None:
    figure = _add(parent, "figure")
    box = f"0 0 {drawing.width} {drawing.height}"
    svg = _add(figure, "svg", viewBox=box, font_size=route_map.FONT_SIZE, aria_label="The route")
    thickness = f"{drawing.thickness:.2f}"
    _add(svg, "polyline", "route", points=_points(drawing.line), stroke_width=thickness)
    dots = "".join(f"M{x:.1f},{y:.1f}h0" for x, y in drawing.dots.tolist())
    _add(svg, "path", "dots", d=dots, stroke_width=f"{2.2 * drawing.thickness:.2f}")
    for arrow in drawing.arrows:
        _add(svg, "polygon", "arrow", points=_points(arrow))
    for badge in drawing.badges:
        if badge.shift:
            _add(svg, "polyline", "leader", points=_points([badge.spot, badge.centre]))
    for (x, y), name in drawing.names:
        _add(svg, "text", "label", name, x=x, y=y + 3.5)
    for badge in drawing.badges:
        (x, y), mark = badge.centre, badge.mark
        link = _add(svg, "a", "badge start" if mark.is_start else "badge", href=f"#s{mark.number}")
        _add(link, "circle", cx=x, cy=y, r=badge.radius - 0.5)
        _add(link, "text", "", mark.number, x=x, y=y + 3.5)
    if drawing.scale_bar:
        ends, words = drawing.scale_bar
        _add(svg, "polyline", "scale", points=_points(ends))
        _add(svg, "text", "scale", words, x=ends[1][0] + 5, y=ends[1][1] + 3.5)
    _add(figure, "figcaption", "", caption)


class _Page:
    def __init__(self, itinerary: Itinerary) -> None:
        self._itinerary = itinerary
        self._details = details_of(itinerary.instance)
        self._plane = route_map.plane_of(itinerary.instance)
        self._marks = overview.marks_of(itinerary)
        self._axis = overview.time_axis(itinerary, 36) if itinerary.times else None

    def add_route(self, body: Element) -> None:
        """The map beside the stops. A crowded route goes on in parts, each with a closer map."""
        visits = self._itinerary.visits
        whole = self._drawing(visits, visits)
        section = _add(body, "section")
        if not (whole.is_crowded and 1.5 * _PART < len(visits) <= _PART * _MOST_PARTS):
            _add_map(section, whole, self._caption())
            self._add_table(section, visits)
            return
        _add_map(section, self._drawing(visits, visits, _PART), self._caption())
        contents = _add(section, "nav")
        starts = range(0, len(visits) - _PART // 4, _PART)
        for first, end in zip(starts, [*starts[1:], len(visits)], strict=True):
            part = visits[first:end]
            numbers = [visit.number for visit in part if not visit.is_repeat]
            span = f"{numbers[0]}–{numbers[-1]}" if numbers else "already visited"
            _add(contents, "a", "", span, href=f"#part{first}")
            section = _add(body, "section", "part", id=f"part{first}")
            _add(section, "h2", "", f"Stops {span}")
            _add_map(section, self._drawing(part, visits[max(first - 1, 0) : end + 1]), "")
            self._add_table(section, part)

    def _drawing(
        self, shown: Sequence[Visit], passed: Sequence[Visit], most: int = route_map.MOST_NUMBERS
    ) -> Drawing:
        marks = [self._marks[number - 1] for number in sorted({own.number for own in shown})]
        walk = [visit.city for visit in passed]
        return route_map.lay_out(self._plane, walk, marks, _MAP_SIZE, most)

    def _caption(self) -> str:
        if self._plane.unit is None:
            return "A sketch, not a map: the stops are placed by the costs between them."
        return "North is up. The lines show the order, not the roads." if self._plane.unit else ""

    def _add_table(self, parent: Element, visits: Sequence[Visit]) -> None:
        table = _add(parent, "table", "timed" if self._axis else "plain")
        row = _add(_add(table, "thead"), "tr")
        _add(row, "th", "number")
        _add(row, "th", "stop", "Stop")
        if self._axis:
            _add(row, "th", "arrival", "Arrive")
            _add(row, "th", "departure", "Leave")
            self._add_ticks(_add(row, "th", "timeline"), self._axis)
        else:
            _add(row, "th", "leg", "Leg")
            _add(row, "th", "total", "So far")
        _add(row, "th", "go")
        rows = _add(table, "tbody")
        for visit in visits:
            self._add_row(rows, visit)

    def _add_ticks(self, cell: Element, axis: overview.TimeAxis) -> None:
        ticks = _add(cell, "div", "ticks")
        for tick in axis.ticks:
            text = self._itinerary.time_text(tick)
            _add(ticks, "span", "", text, style=f"left:{_percent(axis, tick):.1f}%")

    def _add_row(self, rows: Element, visit: Visit) -> None:
        itinerary, details = self._itinerary, self._details[visit.city]
        name = printable(itinerary.instance.label(visit.city))
        is_first = visit is itinerary.visits[0]
        row = (
            _add(rows, "tr", "repeat")
            if visit.is_repeat
            else _add(rows, "tr", id=f"s{visit.number}")
        )
        kind = "badge start" if visit.number == 1 else "badge"
        _add(_add(row, "td", "number"), "span", kind, str(visit.number))

        stop = _add(row, "td", "stop")
        title = _add(stop, "div")
        if visit.is_repeat:
            is_return = itinerary.closed and visit is itinerary.visits[-1]
            title.text = "Back to " if is_return else "Through "
        _add(title, "bdi", "name", name if itinerary.instance.names else f"Point {name}")
        if details.notes and not visit.is_repeat:
            notes = _add(stop, "div", "notes")
            for note in details.notes:
                _add(notes, "bdi", "", note)

        if visit.times and self._axis:
            self._add_times(row, visit, visit.times, self._axis)
        else:
            _add(row, "td", "leg", "" if is_first else itinerary.cost_text(visit.leg))
            _add(row, "td", "total", "" if is_first else itinerary.cost_text(visit.total))
        go = _add(row, "td", "go")
        if details.link:
            label = f"Navigate to {name}"
            _add(
                go, "a", "", "Go", href=details.link, rel="noreferrer", target="_blank", title=label
            )

    def _add_times(self, row: Element, visit: Visit, times: Times, axis: overview.TimeAxis) -> None:
        words = self._itinerary.times_in_words(visit)
        _add(row, "td", "arrival", words["arrival"])
        _add(row, "td", "departure", words.get("departure", ""))
        cell = _add(row, "td", "timeline")
        track = _add(cell, "div", "track")
        for kind, (start, end) in axis.bars(times).items():
            left, right = _percent(axis, start), _percent(axis, end)
            _add(track, "i", kind, style=f"left:{left:.2f}%;width:{right - left:.2f}%")
        facts = _add(cell, "div", "facts")
        if "window" in words:
            _add(facts, "span", "", f"open {words['window']}")
        if "wait" in words:
            _add(facts, "b", "", f"wait {words['wait']}")


def _percent(axis: overview.TimeAxis, time: float) -> float:
    return 100 * (time - axis.low) / (axis.high - axis.low)


def _add_header(body: Element, title: str, itinerary: Itinerary, result: Result) -> None:
    header = _add(body, "header")
    _add(header, "h1", "", title)
    figures = _add(header, "dl")
    for heading, value in overview.key_figures(itinerary).items():
        figure = _add(figures, "div")
        _add(figure, "dt", "", heading)
        _add(figure, "dd", "", value)
    note = itinerary.time_note and f" Times are {itinerary.time_note}."
    _add(header, "p", "", overview.verdict(itinerary, result) + note)
    if itinerary.has_windows:
        key = _add(header, "p", "key")
        for kind, words in {"window": "open", "wait": "waiting", "service": "at the stop"}.items():
            _add(_add(key, "span", "track"), "i", kind)
            _add(key, "span", "", words)


def format_page(itinerary: Itinerary, result: Result) -> bytes:
    """The page as HTML."""
    title = f"Route: {printable(itinerary.instance.name)}".removesuffix(": ")
    root = Element("html", lang="en")
    head = _add(root, "head")
    _add(head, "meta", charset="utf-8")
    _add(head, "meta", http_equiv="Content-Security-Policy", content=_POLICY)
    _add(head, "meta", name="viewport", content="width=device-width, initial-scale=1")
    _add(head, "link", rel="icon", href="data:,")  # or a browser would ask for one
    _add(head, "title", "", title)
    _add(head, "style", "", files("hkdist.reports").joinpath("route_page.css").read_text("utf-8"))
    body = _add(root, "body")
    _add_header(body, title, itinerary, result)
    _Page(itinerary).add_route(body)
    return f"<!DOCTYPE html>\n{tostring(root, 'unicode', method='html')}\n".encode(errors="replace")
