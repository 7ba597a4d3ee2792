"""Every kind of file gives the same rows, and what is not read is named."""

import csv
import gzip
import io
import json
from datetime import date, datetime, time, timedelta
from itertools import islice

import pandas as pd
import pytest

from tbp import InputError, load_day
from tbp.data.files import encoding as decoding
from tbp.data.files.find import find_tables
from tbp.data.files.read import Hints, read_day
from tbp.data.files.sheets import read_lone_table, sheets_in
from tbp.data.files.sources import File, Upload, files_in, passed_over
from tbp_core.day.schema import TABLES
from tests.day.containers import (
    fuzz,
    ods,
    ods_cell,
    ods_of,
    ods_row,
    ods_sheet,
    repacked,
    sheets,
    tiny_rows,
    xls,
    xlsx,
)
from tests.days import DATA, SHARED, day_of, needs_reference_days, tiny, tiny_files, zipped

CASES = DATA / "cases"
CLEAN = tiny()
each_workbook = pytest.mark.parametrize("write", [xlsx, xls, ods])


def trimmed(rows):
    return ["|".join(row).rstrip("|") for row in rows]


def records(rows):
    return [dict(zip(rows[0], row, strict=True)) for row in rows[1:]]


def found_in(files):
    return find_tables(files_in([Upload("day.zip", zipped(files))]), "day.zip")


@pytest.mark.parametrize("path", ["ods/day.ods", "merged-key-cells/day.xlsx"])
def test_a_case_is_the_tiny_day(path):
    assert load_day(CASES / path).digest == CLEAN.digest


DAYS = {
    "xls": lambda: {"day.xls": xls(tiny_rows())},
    "gzipped ods": lambda: {"day.ods.gz": gzip.compress(ods(tiny_rows()))},
    "gzip": lambda: {f"{n}.gz": gzip.compress(t.encode()) for n, t in tiny_files().items()},
    "json files": lambda: {f"{n}.json": json.dumps(records(r)) for n, r in tiny_rows().items()},
    "one json": lambda: {"day.json": json.dumps({n: records(r) for n, r in tiny_rows().items()})},
    "csv named xls": lambda: {f"{n[:-4]}.xls": text for n, text in tiny_files().items()},
    "xlsx named xls": lambda: {"day.xls": xlsx(tiny_rows())},
    "csv and json": lambda: (
        tiny_files(updates=None)
        | {"updates.jsonl": "\n".join(map(json.dumps, records(tiny_rows()["updates"])))}
    ),
}


@pytest.mark.parametrize("form", DAYS)
def test_a_day_in_any_container(form):
    assert day_of(DAYS[form]()).digest == CLEAN.digest


@pytest.mark.parametrize("day", [tiny_files, lambda: {"day.xlsx": xlsx(tiny_rows())}])
def test_files_beside_a_day_change_nothing_and_are_named(day):
    others = {
        "run.json": '{"areas": [{"area": "WEST"}]}',
        "map.json": "{broken",
        "about.json": '{"tool": "x"}',
        "bags.csv.gz": gzip.compress(b"container,departure,bags\n"),
        "copy.ods": ods(tiny_rows()),
        "notes.txt": "hello",
    }
    files = {name: data for name, data in day().items() if name != "about.csv"} | others
    assert day_of(files).digest == CLEAN.digest
    assert sorted(e.source for e in found_in(files).account if e.topic == "unused") == sorted(
        others
    )


def test_other_kinds_and_subfolders_are_passed_over_aloud(tmp_path):
    for name in ("a.csv.gz", "readme.html", "b.pdf", ".DS_Store", "~$a.xlsx", "old/a.csv"):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).touch()
    assert [file.stem for file in files_in([tmp_path])] == ["a"]
    assert [entry.source for entry in passed_over([tmp_path])] == ["b.pdf", "readme.html", "old/"]
    packed = Upload("a.zip", zipped({"x/": "", "x/b.zip": "", "__MACOSX/c": "", "a.csv": ""}))
    assert [entry[:2] for entry in passed_over([packed])] == [("unused", "x/b.zip")]


def test_the_account_is_tbps_own_and_other_sheets_are_named():
    account = [["topic", "source", "text", "number"], ["note", "a", "b; c; d; e; f", "1"]]
    book = xlsx({"reading_account": account, "Notes": [["x"]], **tiny_rows()})
    found = found_in({"day.xlsx": book})
    assert [entry.source for entry in found.account] == ["day.xlsx, sheet Notes"]
    loose = found_in(tiny_files(reading_account="\n".join(map(",".join, account))))
    assert found.grids["reading_account"].rows == loose.grids["reading_account"].rows == account
    assert found.warnings == loose.warnings == loose.account == []


