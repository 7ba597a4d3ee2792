"""Workbooks that openpyxl does not take as they are, and those that LibreOffice has saved."""

import io
import re
import zipfile
from datetime import datetime, time

import openpyxl
import pytest

from tbp import InputError, load_day
from tbp.data.files.workbook import read_sheets
from tests.days import DATA, tiny

ROWS = [
    ["stand", "due", "clock", "share", "code"],
    ["A1", "2026-03-09 08:04:00", "08:04:00", "70%", "01"],
    ["A1", "2026-03-09 09:00:00"],
]
SHEET, BOOK, STYLES = "xl/worksheets/sheet1.xml", "xl/workbook.xml", "xl/styles.xml"


def parts(*, iso_dates=False):
    book = openpyxl.Workbook(iso_dates=iso_dates)
    sheet = book.active
    sheet.title = "A & B"
    sheet.append(ROWS[0])
    sheet.append(["A1", datetime(2026, 3, 9, 8, 4), time(8, 4), 0.7, 1])
    sheet.append([None, datetime(2026, 3, 9, 9)])
    sheet["D2"].number_format, sheet["E2"].number_format = "0%", "00"
    sheet.merge_cells("A2:A3")
    book.save(data := io.BytesIO())
    with zipfile.ZipFile(data) as packed:
        return {name: packed.read(name).decode() for name in packed.namelist()}


def read(texts):
    with zipfile.ZipFile(data := io.BytesIO(), "w") as packed:
        for name, text in texts.items():
            packed.writestr(name, text)
    sheets = read_sheets(data.getvalue(), "odd.xlsx", lambda _: True)
    return {title: grid.rows for title, grid in sheets.items()}


def test_a_strict_workbook_is_read():
    def strict(text):
        names = r"http://schemas.openxmlformats.org/(spreadsheetml|officeDocument)/2006/"
        text = re.sub(names, r"http://purl.oclc.org/ooxml/\1/", text)
        text = text.replace("<workbook ", '<workbook conformance="strict" ')
        return text.replace("08:04:00", "08:03:59.99999979045235375")

    assert read({name: strict(text) for name, text in parts(iso_dates=True).items()}) == {
        "A & B": ROWS
    }


ODD = {
    "an empty fill": (STYLES, "<fill>.*?</fill>", "<fill/>"),
    "a colour by name": (STYLES, '<color theme="1" ?/>', '<color rgb="black"/>'),
    "a font of no family": (STYLES, '<family val="2"', '<family val="34"'),
    "an unknown attribute": (STYLES, "<cellStyle ", '<cellStyle xfid="0" '),
    "a style that is not there": (STYLES, 'xfId="0" builtinId', 'xfId="9" builtinId'),
    "a window": (BOOK, "<workbookView ", '<workbookView WindowWidth="9" '),
    "a column width": (SHEET, "<sheetFormatPr ", '<sheetFormatPr defaultColWidthPt="9" '),
    "a pane": (SHEET, "<selection ", '<selection pane="middle" '),
    "a date of saving": ("docProps/core.xml", r">\d{4}-[^<]*<", ">yesterday<"),
}


@pytest.mark.parametrize("oddity", ODD)
def test_what_says_nothing_of_the_cells_does_not_stop_a_workbook(oddity):
    texts, (part, old, new) = parts(), ODD[oddity]
    texts[part], count = re.subn(old, new, texts[part], count=1)
    assert count and read(texts) == {"A & B": ROWS}


def test_a_sheet_that_is_cut_off_is_still_refused():
    texts = parts()
    with pytest.raises(InputError, match="may be damaged"):
        read(texts | {SHEET: texts[SHEET].partition('<row r="3"')[0]})


def test_the_filled_template_is_the_same_day_once_libreoffice_has_saved_it():
    day = load_day(DATA / "cases" / "template-from-libreoffice" / "tiny.ods")
    assert (day.digest, day.warnings) == (tiny().digest, ())
