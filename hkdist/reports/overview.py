"""What the page and the plot both say about a route: its key figures, and its axis of time."""

import math
from dataclasses import dataclass

from hkdist.formats.writers.itinerary import Itinerary, Times
from hkdist.instances.clock import TIME_UNITS
from hkdist.reports.route_map import Mark
from hkdist.solver.result import MAKESPAN, Result, Status

_MINUTE_STEPS = (1, 2, 5, 10, 15, 30, 60, 120, 180, 240, 360, 720)


def key_figures(itinerary: Itinerary) -> dict[str, str]:
    """The count of stops, the length and the times, each under its heading."""
    length = "travel" if itinerary.cost_unit in TIME_UNITS else "length"
    figures = {
        "stops": f"{len(itinerary.tour):,}",
        length: itinerary.cost_text(itinerary.visits[-1].total),
    }
    if itinerary.times:
        figures["start"] = itinerary.time_text(itinerary.start)
        figures["back" if itinerary.closed else "finish"] = itinerary.time_text(itinerary.finish)
        if waiting := sum(times.wait for times in itinerary.times):
            figures["waiting"] = itinerary.span_text(waiting)
    return figures


def verdict(itinerary: Itinerary, result: Result) -> str:
    """One sentence on how good the route is."""
    if result.status == Status.OPTIMAL:
        better = "finishes earlier" if result.objective == MAKESPAN else "is shorter"
        return f"Optimal: no allowed route {better}."
    found = "The best route found, not proved optimal"
    if result.objective == MAKESPAN and math.isfinite(result.lower_bound):
        return f"{found}: none finishes before {itinerary.time_text(result.lower_bound)}."
    if result.gap < 1:
        return f"{found}: none is more than {math.ceil(result.gap * 10_000) / 100:g}% shorter."
    return f"{found}."


def marks_of(itinerary: Itinerary) -> list[Mark]:
    """Each stop's number and name, in visiting order."""
    names = itinerary.instance.names
    return [
        Mark(city, str(number), names[city] if names else "", is_start=number == 1)
        for number, city in enumerate(itinerary.tour, 1)
    ]


@dataclass(frozen=True)
class TimeAxis:
    """The stretch of time that a timeline shows."""

    low: float
    high: float
    ticks: list[float]

    def clipped(self, time: float) -> float:
        """The nearest time on the axis."""
        return min(max(time, self.low), self.high)

    def bars(self, times: Times) -> dict[str, tuple[float, float]]:
        """From when to when a stop is open, waited at and served, as far as each applies."""
        start = times.arrival + times.wait
        bars = {}
        if math.isfinite(times.opens) or math.isfinite(times.closes):
            bars["window"] = (self.clipped(times.opens), self.clipped(times.closes))
        if times.wait:
            bars["wait"] = (times.arrival, start)
        return bars | {"service": (start, start if times.departure is None else times.departure)}


def time_axis(itinerary: Itinerary, letters: int) -> TimeAxis:
    """From start to finish, with ticks at round times, whose texts fit in so many letters."""
    span = itinerary.finish - itinerary.start or 1
    low, high = itinerary.start - 0.03 * span, itinerary.start + 1.05 * span
    longest = max(len(itinerary.time_text(time)) for time in (itinerary.start, itinerary.finish))
    least = (high - low) * (longest + 2) / letters
    power = 10.0 ** math.floor(math.log10(least))
    steps = [digit * power for digit in (1, 2, 5, 10)]
    if itinerary.tells_time and itinerary.clock.seconds:
        minute = 60 / itinerary.clock.seconds
        days = math.ceil(least / (1440 * minute))
        steps = [minutes * minute for minutes in (*_MINUTE_STEPS, 1440 * days)]
    step = next((step for step in steps if step >= least), steps[-1])
    counts = range(math.ceil(low / step), math.floor(high / step) + 1)
    return TimeAxis(low, high, [count * step for count in counts])
