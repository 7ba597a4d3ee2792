import csv
import re
from datetime import datetime
from functools import partial

import pandas as pd
import pytest

from tbp import InputError, Settings, import_day, load_day, replay_day
from tbp.data.importers import layout_guess as layouts
from tbp.data.importers.known_source import KnownSource
from tests.days import SHARED, TINY, needs_reference_days, zipped

LAYOUTS = [
    "FlightDate,Reporting_Airline,Flight_Number_Reporting_Airline,Origin,Dest,CRSDepTime,DepTime,"
    "DepDelay,CRSArrTime,ArrTime,ArrDelay,CRSElapsedTime,Cancelled,Diverted",
    "FL_DATE,OP_UNIQUE_CARRIER,OP_CARRIER_FL_NUM,ORIGIN,DEST,CRS_DEP_TIME,DEP_TIME,DEP_DELAY,"
    "CRS_ARR_TIME,ARR_TIME,ARR_DELAY,CRS_ELAPSED_TIME,CANCELLED,DIVERTED",
    "ds,AIRLINE,FLIGHT_NUMBER,ORIGIN_AIRPORT,DESTINATION_AIRPORT,SCHEDULED_DEPARTURE,DEPARTURE_TIME,"
    "DEPARTURE_DELAY,SCHEDULED_ARRIVAL,ARRIVAL_TIME,ARRIVAL_DELAY,SCHEDULED_TIME,CANCELLED,DIVERTED",
]
FLIGHTS = """
1/1/2026 12:00:00 AM,XA,1,WST,HUB,2230,2235,5,0540,0530,-10,250,0,0
1/1/2026 12:00:00 AM,XA,2,WST,HUB,2100,2100,0,2400,2350,-10,120,0,0
1/2/2026 12:00:00 AM,XA,3,EST,HUB,0800,0800,0,0750,0755,5,50,0,0
1/2/2026 12:00:00 AM,XA,4,EST,HUB,0900,,,1000,,,60,1,0
1/2/2026 12:00:00 AM,XA,5,EST,HUB,1900,1900,0,2000,0110,,60,0,1
1/2/2026 12:00:00 AM,XA,6,EST,HUB,1100,1100,0,1200,,,60,0,1
1/2/2026 12:00:00 AM,XA,3,NTH,HUB,1300,1300,0,1400,1400,0,60,0,0
1/2/2026 12:00:00 AM,XA,7,WST,HUB,2230,2230,0,0540,0540,0,250,0,0
1/2/2026 12:00:00 AM,XA,3,HUB,WST,0930,0930,0,1100,1100,0,150,0,0
1/2/2026 12:00:00 AM,XA,8,HUB,WST,2350,2400,10,0100,0110,10,130,0,0
1/2/2026 12:00:00 AM,XA,9,HUB,WST,1600,1620,20,1700,,,120,1,0
1/2/2026 12:00:00 AM,XA,10,EST,WST,1600,1600,0,1700,1700,0,120,0,0
"""
RELEASED_ID = "b0bed63a25929ff6"  # what version 0.1.0 makes of those flights
ARRIVALS = "Flight;STA;Gate;Status\nLH 0400;08:00;B12;\nLH2;0810;B2;\nLH4;08:20;B2;Cancelled\n"
DEPARTURES = "Flight,STD,AOBT\nLH401,09:30,09:35\nLH3,23:50,00:10\n"


def times(table, actual):
    texts = table[["scheduled", actual]].map(lambda t: "" if pd.isna(t) else f"{t:%d %H:%M}")
    return dict(zip(table["flight"], texts.to_numpy().tolist(), strict=True))


@pytest.fixture
def lists(tmp_path):
    (tmp_path / "in.csv").write_text(ARRIVALS)
    (tmp_path / "out.csv").write_text(DEPARTURES)
    return [tmp_path / "out.csv", tmp_path / "in.csv"]


