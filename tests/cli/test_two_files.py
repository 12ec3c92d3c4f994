"""A planner's files: stops with their constraints, and costs or times from a second file."""

import itertools
import json
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from oracles import INPUTS

import hkdist
from hkdist import InputError
from hkdist.cli import main

PLANNING = INPUTS / "planning"
STOPS = pd.read_csv(PLANNING / "day_stops.csv")
SECONDS = pd.read_csv(PLANNING / "day_seconds.csv", index_col=0)
IN_ORDER = SECONDS.loc[STOPS.name, STOPS.name]
LEGS = SECONDS.stack().rename_axis(["from", "to"]).rename("seconds").reset_index()
BEST = ["Depot", "Quay", "Clinic", "Farm", "School", "Bakery", "Mill"]


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    shutil.copytree(PLANNING, tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)

    def solve(line):
        status = main(["solve", *line.split(), "--json"])
        out, err = capsys.readouterr()
        return (json.loads(out) if status == 0 else None), err

    return solve


@pytest.mark.parametrize(
    ("line", "length"),
    [
        ("ready_due.csv", 805.4327765),
        ("ready_due.csv --no-constraints", 756.2142178),
        ("after.csv", 818.0128249),
        ("after.csv --constraints after=none", 815.0489345),
        ("day_stops.csv --costs day_seconds.csv --time-unit s", 7771),
        ("day_stops.csv --costs day_seconds.csv --no-constraints", 5605),
    ],
)
def test_constraints_are_obeyed_unless_turned_off(line, length, run):
    result, err = run(line)
    assert (result["status"], result["length"], err) == ("optimal", pytest.approx(length), "")


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("clock_windows.csv", ["earliest, latest and service_min", "--speed"]),
        ("demands.csv", ["demand and vehicle_capacity", "3 vehicles"]),
        ("two_depots.csv", ["2 depots", "'Mill'"]),
        ("day_stops.csv --costs day_seconds.csv", ["earliest, latest", "--time-unit"]),
    ],
)
def test_what_is_left_out_is_named_and_the_plain_tour_is_found(line, words, run):
    result, err = run(line)
    assert all(word in err for word in words), err
    assert result["length"] == pytest.approx(run(f"{line} --no-constraints")[0]["length"])


def test_a_reply_with_positions_makes_a_map(run):
    result, err = run("reply_with_locations.json --degrees lon,lat --tour route.gpx")
    assert (result["length"], err) == (2713, "")
    drawn = hkdist.read("route.gpx")
    assert drawn.points[drawn.position("Clinic")].tolist() == [52.2594, 0.7452]


def reply(names, order=slice(None)):
    spots = zip(names, STOPS.lon, STOPS.lat, strict=True)
    sources = [{"name": name, "location": [lon + 1e-4, lat]} for name, lon, lat in spots]
    seconds = IN_ORDER.to_numpy()[order, order]
    tables = {"distances": (seconds * 9).tolist(), "durations": seconds.tolist()}
    return json.dumps({"code": "Ok", **tables, "sources": sources[order]})


STREETS = [f"{letter} Street" for letter in "ABCDEFG"]
SECOND_FILES = {
    "legs": (LEGS.to_csv(index=False), ""),
    "a column of legs": (LEGS.assign(km=1).iloc[:, [0, 1, 3, 2]].to_csv(index=False), ":seconds"),
    "a unit in the corner": (SECONDS.to_csv(index_label="seconds"), ""),
    "another case": (SECONDS.rename(index=str.upper, columns=str.upper).to_csv(), " --time-unit s"),
    "no names": (IN_ORDER.to_csv(header=False, index=False), " --time-unit s"),
    "numbers for names": (pd.DataFrame(IN_ORDER.to_numpy()).to_csv(), " --time-unit s"),
    "a reply with names": (reply(STOPS.name, slice(None, None, -1)), ":durations"),
    "a reply with streets": (reply(STREETS), ":durations"),
}


@pytest.mark.parametrize("form", SECOND_FILES)
def test_costs_in_every_form(form, run):
    contents, rest = SECOND_FILES[form]
    Path("second").write_text(contents)
    result, err = run(f"day_stops.csv --costs second{rest} --tour route.geojson")
    assert (result["length"], result["tour_names"], err) == (7771, BEST, "")
    assert hkdist.read("route.geojson").points[1].tolist() == [52.2174, 0.6065]


@pytest.mark.parametrize(
    "stops",
    [
        STOPS.drop(columns=["lat", "lon"]),
        STOPS.drop(columns=["lat", "lon"]).rename(columns={"earliest": "from", "latest": "to"}),
        STOPS.assign(code=STOPS.name, name=[f"Flat 2 {n} High St" for n in range(7)]),
        STOPS.iloc[[3, 1, 0, 2, 4, 6, 5]],
    ],
    ids=["no coordinates", "from and to", "another key", "the depot in the middle"],
)
def test_stops_in_every_form(stops, run):
    stops.to_csv("stops.csv", index=False)
    assert run("stops.csv --costs day_seconds.csv --time-unit s")[0]["length"] == 7771
    for source in (stops, stops.to_dict("list"), stops.to_dict("records")):
        assert hkdist.solve(source, costs=SECONDS, time_unit="s").length == 7771


