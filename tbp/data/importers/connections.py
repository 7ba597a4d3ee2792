"""Match a table of transfers to the day's flights."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace
from datetime import date, datetime, timedelta
from itertools import product

import pandas as pd

from tbp.data.importers.bagless import BAGLESS
from tbp.data.importers.examples import when
from tbp.data.importers.layout import Layout
from tbp.data.importers.merging import flight_names
from tbp.data.importers.movements import Movement
from tbp.data.importers.profile import Profile
from tbp.data.importers.report import Example, ImportReport
from tbp.data.importers.roles import SIDES, Side
from tbp.data.importers.transfer_rows import TransferGroup, TransferTable, transfer_table
from tbp.data.tables.doubts import Doubt
from tbp.data.tables.row_kinds import USED
from tbp.data.tables.spelling import DateOrder, time_or_none
from tbp_core.day import as_given, counted, flight_key, listed, one_or_more, quoted

SHORTEST_CONNECTION = timedelta(minutes=20)
_FLIGHT = re.compile(r"[^\W_]{0,3}[ -]?\d{1,4}[A-Z]?(/\d)?|\*+")
_WITHOUT = {
    "arrival": "with no inbound flight",
    "departure": "with no onward flight",
}


class FlightLookup:
    """This lookup finds one side's flights by every name that a table of transfers may use."""

    def __init__(self, movements: Sequence[Movement], side: Side) -> None:
        self._named, self._numbered = defaultdict(list), defaultdict(list)
        own = [one for one in movements if one.side == side]
        for one in own:
            # A kept day calls a number's second flight AB12/2.
            names = one.flight, re.sub(r"/\d$", "", one.flight), *one.aliases
            for key in set(map(flight_key, names)):
                self._named[key.lstrip("0")].append(one)
            self._numbered[re.sub(r"^\w\w[A-Z]?0*", "", _own_number(one))].append(one)
        self.dates = {one.scheduled.date() for one in own if one.scheduled}

    def named(self, cells: dict[str, str], day: date | None) -> list[Movement]:
        name = flight_key(flight_names(cells["flight"], cells.get("airline", ""))[0]).lstrip("0")
        found = self._named.get(name) or self._numbered.get(name, [])
        if name not in self._named and len(set(map(_own_number, found))) > 1:
            return []
        found = [one for one in found if day in (None, _due(one).date())]
        time = time_or_none(cells.get("scheduled", ""))
        seconds = time.seconds if time else None
        return [o for o in found if seconds == 3600 * _due(o).hour + 60 * _due(o).minute] or found


