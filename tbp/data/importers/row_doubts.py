"""Doubt a list by its rows alone: one pasted twice, one with both ends, or too many in an hour."""

from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from datetime import datetime, timedelta
from itertools import groupby, pairwise

from tbp.data.importers.codeshares import merge_into_operator
from tbp.data.importers.copies import copied_rows
from tbp.data.importers.examples import when
from tbp.data.importers.merging import REPEAT, far_airport, groups_of
from tbp.data.importers.movements import (
    FAR_END,
    HUB_END,
    Movement,
    airport_code,
    airport_codes,
    source_of,
)
from tbp.data.importers.report import ImportReport
from tbp.data.importers.roles import SIDES
from tbp.data.tables.doubts import Doubt
from tbp.data.tables.spelling import time_or_none
from tbp_core.day import counted, listed, quoted

# The busiest airports, with five runways or more, manage about 130 arrivals in an hour.
MOST_IN_AN_HOUR = 170
FEWEST_TO_TELL, NEARLY_ALL = 3, 0.8
FAR_CALL = "left out: the flight's time at another airport"


def without_copies(
    table: list[Movement], answers: Mapping[str, str], report: ImportReport
) -> list[Movement]:
    """Drop the rows of a list that were pasted in again. Without numbers they may be flights."""
    rows = [list(halves) for _, halves in groupby(table, lambda one: one.row)]
    marks = [(row[0].joined, row[0].side, row[0].cell("date")) for row in rows]
    if not (places := copied_rows(marks)):
        return table
    copies, label = [one for at in places for one in rows[at]], table[0].layout.label
    cause = f"{counted(len(places), 'row')}, from row {copies[0].row} on, repeat earlier ones"
    if all(one.cell("flight") or one.layout.shape == "turns" for one in copies):
        report.warn(label, f"looks pasted twice: {cause}. Each flight was taken once")
    else:
        doubt = Doubt(
            key="flights-twice",
            source=label,
            question=f"{cause}. Was the list pasted twice?",
            options={"once": "the copies are left out", "each": "each row is a flight"},
            answer="once",
        )
        if report.ask(doubt, answers) == "each":
            return table
    for one in copies:
        one.fate = REPEAT
    return [one for one in table if not one.fate]


def without_far_calls(
    table: list[Movement], airport: str, answers: Mapping[str, str], report: ImportReport
) -> list[Movement]:
    """Keep only the airport's own row, where a flight has one for each airport that it calls at."""
    if not table or table[0].layout.shape in ("legs", "turns"):
        return table
    flights = defaultdict(list)
    for one in table:
        if one.cell("flight"):
            flights[one.side, one.cell("airline"), one.cell("flight")].append(one)
    calls = list(flights.values())
    if len(calls) < FEWEST_TO_TELL:
        return table
    if not (far := _calls_elsewhere(calls, airport) or _other_of_two(calls)):
        return table
    rows = next(rows for rows in calls if not far.isdisjoint(rows))
    times = listed([quoted(one.cell("scheduled")) for one in rows[:2]])
    doubt = Doubt(
        key="both-ends",
        source=table[0].layout.label,
        question=f"Nearly every flight has several rows, as {quoted(rows[0].cell('flight'))} has "
        f"at {times}. Are they its times at different airports?",
        options={"yes": "only its row at this airport counts", "no": "each row is a flight here"},
        answer="yes",
    )
    if report.ask(doubt, answers) == "no":
        return table
    for rows in calls:
        for before, after in pairwise(rows):
            here, there = (after, before) if after.side == "arrival" else (before, after)
            if here not in far and there in far:
                here.cells[FAR_END[here.side]] = far_airport(there)
    for one in far:
        one.fate = FAR_CALL
    return [one for one in table if not one.fate]


