"""A hub of four arrivals, whose right times can be read off its sheets."""

from dataclasses import replace

import numpy as np

from tbp.data.files.read import Hints
from tbp.data.files.sources import Upload
from tbp.data.importers.import_files import open_import_files
from tbp.data.importers.pipeline import import_flights
from tbp.data.importers.profile import Profile
from tbp.data.importers.report import ImportReport
from tbp.data.maps.shapes import AirportMap, Shape
from tbp.data.setups.setup import Setup
from tbp.data.setups.sheets import airport_sheets, read_sheets_into
from tests.days import ROOT

SMALL_HUB = ROOT / "tests" / "data" / "small-hub"
FLIGHTS = {
    "arrivals.csv": "flight,sta,ata,stand,aircraft\n"
    "ZQ1,2026-03-09 08:00,2026-03-09 08:05,A01,A320\n"
    "ZQ3,2026-03-09 08:20,2026-03-09 08:20,A07,A320\n"
    "ZQ5,2026-03-09 08:40,2026-03-09 08:50,B2,B77W\n"
    "ZQ7,2026-03-09 09:00,2026-03-09 09:00,R14,A320\n",
    "departures.csv": "flight,std,atd,makeup\n"
    "ZQ2,2026-03-09 11:00,2026-03-09 11:00,MU-T1-3\n"
    "ZQ4,2026-03-09 12:00,2026-03-09 12:10,MU-T2-1\n",
    "transfers.csv": "arrival flight,departure flight,bags\n"
    "ZQ1,ZQ2,70\nZQ3,ZQ4,10\nZQ5,ZQ2,40\nZQ7,ZQ4,5\n",
}
DRIVES = "Pier,North,South\nA,3 min,6 min\nB,7 min,2 min\nR,12 min,10 min\n"
BELTS = "Terminal,North,South\nT1,5 min,9 min\nT2,11 min,4 min\n"
ROSTER = "Hall,From,To,People\nNorth,06:00,14:00,3\nSouth,06:00,14:00,2\n"
SHEETS = {"drives.csv": DRIVES, "belts.csv": BELTS, "roster.csv": ROSTER}
MAP = AirportMap(
    [
        Shape("gate" if name == "B2" else "stand", np.array([[300.0 * at, 0]]), name)
        for at, name in enumerate(["A01", "A07", "B2", "R14"])
    ],
    "A made-up map",
)


def uploads(files):
    return [Upload(name, text.encode()) for name, text in files.items()]


def setup_of(files=SHEETS, start=None, report=None, answers=None, **changes):
    start, profile = start or Setup(name="Hub", areas=()), Profile(answers=answers or {})
    report = report or ImportReport()
    sheets = airport_sheets(open_import_files(uploads(files)), profile, start)
    read = read_sheets_into(start, sheets, profile, Hints(), report)
    assert report.account().balanced
    return replace(read.setup, **changes)


def day_of(files=FLIGHTS, setup=None, **choices):
    day = import_flights(open_import_files(uploads(files)), Profile(**choices), setup=setup)
    assert day.account.balanced
    return day


def minutes(day, table="drive_times"):
    """As {place: {area: minutes}}."""
    found, place = {}, "stand" if table == "drive_times" else "makeup"
    for row in day.tables[table].to_dict("records"):
        found.setdefault(row[place], {})[row["area"]] = row["seconds"] / 60
    return found


def rates(day):
    return dict(day.tables["staffing"][["area", "bags_per_minute"]].to_numpy().tolist())


def unloading(day, flight):
    containers = day.tables["containers"]
    return containers.loc[containers["arrival"] == flight, "unload_minutes"].tolist()
