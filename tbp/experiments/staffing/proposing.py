"""Propose shifts over some redraws, and check them on others."""

import pickle
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import Executor, Future, as_completed
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from tbp.analysis.intervals import Interval, mean_interval
from tbp.experiments.cache import Arrays, Cache, key_of
from tbp.experiments.changes.change import Change, Shift
from tbp.experiments.redraws.questions import FIGURES, Draw, Effect, answer, draws_of
from tbp.experiments.redraws.shuffling import USUAL_REDRAWS
from tbp.experiments.redraws.verdicts import figure_of
from tbp.experiments.staffing.crew_prices import price_crews
from tbp.experiments.staffing.shift_milp import cheapest_rates
from tbp.experiments.staffing.shift_rules import Rules, capacity_hours
from tbp.experiments.workers import cores, local_workers
from tbp_core.day.day import Day
from tbp_core.model.arrays import TINY, Floats
from tbp_core.model.settings import Settings, SettingsError
from tbp_core.policies.policy import Policy

ROUNDS, REDRAWS_A_ROUND = 3, 8
PLANNING_SEEDS = 10**6
"""Planning counts its redraws from this far above the seeds of the check."""
CURVE_SHARES = (0.7, 0.85, 1.0, 1.15, 1.3)


@dataclass(frozen=True, eq=False)
class Proposal:
    rules: Rules
    shifts: tuple[Shift, ...]
    usual: dict[str, float]
    added: dict[str, Interval]
    """Both by FIGURES: under today's shifts, and what these add, on the check's redraws."""
    redraws: int

    @property
    def hours(self) -> float:
        return capacity_hours(self.shifts)

    @property
    def is_better(self) -> bool:
        return self.added["objective"].sign < 0

    @property
    def advised(self) -> tuple[Shift, ...]:
        """Today's stand unless these are clearly better, or today's break a limit."""
        rules, rates = self.rules, self.rules.rates_of(self.rules.today)
        allowed = (
            capacity_hours(rules.today) <= rules.hours + 1e-6
            and (rates <= rules.caps[:, None] + TINY).all()
            and rates.sum(axis=0).max() <= rules.peak + 1e-6
        )
        return rules.today if allowed and not self.is_better else self.shifts


def staffing_table(shifts: Sequence[Shift], date: pd.Timestamp) -> pd.DataFrame:
    table = pd.DataFrame(shifts, columns=["area", "start", "end", "bags_per_minute"])
    times = {e: date + pd.to_timedelta((60 * table[e]).round(), "s") for e in ("start", "end")}
    return table.assign(**times)


