"""The public functions that replay a day, score a plan and bound the score."""

import warnings
from collections.abc import Callable
from dataclasses import dataclass

from tbp.data.plans import PlanSource, read_plan
from tbp_core.day.day import Day
from tbp_core.day.problems import Problem
from tbp_core.model.settings import Settings, SettingsError
from tbp_core.policies.catalogue import built_in
from tbp_core.policies.function_policy import PolicyFunction
from tbp_core.policies.own import own_policy
from tbp_core.replay.hindsight import DEFAULT_SECONDS, solve_hindsight
from tbp_core.replay.result import ReplayResult, replay_under
from tbp_core.replay.score import Score, score_areas
from tbp_core.replay.tables import describe_corrections
from tbp_core.replay.timeline import Timeline


@dataclass(frozen=True, kw_only=True)
class Bound:
    bound: float
    """No plan that obeys pairing scores less."""
    objective: float
    """Of the best plan found."""
    gap: float
    status: str
    plan: dict[str, str]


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
