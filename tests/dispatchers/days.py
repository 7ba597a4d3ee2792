"""A small airport of two piers and three areas, with choices that a test lays down."""

from dataclasses import replace
from functools import cache

import pandas as pd

from tbp.data.dispatchers.day_habit import set_habit
from tbp.data.setups.day_edit import DayEdit
from tests.days import day_of, stamp

DRIVES = {"A1": (60, 200, 400), "A2": (70, 210, 410), "B1": (400, 200, 60)}
AREAS = ("NORTH", "MID", "SOUTH")


@cache
def _plain_day(flights, every):
    tables = {
        "areas": ["area,desired_percent,queue1_percent,queue2_percent"],
        "staffing": ["area,start,end,bags_per_minute"],
        "drive_times": ["stand,area,seconds"],
        "belt_times": ["area,makeup,seconds"],
        "arrivals": ["flight,scheduled,on_block,stand"],
        "departures": ["flight,scheduled,off_block,makeup,closeout_minutes"],
        "containers": ["container,arrival,trip,unload_minutes"],
        "bags": ["container,departure,bags"],
    }
    for at, area in enumerate(AREAS):
        tables["areas"].append(f"{area},70,120,140")
        tables["staffing"].append(
            f"{area},{stamp(500 if area == 'SOUTH' else 400)},{stamp(1400)},8"
        )
        tables["belt_times"].append(f"{area},M,{300 + 60 * at}")
        tables["drive_times"] += [f"{stand},{area},{row[at]}" for stand, row in DRIVES.items()]
    for number in range(flights):
        due, stand = 480 + every * number, list(DRIVES)[number % 3]
        came, leaves = stamp(due + (number * 7) % 11 - 4), stamp(due + 50)
        tables["arrivals"].append(f"F{number},{stamp(due)},{came},{stand}")
        tables["departures"].append(f"D{number},{leaves},{leaves},M,10")
        for trip in "ab":
            name = f"F{number}{trip}"
            tables["containers"].append(f"C{name},F{number},{name},{5 + (trip == 'b')}")
            tables["bags"].append(f"C{name},D{number},15")
    return day_of({f"{name}.csv": "\n".join(rows) + "\n" for name, rows in tables.items()})


def plain_day(flights=12, every=4):
    """Each flight F0, F1... has the one-container trips a and b. SOUTH opens only at 08:20."""
    return replace(_plain_day(flights, every))


def with_log(day, areas):
    rows = pd.DataFrame({"trip": list(areas), "area": list(areas.values())})
    return replace(day, tables={**day.tables, "logged_areas": rows})


def logged_day(choose=lambda number: AREAS[number % 2], flights=12, every=4):
    areas = {f"F{n}{trip}": choose(n) for n in range(flights) for trip in "ab"}
    return with_log(plain_day(flights, every), areas)


def with_habit(day, habit):
    set_habit(edit := DayEdit(day), habit)
    return edit.finish(day.name)
