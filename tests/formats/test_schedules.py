"""Files with time windows and precedences."""

import math
import warnings

import numpy as np
import pytest

from hkdist import InputError, ReadingWarning

pytestmark = pytest.mark.filterwarnings("error::hkdist.ReadingWarning")

MATRIX = """4
0 5.5 7 9
15.5 10 13 16
17 13 10 10
19 16 10 10
0 100
10 20.25
30 40
35 80
"""
SOLOMON = """OWN3

VEHICLE
NUMBER     CAPACITY
  1         200

CUSTOMER
CUST NO.  XCOORD.   YCOORD.    DEMAND   READY TIME  DUE DATE   SERVICE   TIME

    0      0      0      0      0    900      0
    1      3      4      0     10     50     10
    2      2      2      0     60     70     15
"""
DUMAS = """!! n2w20.001    16.75 391

CUST NO.   XCOORD.   YCOORD.    DEMAND   READY TIME   DUE DATE   SERVICE TIME

    1    0.00    0.00    0.00    0.00  408.00    0.00
    2    3.00    4.00    0.00   62.00   68.00    0.00
    3    2.00    2.00    0.00  181.00  205.00    0.00
  999    0.00    0.00    0.00    0.00    0.00    0.00
"""
SOP = """TYPE: SOP
DIMENSION: 5
EDGE_WEIGHT_TYPE: EXPLICIT
EDGE_WEIGHT_FORMAT: FULL_MATRIX
EDGE_WEIGHT_SECTION
5
 0  1  2  3 1000000
-1  0  4 -1  5
-1  6  0  7  8
-1  9 10  0 11
-1 -1 -1 -1  0
EOF
"""
PAIRS = """TYPE: TSP
DIMENSION: 4
EDGE_WEIGHT_TYPE: EUC_2D
NODE_COORD_SECTION
+0 0 0
-0 0 0
+1 30 40
-1 30 0
PRECEDENCE_SECTION
+0 -0
+1 -1
EOF
"""
POINTS = "DIMENSION: 3\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n1 0 0\n2 3 4\n3 2 2\n"
WINDOWS = "TIME_WINDOW_SECTION\n2 0 90\n1 10 20\n3 30 40\n"
PICKUPS = "PICKUP_AND_DELIVERY_SECTION\n"


@pytest.mark.parametrize(
    "text",
    [
        MATRIX,
        "# made by hand\n" + MATRIX.replace("\n0 100", "\n\n# windows\n0 100") + "# Sum: 30\n",
        "Tuesday\n\n" + MATRIX.replace("\n", "  \r\n"),
        MATRIX.replace(" ", "\t"),
        MATRIX.replace(" ", ","),
        MATRIX.replace(" ", ", "),
        MATRIX.replace(".", ","),
        MATRIX.replace(".", ",").replace(" ", ";").replace("4\n", "4;;;\n"),
        MATRIX.replace("9\n15.5", "9 15.5").replace("16\n", "\n16\n"),
    ],
)
def test_the_classical_form(read, text):
    instance = read(text)
    assert instance.costs()[:2].tolist() == [[0, 5.5, 7, 9], [15.5, 0, 13, 16]]
    assert instance.windows.tolist() == [[0, 100], [10, 20.25], [30, 40], [35, 80]]
    assert instance.service is None and instance.closed
    assert "time windows at 4 of them" in instance.describe()


def test_zeros_in_the_classical_form_are_costs(read):
    instance = read("3\n0 0 0\n5 0 0\n6 7 0\n0 99\n1 9\n2 8\n")
    assert instance.costs().tolist() == [[0, 0, 0], [5, 0, 0], [6, 7, 0]] and instance.integral


@pytest.mark.parametrize(
    ("text", "size"),
    [("3\n0 1 2\n1 0 3\n2 3 0\n", 3), ("4\n0 0\n1 5\n7 2\n3 3\n", 4), ("3\n0 1\n1 0\n5 5\n", 3)],
)
def test_other_files_that_start_with_a_count_have_no_windows(read, text, size):
    with warnings.catch_warnings(action="ignore"):
        instance = read(text)
    assert instance.size == size and instance.is_plain


