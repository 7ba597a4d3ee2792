"""Review a graded choice as its trainee met it: what the desk showed, and why it was costly."""

from dataclasses import dataclass
from functools import cached_property

from tbp.training.assessment import COSTLY_POINTS
from tbp.training.attempt import Attempt, describe_change
from tbp.training.feedback import AreaOption, FlightGrade
from tbp.training.grader import GradedChoice
from tbp.training.load_bars import area_bars
from tbp_core.day import clock, listed
from tbp_core.model import NONE, Ints, price

LEAST_MARKS = 1.0
"""A loss of less is not worth a trainee's attention, and is called sound."""


@dataclass(frozen=True, eq=False)
class ChoiceReview(GradedChoice):
    """A review is a graded choice with what the trainee saw and the marks that it cost."""

    attempt: Attempt
    marks: float

    @property
    def flight(self) -> str:
        return str(self.attempt.hub.arrival_names[self.arrival])

    @cached_property
    def decided(self) -> bool:
        trips = self.window.trips[self.rows]
        return bool((self.attempt.charted_at(self.deadline.minute)[trips] != NONE).all())

    @property
    def sound(self) -> bool:
        """Tell whether the loss is slight. A share of a jam is not, even if it cost few marks."""
        return self.loss < COSTLY_POINTS * (10 if self.marks < LEAST_MARKS else 1)

    @property
    def stale(self) -> bool:
        """Tell whether news came after the trainee last decided the flight."""
        then, last = self.attempt.known_when_decided.get(self.arrival), self.deadline.known
        if then is None or not self.decided:
            return False
        told = (then.now < e.announced <= last.now for e in self.attempt.stretch.disruptions)
        return any(told) or bool(describe_change(self.arrival, then, last))

    @cached_property
    def cause(self) -> str:
        """Name the loss's main cause, or `trust` for a risk that the estimate alone hid."""
        parts, chosen, best = self.by_cause._asdict(), self.chosen, self.best
        cause = max(parts, key=parts.__getitem__)
        hidden = chosen.shown_at_risk - best.shown_at_risk < (chosen.at_risk - best.at_risk) / 2
        return "trust" if cause == "tight" and hidden else cause

    @cached_property
    def chosen(self) -> AreaOption:
        return self._option(self.plan[self.rows])

    @cached_property
    def best(self) -> AreaOption:
        return self._option(self.best_plan[self.rows])

    @cached_property
    def peak(self) -> tuple[float, str, int]:
        """Return the percent, area and minute of the highest bar that the flight is in."""
        charts = self.chosen.charts
        bars = [
            (others + own, chart.area, chart.first_minute + at * chart.step_minutes)
            for chart in charts
            for at, (others, own) in enumerate(zip(chart.others, chart.own, strict=True))
            if own > 0
        ]
        return max(bars, default=(0.0, charts[0].area, charts[0].first_minute))

    @property
    def why(self) -> str:
        chosen, best = self.chosen, self.best
        if self.sound:
            return "Nothing known then was clearly better."
        if self.cause == "tight":
            return (
                f"{chosen.at_risk:.1f} of its bags were at risk there, against {best.at_risk:.1f} "
                "with the better choice."
            )
        if self.cause == "trust":
            return (
                f"On the estimate {chosen.shown_at_risk:.1f} of its bags were at risk there, but "
                f"{chosen.at_risk:.1f} if you allow for the flight coming late."
            )
        if self.cause == "driving":
            return (
                f"The drive was {chosen.drive_minutes:.1f} minutes a trip, against "
                f"{best.drive_minutes:.1f}, and it gained nothing worth that."
            )
        percent, area, minute = self.peak
        if percent > 100:
            return f"With it, {area} was heading for {percent:.0f}% at {clock(minute)}."
        if self.risks_a_queue:
            return (
                f"On the estimates {area} reached only {percent:.0f}%, but had a flight come a few "
                "minutes off its estimate, there would have been a queue."
            )
        return f"It took the room at {area} that flights just behind it needed more."

    def grade(self) -> FlightGrade:
        return FlightGrade(
            flight=self.flight,
            minute=self.deadline.minute,
            bags=int(self.window.bags[self.rows].sum()),
            chosen=self.chosen.areas,
            decided=self.decided,
            better="" if self.sound else self.best.areas,
            marks=round(self.marks, 1),
            why=self.why,
        )

    def _option(self, areas: Ints) -> AreaOption:
        """Show the flight at those areas, on the charts that the trainee had at its last minute."""
        hub, rows, minute = self.attempt.hub, self.rows, self.deadline.minute
        facts, prices = self.deadline.known.facts, self.deadline.prices
        trips, plan = self.window.trips[rows], self.attempt.charted_at(minute)
        # Of two flights that came within one minute, the first is graded, and drawn, as given.
        for arrival, its_rows in self.deadline.locking.items():
            if arrival == self.arrival:
                break
            plan[self.window.trips[its_rows]] = self.plan[its_rows]
        plan[trips] = areas
        charts = area_bars(hub, facts, plan, trips, minute, minute)
        shown = price(hub, facts, self.attempt.stretch.settings.missed_curve, trips, areas)
        return AreaOption(
            areas=_in_words(hub.area_names[areas].tolist()),
            at_risk=round(float(prices.missed[rows, areas].sum()), 1),
            shown_at_risk=round(float(shown.missed.sum()), 1),
            drive_minutes=round(float(prices.drive_seconds[rows, areas].mean()) / 60, 1),
            charts=[charts[area] for area in dict.fromkeys(areas.tolist())],
        )


def _in_words(areas: list[str]) -> str:
    """Name the areas, given one for each trip, with the trips' numbers if they differ."""
    trips: dict[str, list[str]] = {}
    for number, area in enumerate(areas, 1):
        trips.setdefault(area, []).append(str(number))
    parts = [
        f"{area} ({'trips' if len(its) > 1 else 'trip'} {', '.join(its)})"
        for area, its in trips.items()
    ]
    return listed(parts, most=len(parts)) if len(trips) > 1 else areas[0]
