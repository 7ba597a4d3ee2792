"""An awkward file is read alike as a day's table and as a flight list."""

import pandas as pd
import pytest

from tbp import InputError
from tbp.data.files.read import read_day
from tbp.data.files.sources import Upload
from tbp.data.importers.import_files import open_import_files
from tbp.data.importers.pipeline import import_flights
from tbp.data.importers.profile import Profile
from tests.days import tiny_files

FILES = tiny_files(updates=None)
CLEAN = FILES["arrivals.csv"]
HEADER, *ROWS = CLEAN.splitlines()
NAMES = [row.split(",")[0] for row in ROWS]


def uploads(arrivals, names):
    files = {name: FILES[name] for name in names} | {"arrivals.csv": arrivals}
    return [Upload(n, t.encode() if isinstance(t, str) else t) for n, t in files.items()]


def as_a_day(arrivals):
    return read_day(uploads(arrivals, FILES), "test")


def as_a_list(arrivals):
    files = uploads(arrivals, ["departures.csv", "containers.csv", "bags.csv"])
    return import_flights(open_import_files(files), Profile())


each_route = pytest.mark.parametrize("read", [as_a_day, as_a_list])


def times(day):
    rows = day.tables["arrivals"].set_index("flight")
    return rows[["scheduled", "on_block", "stand"]].sort_index()


def semicolons(text):
    return text.replace(",", ";")


def long_with(old, new):
    """Only a long file may have a damaged line."""
    return (CLEAN + "\n" * 100).encode().replace(old, new)


UNDATED = CLEAN.replace("2026-03-09 ", "")
SAME = {
    "a stated separator": "sep=~\n" + CLEAN.replace(",", "~"),
    "more commas than separators": semicolons(CLEAN)
    .replace("\n", ";a,b,c,d,e,f,g,h,i,j\n")
    .replace("origin;a,b,c,d,e,f,g,h,i,j", "origin;via, in order"),
    "lines in two encodings": CLEAN.replace("OSL", "Tromsø").encode().replace(b"MAD", b"M\xe1laga"),
    "damage in a spare column": long_with(b"origin", b"xyz").replace(b"OSL", b"O\0L"),
    "a long title": "Remark\n" * 25 + CLEAN,
    "a title as wide as the header": "Flight,Gate,a,b,c,d,e\n" + CLEAN,
    "a title far wider": "Hub,Day,Week 11,2026" + ",x" * 12 + "\n" + CLEAN,
    "the order of dates in a heading": CLEAN.replace("2026-03-09", "03/09/2026").replace(
        "scheduled", "scheduled (mm/dd/yyyy)"
    ),
    "a short date in the title": "Arrivals 2026-3-9\n" + UNDATED,
    "the date of printing too": "Arrivals 9 March 2026\nPrinted 11 March 2026\n" + UNDATED,
}


@each_route
@pytest.mark.parametrize("form", SAME)
def test_an_awkward_file_gives_the_clean_flights(read, form):
    pd.testing.assert_frame_equal(times(read(SAME[form])), times(as_a_day(CLEAN)))


@each_route
def test_damage_in_a_used_column_is_refused(read):
    with pytest.raises(InputError, match="row 2, column flight: has letters that cannot be read"):
        read(long_with(b"XA1,", b"XA\x811,"))


@each_route
@pytest.mark.parametrize(("actual", "hours"), [("04:30", -3.5), ("03:00", 19)])
def test_a_time_of_day_is_from_four_hours_before_its_schedule(read, actual, hours):
    flight = times(read(CLEAN.replace("2026-03-09 08:04:00", actual))).loc["XA1"]
    assert flight["on_block"] - flight["scheduled"] == pd.Timedelta(hours=hours)


@each_route
@pytest.mark.parametrize(
    ("clocks", "days"),
    [
        ("05:00 09:00 14:00 23:00 00:10 06:00", [9, 9, 9, 9, 10, 10]),
        ("12:00 14:00 18:00 22:00 05:00 06:00", [9, 9, 9, 9, 10, 10]),
        ("23:50 00:10 06:00 09:00 14:00 22:00", [8, 9, 9, 9, 9, 9]),
        ("23:00 23:50 00:10 00:30 01:00 02:00", [9, 9, 10, 10, 10, 10]),
        ("06:00 08:00 14:00 18:00 22:00 09:00", [9] * 6),
    ],
    ids=["over 24 hours", "a closed night", "from the eve", "a night alone", "a row out of order"],
)
def test_a_list_in_order_of_time_passes_midnight(read, clocks, days):
    rows = (f"{name},{at},{at},01\n" for name, at in zip(NAMES, clocks.split(), strict=True))
    day = read("Arrivals 2026-03-09\nflight,scheduled,on_block,stand\n" + "".join(rows))
    assert times(day)["scheduled"][NAMES].dt.day.tolist() == days