@each_workbook
def test_cells_read_alike_in_every_workbook(write):
    cells = {
        "2026-03-09 08:04:00": datetime(2026, 3, 9, 8, 4),
        "2026-03-09 00:00:00": date(2026, 3, 9),
        "08:04:00": time(8, 4),
        "1 day, 0:10:00": timedelta(days=1, minutes=10),
        "70%": (0.7, "0%"),
        "007": (7, "000"),
        "804": 804,
        "1.5": 1.5,
        "True": True,
        "北京 & <São>": "北京 & <São>",
    }
    name = f"a.{write.__name__}"
    assert sheets(name, write({"a": [[], list(cells.values())]})) == {"a": [[], list(cells)]}


@each_workbook
def test_a_merge_holds_downwards_and_not_across(write):
    rows = [["Title"], ["area", "n"], ["", ""], ["NORTH", "1"], ["", "2"], ["", "3"], ["", "4"]]
    data = write({"a": rows}, [(0, 0, 0, 1), (1, 2, 0, 0), (1, 2, 1, 1), (3, 5, 0, 0)])
    assert trimmed(sheets(f"a.{write.__name__}", data)["a"]) == [
        *("Title", "area|n", "", "NORTH|1", "NORTH|2", "NORTH|3", "|4")
    ]


def test_ods_repeats_spaces_comments_and_formulas():
    comment = "<office:annotation><text:p>a remark</text:p></office:annotation>"
    cells = ods_cell(times=2) + ods_cell('a<text:s text:c="2"/><text:span>b</text:span>', times=2)
    cells += f"<table:table-cell>{comment}<text:p>c</text:p><text:p>d</text:p></table:table-cell>"
    formulas = '<table:table-cell table:formula="of:=T(1)"><text:p/></table:table-cell>'
    formulas += ods_cell(more='table:formula="of:=1+1"')
    body = ods_row(ods_cell(), 2) + ods_row(cells, 2) + ods_row(formulas)
    *rows, last = trimmed(sheets("a.ods", ods_of(ods_sheet(body)))["a"])
    assert rows == ["", "", "||a  b|a  b|c\nd", "||a  b|a  b|c\nd"]
    assert last.startswith("|#FORMULA")


def test_an_xls_with_more_text_than_one_record_holds():
    rows = [[f"{n}" + "aé北"[n % 3] * 997] for n in range(40)]
    assert sheets("a.xls", xls({"a": rows})) == {"a": rows}


def test_formulas_without_values_are_one_refusal_a_column():
    with pytest.raises(InputError) as refusal:
        load_day(CASES / "formulas-without-values" / "day.xlsx")
    (problem,) = refusal.value.problems
    assert (problem.file, problem.column) == ("day.xlsx, sheet arrivals", "on_block")
    assert "formula without a stored value in C2, C3, C4 and " in problem.cause


def with_formulas(heading, stored=b"><f>A1</f><v />"):
    """The tiny day with a further column of arrivals, filled on below the last flight."""
    tables = tiny_rows()
    header, *rows = ([*row[:5], "=A1"] for row in tables["arrivals"])
    tables["arrivals"] = [[*header[:5], heading], *rows, [""] * 5 + ["=A1"]]
    data = repacked(xlsx(tables), lambda _, part: part.replace(b"><f>A1</f><v />", stored))
    return [Upload("day.xlsx", data)]


def test_a_formula_matters_only_where_it_is_used_and_has_no_value():
    assert read_day(with_formulas("helper"), "").bags == CLEAN.bags
    assert read_day(with_formulas("origin", b' t="str"><f>A1</f><v></v>'), "").bags == CLEAN.bags
    with pytest.raises(InputError, match="FORMULA without a stored value"):
        read_day(with_formulas("helper"), "", Hints(columns={"arrivals": {"helper": "origin"}}))
    with pytest.raises(InputError, match="column origin: has a formula without a stored value"):
        read_day(with_formulas("origin", b"><f>A1</f><v>0</v>"), "")  # as XlsxWriter leaves it


def test_a_lone_table_is_the_sheet_or_list_that_fits():
    bags = tiny_rows()["bags"]
    book = ods({"Notes": [["container", "remark"]], "Export": bags})
    lists = json.dumps({"links": [{"next": "x"}], "data": records(bags)}).encode()
    for upload in (Upload("a.ods", book), Upload("a.json", lists)):
        assert read_lone_table(upload, TABLES["bags"]).rows == bags