@dataclass(frozen=True, kw_only=True)
class Planner:
    """The first of the days gives today's shifts, which all of them are then replayed under."""

    days: Sequence[Day]
    policy: Policy
    settings: Settings
    cache: Cache
    redraws: int = USUAL_REDRAWS
    workers: int | None = None
    progress: Callable[[float], object] = lambda _: None
    """Gets shares from 0 to 1. It may raise to stop the work."""

    def propose(self, budgets: Sequence[Rules]) -> list[Proposal]:
        for day in self.days:
            if tuple(day.tables["areas"]["area"]) != budgets[0].area_names:
                raise SettingsError(f"{day.name} has other areas than {self.days[0].name}")
        draws_of(self.days[0], self.policy, self.settings, self.redraws)  # refuses a bad number
        jobs = ROUNDS * (max(REDRAWS_A_ROUND, len(self.days)) + 1) + len(self._checks())
        shares = iter(np.linspace(0, 1, len(budgets) * jobs + 1)[1:].tolist())
        with local_workers(self.workers or cores()) as (executor, _):
            run = _Run(executor, self.cache, lambda: self.progress(next(shares, 1.0)))
            return [self._checked(rules, self._planned(rules, run), run) for rules in budgets]

    def _planned(self, rules: Rules, run: "_Run") -> tuple[Shift, ...]:
        """Each round prices the crews on plans made for the last round's shifts."""
        rates, prices = rules.rates_of(rules.today), dict[str, Floats]()
        # At first no area is shut while another is open, so that each gets its chance.
        rates = np.where(
            rates > 0, rates, rates.sum(axis=0) * rules.caps[:, None] / rules.caps.sum()
        )
        each = max(REDRAWS_A_ROUND, len(self.days))
        for round_ in range(ROUNDS):
            shifts, jobs = rules.shifts_of(rates), []
            for number in range(round_ * each, (round_ + 1) * each):
                day = self.days[number % len(self.days)]
                seed = (self.settings.seed + PLANNING_SEEDS + number) % 2**63
                settings = replace(self.settings, seed=seed, engine="fast")
                draw = Draw.of(day, self.policy, settings, None)
                key = key_of(
                    "crews", draw.key, shifts, rules.sizes.tolist(), rules.crew, rules.totals[-1]
                )
                jobs.append((key, _prices, pickle.dumps(day), pickle.dumps(draw), shifts, rules))
            answers = run.all(jobs)
            for name in ("costs", "pooled"):
                found = np.mean([arrays[name] for arrays in answers], axis=0)
                prices[name] = (prices.get(name, found) + 2 * found) / 3
            limits = [np.asarray(value).tolist() for value in vars(rules).values()]
            key = key_of("shifts", [job[0] for job in jobs], float(prices["costs"].sum()), limits)
            rates = run.all([(key, _rates, prices, rules)])[0]["rates"]
        return rules.shifts_of(rates)

    def _checks(self) -> list[tuple[Day, Draw]]:
        each = max(2, -(-self.redraws // len(self.days)))
        return [
            (day, draw)
            for day in self.days
            for draw in draws_of(day, self.policy, self.settings, each, delays=True)
        ]

    def _checked(self, rules: Rules, shifts: tuple[Shift, ...], run: "_Run") -> Proposal:
        def figures(own: tuple[Shift, ...], day: Day, draw: Draw) -> tuple[Any, ...]:
            question = Effect(draw, (Change(kind="shifts", shifts=own),))
            return question.key, answer, pickle.dumps(question), pickle.dumps(day), self.cache

        checks = self._checks()
        answers = run.all([figures(shifts, *check) for check in checks])
        usual, added = (
            np.array([figure_of(answers, figure, part) for figure in FIGURES])
            for part in ("figures", "added")
        )
        others = [at for at, (day, _) in enumerate(checks) if day is not self.days[0]]
        for at, found in zip(
            others, run.all([figures(rules.today, *checks[at]) for at in others]), strict=True
        ):
            usual[:, at] += found["added"]
            added[:, at] -= found["added"]
        return Proposal(
            rules,
            shifts,
            dict(zip(FIGURES, usual.mean(axis=1).tolist(), strict=True)),
            dict(zip(FIGURES, map(mean_interval, added), strict=True)),
            len(checks),
        )


@dataclass(frozen=True)
class _Run:
    executor: Executor
    cache: Cache
    tick: Callable[[], object]

    def all(self, jobs: Iterable[tuple[Any, ...]]) -> list[Arrays]:
        """Each job is its key in the cache, a function and its arguments."""
        found: dict[int, Arrays] = {}
        running: dict[Future[Arrays], tuple[int, str]] = {}
        for at, (key, *call) in enumerate(jobs):
            if (kept := self.cache.get(key)) is None:
                running[self.executor.submit(*call)] = at, key
            else:
                found[at] = kept
                self.tick()
        for future in as_completed(running):
            at, key = running[future]
            found[at] = future.result()
            self.cache.put(key, found[at])
            self.tick()
        return [found[at] for at in range(len(found))]


def _prices(day: bytes, draw: bytes, shifts: tuple[Shift, ...], rules: Rules) -> Arrays:
    return price_crews(day, pickle.loads(draw), shifts, rules)


def _rates(prices: Arrays, rules: Rules) -> Arrays:
    return {"rates": cheapest_rates(prices["costs"], rules, prices["pooled"])}
