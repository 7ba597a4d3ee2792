"""Gather the direct runs of a finished replay, and what they saved."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from tbp.analysis.direct_runs.bound import savings_bound
from tbp.analysis.direct_runs.dispatcher import runs_for
from tbp.analysis.direct_runs.fleet import Run, pairs_in
from tbp.analysis.outcome import Outcome
from tbp_core.replay import Record, ReplayResult, result_of


@dataclass(frozen=True, eq=False, kw_only=True)
class DirectRuns:
    """This is what `plan_direct_runs` returns: a replay, and the runs that were made on top of it.

    Attributes:
        replay: The runs change nothing in it, so its score has the bags that miss without them.
        runs: A row a run: vehicle, arrival, departure, bags, left_at, delivered_at and more.
        saved_bags: How many fewer bags are expected to miss.
        bound: If it was asked for, the most that so many vehicles can save, even with hindsight.
    """

    replay: ReplayResult
    runs: pd.DataFrame
    saved_bags: float
    bound: float | None


def dispatch_direct_runs(record: Record, end: float, vehicles: int, *, bound: bool) -> DirectRuns:
    """Dispatch so many vehicles over a finished replay."""
    outcome = Outcome.of(record)
    runs = table_of_runs(outcome, runs_for(record, vehicles))
    return DirectRuns(
        replay=result_of(record, end),
        runs=runs,
        saved_bags=float(runs["saved_bags"].sum()),
        bound=savings_bound(outcome, vehicles) if bound else None,
    )


def table_of_runs(outcome: Outcome, runs: Sequence[Run]) -> pd.DataFrame:
    """Return a row a run, in the order in which they left."""
    runs = sorted(runs, key=lambda run: (run.left_at, run.vehicle))
    hub, pairs, taken = outcome.hub, outcome.pairs, pairs_in(runs)
    table = {
        "vehicle": [run.vehicle + 1 for run in runs],
        "arrival": hub.arrival_names[pairs.arrival[taken]],
        "departure": hub.departure_names[pairs.departure[taken]],
        "bags": pairs.bags[taken].round().astype(int),
    }
    for time in ("left_at", "delivered_at", "ordered_at"):
        table[time] = hub.times(np.array([getattr(run, time) for run in runs], float))
    flew = pairs.passenger_flies(outcome.facts, taken)
    return pd.DataFrame(table).assign(saved_bags=outcome.saved_by(runs), passenger_flew=flew)
