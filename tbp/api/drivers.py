"""This public function says how many drivers some days need, and what too few would cost."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import partial

import pandas as pd

from tbp.api.arguments import days_given, policy_given, settings_given
from tbp.data import DaySource, default_settings, with_varying_times
from tbp.experiments import (
    USUAL_REDRAWS,
    CacheExcerpt,
    DriverPlanner,
    run_here,
)
from tbp_core.model import Settings
from tbp_core.policies import PolicyFunction


@dataclass(frozen=True, kw_only=True, eq=False)
class DriverPlan:
    """A driver plan is what `plan_drivers` finds. Missed bags are a day's, with queueing.

    Attributes:
        drivers: The drivers that each shift needs, as the setting `drivers` takes them.
        tolerance: The missed bags by which they may exceed those with unlimited drivers.
        shifts: The same drivers, with a row for each shift.
        busy: The drivers busy at each quarter-hour's peak, on a `usual` redraw and at `most`.
        curve: For each number of drivers all day: the `missed` bags, those `added` to unlimited
            drivers', and those that `tightest_saves`, with 95% intervals. The areas stay fixed.
        trials: The same by real replays, for the `needed`, the `usual` and the `only` drivers.
    """

    drivers: str
    tolerance: float
    shifts: pd.DataFrame
    busy: pd.DataFrame
    curve: pd.DataFrame
    trials: pd.DataFrame

    def __repr__(self) -> str:
        return f"DriverPlan(drivers={self.drivers!r}, tolerance={self.tolerance:g})"


def plan_drivers(
    days: DaySource | Iterable[DaySource],
    policy: str | PolicyFunction = "det",
    settings: Settings | None = None,
    *,
    only: int | str | None = None,
    shifts: str = "",
    tolerance: float | None = None,
    redraws: int = USUAL_REDRAWS,
) -> DriverPlan:
    """Choose each shift's drivers on some redraws of the days, and check them on others.

    Args:
        days: A day or several, each anything that `load_day` takes, or a folder of days.
        policy: What chooses the areas, as in `replay_day`.
        settings: By default each day's own, with times that vary by its airport's spreads.
        only: Also try this number of drivers, or shifts like "05:00-13:00=12,13:00-05:00=8".
        shifts: The hours to plan for, like "05:00-13:00,13:00-21:00". By default they are those of
            the setting `drivers`, or else three shifts from 05:00 are assumed.
        tolerance: The missed bags a day that too few drivers may add; by default 1%, or one bag.
        redraws: How many the check has. Each takes about three replays.

    Example:
        >>> plan = tbp.plan_drivers("small", "nearest", only=5, redraws=2)
        >>> bool(plan.trials["added"]["only"] > plan.trials["added"]["needed"])
        True
    """
    loaded = [
        (day, settings_given(settings or with_varying_times(day, default_settings(day)), day))
        for day in days_given(days)
    ]
    planner = DriverPlanner(loaded, policy_given(policy), redraws)
    tried = {"usual": planner.usual, "only": replace(loaded[0][1], drivers=only).drivers}
    run_all = partial(run_here, store=CacheExcerpt({}))
    needs = planner.needs(run_all, shifts, tolerance)
    trials = {"needed": needs.check} | {
        name: planner.judge(drivers, run_all(planner.questions(drivers)))
        for name, drivers in tried.items()
        if drivers
    }
    return DriverPlan(
        drivers=needs.setting,
        tolerance=needs.tolerance,
        shifts=needs.shifts,
        busy=needs.busy,
        curve=needs.curve,
        trials=pd.DataFrame([trial.as_row() for trial in trials.values()], list(trials)),
    )
