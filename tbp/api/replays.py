"""These public functions replay a day, score a plan, and bound the score."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from tbp.analysis import DirectRuns, dispatch_direct_runs, require_vehicles
from tbp.api.arguments import policy_given, settings_given, warn_if_overruled
from tbp.data import (
    DaySource,
    PlanSource,
    load_day,
    plain_frame,
    policy_on,
    read_plan,
)
from tbp_core.day import Problem
from tbp_core.model import Settings, SettingsError
from tbp_core.policies import PolicyFunction
from tbp_core.replay import (
    DEFAULT_SECONDS,
    ReplayResult,
    Score,
    Timeline,
    record_replay,
    result_of,
    score_areas,
    solve_hindsight,
)


def replay_day(
    day: DaySource,
    policy: str | PolicyFunction = "det",
    settings: Settings | None = None,
    *,
    until: str | None = None,
    progress: Callable[[float], None] | None = None,
) -> ReplayResult:
    """Replay a day minute by minute under a policy, and score what it decided.

    Args:
        day: A day, or anything that `load_day` takes.
        policy: One of `POLICIES`, or a function from an `Observation` to {trip: area}. On a day
            with a bag log or a learnt habit, "dispatchers" plays what the dispatchers did.
        settings: How to replay and score; by default `Settings()`, with the passenger's
            shortest connection and the missed curve from the day's set-up.
        until: A time like "08:30" to stop at; by default it runs until the last bag is in.
        progress: A function that is called with the share that is done, from 0 to 1.

    Example:
        >>> tbp.replay_day("small", "semi", until="08:30").finished
        False
    """
    chosen, loaded = policy_given(policy), load_day(day)
    chosen = policy_on(loaded, chosen)
    record, end = record_replay(loaded, chosen, settings_given(settings, loaded), until, progress)
    warn_if_overruled(record)
    return result_of(record, end)


def plan_direct_runs(
    day: DaySource,
    vehicles: int,
    policy: str | PolicyFunction = "det",
    settings: Settings | None = None,
    *,
    bound: bool = False,
    progress: Callable[[float], None] | None = None,
) -> DirectRuns:
    """Replay a day, with vehicles that take tight bags from aircraft to aircraft.

    Args:
        day: A day, or anything that `load_day` takes.
        vehicles: How many vehicles there are.
        policy: What chooses the areas, as in `replay_day`.
        settings: How to replay and score; by default `Settings()`, with the passenger's
            shortest connection and the missed curve from the day's set-up.
        bound: Also work out the most that so many vehicles could have saved.
        progress: A function that is called with the share that is done, from 0 to 1.

    Example:
        >>> tbp.plan_direct_runs("small", 2, "nearest").saved_bags > 0
        True
    """
    require_vehicles(vehicles)
    chosen, loaded = policy_given(policy), load_day(day)
    chosen = policy_on(loaded, chosen)
    record, end = record_replay(loaded, chosen, settings_given(settings, loaded), None, progress)
    result = dispatch_direct_runs(record, end, vehicles, bound=bound)
    warn_if_overruled(record)
    return result


def score_plan(
    day: DaySource,
    plan: PlanSource | pd.Series,
    settings: Settings | None = None,
    *,
    warnings: list[Problem] | None = None,
) -> Score:
    """Score a plan from anywhere, the way that every policy is scored.

    Args:
        day: A day, or anything that `load_day` takes.
        plan: A file or data frame with the columns trip and area, or {trip: area}.
        settings: How to score; by default the day's own, as in `replay_day`.
        warnings: A list that is given the rows that were passed over, such as totals.

    Example:
        >>> replay = tbp.replay_day("small", "nearest")
        >>> tbp.score_plan("small", replay.assignments) == replay.score
        True
    """
    if isinstance(plan, pd.Series):
        plan = plan.rename("area").rename_axis(str(plan.index.name or "trip")).to_frame()
    if isinstance(plan, pd.DataFrame):
        plan = plain_frame(plan)
    elif not isinstance(plan, str | Path | Mapping | tuple) and not hasattr(plan, "__fspath__"):
        raise TypeError(f"plan must be a path, a data frame or a dict, not {type(plan).__name__}")
    timeline = Timeline.of(loaded := load_day(day))
    areas = read_plan(timeline, plan, loaded, warnings)
    settings = settings_given(settings, loaded)
    return score_areas(timeline.hub, timeline.under(settings).final_with(areas), areas, settings)


@dataclass(frozen=True, kw_only=True)
class Bound:
    """A bound is the least that a day can cost, which `hindsight_bound` works out.

    Attributes:
        bound: No plan that obeys pairing scores less.
        objective: The score of the best plan found.
        gap: The share of `objective` by which it lies above `bound`.
        status: "optimal", or why the solver stopped earlier.
        plan: That plan, as {trip: area}.
    """

    bound: float
    objective: float
    gap: float
    status: str
    plan: dict[str, str]


def hindsight_bound(
    day: DaySource, settings: Settings | None = None, *, time_limit_seconds: float = DEFAULT_SECONDS
) -> Bound:
    """Work out the least that any plan can score, knowing how the whole day went.

    Args:
        day: A day, or anything that `load_day` takes.
        settings: How to score; by default the day's own, as in `replay_day`.
        time_limit_seconds: How long the solver may take. Stopped early, the bound is looser.

    Example:
        >>> best = tbp.hindsight_bound("small", time_limit_seconds=1)
        >>> best.bound <= tbp.replay_day("small", "nearest").score.objective
        True
    """
    if not 0 < time_limit_seconds <= 1e6:
        raise SettingsError(f"the time limit must be above 0 seconds, not {time_limit_seconds}")
    timeline = Timeline.of(loaded := load_day(day))
    hub, trips = timeline.hub, timeline.trips
    solution = solve_hindsight(timeline, settings_given(settings, loaded), time_limit_seconds)
    return Bound(
        bound=solution.bound or 0.0,
        objective=solution.objective,
        gap=solution.gap or 0.0,
        status=solution.status,
        plan=dict(zip(hub.trip_names[trips], hub.area_names[solution.plan[trips]], strict=True)),
    )
