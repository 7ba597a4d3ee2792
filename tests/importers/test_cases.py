"""Small made-up files in the shapes of real ones. The answers are read off the files."""

import pytest

from tbp import InputError, import_day, load_day
from tests.days import DATA
from tests.importers.reading import fates, flights, imported, transfers, warned

CASES = DATA / "cases"
HUB = {"airport": "HUB", "date": "2026-03-09"}


def case(name, *files, **options):
    day = import_day([CASES / name / file for file in files] or CASES / name, **options)
    assert day.account.balanced
    return day


@pytest.mark.parametrize("files", [["legs.csv"], ["legs.csv", "legs.csv"]])
def test_airport_ignored_for_lists(files):
    day = case("airport-ignored-for-lists", *files, airport="HUB")
    assert [times[:5] for times in flights(day).values()] == ["08:00", "08:20"]
    assert (list(flights(day)), list(flights(day, "departures"))) == (["ZQ101", "ZQ102"], ["ZQ201"])
    assert fates(day, "legs.csv")["at other airports"] == 2


def test_ata_atd_ignored():
    day = case("ata-atd-ignored")
    assert flights(day) == {"ZQ101": "08:00 09:34", "ZQ102": "08:20 08:11", "ZQ103": "08:40 never"}
    assert flights(day, "departures")["ZQ201"] == "10:00 11:12"


def test_bare_numbers():
    day = case("bare-numbers")
    assert list(flights(day)) == ["ZQ1091", "YX1091", "ZQ546"]
    assert list(flights(day, "departures")) == ["ZQ77", "YX77"]
    assert day.tables["arrivals"]["airline"].tolist() == ["ZQ", "YX", "ZQ"]


@pytest.mark.parametrize("heading", ["mainFlight", "Comment"])
def test_codeshare_rows(heading):
    paths = (CASES / "codeshare-rows").iterdir()
    day = imported({path.name: path.read_text().replace("mainFlight", heading) for path in paths})
    assert list(flights(day)) == ["ZQ101", "ZQ103"]
    assert list(flights(day, "departures")) == ["ZQ201", "ZQ203"]
    assert day.bags == 120
    assert sum(e.number for e in day.account.of("rows") if "codeshare" in e.text) == 4


def test_date_column_missed():
    day = case("date-column-missed", date="2026-03-14")
    assert flights(day) == {"ZQ101": "08:10 08:12", "ZQ102": "08:20 08:22"}
    assert fates(day, "departures.csv") == {"used": 2, "on another date": 4}
    with pytest.raises(InputError, match=r"choose a date \(it covers 2026-03-13 to 2026-03-15"):
        case("date-column-missed")


def test_extra_files_dropped():
    day = case("extra-files-dropped")
    assert transfers(day) == {("ZQ100", "ZQ201"): 7, ("ZQ101", "ZQ202"): 11}
    assert "stands.csv: was not used" in warned(day)
    assert "bags. Synthetic:" in day.origin
    assert "containers" in day.synthetic


def test_import_cp932():
    with pytest.raises(InputError, match=r"arrivals\.csv, row 2: .* save it as CSV in UTF-8"):
        case("import-cp932")


def test_import_date_once_per_block():
    assert list(flights(case("import-date-once-per-block", date="2026-03-09"))) == ["SK1", "SK3"]


def test_midnight_placeholder():
    day = case("midnight-placeholder")
    assert flights(day) == {
        "ZQ103": "00:50 never",
        "ZQ101": "08:00 08:04",
        "ZQ102": "09:15 never",
        "ZQ104": "23:50 00:00+1",
    }
    assert flights(day, "departures")["ZQ202"] == "06:30 never"
    assert warned(day).count("'00:00' cannot be its time") == 3


