import csv

import numpy as np
import pandas as pd
import pytest
from oracles import FIGURE_2, INPUTS

import hkdist

POINTS = [[0.5, 1200.25], [-3, 4], [7.5, 0], [2, 2]]
with (INPUTS / "expected.csv").open() as file:
    EXPECTED = {row["file"]: row["optimum"] for row in csv.DictReader(file)}


@pytest.mark.filterwarnings("ignore:.*not UTF-8")
@pytest.mark.parametrize("name", EXPECTED)
def test_the_awkward_inputs(name):
    if EXPECTED[name] == "error":
        cause = (
            "line 3, column y" if name == "missing_cell.csv" else "expected 28 weights, found 25"
        )
        with pytest.raises(hkdist.InputError, match=cause):
            hkdist.read(INPUTS / name)
        return
    result = hkdist.solve(hkdist.read(INPUTS / name))
    if EXPECTED[name] == "infeasible":
        assert result.status == "infeasible"
    else:
        assert (result.status, result.length) == (
            "optimal",
            pytest.approx(float(EXPECTED[name]), rel=1e-11),
        )


@pytest.mark.parametrize(
    "text",
    [
        "0.5,1200.25\n-3,4\n7.5,0\n2,2",
        "0,5 1200,25\n-3 4\n7,5 0\n2 2",
        "  1   0.5  1200.25\n  2  -3 4\n  3 7.5 0\n  4 2 2\n",
        'x,y\r\n"0,5","1.200,25"\r\n\u22123,4\r\n"7,5",0\r\n2,2\r\n',
        'sep=|\nY (m)|X (m)|height\n"1,200.25"|.5|9\n4|-3|9\n0|75e-1|9\n2|+2|9',
        "Plan 2026;;\n;;\n;x;y\n;0,5;1\xa0200,25\n\n;-3;4\n;7,5;0\n;2;2\n;;",
        "# made by a script\nstop\teast\tnorth\na\t0.5\t1200.25\nb\t-3\t4\nc\t7.5\t0\nd\t2\t2",
        ",0,1\n0,0.5,1200.25\n1,-3,4\n2,7.5,0\n3,2,2",
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-32"])
def test_points_however_they_are_saved(text, encoding, read):
    assert read(text.encode(encoding)).points.tolist() == POINTS


@pytest.mark.parametrize("labels", [list("abcde"), list("xyzuv"), range(5), [10, 20, 30, 40, 50]])
@pytest.mark.parametrize(("index", "header"), [(True, True), (False, False)])
def test_matrices_as_pandas_saves_them(labels, index, header, read):
    text = pd.DataFrame(FIGURE_2, labels, labels).to_csv(index=index, header=header)
    assert read(text).costs().tolist() == FIGURE_2


def test_numbers_around_a_blank_diagonal_may_be_names_or_costs(read):
    text = pd.DataFrame(FIGURE_2).replace(0, None).to_csv(index=False, header=False)
    with pytest.raises(hkdist.InputError, match="--header or --no-header"):
        read(text)
    assert read(text, header=False).costs().tolist() == FIGURE_2
    assert read(text, header=True).names == ("10", "16", "20", "22")


def test_matrices_with_one_side_named_shuffled_or_left_blank(read):
    frame = pd.DataFrame(FIGURE_2, list("abcde"), list("abcde"))
    for text in (
        frame.to_csv(index=False),
        frame.to_csv(header=False),
        frame.where(frame > 0).to_csv(header=False),
        frame.where(frame > 0).to_csv(header=False, na_rep="-"),
        frame[list("edcba")].to_csv(),
        frame.assign(**{"": frame.index}).to_csv(index=False),
        frame[list("edcba")].rename(columns=str.upper).to_csv(),
        frame.where(frame > 0).to_csv(),
        frame.where(np.tri(5, dtype=bool)).to_csv(),
        frame.where(np.tri(5, dtype=bool).T).to_csv(),
    ):
        assert read(text).costs().tolist() == FIGURE_2, text


@pytest.mark.parametrize(
    ("text", "flag", "options", "first"),
    [
        ("x;y\n1,234;5\n6;7\n8;9", "--decimal", {"decimal": ","}, [1.234, 5]),
        ("x;y\n1.234;5\n6;7\n8;9", "--decimal", {"decimal": ","}, [1234, 5]),
        ("0,3\n4,0", "--kind", {"kind": "points"}, [0, 3]),
        ("9,1,2\n7,3,4\n8,5,6\n6,7,8", "--columns", {"columns": ["2", "3"]}, [1, 2]),
        ("x,y,lat,lon\n1,2,3,4", "--columns", {"columns": ["lon", "lat"]}, [3, 4]),
        ("0,1\n0.5,0.5\n1.5,2.5\n3.5,1.5", "--header", {"header": True}, [0.5, 0.5]),
    ],
)
def test_ambiguity_names_the_flag_that_settles_it(text, flag, options, first, read):
    with pytest.raises(hkdist.InputError, match=flag):
        read(text)
    assert read(text, **options).points[0].tolist() == first


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "empty"),
        ("x,y\n", "no cities"),
        ("x,y\n1,abc\n2,3", "line 2, column y: 'abc'"),
        ("1,abc\n2,3\n4,5\n6,7", "line 1, column 2: 'abc'"),
        ("x,y\n1,5,2,5\n3,4", "line 2 has 4 cells"),
        ("x;y\n1,5;2.25\n3;4", "line 2, column y"),
        ("lat,lon\n10,10\n95,10", "line 3, column lat is 95"),
        (",a,b,c\na,0,1,2\nb,1,0,\nc,2,3,0", "line 3, column c is empty"),
        (",a,b,c\na,0,1,2\nb,1,0,3\nd,2,3,0", "line 4 is named 'd'"),
        ("0,1,2\n1,0,9000000000000000\n2,3,0", "line 2, column 3 is 9e"),
        ("x,y\n" + "1,2\n" * 100_001, "limit of 100,000"),
    ],
    ids=lambda value: value[:20],
)
def test_faults_are_named(text, message, read):
    with pytest.raises(hkdist.InputError, match=message):
        read(text)


