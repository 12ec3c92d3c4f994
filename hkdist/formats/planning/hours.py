"""A table's opening hours as windows: clock times, dates or numbers, in two columns or one."""

import datetime as dt
import math
import re
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from hkdist.formats.basics import constraint_words as words
from hkdist.formats.basics import numbers, times, units
from hkdist.formats.basics.guesses import guess
from hkdist.formats.planning import nights
from hkdist.formats.planning.roles import Found
from hkdist.formats.planning.sheet import Column, listed
from hkdist.formats.planning.window_cells import (
    Ends,
    is_end,
    is_moment,
    is_no_limit,
    moment_in,
    windows_in,
)
from hkdist.instances.clock import DAY, TIME_UNITS, Clock
from hkdist.instances.instance import Instance
from hkdist.instances.metrics import Floats
from hkdist.instances.schedule_checks import NO_WINDOW

_HHMM = re.compile(r"([01]?[0-9]|2[0-4])([0-5][0-9])")
_DOTTED = re.compile(r"([01]?[0-9]|2[0-4])[.,]([0-5][0-9])")
_UNIX_TIMES = (1e9, 1e10)
_SPREADSHEET_DAYS = (36_526, 73_051)  # the years 2000 to 2099
_SPREADSHEET_ZERO = dt.datetime(1899, 12, 30)


@dataclass(frozen=True)
class Hours:
    """The columns that give each stop's first window."""

    opens: Column | None = None
    closes: Column | None = None
    both: Column | None = None
    dates: tuple[Column | None, Column | None] = (None, None)
    """Where each end's date stands apart from its time."""

    @property
    def columns(self) -> list[Column]:
        """All that are read, from left to right."""
        own = {one.number: one for one in (self.opens, self.closes, self.both, *self.dates) if one}
        return [own[number] for number in sorted(own)]

    @property
    def unit(self) -> str | None:
        """That of their numbers, if the user or a heading states it."""
        own = [column for column in (self.opens, self.closes, self.both) if column]
        is_range = self.closes is not None and "max" in self.closes.terms  # "min" is then no unit
        stated = [column.unit for column in own]
        stated += [] if is_range else [units.time_unit_in(column.heading) for column in own]
        return next(filter(None, stated), None)

    @property
    def need_a_clock(self) -> bool:
        """Whether they are times of day, which mean nothing beside travel times without a unit."""
        texts = [cell for column in (self.opens, self.closes) if column for cell in column.sample]
        for cell in self.both.sample if self.both else ():
            texts += [end for window in windows_in(cell) or () for end in window]
        return self.unit == "h" or any(map(is_moment, texts)) or _are_padded_hhmm(texts)


def _holds_days(column: Column) -> bool:
    def is_day(cell: str) -> bool:
        has_time = ":" in cell.removesuffix("00:00:00")
        return isinstance(moment_in(cell) or moment_in(cell, False), dt.date) and not has_time

    return bool(column.sample) and all(map(is_day, column.sample))


def _time_and_date(columns: list[Column]) -> tuple[Column | None, Column | None]:
    """The best column for one end, and its dates if it is "start time" beside "start date"."""
    ranked = sorted(columns, key=_holds_days)
    for other in ranked[1:]:
        is_twin = other.terms - words.DATE == ranked[0].terms - words.TIME
        if is_twin and _holds_days(other) and not _holds_days(ranked[0]):
            return ranked[0], other
    return ranked[0] if ranked else None, None


def hours_among(found: Found) -> Hours:
    """The columns of the first window. Any others with these roles hold further windows."""
    opens, opening_date = _time_and_date(found["earliest"])
    closes, closing_date = _time_and_date(found["latest"])
    date = next(filter(_holds_days, found["date"]), None)
    if found["window"] and not (opens and closes):
        hours = Hours(both=found["window"][0], dates=(date, date))
    elif opens or closes:
        hours = Hours(opens, closes, dates=(opening_date or date, closing_date or date))
    else:
        return Hours()
    return hours if hours.need_a_clock else replace(hours, dates=(None, None))


