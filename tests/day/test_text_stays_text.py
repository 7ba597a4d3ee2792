"""No name becomes a formula or breaks a workbook, and each reads back as it was."""

import csv
import io
import unicodedata

import openpyxl
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tbp import load_day, write_day
from tbp.data.files.workbook import as_workbook
from tbp.data.files.write import as_csv, rows_as_csv
from tbp.data.tables.cells import clean_text
from tests.days import day_of, tiny_files

AWKWARD = st.text(";\t,\"' =+-@A\r\n\u0374\u02b9", max_size=8)


def formulas(text):
    return [
        (separator, cell)
        for separator in ",;\t"
        for row in csv.reader(io.StringIO(text, newline=""), delimiter=separator)
        for cell in row
        if cell.lstrip().startswith(tuple("=+-@")) and not cell[1:].isdigit()
    ]


def day_with_area(name):
    cell = '"' + name.replace('"', '""') + '"'
    return day_of({file: text.replace("NORTH", cell) for file, text in tiny_files().items()})


@settings(max_examples=500)
@given(st.lists(AWKWARD, min_size=1, max_size=3))
def test_no_cell_is_a_formula_whatever_separates(cells):
    assert formulas(rows_as_csv([cells, cells])) == []


@settings(max_examples=500)
@given(AWKWARD)
def test_a_cell_reads_back(text):
    name = unicodedata.normalize("NFC", text.strip())
    ((written, _),) = csv.reader(io.StringIO(rows_as_csv([[name, "x"]]), newline=""))
    assert clean_text(written) == name


@pytest.mark.parametrize(
    "name",
    [
        "A;=1+1",
        "A\t@B; -C",
        'A;"=1',
        "A;'=1",
        "A\ufffe\uffff\x01",
        "_x0041__xFFFE_x005F_",
        "_x0041\x01",
    ],
)
def test_a_day_keeps_an_awkward_name_and_its_id(tmp_path, name):
    day = day_with_area(name)
    for path in (tmp_path / "day", tmp_path / "day.xlsx"):
        write_day(day, path)
        again = load_day(path)
        assert (again.tables["areas"]["area"][0], again.digest) == (name, day.digest)
    assert formulas((tmp_path / "day" / "areas.csv").read_text("utf-8")) == []


@pytest.mark.parametrize("name", ["A;=1+1", "A;'=1+1", "A\t''-1", "A;\u02b9=1"])
def test_what_earlier_versions_wrote_unguarded_is_read_to_the_letter(name):
    assert day_with_area(name).tables["areas"]["area"][0] == name


def test_what_no_file_can_hold_is_replaced():
    text = "a\ud800b"  # as in the name of a file that is not UTF-8
    frame = pd.DataFrame([[text]], columns=pd.Index([text], dtype=object), dtype=object)
    (sheet,) = openpyxl.load_workbook(io.BytesIO(as_workbook({text: frame})))
    assert [sheet.title, *sheet.values] == ["a b", ("a\ufffdb",), ("a\ufffdb",)]
    assert as_csv(frame).encode() == "a\ufffdb\n".encode() * 2


def test_sheets_get_names_that_excel_accepts():
    titles = {
        "a/b:[c]*?\\": "a b  c",
        "'quoted'": "quoted",
        "": "Sheet",
        "\ufffe\x01": "Sheet 2",
        "History": "History 2",
        "x" * 40: "x" * 31,
        "X" * 41: "X" * 29 + " 2",
        "\U0001f6eb" * 20: "\U0001f6eb" * 15,
    }
    data = as_workbook(dict.fromkeys(titles, pd.DataFrame({"a": [1]})))
    assert openpyxl.load_workbook(io.BytesIO(data)).sheetnames == list(titles.values())
