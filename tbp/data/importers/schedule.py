"""Settle what finally happened to each of the day's flights, and make tables of them."""

from collections import Counter
from dataclasses import dataclass
from datetime import datetime

import pandas as pd

from tbp.data import limits
from tbp.data.importers.examples import examples_of
from tbp.data.importers.merging import far_airport
from tbp.data.importers.movements import FAR_END, Movement, source_of
from tbp.data.importers.profile import Profile
from tbp.data.importers.report import ImportReport
from tbp.data.importers.roles import SIDES, Side
from tbp.data.importers.statuses import time_in
from tbp.data.tables.cells import read_number, same_flight_key
from tbp.data.tables.row_kinds import USED
from tbp_core.day import TABLES, counted, listed, one_or_more, quoted

ACTUAL = {"arrival": "on_block", "departure": "off_block"}
_TEXTS = {
    "arrival": ("stand", "planned_stand", "aircraft", "terminal"),
    "departure": ("makeup", "planned_makeup", "stand", "terminal"),
}
_CLOSEOUT = next(c for c in TABLES["departures"].columns if c.name == "closeout_minutes")


@dataclass
class Schedule:
    """A schedule has frames with the columns of a day's own tables, as far as the files give them.

    A flight that never operated is `lost`. Any other without an actual time needs one made up.
    """

    name: str
    arrivals: pd.DataFrame
    departures: pd.DataFrame
    movements: list[Movement]
    """They are in the frames' order."""
    unnumbered: int
    from_estimates: int
    """This many flights have their last estimate as their actual time."""


def schedule_of(
    name: str, movements: list[Movement], profile: Profile, report: ImportReport
) -> Schedule:
    """Name the flights, settle which of them operated, and put them in order."""
    for one in movements:
        if not one.cell("scheduled"):
            _unscheduled(one, profile, report)
    movements = [one for one in movements if not one.fate]
    unnumbered = [one for one in movements if not one.flight]
    for one in unnumbered:
        one.flight = f"{one.airline[:12] or one.side[:3].upper()}@{one.scheduled:%H%M}"
    if unnumbered:
        cause = f"{counted(len(unnumbered), 'flight')} without a number got a name like"
        report.note(unnumbered[0].source, f"{cause} {unnumbered[0].flight}")
    timed = _tables_with_actual_times(movements)
    estimated = sum(
        _settle_outcome(one, (one.source, one.side) in timed, profile) for one in movements
    )
    _warn_of_doubts(movements, report)
    sides = [_in_order([one for one in movements if one.side == side]) for side in SIDES]
    for side, flights in zip(SIDES, sides, strict=True):
        if not 0 < len(flights) <= limits.FLIGHTS:
            cause = f"has {len(flights):,} {side}s, and a day needs 1 to {limits.FLIGHTS:,}"
            raise report.refuse(name, cause)
    arrivals, departures = (_frame(f, side, report) for side, f in zip(SIDES, sides, strict=True))
    report.raise_errors()
    report.examples += examples_of(sides[0] + sides[1])
    return Schedule(name, arrivals, departures, sides[0] + sides[1], len(unnumbered), estimated)


def _unscheduled(one: Movement, profile: Profile, report: ImportReport) -> None:
    if not one.flight and profile.unnamed_extras == "skip":
        # It may be another row's flight, retimed; nothing could show that.
        one.fate = "skipped: neither a number nor a scheduled time"
        cause = "is empty and there is no flight number, so the row was left out"
        cause += '; unnamed_extras = "keep" in a profile takes such rows as extra flights'
    else:
        cause = f"is empty, so {quoted(one.flight)} is an extra, scheduled at the time that it has"
    report.warnings.append(one.problem("scheduled", cause))


def _tables_with_actual_times(movements: list[Movement]) -> set[tuple[str, Side]]:
    """Find the tables in which a flight without an actual time did not operate."""

    def says_actual(one: Movement) -> bool:
        in_status = time_in(one.cell("status"), one.side)
        return bool(one.cell("actual") or one.cell("runway") or one.cell("delay") or in_status)

    return {(one.source, one.side) for one in movements if one.actual and says_actual(one)}


