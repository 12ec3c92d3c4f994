import gzip

import numpy as np
import pytest
from oracles import INPUTS, SHARED_DATA

import hkdist
from hkdist.formats.plain_text.tsplib import format_tour
from hkdist.instances import metrics
from hkdist.solver.scaling import scale

LAYOUTS = [
    f"{half}_{diagonal}{way}"
    for half in ("UPPER", "LOWER")
    for diagonal in ("", "DIAG_")
    for way in ("ROW", "COL")
]
SQUARE = (
    "DIMENSION: 4\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n1 0 0\n2 0 10\n3 10 10\n4 10 0\n"
)


@pytest.fixture
def read(tmp_path):
    def write_and_read(text):
        (tmp_path / "a.tsp").write_text(text)
        return hkdist.read(tmp_path / "a.tsp")

    return write_and_read


@pytest.mark.parametrize("layout", ["FULL_MATRIX", *LAYOUTS])
def test_every_layout(layout, read):
    matrix = np.triu(np.random.default_rng(0).integers(1, 99, (6, 6)), 1)
    matrix += matrix.T
    weights = []
    for outer in range(6):
        for inner in range(6):
            row, column = (inner, outer) if layout.endswith("COL") else (outer, inner)
            inside = column > row if layout.startswith("UPPER") else column < row
            if layout == "FULL_MATRIX" or inside or (row == column and "DIAG" in layout):
                weights.append(str(matrix[row, column]))
    head = f"TYPE: TSP\nDIMENSION: 6\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: {layout}\n"
    assert np.array_equal(
        read(f"{head}EDGE_WEIGHT_SECTION\n{' '.join(weights)}\nEOF").costs(), matrix
    )


@pytest.mark.parametrize(
    ("metric", "point", "distance"),
    [
        ("EUC_2D", "1.5 2", 3),
        ("EUC_3D", "2 3 6", 7),
        ("CEIL_2D", "1 1", 2),
        ("MAN_2D", "1.3 1.3", 3),
        ("MAN_3D", "1 2 -3", 6),
        ("MAX_2D", "1 -4.5", 5),
        ("MAX_3D", "1 2 -9", 9),
        ("ATT", "10 0", 4),
        ("GEO", "0 1.30", 167),  # a degree and a half of the equator, plus one
        ("GEOM", "0 1.5", 166_986),  # the same in metres, from decimal degrees
        ("XRAY1", "350 2 3", 1000),
        ("XRAY2", "350 30 3", 2000),
    ],
)
def test_every_distance(metric, point, distance, read):
    origin = " ".join("0" for _ in point.split())
    text = f"DIMENSION: 2\nEDGE_WEIGHT_TYPE: {metric}\nNODE_COORD_SECTION\n1 {origin}\n2 {point}\n"
    assert read(text).cost(0, 1) == distance


@pytest.mark.parametrize("metric", [name for name in metrics.DISTANCES if "XRAY" not in name])
@pytest.mark.parametrize("cities", [40, 700])
def test_the_core_measures_as_numpy_does(metric, cities):
    points = (
        np.random.default_rng(0).integers(-160, 160, (cities, metrics.dimensions(metric)[0])) / 2
    )
    instance = hkdist.Instance.from_points(points, metric=metric)
    scaled = scale(instance)
    for city in range(0, cities, 13):
        error = np.delete(
            instance.cost(city, np.arange(cities)) / scaled.unit - scaled.problem.row(city), city
        )
        assert not error.any() if instance.integral else -1e-3 < error.min() <= error.max() < 1.001


@pytest.mark.skipif(not SHARED_DATA.exists(), reason="the benchmark data is not here")
@pytest.mark.parametrize(
    ("name", "length"), [("pcb442", 221440), ("gr666", 423710), ("att532", 309636)]
)
def test_the_specifications_canonical_tours(name, length):
    instance = hkdist.read(SHARED_DATA / "tsplib" / f"{name}.tsp")
    assert instance.tour_length(range(instance.size)) == length


def test_fixed_edges_and_edge_lists(read):
    assert hkdist.solve(read(SQUARE + "FIXED_EDGES_SECTION\n1 3\n-1\n")).length == 48
    for layout, edges in (
        ("EDGE_LIST", "1 3\n3 2\n2 4\n4 1\n-1"),
        ("ADJ_LIST", "1 3 4 -1\n2 3 4 -1\n-1"),
    ):
        assert (
            hkdist.solve(
                read(f"EDGE_DATA_FORMAT: {layout}\n{SQUARE}EDGE_DATA_SECTION\n{edges}")
            ).length
            == 48
        )


def test_an_asymmetric_matrix_is_never_taken_for_symmetric(read):
    head = "TYPE: TSP\nDIMENSION: 3\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: FULL_MATRIX\n"
    assert hkdist.solve(read(f"{head}EDGE_WEIGHT_SECTION\n0 9 1 1 0 9 9 1 0")).tour == [0, 2, 1]


def test_tours_go_out_and_in_by_the_files_own_numbers(read, tmp_path):
    instance = read(SQUARE.replace("\n4 ", "\n40 "))
    text = format_tour(instance, [3, 0, 1, 2], "")
    assert "TOUR_SECTION\n40\n1\n" in text
    (tmp_path / "a.tour.gz").write_bytes(gzip.compress(text.encode()))
    assert hkdist.read_tour(tmp_path / "a.tour.gz", instance) == [3, 0, 1, 2]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (SQUARE.replace(": 4", ": 5"), "expected 5 cities, found 4"),
        (SQUARE.replace(": 4", ": 999999999999"), "over the limit of 100,000"),
        (SQUARE.replace("0 10", "0 ten"), "line 5: 'ten' is not a number"),
        (SQUARE.replace("0 10", "0 nan"), "line 5 is nan"),
        (SQUARE.replace("2 0 10", "2 0"), "line 5: expected a city's number and 2"),
        (SQUARE.replace("2 0 10", "1 0 10"), "line 5: 1 is not a new"),
        (SQUARE.replace("EUC_2D", "SPECIAL"), "EDGE_WEIGHT_TYPE is SPECIAL"),
        ("TYPE: CVRP\n" + SQUARE, "TYPE is CVRP"),
        (SQUARE + "FIXED_EDGES_SECTION\n1 9\n-1", "line 9: there is no city 9"),
        (
            (INPUTS / "lower_row.tsp").read_text().replace(": 7", ": 9000"),
            "expected 40495500 weights",
        ),
    ],
)
def test_faults_are_named(text, message, read):
    with pytest.raises(hkdist.InputError, match=message):
        read(text)
