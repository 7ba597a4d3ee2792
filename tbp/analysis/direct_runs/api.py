"""Direct runs in the public API."""

import warnings
from collections.abc import Callable
from dataclasses import dataclass

import pandas as pd

from tbp.analysis.direct_runs.bound import most_saved
from tbp.analysis.direct_runs.dispatcher import runs_for
from tbp.analysis.direct_runs.fleet import require_vehicles
from tbp.analysis.direct_runs.runs import Stakes
from tbp_core.day.day import Day
from tbp_core.model.settings import Settings
from tbp_core.policies.catalogue import built_in
from tbp_core.policies.function_policy import PolicyFunction
from tbp_core.policies.own import own_policy
from tbp_core.replay.record import Record
from tbp_core.replay.result import ReplayResult, record_under, result_of
from tbp_core.replay.tables import describe_corrections


@dataclass(frozen=True, eq=False, kw_only=True)
class DirectRuns:
    replay: ReplayResult
    """The runs change nothing in it, so its score has the bags that miss without them."""
    runs: pd.DataFrame
    """A row a run: vehicle, arrival, departure, bags, left_at, delivered_at and more."""
    saved_bags: float
    bound: float | None
    """If asked for: no runs of so many vehicles save more, even with hindsight."""


def plan_direct_runs(
    day: Day,
    vehicles: int,
    policy: str | PolicyFunction = "det",
    settings: Settings | None = None,
    *,
    bound: bool = False,
    progress: Callable[[float], None] | None = None,
) -> DirectRuns:
    """Replay a day, with vehicles that take tight bags from aircraft to aircraft."""
    require_vehicles(vehicles)
    chosen = own_policy(policy) if callable(policy) else built_in(policy)
    record, end = record_under(day, chosen, settings or Settings(), None, progress)
    result = runs_on(record, end, vehicles, bound=bound)
    if overruled := describe_corrections(chosen.name, result.replay.corrections):
        warnings.warn(overruled, stacklevel=2)
    return result


def runs_on(record: Record, end: float, vehicles: int, *, bound: bool) -> DirectRuns:
    stakes = Stakes.of(record)
    runs = stakes.table(runs_for(record, vehicles))
    return DirectRuns(
        replay=result_of(record, end),
        runs=runs,
        saved_bags=float(runs["saved_bags"].sum()),
        bound=most_saved(stakes, vehicles) if bound else None,
    )
