"""A picture of a route: its map, its day as a timeline, and how the search closed in on it."""

from pathlib import Path

import numpy as np
from matplotlib import patheffects
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Circle, Polygon

from hkdist.formats.writers.itinerary import Itinerary
from hkdist.instances.instance import Instance
from hkdist.reports import overview, route_map
from hkdist.reports.figures import plain, save_figure
from hkdist.reports.pairing import itinerary_of
from hkdist.reports.route_map import FONT_SIZE, MOST_NUMBERS, Drawing, Mark
from hkdist.solver.result import MAKESPAN, Result

_INK, _SOFT, _ROUTE, _START = "#17212b", "#55616d", "#1c5fb0", "#b3261e"
_BARS = {"window": ("#b9e2c4", 0.8), "wait": ("#e08a00", 0.3), "service": (_INK, 0.55)}
_SECONDS_TO_SHOW = 1.0
# In points, which are the map's units here.
_MAP, _SIDE, _ROW, _BOUNDS, _TITLE, _EDGE = 600, 520, 14, 220, 56, 12


def _draw_map(axes: Axes, drawing: Drawing) -> None:
    axes.set(xlim=(0, drawing.width), ylim=(drawing.height, 0))
    axes.set_axis_off()
    axes.plot(*drawing.line.T, color=_ROUTE, linewidth=drawing.thickness, zorder=1)
    size = (2.2 * drawing.thickness) ** 2
    axes.scatter(drawing.dots[:, 0], drawing.dots[:, 1], size, color=_INK, linewidths=0, zorder=2)
    for arrow in drawing.arrows:
        axes.add_patch(Polygon(arrow, color=_ROUTE, linewidth=0))
    for badge in drawing.badges:
        x, y = badge.centre
        fill, rim, ink = (
            (_START, _START, "white") if badge.mark.is_start else ("white", _ROUTE, _INK)
        )
        axes.plot(*np.array([badge.spot, badge.centre]).T, color=_SOFT, linewidth=0.7, zorder=2)
        axes.add_patch(Circle((x, y), badge.radius - 0.5, facecolor=fill, edgecolor=rim, zorder=3))
        number = badge.mark.number
        axes.text(x, y + 3.3, number, size=FONT_SIZE - 1, weight="bold", color=ink, ha="center")
    halo = [patheffects.withStroke(linewidth=3, foreground="white")]
    for (x, y), name in drawing.names:
        axes.text(x, y + 3.5, plain(name), size=FONT_SIZE, ha="center", path_effects=halo)
    if drawing.scale_bar:
        ends, words = drawing.scale_bar
        axes.plot(*ends.T, color=_SOFT, linewidth=2)
        axes.text(ends[1][0] + 5, ends[1][1] + 3.5, words, size=FONT_SIZE, color=_SOFT)


def _draw_timeline(axes: Axes, itinerary: Itinerary) -> None:
    axis = overview.time_axis(itinerary, 56)
    rows = [axis.bars(times) for times in itinerary.times]
    for kind, (colour, height) in _BARS.items():
        bars = np.array([(row, *own[kind]) for row, own in enumerate(rows) if kind in own])
        if len(bars):
            places, starts, ends = bars.T
            widths = np.maximum(ends - starts, (axis.high - axis.low) / 200)
            axes.barh(places, widths, height, starts, color=colour, label=kind, zorder=2)
    stride = len(rows) // (MOST_NUMBERS + 2) + 1
    labels = [
        f"{plain(route_map.shortened(itinerary.instance.label(visit.city)))} ({visit.number})"
        if itinerary.instance.names
        else str(visit.number)
        for visit in itinerary.visits[::stride]
    ]
    axes.set_yticks(range(0, len(rows), stride), labels, size=FONT_SIZE - 1)
    axes.set_xticks(axis.ticks, map(itinerary.time_text, axis.ticks), size=FONT_SIZE - 1)
    axes.set(xlim=(axis.low, axis.high), ylim=(len(rows) - 0.4, -0.6))
    axes.set_xlabel(itinerary.time_note and f"time {itinerary.time_note}")
    axes.tick_params(length=0)
    axes.grid(axis="x", color="#dbe1e7")
    axes.spines[:].set_visible(False)
    axes.legend(loc="lower right", bbox_to_anchor=(1, 1), ncols=3, frameon=False, borderpad=0)


