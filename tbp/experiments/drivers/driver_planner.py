"""Find what a shortage of drivers costs on days like some given ones, and what each shift needs."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from numbers import Real
from typing import NamedTuple

import numpy as np
import pandas as pd

from tbp.analysis import Interval, mean_interval
from tbp.data import default_settings
from tbp.experiments.cache import Arrays
from tbp.experiments.drivers.driver_questions import (
    ORDERS,
    DriversBusy,
    DriverWaits,
    MissedByDrivers,
)
from tbp.experiments.drivers.shift_search import (
    ASSUMED_HOURS,
    FewestDrivers,
    Hours,
    as_setting,
    gaps_between,
    minutes_of,
    read_hours,
)
from tbp.experiments.forecasts.coming_day import for_planning
from tbp.experiments.redraws.replay_spec import ReplaySpec
from tbp.experiments.redraws.shuffling import require_redraws
from tbp.experiments.runner import RunAll
from tbp.experiments.staffing.proposing import PLANNING_SEEDS
from tbp_core.day import Day, day_time
from tbp_core.model import Settings, SettingsError, read_driver_shifts
from tbp_core.policies import Policy

Drivers = int | str | None
"""This is a value of the setting `drivers`."""

MOST_PLANNING_REDRAWS = 20
CURVE_POINTS, CURVE_FROM_SHARE = 30, 0.3


class DriverTrial(NamedTuple):
    """A trial is some drivers against unlimited ones, by real replays. Bags are a day's."""

    drivers: Drivers
    missed: float
    added: Interval
    against_usual: Interval | None
    """It is what they add to the usual drivers' missed bags, if those are others and limited."""
    tightest_saves: Interval
    """It is what serving the tightest trip first would save, at the same areas."""
    waiting_share: float
    mean_wait: float
    """It is in minutes, and of the trips that wait."""

    def as_row(self) -> dict[str, Drivers | float]:
        """Return its figures, with an interval's ends under names of their own."""
        row: dict[str, Drivers | float] = {}
        for name, value in self._asdict().items():
            is_interval = isinstance(value, Interval)
            row |= dict(zip(_with_ends(name), value, strict=True)) if is_interval else {name: value}
        return {name: value for name, value in row.items() if value is not None}


@dataclass(frozen=True, kw_only=True, eq=False)
class DriverNeeds:
    """These are the drivers that some days keep busy, and the fewest that their shifts need."""

    busy: pd.DataFrame
    """It has each quarter-hour's `minute`, and its peak: the `usual` one and the `most` seen."""
    curve: pd.DataFrame
    """It has a row for each number of drivers, on duty all day."""
    shifts: pd.DataFrame
    tolerance: float
    check: DriverTrial
    planning_redraws: int

    @property
    def setting(self) -> str:
        return str(self.check.drivers)


