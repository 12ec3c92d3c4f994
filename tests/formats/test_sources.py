"""Routing replies, workbooks and maps, as their own tools write them."""

import csv
import io
import json
import warnings
from pathlib import Path

import numpy as np
import openpyxl
import pytest

import hkdist

SOURCES = Path(__file__).parents[1] / "inputs" / "sources"
EXPECTED = list(csv.DictReader((SOURCES / "expected.csv").read_text().splitlines()))
REFUSED = {
    "routes_element_error.json": r"from 0 to 1 \(unavailable\)",
    "routes_cut_short.json": "lacks 2 of its elements",
    "routes_stream_error.json": "error: deadline",
    "routes_4_by_5.json": "4 origins to 5 destinations",
    "routes_error.json": "error: too many elements",
    "graphhopper_error.json": "error: Cannot find point 2",
    "mapbox_error.json": "error: Not Authorized - Invalid Token",
    "formula_half.xlsx": "formula in B3 and 9 more",
    "formula_costs.xlsx": "formula in C2 and 9 more",
    "formula_row.xlsx": "formula in A6 and 1 more",
}
WARNED = {
    "geo_empty_point.geojson": "1 features have no point",
    "geo_multiline.geojson": "each point of its line",
    "track.kml": "each point of its line",
}


def loaded(name):
    return json.loads((SOURCES / name).read_text())


def readers(name):
    yield lambda **options: hkdist.read(SOURCES / name, **options)
    if name.endswith("json"):
        yield lambda **options: hkdist.as_instance(loaded(name), **options)


@pytest.mark.parametrize("name", REFUSED)
def test_refused_with_the_cause(name):
    for reader in readers(name):
        with pytest.raises(hkdist.InputError, match=REFUSED[name]):
            reader()


@pytest.mark.parametrize(
    "row", [row for row in EXPECTED if row["optimum"][0].isdigit()], ids=lambda row: row["file"]
)
def test_optimum_from_the_file_and_from_python(row):
    for reader in readers(row["file"]):
        with warnings.catch_warnings(record=True) as told:
            warnings.simplefilter("always")
            instance = reader(columns=row["arguments"].split()[1:] or None)
        assert len(told) == (row["file"] in WARNED)
        assert all(WARNED[row["file"]] in str(one.message) for one in told)
        assert hkdist.solve(instance).length == pytest.approx(float(row["optimum"]))


def test_fixed_edges_are_kept():
    assert hkdist.read(SOURCES / "fixed_edges.hcp").mandatory.tolist() == [[0, 1]]


def routes(odd):
    usual = {"distanceMeters": 5, "duration": "7s", "condition": "ROUTE_EXISTS"}
    return [
        {"originIndex": u, "destinationIndex": v} | (odd if (u, v) == (0, 1) else usual)
        for u in range(3)
        for v in range(3)
    ]


def distance_matrix(odd):
    usual = {"status": "OK", "distance": {"value": 5}, "duration": {"value": 7}}
    rows = [{"elements": [odd if (u, v) == (0, 1) else usual for v in range(3)]} for u in range(3)]
    return {"status": "OK", "rows": rows}


@pytest.mark.parametrize(
    ("reply", "cost"),
    [
        (routes({"condition": "ROUTE_NOT_FOUND", "duration": "0s"}), np.inf),
        (routes({"condition": "ROUTE_EXISTS"}), 0),
        (routes({"duration": "0s"}), 0),
        (distance_matrix({"status": "ZERO_RESULTS"}), np.inf),
        ({"distances": [[0, None, 5], [5, 0, 5], [5, 5, 0]]}, np.inf),
    ],
)
def test_no_road_and_no_distance(reply, cost):
    assert hkdist.as_instance(reply).matrix[0].tolist() == [0, cost, 5]


@pytest.mark.parametrize(
    ("reply", "message"),
    [
        (routes({}), "neither a cost nor a condition"),
        (routes({"distanceMeters": 1}) + routes({"distanceMeters": 2}), "listed twice"),
        (distance_matrix({"status": "NOT_FOUND"}), "NOT_FOUND"),
        (distance_matrix({"status": "OK", "duration": {"value": 7}}), "no number from 0 to 1"),
        ({"status": "processing"}, "fetch it again"),
        ({"error": {"code": 6004, "message": "too many routes"}, "info": {}}, "too many routes"),
        ({"error_code": 171, "error": "No edges", "status": "Bad Request"}, "No edges"),
    ],
)
def test_a_failure_is_no_missing_road(reply, message):
    with pytest.raises(hkdist.InputError, match=message):
        hkdist.as_instance(reply)


def test_a_rarer_crs_is_judged_by_the_values():
    places = loaded("geo_jgd2011.geojson")
    places["crs"]["properties"]["name"] = "EPSG:4149"
    with pytest.warns(hkdist.ReadingWarning, match="taken for degrees"):
        assert hkdist.as_instance(places).metric == "great_circle"
    places["crs"]["properties"]["name"] = "EPSG:24326"
    places["features"][0]["geometry"]["coordinates"] = [500_000, 4_000_000]
    with pytest.warns(hkdist.ReadingWarning, match="flat plane"):
        assert hkdist.as_instance(places).metric == "euclidean"


def test_hidden_rows_are_read_with_a_warning():
    with pytest.warns(hkdist.ReadingWarning, match=r"hidden rows are read too \(6\)"):
        assert hkdist.read(SOURCES / "hidden_row.xlsx").size == 5


def test_hidden_columns_and_needless_formulas_only_warn(read):
    book, contents = openpyxl.Workbook(), io.BytesIO()
    for row in [["x", "y", "fee"], [0, 0, "=1"], [3, 0, "=2"], [3, 4, "=3"]]:
        book.active.append(row)
    book.active.column_dimensions["B"].hidden = True
    book.save(contents)
    with pytest.warns(hkdist.ReadingWarning) as told:
        assert read(contents.getvalue()).points.tolist() == [[0, 0], [3, 0], [3, 4]]
    hidden, formulas = (str(one.message) for one in told)
    assert "hidden columns are read too (B)" in hidden and "C2 and 2 more" in formulas


def test_indices_may_be_floats_or_text():
    reply = routes({"originIndex": 0.0, "destinationIndex": "1", "distanceMeters": 2})
    assert hkdist.as_instance(reply).matrix[0].tolist() == [0, 2, 5]


def test_legs_warn_of_a_stray_full_stop(read):
    with pytest.warns(hkdist.ReadingWarning, match="punctuation"):
        assert read("from,to,km\nAa.,Bb,1\nBb,Cc,2\nCc,Aa,3\n").size == 4
