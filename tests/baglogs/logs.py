"""A tiny airport over two dates, with bag logs written by hand."""

import pandas as pd

from tests.importers.asking import table
from tests.importers.reading import imported

FLIGHTS = table(
    "direction,flight,scheduled,actual,stand,status",
    [
        "A,ZQ1,2026-03-09 08:00,2026-03-09 08:05,A1,Arrived",
        "A,ZQ3,2026-03-09 08:30,2026-03-09 08:30,B1,Arrived",
        "A,ZQ5,2026-03-09 09:00,,B2,Cancelled",
        "A,ZQ7,2026-03-09 23:40,2026-03-10 00:10,A2,Arrived",
        "D,ZQ2,2026-03-09 09:10,2026-03-09 09:12,A3,Departed",
        "D,ZQ4,2026-03-09 11:00,2026-03-09 11:00,B3,Departed",
        "D,ZQ6,2026-03-09 12:00,,B4,Cancelled",
        "A,ZQ1,2026-03-10 08:00,2026-03-10 08:00,A1,Arrived",
        "A,ZQ3,2026-03-10 08:30,2026-03-10 08:35,B1,Arrived",
        "D,ZQ8,2026-03-10 06:00,2026-03-10 06:00,A4,Departed",
        "D,ZQ2,2026-03-10 09:10,2026-03-10 09:10,A3,Departed",
        "D,ZQ4,2026-03-10 11:00,2026-03-10 11:00,B3,Departed",
    ],
)
HEADINGS = (
    "Tag,Name,Type,Inbound,Outbound,Outbound date,Line,First scan,Make-up,Make-up time,Loaded"
)
TIMES = ["First scan", "Make-up time"]
SECRET = "QUILLFEATHER/ZED"
ROWS = [
    f"{tag},{SECRET},{rest}".replace("@9 ", "2026-03-09 ").replace("@10 ", "2026-03-10 ")
    for tag, rest in (
        ("0700000001", "T,ZQ1,ZQ2,2026-03-09,NORTH-1,@9 08:20:00,M1,@9 08:28:00,Y"),
        ("0700000001", "T,ZQ1,ZQ2,2026-03-09,NORTH-2,@9 08:20:40,M1,@9 08:28:00,Y"),  # again
        ("0700000002", "T,ZQ1,ZQ4,2026-03-09,NORTH-2,@9 08:21:00,M2,@9 08:30:00,Y"),
        ("0700000003", "T,,ZQ4,2026-03-09,NORTH-1,@9 08:22:00,M2,@9 08:31:00,Y"),
        ("0700000004", "T,ZQ3,ZQ2,2026-03-09,SOUTH-1,@9 08:55:00,M1,@9 09:08:00,N"),
        ("0700000004", "T,ZQ3,ZQ4,2026-03-09,SOUTH-1,@9 09:30:00,M2,@9 09:36:00,Y"),  # rebooked
        ("0700000005", "T,ZQ3,ZQ6,2026-03-09,SOUTH-2,@9 08:56:00,M2,@9 09:02:00,N"),  # cancelled
        ("0700000006", "L,,ZQ4,2026-03-09,CHK-1,@9 09:00:00,M2,@9 09:07:00,Y"),
        ("0700000007", "T,ZQ5,ZQ4,2026-03-09,,,,,N"),  # its arrival never came
        ("0700000008", "T,ZQ7,ZQ8,2026-03-10,NORTH-1,@10 00:25:00,M1,@10 04:00:00,Y"),
        ("0700000001", "T,ZQ3,ZQ4,2026-03-10,SOUTH-1,@10 08:50:00,M2,@10 08:56:00,N"),  # reused
        ("0700000009", "T,ZQ1,ZQ2,2026-03-10,NORTH-1,@10 08:15:00,M1,@10 08:23:00,Y"),
    )
]
MONDAY = [
    "ZQ1 ZQ2 NORTH 08:20:00 08:28:00 flew",
    "ZQ1 ZQ4 NORTH 08:21:00 08:30:00 flew",
    "ZQ1? ZQ4 NORTH 08:22:00 08:31:00 flew",
    "ZQ3 ZQ2 SOUTH 08:55:00 09:08:00 missed",
    "ZQ3 ZQ6 SOUTH 08:56:00 09:02:00",
    "ZQ7 ZQ8 NORTH 00:25:00+1 04:00:00+1 flew",
]
TUESDAY = ["ZQ1 ZQ2 NORTH 08:15:00 08:23:00 flew", "ZQ3 ZQ4 SOUTH 08:50:00 08:56:00 missed"]


def log_frame():
    return pd.DataFrame([row.split(",") for row in ROWS], columns=HEADINGS.split(","))


def scan_frame():
    """The same bags with a row a scan, and neither a kind of bag nor a date of the flight."""
    rows = []
    for bag in log_frame().to_dict("records"):
        scans = [("INDUCT", bag["First scan"], bag["Line"])]
        scans += [("SORTED", bag["Make-up time"], bag["Make-up"])]
        scans += [("LOADED", bag["Make-up time"][:-1] + "9", bag["Make-up"])] * (
            bag["Loaded"] == "Y"
        )
        rows += [(bag["Tag"], *scan, bag["Inbound"], bag["Outbound"]) for scan in scans if scan[2]]
    return pd.DataFrame(rows, columns=["LPN", "Event", "Time", "Location", "Arr flt", "Dep flt"])


def files_with(log, **more):
    text = log if isinstance(log, str) else log.to_csv(index=False)
    return {"flights.csv": FLIGHTS, "log.csv": text} | {f"{n}.csv": t for n, t in more.items()}


def day_of(log, date="2026-03-09", **choices):
    return imported(files_with(log), date, **choices)


def bags_of(day):
    """Each logged bag in a line. An inbound flight that tbp assumed has a question mark."""

    def clock(seconds):
        days, rest = divmod(seconds, 86_400)
        return "" if seconds != seconds else f"{pd.Timestamp(rest, unit='s'):%T}" + "+1" * int(days)

    bags = day.tables["logged_bags"].merge(day.tables["containers"])
    return sorted(
        " ".join(filter(None, (
            bag.arrival + "?" * (bag.inbound == "assumed"), bag.departure, bag.area,
            clock(bag.at_area), clock(bag.at_makeup), bag.outcome,
        )))
        for bag in bags.itertuples()
    )  # fmt: skip
