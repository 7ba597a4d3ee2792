"""Gather the direct runs of a finished replay, and what they saved."""

from dataclasses import dataclass

import pandas as pd

from tbp.analysis.direct_runs.bound import savings_bound
from tbp.analysis.direct_runs.dispatcher import runs_for
from tbp.analysis.direct_runs.runs import RunEvaluator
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
    evaluator = RunEvaluator.of(record)
    runs = evaluator.table(runs_for(record, vehicles))
    return DirectRuns(
        replay=result_of(record, end),
        runs=runs,
        saved_bags=float(runs["saved_bags"].sum()),
        bound=savings_bound(evaluator, vehicles) if bound else None,
    )