@dataclass(frozen=True)
class DriverPlanner:
    """A planner works on redraws with other delays. The first day's drivers are the usual ones."""

    days: Sequence[tuple[Day, Settings]]
    policy: Policy
    redraws: int

    def __post_init__(self) -> None:
        require_redraws(self.redraws)

    @property
    def usual(self) -> Drivers:
        return self.days[0][1].drivers

    @property
    def order(self) -> str:
        return self.days[0][1].driver_order

    @property
    def count(self) -> int:
        """Return the number of redraws in a trial, of which each day has as many."""
        return self._each(self.redraws) * len(self.days)

    def questions(self, drivers: Drivers) -> list[DriverWaits]:
        """Return the questions whose answers `judge` needs."""
        return [DriverWaits(spec) for one in self._compared(drivers) for spec in self._specs(one)]

    def judge(self, drivers: Drivers, answers: Sequence[Arrays]) -> DriverTrial:
        compared = self._compared(drivers)
        rows = np.reshape([answer["missed"] for answer in answers], (len(compared), -1))
        missed, own = dict(zip(compared, rows, strict=True)), answers[: self.count]
        trips, waiting, minutes = np.sum([answer["waits"] for answer in own], axis=0).tolist()
        has_others = self.usual not in (None, drivers)
        return DriverTrial(
            drivers=drivers,
            missed=float(missed[drivers].mean()),
            added=mean_interval(missed[drivers] - missed[None]),
            against_usual=mean_interval(missed[drivers] - missed[self.usual])
            if has_others
            else None,
            tightest_saves=mean_interval(missed[drivers] - [one["tightest"] for one in own]),
            waiting_share=waiting / max(trips, 1),
            mean_wait=minutes / max(waiting, 1),
        )

    def hours(self, given: str = "") -> tuple[tuple[Hours, ...], str]:
        """Return the shifts to plan for, and whether they are `given`, `usual` or `assumed`."""
        if given.strip():
            return read_hours(given), "given"
        for drivers in (self.usual, default_settings(self.days[0][0]).drivers):
            if isinstance(drivers, str):
                return tuple(dict.fromkeys(one[:2] for one in read_driver_shifts(drivers))), "usual"
        return ASSUMED_HOURS, "assumed"

    def needs(
        self,
        run_all: RunAll,
        shifts: str = "",
        tolerance: float | None = None,
    ) -> DriverNeeds:
        """Choose each shift's drivers on some redraws, and check them and draw the curve on others.

        `tolerance` is the missed bags a day that too few drivers may add.
        """
        if tolerance is not None and not (isinstance(tolerance, Real) and 0 <= tolerance <= 1e6):
            raise SettingsError(
                f"the tolerance must be a number of bags from 0 up, not {tolerance}"
            )
        (hours, basis), planning = self.hours(shifts), self._planning_specs
        loads = run_all(list(map(DriversBusy, planning)))
        plenty = max(int(load["used"]) for load in loads)
        (found,) = run_all([FewestDrivers(tuple(planning), hours, self.order, plenty, tolerance)])
        every = [*hours, *gaps_between(hours)]
        counts = {
            h: n for h, n in zip(every, found["drivers"].tolist(), strict=True) if n or h in hours
        }
        setting = as_setting(list(counts), list(counts.values()))

        step = math.ceil((1 - CURVE_FROM_SHARE) * plenty / CURVE_POINTS)
        numbers = tuple(
            range(step * math.ceil(CURVE_FROM_SHARE * plenty / step), plenty + step, step)
        )
        curve = run_all([MissedByDrivers(spec, numbers) for spec in self._specs(None)])
        rows = [
            (
                *map(day_time, own),
                minutes_of(own).sum() / 60,
                count,
                basis if own in hours else "gap",
            )
            for own, count in counts.items()
        ]
        return DriverNeeds(
            busy=_busy_table(loads),
            curve=_curve_table(numbers, curve),
            shifts=pd.DataFrame(rows, columns=["start", "end", "hours", "drivers", "basis"]),
            tolerance=float(found["tolerance"]),
            check=self.judge(setting, run_all(self.questions(setting))),
            planning_redraws=len(planning),
        )

    @property
    def jobs_for_needs(self) -> int:
        """Return how many jobs `needs` runs, for a progress bar."""
        return len(self._planning_specs) + 1 + self.count * (3 + (self.usual is not None))

    def _compared(self, drivers: Drivers) -> list[Drivers]:
        return list(dict.fromkeys([drivers, None, self.usual]))

    @property
    def _planning_specs(self) -> list[ReplaySpec]:
        return self._specs(None, min(self.redraws, MOST_PLANNING_REDRAWS), PLANNING_SEEDS)

    def _each(self, redraws: int) -> int:
        return max(2, math.ceil(redraws / len(self.days)))

    def _specs(self, drivers: Drivers, redraws: int = 0, first: int = 0) -> list[ReplaySpec]:
        order = self.days[0][1].driver_order if drivers else ORDERS[0]
        return [
            ReplaySpec.of_redraw(
                for_planning(day) if first else day, self.policy, own, first + number, delays=True
            )
            for day, settings in self.days
            for own in [replace(settings, drivers=drivers, driver_order=order)]
            for number in range(self._each(redraws or self.redraws))
        ]


def _with_ends(name: str) -> list[str]:
    return [name, f"{name}_low", f"{name}_high"]


def _busy_table(answers: Sequence[Arrays]) -> pd.DataFrame:
    each = [pd.Series(answer["busy"], answer["minute"].astype(int)) for answer in answers]
    busy = pd.concat(each, axis=1).sort_index().fillna(0)
    table = pd.DataFrame({"usual": busy.mean(axis=1), "most": busy.max(axis=1).astype(int)})
    return table.reset_index(names="minute")


def _curve_table(numbers: Sequence[int], answers: Sequence[Arrays]) -> pd.DataFrame:
    """Tabulate the missed bags, what the shortage adds, and what tightest first saves of them."""
    ready, tightest = np.array([answer["missed"] for answer in answers]).transpose(1, 2, 0)
    enough = np.array([answer["enough"] for answer in answers])
    table = pd.DataFrame({"drivers": numbers, "missed": ready.mean(axis=1)})
    for name, differences in (("added", ready - enough), ("tightest_saves", ready - tightest)):
        table[_with_ends(name)] = list(map(mean_interval, differences))
    return table
