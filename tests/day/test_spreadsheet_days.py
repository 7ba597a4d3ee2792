"""Days as people keep them in spreadsheets give the same day as the clean one."""

import io
import random
import re
from datetime import datetime, timedelta

import openpyxl
import pytest

from tbp import InputError, load_day, write_day
from tbp.data.files.read import read_day
from tbp.data.files.sources import Upload
from tbp.data.files.template import blank_template, example_workbook
from tbp.data.tables.cells import parse_cell
from tbp.data.tables.measures import decide_unit_reader
from tbp.data.tables.spelling import read_spelling, split_words_and_time
from tbp.data.tables.times import TimeReader
from tbp_core.day.schema import TABLES
from tests.days import DATA, day_of, tiny, tiny_files

CLEAN = tiny()
TIME = re.compile(r"\d{4}-\d\d-\d\d \d\d:\d\d:\d\d")


def case(name):
    return load_day(DATA / "cases" / name / "day.xlsx")


def refusal(**edits):
    with pytest.raises(InputError) as caught:
        tiny(**edits)
    return caught.value.problems


def notes(day):
    return " | ".join(entry.text for entry in day.account.of("note"))


def drives(heading, *cells, title=""):
    pairs = ("01,NORTH", "01,SOUTH", "02,NORTH", "02,SOUTH")
    rows = "".join(f"{pair},{cell}\n" for pair, cell in zip(pairs, cells, strict=True))
    return {"drive_times": f"{title}stand,area,{heading}\n{rows}"}


def rewritten(table, heading, change):
    """With the last column's heading and values changed."""
    first, *rows = (line.rsplit(",", 1) for line in tiny_files()[f"{table}.csv"].splitlines())
    lines = [f"{first[0]},{heading}", *(f"{rest},{change(float(last))}" for rest, last in rows)]
    return {table: "\n".join(lines)}


def shifts(day):
    rows = day.tables["staffing"].itertuples(index=False)
    return sorted((area, f"{a:%d %H:%M}", f"{b:%d %H:%M}", rate) for area, a, b, rate in rows)


@pytest.mark.parametrize(
    ("name", "note"),
    [
        ("desired-as-fraction", "fractions"),
        ("drive-minutes-matrix", "in minutes, converted to seconds"),
        ("drive-mmss", "2 min 0 s"),
        ("hhmm-integers-day", "dated by a date column"),
        ("staffing-time-only", "dated by the day, 2026-03-09"),
    ],
)
def test_a_case_is_the_tiny_day_and_says_how_it_was_read(name, note):
    day = case(name)
    assert (day.digest, day.warnings) == (CLEAN.digest, ())
    assert note in notes(day)


def test_totals_rows_are_skipped_with_a_warning():
    day = case("totals-row")
    assert day.digest == CLEAN.digest
    assert [(w.file[16:], w.row) for w in day.warnings] == [("arrivals", 8), ("bags", 17)]


def test_a_date_cell_without_a_time_is_a_flight_8_hours_early():
    warning = case("date-only-actual").warnings[0]
    assert (warning.row, warning.column) == (2, "on_block")
    assert re.match("'XA1' is 8.0 hours early.*a date without a time", warning.cause)