def _calls_elsewhere(calls: Sequence[list[Movement]], airport: str) -> set[Movement]:
    """Find the rows at other airports, if nearly every flight also has one that names this one."""

    def codes(one: Movement) -> tuple[str, ...]:
        return airport_codes(far_airport(one))

    def is_there_and_back(rows: list[Movement], hub: str) -> bool:
        here = {one.cell("scheduled") for one in rows if hub in codes(one)}
        return bool(here) and any(o.cell("scheduled") not in here for o in rows)

    # On a single route both airports are in every flight, and an arrival's last is this one.
    ordered = (rows[::-1] if rows[0].side == "arrival" else rows for rows in calls)
    named = Counter(c for rows in ordered for c in dict.fromkeys(c for o in rows for c in codes(o)))
    hub = airport if airport in named else next((code for code, _ in named.most_common(1)), "")
    if sum(is_there_and_back(rows, hub) for rows in calls) < NEARLY_ALL * len(calls):
        return set()
    return {one for rows in calls for one in rows if codes(one) and hub not in codes(one)}


def _other_of_two(calls: Sequence[list[Movement]]) -> set[Movement]:
    """Find the far ends, if nearly every flight has two rows on one date, one below the other."""

    def is_pair(rows: list[Movement]) -> bool:
        if len(rows) != 2 or rows[1].row != rows[0].row + 1:
            return False
        first, second = (time_or_none(one.cell("scheduled")) for one in rows)
        return bool(first and second and first.seconds != second.seconds)

    def day(one: Movement) -> object:
        read = time_or_none(one.cell("scheduled"))
        return one.cell("date"), read and (read.day_first, read.month_first)

    pairs = list(filter(is_pair, calls))
    same_day = sum(day(first) == day(second) for first, second in pairs)
    if len(pairs) < NEARLY_ALL * len(calls) or 2 * same_day < len(pairs):
        return set()
    return {rows[rows[0].side == "departure"] for rows in pairs}


def within_runways(
    flights: list[Movement], answers: Mapping[str, str], report: ImportReport
) -> list[Movement]:
    """Ask about an hour with more flights than any airport has, and offer what would thin it."""
    count, side, start = _busiest_hour(flights)
    if count <= MOST_IN_AN_HOUR:
        return flights
    cause = f"{count:,} {side}s are due in the hour from {when(start)}, more than any airport takes"
    hubs = Counter(airport_code(one.cell(HUB_END[one.side])) for one in flights)
    hub = max(hubs, key=lambda code: (bool(code), hubs[code]))
    away = {o for o in flights if airport_code(o.cell(HUB_END[o.side])) not in (hub, "")}
    twins = groups_of(flights, lambda one: (one.scheduled, far_airport(one)))
    ways = {
        "one-airport": (away, f"the list is of several airports, and {quoted(hub)} is meant"),
        "codeshares": (
            {one for rows in twins for one in rows[1:]},
            "rows with the same time and airport are one flight",
        ),
    }
    if not (ways := {word: way for word, way in ways.items() if way[0]}):
        heading = next(one for one in flights if one.side == side).heading("scheduled")
        report.warn(source_of(flights), f"{cause}; check that {quoted(heading)} is the schedule")
        return flights

    def is_enough(word: str) -> bool:
        # Without the other airport, flights that only share a minute would be taken for one.
        sound = word != "codeshares" or all(far_airport(one) for one in ways[word][0])
        rest = [one for one in flights if one not in ways[word][0]]
        return sound and _busiest_hour(rest)[0] <= MOST_IN_AN_HOUR

    doubt = Doubt(
        key="crowded-hour",
        source=source_of(flights),
        question=f"{cause}. Are they all flights of one airport?",
        options={word: words for word, (_, words) in ways.items()} | {"keep": "they all are"},
        answer=next(filter(is_enough, ways), "keep"),
    )
    answer = report.ask(doubt, answers)
    for one in away if answer == "one-airport" else ():
        one.fate = "at other airports"
    for rows in twins if answer == "codeshares" else ():
        merge_into_operator(rows)
    return [one for one in flights if not one.fate]


def _busiest_hour(flights: Sequence[Movement]) -> tuple[int, str, datetime]:
    hours = [(0, "", datetime.min)]
    for side in SIDES:
        times = sorted(one.scheduled for one in flights if one.side == side and one.scheduled)
        ends = (bisect_left(times, time + timedelta(hours=1)) for time in times)
        hours += [(end - at, side, times[at]) for at, end in enumerate(ends)]
    return max(hours, key=lambda hour: hour[0])
