"""Review a graded choice as its trainee met it: what the desk showed, and why it was costly."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from tbp.training.assessment import COSTLY_POINTS
from tbp.training.attempt import Attempt, describe_change
from tbp.training.comparison import LEAST_PERCENT, Comparison
from tbp.training.feedback import FULL, FlightGrade, areas_in_words
from tbp.training.grader import GradedChoice
from tbp.training.lesson_check import followed_lesson, heeds_news, lesson_player
from tbp.training.reasons import explain
from tbp_core.model import NONE

LEAST_MARKS = 1.0
"""A loss of less is not worth a trainee's attention, and is called sound."""


@dataclass(frozen=True, eq=False)
class ChoiceReview(GradedChoice):
    """A review is a graded choice with what the trainee saw and the marks that it cost."""

    attempt: Attempt
    marks: float
    lesson_peak: int | None = None
    """If an unsound choice followed the lesson, its charts showed this percent when it was made."""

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

    @property
    def by_lesson(self) -> bool:
        """Tell whether it followed the lesson, which may also ask for another look after news."""
        unheeded = self.stale and heeds_news(self.attempt.stretch.exercise)
        return self.lesson_peak is not None and not unheeded

    @property
    def spoilt_by_news(self) -> bool:
        """Tell whether it is stale, and was not already against the lesson when it was made."""
        no_lesson = lesson_player(self.attempt.stretch.exercise) is None
        return self.stale and (no_lesson or self.lesson_peak is not None)

    @property
    def filled_since(self) -> bool:
        """Tell whether a choice that followed the lesson has since grown into a (longer) queue."""
        peak = self.comparison.worse.peak.percent
        return self.lesson_peak is not None and peak > max(FULL, self.lesson_peak + LEAST_PERCENT)

    @cached_property
    def comparison(self) -> Comparison:
        return Comparison(self.attempt, self, self.plan, self.best_plan)

    @property
    def lesson_note(self) -> str:
        """End a sentence that says that the choice followed the lesson."""
        then = f", as the bars then showed {self.lesson_peak}%" if self.filled_since else ""
        return f"followed the lesson{then}."

    @property
    def why(self) -> str:
        if self.sound:
            return "Nothing known then was clearly better."
        opening = f"The choice {self.lesson_note} " if self.by_lesson else ""
        return opening + explain(self.comparison)

    def grade(self) -> FlightGrade:
        names = self.attempt.hub.area_names
        chosen, best = (names[plan[self.rows]].tolist() for plan in (self.plan, self.best_plan))
        return FlightGrade(
            flight=self.flight,
            minute=self.deadline.minute,
            bags=int(self.window.bags[self.rows].sum()),
            chosen=areas_in_words(chosen),
            decided=self.decided,
            better="" if self.sound else areas_in_words(best),
            marks=round(self.marks, 1),
            why=self.why,
            by_lesson=self.by_lesson,
        )


def review_choices(
    attempt: Attempt, choices: Sequence[GradedChoice], marks_a_point: float
) -> list[ChoiceReview]:
    """Give each choice its marks, and note which of the unsound ones followed the lesson."""
    reviews = [
        ChoiceReview(**vars(one), attempt=attempt, marks=marks_a_point * one.loss)
        for one in choices
    ]
    faults = {one.arrival for one in reviews if not one.sound and one.decided}
    peaks = followed_lesson(attempt, faults)
    return [replace(one, lesson_peak=peaks.get(one.arrival)) for one in reviews]
