"""Propose staffing: extra hours, or shifts planned on some redraws and checked on others."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from tbp.analysis import Interval, Outcome, percent_change
from tbp.data import PROPOSED, default_settings
from tbp.experiments.cache import Arrays, Store, key_of
from tbp.experiments.changes.change import Change, Shift
from tbp.experiments.code_version import TBP_CODE
from tbp.experiments.forecasts.coming_day import for_planning
from tbp.experiments.redraws.replay_spec import ReplaySpec, redraw_specs
from tbp.experiments.redraws.shuffling import require_redraws
from tbp.experiments.redraws.verdicts import effects, figure_of, mean_figures
from tbp.experiments.runner import Job, Runner
from tbp.experiments.staffing.crew_prices import CrewPrices
from tbp.experiments.staffing.shift_milp import cheapest_rates
from tbp.experiments.staffing.shift_rules import ShiftRules, capacity_hours
from tbp.experiments.what_ifs.effect import Effect
from tbp_core.day import Day
from tbp_core.model import (
    Floats,
    Settings,
    SettingsError,
    changed_from_defaults,
    with_changes,
)
from tbp_core.policies import Policy

ROUNDS, REDRAWS_A_ROUND = 3, 8
PLANNING_SEEDS = 10**6
"""Planning counts its redraws from this far above the seeds of the check."""
MOST_EXTRA_HOURS = 8
SAME_SHARE, SAME_BAGS = 0.02, 1.0
"""Shifts do as well as today's if they surely add less than this share, or these missed bags."""
FEWER_HOURS_SHARE = 0.01
"""A smaller saving of hours is not worth a new roster."""
_MISSED = "missed_bags_with_queueing"


@dataclass(frozen=True, eq=False)
class Proposal:
    """A proposal holds shifts, and how they did against today's on the check's redraws."""

    rules: ShiftRules
    shifts: tuple[Shift, ...]
    usual: dict[str, float]
    added: dict[str, Interval]
    """`usual` has each figure's mean under today's shifts, and this has what the shifts add."""
    redraws: int
    cost_percent: Interval
    """It is what they add to the cost, in percent of today's."""
    by_bags: bool = False
    """With limited drivers, missed bags decide: late tugs smooth the peaks, and so the points."""

    @property
    def hours(self) -> float:
        return capacity_hours(self.shifts)

    @property
    def person_hours(self) -> float:
        return self.rules.in_people(self.hours)

    @property
    def is_better(self) -> bool:
        return self.added[_MISSED if self.by_bags else "objective"].sign < 0

    @property
    def saves_hours(self) -> bool:
        return self.hours <= (1 - FEWER_HOURS_SHARE) * self.rules.todays_hours

    @property
    def changes_nothing(self) -> bool:
        return not self.saves_hours and all(one.is_zero for one in self.added.values())

    @property
    def does_as_well(self) -> bool:
        """Tell whether the check rules out any loss that matters. A wide interval does not."""
        bags = self.added[_MISSED].high <= max(SAME_BAGS, SAME_SHARE * self.usual[_MISSED])
        return bags and (self.by_bags or self.cost_percent.high <= 100 * SAME_SHARE)

    @property
    def is_advised(self) -> bool:
        """Tell whether they are better, as good on fewer hours, or needed to keep a limit."""
        leaner = self.saves_hours and self.does_as_well
        return self.is_better or leaner or not self.rules.allow_today

    @property
    def advised(self) -> tuple[Shift, ...]:
        """Return these shifts, or else all that the day has, also outside the planned hours."""
        return self.shifts if self.is_advised else self.rules.whole_roster


def staffed_hours(outcome: Outcome, bags_a_minute: float) -> list[Change]:
    """Return extra staff for the hours when an area is most crowded, or shut while others are."""
    hour = np.array(outcome.steps) * outcome.settings.step_minutes // 60
    spill = (outcome.capacity == 0) * outcome.crowding.mean(axis=0)
    need = np.array([np.bincount(hour - hour[0], row) for row in outcome.crowding + spill])
    neediest = np.argsort(-need, axis=None, kind="stable")[:MOST_EXTRA_HOURS]
    areas, hours = np.unravel_index(neediest[need.flat[neediest] > 0], need.shape)
    names, starts = outcome.hub.area_names[areas], (60 * (hour[0] + hours)).tolist()
    return [
        Change(kind="extra-staff", value=bags_a_minute, area=name, start=start, end=start + 60)
        for name, start in zip(names, starts, strict=True)
    ]


def staffing_table(shifts: Sequence[Shift], date: pd.Timestamp, rate: float) -> pd.DataFrame:
    """Return shifts as the staffing table of a day with this date, at `rate` a person.

    Its `basis` keeps the file from being read back as a real roster.
    """
    table = pd.DataFrame(shifts, columns=["area", "start", "end", "bags_per_minute"])
    times = {e: date + pd.to_timedelta((60 * table[e]).round(), "s") for e in ("start", "end")}
    return table.assign(**times, people=(table["bags_per_minute"] / rate).round(3), basis=PROPOSED)


