"""Constraints in titles, remarks, second header rows and other sheets are not lost in silence."""

import io
import warnings

import openpyxl
import pytest

import hkdist
from hkdist import InputError, ReadingWarning

STOPS = ["Yard,52.25,0.5", "Mill,52.125,0.625", "Old Farm,52.375,0.75", "Quay,52.25,0.875"]
NAMES = ("Yard", "Mill", "Old Farm", "Quay")
HOURS = ["08:00,17:00", "09:00,10:30", "08:00,12:00", "13:00,15:00"]
PLAIN = "\n".join(["name,lat,lon", *STOPS, ""])


def table(header, cells):
    return "\n".join([header, *map(",".join, zip(STOPS, cells, strict=True)), ""])


@pytest.fixture(autouse=True)
def no_other_warnings():
    with warnings.catch_warnings():
        warnings.simplefilter("error", ReadingWarning)
        yield


@pytest.mark.parametrize(
    ("text", "line"),
    [
        ("All deliveries between 09:00 and 12:00\n" + PLAIN, 1),
        ("Monday\nBack by,14:00\n" + PLAIN, 2),
        ("# back at the yard by 3 pm\n" + PLAIN, 1),
        (PLAIN + "# Quay must come before Old Farm\n", 6),
        (PLAIN + "// mornings only, please\n", 6),
        ("Finish by 14:00\n,A,B,C\nA,0,1,2\nB,1,0,3\nC,2,3,0\n", 1),
    ],
)
def test_a_constraint_in_a_title_or_a_comment_is_quoted(text, line, read):
    with pytest.warns(ReadingWarning, match=f"line {line}, '.*', may state a constraint"):
        assert read(text).is_plain


@pytest.mark.parametrize("title", ["Round 12", "# exported 2025-03-01 14:22", "Stops after review"])
def test_other_titles_get_no_warning(title, read):
    assert read(f"{title}\n{PLAIN}").names == NAMES


@pytest.mark.parametrize(
    "header",
    [
        "name,lat,lon,Window,\n,,,from,to",
        "name,lat,lon,open,close\n,deg,deg,hh:mm,hh:mm",
        "Stop,Position,,Opening hours,\n,lat,lon,from,to",
        "Monday\n,,,Zeitfenster\nname,lat,lon,von,bis",
    ],
)
def test_a_header_over_two_rows(header, read):
    instance = read(table(header, HOURS), speed=40)
    assert instance.names == NAMES
    assert instance.windows.tolist() == [[480, 1020], [540, 630], [480, 720], [780, 900]]


def test_a_row_of_units_gives_the_unit(read):
    instance = read(table("name,lat,lon,service\n,,,h", ["0", "1", "2", "0.5"]), speed=40)
    assert instance.service.tolist() == [0, 60, 120, 30]


@pytest.mark.parametrize(
    "header", [",,,Closed,\nname,lat,lon,from,to", "name,lat,lon,Closed,\n,,,from,to"]
)
def test_closed_hours_are_not_taken_for_opening_hours(header, read):
    with pytest.warns(ReadingWarning, match="Closed from and Closed to may state"):
        assert read(table(header, HOURS), speed=40).windows is None


def test_a_stop_without_a_position_is_no_second_header(read):
    with pytest.raises(InputError, match="line 2"):
        read("\n".join(["name,lat,lon,open", "Inn,,,", *STOPS]))


@pytest.mark.parametrize(
    ("heading", "cells"),
    [
        ("order", ["1", "3", "2", "4"]),
        ("order", ["1", "2", "3", "4"]),
        ("volgorde", ["1", "3", "2", "4"]),
        ("notes", ["", "visit after old farm please", "", ""]),
        ("notes", ["", "", "Mornings only", ""]),
        ("Bemerkung", ["", "", "", "bitte zuletzt"]),
        ("Sat", ["closed"] * 4),
        ("purkuaika", ["5 min", "10 min", "", "1 h"]),
    ],
)
def test_a_column_is_named_for_what_its_cells_say(heading, cells, read):
    with pytest.warns(ReadingWarning, match=f"the column {heading} may state a constraint"):
        assert read(table(f"name,lat,lon,{heading}", cells)).is_plain


@pytest.mark.parametrize(
    ("heading", "cells"),
    [
        ("order", ["5531", "5540", "5519", "5602"]),
        ("notes", ["ring before entering", "first floor", "", "dog"]),
        ("address", ["1 Afternoon Way", "2 High St", "3 Mill Lane", "4 Quay"]),
    ],
)
def test_harmless_columns_get_no_warning(heading, cells, read):
    assert read(table(f"name,lat,lon,{heading}", cells)).is_plain


def test_an_order_on_another_sheet_is_named(read):
    workbook, data = openpyxl.Workbook(), io.BytesIO()
    for line in PLAIN.splitlines():
        workbook.active.append(line.split(","))
    rules = workbook.create_sheet("Rules")
    rules.append(["name", "after"])
    rules.append(["Mill", "Quay"])
    workbook.save(data)
    with pytest.warns(ReadingWarning, match="sheet 'Rules' .* column after is not obeyed"):
        assert read(data.getvalue()).names == NAMES


def test_legs_that_spell_a_stop_two_ways_are_told_so(read, tmp_path):
    legs = [f"{a.upper()},{b},5" for a in NAMES for b in NAMES if a != b]
    (tmp_path / "legs.csv").write_text("\n".join(["from,to,km", *legs]))
    refusal = pytest.raises(InputError, match="both 'YARD' and 'Yard'.*spell each stop one way")
    with pytest.warns(ReadingWarning, match="differ only in case"), refusal:
        read(PLAIN, costs=tmp_path / "legs.csv")


def test_the_reading_names_each_thing_once(read):
    cells = [f"{hours},5" for hours in HOURS]
    instance = read(table("name,lat,lon,open,close,stay_min", cells), speed=40)
    said = instance.describe()
    assert [said.count(word) for word in ("windows", "service", "travel times")] == [1, 1, 0]


@pytest.mark.parametrize(
    "hours",
    [
        HOURS,
        ["08:00,17:00", ",10:30", "09:00,", ","],
        ["22:00,06:00", "23:00,01:00", "02:00,03:00", ","],
        [",".join(f"2025-03-01 {end}" for end in own.split(",")) for own in HOURS],
    ],
)
def test_our_timed_kml_gives_its_windows_back(hours, read, tmp_path):
    instance = read(table("name,lat,lon,open,close", hours), speed=40)
    hkdist.write_tour(tmp_path / "route.kml", instance, hkdist.solve(instance))
    assert "arrival" in (tmp_path / "route.kml").read_text()
    back = hkdist.read(tmp_path / "route.kml", speed=40)
    rows = [back.names.index(name) for name in NAMES]
    assert back.windows[rows].tolist() == instance.windows.tolist()


def test_our_kml_of_several_days_warns_of_the_later_windows(read, tmp_path):
    hours = ["2025-03-01 07:00,", ",", "2025-03-01 08:00,", "2025-03-02 08:00,2025-03-02 09:00"]
    instance = read(table("name,lat,lon,open,close", hours), speed=40)
    hkdist.write_tour(tmp_path / "route.kml", instance, hkdist.solve(instance))
    with pytest.warns(ReadingWarning, match="description may state a constraint"):
        assert hkdist.read(tmp_path / "route.kml", speed=40).size == 4