def _settle_outcome(one: Movement, timed: bool, profile: Profile) -> bool:
    """Give a flight its fate, and say whether an estimate stands in for its actual time."""
    left = one.status == "operated" or (one.status == "diverted" and one.side == "departure")
    never_came = one.side == "arrival" or one.layout.source.diverted_times_are_at_destination
    if one.status == "cancelled":
        one.fate = f"{USED}: cancelled"
    elif one.actual:
        one.fate = USED
    elif one.status == "diverted" and never_came:
        one.fate = f"{USED}: diverted, and never came"
    elif timed and not (left or (profile.pending == "operate" and one.status == "pending")):
        one.fate = f"{USED}: no actual time, so taken as cancelled"
    else:
        one.fate, one.actual = USED, one.estimated
        return one.actual is not None
    return False


def _warn_of_doubts(movements: list[Movement], report: ImportReport) -> None:
    if unknown := report.unknown_statuses:
        names = listed([f"{quoted(words)} ({n:,})" for words, n in unknown.most_common()], 8)
        rows = [one for one in movements if one.cell("status") and not one.status] or movements
        cause = f"statuses that tbp does not know: {names}. Those flights go by their times alone"
        report.warn(
            source_of(rows), f"{cause}; say what each means on the Data page or in a profile"
        )
    for one in movements:
        diverted = one.status == "diverted" and one.side == "arrival"
        if diverted and one.actual and not one.layout.source.diverted_times_are_at_destination:
            cause = f"{quoted(one.flight)} was diverted, yet has an actual time, and so it comes"
            cause += "; if that is its time at the other airport, empty the cell"
            report.warnings.append(one.problem("actual", cause))
    lost = [one for one in movements if "no actual time" in one.fate]
    waiting = [one for one in lost if one.status == "pending"]
    if waiting or len(lost) > 0.25 * len(movements):
        last = max((one.actual for one in movements if one.actual), default=datetime.min)
        later = all(one.scheduled and one.scheduled > last for one in lost)
        which = f" (all those after {last:%H:%M})" if later else ""
        have, were = one_or_more(len(lost), "has", "have"), one_or_more(len(lost), "was", "were")
        cause = f"{len(lost):,} of {counted(len(movements), 'flight')}{which} {have} no actual time"
        cause += f" and {were} taken as cancelled"
        if later or waiting:
            cause += ". The file was probably saved before the day was over"
        if waiting:
            cause += '; pending = "operate" in a profile lets the expected ones operate'
        report.warn(source_of(lost), cause)


def _in_order(flights: list[Movement]) -> list[Movement]:
    """Sort flights by schedule. A number that is used again gets /2, /3 and so on."""
    flights = sorted(flights, key=lambda one: (one.scheduled, one.flight))
    seen: Counter[str] = Counter()
    taken = {one.flight for one in flights}
    for one in flights:
        one.aliases.insert(0, name := one.flight)
        seen[key := same_flight_key(name)] += 1
        while seen[key] > 1 and one.flight in taken:
            one.flight = f"{name}/{seen[key]}"
            seen[key] += one.flight in taken
    return flights


def _frame(flights: list[Movement], side: Side, report: ImportReport) -> pd.DataFrame:
    texts = {
        "flight": [one.flight for one in flights],
        "airline": [one.airline for one in flights],
        FAR_END[side]: [far_airport(one) for one in flights],
    }
    texts |= {name: [one.cell(name) for one in flights] for name in _TEXTS[side]}
    frame = pd.DataFrame(texts, dtype=object)
    frame["scheduled"] = pd.Series([one.scheduled for one in flights], dtype="datetime64[s]")
    frame[ACTUAL[side]] = pd.Series([one.actual for one in flights], dtype="datetime64[s]")
    frame["lost"] = [one.fate != USED for one in flights]
    if side == "departure":
        frame["closeout_minutes"] = pd.Series([_closeout(o, report) for o in flights], dtype=float)
    return frame


def _closeout(one: Movement, report: ImportReport) -> float | None:
    text, comma = one.cell("closeout_minutes"), one.layout.table.sheet.decimal_comma
    try:
        return read_number(text, _CLOSEOUT, comma) if text else None
    except ValueError as error:
        report.errors.append(one.problem("closeout_minutes", str(error)))
        return None