def _ends(hours: Hours, stops: Instance) -> list[Ends]:
    """The two texts of each stop."""
    advice = "correct it, leave it empty, or say --no-constraints"
    if hours.both:
        windows = [windows_in(cell) for cell in hours.both.cells]
        if None in windows:
            reason = f"is no window such as 08:00-12:00; {advice}"
            raise hours.both.fault(stops, windows.index(None), reason)
        if several := [stop for stop, own in enumerate(windows) if own and own[1:]]:
            guess(
                f"{listed([hours.both])} has a second window at {len(several):,} of the stops, "
                f"such as {stops.label(several[0])!r}; only the first is kept, "
                "so a better tour may exist"
            )
        pairs = [own[0] if own else ("", "") for own in windows]
    else:
        for column in filter(None, (hours.opens, hours.closes)):
            for stop, cell in enumerate(column.cells):
                if not is_end(cell):
                    raise column.fault(stops, stop, f"is no time, date or number; {advice}")
        sides = (one.cells if one else [""] * stops.size for one in (hours.opens, hours.closes))
        pairs = list(zip(*sides, strict=True))
    return [("" if is_no_limit(a) else a, "" if is_no_limit(b) else b) for a, b in pairs]


def _are_padded_hhmm(texts: list[str]) -> bool:
    filled = [text for text in texts if text]
    is_padded = any(len(text) == 4 and text.startswith("0") for text in filled)
    return is_padded and all(map(_HHMM.fullmatch, filled))


def _from_digits(text: str) -> times.Moment | None:
    """A bare number among clock times: 8, 8.30, 8.5 or 0830."""
    if match := _HHMM.fullmatch(text) or _DOTTED.fullmatch(text):
        return dt.timedelta(hours=int(match[1]), minutes=int(match[2]))
    return _from_hours(text)


def _from_hours(text: str) -> times.Moment | None:
    value = numbers.parse(text.replace(",", "."), ".")
    return dt.timedelta(hours=value) if value is not None and 0 <= value <= 48 else None


def _as_clock_times(
    hours: Hours, texts: list[str], values: list[float], unit: str | None
) -> Callable[[str], times.Moment | None] | None:
    """How to read numbers that stand for times of day, if they do. `unit` is the general one."""
    number = dict(zip(texts, values, strict=True))
    low, high = min(values), max(values)
    has_fractions = any(value % 1 for value in values)
    is_dotted = has_fractions and all(map(_DOTTED.fullmatch, texts))
    is_on_quarters = all(_HHMM.fullmatch(text) and int(text[-2:]) % 15 == 0 for text in texts)

    def taken_for(what: str) -> None:
        guess(
            f"the numbers in {listed(hours.columns)} are taken for {what}; write them as 08:30, "
            "or put their unit in the heading, as in 'open (min)'"
        )

    if _are_padded_hhmm(texts):
        return _from_digits
    if hours.unit not in (None, "h"):
        return None
    if is_dotted and not any(column.unit for column in hours.columns):
        taken_for("hours and minutes")
        return _from_digits
    if (hours.unit or unit) == "h" and 0 <= low <= high <= 48:
        return _from_hours
    if is_on_quarters and low >= 500 and (high > DAY / 60 or unit == "s" or hours.unit):
        taken_for("hours and minutes")
        return _from_digits
    if has_fractions and 0 <= low <= high <= 1:
        taken_for("parts of a day, as a spreadsheet counts")
        return lambda text: dt.timedelta(days=number[text])
    if has_fractions and _SPREADSHEET_DAYS[0] <= low <= high < min(low + 60, _SPREADSHEET_DAYS[1]):
        taken_for("dates, as a spreadsheet counts")
        return lambda text: _SPREADSHEET_ZERO + dt.timedelta(days=number[text])
    if 0 <= low <= high <= 24 and (unit != "min" or low >= 4):
        taken_for("hours of the day")
        return _from_hours
    if _UNIX_TIMES[0] <= low <= high < _UNIX_TIMES[1]:
        return lambda text: dt.datetime.fromtimestamp(number[text], dt.UTC)
    return None


