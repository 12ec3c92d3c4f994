"""Schedules in tables and maps, tours that are read back, and results of other instances."""

import csv
import datetime as dt
import re
from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import openpyxl
import pytest
from routes import DEGREES, MINUTES, NAMES, WINDOWS, day

import hkdist
from hkdist import Instance
from hkdist.cli.output import summary
from hkdist.instances.clock import Clock

WRITERS = [
    *((hkdist.write_tour, f"a.{end}") for end in ("csv", "tour", "gpx", "kml", "geojson", "html")),
    (hkdist.write_table, "a.csv"),
    (hkdist.write_table, "a.xlsx"),
    (hkdist.write_plot, "a.png"),
]


@pytest.fixture(autouse=True)
def scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def columns(instance, result):
    hkdist.write_table("a.csv", instance, result)
    with open("a.csv", encoding="utf-8-sig") as file:
        return {heading: cells for heading, *cells in zip(*csv.reader(file), strict=True)}


def places(order=range(4), names=NAMES, shift=0):
    points = np.array(DEGREES)[list(order)] * (1, 1 + shift)
    return Instance.from_points(points, metric="great_circle", names=[names[i] for i in order])


def test_the_terminal_and_the_table_tell_the_time():
    result = hkdist.solve(day(), objective="makespan")
    printed = summary(day(), result)
    assert "  length  46 min\n  finish  09:15\n" in printed
    assert "    Quay     08:51  9 min      09:05  from 09:00 until 09:20\n" in printed
    table = columns(day(), result)
    assert table["arrival"] == ["08:00:00", "08:15:00", "08:34:00", "08:51:00", "09:15:00"]
    assert (table["wait"][3:], table["departure"][3:]) == (["0:09:00", ""], ["09:05:00", ""])


@pytest.mark.parametrize(
    ("clock", "arrival", "wait"),
    [
        (Clock(60, True), dt.time(8, 51), dt.timedelta(minutes=9)),
        (Clock(180, True), dt.timedelta(minutes=3 * 531), dt.timedelta(minutes=27)),
        (
            Clock(60, True, dt.datetime(2025, 3, 1, tzinfo=dt.UTC)),
            dt.datetime(2025, 3, 1, 8, 51),
            dt.timedelta(minutes=9),
        ),
        (None, 531, 9),
    ],
)
def test_a_workbook_has_real_times(clock, arrival, wait):
    hkdist.write_table("a.xlsx", day(clock), hkdist.solve(day(clock)))
    sheet = openpyxl.load_workbook("a.xlsx").active
    table = {heading: cells for heading, *cells in sheet.iter_cols(values_only=True)}
    assert (table["arrival"][3], table["wait"][3]) == (arrival, wait)


def test_only_the_days_after_the_first_are_named():
    instance = day(Clock(60, True, dt.datetime(2025, 3, 1, 15, 30)))
    printed = summary(instance, hkdist.solve(instance))
    assert "schedule on 2025-03-01" in printed
    assert re.search(r"Farm +23:45 .*\n +Mill +2 Mar 00:04 ", printed)


def test_a_workbook_is_ready_to_read():
    instance = places(names=["The depot behind the old gasworks", *NAMES[1:]])
    result = hkdist.solve(instance)
    hkdist.write_table("a.xlsx", instance, result)
    sheet = openpyxl.load_workbook("a.xlsx").active
    assert sheet.freeze_panes == "A2"
    assert sheet.column_dimensions["A"].width < 10 < 33 < sheet.column_dimensions["B"].width
    assert (sheet["F6"].value, sheet["F6"].number_format) == (
        pytest.approx(result.length),
        "#,##0.00",
    )


def test_windows_that_only_solve_was_given_reach_the_page(tmp_path):
    instance = day().unscheduled()
    hkdist.write_tour("a.html", instance, hkdist.solve(instance, windows=WINDOWS))
    assert "open 09:00–09:20" in (tmp_path / "a.html").read_text()


@pytest.mark.parametrize("name", ["a.gpx", "a.kml", "a.geojson"])
def test_a_matrix_with_positions_becomes_a_map(name):
    hkdist.write_tour(name, day(), hkdist.solve(day()))
    back = hkdist.read(name, constraints=False)  # the KML tells of the windows in words
    assert back.names == ("Depot", "Farm", "Mill", "Quay")
    assert back.points.tolist() == [list(DEGREES[city]) for city in (0, 3, 2, 1)]


