"""A route stop by stop, and its numbers in the user's words. Every output is made from it."""

import datetime as dt
import math
from dataclasses import dataclass
from functools import cached_property

from hkdist.instances.clock import TIME_UNITS, Clock
from hkdist.instances.instance import Instance


@dataclass(frozen=True)
class Times:
    """When the route is at a stop. The return has no departure."""

    arrival: float
    wait: float = 0
    departure: float | None = None
    opens: float = -math.inf
    closes: float = math.inf


@dataclass(frozen=True)
class Visit:
    """One row of an itinerary."""

    city: int
    number: int
    """Its place in the tour, from 1."""
    is_repeat: bool
    """Whether the route only returns here, or passes through."""
    leg: float
    total: float
    times: Times | None


def decimals(value: float, digits: int) -> int:
    """The decimal places that show this many digits of the value."""
    if not value or not math.isfinite(value):
        return 0
    return max(0, digits - 1 - math.floor(math.log10(abs(value))))


def rounded(value: float, digits: int = 4) -> str:
    """Such as "12,345", "71.46" or "0.25". Whole digits are never dropped."""
    places = decimals(value, digits)
    if places > 9 or abs(value) >= 1e18:
        return f"{value:.{digits}g}"
    text = f"{value:,.{places}f}"
    return text.rstrip("0").rstrip(".") if places else text


@dataclass(frozen=True, kw_only=True)
class Itinerary:
    """The visits of a result, as cities of `instance`, which gives the names and the positions."""

    instance: Instance
    tour: list[int]
    visits: list[Visit]
    """Every city passed, with the return."""
    closed: bool
    cost_unit: str | None
    clock: Clock

    @property
    def walk(self) -> list[int]:
        """The city of each visit."""
        return [visit.city for visit in self.visits]

    @cached_property
    def times(self) -> list[Times]:
        """Those of each visit, or none if the result has no schedule."""
        return [visit.times for visit in self.visits if visit.times]

    @property
    def start(self) -> float:
        """The first time of the schedule."""
        return self.times[0].arrival

    @property
    def finish(self) -> float:
        """The last time of the schedule."""
        last = self.times[-1]
        return last.arrival if last.departure is None else last.departure

    @property
    def has_windows(self) -> bool:
        """Whether some stop opens or closes."""
        return any(math.isfinite(own.opens) or math.isfinite(own.closes) for own in self.times)

    @property
    def tells_time(self) -> bool:
        """Whether times are read off a clock, and are not just numbers."""
        return bool(self.clock.seconds and (self.clock.is_time_of_day or self.clock.zero))

    @cached_property
    def date(self) -> str:
        """The day on which the route starts, if dates were given."""
        is_dated = self.times and self.clock.zero
        return self.clock.text(self.start).rpartition(" ")[0] if is_dated else ""

    @property
    def time_note(self) -> str:
        """What the times leave unsaid, such as "on 2025-03-01" or "in min"."""
        if self.tells_time:
            return self.date and f"on {self.date}"
        return f"in {self.clock.unit}" if self.times and self.clock.unit else ""

    def time_text(self, time: float) -> str:
        """As the user's clock shows it, with a date only if that is not the first day's."""
        moment = self.clock.moment(time)
        if isinstance(moment, dt.datetime):
            day = "" if str(moment.date()) == self.date else f"{moment.day} {moment:%b} "
            year = "" if self.date.startswith(str(moment.year)) else f"{moment.year} "
            return f"{day}{year}{moment:%H:%M}"
        if self.tells_time:
            return self.clock.text(time)
        return f"{round(time, max(2, decimals(self.finish - self.start, 5))):.15g}"

    def span_text(self, duration: float) -> str:
        """A duration, in the same terms as `time_text`."""
        return self.clock.span_text(duration) if self.tells_time else self.time_text(duration)

    def wait_text(self, wait: float) -> str:
        """A clock drops the arrival's seconds, so the wait is rounded up to meet the opening."""
        if not self.tells_time or not self.clock.seconds:
            return self.time_text(wait)
        minutes = math.ceil(round(wait * self.clock.seconds) / 60)
        return self.clock.span_text(minutes * 60 / self.clock.seconds)

    def window_text(self, times: Times) -> str:
        """Such as "08:00–09:00" or "until 09:00". Empty if the stop is always open."""
        ends = {"from": times.opens, "until": times.closes}
        texts = {word: self.time_text(end) for word, end in ends.items() if math.isfinite(end)}
        if len(texts) == 2:
            day = texts["from"][: -len("hh:mm")] if self.date else ""
            return f"{texts['from']}–{texts['until'].removeprefix(day)}"
        return "".join(f"{word} {text}" for word, text in texts.items())

    def times_in_words(self, visit: Visit) -> dict[str, str]:
        """Those of arrival, wait, departure and window that the visit has."""
        times = visit.times
        if times is None:
            return {}
        words = {
            "arrival": self.time_text(times.arrival),
            "wait": self.wait_text(times.wait) if times.wait else "",
            "departure": "" if times.departure is None else self.time_text(times.departure),
            "window": self.window_text(times),
        }
        return {key: text for key, text in words.items() if text}

    def cost_text(self, cost: float) -> str:
        """Rounded, and with its unit where that is known."""
        unit = self.cost_unit
        if unit in TIME_UNITS:
            return Clock(TIME_UNITS[unit]).span_text(cost)
        if unit == "m" and abs(cost) >= 1000:
            cost, unit = cost / 1000, "km"
        elif unit == "km" and abs(cost) < 1:
            cost, unit = round(cost * 1000), "m"
        return f"{rounded(cost, 3)} {unit}" if unit else rounded(cost)