def test_a_bare_list_of_names_and_two_sheets_of_a_workbook(run):
    Path("names.txt").write_text("\n".join(STOPS.name))
    assert run("names.txt --costs day_seconds.csv")[0]["length"] == 5605
    with pd.ExcelWriter("day.xlsx") as book:
        STOPS.to_excel(book, sheet_name="Stops", index=False)
        (SECONDS / 60).to_excel(book, sheet_name="Minutes")
    result, err = run("day.xlsx --costs day.xlsx:Minutes --time-unit min")
    assert (result["length"], err) == (pytest.approx(7771 / 60), "")


def shortest_on_time(km, seconds):
    opens, closes = (
        pd.to_timedelta(STOPS[end] + ":00").dt.seconds for end in ("earliest", "latest")
    )
    opens, closes, stays = list(opens), list(closes), list(60 * STOPS.service_min)
    lengths = []
    for rest in itertools.permutations(range(1, 7)):
        legs, now = list(itertools.pairwise([0, *rest, 0])), opens[0]
        for u, v in legs:
            now = max(now + stays[u] + seconds[u, v], opens[v])
            if now > closes[v]:
                break
        else:
            lengths.append(sum(km[u, v] for u, v in legs))
    return min(lengths)


def test_times_apart_from_the_costs_and_a_speed(run):
    km = hkdist.read("day_stops.csv", constraints=False).costs()
    Path("reply.json").write_text(reply(STREETS))
    for flags, seconds in {
        "--times day_seconds.csv --time-unit s": IN_ORDER.to_numpy(),
        "--times reply.json": IN_ORDER.to_numpy(),
        "--speed 30": km * 120,
        "--speed 50mph --time-unit h": km / 1.609344 * 72,
    }.items():
        result, err = run(f"day_stops.csv {flags}")
        assert (result["length"], err) == (pytest.approx(shortest_on_time(km, seconds)), ""), flags
    assert run("day_stops.csv --costs reply.json --times reply.json")[0]["length"] == 9 * 7771
    np.savetxt("metres.txt", km * 1000)
    result, err = run("day_stops.csv --costs metres.txt --cost-unit m --speed 30")
    assert result["length"] == pytest.approx(1000 * shortest_on_time(km, km * 120))
    result = hkdist.solve(STOPS, times=IN_ORDER.to_numpy(), time_unit="s")
    assert result.length == pytest.approx(shortest_on_time(km, IN_ORDER.to_numpy()))


@pytest.mark.parametrize(
    ("contents", "flags", "message"),
    [
        (
            SECONDS.rename(index={"Mill": "Mil"}, columns={"Mill": "Mil"}).to_csv(),
            "--costs second",
            "the costs lack 'Mill' (the nearest name there is 'Mil')",
        ),
        (
            LEGS.to_csv(index=False) + "Mill,Pier,5\nPier,Mill,5",
            "--costs second",
            "stops lack 'Pier'",
        ),
        (SECONDS.iloc[1:, 1:].to_csv(), "--times second", "the times lack 'School'"),
        ("0 1 2\n1 0 3\n2 3 0", "--costs second", "are for 3 stops, but there are 7"),
        (reply(STREETS, slice(None, None, -1)), "--costs second", "put both in the same order"),
        (STOPS.iloc[:, :3].to_csv(), "--costs second", "these are points"),
        ("", "--costs absent.csv", "absent.csv: no such file"),
        ("", "--times day_seconds.csv", "say --time-unit"),
        (LEGS.to_csv(index=False), "--costs second --speed 40", "--speed needs distances"),
        ("", "--speed 0", "above 0"),
        ("", "--speed 40 --times day_seconds.csv", "not both"),
        ("", "--costs day_seconds.csv --table day_seconds.csv", "would be overwritten"),
    ],
    ids=range(12),
)
def test_files_that_do_not_fit_are_refused(contents, flags, message, run):
    Path("second").write_text(contents)
    result, err = run(f"day_stops.csv {flags}")
    assert result is None and message in err, err


def test_python_reads_two_files_and_the_command_verifies_them(run):
    instance = hkdist.read("day_stops.csv", costs=Path("day_seconds.csv"), time_unit="s")
    assert hkdist.solve(instance).labels == BEST
    assert instance.clock.text(instance.windows[2, 1]) == "09:00"
    flags = "--costs day_seconds.csv --time-unit s"
    Path("result.json").write_text(json.dumps(run(f"day_stops.csv {flags}")[0]))
    assert main(["verify", "day_stops.csv", "result.json", *flags.split()]) == 0
    with pytest.raises(InputError, match="read the file first"):
        hkdist.solve(STOPS, costs="day_seconds.csv")