def test_kml_has_the_times_and_the_closed_line():
    instance = replace(day(), names=("<b>&\x00", *NAMES[1:]))
    hkdist.write_tour("a.kml", instance, hkdist.solve(instance))
    first, *_, quay, line = ElementTree.parse("a.kml").findall(".//{*}Placemark")
    assert first.findtext("{*}name") == "<b>& "
    assert quay.findtext("{*}description").startswith("stop 4, arrival 08:51, wait 9 min")
    corners = line.findtext(".//{*}coordinates").split()
    assert len(corners) == 5 and corners[0] == corners[-1] == "0.600000000,52.200000000"


@pytest.mark.parametrize("solved", [places(), day()], ids=["points", "matrix"])
def test_the_same_stops_in_another_order_are_paired_by_name(solved):
    result = hkdist.solve(solved)
    assert columns(places([2, 0, 3, 1]), result) == columns(solved, result)


@pytest.mark.parametrize(("write", "name"), WRITERS)
@pytest.mark.parametrize(
    ("other", "message"),
    [
        (places(names=["Depot", "Quay", "Mill", "Inn"]), "visits 'Farm'"),
        (places(names=["Depot", "Depot", "Mill", "Farm"]), "names repeat"),
        (places(shift=0.1), "its leg from Depot to"),
        (replace(places([1, 0, 2, 3]), names=None), "its leg from"),
        (places(range(3)), "the tour has 4 cities"),
    ],
)
def test_the_result_of_another_instance_is_refused(write, name, other, message, tmp_path):
    with pytest.raises(hkdist.InputError, match=message):
        write(name, other, hkdist.solve(places()))
    assert not (tmp_path / name).exists()


def test_a_tour_that_ignored_the_windows_is_not_written_in_silence():
    result = hkdist.solve(day().unscheduled(), end="Farm")
    with pytest.warns(hkdist.ReadingWarning, match="not solved under .* reaches stop Farm at"):
        hkdist.write_tour("a.html", day(), result)


def test_a_bare_matrix_is_paired_with_places_by_position_and_says_so():
    result = hkdist.solve(Instance.from_matrix(MINUTES))
    with pytest.warns(hkdist.ReadingWarning, match="paired by position"):
        table = columns(places(), result)
    assert (table["name"][2], table["total"][-1]) == ("Mill", "46")


@pytest.mark.parametrize("write", [hkdist.write_tour, hkdist.write_table])
@pytest.mark.parametrize(
    "text",
    [
        'name,x,y\n=A,0,0\n-B,5,5\n\'C,0,4\n"D, E",6,0\n',
        "name;x;y\n3;0,5;0\n2;5;5\n0;0;4\n1;6;0\n",
        "name,x,y\nShop,0,0\nShop,5,5\nShop,0,4\nInn,6,0\n",
        "0 0\n5 5\n0 4\n6 0\n5 5\n",
        ",A,B,C\nA,0,9,1\nB,1,0,9\nC,9,1,0\n",
    ],
)
def test_our_own_csv_is_read_back(write, text, tmp_path):
    (tmp_path / "in.csv").write_text(text)
    instance = hkdist.read("in.csv")
    result = hkdist.solve(instance, start=1)
    write("out.csv", instance, result)
    tour = hkdist.read_tour("out.csv", instance)
    assert instance.tour_length(tour) == result.length and tour != sorted(tour)
    if instance.names:
        assert tour == result.tour


def test_a_saved_tour_goes_by_names_and_rows(tmp_path):
    def read(*rows):
        (tmp_path / "a.csv").write_text("\n".join(["stop,position,name", *rows]))
        return hkdist.read_tour("a.csv", day())

    rows = ["1,0,Depot", "2,1,Farm", "3,2,Mill", "4,3,Quay"]
    assert read(*rows) == [0, 3, 2, 1]
    with pytest.warns(hkdist.ReadingWarning, match="taken in their order"):
        backwards = read(rows[0], *rows[:0:-1])
    with pytest.raises(
        hkdist.InputError, match="Farm at 09:31:00, after its window closes at 08:20"
    ):
        hkdist.solve(day(), initial_tour=backwards)
    with pytest.raises(hkdist.InputError, match="lacks stop Quay"):
        read(*rows[:3])
    with pytest.raises(hkdist.InputError, match="line 6: the instance has no stop 'Inn'"):
        read(*rows, "5,4,Inn")
