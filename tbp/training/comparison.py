"""Measure two ways of placing one flight, and find a cause of their gap that the figures show."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np

from tbp.training.attempt import Attempt
from tbp.training.feedback import FULL, AreaOption, LoadBars, areas_in_words
from tbp.training.grader import LOOK_AHEAD_MINUTES, GradedChoice
from tbp.training.load_bars import area_bars, work_and_capacity
from tbp.training.stretch import SETTINGS
from tbp_core.model import NONE, Facts, Floats, Ints, price

Cause = Literal[
    "tight", "trust", "late", "driving", "belt",
    "jam", "make-way", "spill", "later", "headroom", "busy", "busy-later", "close",
]  # fmt: skip
ABOUT_QUEUES = ("jam", "make-way", "spill", "later", "headroom")
LEAST_PERCENT, LEAST_BAG_MINUTES, LEAST_BAGS = 5, 10, 3
"""Smaller differences between two peaks, queues or loads are too slight to be given as a cause."""
LEAST_SHARE = 0.25
"""A cause makes up at least this share of the gap."""


class Pair(NamedTuple):
    """A pair has one figure under the worse and under the better choice, rounded as it is shown."""

    worse: float
    better: float

    @property
    def gap(self) -> float:
        return round(self.worse - self.better, 6)


@dataclass(frozen=True, eq=False)
class Comparison:
    """A comparison sets two plans for a graded choice's window against each other."""

    attempt: Attempt
    choice: GradedChoice
    worse_plan: Ints
    better_plan: Ints

    @property
    def worse(self) -> AreaOption:
        return self._options[0]

    @property
    def better(self) -> AreaOption:
        return self._options[1]

    @property
    def cause(self) -> Cause:
        return self.causes[0] if self.causes else "close"

    @cached_property
    def causes(self) -> list[Cause]:
        """List what the better choice saves, the most first, as far as some figure shows it."""
        choice, worse, better = self.choice, self.worse, self.better
        points = choice.deadline.prices.points(SETTINGS.weights)
        saved = {term: float(np.subtract(*self._sums(values))) for term, values in points.items()}
        gap = choice.window.objective(self.worse_plan) - choice.window.objective(self.better_plan)
        farther = worse.drive_minutes > better.drive_minutes
        parts: list[tuple[float, Cause | None]] = [
            (saved["missed"] + saved["late"], self._risk_cause()),
            (saved["drive"], "driving" if farther else None),
            (saved["belt"], "belt" if self.belt_minutes.gap > 0 else None),
            (gap - sum(saved.values()), self._crowding_cause()),
        ]
        parts.sort(key=lambda part: -part[0])
        return [cause for part, cause in parts if cause and part >= LEAST_SHARE * gap]

    @property
    def late_bags(self) -> Pair:
        return Pair(*self._sums(self.choice.deadline.prices.late).round(1))

    @property
    def belt_minutes(self) -> Pair:
        bags = max(1.0, self.choice.window.bags[self.choice.rows].sum())
        return Pair(*(self._sums(self.choice.deadline.prices.belt_seconds) / 60 / bags).round(1))

    @cached_property
    def waiting(self) -> Pair:
        """Return the bag-minutes in a queue that the flight adds to the trainee's charts."""
        return self._waiting_beside(self._charted)

    @cached_property
    def waiting_later(self) -> Pair:
        """Return the same, with the desk's other flights where they were best sent."""
        return self._waiting_beside(self._rearranged)

    @cached_property
    def waiting_expected(self) -> Pair:
        """Return the same again, as a mean over the ways in which the estimates may turn out."""
        return Pair(*(SETTINGS.step_minutes * self._expected_above(1.0)).round())

    @cached_property
    def busy_bags(self) -> Pair:
        """Return the bags that the flight is expected to add above the desired level."""
        return Pair(*self._expected_above(self.choice.window.levels[:, :1]).round())

    @cached_property
    def followers(self) -> list[str]:
        """Name the flights that were best sent to the worse areas, but not on their charts."""
        there = np.isin(self._rearranged, self._areas[0]) & (self._charted != self._rearranged)
        return self._other_flights(there)

    @cached_property
    def movable(self) -> list[str]:
        """Name the open flights that fill the better choice's charts, and were better elsewhere."""
        return self._other_flights(self._in_the_way)

    @cached_property
    def peak_without_movable(self) -> int:
        plan = self._with(np.where(self._in_the_way, NONE, self._charted), self._areas[1])
        return max(chart.own_peak.percent for chart in self._bars([plan])[0])

    def _risk_cause(self) -> Cause | None:
        shown = Pair(self.worse.shown_at_risk, self.better.shown_at_risk).gap
        if (expected := Pair(self.worse.at_risk, self.better.at_risk).gap) > 0:
            return "tight" if shown >= expected / 2 else "trust"
        return "late" if self.late_bags.gap > 0 else None

    def _crowding_cause(self) -> Cause | None:
        """Take the plainest reading that holds, from the charts' headings to what they hide."""
        peak = self.worse.peak.percent
        if peak > FULL and peak >= self.better.peak.percent + LEAST_PERCENT:
            return "jam"
        if peak > FULL and self.movable and peak >= self.peak_without_movable + LEAST_PERCENT:
            return "make-way"
        enough = max(LEAST_BAG_MINUTES, self.waiting_expected.gap / 2)
        if self.waiting.gap >= enough:
            return "spill"
        if self.followers and self.waiting_later.gap >= enough:
            return "later"
        if self.waiting_expected.gap >= LEAST_BAG_MINUTES:
            return "headroom"
        if self.busy_bags.gap < LEAST_BAGS:
            return None
        desired = min(chart.levels[0] for chart in self.worse.charts)
        if peak > max(desired, self.better.peak.percent):
            return "busy"
        return "busy-later" if self.followers else None

    @cached_property
    def _areas(self) -> list[Ints]:
        return [plan[self.choice.rows] for plan in (self.worse_plan, self.better_plan)]

    @cached_property
    def _trips(self) -> Ints:
        return self.choice.window.trips[self.choice.rows]

    @cached_property
    def _facts(self) -> Facts:
        """Return the desk's facts, whose waits for a driver go by the trainee's own areas."""
        number = self.attempt.record.solves_until(self.choice.deadline.minute) - 1
        return self.attempt.trainee.solves[number].situation.known.facts

    @cached_property
    def _charted(self) -> Ints:
        """Return the areas of the other trips on the trainee's charts at the last minute."""
        choice = self.choice
        plan = self.attempt.charted_at(choice.deadline.minute)
        # Of two flights that came within one minute, the first is graded, and drawn, as given.
        for arrival, rows in choice.deadline.locking.items():
            if arrival == choice.arrival:
                break
            plan[choice.window.trips[rows]] = choice.plan[rows]
        plan[self._trips] = NONE
        return plan

    @cached_property
    def _rearranged(self) -> Ints:
        plan = self._charted.copy()
        plan[self.choice.window.trips] = self.better_plan
        plan[self._trips] = NONE
        return plan

    @cached_property
    def _in_the_way(self) -> np.ndarray:
        return np.isin(self._charted, self._areas[1]) & (self._charted != self._rearranged)

    @cached_property
    def _options(self) -> list[AreaOption]:
        hub, rows, prices = self.attempt.hub, self.choice.rows, self.choice.deadline.prices
        curve, options = self.attempt.stretch.settings.missed_curve, []
        plans = [self._with(self._charted, areas) for areas in self._areas]
        for areas, charts in zip(self._areas, self._bars(plans), strict=True):
            shown = price(hub, self._facts, curve, self._trips, areas)
            option = AreaOption(
                areas=areas_in_words(hub.area_names[areas].tolist()),
                at_risk=round(float(prices.missed[rows, areas].sum()), 1),
                shown_at_risk=round(float(shown.missed.sum()), 1),
                drive_minutes=float(np.round(prices.drive_seconds[rows, areas].mean() / 60, 1)),
                charts=[charts[area] for area in dict.fromkeys(areas.tolist())],
            )
            options.append(option)
        return options

    def _bars(self, plans: list[Ints]) -> list[list[LoadBars]]:
        cases, minute = [(self._facts, plan) for plan in plans], self.choice.deadline.minute
        return area_bars(self.attempt.hub, cases, self._trips, minute, minute)

    def _with(self, others: Ints, areas: Ints) -> Ints:
        plan = others.copy()
        plan[self._trips] = areas
        return plan

    def _sums(self, values: Floats) -> Floats:
        return np.array([values[self.choice.rows, areas].sum() for areas in self._areas])

    def _waiting_beside(self, others: Ints) -> Pair:
        step, minute = SETTINGS.step_minutes, self.choice.deadline.minute
        steps = range(minute // step, (minute + LOOK_AHEAD_MINUTES) // step)

        def queued(plan: Ints) -> float:
            return _above(*work_and_capacity(self.attempt.hub, self._facts, plan, steps))

        before = queued(others)
        added = (queued(self._with(others, areas)) - before for areas in self._areas)
        return Pair(*(round(step * bags) for bags in added))

    def _expected_above(self, level: Floats | float) -> Floats:
        window, plan, bags = self.choice.window, self.better_plan.copy(), []
        for areas in (np.full(len(self._trips), NONE), *self._areas):
            plan[self.choice.rows] = areas
            bags.append(_above(window.work(window.load(plan)), level * window.capacity))
        return np.maximum(0.0, np.array(bags[1:]) - bags[0]) / window.scenario_count

    def _other_flights(self, trips: np.ndarray) -> list[str]:
        hub = self.attempt.hub
        arrivals = np.unique(hub.trips.arrival[trips])
        return list(hub.arrival_names[arrivals[self._facts.on_block[arrivals].argsort()]])


def _above(work: Floats, limit: Floats) -> float:
    """Add up the work over a limit, in the steps in which the area is open."""
    return float((np.maximum(0.0, work - limit) * (limit > 0)).sum())