def _draw_bounds(axes: Axes, instance: Instance, result: Result) -> None:
    table = np.array([(p.seconds, p.length, p.lower_bound) for p in result.stats.trace], float)
    seconds, lengths, bounds = np.where(np.isfinite(table), table, np.nan).T
    axes.step(seconds, lengths, where="post", label="best tour", color=_ROUTE)
    axes.step(seconds, bounds, where="post", label="lower bound", color=_START)
    if result.length is not None:  # the first, trivial bounds would flatten the rest
        margin = max(3 * (result.length - result.lower_bound), 0.05 * abs(result.length)) or 1
        axes.set_ylim(result.length - margin, result.length + margin)
    axes.locator_params(nbins=5)
    unit = instance.cost_unit
    if result.objective == MAKESPAN and instance.clock:
        clock, unit = instance.clock, None
        axes.yaxis.set_major_formatter(lambda time, _: clock.text(time))
    axes.set(xlabel="seconds of search", ylabel=result.measure + (f" in {unit}" if unit else ""))
    axes.spines[["top", "right"]].set_visible(False)
    axes.legend(frameon=False)


def _has_history(result: Result) -> bool:
    """Whether the search took long enough for its bounds to be worth a chart."""
    states = {(now.length, now.lower_bound) for now in result.stats.trace}
    return result.stats.seconds >= _SECONDS_TO_SHOW and len(states) > 1


def route_figure(instance: Instance, result: Result) -> Figure:
    """The map, and beside it the timeline and the bounds where there are any to show."""
    plane = route_map.plane_of(instance)
    itinerary = itinerary_of(instance, result) if result.tour else None
    if itinerary:
        drawing = route_map.lay_out(
            plane, itinerary.walk, overview.marks_of(itinerary), (_MAP, _MAP)
        )
        figures = overview.key_figures(itinerary)
        facts = " · ".join(f"{heading} {value}" for heading, value in figures.items())
        verdict = overview.verdict(itinerary, result)
    else:
        marks = [Mark(city, "", instance.label(city)) for city in range(instance.size)]
        drawing = route_map.lay_out(plane, [], marks, (_MAP, _MAP))
        facts, verdict = f"stops {instance.size:,}", f"No tour: {result.status}."
    if plane.unit is None:
        verdict += " The stops are placed by their costs."

    rows = min(len(itinerary.times), MOST_NUMBERS + 2) if itinerary else 0
    timeline = max(rows * _ROW, min(rows * 2 * _ROW, 300)) + 60 if rows else 0
    bounds = max(_BOUNDS, drawing.height - timeline) if _has_history(result) else 0
    width = _MAP + 2 * _EDGE + (_SIDE if timeline or bounds else 0)
    height = _TITLE + max(drawing.height, timeline + bounds) + 2 * _EDGE
    figure = Figure(figsize=(width / 72, height / 72))

    def panel(left: float, top: float, across: float, down: float) -> Axes:
        bottom = height - _EDGE - _TITLE - top - down
        return figure.add_axes((left / width, bottom / height, across / width, down / height))

    title = plain(route_map.shortened(instance.name, 45)) or "Route"
    for top, text, size in ((24, title, 15), (42, facts, 11), (58, verdict, 9)):
        figure.text(_EDGE / width, 1 - top / height, text, size=size, color=_INK)
    _draw_map(panel(_EDGE, 0, drawing.width, drawing.height), drawing)
    left, across = _MAP + 170, _SIDE - 170
    if itinerary and timeline:
        _draw_timeline(panel(left, 20, across, timeline - 60), itinerary)
    if bounds:
        _draw_bounds(panel(left, timeline + 10, across, bounds - 45), instance, result)
    return figure


def plot_result(instance: Instance, result: Result, path: Path) -> None:
    """Saves a picture of the result."""
    save_figure(route_figure(instance, result), path)