def read_connections(
    layouts: Sequence[Layout],
    movements: Sequence[Movement],
    order: DateOrder,
    profile: Profile,
    report: ImportReport,
) -> pd.DataFrame:
    """Return a frame of arrival, departure and bags, with each pair of flights once."""
    flights = {side: FlightLookup(movements, side) for side in SIDES}
    bags = Counter[tuple[str, str]]()
    for layout in layouts:
        bags.update(_read(layout, flights, order, profile, report))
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
    flights: dict[Side, FlightLookup],
    order: DateOrder,
    profile: Profile,
    report: ImportReport,
) -> Counter[tuple[str, str]]:
    label, table = layout.label, transfer_table(layout, order)
    unit, fates, found = table.unit, report.fates[layout.label], Counter[tuple[str, str]]()
    report.entries += table.report.entries
    report.errors += table.report.errors
    fates.update(table.report.fates[label])
    strangers, chosen, elsewhere, by_other_means, used = Counter[str](), 0, 0, 0, []
    once, per_passenger = (
        _is_pasted_twice(label, table, profile, report),
        profile.bags_per_passenger,
    )
    for group in table.groups:
        if once and group.copies:
            fates["skipped: a copy of an earlier row"] += group.copies
            group = replace(group, rows=group.rows - group.copies)
        cells, dates = group.cells, group.dates
        if any(day and day not in flights[side].dates for side, day in dates.items()):
            fates["on another date"] += group.rows
            continue
        if blank := [side for side in SIDES if not cells[side]["flight"]]:
            fates[_WITHOUT[blank[0]]] += group.rows
            continue
        named = {side: flights[side].named(cells[side], dates[side]) for side in SIDES}
        if unknown := [side for side in SIDES if not named[side]]:
            fates[f"skipped: its {unknown[0]} is not among the day's flights"] += group.rows
            strangers[cells[unknown[0]]["flight"]] += group.rows
            elsewhere += group.number * group.rows
        elif bagless := [s for s in SIDES if all(one.fate in BAGLESS for one in named[s])]:
            fates[f"skipped: its {bagless[0]} was left out"] += group.rows
            by_other_means += group.number * group.rows
        elif not group.number:
            fates[f"skipped: no {unit}"] += group.rows
        else:
            flown = ([one for one in named[side] if one.fate not in BAGLESS] for side in SIDES)
            pairs = [(came, left) for came, left in product(*flown)]
            arrival, departure = min(pairs, key=_unlikeliness)
            found[arrival.flight, departure.flight] += group.number * group.rows
            chosen += group.rows * (len(pairs) > 1)
            fates["used"] += group.rows
            used.append((group, arrival, departure))
    if used:
        report.examples.append(_example(label, unit, *used[len(used) // 2]))
    noun = "passenger" if unit == "passengers" else "bag"
    if strangers:
        # In a row that has slipped, the flight's cell may hold a tag or a passenger's name.
        shown = [name for name, _ in strangers.most_common() if _FLIGHT.fullmatch(name)]
        names = f": {listed(list(map(quoted, shown)))}" if shown else ""
        were = one_or_more(elsewhere, "was", "were")
        cause = f"{counted(elsewhere, noun)} in {counted(strangers.total(), 'row')} {were} left out"
        report.warn(label, f"{cause}, as the day has no such flight{names}")
    if by_other_means:
        were = one_or_more(by_other_means, "was", "were")
        cause = f"{counted(by_other_means, noun)} {were} left out with a train, bus or other"
        report.warn(label, f"{cause} service that was taken to have no transfer bags")
    if chosen:
        text = f"{counted(chosen, 'row')} {one_or_more(chosen, 'names', 'name')} a number that"
        report.note(label, f"{text} flies twice; the shortest workable connection was taken")
    if not unit:
        _say_that_rows_are_bags(layout, table, report)
    if len(report.dates) > 2 and not layout.columns_of("date", "scheduled"):
        report.note(label, "it has no dates, so all its transfers are taken to be on this day")
    if unit != "passengers":
        return found
    each = as_given(per_passenger, "bag")
    report.note(label, f"{counted(found.total(), noun)}, each assumed to have {each}")
    return Counter({pair: n * per_passenger for pair, n in found.items()})


def _is_pasted_twice(
    label: str, table: TransferTable, profile: Profile, report: ImportReport
) -> bool:
    if not (copies := sum(group.copies for group in table.groups)):
        return False
    doubt = Doubt(
        key="transfers-twice",
        source=label,
        question=f"{counted(copies, 'row')} {one_or_more(copies, 'repeats', 'repeat')} earlier "
        "ones. Was the table pasted twice?",
        options={"once": "the copies are left out", "each": "every row counts"},
        answer="once",
    )
    return report.ask(doubt, profile.answers) == "once"


def _say_that_rows_are_bags(layout: Layout, table: TransferTable, report: ImportReport) -> None:
    if layout.doubts:
        return
    if table.rows_a_tag is None:
        report.warn(layout.label, "no column counts bags or passengers, so each row is one bag")
    elif table.rows_a_tag > 1.5:
        cause = f"each row was taken as one bag, but a tag stands in {table.rows_a_tag:.1f} rows"
        report.warn(layout.label, f"{cause} on average. If rows are scans, keep one for each bag")
    else:
        report.note(layout.label, "each row is one bag")


def _example(
    label: str, unit: str, group: TransferGroup, arrival: Movement, departure: Movement
) -> Example:
    who = counted(group.number, "passenger" if unit == "passengers" else "bag")
    words = f"{who} {'changes' if group.number == 1 else 'change'} from {arrival.flight}, due at "
    words += f"{when(arrival.scheduled)}, to {departure.flight}, which leaves at "
    words += f"{when(departure.scheduled, arrival.scheduled)}."
    return Example(words, label, group.first_row, group.texts)


def _own_number(one: Movement) -> str:
    """Return its number as the file has it. Only a flight in the day may have been renamed."""
    return one.aliases[0] if one.fate.startswith(USED) else one.flight


def _due(one: Movement) -> datetime:
    return one.scheduled or datetime.min


def _unlikeliness(pair: tuple[Movement, Movement]) -> tuple[bool, timedelta]:
    gap = _due(pair[1]) - _due(pair[0])
    return gap < SHORTEST_CONNECTION, abs(gap)