SAME = {
    "minutes in the heading": drives("Drive time (min)", 2, 5, 5.5, 1.5),
    "only a unit": drives("minutes", 2, 5, 5.5, 1.5),
    "a unit in the title": drives("time", 2, 5, 5.5, 1.5, title="Tow times [min]\n"),
    "a title that names none": drives("time", 120, 300, 330, 90, title="Peak hour, 15 minutes\n"),
    "the heading before the title": drives("seconds", 120, 300, 330, 90, title="in minutes\n"),
    "a row of units": drives("time\n,,min", 2, 5, 5.5, 1.5),
    "units in cells": drives("seconds", "2 min", "300s", "5 min 30 s", "PT1M30S"),
    "mm:ss": drives("seconds", "2:00", "05:00", "5:30", "1:30"),
    "mm:ss typed into excel": drives("seconds", "02:00:00", "05:00:00", "05:30:00", "01:30:00"),
    "h:mm:ss under minutes": drives(
        "minutes (h:mm:ss)", "0:02:00", "0:05:00", "0:05:30", "0:01:30"
    ),
    "unloading in seconds": rewritten("containers", "unload [s]", lambda m: 60 * m),
    "unloading as mm:ss": rewritten(
        "containers", "Unload", lambda m: f"{m // 1:g}:{m % 1 * 60:02g}"
    ),
    "close-out as h:mm": {"departures": (",10,", ",0:10,", ",12,", ",0:12,")},
    "bags an hour": rewritten("staffing", "bags/hour", lambda rate: 60 * rate),
    "bags a quarter": rewritten("staffing", "Capacity (bags per 15 min)", lambda rate: 15 * rate),
    "rates in cells": rewritten("staffing", "rate", lambda rate: f"{60 * rate:g} bags/h"),
    "fractions": {"areas": ("70,120,140", "0.7,1.2,1.4", "80,110,130", "80%,1.1,1.3")},
    "remarks and the industry's names": {
        "arrivals": ("scheduled,on_block,stand", "Due (STA),ATA (local),Stand [final]"),
        "departures": ("off_block", "ATD", ",airline", ",Airline (IATA)"),
        "updates": (",on_block,", ",ETA,"),
    },
    "ata beside the exact name": {"arrivals": ("\n", ",\n", "origin,\n", "origin,ATA\n")},
    "placeholders": {"arrivals": (":00,,01", ":00,N/A,01"), "departures": (",,M2", ",CNL,M2")},
    "repeated headers": {"bags": ("C3,", "Container,Departure,Bags\nC3,")},
    "subtotals": {"bags": ("C2,XB8", "C1 Total,,25\nC2,XB8", "XA9,7\n", "XA9,7\nTOTAL,all,194\n")},
    "sums of levels": {"areas": ("600,-200\n", "600,-200\nTotal,150,230,270,600,0\n")},
    "a row of percent signs": {"areas": ("NORTH", ",%,%,%,m,m\nNORTH")},
    "a ruled line": {"bags": ("C3,", "-----,---,-\nC3,")},
    "a bare sum": {"bags": ("XA9,7\n", "XA9,7\n,,194\n")},
    "a matrix with averages": {
        "drive_times": "min,NORTH,SOUTH,Average\n01,2,5,3.5\n02,5.5,1.5,3.5\nAverage,3.75,3.25,3.5"
    },
    "shifts in one column": {
        "staffing": "area,shift,rate\nNORTH,08:00-08:22,10\nNORTH,0822 - 1000,6\n"
        "SOUTH,8:00 to 8:25,8\nSOUTH,08:40-9,8\n"
    },
}


@pytest.mark.parametrize("form", SAME)
def test_a_form_gives_the_clean_day_and_accounts_for_its_rows(form):
    day = tiny(**SAME[form])
    assert day.digest == CLEAN.digest
    assert day.account.balanced
    assert [warning for warning in day.warnings if "totals" not in warning.cause] == []


def test_names_that_look_like_totals_stay():
    files = {
        n: t.replace("SOUTH", "Total").replace("XB4", "SUM 4") for n, t in tiny_files().items()
    }
    day = day_of(files)
    assert {name: len(table) for name, table in day.tables.items()} == {
        name: len(table) for name, table in CLEAN.tables.items()
    }


def test_a_level_that_is_truly_under_one_percent_survives_writing(tmp_path):
    day = tiny(areas=("NORTH,70", "NORTH,0.5%", "SOUTH,80", "SOUTH,1%"))
    assert day.tables["areas"]["desired_percent"].tolist() == [0.5, 1]
    for path in (tmp_path / "day", tmp_path / "day.xlsx"):
        write_day(day, path)
        assert load_day(path).digest == day.digest


def moved(hours, write=str):
    def change(time):
        return write(datetime.fromisoformat(time[0]) + timedelta(hours=hours))

    return {name: TIME.sub(change, text) for name, text in tiny_files().items()}


CLOCKS = {
    "08:04": lambda t: f"{t:%H:%M}",
    "0804": lambda t: f"{t:%H%M}",
    "804": lambda t: str(100 * t.hour + t.minute),
    "8:04 AM": lambda t: f"{t:%I:%M %p}",
    "a fraction of a day": lambda t: f"{(60 * t.hour + t.minute) / 1440:.9g}",
    "+1": lambda t: f"{t:%H:%M}" + "+1" * (t.day == 10),
}