@pytest.mark.parametrize("change", [str, str.lower, lambda text: text.replace(" ", "\xa0")])
def test_solomons_layout(read, change):
    instance = read(change(SOLOMON))
    assert instance.names == ("0", "1", "2")
    assert instance.costs()[0].tolist() == pytest.approx([0, 5, math.sqrt(8)])
    assert instance.windows.tolist() == [[0, 900], [10, 50], [60, 70]]
    assert instance.service.tolist() == [0, 10, 15]
    assert "time windows at 3 of them, service times" in instance.describe()


def test_solomons_columns_go_by_their_headings(read):
    text = "DUE DATE;CUST NO.;YCOORD.;XCOORD.;ZONE;READY TIME\n90;7;0;1,5;4;0\n9;8;4;3;4;5\n"
    with pytest.warns(ReadingWarning, match="the column ZONE is left out"):
        instance = read(text)
    assert instance.points.tolist() == [[1.5, 0], [3, 4]] and instance.names == ("7", "8")
    assert instance.windows.tolist() == [[0, 90], [5, 9]] and instance.service is None


def test_solomons_columns_in_a_csv_file_are_left_out_only_on_request(read):
    heading = "CUST NO.,XCOORD.,YCOORD.,DEMAND,READY TIME,DUE DATE,SERVICE TIME\n"
    text = heading + "1,0,0,0,0,90,0\n2,3,4,0,5,9,1\n3,300,2,0,7,8,1\n"
    assert read(text).windows.tolist() == [[0, 90], [5, 9], [7, 8]]
    assert read(text, columns="XCOORD.,YCOORD.").windows.tolist() == [[0, 90], [5, 9], [7, 8]]
    assert read(text, constraints=False).is_plain


@pytest.mark.parametrize("text", [DUMAS, DUMAS.split("\n", 1)[1], DUMAS.split("  999")[0]])
def test_dumas_layout_rounds_down_and_ends_before_999(read, text):
    instance = read(text)
    assert instance.integral and instance.costs().tolist() == [[0, 5, 2], [5, 0, 2], [2, 2, 0]]
    assert instance.windows.tolist() == [[0, 408], [62, 68], [181, 205]]


@pytest.mark.parametrize("text", [SOP, SOP.replace("SECTION\n5\n", "SECTION\n")])
def test_an_sop_is_a_path_whose_marks_are_precedences(read, text):
    instance = read(text)
    assert (instance.start, instance.end, instance.closed) == (0, 4, False)
    assert instance.before == ((3, 1),)
    assert instance.costs()[1].tolist() == [math.inf, 0, 4, math.inf, 5]
    assert "1 precedence, an open path from stop 1 to stop 5" in instance.describe()


def test_signed_pairs_keep_their_names_and_order(read):
    explicit = "EXPLICIT\nEDGE_WEIGHT_FORMAT: LOWER_ROW\nEDGE_WEIGHT_SECTION\n0\n50 50\n30 30 40"
    for instance in (read(PAIRS), read(PAIRS.replace("EUC_2D", explicit))):
        assert instance.names == ("+0", "-0", "+1", "-1")
        assert (instance.start, instance.end, instance.before) == (0, 1, ((2, 3),))
        assert instance.costs()[2].tolist() == [50, 50, 0, 40]


def test_window_sections_go_by_the_cities_numbers(read):
    service = "SERVICE_TIME_SECTION\n3 7\n2 0\n1 5\n"
    rest = "DEPOT_SECTION\n2\n-1\nPRECEDENCE_SECTION\n3 1\n-1\n"
    instance = read("TYPE: TSPTW\n" + POINTS + WINDOWS + service + rest)
    assert instance.windows.tolist() == [[10, 20], [0, 90], [30, 40]]
    assert instance.service.tolist() == [5, 0, 7]
    assert (instance.start, instance.closed, instance.before) == (1, True, ((2, 0),))


