"""Replay a day from start to end, and gather its score and tables."""

import math
from collections.abc import Callable
from contextlib import closing
from dataclasses import dataclass, field

import pandas as pd

from tbp_core.day.clock_times import parse_day_time
from tbp_core.day.day import Day
from tbp_core.model.settings import Settings, SettingsError
from tbp_core.policies.policy import Policy
from tbp_core.replay.record import Record
from tbp_core.replay.result_tables import assignments, corrections, solve_log
from tbp_core.replay.rolling_horizon import RollingHorizon
from tbp_core.replay.score import Score, score_so_far
from tbp_core.replay.timeline import Timeline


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


def replay_and_score(
    day: Day,
    policy: Policy,
    settings: Settings,
    until: str | None,
    progress: Callable[[float], None] | None,
) -> ReplayResult:
    """Replay a day under a policy, to its end or until a time like "08:30", and score it."""
    return result_of(*record_replay(day, policy, settings, until, progress))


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
