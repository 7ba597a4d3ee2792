"""Match a table of transfers to the day's flights."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace
from datetime import date, datetime, timedelta

import pandas as pd

from tbp.data.importers.layout import Layout
from tbp.data.importers.merging import flight_names
from tbp.data.importers.movements import Movement, RowReader
from tbp.data.importers.report import ImportReport
from tbp.data.importers.roles import SIDES, Side
from tbp.data.tables.cells import read_number
from tbp.data.tables.spelling import DateOrder, time_or_none
from tbp_core.day import Column, Problem, counted, flight_key, listed, quoted

SHORTEST_CONNECTION = timedelta(minutes=20)
_NUMBER = Column("bags", "count", "", minimum=0, maximum=10_000)


class _Flights:
    """This lookup finds one side's flights by every name that a table of transfers may use."""

    def __init__(self, movements: Sequence[Movement], side: Side) -> None:
        self._named, self._numbered = defaultdict(list), defaultdict(list)
        own = [one for one in movements if one.side == side]
        for one in own:
            for key in {flight_key(name) for name in (one.flight, *one.aliases)}:
                self._named[key.lstrip("0")].append(one)
            self._numbered[re.sub(r"^\w\w[A-Z]?0*", "", one.aliases[0])].append(one)
        self.dates = {one.scheduled.date() for one in own if one.scheduled}

    def named(self, cells: dict[str, str], when: date | None) -> list[Movement]:
        name = flight_key(flight_names(cells["flight"], cells.get("airline", ""))[0]).lstrip("0")
        found = self._named.get(name) or self._numbered.get(name, [])
        if name not in self._named and len({one.aliases[0] for one in found}) > 1:
            return []
        found = [one for one in found if when in (None, _due(one).date())]
        time = time_or_none(cells.get("scheduled", ""))
        seconds = time.seconds if time else None
        return [o for o in found if seconds == 3600 * _due(o).hour + 60 * _due(o).minute] or found


def read_connections(
    layouts: Sequence[Layout],
    movements: Sequence[Movement],
    order: DateOrder,
    bags_per_passenger: float,
    report: ImportReport,
) -> pd.DataFrame:
    """Return a frame of arrival, departure and bags, with each pair of flights once."""
    flights = {side: _Flights(movements, side) for side in SIDES}
    bags = Counter[tuple[str, str]]()
    for layout in layouts:
        bags.update(_read(layout, flights, order, bags_per_passenger, report))
    report.raise_errors()
    rows = [(*pair, number) for pair, number in bags.items()]
    frame = pd.DataFrame(rows, columns=["arrival", "departure", "bags"])
    # Rounding the running total keeps the sum right when a passenger has a fraction of a bag.
    total = frame["bags"].astype(float).cumsum().round()
    frame["bags"] = total.diff().fillna(total).astype(int)
    if not frame["bags"].any():
        cause = "none of its transfers joins two of the day's flights; check its dates and numbers"
        raise report.refuse(layouts[0].label, cause)
    return frame[frame["bags"] > 0]


def _read(
    layout: Layout,
    flights: dict[Side, _Flights],
    order: DateOrder,
    per_passenger: float,
    report: ImportReport,
) -> Counter[tuple[str, str]]:
    label, places = layout.label, {side: layout.places(side) for side in SIDES}
    unit = next((name for name in ("bags", "passengers") if name in places["arrival"]), "")
    if unit == "bags":  # so that the account lists passengers as not used
        columns = {role: at for role, at in layout.columns.items() if "passengers" not in role}
        layout = replace(layout, columns=columns)
    reader, found = RowReader(layout, report, [label]), Counter[tuple[str, str]]()
    strangers, chosen, elsewhere = Counter[str](), 0, 0
    for row, texts in reader.rows():
        cells = {side: reader.cells(texts, places[side]) for side in SIDES}
        number = None
        try:
            text = cells["arrival"].get(unit, "1") or "0"
            number = int(read_number(text, _NUMBER, layout.table.sheet.decimal_comma))
            dates = {side: _date(cells[side], order) for side in SIDES}
        except ValueError as error:
            column = layout.table.headings[places["arrival"][unit]] if number is None else None
            report.errors.append(Problem(label, str(error), row, column))
            continue
        if any(day and day not in flights[side].dates for side, day in dates.items()):
            reader.count("on another date")
            continue
        named = {side: flights[side].named(cells[side], dates[side]) for side in SIDES}
        if unknown := [side for side in SIDES if not named[side]]:
            reader.count(f"skipped: its {unknown[0]} is not among the day's flights")
            strangers[cells[unknown[0]]["flight"]] += 1
            elsewhere += number
        elif not number:
            reader.count(f"skipped: no {unit}")
        else:
            pairs = [(a, d) for a in named["arrival"] for d in named["departure"]]
            arrival, departure = min(pairs, key=_unlikeliness)
            found[arrival.flight, departure.flight] += number
            chosen += len(pairs) > 1
            reader.count("used")
    noun = "passenger" if unit == "passengers" else "bag"
    if strangers:
        names = listed([quoted(name) for name, _ in strangers.most_common()])
        cause = f"{counted(elsewhere, noun)} in {counted(strangers.total(), 'row')} were left out"
        report.warn(label, f"{cause}, as the day has no such flight: {names}")
    if chosen:
        text = f"{counted(chosen, 'row')} name a number that flies twice"
        report.note(label, f"{text}; the shortest workable connection was taken")
    if not unit:
        report.warn(label, "no column counts bags or passengers, so each row is one bag")
    if len(report.dates) > 2 and not layout.columns_of("date", "scheduled"):
        report.note(label, "it has no dates, so all its transfers are taken to be on this day")
    if unit != "passengers":
        return found
    text = f"{counted(found.total(), noun)}, each assumed to have {per_passenger:g}"
    report.note(label, f"{text} {'bag' if per_passenger == 1 else 'bags'}")
    return Counter({pair: n * per_passenger for pair, n in found.items()})


def _date(cells: dict[str, str], order: DateOrder) -> date | None:
    for name in ("scheduled", "date"):
        read = time_or_none(cells.get(name, ""))
        if read and read.offset != 0 and read.dated:
            # Transfers may come from another system than the flights, with another order of dates.
            return read.on(order) or read.day_first or read.month_first
    if cells.get("date"):
        raise ValueError(f"{quoted(cells['date'])} is not a date like 2026-03-09")
    return None


def _due(one: Movement) -> datetime:
    return one.scheduled or datetime.min


def _unlikeliness(pair: tuple[Movement, Movement]) -> tuple[bool, timedelta]:
    gap = _due(pair[1]) - _due(pair[0])
    return gap < SHORTEST_CONNECTION, abs(gap)
