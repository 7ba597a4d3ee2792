"""A hub of three arrivals and four departures, whose right answers can be worked out on paper.

A trip from pier A needs 5 minutes to unload, 3 to drive, a minute for each 12 bags, 5 on the belt
and 10 of close-out. So ZQ1's 24 bags need 25 minutes.
"""

from dataclasses import replace
from functools import cache

import pandas as pd

from tbp.data import Figure
from tests.setups.hubs import day_of, setup_of

ARRIVALS = {"ZQ1": ("08:00", "A01"), "ZQ3": ("09:00", "A07"), "YY5": ("10:00", "A02")}
DEPARTURES = {"ZQ2": "08:35", "ZQ4": "09:50", "YY6": "10:45", "ZQ8": "13:00"}
BAGS = {
    ("ZQ1", "ZQ2"): 10,  # 35 minutes
    ("ZQ1", "ZQ4"): 14,  # 110
    ("ZQ3", "ZQ4"): 8,  # 50
    ("ZQ3", "YY6"): 4,  # 105
    ("YY5", "YY6"): 6,  # 45
    ("YY5", "ZQ8"): 6,  # 180
}
CANCELLED = "cancelled"


@cache
def setup():
    return replace(setup_of(), currency="EUR", figures={"missed_bag_cost": Figure(100)})


def files_on(date, delays, *, bags=BAGS, missed=None):
    """With `delays` of None it is a schedule. With `missed` by pair, the bags come as a log."""

    def times(flight, at):
        due, delay = pd.Timestamp(f"2026-03-{date:02} {at}"), (delays or {}).get(flight, 0)
        if delay == CANCELLED:
            return f"{due},,Cancelled"
        return f"{due},," if delays is None else f"{due},{due + pd.Timedelta(minutes=delay)},"

    arrivals = [f"{n},{times(n, at)},{stand},T1" for n, (at, stand) in ARRIVALS.items()]
    leaving = [
        f"{n},{times(n, at)},MU-T1-1,T{1 + n.startswith('Y')}" for n, at in DEPARTURES.items()
    ]
    leaving = [row.replace("MU-T1-1,T2", "MU-T1-2,T2") for row in leaving]
    files = {
        "arrivals.csv": ["flight,sta,ata,status,stand,terminal", *arrivals],
        "departures.csv": ["flight,std,atd,status,makeup,terminal", *leaving],
    }
    if missed is not None:
        files["log.csv"] = [
            "Tag,Type,Inbound,Outbound,Line,First scan,Loaded",
            *_log(date, delays, bags, missed),
        ]
    elif bags:
        rows = (f"{arrival},{departure},{n}" for (arrival, departure), n in bags.items())
        files["transfers.csv"] = ["arrival flight,departure flight,bags", *rows]
    return {name: "\n".join(rows) for name, rows in files.items()}


def _log(date, delays, bags, missed):
    each = [(pair, n < missed.get(pair, 0)) for pair, count in bags.items() for n in range(count)]
    for tag, ((arrival, departure), is_missed) in enumerate(each):
        came = pd.Timestamp(f"2026-03-{date:02} {ARRIVALS[arrival or 'ZQ1'][0]}")
        scan = came + pd.Timedelta(minutes=8 + delays.get(arrival, 0), seconds=5 * (tag % 24))
        loaded = "N" if is_missed else "Y"
        yield f"07{date:02}{tag:06},T,{arrival},{departure},North-1,{scan},{loaded}"


def day_on(date, delays, **more):
    day = _day(tuple(files_on(date, delays, **more).items()))
    return replace(day, name=f"march-{date:02}")


@cache
def _day(files):
    return day_of(dict(files), setup=setup())


def week():
    """ZQ3 is 10 to 50 minutes late, and ZQ1 is on time."""
    return [day_on(date, {"ZQ3": 10 * date}) for date in range(1, 6)]
