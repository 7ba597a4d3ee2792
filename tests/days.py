"""Days for tests: the tiny one with edits, and small random ones that reach every rule."""

import csv
import io
import zipfile
from dataclasses import replace
from datetime import datetime, timedelta
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from tbp import Settings, load_day
from tbp.data.files.read import read_day
from tbp.data.files.sources import Upload
from tbp.data.files.write import day_files
from tbp_core.policies.catalogue import BUILT_IN
from tbp_core.replay.rolling_horizon import RollingHorizon
from tbp_core.replay.timeline import Timeline

ROOT = Path(__file__).parents[1]
DATA = ROOT / "tests" / "data"
TINY = DATA / "tiny"
SHARED = ROOT.parent / "shared"

needs_reference_days = pytest.mark.skipif(
    not SHARED.is_dir(), reason="the reference data is not beside the checkout"
)


def at(time_of_day):
    hours, minutes, *seconds = map(int, time_of_day.split(":"))
    return 60 * hours + minutes + sum(seconds) / 60


def tiny_files(**edits):
    """An edit is the table's new text, None to drop it, or pairs of old and new text."""
    files = {path.name: path.read_text() for path in TINY.iterdir()}
    for table, edit in edits.items():
        name = f"{table}.csv"
        if edit is None:
            del files[name]
        elif isinstance(edit, str | bytes):
            files[name] = edit
        else:
            for old, new in zip(edit[::2], edit[1::2], strict=True):
                assert old in files[name]
                files[name] = files[name].replace(old, new)
    return files


def zipped(files):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as packed:
        for name, text in files.items():
            packed.writestr(name, text)
    return data.getvalue()


def day_of(files):
    return read_day([Upload("test.zip", zipped(files))], "test")


@cache
def sample(name):
    """Each takes a second to make."""
    return load_day(name)


@cache
def _tiny_as_stored():
    return day_of(tiny_files())


def tiny(**edits):
    """Without edits it is read once, and each caller gets a copy."""
    return day_of(tiny_files(**edits)) if edits else replace(_tiny_as_stored())


def replayed(day, policy="det", until=np.inf, **settings):
    settings = Settings(**settings)
    loop = RollingHorizon(Timeline.of(day), BUILT_IN[policy], settings)
    loop.advance(until)
    return loop.record


def stamp(minute):
    return str(datetime(2026, 3, 9) + timedelta(seconds=round(60 * minute)))


def random_files(seed, flights=3, most_trips=3, spread=12, pace=1):
    """Three crowded areas with breaks and missing roads, and flights due just after 08:00."""
    rng = np.random.default_rng(seed)
    tables = {
        "areas": ["area,desired_percent,queue1_percent,queue2_percent"],
        "staffing": ["area,start,end,bags_per_minute"],
        "drive_times": ["stand,area,seconds"],
        "belt_times": ["area,makeup,seconds"],
        "arrivals": ["flight,scheduled,on_block,stand"],
        "departures": ["flight,scheduled,off_block,makeup,closeout_minutes"],
        "containers": ["container,arrival,trip,unload_minutes"],
        "bags": ["container,departure,bags"],
        "updates": ["time,flight,field,value"],
    }

    def add(table, *cells):
        tables[table].append(",".join(map(str, cells)))

    for area in "ABC":
        add("areas", area, rng.integers(50, 100), rng.integers(100, 125), rng.integers(125, 160))
        change, pause = 485 + rng.integers(0, 25), rng.choice([0, 0, 3, 12])
        add("staffing", area, stamp(400), stamp(change), pace * rng.integers(5, 12))
        closing = change + pause + rng.choice([8, 200, 200])
        add("staffing", area, stamp(change + pause), stamp(closing), pace * rng.integers(3, 12))
        for stand in ("S0", "S1"):
            if area == "A" or rng.random() < 0.85:
                add("drive_times", stand, area, rng.integers(60, 400))
        for makeup in ("M0", "M1"):
            if area == "A" or rng.random() < 0.95:
                add("belt_times", area, makeup, rng.integers(200, 800))
    for number in range(4):
        leaves = 515 + rng.integers(0, 70)
        off_block = "" if rng.random() < 0.1 else stamp(leaves + rng.integers(0, 6))
        add("departures", f"D{number}", stamp(leaves), off_block, f"M{number % 2}", 10)
    for number in range(flights):
        flight, due = f"F{number}", 481 + rng.integers(0, spread)
        came = due + rng.uniform(-0.9, 5)
        add("arrivals", flight, stamp(due), stamp(came), f"S{rng.integers(2)}")
        add("updates", stamp(came - rng.uniform(1, 9)), flight, "on_block", stamp(round(came)))
        for trip in range(rng.integers(1, most_trips + 1)):
            for box in range(rng.integers(1, 3)):
                name = f"{flight}T{trip}C{box}"
                add("containers", name, flight, f"{flight}T{trip}", 3 + 2 * trip + box / 2)
                for departure in rng.choice(4, 2):
                    add("bags", name, f"D{departure}", rng.integers(1, 16))
    return {f"{table}.csv": "\n".join(lines) + "\n" for table, lines in tables.items()}


def with_another_future(day, moment):
    """The same day as far as anyone knows at that moment."""
    files = day_files(day)
    arrivals, departures = (
        list(csv.DictReader(files[f"{n}.csv"].splitlines())) for n in ("arrivals", "departures")
    )
    for number, row in enumerate(arrivals):
        if row["on_block"] > stamp(moment):
            row["planned_stand"] = row.get("planned_stand") or row["stand"]
            row["on_block"], row["stand"] = stamp(moment + 1 + number) if number % 4 else "", "V01"
    for row in departures:
        if row["off_block"] > stamp(moment):
            row["off_block"] = stamp(moment + 20)
            row["planned_makeup"], row["makeup"] = row.get("planned_makeup") or row["makeup"], "MD"
    for name, rows in (("arrivals", arrivals), ("departures", departures)):
        files[f"{name}.csv"] = pd.DataFrame(rows).to_csv(index=False)
    header, *updates = files["updates.csv"].splitlines()
    files["updates.csv"] = "\n".join([header, *(u for u in updates if u[:19] <= stamp(moment))])
    return day_of(files)


def decisions(record, until=np.inf):
    return [
        (solve.time, solve.trips.tolist(), solve.solution.plan.tolist())
        for solve in record.solves
        if solve.time <= until
    ]