@pytest.mark.parametrize("hours", [0, 15.8])
@pytest.mark.parametrize("clock", CLOCKS)
def test_times_of_day_beside_a_date_even_past_midnight(clock, hours):
    """At 15.8, XA1 is due at 23:48, and XB3 at 23:58 but comes at 00:03."""
    full, files = moved(hours), moved(hours, CLOCKS[clock])
    for table in ("arrivals.csv", "departures.csv"):
        header, *rows = files[table].splitlines()
        dates = [TIME.search(line)[0][:10] for line in full[table].splitlines()[1:]]
        dates = ["2026-03-09"] * len(dates) if clock == "+1" else dates
        lines = [f"{date},{row}" for date, row in zip(dates, rows, strict=True)]
        files[table] = "\n".join([f"Date,{header}", *lines])
    assert day_of(files).digest == day_of(full).digest


@pytest.mark.parametrize(
    "dated",
    [
        ("flight,", "Flight date,flight,", "\nX", "\n,X", "\n,XA1", "\n9 Mar 2026,XA1"),
        ("\nXA1", "\nMonday 9 March 2026\nXA1"),
        ("flight,", "Arrivals on 09.03.2026\nflight,"),
    ],
    ids=["once a block", "a line of its own", "in the title"],
)
def test_one_date_is_enough_for_the_whole_day(dated):
    files = moved(0, CLOCKS["08:04"])
    for old, new in zip(dated[::2], dated[1::2], strict=True):
        files["arrivals.csv"] = files["arrivals.csv"].replace(old, new)
    assert day_of(files).digest == CLEAN.digest


def test_a_list_in_order_of_time_runs_on_past_midnight():
    rows = ["XA1,08:40,08:42", "XB8,09:00,09:00", "XA9,23:50,00:05", "XB10,00:20,"]
    text = "flight,STD,ATD,makeup,closeout\n" + "".join(f"{row},M1,10\n" for row in rows)
    departures = tiny(departures=text).tables["departures"]
    assert departures["scheduled"].dt.day.tolist() == [9, 9, 9, 10]
    assert departures["off_block"][2] == datetime(2026, 3, 10, 0, 5)


def test_a_day_without_any_date_gets_one_message_a_column():
    with pytest.raises(InputError) as caught:
        day_of(moved(0, CLOCKS["08:04"]))
    assert all("has no date" in problem.cause for problem in caught.value.problems)
    assert [p.count for p in caught.value.problems if p.file == "arrivals.csv"] == [6, 5]


@pytest.mark.parametrize(
    ("edits", "cause"),
    [
        ({"arrivals": ("2026-03-09 08:04:00", "2026-03-09")}, "a date without a time of day"),
        ({"arrivals": ("2026-03-09 08:04:00", "8")}, "could be an hour, or minutes"),
        ({"arrivals": ("on_block", "On block (estimated)")}, "the column is missing"),
        ({"departures": (",10,", ",08:47,", ",12,", ",09:10,")}, "looks like a time of day"),
        (drives("seconds (min)", 2, 5, 5, 1), "names two units"),
        (drives("hours", 25, 1, 1, 1), "above the most allowed"),
        ({"bags": ("XA9,7\n", "XA9,7\n,,195\n")}, "is empty"),
        ({"staffing": "von,Zone,Takt\n8,NORTH,10\n8,SOUTH,8\n"}, "the column is missing"),
        ({"staffing": "hour,NORTH,SOUHT\n8,10,8\n"}, "did you mean 'SOUTH'"),
    ],
)
def test_what_cannot_be_told_is_refused(edits, cause):
    assert cause in refusal(**edits)[0].cause


def test_shifts_run_overnight_and_to_24():
    day = tiny(staffing="area,from,to,rate\nNORTH,6,22,10\nNORTH,22,6,4\nSOUTH,8,24,8\n")
    assert shifts(day) == [
        ("NORTH", "09 06:00", "09 22:00", 10),
        ("NORTH", "09 22:00", "10 06:00", 4),
        ("SOUTH", "09 08:00", "10 00:00", 8),
    ]


HOURLY = [
    ("NORTH", "09 08:00", "09 09:00", 10),
    ("NORTH", "09 09:00", "09 10:00", 6),
    ("SOUTH", "09 08:00", "09 09:00", 8),
]


def test_the_staffing_grid_case():
    assert shifts(case("staffing-grid")) == [*HOURLY, ("SOUTH", "09 09:00", "09 10:00", 0)]


