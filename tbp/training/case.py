"""A judged decision as its trainee met it: what the desk showed, and why it was costly."""

from dataclasses import dataclass
from functools import cached_property

from tbp.training.advice import COSTLY_POINTS
from tbp.training.attempt import Attempt, change_to
from tbp.training.feedback import Option, Ruling
from tbp.training.judge import Call
from tbp.training.pictures import option_of
from tbp_core.day.clock import clock
from tbp_core.model.arrays import NONE

LEAST_MARKS = 1.0
"""A loss of less is not worth a trainee's attention, and is called sound."""


@dataclass(frozen=True, eq=False)
class Case:
    """A call, with what the trainee saw and what it cost them."""

    attempt: Attempt
    call: Call
    marks: float

    @property
    def flight(self) -> str:
        return str(self.attempt.hub.arrival_names[self.call.arrival])

    @cached_property
    def decided(self) -> bool:
        trips = self.call.window.trips[self.call.rows]
        return bool((self.attempt.charted_at(self.call.moment.minute)[trips] != NONE).all())

    @property
    def sound(self) -> bool:
        """A small share of a jam is still a share of it, however little is left of the mark."""
        loss = self.call.loss
        return loss < COSTLY_POINTS or (self.marks < LEAST_MARKS and loss < 10 * COSTLY_POINTS)

    @property
    def stale(self) -> bool:
        """News came after the trainee last decided it."""
        then, last = self.attempt.decided_on.get(self.call.arrival), self.call.moment.known
        if then is None or not self.decided:
            return False
        told = (then.now < e.announced <= last.now for e in self.attempt.stretch.disruptions)
        return any(told) or bool(change_to(self.call.arrival, then, last))

    @cached_property
    def cause(self) -> str:
        """One of the parts, or `trust` for a risk to bags that the estimate alone did not show."""
        parts, chosen, best = self.call.parts._asdict(), self.chosen, self.best
        cause = max(parts, key=parts.__getitem__)
        hidden = chosen.shown_at_risk - best.shown_at_risk < (chosen.at_risk - best.at_risk) / 2
        return "trust" if cause == "tight" and hidden else cause

    @cached_property
    def chosen(self) -> Option:
        return option_of(self.attempt, self.call, self.call.theirs[self.call.rows])

    @cached_property
    def best(self) -> Option:
        return option_of(self.attempt, self.call, self.call.best[self.call.rows])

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
        if self.call.risks_a_queue:
            return (
                f"On the estimates {area} reached only {percent:.0f}%, but had a flight come a few "
                "minutes off its estimate, there would have been a queue."
            )
        return f"It took the room at {area} that flights just behind it needed more."

    def ruling(self) -> Ruling:
        return Ruling(
            flight=self.flight,
            minute=self.call.moment.minute,
            bags=int(self.call.window.bags[self.call.rows].sum()),
            chosen=self.chosen.areas,
            decided=self.decided,
            better="" if self.sound else self.best.areas,
            marks=round(self.marks, 1),
            why=self.why,
        )
