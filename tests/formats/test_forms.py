"""One matrix and one set of places, in the many forms in which people bring them."""

import io
import json
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pytest
from oracles import FIGURE_2, uniform

import hkdist
from hkdist.instances import limits

NAMES = ["Oslo", "New York", "Rio", "St. Ives", "Ulm"]
COSTS = np.array(FIGURE_2)
FRAME = pd.DataFrame(COSTS, NAMES, NAMES)
PAIRS = [(u, v) for u in range(5) for v in range(u + 1, 5)]
LEGS = pd.DataFrame([(NAMES[u], NAMES[v], COSTS[u, v]) for u, v in PAIRS])
PLACES = [[63.5, -20.25], [62.75, -21.75], [62.25, -19.125], [64.375, -20.25]]


def lines(rows, separator=" "):
    return "\n".join(separator.join(map(str, row)) for row in rows)


def workbook(**sheets):
    book = openpyxl.Workbook()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    contents = io.BytesIO()
    book.save(contents)
    return contents.getvalue()


def elements(make):
    return [[make(cost) for cost in row] for row in FIGURE_2]


MATRICES = {
    "numpy": repr(COSTS),
    "numpy printed": str(COSTS.astype(float)),
    "python": f"costs = {FIGURE_2}",
    "tuples": repr(tuple(map(tuple, FIGURE_2))),
    "c": str(FIGURE_2).replace("[", "{").replace("]", "}") + ";",
    "matlab": "[" + lines(FIGURE_2).replace("\n", "; ") + "]",
    "a list a line": lines([[row] for row in FIGURE_2]),
    "r printed": "  [,1] [,2] [,3]\n"
    + lines([f"[{i + 1},]", *row[:3]] for i, row in enumerate(FIGURE_2))
    + "\n  [,4] [,5]\n"
    + lines([f"[{i + 1},]", *row[3:]] for i, row in enumerate(FIGURE_2)),
    "r csv": pd.DataFrame(COSTS, range(1, 6), [f"V{i}" for i in range(1, 6)]).to_csv(quoting=2),
    "r mangled": FRAME.rename(columns=lambda name: name.replace(" ", ".")).to_csv(),
    "r table": FRAME.to_csv(sep=" ", index_label=False, quoting=2),
    "r table, numbered": "V1 V2 V3 V4 V5\n"
    + lines([i + 1, *row] for i, row in enumerate(FIGURE_2)),
    "r dist": "  a b c d\n" + lines(["abcde"[i], *row[:i]] for i, row in enumerate(FIGURE_2) if i),
    "numbered rows": pd.DataFrame(COSTS).to_csv(header=False),
    "stacked": FRAME.stack().to_csv(),
    "legs with an index": LEGS.to_csv(header=["n1", "n2", "q"], index_label="edge"),
    "markdown": FRAME.to_markdown(),
    "name column": FRAME.rename_axis("name").reset_index().to_csv(),
    "shuffled, with notes": FRAME[NAMES[::-1]].assign(note="open").to_csv(),
    "upper zeros": lines(np.tril(COSTS)),
    "lower zeros": pd.DataFrame(np.triu(COSTS), NAMES, NAMES).to_csv(),
    "dashes": FRAME.astype(str).replace("0", "-").to_csv(),
    "ragged lower": lines(row[:i] for i, row in enumerate(FIGURE_2) if i),
    "ragged upper": lines(row[i:] for i, row in enumerate(FIGURE_2)),
    "count, ragged": "5\n" + lines(row[i + 1 :] for i, row in enumerate(FIGURE_2)),
    "count, one run": "5\n" + lines(COSTS.reshape(25, 1)),
    "both counts": "5 5\n" + lines(FIGURE_2),
    "named legs": LEGS.to_csv(index=False, header=False),
    "legs in german": LEGS.to_csv(sep=";", header=["Von", "Nach", "Entfernung"]),
    "legs by id": LEGS.assign(id=7)[["id", 0, 1, 2]].to_csv(
        index=False, header=["id", "from_city", "to_city", "dist"]
    ),
    "numbered legs": lines((u + 1, v + 1, COSTS[u, v]) for u, v in PAIRS),
    "every pair": FRAME.stack().to_csv(header=["miles"], index_label=["source", "target"]),
    "json legs": LEGS.set_axis(["from", "to", "cost"], axis=1).to_json(orient="records"),
    "json triples": LEGS.to_json(orient="values"),
    "json nested": FRAME.to_json(),
    "json split": FRAME.to_json(orient="split"),
    "json named": json.dumps({"names": NAMES, "distance_matrix": FIGURE_2}),
    "valhalla": json.dumps(
        {"sources_to_targets": elements(lambda cost: {"distance": cost, "time": 1})}
    ),
    "google": json.dumps(
        {
            "status": "OK",
            "rows": [
                {"elements": row} for row in elements(lambda cost: {"distance": {"value": cost}})
            ],
        }
    ),
    "google routes": json.dumps(
        [
            {"originIndex": u, "destinationIndex": v, "duration": f"{COSTS[u, v]}s"}
            for u in range(5)
            for v in range(5)
        ]
    ),
    "xlsx": workbook(
        costs=[
            ["Distances"],
            [],
            [None, *NAMES],
            *([name, *row] for name, row in zip(NAMES, FIGURE_2, strict=True)),
        ]
    ),
}
MAPS = {
    "french": lines(
        [("Nom", "Longitude (°)", "Latitude (°)"), *(("a", lon, lat) for lat, lon in PLACES)], ";"
    ),
    "polish": lines([("Szerokość geograficzna", "Długość geograficzna"), *PLACES], ","),
    "chinese": lines([("纬度", "经度"), *PLACES], ","),
    "korean": lines([("위도", "경도"), *PLACES], "\t"),
    "hemispheres": lines(
        [("lat", "lon"), *((f"{lat}° N", f"{-lon} W") for lat, lon in PLACES)], ","
    ),
    "minutes": "lat;lon\n63°30'N;20°15'W\n62°45'N;21°45'W\n62°15'N;19°7'30″W\n64°22.5'N;20°15'W",
    "one cell": lines(
        [("name", "lon, lat"), *(("a", f"{lon}, {lat}") for lat, lon in PLACES)], ";"
    ),
    "wkt": lines([("WKT", "name"), *((f"POINT ({lon} {lat})", "a") for lat, lon in PLACES)], ","),
    "opening hours": lines(
        [("from", "to", "lat", "lon"), *((8, 17, *place) for place in PLACES)], ","
    ),
    "records": json.dumps(
        {"stops": [{"id": 1, "location": {"lat": lat, "lng": lon}} for lat, lon in PLACES]}
    ),
    "multipoint": json.dumps(
        {"type": "MultiPoint", "coordinates": [place[::-1] for place in PLACES]}
    ),
    "gpx route": '<gpx xmlns="http://www.topografix.com/GPX/1/1"><rte>'
    + "".join(f'<rtept lat="{lat}" lon="{lon}"/>' for lat, lon in [*PLACES, PLACES[0]])
    + "</rte></gpx>",
    "xlsx": workbook(stops=[["lat", "lon"], ["63,5", "-20,25"], *PLACES[1:]]),
}


