"""The debrief of a finished attempt, on the page and as a report."""

from collections.abc import Callable

from tbp_core.training.debrief import CostlyDecision
from tbp_core.training.feedback import Feedback, Ruling
from tbp_ui.components.markup import show_text
from tbp_ui.training.earlier_debrief import show_earlier_debrief
from tbp_ui.training.open_attempt import OpenAttempt

Review = Ruling | CostlyDecision
"""A decision that can be replayed: it has a `flight`, a `minute` and a `why`."""


def show_debrief(opened: OpenAttempt, replay: Callable[[Review], None]) -> None:
    told = opened.debrief
    if not isinstance(told, Feedback):
        show_earlier_debrief(opened, told, replay)
        return
    show_text(f"Mark {told.mark}", "lead")
