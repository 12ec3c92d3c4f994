"""What stands in and around ordinary files: fences, comments, durations, postcodes, addresses."""

import datetime as dt
import io
import warnings

import numpy as np
import openpyxl
import pandas as pd
import pytest
from oracles import INPUTS

import hkdist
from hkdist import InputError, ReadingWarning
from hkdist.instances.fingerprint import fingerprint

pytestmark = pytest.mark.filterwarnings("error::hkdist.ReadingWarning")
PLANNING = INPUTS / "planning"
NAMES = ["Depot", "Flat 2, 40 High Road", "Mill", "Farm", "Quay"]
SECONDS = np.random.default_rng(0).integers(60, 100_000, (5, 5)) * (1 - np.eye(5, dtype=int))
FRAME = pd.DataFrame(SECONDS, NAMES, NAMES)
LEGS = FRAME.stack().rename_axis(["from", "to"]).rename("time").reset_index()
POINTS = "name,x,y\nA,1,2\nB,30,4\nC,5,60\nD,7,8\n"
FILES = ["legs_address.csv", "matrix_then_windows.txt", "solomon_layout.txt", "vroom_request.json"]
TEXTS = [
    *((PLANNING / name).read_text() for name in FILES),
    POINTS,
    POINTS.replace(",", " "),
    "sep=;\n" + POINTS.replace(",", ";"),
    "1 2\n30 4\n5 60\n7 8\n",
    "[[1 2]\n [30 4]\n [5 60]\n [7 8]]",
    "0 0 1 0 1 1 0 2 output 1 2 3 4 1\n",
    "NAME: a\nDIMENSION: 3\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n1 0 0\n2 3 4\n3 9 0\n",
    '<?xml version="1.0"?>\n<gpx><wpt lat="1" lon="2"/><wpt lat="1.5" lon="2"/></gpx>',
]


@pytest.mark.parametrize(
    "frame",
    [
        "```\n{}\n```",
        "Here is your file:\n\n```text\n{}\n```\nGood luck!\n",
        "~~~\n{}\n~~~\n",
        "```csv\n{}",
        "{}\n## End\n",
        "{}\n\n# 6 stops, saved on 1 May 2025\n",
        "{}\n// that is all, folks\n",
    ],
)
def test_a_fence_or_a_closing_comment_changes_nothing(frame, read):
    for text in TEXTS:
        assert fingerprint(read(frame.format(text.strip()))) == fingerprint(read(text)), text


def test_nothing_is_lost_to_a_fence_or_a_comment_in_silence(read):
    assert read(POINTS + "# 12 High Road,9,9\n#north,2,2\n").size == 6
    with pytest.raises(InputError, match="line 6.* is empty"):
        read(POINTS + "# 12 High Road,9,\n")
    with pytest.raises(InputError, match="line 8"):
        read(f"Here:\n```\n{POINTS}E,1,far\n```")
    with pytest.raises(InputError, match="several fenced blocks"):
        read(f"```\n{POINTS}```\n```\n{POINTS}```")
    with pytest.warns(ReadingWarning, match="outside"):
        read(f"```\n{POINTS}```\nE,1,1\n")


def test_a_mark_before_a_header_shifts_no_column(read):
    expected = read(POINTS).points.tolist()
    assert read("# " + POINTS.replace(",", " ")).points.tolist() == expected
    assert read(POINTS.replace("name,x,y", "#,x,y,note")).points.tolist() == expected
    spaced = "# Ref Part name PosX PosY Rot\nA p 1 2 90\nB p 30 4 90\nC p 5 60 0\nD p 7 8 0\n"
    with pytest.raises(InputError, match="--columns"):
        read(spaced)
    assert read(f"// my stops\n{expected}").points.tolist() == expected


def test_a_name_that_differs_between_row_and_column_is_told(read):
    mistyped = FRAME.rename(index={"Mill": "Mil"})
    for frame in (mistyped.assign(postcode=41200), mistyped.map(lambda s: f"{s} s")):
        with pytest.raises(InputError, match="line 4 is named 'Mil'"):
            read(frame.to_csv())


def as_workbook(frame):
    book, contents = openpyxl.Workbook(), io.BytesIO()
    book.active.append([None, *frame.columns])
    for name, row in zip(frame.index, frame.to_numpy().tolist(), strict=True):
        book.active.append([name, *(dt.timedelta(seconds=one) for one in row)])
    book.save(contents)
    return contents.getvalue()