def _is_day_first(texts: list[str], hours: Hours) -> bool:
    """Whether 01/02/2025 is in February: the reading that fits all dates, and else the closer."""
    readings = [[moment_in(text, day_first) for text in texts] for day_first in (True, False)]
    fits = [None not in reading for reading in readings]
    if readings[0] == readings[1] or fits[0] != fits[1] or not fits[0]:
        return fits[0] or not fits[1]
    days = [[one.toordinal() for one in own if isinstance(one, dt.date)] for own in readings]
    spans = [max(own) - min(own) for own in days]
    is_american = any(re.search(r"(?i)[ap]m$", text) for text in texts)
    day_first = not is_american if spans[0] == spans[1] else spans[0] < spans[1]
    guess(
        f"the dates in {listed(hours.columns)} are taken to have the "
        f"{'day' if day_first else 'month'} first; write them as 2025-03-01 to leave no doubt"
    )
    return day_first


def _day_of(moment: times.Moment | None) -> dt.datetime | None:
    if not isinstance(moment, dt.date):
        return None
    zone = moment.tzinfo if isinstance(moment, dt.datetime) else None
    return dt.datetime(moment.year, moment.month, moment.day, tzinfo=zone)


def _clock_windows(
    hours: Hours,
    ends: list[Ends],
    stops: Instance,
    from_number: Callable[[str], times.Moment | None],
) -> tuple[Floats, Clock]:
    """The windows in seconds since the first midnight."""
    dates = [column.cells if column else [""] * stops.size for column in hours.dates]
    texts = {text for own in (*ends, *dates) for text in own if text}
    day_first = _is_day_first([text for text in texts if is_moment(text)], hours)
    moments = {
        text: from_number(text) if numbers.looks_numeric(text) else moment_in(text, day_first)
        for text in texts
    }
    clock = times.clock_for((one for one in moments.values() if one is not None), 1)
    closing = hours.closes or hours.both
    closes_by_day = closing is not None and _holds_days(closing)
    windows = np.full((stops.size, 2), NO_WINDOW)
    is_dated = np.zeros(stops.size, bool)
    for stop, pair in enumerate(ends):
        own = [moments.get(text) for text in pair]
        days = [_day_of(own[side]) or _day_of(moments.get(dates[side][stop])) for side in (0, 1)]
        is_dated[stop] = any(days)
        for side, moment in enumerate(own):
            if pair[side] and moment is None:
                column = hours.both or (hours.opens, hours.closes)[side]
                assert column is not None
                raise column.fault(stops, stop, "does not fit the other times; write it as 08:30")
            if isinstance(moment, dt.timedelta) and (day := days[side] or days[1 - side]):
                moment = day + moment
            elif moment is None:  # the row's date still bounds it
                moment = days[side]
            if moment is not None:
                windows[stop, side] = round(times.on_clock(moment, clock))
        if not pair[1] or closes_by_day or type(own[1]) is dt.date:
            windows[stop, 1] += DAY  # a day without a time lasts to its end
        if isinstance(own[1], dt.timedelta):
            windows[stop, 1] = nights.closing_time(windows[stop], pair, stops.label(stop))
    return nights.on_the_depots_day(windows, is_dated, stops), clock


def read_windows(
    hours: Hours, stops: Instance, unit: str | None, is_real: bool
) -> tuple[Floats, Clock]:
    """The windows, and the clock that they are on.

    Args:
        hours: their columns.
        stops: the instance, with its depot.
        unit: that of times that are bare numbers, if it is known.
        is_real: whether the travel times have a unit, so that numbers may be times of day.
    """
    ends = _ends(hours, stops)
    texts = [text for pair in ends for text in pair if text]
    if not texts or not all(map(numbers.looks_numeric, texts)):
        return _clock_windows(hours, ends, stops, _from_digits)
    decimal = hours.columns[0].decimal_in(texts)
    values = [numbers.required(text, decimal, listed(hours.columns)) for text in texts]
    if is_real and (from_number := _as_clock_times(hours, texts, values, unit)):
        return _clock_windows(hours, ends, stops, from_number)
    unit = hours.unit or unit
    if is_real and unit is None:
        unit = "min" if max(values) <= 2 * DAY / 60 else "s"
        guess(f"the numbers in {listed(hours.columns)} are taken for {unit}; say --time-unit")
    number = dict(zip(texts, values, strict=True))
    windows = [
        (number.get(opens, -math.inf), number.get(closes, math.inf)) for opens, closes in ends
    ]
    return np.array(windows), Clock(TIME_UNITS[unit] if unit else None)
