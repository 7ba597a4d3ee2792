"""A made-up morning's bag log, written bag by bag from the figures that learning should find."""

from dataclasses import replace
from datetime import date, datetime, timedelta
from functools import cache

import numpy as np

from tbp.data import Hints, Profile, import_flights, open_import_files, setup_from_files
from tests.setups.hubs import uploads

ON = date(2026, 3, 9)
BELTS = {("North", "M1"): 320, ("North", "M2"): 700, ("South", "M1"): 610, ("South", "M2"): 260}
DRIVES = {("A", "North"): 2.0, ("B", "South"): 8.5}
PEOPLE, RATE = {"North": 4, "South": 5}, 6.0
FIRST, NEXT = 5.0, 2.5
STORE_MINUTES, CLOSEOUT, ASTRAY = 90, 18, 0.02
SIZES = 24, 58, 118
"""A flight has one, two or four containers, and a trip leaves when it has its two."""


@cache
def files():
    rng, midnight = np.random.default_rng(1), datetime(2026, 3, 9)

    def at(minutes):
        return f"{midnight + timedelta(seconds=round(60 * minutes)):%F %T}"

    leaves = np.arange(330, 1260, 7)
    flights = ["DIR,FLIGHT,SCHEDULED,ACTUAL,STAND"]
    flights += [f"D,ZQ{500 + n},{at(t)},{at(t)},C{n % 9 + 1}" for n, t in enumerate(leaves)]
    log = ["BagTag,InboundFlight,OutboundFlight,InductionLine,FirstScan,MakeUp,MakeUpScan,Loaded"]
    for number in range(72):
        (pier, area), came = list(DRIVES)[number % 2], 300 + 10 * number
        flights.append(f"A,ZQ{100 + number},{at(came)},{at(came)},{pier}{number % 4 // 2 + 1}")
        size, free = SIZES[number % 3], 0
        onward = np.sort(rng.choice(np.flatnonzero(abs(leaves - came - 95) < 80), size))
        for bag, departure in enumerate(onward):
            turn = 0 if size < 30 else 1 + 2 * (bag >= 59)
            there = came + FIRST + NEXT * turn + DRIVES[pier, area]
            free = max(free, there) + 1 / (RATE * PEOPLE[area])
            makeup, off = f"M{departure % 2 + 1}", leaves[departure]
            ride = BELTS[area, makeup] / 60 * rng.lognormal(0, 0.1)
            done = max(free + ride, off - 45 if off - free > STORE_MINUTES else 0)
            flew = done <= off - CLOSEOUT and rng.random() > ASTRAY
            cells = f"ZQ{100 + number},ZQ{500 + departure},{area}-1,{at(free)},{makeup},{at(done)}"
            log.append(f"{7_000_000_000 + len(log)},{cells},{'Y' if flew else 'N'}")
    roster = ["Hall,From,To,People", *(f"{area},04:00,23:00,{n}" for area, n in PEOPLE.items())]
    tables = {"flights.csv": flights, "bag-log.csv": log, "roster.csv": roster}
    return {name: "\n".join(rows) for name, rows in tables.items()}


def imported(setup=None, **more):
    """Return the day and the set-up that the files give, with `more` sheets by their stems."""
    inputs = open_import_files(uploads(files() | {f"{n}.csv": text for n, text in more.items()}))
    day = import_flights(inputs, Profile(), wanted=ON, setup=setup)
    return day, setup_from_files(inputs, Profile(), setup, Hints(), ON)


plain = cache(imported)


def with_log(day, **columns):
    """Return the day with other columns in its log, each a value or a function of the log."""
    return replace(
        day, tables={**day.tables, "logged_bags": day.tables["logged_bags"].assign(**columns)}
    )
