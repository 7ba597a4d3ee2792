"""Plain data in, a result out. The public names are listed in `tbp_core/__init__.py`."""

import math
import warnings
from collections.abc import Callable, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass, field, replace
from datetime import date as Date
from datetime import datetime
from pathlib import Path
from typing import Any

import pandas as pd

from tbp_core.day.clock import parse_day_time
from tbp_core.day.day import Day
from tbp_core.day.problems import Problem
from tbp_core.day.times import DateOrder
from tbp_core.files.read import Hints
from tbp_core.fitting.fit import Fit, fit_log
from tbp_core.fitting.log import EstimateLog, log_of_day, read_estimates
from tbp_core.importers.intake import take_in
from tbp_core.importers.pipeline import import_flights
from tbp_core.importers.profile import CHOICES, Profile, read_profile
from tbp_core.model.settings import Settings, SettingsError
from tbp_core.policies.catalogue import built_in
from tbp_core.policies.function_policy import PolicyFunction
from tbp_core.policies.own import own_policy
from tbp_core.policies.policy import Policy
from tbp_core.replay.hindsight import DEFAULT_SECONDS, solve_hindsight
from tbp_core.replay.loop import Loop
from tbp_core.replay.plans import (
    PlanSource,
    assignments,
    corrections,
    describe_corrections,
    read_plan,
    solve_log,
)
from tbp_core.replay.record import Record
from tbp_core.replay.score import Score, score_areas, score_so_far
from tbp_core.replay.timeline import Timeline
from tbp_core.synthetic.assemble import Recipe, generate
from tbp_core.synthetic.samples import is_sample, load_day


@dataclass(frozen=True, eq=False, kw_only=True)
class ReplayResult:
    score: Score
    assignments: pd.DataFrame
    """A row a locked trip: trip, area, locked_at and more."""
    solves: pd.DataFrame
    """A row a solve: time, trips, status, objective, bound, gap, seconds."""
    finished: bool
    """False if `until` stopped it before the last bag was in."""
    corrections: pd.DataFrame = field(default_factory=pd.DataFrame)
    """Where the rules overrode a policy of your own: time, trip, asked, given, cause."""


@dataclass(frozen=True, kw_only=True)
class Bound:
    bound: float
    """No plan that obeys pairing scores less."""
    objective: float
    """Of the best plan found."""
    gap: float
    status: str
    plan: dict[str, str]


def generate_day(*, bags: int, seed: int, arrivals: int | None = None, areas: int = 6) -> Day:
    """A synthetic day. The same arguments give the same day."""
    return generate(Recipe(bags=bags, seed=seed, arrivals=arrivals, areas=areas))


def import_day(
    files: str | Path | Sequence[str | Path],
    *,
    airport: str | None = None,
    date: str | None = None,
    bags: int | None = None,
    seed: int = 0,
    dates: DateOrder | None = None,
    columns: Mapping[str, Mapping[str, str]] | None = None,
    timezone: str | None = None,
    times: str | None = None,
    profile: str | Path | None = None,
) -> Day:
    """A day from flight lists in any shape. Its `account` says how they were read.

    Transfers and any tables of a day among the files are used, and the rest is generated.
    `timezone` is the airport's, and `times` says whether times without a mark are "utc" or
    "local". `profile` is the path of a saved profile, which the other arguments overrule.
    """
    day, hints = date_from(date) if date else None, Hints(dates, columns or {})
    chosen = profile_from(
        profile, airport=airport, timezone=timezone, times=times, dates=dates, bags=bags, seed=seed
    )
    paths = list(map(Path, [files] if isinstance(files, str | Path) else files))
    return import_flights(take_in(paths), chosen, wanted=day, hints=hints)


def date_from(text: str) -> Date:
    try:
        return datetime.strptime(str(text), "%Y-%m-%d").date()
    except ValueError:
        raise SettingsError(f"the date must look like 2015-01-02, not {text!r}") from None


def profile_from(path: str | Path | None, *, bags: int | None, **choices: Any) -> Profile:
    """The saved one, if any, overruled by the choices that are given."""
    if choices["times"] not in (None, *CHOICES["times"]):
        raise SettingsError(f"times must be utc or local, not {choices['times']!r}")
    saved = read_profile(Path(path).read_bytes(), str(path)) if path else Profile()
    given = {name: value for name, value in choices.items() if value}
    return replace(saved, bags=saved.bags if bags is None else bags, **given)