def test_one_service_time_spares_the_depot(read):
    instance = read("SERVICE_TIME: 9\n" + POINTS + WINDOWS + "DEPOT_SECTION\n2\n-1\n")
    assert instance.service.tolist() == [9, 0, 9]


def test_pickups_and_deliveries_as_lkh_writes_them(read):
    lines = "1 0 0 0 0 0 0\n2 -1 0 0 0 3 0\n3 1 0 0 0 0 2\n"
    bare = read("TYPE: PDTSP\n" + POINTS + PICKUPS + lines)
    assert bare.before == ((2, 1),) and not bare.is_timed
    lines = "1 0 0 99 0 0 0\n2 0 5 50 4 3 0\n3 0 1 10 2 0 2\n"
    timed = read("TYPE: PDPTW\n" + POINTS.replace("EUC", "EXACT") + PICKUPS + lines)
    assert timed.windows.tolist() == [[0, 99], [5, 50], [1, 10]]
    assert timed.service.tolist() == [0, 4, 2] and timed.before == ((2, 1),)
    assert np.isclose(timed.cost(0, 2), math.sqrt(8))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (SOLOMON.replace("  1         200", " 25  200"), "25 vehicles"),
        (SOLOMON.replace("4      0", "4     20"), "loads in the column DEMAND"),
        ("VEHICLES: 3\nTYPE: VRPTW\n" + POINTS + WINDOWS, "3 vehicles"),
        ("DISTANCE: 30\n" + POINTS, "the limit DISTANCE"),
        (POINTS + "DEMAND_SECTION\n1 0\n2 10\n3 0\n", "loads in DEMAND_SECTION"),
        (POINTS + PICKUPS + "1 0 0 0 0 0 0\n2 5 0 0 0 0 3\n3 -5 0 0 0 2 0\n", "loads in PICKUP"),
        (POINTS + "DEPOT_SECTION\n3\n1\n-1\n", "of the 2 depots, 3 is the start"),
        (POINTS + "DRAFT_LIMIT_SECTION\n1 5\n", "DRAFT_LIMIT_SECTION is left out"),
        (POINTS + "TIME_WINDOW_SECTION\n2 0 9\n", "lists 1 of the 3 cities"),
    ],
)
def test_what_is_left_out_is_named(read, text, message):
    with pytest.warns(ReadingWarning, match=message):
        assert read(text).size == 3


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (MATRIX.removesuffix("35 80\n"), "expected 4 time windows after the matrix, found 3"),
        (MATRIX.replace("30 40", "30"), "line 8: expected a stop's earliest and latest time"),
        (MATRIX.replace("30 40", "30 soon"), "line 8: 'soon' is not a number"),
        (MATRIX.replace("30 40", "40 30"), "stop 2"),
        (SOLOMON.replace("     50", ""), "line 11: expected 7 numbers, found 6"),
        (SOLOMON.split("    0  ")[0], "no customers"),
        (SOP.replace("9 10", "-1 10"), "cycle: [24] before [24] before"),
        (PAIRS.replace("+1 -1", "+1 -2"), "line 11: there is no city -2"),
        (PAIRS.replace("-1 30", "+1 30"), r"line 8: city \+1 appears twice"),
        ("TYPE: TSPTW\n" + POINTS, "TIME_WINDOW_SECTION is missing"),
        (POINTS + WINDOWS + "4 0 9\n", "line 11: there is no city 4"),
        (POINTS + WINDOWS + "3 0 9\n", "line 11: city 3 appears twice"),
        (POINTS + "TIME_WINDOW_SECTION\n0 9\n", "line 8: expected a city's number and its earl"),
        (POINTS + "PRECEDENCE_SECTION\n1 2 3\n", "line 8: expected an earlier and a later city"),
        (POINTS + PICKUPS + "1 0 0 0 0 0 0\n2 0 0 0 0 0 7\n3 0 0 0 0 0 0\n", "there is no city 7"),
    ],
)
def test_a_damaged_file_is_refused_with_its_cause(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)