@pytest.mark.parametrize(
    "grid",
    [
        "area,08:00,09:00\nNORTH,10,6\nSOUTH,8,\n",
        "Bags per hour\n,8,9,Total\nNORTH,600,360,960\nSOUTH,480,closed,480\nTotal,1080,360,1440\n",
        "Hour,NORTH,SOUTH,Remark\n08:00-09:00,10,8,busy\n09:00-10:00,6,-,\n",
        "from,to,NORTH,SOUTH\n0800,0900,10,8\n0900,1000,6,\n",
        "date,hour,NORTH,SOUTH\n2026-03-09,8,10,8\n,9,6,\n",
        "start,NORTH,SOUTH\n2026-03-09 08:00,10,8\n2026-03-09 09:00,6,\n",
    ],
)
def test_staffing_as_a_grid_either_way_round(grid):
    day = tiny(staffing=grid)
    assert (shifts(day), day.account.balanced) == (HOURLY, True)


def read_book(book):
    book.save(data := io.BytesIO())
    return read_day([Upload("day.xlsx", data.getvalue())], "")


def fill_needed_sheets(book):
    for name in (name for name, table in TABLES.items() if not table.optional):
        sheet, frame = book[name], CLEAN.tables[name]
        sheet.delete_rows(2, sheet.max_row)
        for number, row in enumerate(frame.astype(object).where(frame.notna()).to_dict("records")):
            for cell in sheet[1]:
                value = row[cell.value]
                sheet.cell(number + 2, cell.column, value if value == value else None)


def test_the_blank_template_explains_itself_and_gives_the_users_own_day():
    book = openpyxl.load_workbook(io.BytesIO(blank_template()))
    assert book.sheetnames == ["Guide", *(name for name in TABLES if not TABLES[name].internal)]
    assert {book[name].max_row for name in book.sheetnames[1:]} == {1}
    assert book["containers"]["D1"].comment.text.endswith("tow.\nUnit: minutes.\nNeeded.")
    with pytest.raises(InputError) as caught:
        read_book(book)
    assert [problem.cause[:28] for problem in caught.value.problems] == [
        "has headings but no rows yet"
    ]
    fill_needed_sheets(book)
    day = read_book(book)
    assert (day.digest, day.warnings) == (tiny(updates=None, stands=None).digest, ())


def test_the_example_is_synthetic_until_the_flights_are_the_users_own(small):
    book = openpyxl.load_workbook(io.BytesIO(example_workbook()))
    assert read_book(book).digest == small.digest
    fill_needed_sheets(book)
    del book["updates"]
    day = read_book(book)
    assert (day.synthetic, day.account.balanced) == ("", True)
    assert [warning.file[16:] for warning in day.warnings] == ["stands", "about"]


def test_the_released_templates_rows_get_one_message():
    with pytest.raises(InputError) as caught:
        case("template-needed-sheets-only")
    (problem,) = caught.value.problems
    assert str(problem).startswith("day.xlsx, sheet updates: still holds the template's rows")


PIECES = [
    *"0 1 9 00 12 24 31 59 60 99 804 2026 1899 9999 46090 1773043200 1e999 ² ٣ ８".split(),  # noqa: SIM905, RUF001
    *"::--//..,,  +%'\"()TZhms",
    *("2026-03-09", "03/09/2026", "08:04", "Mar", "PM", "UTC", "+1", " min", "/h", " day, ", "年"),
]


def test_any_text_gives_a_value_or_a_cause():
    rng, values = random.Random(12), 0
    columns = {(c.kind, c.unit, c.least_usual): c for t in TABLES.values() for c in t.columns}
    for _ in range(2500):
        text = "".join(rng.choices(PIECES, k=rng.randint(1, 5))).strip()
        split_words_and_time(text)
        readers = [read_spelling]
        for column in columns.values():
            if column.unit or column.kind == "percent":
                readers.append(decide_unit_reader(column, [text], text, [text], True).read)
            else:
                readers.append(lambda t, c=column: parse_cell(t, c, TimeReader(offset=60), False))
        for read in readers:
            try:
                value = read(text)
            except ValueError as error:
                assert not re.search("invalid literal|could not convert|range", str(error)), text
            else:
                values += 1
                assert not isinstance(value, float) or abs(value) < float("inf")
    assert values > 5000
