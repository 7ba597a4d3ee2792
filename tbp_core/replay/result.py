"""Replay a day from start to end, and gather its score and tables."""

import math
from collections.abc import Callable
from contextlib import closing
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from tbp_core.day.clock_times import parse_day_time
from tbp_core.day.day import Day
from tbp_core.day.problems import quoted
from tbp_core.day.wording import counted
from tbp_core.model.arrays import NONE
from tbp_core.model.pricing import price
from tbp_core.model.settings import Settings, SettingsError
from tbp_core.policies.policy import Policy
from tbp_core.replay.record import Record
from tbp_core.replay.rolling_horizon import RollingHorizon
from tbp_core.replay.score import Score, score_so_far
from tbp_core.replay.timeline import Timeline
from tbp_core.solve.solution import Correction


@dataclass(frozen=True, eq=False, kw_only=True)
class ReplayResult:
    """This is what `replay_day` returns: the score, and the decisions that led to it.

    Attributes:
        score: The score of the trips that were locked.
        assignments: A row a locked trip: trip, area, locked_at and more.
        solves: A row a solve: time, trips, status, objective, bound, gap, seconds.
        finished: False if `until` stopped it before the last bag was in.
        corrections: Where the rules overrode a policy of your own: time, trip, asked, given, cause.
    """

    score: Score
    assignments: pd.DataFrame
    solves: pd.DataFrame
    finished: bool
    corrections: pd.DataFrame = field(default_factory=pd.DataFrame)


def record_replay(
    day: Day,
    policy: Policy,
    settings: Settings,
    until: str | None,
    progress: Callable[[float], None] | None,
) -> tuple[Record, float]:
    """Replay a day, and return the record with the minute at which it stopped."""
    timeline = Timeline.of(day)
    stop = math.inf if until is None else clock_minute(until, timeline)
    start, last = timeline.start, min(stop, timeline.last_arrival)
    with closing(RollingHorizon(timeline, policy, settings)) as loop:
        for minute in range(start, int(last)):
            loop.advance(minute)
            if progress:
                progress((minute - start) / (last - start))
        loop.advance(stop)
    if progress:
        progress(1.0)
    return loop.record, stop if loop.record.end is None else loop.record.end


def result_of(record: Record, now: float) -> ReplayResult:
    """Score a record as it stood at a minute, and put its decisions into tables."""
    return ReplayResult(
        score=score_so_far(record, now),
        assignments=assignments(record, now),
        solves=solve_log(record),
        finished=record.end is not None,
        corrections=corrections(record),
    )


def clock_minute(text: str, timeline: Timeline) -> int:
    """Read HH:MM on the day's date. 25:30 is the next morning, as is 01:30 if only that fits."""
    minute = parse_day_time(text)
    if minute is None:
        raise SettingsError(f"a time must look like 08:30, not {text!r}")
    only_next_day = minute < timeline.start and minute + 1440 <= timeline.last_arrival + 120
    return minute + 1440 if only_next_day else minute


def assignments(record: Record, now: float) -> pd.DataFrame:
    """Return the trips locked by then, in the order they were."""
    hub, facts = record.timeline.hub, record.facts_at(now)
    trips = np.flatnonzero(record.locked(now) != NONE)
    trips = trips[np.argsort(record.locked_at[trips], kind="stable")]
    areas, arrival = record.area[trips], hub.trips.arrival[trips]
    prices = price(hub, facts, record.settings.missed_curve, trips, areas)
    table = pd.DataFrame(
        {
            "trip": hub.trip_names[trips],
            "area": hub.area_names[areas],
            "locked_at": hub.times(record.locked_at[trips]),
            "flight": hub.arrival_names[arrival],
            "stand": hub.stand_names[facts.stand[arrival]],
            "bags": hub.trips.bags[trips].astype(int),
            "drive_seconds": prices.drive_seconds,
            "missed_bags": prices.missed.round(3),
        }
    )
    limits_drivers = record.timeline.handling.limits_drivers
    if record.settings.times_vary or limits_drivers:
        times = facts.unloaded(hub)[trips], facts.leaves(hub)[trips], prices.reach
        for name, minutes in zip(("unloaded_at", "left_at", "reached_at"), times, strict=True):
            table[name] = hub.times(minutes)
    return table.assign(driver=facts.driver[trips] + 1) if limits_drivers else table


def solve_log(record: Record) -> pd.DataFrame:
    """Return a row for each solve."""
    solutions = [solve.solution for solve in record.solves]
    return pd.DataFrame(
        {
            "time": record.timeline.hub.times([solve.time for solve in record.solves]),
            "trips": np.array([len(solve.trips) for solve in record.solves], int),
            "status": np.array([solution.status for solution in solutions], object),
            "objective": np.array([solution.objective for solution in solutions], float),
            "bound": np.array([solution.bound for solution in solutions], float),
            "gap": np.array([solution.gap for solution in solutions], float),
            "seconds": np.array([solve.seconds for solve in record.solves], float),
        }
    )


def corrections(record: Record) -> pd.DataFrame:
    """Return where the rules overrode the policy: the first time for each trip and cause."""
    hub, first = record.timeline.hub, dict[tuple[int, str], tuple[float, Correction]]()
    for solve in reversed(record.solves):
        first |= {(c.trip, c.cause): (solve.time, c) for c in solve.solution.corrections}
    found = sorted(first.values())
    return pd.DataFrame(
        {
            "time": hub.times([time for time, _ in found]),
            "trip": hub.trip_names[[c.trip for _, c in found]],
            "asked": hub.area_names[[c.asked for _, c in found]],
            "given": hub.area_names[[c.given for _, c in found]],
            "cause": np.array([c.cause for _, c in found], object),
        }
    )


def describe_corrections(record: Record) -> str:
    """Say in a sentence how the policy was overruled, or nothing if it never was."""
    if (table := corrections(record)).empty:
        return ""
    time, trip, asked, given, cause = table.iloc[0]
    return (
        f"{record.policy.label} broke a rule for {counted(table['trip'].nunique(), 'trip')}, "
        f"and was overruled. First at {time:%H:%M}, trip {quoted(trip)} got {quoted(given)} "
        f"instead of {quoted(asked)}: {cause}."
    )