@pytest.mark.parametrize(
    ("name", "data", "cause"),
    [
        ("a.xls", "<html><table><tr><td>1", "web page or XML"),
        ("a.xml", '<?xml version="1.0"?><a/>', "web page or XML"),
        ("a.csv", "%PDF-1.4\n", "is a PDF"),
        ("a.csv", 'a,b\n1,"2\n3,4\n', "row 2: .* unclosed quote"),
        ("a.csv.gz", gzip.compress(b"a,b\n" * 99)[:-9], "cut off"),
        ("a.jsonl", '{"a": 1}\n{"a": }', "row 2: is not valid JSON"),
        ("a.json", '{"error": "no key"}', "holds no list of records"),
        ("a.json", '{"XA1": {"a": 1}, "XA1": {"a": 2}}', "'XA1' twice"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_cannot_be_read_says_why(name, data, cause):
    with pytest.raises(InputError, match=cause):
        sheets(name, data)


def test_the_gzip_case():
    (file,) = files_in([CASES / "gzip-file" / "ontime.csv.gz"])
    (sheet,) = sheets_in(file)
    assert (sheet.name, [row[2] for row in sheet.rows()][1:]) == ("ontime", ["101", "201"])
    parts = gzip.compress(b"a,b\n") + gzip.compress(b"1,2\n") + bytes(9)
    assert sheets("a.gz", parts) == {"a": [["a", "b"], ["1", "2"]]}


def test_the_shift_jis_case():
    (file,) = files_in([CASES / "import-cp932" / "arrivals.csv"])
    with pytest.raises(InputError, match="row 2: is in neither UTF-8"):
        list(sheets_in(file)[0].rows())


FOREIGN = {
    "cp932": "羽田 成田 東京 大阪 福岡 那覇 到着 欠航 ソウル",
    "euc_kr": "인천 서울 김포 제주 부산",
    "big5": "台北 香港 高雄 東京 桃園",
    "gbk": "北京 上海 广州",
    "euc_jp": "羽田 東京",
    "cp1251": "Москва",
    "cp1253": "Αθήνα",
}


@pytest.mark.parametrize("encoding", FOREIGN)
def test_another_script_is_refused(encoding):
    for word in FOREIGN[encoding].split():
        with pytest.raises(InputError, match="row 3: is in neither UTF-8"):
            sheets("a.csv", f"flight,from\nXA1,Oslo\nXA2,{word}\n".encode(encoding))


def test_western_text_is_not():
    words = "São Paulo|Zürich|Situação|SITUAÇÕES|Küçük|créée|“Été”|l’été|Köln–Århus|«Évry»|¿Cómo?"
    words += "|20°C–25°C|Þórshöfn|Hämeenpää|Nº\xa01|“A”–“B”|Šiauliai|d’Évry—Orléans…|5\xa0€|äöü"
    text = "\n".join(f"XA1,{word}" for word in words.split("|"))
    assert [row[1] for row in sheets("a.csv", text.encode("cp1252"))["a"]] == words.split("|")


def test_a_few_stray_bytes_do_not_stop_a_long_file():
    lines = [b"XA1,M\xc3\xa1laga"] * 400 + [b"XA2,\xff\xfe\xfd\xfc", b"XA3,a\0", b"XA4,\xe9\x81"]
    rows = sheets("a.csv", b"\n".join(lines))["a"]
    assert rows[399:] == [["XA1", "Málaga"], ["XA2", "����"], ["XA3", "a�"], ["XA4", "é�"]]


@pytest.mark.parametrize(
    ("text", "last"),
    [
        ("Flights, 9 March, hub\n\nflight;share\nXA1;1,5\nXA2;2,5\n", ["XA2", "2,5"]),
        ("flight;route\nXA1;A,B,C,D\nXA2;A,B,C,E\n", ["XA2", "A,B,C,E"]),
        ('flight,remark\nXA1,"a;b;c"\nXA2,d;e;f\n', ["XA2", "d;e;f"]),
        ("flight\ttime, local\tfrom\nXA1\t08:00\tParis, Orly\n", ["XA1", "08:00", "Paris, Orly"]),
        ("sep=|\na,b,c|d\n", ["a,b,c", "d"]),
        ("[flight],[time]\nXA1,804", ["XA1", "804"]),
    ],
)
def test_the_delimiter_is_found_without_a_table(text, last):
    rows = sheets("a.txt", text)["a"]
    assert (rows[-1], len(rows)) == (last, len(text.splitlines()))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-32", "cp1252"])
@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
def test_blocks_may_end_anywhere(monkeypatch, encoding, ending):
    monkeypatch.setattr(decoding, "BLOCK_BYTES", 7)
    rows = [["é" * (n % 3), f'"{n}"{ending}x', "Zürich"] for n in range(30)]
    csv.writer(text := io.StringIO(), lineterminator=ending).writerows(rows)
    assert sheets("a.csv", text.getvalue().encode(encoding))["a"] == rows


def test_the_top_rows_need_only_the_top_of_the_file():
    data, furthest = b"flight,time\n" * 500_000, []

    class Watched(io.BytesIO):
        def close(self):
            furthest.append(self.tell())

    (sheet,) = sheets_in(File("a.csv", len(data), lambda: Watched(data)))
    assert len(list(islice(sheet.rows(), 200))) == 200
    assert max(furthest) < len(data) / 10


ONE, TWO = {"flight": "XA1", "time": "08:00"}, {"flight": "XA2", "time": "09:00"}
BOTH = ["flight|time", "XA1|08:00", "XA2|09:00"]
SHAPES = {
    "a wrapper": ({"updated": "07:00", "data": {"list": [ONE, TWO]}}, {"a": BOTH}),
    "two lists": ({"in": [ONE, TWO], "out": [ONE]}, {"in": BOTH, "out": BOTH[:2]}),
    "two wrappers": (
        {"in": {"page": 1, "data": [ONE, TWO]}, "out": {"page": 1, "data": [ONE]}},
        {"in": BOTH, "out": BOTH[:2]},
    ),
    "pages": ([[ONE], [TWO]], {"a": BOTH}),
    "rows": ([["flight", "time"], ["XA1", "08:00"], ["XA2", "09:00"]], {"a": BOTH}),
    "by id": ({"f1": ONE, "f2": TWO}, {"a": ["key|flight|time", "f1|XA1|08:00", "f2|XA2|09:00"]}),
    "by date": (
        {"03-09": [ONE], "03-10": [TWO]},
        {"a": ["flight|time|key", "XA1|08:00|03-09", "XA2|09:00|03-10"]},
    ),
    "values": (
        [{"a": {"b": None, "c": True}, "d": [1, 2.0], "e": "x\0\ud800"}, {"f\udc00": -0.5}],
        {"a": ["a.b|a.c|d|e|f�", "|true|1, 2|x��", "||||-0.5"]},
    ),
    "a flight's routes and codeshares": (
        [{**ONE, "routes": [{"code": "A", "at": "06:00"}, {"code": "B"}], "also": [TWO]}],
        {
            "a": [
                "flight|time|routes.code|routes.at|also.flight|also.time",
                "XA1|08:00|A, B|06:00|XA2|09:00",
            ]
        },
    ),
    "groups, with flight numbers in a list": (
        [
            {
                "date": "03-09",
                "arrival": True,
                "updated": "07:00",
                "list": [{"time": "08:00", "flight": [{"no": "XA 1"}, {"no": "XB 7"}]}],
            },
            {"date": "03-10", "arrival": False, "updated": "07:00", "list": []},
        ],
        {"a": ["time|flight.no|date|arrival|updated", "08:00|XA 1, XB 7|03-09|true|07:00"]},
    ),
    "snapshots": (
        [{"time": "07:00", "in": [ONE], "out": [TWO]}, {"time": "07:05", "in": [TWO], "out": []}],
        {
            "in": ["flight|time|parent.time", "XA1|08:00|07:00", "XA2|09:00|07:05"],
            "out": ["flight|time|parent.time", "XA2|09:00|07:00"],
        },
    ),
    "groups in groups": (
        [{"date": "03-09", "terminals": [{"name": "T", "flights": [ONE, TWO]}]}],
        {"a": ["flight|time|name|date", "XA1|08:00|T|03-09", "XA2|09:00|T|03-09"]},
    ),
    "a record that is no group": (
        [{"list": [ONE]}, {"error": "busy"}],
        {"a": ["flight|time|error", "XA1|08:00", "||busy"]},
    ),
}


@pytest.mark.parametrize("shape", SHAPES)
def test_a_shape_of_json(shape):
    value, expected = SHAPES[shape]
    forms = {"a.json": json.dumps(value, indent=1), "a.txt": json.dumps(value)}
    if isinstance(value, list):
        forms["a.ndjson"] = "\n".join(map(json.dumps, value))
    for name, text in forms.items():
        assert {key: trimmed(rows) for key, rows in sheets(name, text).items()} == expected


@pytest.mark.parametrize("orient", ["records", "columns", "split", "index"])
def test_json_from_pandas(orient):
    rows = sheets("a.json", pd.DataFrame([ONE, TWO]).to_json(orient=orient))["a"]
    assert trimmed(row[-2:] for row in rows) == BOTH


@needs_reference_days
def test_torontos_board():
    for file in files_in([SHARED / "data" / "toronto"]):
        (sheet,) = sheets_in(file)
        expected = [
            (flight["id"], ", ".join(route["code"] for route in flight["routes"]))
            for flight in json.loads(file.read())["list"]
        ]
        assert [(row["id"], row["routes.code"]) for row in records(list(sheet.rows()))] == expected


def test_damaged_containers_give_sheets_or_a_message():
    read, refused = fuzz(seed=1, rounds=40)
    assert min(read, refused) > 40
