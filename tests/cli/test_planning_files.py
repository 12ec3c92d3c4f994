"""Small files of the kinds that planners have, each with its right answer."""

import json

import pytest
from oracles import INPUTS

from hkdist.cli import main


@pytest.fixture
def run(capsys, monkeypatch):
    monkeypatch.chdir(INPUTS / "planning")

    def solve(line):
        status = main(["solve", *line.split()])
        return status, *capsys.readouterr()

    return solve


@pytest.mark.parametrize(
    ("line", "length"),
    [
        ("pickups_deliveries.json", 2614),
        ("pickups_deliveries.json --no-constraints", 2568),
        ("windows.npz", 944.1216099),
        ("windows.npz --no-constraints", 746.9158728),
        ("matrix_then_windows.txt", 5385),
        ("solomon_layout.txt", 611.7818418),
        ("swapped_headings.csv --columns longitude,latitude --degrees lat,lon", 71.45714867),
        ("vroom_request.json", 59.83428417),
        ("route_stops.json", 39.91526144),
        ("placement.pos", 68.12860195),
        ("hms_matrix.csv", 3676),
        ("matrix_with_postcode.csv", 3327),
        ("matrix_with_postcode.csv --kind matrix", 3327),
        ("fenced.csv", 49.23704455),
        ("legs_address.csv", 3968),
    ],
)
def test_a_file_is_solved_without_a_warning(line, length, run):
    status, out, err = run(f"{line} --json")
    result = json.loads(out)
    assert (status, result["status"], err) == (0, "optimal", "")
    assert result["length"] == pytest.approx(length)


@pytest.mark.parametrize(
    ("line", "status", "words"),
    [
        ("demand_section.vrp", 0, ["DEMAND_SECTION", "overload"]),
        ("zero_zero.csv", 0, ["stop Farm lies 5,803 km from the rest"]),
        ("swapped_headings.csv --degrees lat,lon", 0, ["longitude is taken for the latitude"]),
        ("swapped_headings.csv", 2, ["--columns 2,3 --degrees lat,lon"]),
        ("ra_dec_hms.csv", 2, ["sky coordinates", "decimal degrees"]),
        ("holes_mm.drl", 2, ["Excellon drill file", "columns x and y"]),
    ],
)
def test_a_warning_or_a_refusal_names_the_cause(line, status, words, run):
    own, _, err = run(line)
    assert own == status
    assert all(word in err for word in words), err


def test_the_command_says_why_there_is_no_tour(run):
    _, out, _ = run("legs_stray_dot.csv")
    assert "why     Mill. has a road only to or from Farm." in out
    assert "Are 'Mill.' and 'Mill' the same stop?" in out