@pytest.mark.parametrize("layout", LAYOUTS)
def test_overnight_flights_2400_cancellations_diversions_and_repeated_numbers(tmp_path, layout):
    (tmp_path / "month.zip").write_bytes(
        zipped({"On_Time.csv": layout + FLIGHTS, "readme.html": ""})
    )
    day = import_day(tmp_path / "month.zip", airport="hub", date="2026-01-02")
    assert times(day.tables["arrivals"], "on_block") == {
        "XA2": ["02 00:00", "01 23:50"],
        "XA1": ["02 05:40", "02 05:30"],
        "XA3": ["02 07:50", "02 07:55"],  # lands, by the clock, before it left
        "XA4": ["02 10:00", ""],
        "XA6": ["02 12:00", ""],
        "XA3/2": ["02 14:00", "02 14:00"],
        "XA5": ["02 20:00", "03 01:10"],
    }
    assert times(day.tables["departures"], "off_block") == {
        "XA3": ["02 09:30", "02 09:30"],
        "XA9": ["02 16:00", ""],
        "XA8": ["02 23:50", "03 00:00"],
    }
    assert day.origin.startswith("Real: flights, gate times. Synthetic: stands")
    assert day.digest == RELEASED_ID


@pytest.mark.parametrize("date", [r"0\1.01.2026", r"2026/01/0\1", r"\1 Jan 2026", r"1/\1/26"])
def test_an_on_time_file_saved_again_by_a_spreadsheet(tmp_path, date):
    resaved = re.sub(r"1/(\d)/2026 12:00:00 AM", date, LAYOUTS[0] + FLIGHTS).replace(",", ";")
    (tmp_path / "clean.csv").write_text(LAYOUTS[0] + FLIGHTS)
    (tmp_path / "resaved.csv").write_text(f"sep=;\nJanuary\n\n{resaved}")
    (tmp_path / "damaged.csv").write_text(f"January\n{resaved.replace('2230', 'x', 1)}")
    load = partial(import_day, airport="HUB", date="2026-01-02")
    assert load(tmp_path / "resaved.csv").digest == load(tmp_path / "clean.csv").digest
    with pytest.raises(InputError, match=r"damaged\.csv, row 3,"):
        load(tmp_path / "damaged.csv")


@pytest.mark.parametrize(
    ("options", "edit", "message"),
    [
        ({"airport": "HUP"}, "", "did you mean 'HUB'"),
        ({"airport": None}, "", "choose an airport"),
        ({"date": "2026-02-02"}, "", "covers 2026-01-02 to 2026-01-03"),
        ({}, "0790", "row 4, column CRSArrTime: '0790' is not a time"),
    ],
)
def test_what_is_wrong_with_an_on_time_file_is_said(tmp_path, options, edit, message):
    (tmp_path / "f.csv").write_text(LAYOUTS[0] + FLIGHTS.replace("0750", edit or "0750"))
    with pytest.raises(InputError, match=message):
        import_day(tmp_path / "f.csv", **{"airport": "HUB", "date": "2026-01-02"} | options)


def test_an_on_time_file_without_rows_offers_no_airport(tmp_path):
    (tmp_path / "f.csv").write_text(LAYOUTS[0] + "\n")
    with pytest.raises(InputError, match=r"no flight at 'HUB' \(it names no airport\)"):
        import_day(tmp_path / "f.csv", airport="HUB")


def test_another_known_source_needs_only_to_be_listed(tmp_path, monkeypatch):
    def columns(headings, _):
        roles = ["date", "arrival_flight", "arrival_scheduled"]
        roles += ["departure_flight", "departure_scheduled"]
        return dict(zip(roles, range(5), strict=True)) if headings[0] == "K1" else {}

    path = tmp_path / "feed.csv"
    path.write_text("K1,K2,K3,K4,K5\n03/09/2026,XA1,0800,XA2,0930\n03/09/2026,XA3,0810,XA4,0945\n")
    with pytest.raises(InputError):
        import_day(path)
    feed = KnownSource("the hub's feed", "turns", columns, dates_month_first=True)
    monkeypatch.setattr(layouts, "KNOWN_SOURCES", [*layouts.KNOWN_SOURCES, feed])
    day = import_day(path)
    assert day.tables["departures"]["scheduled"].tolist() == [
        datetime(2026, 3, 9, 9, 30),
        datetime(2026, 3, 9, 9, 45),
    ]
    assert "read as the hub's feed" in str(day.account)


