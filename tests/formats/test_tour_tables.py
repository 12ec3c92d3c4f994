"""The user's text stays text in the tables that we write."""

import csv

import openpyxl
import pytest

import hkdist

COLUMNS = {
    "name": ["1.1", "1.10", "-5", "می\u200cروم\xa0👩\u200d🔧"],
    "phone": ["+49 30123", "+4930123", "-1/2", "-007"],
    "part": ["2.1", "2.10", "3", "12345678901234567"],
    "-1": ["-2.5", "3", "0.25", "1.0"],
    "x": ["-1.50", "0", "+1", "2e0"],
    "y": ["0", "0", "0", "0"],
}


@pytest.fixture
def written(tmp_path):
    with (tmp_path / "in.csv").open("w", encoding="utf-8") as file:
        csv.writer(file).writerows([COLUMNS, *zip(*COLUMNS.values(), strict=True)])
    instance = hkdist.read(tmp_path / "in.csv")

    def write(name):
        hkdist.write_table(tmp_path / name, instance, hkdist.solve(instance, start=0, end=3))
        return tmp_path / name

    return write


def test_a_workbook_has_numbers_only_where_nothing_is_lost(written):
    sheet = openpyxl.load_workbook(written("out.xlsx")).active
    columns = {heading: cells for heading, *cells in sheet.iter_cols(values_only=True)}
    for heading in ("name", "phone", "part"):
        assert columns[heading] == COLUMNS[heading]
    assert (columns["-1"], columns["x"]) == ([-2.5, 3, 0.25, 1], [-1.5, 0, 1, 2])


def test_csv_guards_text_but_not_numbers(written):
    with written("out.csv").open(encoding="utf-8-sig") as file:
        columns = {heading: cells for heading, *cells in zip(*csv.reader(file), strict=True)}
    assert columns["phone"] == [f"'{cell}" for cell in COLUMNS["phone"]]
    assert columns["name"] == ["1.1", "1.10", "'-5", COLUMNS["name"][3]]
    assert (columns["'-1"], columns["x"]) == (COLUMNS["-1"], COLUMNS["x"])