def test_one_file_movements(tbp, tmp_path):
    day = case("one-file-movements", "movements.csv", "movements.csv")
    assert flights(day) == {"ZQ101": "08:00 08:04", "ZQ102": "08:20 08:17"}
    assert flights(day, "departures") == {"ZQ201": "10:00 10:06"}
    mapped = "--map", "arrivals.flight=Arr Flight", "--map", "departures.flight=Dep Flight"
    turns = CASES / "one-file-movements" / "turns.csv"
    assert tbp("import", turns, *mapped, "--out", tmp_path / "day")[0] == 0
    day = load_day(tmp_path / "day")
    assert day.digest == import_day(turns).digest
    assert flights(day) == {"ZQ101": "08:00 08:04", "ZQ102": "08:20 08:17"}
    assert flights(day, "departures") == {"ZQ201": "10:00 10:06", "ZQ202": "11:00 11:02"}


def test_one_missing_gate():
    day = case("one-missing-gate")
    assert day.origin.startswith("Real: flights, gate times, stands. Synthetic: 1 of 4 stands,")
    # Of the three stands, D4 has been taken for longest.
    assert day.tables["arrivals"]["stand"].tolist() == ["D4", "D6", "D8", "D4"]


def test_own_bags_staffing():
    day = case("own-bags-staffing")
    staffing, busy = day.tables["staffing"], day.date.replace(hour=9)
    rate = staffing.loc[(staffing["start"] <= busy) & (staffing["end"] > busy), "bags_per_minute"]
    assert day.bags == 8640
    assert 1.1 < rate.sum() / (240 / 5) < 1.5  # 240 bags come every five minutes


def test_same_flight_twice():
    day = case("same-flight-twice")
    assert flights(day) == {"ZQ101": "08:00 08:09", "ZQ103": "08:30 08:21"}
    assert day.tables["arrivals"]["stand"][0] == "D6"
    assert "rows 2 and 3 are ZQ101" in warned(day)


def test_snapshot_half_day():
    day = case("snapshot-half-day")
    assert "6 of 9 flights (all those after 10:04) have no actual time" in warned(day)
    assert fates(day, "arrivals.csv") == {
        "used": 2,
        "used: no actual time, so taken as cancelled": 3,
    }


def test_status_codes():
    day = case("status-codes")
    never = [
        f for t in ("arrivals", "departures") for f, at in flights(day, t).items() if "never" in at
    ]
    assert never == ["ZQ102", "ZQ103", "ZQ104", "ZQ105", "ZQ202", "ZQ203", "ZQ204"]


def test_time_spellings():
    assert flights(case("time-spellings")) == {
        "ZQ101": "23:50 00:10+1",
        "ZQ102": "07:05 07:09",
        "ZQ103": "00:45 00:52",
        "ZQ104": "08:10 08:15",
        "ZQ105": "08:20 08:25",
        "ZQ106": "08:30 08:34",
        "ZQ107": "08:40 08:45",
    }


def test_unscheduled_extra():
    day = case("unscheduled-extra", date="2026-03-09")
    assert len(flights(day)) == 5
    assert flights(day)["ZQ9001"] == "09:12 09:12"
    assert "'ZQ9001' is an extra" in warned(day)


@pytest.mark.parametrize(
    ("name", "file"),
    [
        ("gzip-file", "ontime.csv.gz"),
        ("us-as-workbook", "ontime.xlsx"),
        *(
            ("us-headings", f"{layout}.csv")
            for layout in ("anyflights", "kaggle", "marketing-monthly", "marketing-picker")
        ),
    ],
)
def test_us_files_in_any_container_and_with_any_headings(name, file):
    day = case(name, file, **HUB)
    assert flights(day) == {"ZQ101": "08:00 08:05"}
    assert flights(day, "departures") == {"ZQ201": "10:00 10:03"}


def test_us_missing_columns(tbp, tmp_path):
    picked = CASES / "us-missing-columns" / "picked.csv"
    code, _, said = tbp("import", picked, "--airport", "HUB", "--out", tmp_path / "day")
    assert code == 2
    assert "looks like a US on-time file, but lacks ORIGIN and CRS_ARR_TIME" in said


def test_utc_times():
    assert "times are in UTC" in warned(case("utc-times", date="2026-03-09"))
    day = case("utc-times", date="2026-03-09", timezone="UTC-5")
    assert [times[:5] for times in flights(day).values()] == ["08:00", "18:00", "20:30"]
    assert [times[:5] for times in flights(day, "departures").values()] == ["10:00", "22:00"]
