"""Write a period as an airport's systems would export it, with a real log's flaws."""

import csv
import gzip
import io
import json
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from operator import itemgetter
from pathlib import Path
from random import Random

from scripts.week.airport import DAY, HOUR, MINUTE, SHIFTS, date_at, scaled
from scripts.week.bookings import Bag, Leg
from scripts.week.simulation import Period, truth

TITLE = "Synthetic data, simulated by tbp"
FLIGHT_HEADINGS = (
    "Arr/Dep",
    "Flight",
    "From/To",
    "Aircraft",
    "Stand",
    "Scheduled",
    "Actual",
    "Status",
)
ROSTER_HEADINGS = ("Date", "Hall", "Start", "End", "Staff")
BOOKING_HEADINGS = ("Tag No", "PNR", "Category", "Arr Flight", "Dep Flight", "Dep Date")
BAG_HEADINGS = (
    *BOOKING_HEADINGS,
    "Infeed Line",
    "Infeed Time",
    "Make-up",
    "Make-up Time",
    "On Board",
)
SCAN_HEADINGS = (*BOOKING_HEADINGS, "Scan Type", "Scan Point", "Scan Time")
DOUBLE_SCAN_SHARE = 0.01
NO_MAKEUP_SCAN_SHARE = 0.02

Row = Sequence[str]


def write_exports(period: Period, folder: Path, *, row_a_scan: bool = False) -> None:
    """Write the flights, the roster and the bag log, which by default has a row a bag."""
    folder.mkdir(parents=True, exist_ok=True)
    _write(folder / "flights.csv", FLIGHT_HEADINGS, _flight_rows(period))
    _write(folder / "roster.csv", ROSTER_HEADINGS, _roster_rows(period))
    headings, rows = (SCAN_HEADINGS, _scan_rows) if row_a_scan else (BAG_HEADINGS, _bag_rows)
    time = itemgetter(headings.index("Scan Time" if row_a_scan else "Infeed Time"))
    _write(folder / "bag-log.csv.gz", headings, sorted(rows(period), key=time))


def write_truth(period: Period, path: Path) -> None:
    path.write_text(json.dumps(truth(period), indent=1) + "\n", encoding="utf-8", newline="")


def _write(path: Path, headings: Row, rows: Iterable[Row]) -> None:
    with path.open("wb") as file:
        # With no name and no time in it, the same rows give the same bytes.
        stream = gzip.GzipFile("", "wb", 6, file, mtime=0) if path.suffix == ".gz" else file
        with io.TextIOWrapper(stream, encoding="utf-8", newline="") as text:
            writer = csv.writer(text, lineterminator="\n")
            writer.writerows([[TITLE, *[""] * (len(headings) - 1)], headings])
            writer.writerows(rows)


def _flight_rows(period: Period) -> Iterator[Row]:
    movements = [("ARR", "Arrived", flight) for flight in period.arrivals]
    movements += [("DEP", "Departed", flight) for flight in period.departures]
    for side, done, flight in sorted(movements, key=lambda movement: movement[2].scheduled):
        end = (
            ("", "Cancelled") if flight.actual is None else (_minute(flight.actual // MINUTE), done)
        )
        scheduled = _minute(flight.scheduled // MINUTE)
        yield side, flight.name, flight.place, flight.aircraft, flight.stand, scheduled, *end


def _roster_rows(period: Period) -> Iterator[Row]:
    for day in range(-1, period.days):
        for start, end, people in SHIFTS:
            if day * DAY + end > 0:
                for hall, count in people.items():
                    staff = str(scaled(count, period.scale))
                    yield _date(day), hall, _clock(start), _clock(end), staff


def _as_scanned(period: Period) -> Iterator[tuple[Row, Leg, list[float], float | None]]:
    """Yield each leg with its booking, its scans at the line, and its scan at the make-up."""
    random = Random(f"scanners {period.seed}")
    for bag in period.bags:
        for leg in bag.legs:
            at_line = [leg.fed_in]
            if random.random() < DOUBLE_SCAN_SHARE:
                at_line.append(leg.fed_in + random.uniform(2, 20))
            unread = random.random() < NO_MAKEUP_SCAN_SHARE
            yield _booking(bag, leg), leg, at_line, None if unread else leg.at_makeup


def _booking(bag: Bag, leg: Leg) -> Row:
    category = "Transfer" if bag.arrival else "Local"
    inbound = bag.arrival.name if bag.arrival and bag.has_message else ""
    date = _date(leg.departure.scheduled // DAY)
    return bag.tag, bag.reference, category, inbound, leg.departure.name, date


def _bag_rows(period: Period) -> Iterator[Row]:
    for booking, leg, at_line, at_makeup in _as_scanned(period):
        makeup = ("", "") if at_makeup is None else (leg.departure.makeup, _stamp(at_makeup))
        for time in at_line:
            yield *booking, leg.line, _stamp(time), *makeup, "Yes" if leg.flew else "No"


def _scan_rows(period: Period) -> Iterator[Row]:
    for booking, leg, at_line, at_makeup in _as_scanned(period):
        for kind, point, time in (
            *(("Induction", leg.line, time) for time in at_line),
            ("Make-up", leg.departure.makeup, at_makeup),
            ("Loaded", leg.departure.stand, leg.loaded),
            ("Offloaded", leg.departure.stand, leg.offloaded),
        ):
            if time is not None:
                yield *booking, kind, point, _stamp(time)


@cache
def _date(day: int) -> str:
    return str(date_at(day * DAY))


def _clock(time: int) -> str:
    return f"{time % DAY // HOUR:02}:{time % HOUR // MINUTE:02}"


@cache
def _minute(minute: int) -> str:
    return f"{_date(minute * MINUTE // DAY)} {_clock(minute * MINUTE)}"


def _stamp(time: float) -> str:
    minute, second = divmod(int(time), MINUTE)
    return f"{_minute(minute)}:{second:02}"
