"""How the user tells the time, so that a schedule can be given back in the same way."""

import datetime as dt
import math
from dataclasses import dataclass

DAY = 86_400
TIME_UNITS = {"s": 1.0, "min": 60.0, "h": 3600.0}
"""The seconds in each."""
DISTANCE_UNITS = {"m": 1.0, "km": 1000.0, "mi": 1609.344}
"""The metres in each."""

_LONGEST = 1000 * 365 * DAY  # beyond this, a time stays a number


@dataclass(frozen=True)
class Clock:
    """What the numbers in an instance's windows, service and travel times stand for."""

    seconds: float | None = None
    """The seconds in one unit of time. None for bare numbers."""
    is_time_of_day: bool = False
    """Whether time 0 is a midnight, so that times are shown as on a clock."""
    zero: dt.datetime | None = None
    """The date of time 0, perhaps with a time zone, if dates were given."""

    @property
    def unit(self) -> str | None:
        """The name of one unit of time: "s", "min" or "h"."""
        return next((name for name, size in TIME_UNITS.items() if size == self.seconds), None)

    def span(self, duration: float) -> dt.timedelta | float:
        """A duration to the nearest second. It stays a number if its unit is unknown."""
        if self.seconds is None or not abs(duration * self.seconds) < _LONGEST:
            return duration
        return dt.timedelta(seconds=round(duration * self.seconds))

    def moment(self, time: float) -> dt.datetime | dt.time | dt.timedelta | float:
        """A datetime if there are dates, a time within the first day, or else as `span`."""
        span = self.span(time)
        if not isinstance(span, dt.timedelta):
            return span
        if self.zero is not None and self.zero.tzinfo is not None:
            return (self.zero.astimezone(dt.UTC) + span).astimezone(self.zero.tzinfo)
        if self.zero is not None:
            return self.zero + span
        if self.is_time_of_day and span.days == 0:
            return (dt.datetime.min + span).time()
        return span

    def text(self, time: float, *, with_seconds: bool = False) -> str:
        """Such as "08:30", "01:15 +1d", "2025-03-01 08:30" or "510". Empty for no limit."""
        if not math.isfinite(time):
            return ""
        moment, form = self.moment(time), "%H:%M:%S" if with_seconds else "%H:%M"
        if isinstance(moment, dt.datetime):
            return moment.strftime(f"%Y-%m-%d {form}")
        if isinstance(moment, dt.time):
            return moment.strftime(form)
        if isinstance(moment, dt.timedelta) and self.is_time_of_day:
            hour = dt.datetime.min + dt.timedelta(seconds=moment.seconds)
            return f"{hour.strftime(form)} {moment.days:+}d"
        return f"{time:.10g}"

    def span_text(self, duration: float) -> str:
        """Such as "45 s", "12 min", "1 h 05 min", or a bare number."""
        span = self.span(duration)
        if not isinstance(span, dt.timedelta):
            return f"{duration:.10g}"
        seconds = int(span.total_seconds())
        if 0 < abs(seconds) < 60:
            return f"{seconds} s"
        hours, minutes = divmod((abs(seconds) + 30) // 60, 60)
        sign = "-" if seconds < 0 else ""
        return f"{sign}{hours} h {minutes:02} min" if hours else f"{sign}{minutes} min"
