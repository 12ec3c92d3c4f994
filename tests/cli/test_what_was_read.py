"""The files in inputs/more, with answers by enumeration, and the tour's way back out."""

import csv
import json
from pathlib import Path

import numpy as np
import openpyxl
import pytest
from oracles import INPUTS

import hkdist
from hkdist.cli import main

MORE = INPUTS / "more"
with (MORE / "expected.csv").open() as file:
    CASES = list(csv.DictReader(file))
NASTY = ["=1+1", "<b>&amp;]]>", 'say "hi", Žďár', "-2+3"]


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return lambda *arguments: (main(["solve", *map(str, arguments)]), *capsys.readouterr())


@pytest.fixture
def stops(run):
    """On the equator, a degree apart and out of order."""
    rows = [(name, "00123", 0, lon) for name, lon in zip(NASTY, (-1, 1, 0, 2), strict=True)]
    with Path("stops.csv").open("w", newline="") as file:
        csv.writer(file).writerows([("name", "zip", "lat", "lon"), *rows])
    return "stops.csv"


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["file"])
def test_each_case_gets_its_answer_and_a_clean_one_no_warning(case, run):
    arguments = case["arguments"].replace("start.sol", str(MORE / "start.sol")).split()
    status, out, err = run(MORE / case["file"], "--json", *arguments)
    if case["optimum"] == "warning or error":
        assert (status, err.split(":")[0]) in ((0, "warning"), (2, "error")) and "--columns" in err
        return
    answer = json.loads(out)
    assert (status, err, answer["warnings"]) == (0, "", [])
    assert answer["length"] == pytest.approx(float(case["optimum"]), abs=1e-6)


@pytest.mark.parametrize(
    ("name", "status", "flag"),
    [
        ("degrees_no_header.csv", 0, "--degrees lon,lat"),
        ("minus_one_no_road.csv", 0, "--missing -1"),
        ("blank_no_road.csv", 2, "--missing blank"),
    ],
)
def test_without_its_flag_a_case_names_it(name, status, flag, run):
    found, out, err = run(MORE / name, "--json")
    assert found == status and flag in err and err.count("\n") == 1
    assert status or flag in json.loads(out)["warnings"][0]


def test_one_line_says_what_was_read(run):
    line = "8 stops, from the columns lat and lon, great-circle km"
    Path("a.csv").write_text("lon,lat\n" + "".join(f"{i},{i * i}\n" for i in range(8)))
    assert f"  read    {line}\n" in run("a.csv")[1]
    assert json.loads(run("a.csv", "--json")[1])["reading"] == line


def test_degrees_may_stand_before_the_file_without_an_order(run):
    Path("a.csv").write_text("100.25,0\n101.25,0\n102.25,0\n103.25,0\n")
    assert json.loads(run("--degrees", "a.csv", "--json")[1])["length"] == pytest.approx(
        6 * 111.195, abs=0.01
    )


def test_a_long_tour_takes_three_lines(run):
    np.save("a.npy", np.random.default_rng(0).random((200, 2)))
    assert run("a.npy")[1].partition("  tour")[2].count("\n") == 3


@pytest.mark.parametrize("name", ["out.gpx", "out.geojson"])
def test_a_map_holds_the_stops_in_order_with_their_names_intact(name, run, stops):
    answer = json.loads(run(stops, "--json", "--tour", name)[1])
    back = hkdist.read(name)
    assert list(back.names) == answer["tour_names"]
    assert back.tour_length(range(4)) == pytest.approx(answer["length"])


def test_a_map_of_a_plane_is_refused_before_the_solve(run):
    status, out, err = run(INPUTS / "grid.csv", "--tour", "out.gpx")
    assert (status, out) == (2, "") and "--degrees" in err


def test_the_users_table_comes_back_in_order_with_its_legs(run, stops):
    for name in ("out.csv", "out.xlsx"):
        run(stops, "--start", NASTY[0], "--end", "3", "--table", name)
    with Path("out.csv").open(encoding="utf-8-sig") as file:
        header, *rows = csv.reader(file)
    assert header == ["stop", "name", "zip", "lat", "lon", "leg km", "total km"]
    assert rows[0] == ["1", "'=1+1", "00123", "0", "-1", "0", "0"]
    assert [row[4] for row in rows] == ["-1", "0", "1", "2"] and rows[3][1] == "'-2+3"
    assert [float(row[6]) for row in rows] == pytest.approx(111.195 * np.arange(4), abs=0.01)
    first = next(openpyxl.load_workbook("out.xlsx").active.iter_rows(min_row=2))
    assert [(cell.value, cell.data_type) for cell in first[1:5]] == [
        ("=1+1", "s"),
        ("00123", "s"),
        (0, "n"),
        (-1, "n"),
    ]


def test_a_road_graph_may_be_passed_through_again(run, capsys):
    Path("roads.csv").write_text("from,to,km\nHub,A,1\nHub,B,2\nHub,C,4\nB,D,8\n")
    assert "--revisit" in run("roads.csv")[1]
    _, out, _ = run("roads.csv", "--revisit", "--json")
    answer = json.loads(out)
    assert (answer["length"], len(answer["walk"])) == (30, 9)
    Path("result.json").write_text(out)
    assert main(["verify", "roads.csv", "result.json"]) == 0
