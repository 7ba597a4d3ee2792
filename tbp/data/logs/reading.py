"""Turn a log's rows into each trip's decisions, and note the rules that they break."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np

from tbp.data.files.sources import Upload
from tbp.data.logs.decision_log import Decision, DecisionLog, RuleBreach
from tbp.data.logs.log_rows import LogChoices, LogRow, read_rows
from tbp.data.plans import unreachable
from tbp_core.day import Day, clock, merge_problems
from tbp_core.model import (
    NONE,
    Ints,
    Settings,
    offered_areas,
    pairing_of,
    price_every_area,
    reachable_areas,
)
from tbp_core.replay import Timeline

AFTER_THE_LOCK, SPLIT, CLOSED = "Decided after on-block", "Split a trip", "Closed area"
PAIRING, NO_WAY = "Breaks pairing", "No way there"


def read_log(
    day: Day, timeline: Timeline, source: str | Path | Upload, choices: LogChoices | None = None
) -> DecisionLog:
    """Read a log of decisions, listing the rows that are not of this day, or raise InputError."""
    rows, passed_over = read_rows(day, timeline, source, choices or LogChoices())
    hub, (history, flags) = timeline.hub, _history(day, timeline, rows)
    final = np.full(len(hub.trip_names), NONE)
    for trip, own in history.items():
        final[trip] = own[-1].area
    for trip in np.flatnonzero(np.logical_or(*unreachable(timeline, final))).tolist():
        detail = "The day has no road or belt for it, so it counts as missing from the log."
        flags.append(_breach(timeline, trip, history.pop(trip)[-1], NO_WAY, detail))
        final[trip] = NONE
    covered = float(hub.trips.bags[final != NONE].sum())
    followers = _followers(timeline, final)
    for trip, leader in followers.items():
        history[trip], final[trip] = history[leader], final[leader]
    flags += _broken_rules(timeline, history, final)
    return DecisionLog(
        name=source.name if isinstance(source, Upload) else Path(source).name,
        day=day.digest,
        decisions=tuple(
            Decision(hub.trip_names[trip], row.minute, hub.area_names[row.area])
            for trip in sorted(history)
            for row in history[trip]
        ),
        covered_bags=covered,
        followed_bags=float(hub.trips.bags[list(followers)].sum()),
        flags=tuple(sorted(flags)),
        passed_over=tuple(map(str, merge_problems(passed_over))),
    )


def _history(
    day: Day, timeline: Timeline, rows: Sequence[LogRow]
) -> tuple[dict[int, list[LogRow]], list[RuleBreach]]:
    """List the rows that moved each trip. A trip goes where most of its decided bags go."""
    hub, boxes = timeline.hub, day.tables["containers"]
    trip_of = dict(zip(boxes["container"], boxes["trip"].map(hub.trip_numbers), strict=True))
    bags = day.tables["bags"].groupby("container")["bags"].sum().to_dict()
    sent: dict[int, dict[str, LogRow]] = defaultdict(dict)
    history: dict[int, list[LogRow]] = defaultdict(list)
    # At one time, or with none, a row for a part of a flight is an exception to the flight's.
    for row in sorted(rows, key=lambda r: (r.minute is not None, r.minute, not r.whole_flight)):
        for box in row.containers:
            sent[trip_of[box]][box] = row
        for trip in dict.fromkeys(trip_of[box] for box in row.containers):
            own, steps = sent[trip], history[trip]
            heaviest = max(own, key=lambda box: (bags.get(box, 0), own[box] is row))
            if not steps or steps[-1].area != own[heaviest].area:
                steps.append(row._replace(area=own[heaviest].area))
    flags = []
    for trip, own in sent.items():
        for box, row in own.items():
            if row.area != history[trip][-1].area:
                there = hub.area_names[history[trip][-1].area]
                detail = f"A trip is towed as one, so {box} is scored at {there} with the other."
                flags.append(_breach(timeline, trip, row, SPLIT, detail))
    return dict(history), flags


def _followers(timeline: Timeline, final: Ints) -> dict[int, int]:
    """Map each trip without a row to the nearest trip of its flight that has one."""
    hub, found = timeline.hub, {}
    for trip in timeline.trips[final[timeline.trips] == NONE].tolist():
        others = [o for o in hub.trips_of(hub.trips.arrival[trip]).tolist() if final[o] != NONE]
        if others:
            found[trip] = min(others, key=lambda other: abs(other - trip))
    tried = final.copy()
    tried[list(found)] = final[list(found.values())]
    barred = np.logical_or(*unreachable(timeline, tried))
    return {trip: leader for trip, leader in found.items() if not barred[trip]}


def _broken_rules(
    timeline: Timeline, history: dict[int, list[LogRow]], final: Ints
) -> Iterator[RuleBreach]:
    hub, trips = timeline.hub, np.flatnonzero(final != NONE)
    prices, areas = price_every_area(hub, timeline.final, Settings(), trips), final[trips]
    closed = ~offered_areas(prices)[np.arange(len(trips)), areas]
    unpaired = pairing_of(hub, trips, reachable_areas(prices)).breaches(areas)
    for at, trip in enumerate(trips.tolist()):
        row = history[trip][-1]
        came = timeline.final.on_block[row.arrival]
        if row.minute is not None and row.minute > came + 1 / 60:
            detail = f"At {clock(row.minute)}, but the flight came at {clock(came)}. It is scored."
            yield _breach(timeline, trip, row, AFTER_THE_LOCK, detail)
        if closed[at] and not prices.open_throughout[at, areas[at]]:
            detail = "It was not staffed throughout, so the bags wait until it is, or are missed."
            yield _breach(timeline, trip, row, CLOSED, detail)
        if unpaired[at]:
            detail = "A lone container should go with the trip before or after it. It is scored."
            yield _breach(timeline, trip, row, PAIRING, detail)


def _breach(timeline: Timeline, trip: int, row: LogRow, rule: str, detail: str) -> RuleBreach:
    hub = timeline.hub
    sent = f"{hub.trip_names[trip]} to {hub.area_names[row.area]}."
    return RuleBreach(int(row.number), hub.arrival_names[row.arrival], rule, f"{sent} {detail}")
