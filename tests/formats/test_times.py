"""Clock times, dates and durations, from text and back to it."""

import datetime as dt

import pytest

from hkdist import InputError, Instance
from hkdist.formats.basics import times
from hkdist.instances.clock import Clock

DURATIONS = {
    "0:15:53": 953, "1:30": 5400, "26:00:00": 93600, "1 day, 2:00:00": 93600, "10 min": 600,
    "0 days 00:10:00": 600, "1h30": 5400, "1 h 30 min": 5400, "1,5 Std.": 5400, "90s": 90,
    "PT1H5M": 3900, "P1DT1S": 86401, "15分": 900, "10": None, "10 kg": None, "": None, "1:75": None,
}  # fmt: skip
HOURS = {
    "8:30": 8.5, "08:30:00": 8.5, "8.30 pm": 20.5, "8 AM": 8, "12am": 0, "12:30 p.m.": 12.5,
    "8h30": 8.5, "8h": 8, "8.30 Uhr": 8.5, "24:00": 24, "noon": 12, "01:15 +1d": 25.25,
    "午後3時30分": 15.5, "8": None, "8.30": None, "13 pm": None, "8:61": None, "8:": None,
}  # fmt: skip


@pytest.mark.parametrize(("cell", "seconds"), DURATIONS.items())
def test_durations(cell, seconds):
    assert times.parse_duration(cell) == seconds


@pytest.mark.parametrize(("cell", "hours"), HOURS.items())
def test_clock_times(cell, hours):
    assert times.parse_clock(cell) == (None if hours is None else dt.timedelta(hours=hours))


@pytest.mark.parametrize(
    "cell",
    ["2025-03-01T20:30:00", "1.3.2025 20:30", "01/03/25 8:30 PM", "Mar 1, 2025 20:30"],
)
def test_dates(cell):
    assert times.parse_moment(cell) == dt.datetime(2025, 3, 1, 20, 30)


def test_moments_in_several_zones_share_one_clock():
    moments = [times.parse_moment(f"2025-03-01 08:00{zone}") for zone in ("+01:00", "Z", "")]
    clock = times.clock_for(moments, 60)
    assert [times.on_clock(moment, clock) for moment in moments] == [480, 540, 480]
    assert clock.moment(540) == moments[1]
    assert clock.text(540) == "2025-03-01 09:00"


def test_a_clock_gives_times_back_as_they_were_written():
    clock = Clock(60, is_time_of_day=True)
    assert [clock.text(time) for time in (510, 1515, float("inf"))] == ["08:30", "01:15 +1d", ""]
    assert (clock.moment(510), clock.span(1.5)) == (dt.time(8, 30), dt.timedelta(seconds=90))
    assert [clock.span_text(span) for span in (0, 0.5, 65)] == ["0 min", "30 s", "1 h 05 min"]
    assert (Clock().text(510), Clock().moment(510), Clock().span_text(5)) == ("510", 510, "5")


def test_a_matrix_keeps_positions_without_changing_its_costs():
    matrix = Instance.from_matrix([[0, 5], [7, 0]])
    located = matrix.located([(52, 1), (53, 2)], degrees=True)
    assert located.in_degrees and located.tour_length([0, 1]) == 12
    with pytest.raises(InputError, match="1 positions for 2 stops"):
        matrix.located([(52, 1)])
