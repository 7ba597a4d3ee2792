"""Import files given as text, and see the result in few words."""

import datetime
import json

import pandas as pd

from tbp.data.files.sources import Upload
from tbp.data.importers.import_files import open_import_files
from tbp.data.importers.pipeline import import_flights
from tbp.data.importers.profile import Profile

DEPARTURES = "flight,std,atd\nZQ900,2026-03-09 23:30,2026-03-09 23:35\n"


def imported(files, date=None, **choices):
    """A value that is not text is written as JSON."""
    uploads = [
        Upload(name, (text if isinstance(text, str) else json.dumps(text)).encode())
        for name, text in files.items()
    ]
    wanted = date and datetime.date.fromisoformat(date)
    day = import_flights(open_import_files(uploads), Profile(**choices), wanted=wanted)
    assert day.account.balanced
    return day


def arrivals_of(text, date=None, **choices):
    return imported({"arrivals.csv": text, "departures.csv": DEPARTURES}, date, **choices)


def flights(day, table="arrivals"):
    """Each as 'scheduled actual'. A time on another date than the day's has its +1 or -1."""

    def short(time):
        if pd.isna(time):
            return "never"
        days = (time.normalize() - day.date).days
        return f"{time:%H:%M}" + (f"{days:+}" if days else "")

    rows = day.tables[table]
    actual = rows["on_block" if table == "arrivals" else "off_block"]
    return {
        flight: f"{short(due)} {short(came)}"
        for flight, due, came in zip(rows["flight"], rows["scheduled"], actual, strict=True)
    }


def fates(day, source):
    return {entry.text: entry.number for entry in day.account.of("rows", source)}


def warned(day):
    return "\n".join(map(str, day.warnings))


def transfers(day):
    rows = day.tables["bags"].merge(day.tables["containers"])
    return rows.groupby(["arrival", "departure"])["bags"].sum().to_dict()
