"""Show the flights that cost most against hindsight, and which of them were luck."""

from collections.abc import Sequence

from tbp.analysis import DayReview
from tbp.experiments import COSTLY_SHARE, Arrays, Regrets, follows_a_log, with_marks
from tbp.training import exercise_on_trouble
from tbp_core.day import clock
from tbp_ui.background.open_days import OpenDay
from tbp_ui.components.controls import folding_section
from tbp_ui.components.markup import show_text
from tbp_ui.components.table import show_table
from tbp_ui.panels.redraws import await_answers, draws, kept_answers
from tbp_ui.reports.caveats import redraws_in_words
from tbp_ui.reports.tables import frame_rows
from tbp_ui.research import HINDSIGHT
from tbp_ui.view import View
from tbp_ui.views.review.flights import link_to
from tbp_ui.views.review.practice import offer_practice

MARKS_EXPLAINED = (
    f"A flight is costly again in a redraw if it loses at least {COSTLY_SHARE:.0%} of these points."
)
NOTE = (
    "The points that it is expected to save, had this flight alone gone where a heuristic's "
    "hindsight plan sends it. Select one for its story."
)
NO_DRIVERS = "Hindsight leaves drivers out, so these points are as if one were always free."


def show_hindsight(view: View, day: OpenDay, review: DayReview) -> None:
    """Show a folded section, whose redraws start when it is opened."""
    label = "With hindsight, which flights should have gone elsewhere?"
    with folding_section(label, HINDSIGHT) as section:
        if section.open:
            _show_regrets(view, day, review)


def marks_so_far(view: View, day: OpenDay) -> Sequence[Arrays]:
    """Return the answers that tell luck from the rest, if the page has worked them all out."""
    return kept_answers(_questions(view, day))


def _questions(view: View, day: OpenDay) -> list[Regrets]:
    if follows_a_log(view.policy):
        return []
    return list(map(Regrets, draws(view, day, view.policy, view.settings, delays=False)))


def _show_regrets(view: View, day: OpenDay, review: DayReview) -> None:
    regrets, doing = review.regrets, "Checking which of these were luck"
    questions = _questions(view, day)
    if questions and (answers := await_answers(questions, "review", doing)):
        about = redraws_in_words(day.day, view.settings, view.redraws, delays=False)
        show_text(f"{about.replace(' Intervals are 95%.', '')} {MARKS_EXPLAINED}", "quiet")
        regrets = with_marks(regrets, day.timeline.hub, answers)
    flights = [link_to("arrival", name) for name in regrets["flight"]]
    shown = regrets.assign(minute=regrets["minute"].map(clock)).rename(columns={"minute": "time"})
    note = f"{NOTE} {NO_DRIVERS}" if view.settings.drivers else NOTE
    show_table(
        "against-hindsight", *frame_rows(shown), note=note, empty="None.",
        on_pick=lambda at: view.look_up(flights[at]) if at < len(flights) else None,
    )  # fmt: skip
    came, points = regrets["minute"].to_numpy(float) + 1, regrets["points"].to_numpy(float)
    offer_practice(view, exercise_on_trouble(day.id, day.timeline, came, points), "hindsight")