@dataclass(frozen=True)
class ShiftPlanner:
    """A planner proposes shifts for some days, whose first gives today's shifts for them all."""

    days: Sequence[Day]
    policy: Policy
    settings: Settings
    redraws: int
    runner: Runner
    given: Mapping[str, Any] = field(default_factory=dict)
    """These settings hold on every day, even where they are the first day's own."""

    def propose(self, budgets: Sequence[ShiftRules]) -> list[Proposal]:
        for day in self.days:
            if tuple(day.tables["areas"]["area"]) != budgets[0].area_names:
                raise SettingsError(f"{day.name} has other areas than {self.days[0].name}")
        require_redraws(self.redraws)
        each = max(2, math.ceil(self.redraws / len(self.days)))
        checks = [
            spec
            for day in self.days
            for spec in redraw_specs(day, self.policy, self._settings_on(day), each, delays=True)
        ]
        planning = ROUNDS * (max(REDRAWS_A_ROUND, len(self.days)) + 1)
        self.runner.progress.total += len(budgets) * (planning + 2 * len(checks) - each)
        return [self._check(rules, self._plan(rules), checks, each) for rules in budgets]

    def _plan(self, rules: ShiftRules) -> tuple[Shift, ...]:
        """Plan in rounds, each of which prices the crews on replays under the last one's shifts."""
        rates, prices = rules.rates_of(rules.today), dict[str, Floats]()
        # At first no area is shut while another is open, so that each gets its chance.
        spread = rates.sum(axis=0) * rules.caps[:, None] / rules.caps.sum()
        rates, each = np.where(rates > 0, rates, spread), max(REDRAWS_A_ROUND, len(self.days))
        for first in range(0, ROUNDS * each, each):
            changes = [Change(kind="shifts", shifts=rules.shifts_of(rates))]
            specs = [self._planning_spec(first + n).with_changes(changes) for n in range(each)]
            answers = self.runner.run_all([CrewPrices(spec, rules) for spec in specs])
            for name in ("costs", "pooled"):
                found = np.mean([arrays[name] for arrays in answers], axis=0)
                prices[name] = (prices.get(name, found) + 2 * found) / 3
            rates = self.runner.run_all([_ChooseRates(prices, rules)])[0]["rates"]
        return rules.shifts_of(rates)

    def _planning_spec(self, number: int) -> ReplaySpec:
        day, redraw = self.days[number % len(self.days)], PLANNING_SEEDS + number
        settings = self._settings_on(day)
        return ReplaySpec.of_redraw(for_planning(day), self.policy, settings, redraw, delays=True)

    def _settings_on(self, day: Day) -> Settings:
        """Return a day's own defaults, with what the settings change of the first day's."""
        if day is self.days[0]:
            return self.settings
        changes = changed_from_defaults(self.settings, default_settings(self.days[0]))
        return with_changes(default_settings(day), {**changes, **self.given})

    def _check(
        self, rules: ShiftRules, shifts: tuple[Shift, ...], specs: list[ReplaySpec], each: int
    ) -> Proposal:
        """Compare shifts with today's, which only the first `each` replays have already."""
        proposed, today = ((Change(kind="shifts", shifts=own),) for own in (shifts, rules.today))
        answers = self.runner.run_all([Effect(spec, proposed) for spec in specs])
        others = self.runner.run_all([Effect(spec, today) for spec in specs[each:]])
        for at, found in enumerate(others, each):
            answers[at] = {
                "figures": answers[at]["figures"] + found["added"],
                "added": answers[at]["added"] - found["added"],
            }
        by_bags = any(spec.settings.drivers for spec in specs)
        costs = figure_of(answers, "objective")
        percent = percent_change(costs, costs + figure_of(answers, "objective", "added"))
        usual, added = mean_figures(answers), effects(answers)
        return Proposal(rules, shifts, usual, added, len(specs), percent, by_bags)


@dataclass(frozen=True)
class _ChooseRates(Job):
    """This job solves the MILP of the shifts, in a worker because Pyomo takes over the output."""

    prices: Arrays
    rules: ShiftRules

    @cached_property
    def key(self) -> str:
        parts = *self.prices.values(), *vars(self.rules).values()
        return key_of("shifts", TBP_CODE, [np.asarray(part).tolist() for part in parts])

    def run(self, cache: Store) -> Arrays:
        costs, rules = self.prices["costs"], self.rules
        # An hour that gains next to nothing is left unspent, though the budget has room for it.
        an_hour = SAME_SHARE * float(costs.min(axis=2).sum()) / rules.todays_hours
        return {"rates": cheapest_rates(costs, rules, self.prices["pooled"], an_hour)}