@pytest.mark.parametrize(
    "form",
    [
        lambda s: f"{s // 3600}:{s // 60 % 60:02}:{s % 60:02}",
        lambda s: str(pd.Timedelta(seconds=s)),
        lambda s: f"{s // 60} min {s % 60} s",
    ],
)
def test_durations_are_read_as_seconds(form, read):
    written, legs = FRAME.map(form), LEGS.assign(time=LEGS.time.map(form))
    for instance in (
        read(written.to_csv()),
        read(written.to_csv(sep=";", header=False, index=False)),
        read(legs.to_csv(index=False)),
        read(legs.to_csv(index=False, header=False, sep="\t")),
        read(legs.assign(km=7).to_csv(index=False), columns="time"),
        hkdist.as_instance(written),
    ):
        assert (instance.matrix.tolist(), instance.cost_unit) == (SECONDS.tolist(), "s")


def test_durations_in_cells_beside_hours_and_among_numbers(read):
    assert read(as_workbook(FRAME)).matrix.tolist() == SECONDS.tolist()
    written = FRAME.map(lambda s: str(dt.timedelta(seconds=s)))
    timed = read(written.assign(earliest="08:00", latest="17:00").to_csv())
    assert timed.windows[1].tolist() == [8 * 3600, 17 * 3600]
    written.iloc[1, 2] = "15"
    with pytest.raises(InputError, match="line 3: '15' has no unit"):
        read(written.to_csv())
    with pytest.warns(ReadingWarning, match="hours and minutes"):
        assert read("from,to,time\nA,B,1:30\nB,C,0:05\nC,A,0:10").matrix[0, 1] == 5400


@pytest.mark.parametrize(
    ("heading", "first"),
    [("ZIP code", "4120"), ("PLZ", "9"), ("Phone", "55512"), ("Mobil", "0170")],
)
def test_labels_that_are_numbers_may_stand_beside_a_matrix(heading, first, read):
    for place in (0, 5):
        frame = FRAME.copy()
        frame.insert(place, heading, [f"{first}{last}" for last in "73915"])
        assert read(frame.to_csv()).matrix.tolist() == SECONDS.tolist()


def test_a_city_that_lacks_its_row_is_no_label(read):
    with pytest.raises(InputError, match="'Tel Aviv' has numbers, but no row"):
        read(FRAME.assign(**{"Tel Aviv": [7, 3, 9, 1, 5]}).to_csv())


@pytest.mark.parametrize("delimiter", ",;\t|")
def test_an_address_does_not_upset_the_delimiter(delimiter, read):
    for header in (True, False):
        text = LEGS.to_csv(index=False, header=header, sep=delimiter)
        assert read(text).names == tuple(NAMES)


def test_flags_win_over_headings(read):
    text = "name,lat,lon\nA,4.1,52\nB,4.2,52.3\nC,4.4,52.1\n"
    for columns, order in (("lat,lon", "lon,lat"), ("lon,lat", "lat,lon"), ("3,2", "lat,lon")):
        assert read(text, columns=columns, degrees=order).points[0].tolist() == [52, 4.1]
    with pytest.warns(ReadingWarning, match="as --degrees says"):
        assert read(text, degrees="lon,lat").points[0].tolist() == [52, 4.1]
    assert read(text, degrees="lat,lon").points[0].tolist() == [4.1, 52]


@pytest.mark.parametrize(
    ("text", "kind"),
    [
        ("; board\nM48\nINCH,TZ\nT1C0.03\n%\nT1\nX01500Y-02000\nX0300\nM30\n", "Excellon"),
        ("%FSLAX46Y46*%\nX100Y200D03*\n", "Gerber"),
        ("G90\nG0 X1.5 Y2\nG0 X3 Y4\nG0 X5 Y1\n", "G-code"),
        ("star,RAJ2000,DEJ2000\na,23:57:59.1,+50:58:00\nb,00:21:22,-43:30:00\n", "sky"),
        ("star;RA (h);Dec\na;23.5;50.1\nb;0.3;-43\nc;4;2\n", "sky"),
        ("star RA Dec\na 23 57 59 +50 58 00\nb 00 21 22 -43 30 00\n", "sky"),
        ("a 23h57m59s +50d58m00s\nb 00h21m22s -43d30m00s\n", "sky"),
    ],
)
def test_a_refusal_says_what_the_file_is(text, kind, read):
    with pytest.raises(InputError, match=f"{kind}.*export"):
        read(text)


def test_only_a_stray_stop_is_called_far():
    town = {"A": (52.1, 0.5), "B": (52.2, 0.6), "C": (52.3, 0.4), "D": (52.15, 0.7)}
    with pytest.warns(ReadingWarning, match="stop E lies .* km from the rest.*swapped"):
        hkdist.as_instance(town | {"E": (0.5, 52.2)}, degrees="lat,lon")
    capitals = [(51.5, 0), (40.4, -3.7), (59.3, 18), (38, 23.7), (64.1, -21.9), (48.2, 16.4)]
    with warnings.catch_warnings(action="error"):
        hkdist.as_instance(capitals, degrees="lat,lon")
        hkdist.as_instance(town | {"E": (55.9, -3.2)}, degrees="lat,lon")