def fit_uncertainty(
    sources: Sequence[Day | str | Path],
    *,
    dates: DateOrder | None = None,
    columns: Mapping[str, Mapping[str, str]] | None = None,
) -> Fit:
    """Fit the uncertainty table to days and to logs of estimates."""
    loaded = [s if isinstance(s, Day) or not is_sample(s) else load_day(s) for s in sources]
    paths = [Path(source) for source in loaded if not isinstance(source, Day)]
    logs = [log_of_day(source) for source in loaded if isinstance(source, Day)]
    return fit_log(EstimateLog.joined(logs + read_estimates(paths, Hints(dates, columns or {}))))


def replay_day(
    day: Day,
    policy: str | PolicyFunction = "det",
    settings: Settings | None = None,
    *,
    until: str | None = None,
    progress: Callable[[float], None] | None = None,
) -> ReplayResult:
    """Replay to the end, or `until` a time like "08:30". `progress` gets shares from 0 to 1.

    `policy` is one of POLICIES, or a function from an Observation to {trip: area}.
    """
    chosen = own_policy(policy) if callable(policy) else built_in(policy)
    result = replay_under(day, chosen, settings or Settings(), until, progress)
    if overruled := describe_corrections(chosen.name, result.corrections):
        warnings.warn(overruled, stacklevel=2)
    return result


def replay_under(
    day: Day,
    policy: Policy,
    settings: Settings,
    until: str | None,
    progress: Callable[[float], None] | None,
) -> ReplayResult:
    return result_of(*record_under(day, policy, settings, until, progress))


def record_under(
    day: Day,
    policy: Policy,
    settings: Settings,
    until: str | None,
    progress: Callable[[float], None] | None,
) -> tuple[Record, float]:
    """With the minute at which it stopped."""
    timeline = Timeline.of(day)
    stop = math.inf if until is None else clock_minute(until, timeline)
    start, last = timeline.start, min(stop, timeline.last_arrival)
    with closing(Loop(timeline, policy, settings)) as loop:
        for minute in range(start, int(last)):
            loop.advance(minute)
            if progress:
                progress((minute - start) / (last - start))
        loop.advance(stop)
    if progress:
        progress(1.0)
    return loop.record, stop if loop.record.end is None else loop.record.end


def result_of(record: Record, now: float) -> ReplayResult:
    return ReplayResult(
        score=score_so_far(record, now),
        assignments=assignments(record, now),
        solves=solve_log(record),
        finished=record.end is not None,
        corrections=corrections(record),
    )


def score_plan(
    day: Day,
    plan: PlanSource,
    settings: Settings | None = None,
    *,
    warnings: list[Problem] | None = None,
) -> Score:
    """Score a CSV file or data frame with the columns trip and area, or a {trip: area} mapping.

    Rows that were passed over, such as totals, are named in `warnings`.
    """
    timeline = Timeline.of(day)
    areas = read_plan(timeline, plan, day, warnings)
    return score_areas(timeline.hub, timeline.final, areas, settings or Settings())


def hindsight_bound(
    day: Day, settings: Settings | None = None, *, time_limit_seconds: float = DEFAULT_SECONDS
) -> Bound:
    """The least that any plan can score, knowing how the whole day went."""
    if not 0 < time_limit_seconds <= 1e6:
        raise SettingsError(f"the time limit must be above 0 seconds, not {time_limit_seconds}")
    timeline = Timeline.of(day)
    hub, trips = timeline.hub, timeline.trips
    solution = solve_hindsight(timeline, settings or Settings(), time_limit_seconds)
    return Bound(
        bound=solution.bound or 0.0,
        objective=solution.objective,
        gap=solution.gap or 0.0,
        status=solution.status,
        plan=dict(zip(hub.trip_names[trips], hub.area_names[solution.plan[trips]], strict=True)),
    )


def clock_minute(text: str, timeline: Timeline) -> int:
    """HH:MM on the day's date. 25:30 is the next morning, and so is 01:30 if only that fits."""
    minute = parse_day_time(text)
    if minute is None:
        raise SettingsError(f"a time must look like 08:30, not {text!r}")
    only_next_day = minute < timeline.start and minute + 1440 <= timeline.last_arrival + 120
    return minute + 1440 * only_next_day
