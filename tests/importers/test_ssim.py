"""SSIM schedules. The answers are worked out from the records with a calendar of May 2026."""

import gzip
import io
import re
import zipfile
from collections import Counter
from datetime import date

import pytest

from tbp import InputError, import_day
from tbp.data import FILE_SUFFIXES, ImportReport, Profile, Upload, layouts_of, open_import_files
from tbp.data.importers.ssim_season import near_date
from tests.days import DATA
from tests.importers.reading import flights, imported

SUMMER = DATA / "cases" / "ssim" / "summer.ssim"
MAY, DAILY = "01MAY2631MAY26", "1234567 "


def leg(flight, leaves, comes, period=MAY, days=DAILY, *, number=1, shared=" ", later="  "):
    """`leaves` and `comes` are an airport, two times, the variation from UTC and any terminal."""
    start = f"3{flight[7:] or ' '}{flight[:7]}01{number:02}J{period}{days}{leaves:18}{comes:18}320"
    return f"{start:148}{shared}{later:>45}"


def schedule(*records, mode="L"):
    top = ["1AIRLINE STANDARD SCHEDULE DATA SET", "0" * 200, f"2{mode}ZQ          {MAY}20APR26"]
    return "".join(f"{record:200}\n" for record in [*top, *records, "5 ZQ"])


def rows(text):
    headings, *body = open_import_files([Upload("s", text.encode())]).tables[0].sheet.rows()
    return [dict(zip(headings, row, strict=True)) for row in body]


def times(text):
    return [(row["departure (local)"][5:], row["arrival (local)"][5:]) for row in rows(text)]


IN = "XAA04000400+0200", "XQQ06000600+0200"
OUT = leg("ZQ  200", "XQQ07300730+0200", "XAA09300930+0200")


def test_a_tuesday_of_the_summer():
    day = import_day(SUMMER, airport="XQQ", date="2026-05-12")
    due = {flight: both[:5] for flight, both in flights(day).items()}
    assert due == {
        "ZQ100": "06:00",
        "ZQ101": "06:30",
        "ZQ102": "07:00",
        "ZQ104": "08:00",
        "ZQ105": "08:30",
    }
    assert len(flights(day, "departures")) == 6
    assert flights(day, "departures")["ZQ200"].startswith("07:30")
    assert day.account.balanced


def zipped(name, data):
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        archive.writestr(name, data)
    return packed.getvalue()


SAVED = {
    "s26.dat": lambda data: data.replace(b"\n", b""),
    "s26.txt": lambda data: data.replace(b"\n", b"\r\n") + b"\x1a",
    "trimmed.csv": lambda data: b"\n".join(line[:194].rstrip() for line in data.splitlines()),
    "long-title.ssim": lambda data: data.replace(b"DATA SET", "DATA SET für Zürich".encode()),
    "blocks.dat": lambda data: re.sub(b"(.{1000})", b"\\1\n", data.replace(b"\n", b"")),
    "no-header.sim": lambda data: data[201:],
    "notepad.ssim": lambda data: data.decode().encode("utf-16"),
    "ZQ.0501.gz": gzip.compress,
    "s26.zip": lambda data: zipped("out/ZQ.0501", data),
}


@pytest.mark.parametrize("name", SAVED)
def test_a_schedule_is_known_by_its_content(name):
    (table,) = open_import_files([Upload(name, SAVED[name](SUMMER.read_bytes()))]).tables
    _, *legs = table.sheet.rows()
    assert name.endswith(FILE_SUFFIXES)
    assert len(legs) == 11 * 31 + 13
    assert legs[0][:6] == [
        "ZQ100",
        "2026-05-01",
        "XAA",
        "2026-05-01 04:00",
        "XQQ",
        "2026-05-01 06:00",
    ]


@pytest.mark.parametrize(
    ("period", "days", "dates"),
    [
        ("01MAY2612MAY26", " 2  5   ", [1, 5, 8, 12]),
        ("05MAY2631MAY26", " 2 4   2", [5, 7, 19, 21]),
        ("20MAY2600XXX00", "      7 ", [24, 31]),
        ("00XXX0012MAY26", "1       ", [4, 11]),
    ],
)
def test_periods_and_weekdays(period, days, dates):
    found = [row["date"] for row in rows(schedule(leg("ZQ  100", *IN, period, days)))]
    assert found == [f"2026-05-{day:02}" for day in dates]


def test_a_schedule_with_no_end_runs_for_a_year():
    text = schedule(leg("ZQ  100", *IN, "01MAY2600XXX00")).replace(MAY, "01MAY2600XXX00")
    assert rows(text)[-1]["date"] == "2027-05-02"