def test_names_keep_their_letters(read):
    with pytest.warns(hkdist.ReadingWarning, match="cp1252.*--encoding"):
        assert hkdist.read(INPUTS / "unit_square_excel.csv").names[0] == "Café 0"
    assert read("name,x,y\nŁódź,1,2".encode("cp1250"), encoding="cp1250").names == ("Łódź",)


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1251", "Москва Казань Тверь Самара"),
        ("koi8_r", "Москва Казань Тверь Самара"),
        ("gbk", "北京 上海 广州 深圳"),
        ("big5", "台北 高雄 台中 花蓮"),
        ("shift_jis", "東京 大阪 京都 札幌"),
        ("euc_jp", "東京 大阪 京都 さいたま"),
        ("euc_kr", "서울 부산 대구 인천"),
        ("cp1250", "Łódź Kraków Gdańsk Poznań"),
        ("cp1253", "Αθήνα Πάτρα Λάρισα Βόλος"),
        ("cp1252", "Malmö Åre Tromsø Besançon"),
        ("cp1252", "München Köln Düsseldorf Gießen"),
    ],
)
def test_legacy_encodings_are_detected_with_a_warning(encoding, names, read):
    rows = [f"{name},{x},{y}" for name, (x, y) in zip(names.split(), POINTS, strict=True)]
    with pytest.warns(hkdist.ReadingWarning, match="--encoding"):
        assert read("\n".join(["name,x,y", *rows]).encode(encoding)).names == tuple(names.split())


def test_a_stray_byte_in_utf8_is_named_and_garbles_nothing(read):
    text = "name,x,y\nGenève,0,0\nZürich,0,3\nMâcon,4,0\nKöln,4,3\n".encode() + b"Li\xe8ge,2,5\n"
    with pytest.warns(hkdist.ReadingWarning, match="line 6"):
        assert read(text).names == ("Genève", "Zürich", "Mâcon", "Köln", "Li\ufffdge")
