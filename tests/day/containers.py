"""Small files of every kind, written without tbp."""

import csv
import gzip
import io
import json
import random
import zipfile
from datetime import date, datetime, time, timedelta
from xml.sax.saxutils import escape

import openpyxl
import xlwt

from tbp import InputError
from tbp.data.files.sheets import sheets_in
from tbp.data.files.sources import Upload, files_in
from tests.days import tiny_files, zipped

FORMATS = {datetime: "yyyy-mm-dd hh:mm", date: "yyyy-mm-dd", time: "hh:mm", timedelta: "[h]:mm"}


def sheets(name, data):
    data = data.encode() if isinstance(data, str) else data
    return {s.name: list(s.rows()) for f in files_in([Upload(name, data)]) for s in sheets_in(f)}


def tiny_rows():
    return {name[:-4]: list(csv.reader(text.splitlines())) for name, text in tiny_files().items()}


def styled(cell):
    """A cell is a value, or a value and its number format."""
    return cell if isinstance(cell, tuple) else (cell, FORMATS.get(type(cell), "General"))


def xlsx(tables, merges=()):
    """A merge is its top, bottom, left and right, from 0, in the first sheet."""
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in tables.items():
        sheet = book.create_sheet(name)
        for r, row in enumerate(rows, 1):
            for c, (value, shown) in enumerate(map(styled, row), 1):
                sheet.cell(r, c, None if value == "" else value).number_format = shown
    for top, bottom, left, right in merges:
        book.worksheets[0].merge_cells(None, top + 1, left + 1, bottom + 1, right + 1)
    book.save(data := io.BytesIO())
    return data.getvalue()


def xls(tables, merges=()):
    book = xlwt.Workbook()
    for name, rows in tables.items():
        sheet = book.add_sheet(name)
        for r, row in enumerate(rows):
            for c, (value, shown) in enumerate(map(styled, row)):
                value = value / timedelta(1) if isinstance(value, timedelta) else value
                sheet.write(r, c, value, xlwt.easyxf(num_format_str=shown))
    book.get_sheet(0).merged_ranges.extend(merges)
    book.save(data := io.BytesIO())
    return data.getvalue()


def ods_of(body, prolog=""):
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text")
    )
    content = (
        f"{prolog}<office:document-content {spaces}><office:body><office:spreadsheet>{body}"
        "</office:spreadsheet></office:body></office:document-content>"
    )
    return zipped({"mimetype": "", "content.xml": content, "META-INF/manifest.xml": ""})


def ods_sheet(rows, name="a"):
    return f'<table:table table:name="{name}">{rows}</table:table>'


def ods_row(cells, times=1):
    return f'<table:table-row table:number-rows-repeated="{times}">{cells}</table:table-row>'


def ods_cell(text="", more="", times=1):
    inside = f"<text:p>{text}</text:p>" if text else ""
    repeat = f'table:number-columns-repeated="{times}"'
    return f"<table:table-cell {repeat} {more}>{inside}</table:table-cell>"


def ods(tables, merges=()):
    heights = {(top, left): bottom - top + 1 for top, bottom, left, _ in merges}

    def cell(content, place):
        value, shown = styled(content)
        text, kind, key = "as shown", "float", "value"
        span = f'table:number-rows-spanned="{heights.get(place, 1)}"'
        if isinstance(value, str):
            return ods_cell(escape(value), span)
        if isinstance(value, bool):
            kind, key, value = "boolean", "boolean-value", str(value).lower()
        elif isinstance(value, date):
            kind, key, value = "date", "date-value", value.isoformat()
        elif isinstance(value, time):
            kind, key, value = "time", "time-value", f"PT{value:%HH%MM%SS}"
        elif isinstance(value, timedelta):
            hours, minutes = divmod(value // timedelta(minutes=1), 60)
            kind, key, value = "time", "time-value", f"PT{hours}H{minutes}M00S"
        elif "%" in shown:
            kind = "percentage"
        elif shown != "General":
            text = str(value).zfill(len(shown))
        return ods_cell(text, f'{span} office:value-type="{kind}" office:{key}="{value}"')

    def lines(rows):
        for r, row in enumerate(rows):
            cells = "".join(cell(content, (r, c)) for c, content in enumerate(row))
            yield ods_row(cells + ods_cell(times=16_000))
        yield ods_row(ods_cell(times=16_384), 1_048_000)  # as LibreOffice ends a sheet

    return ods_of("".join(ods_sheet("".join(lines(rows)), name) for name, rows in tables.items()))


def repacked(data, change):
    with zipfile.ZipFile(io.BytesIO(data)) as packed:
        return zipped({name: change(name, packed.read(name)) for name in packed.namelist()})


def samples():
    rows = [["flight", "when", "share"], ["XA1", datetime(2026, 3, 9, 8), (0.7, "0%")]]
    rows += [["", time(8, 4), timedelta(hours=25)], ["Zürich", "=1+1", True]]
    tables, merges = {"a": rows}, [(1, 2, 0, 0)]
    text = 'sep=;\nflight;"from"\nXA1;"São\nPaulo"\nXA2;Zürich\n'
    flights = [
        {"flight": "XA1", "at": {"time": "08:00"}, "routes": [{"code": "A"}, None], "n": 1.5}
    ]
    groups = {"date": "2026-03-09", "list": flights, "by": {"1": {"a": [[1]]}}}
    return {
        "a.csv": text.encode("cp1252"),
        "a.txt": text.encode("utf-16"),
        "a.csv.gz": gzip.compress(text.encode(), mtime=0),
        "a.zip": zipped({"a.csv.gz": gzip.compress(text.encode(), mtime=0), "b.csv": text}),
        "a.json": json.dumps({"x": [groups], "y": {"columns": ["a"], "data": [[1]]}}).encode(),
        "a.jsonl": 2 * (json.dumps(groups) + "\n").encode(),
        "a.xlsx": xlsx(tables, merges),
        "a.xls": xls(tables, merges),
        "a.ods": ods(tables, merges),
    }


def mutated(data, rng):
    data = bytearray(data)
    for _ in range(rng.randint(1, 3)):
        at, source = rng.randrange(len(data) + 1), rng.randrange(len(data) + 1)
        words = [b"\xff\xff\xff\x7f", b"\0", b"999999", b"-1", b"[]", b"{}", b'"', b"\\ud800"]
        junk = rng.choice([rng.randbytes(1), rng.choice(words), data[source : source + 9]])
        data[at : at + rng.choice([len(junk), len(junk), len(junk), 0, 7])] = junk
    return bytes(data)


def fuzz(seed, rounds):
    """How many damaged files were read, and how many refused. Anything else is raised."""
    rng, read, refused = random.Random(seed), 0, 0
    for name, data in rounds * list(samples().items()):
        if name.endswith(("xlsx", "ods")) and rng.random() < 0.8:  # or the zip's checksum stops it
            parts = ("content.xml", "xl/worksheets/sheet1.xml")
            damaged = repacked(
                data, lambda n, part, ours=parts: mutated(part, rng) if n in ours else part
            )
        else:
            damaged = mutated(data, rng)
        try:
            for rows in sheets(name, damaged).values():
                assert b"\0" not in "".join(map("".join, rows)).encode()
            read += 1
        except InputError as error:
            assert str(error).encode()
            refused += 1
    return read, refused