def test_a_pair_of_lists_with_stands(lists):
    day = import_day(lists, date="2026-03-09", bags=100)
    arrivals = day.tables["arrivals"]
    assert arrivals["stand"].tolist() == ["B12", "B2", "B2"]
    assert arrivals["on_block"].isna().tolist() == [False, False, True]
    assert day.tables["departures"]["off_block"].max() == datetime(2026, 3, 10, 0, 10)
    assert "Real: flights, gate times, stands. Synthetic: 2 of 4 gate times" in day.origin
    assert replay_day(day, "det", Settings(every=10)).score.bags == 100
    with pytest.raises(InputError, match="has no date"):
        import_day(lists)


def test_the_users_own_airport_tables_are_used(lists, tbp, tmp_path):
    own = [TINY / f"{name}.csv" for name in ("areas", "staffing", "drive_times", "belt_times")]
    with pytest.raises(InputError, match="'B12' is not in drive_times"):
        import_day([*lists, *own], date="2026-03-09")
    assert "drive times, belt times" in import_day([*lists, *own[:2]], date="2026-03-09").origin
    lists[1].write_text(ARRIVALS.replace("B12", "01").replace("B2", "02"))
    assert tbp("import", *lists, *own, "--date", "2026-03-09", "--out", tmp_path / "day")[0] == 0
    day = load_day(tmp_path / "day")
    assert day.tables["staffing"].equals(load_day(TINY).tables["staffing"])
    assert "layout, staffing. Synthetic" in day.origin


@pytest.mark.slow
@needs_reference_days
@pytest.mark.parametrize("airport", ["ATL", "DFW"])
def test_a_real_day_imports_and_replays(airport):
    path = SHARED / "data" / f"us-on-time-{airport.lower()}.csv"
    rows = list(csv.DictReader(path.read_text().splitlines()))

    def arrives_on(row):  # no domestic flight gains three hours, so a larger drop means midnight
        overnight = int(row["SCHEDULED_ARRIVAL"]) < int(row["SCHEDULED_DEPARTURE"]) - 300
        return int(row["ds"][-1]) + (overnight or row["SCHEDULED_ARRIVAL"] == "2400")

    arrivals = [r for r in rows if r["DESTINATION_AIRPORT"] == airport and arrives_on(r) == 2]
    departures = [r for r in rows if r["ORIGIN_AIRPORT"] == airport and r["ds"] == "2015-01-02"]
    day = import_day(path, airport=airport, date="2015-01-02")
    assert (
        day.tables["arrivals"]["on_block"].notna().value_counts().to_dict()
        == pd.Series([bool(r["ARRIVAL_TIME"]) for r in arrivals]).value_counts().to_dict()
    )
    assert len(day.tables["departures"]) == len(departures)
    assert day.tables["departures"]["off_block"].isna().sum() == sum(
        r["CANCELLED"] == "1" for r in departures
    )
    assert replay_day(day, "det", Settings(every=10)).score.bags == 60 * len(arrivals)


@needs_reference_days
@pytest.mark.parametrize(
    ("layout", "airport", "date"),
    [("monthly", "DTW", "2020-12-18"), ("picker", "DFW", "1989-11-12")],
)
def test_the_bureaus_own_layouts(layout, airport, date):
    day = import_day(
        SHARED / "data" / f"us-on-time-{layout}-layout.csv", airport=airport, date=date
    )
    assert f"{day.date:%F}" == date
    assert day.bags > 0
