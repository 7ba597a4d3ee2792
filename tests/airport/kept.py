"""A tiny airport, with days, logs, what-ifs and exercises to keep."""

import io
import zipfile
from dataclasses import replace
from datetime import date
from functools import cache

import pytest

from tbp.data import Upload, read_day, read_log
from tbp.data.setups.setup import USUAL, Area, Setup
from tbp.data.tables.figures import Figure
from tbp.experiments import Change, WhatIf
from tbp.training import Exercise
from tbp_core.replay import Timeline
from tbp_ui.storage.logs import keep_log
from tbp_ui.storage.saved_files import save_exercise, save_what_if
from tests.days import tiny

MONDAY, TUESDAY, WEDNESDAY, THURSDAY = (date(2026, 3, day) for day in range(9, 13))
HUB = Setup(name="Small hub", areas=(Area("NORTH"), Area("SOUTH")))
FARTHER = replace(HUB, drives={(USUAL, area): Figure(11.0) for area in HUB.area_names})
_READ = {}


@cache
def day_on(on, bags=20):
    """It is the tiny day on another date. Other `bags` make another day of that date."""
    day = tiny()
    for table in day.tables.values():
        for name in table.select_dtypes("datetime"):
            table[name] += on - MONDAY
    updates, loads = day.tables["updates"], day.tables["bags"]
    updates["value"] = updates["value"].str.replace(str(MONDAY), str(on))
    loads.loc[(loads["container"] == "C2") & (loads["departure"] == "XB8"), "bags"] = bags
    return day


@pytest.fixture
def days_read_once(monkeypatch):
    """Even a tiny day takes a while to read, so a zip of the same files gets a copy."""

    def read(sources, name):
        (source,) = sources
        data = source.data if isinstance(source, Upload) else source.read_bytes()
        if not zipfile.is_zipfile(io.BytesIO(data)):
            return read_day(sources, name)
        key = tuple(one.CRC for one in zipfile.ZipFile(io.BytesIO(data)).infolist())
        if key not in _READ:
            _READ[key] = read_day(sources, name)
        return replace(_READ[key], name=name)

    for module in ("finding", "following", "airport_file"):
        monkeypatch.setattr(f"tbp.data.airports.{module}.read_day", read)
    monkeypatch.setattr("tbp_ui.storage.days.read_day", read)


def add_log(day):
    log = Upload("radio.csv", b"flight,area\nXA1,SOUTH\nXA2,NORTH\n")
    return keep_log(day.digest, read_log(day, Timeline.of(day), log))


def add_what_if(day, name="Fewer", area="NORTH"):
    change = Change(kind="staffing", value=50, area=area)
    return save_what_if(WhatIf(name=name, day=day.digest, changes=(change,)))


def add_exercise(day, title="Peak"):
    save_exercise(Exercise(title=title, brief="", lesson="", day=day.digest, start=480, end=500))


def files_in(home):
    """Give every file's bytes, but for the lock and the class's records."""
    paths = (p for p in home.rglob("*") if p.is_file() and p.name != ".lock")
    return {p.relative_to(home).as_posix(): p.read_bytes() for p in paths if "sqlite" not in p.name}