@pytest.mark.parametrize("form", MATRICES)
def test_every_form_of_a_matrix_gives_its_costs(form, read):
    assert read(MATRICES[form]).costs().tolist() == FIGURE_2


@pytest.mark.parametrize("form", MAPS)
def test_every_form_of_places_gives_their_degrees(form, read):
    instance = read(MAPS[form], constraints=False if form == "opening hours" else None)
    assert (instance.metric, instance.points.tolist()) == ("great_circle", PLACES)


ROADS = "from,to,km\na,b,1\nb,a,5\nb,c,2\nc,a,3\n"
SQUARE = "1,1\n1,5\n5,5\n5,1\n"


@pytest.mark.parametrize(
    ("text", "flag", "length", "options", "settled"),
    [
        ("p,q\n" + SQUARE, "--columns", 16, {"columns": ["p", "q"]}, 16),
        ("x,y\n" + SQUARE + "12,12", "--total-row", 34.9, {"total_row": True}, 16),
        (
            "name,x,y\na,1,1\nb,1,5\nc,5,5\nd,5,1\nTotal,,9",
            "--total-row",
            16,
            {"total_row": True},
            16,
        ),
        ("4,0\n" + SQUARE, "--no-header", 16, {"header": False}, 16.6),
        ("from,to,p,q\na,b,5,7\nb,c,3,8\nc,a,4,9", "--columns", 12, {"columns": ["q"]}, 24),
        (ROADS, "--one-way", 6, {"one_way": False}, 6),
        ("0 1 5\n0 2 6\n1 3 7\n2 3 8\n1 2 9", "--kind", 26, {"kind": "legs"}, 26),
        ("0,4,0,4\n4,0,4,0\n0,4,0,9\n4,0,9,0", "--missing 0", 8, {"missing": 0}, 21),
        (lines(COSTS + np.diag(range(5))), "--kind matrix", 62, {"kind": "matrix"}, 62),
        (workbook(a=[[1, 1], [1, 5], [4, 1]], b=FIGURE_2), "--sheet", 12, {"sheet": "b"}, 62),
    ],
    ids=range(10),
)
def test_a_guess_names_the_option_that_settles_it(text, flag, length, options, settled, read):
    with pytest.warns(hkdist.ReadingWarning, match=flag):
        assert hkdist.solve(read(text)).length == pytest.approx(length, abs=0.1)
    assert hkdist.solve(read(text, **options)).length == pytest.approx(settled, abs=0.1)