@pytest.mark.parametrize(
    ("mode", "leaves", "comes", "local"),
    [
        ("U", "JFK01300130-0400", "XQQ09000900+0200", ("05-11 21:30", "05-12 11:00")),
        ("U", "XAA21002100+0100", "XQQ23102310+0200", ("05-12 22:00", "05-13 01:10")),
        ("U", "DEL21002100+0530", "XQQ05000500+0200", ("05-13 02:30", "05-13 07:00")),
        ("L", "JFK21302130-0400", "XQQ11001100+0200", ("05-12 21:30", "05-13 11:00")),
        ("L", "HEL08000800+0300", "ARN07550755+0200", ("05-12 08:00", "05-12 07:55")),
        ("L", "HND00050005+0900", "LAX18001800-0700", ("05-12 00:05", "05-11 18:00")),
        ("L", "LAX23002300-0700", "SYD07000700+1000", ("05-12 23:00", "05-14 07:00")),
        ("L", "XAA21502200+0200", "XQQ24000010+0200", ("05-12 22:00", "05-13 00:00")),
    ],
)
def test_times_are_the_aircrafts_on_each_airports_clock(mode, leaves, comes, local):
    assert times(schedule(leg("ZQ  100", leaves, comes, "12MAY26" * 2), mode=mode)) == [local]


@pytest.mark.parametrize("second", [("13MAY26" * 2, "  3     "), ("12MAY26" * 2, " 2      ")])
def test_a_second_leg_leaves_the_next_day_whether_or_not_its_period_says_so(second):
    first = "12MAY26" * 2, " 2      "
    text = schedule(
        leg("ZQ    7", "JFK21302130-0400", "XQQ11001100+0200", *first, later="01"),
        leg("ZQ    7", "XQQ13001300+0200", "XAA14001400+0200", *second, number=2, later="11"),
    )
    assert times(text) == [("05-12 21:30", "05-13 11:00"), ("05-13 13:00", "05-13 14:00")]


def test_suffix_terminals_and_types():
    row = rows(schedule(leg("U2 0041A", f"{IN[0]}2E", f"{IN[1]}N")))[0]
    names = "flight", "departure terminal", "arrival terminal", "aircraft type", "service type"
    assert [row[name] for name in names] == ["U241A", "2E", "N", "320", "J"]


def test_codeshares_are_one_aircraft_and_each_carrier_has_its_own_clock():
    def in_utc(flight, **more):
        return leg(flight, "XAA02000200+0200", "XQQ04000400+0200", **more)

    text = schedule(
        *(leg("ZQ 1100", *IN), OUT, "5 ZQ", f"2UYX          {MAY}"),
        *(in_utc("YX   90"), f"{'4 YX   900101J':28}AB050XAAXQQZQ 1100"),
        *(f"2UYW          {MAY}", in_utc("YW   91", shared="L")),
        leg("YW   92", "XAB05000500+0200", "XQQ07000700+0200", shared="L"),
        leg("YW   93", "XQQ05300530+0200", "XAA07300730+0200"),
    )
    day = imported({"all.ssim": text}, "2026-05-12", airport="XQQ")
    assert {name: at[:5] for name, at in flights(day).items()} == {
        "ZQ1100": "06:00",
        "YW92": "09:00",
    }
    assert list(flights(day, "departures")) == ["YW93", "ZQ200"]


@pytest.mark.parametrize(
    ("old", "new", "row", "cause"),
    [
        ("2LZQ", "2XZQ", 3, "time mode is 'X'"),
        ("J01MAY26", "J31APR26", 4, "'31APR26' is not a date"),
        ("J01MAY26", "J01JUN26", 4, "ends on 31MAY26, before it starts"),
        ("07300730", "07300790", 4, "'0790' is not a time"),
        ("0930+0200", "0930     ", 4, "not a variation from UTC"),
        ("1234567", "MTWTFSS", 4, "not days of operation"),
        ("XAA09300930+0200  320", " " * 21, 4, "cut off"),
        ("5 ZQ", "Sent", 5, "no SSIM record"),
    ],
)
def test_an_error_names_its_line(old, new, row, cause):
    with pytest.raises(InputError) as caught:
        rows(schedule(OUT).replace(old, new))
    (problem,) = caught.value.problems
    assert problem.row == row and cause in problem.cause


def test_of_a_season_only_the_dates_nearby_are_read_and_all_are_counted():
    (whole,) = layouts_of(open_import_files([SUMMER]), Profile())
    report = ImportReport()
    _, *legs = near_date(whole, "XQQ", date(2026, 5, 12), report).table.sheet.rows()
    read = Counter(date.fromisoformat(row[1]) for row in legs)
    assert [day.day for day in read] == [1, 2, 3, 10, 11, 12, 13, 14, 29, 30, 31]
    may = [date(2026, 5, day) for day in range(1, 32)]
    assert read + report.dates == {day: 11 + (day.weekday() in (0, 2, 4)) for day in may}