def test_legs_run_both_ways_unless_they_are_said_to_be_one_way(read):
    once = "from,to,km,oneway\na,b,1,yes\nb,c,2,no\nc,a,3,no\n"
    assert read(once).costs().tolist() == [[0, 1, 3], [np.inf, 0, 2], [3, 2, 0]]
    assert read(once, one_way=True).costs()[0].tolist() == [0, 1, np.inf]
    assert read(ROADS, one_way=False).costs().tolist() == [[0, 1, 3], [5, 0, 2], [3, 2, 0]]


def test_another_cost_can_be_picked(read):
    assert read("from,to,m,s\na,b,1,7\nb,c,2,8\nc,a,3,9", columns=["s"]).cost(0, 1) == 7
    reply = json.dumps({"durations": [[0, 1], [1, 0]], "distances": [[0, None], [9, 0]]})
    assert read(reply, columns="distances").costs().tolist() == [[0, np.inf], [9, 0]]


LAUGHS = '<?xml version="1.0"?><!DOCTYPE gpx [<!ENTITY a "ha"><!ENTITY b "&a;&a;">]><gpx>&b;</gpx>'


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("name,street\nAl,High St\nBo,Low St", "does not look up addresses"),
        ("7\n" + SQUARE, "counts 7 cities, but 4 rows follow"),
        (FRAME[:-1].to_csv(), "'Ulm' has numbers, but no row"),
        (FRAME.astype(str).replace("40", "NA").to_csv(), "--missing NA"),
        (repr(np.zeros((99, 99))), "rows left out"),
        ('{"code": "NoTable", "message": "too far"}', "reports an error: too far"),
        ('{"durations": [[0, 1, 2], [1, 0, 3]]}', "must be square"),
        ('{"durations": [[0, 1], [1, 0]], "sources": [1, 2], "destinations": [3, 4]}', "differ"),
        ('{"durations": [[0, 1], [1', "JSON is damaged"),
        ('{"type": "Polygon", "coordinates": []}', "no points"),
        ("[" * 100_000, "nest deeper"),
        ("<gpx>" + "<a>" * 100_000, "nests deeper"),
        (LAUGHS, "does not expand"),
        ("<html><td>1 2</td>\n<td>3 4</td></html>", "only XML"),
        (b"\xd0\xcf\x11\xe0 1 2", "old or a protected Excel file"),
        ("\n1" * (limits.MAX_ROWS + 1), "more lines than the limit"),
    ],
    ids=range(16),
)
def test_what_makes_no_sense_is_refused_with_advice(text, message, read):
    with pytest.raises(hkdist.InputError, match=message):
        read(text)


def test_a_workbook_expands_no_entities_and_is_measured_before_it_is_unpacked(read, monkeypatch):
    laughing = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(MAPS["xlsx"])) as book, zipfile.ZipFile(laughing, "w") as copy:
        for name in book.namelist():
            copy.writestr(name, LAUGHS if name.endswith("sheet2.xml") else book.read(name))
    with pytest.raises(hkdist.InputError, match="Entities ?Forbidden"):
        read(laughing.getvalue())
    monkeypatch.setattr(limits, "MAX_DOCUMENT_BYTES", 1000)
    with pytest.raises(hkdist.InputError, match="unpacked.*over the limit"):
        read(MAPS["xlsx"])


@pytest.mark.parametrize("text", ["4\n2 0 3\n1", "3 1 4 2", "4 4\n2 0 9\n0 3 9\n3 1 9\n1 2 9"])
def test_tours_as_concorde_and_people_save_them(text, tmp_path):
    (tmp_path / "a.sol").write_text(text)
    assert hkdist.read_tour(tmp_path / "a.sol", uniform(4)) == [2, 0, 3, 1]
