"""Make an exercise of the trouble that the review shows, and open the desk on it."""

import pandas as pd
import streamlit as st

from tbp.training import Exercise, exercise_on_trouble
from tbp_core.day import clock
from tbp_ui.access import current_visitor
from tbp_ui.background.open_days import OpenDay, open_day
from tbp_ui.navigation import go_to_page
from tbp_ui.panels.saving import saving
from tbp_ui.storage import records
from tbp_ui.storage.days import keep_variant
from tbp_ui.storage.records import Setup
from tbp_ui.storage.saved_files import save_exercise
from tbp_ui.view import View
from tbp_ui.views.training.setting_up import begin_attempt, checked_stretch

HELP = (
    "Save these minutes as an exercise, and take the dispatcher's desk. It plays the day as it "
    "happened, with all its flights and without your changes to the settings."
)


def exercise_behind(day: OpenDay, flights: pd.DataFrame, minute: int | None) -> Exercise | None:
    """Draft an exercise from a table of a `DayReview.flights...` method, by its first amount.

    Missed bags go by those that a dispatcher could have saved, if there are any.
    """
    on_block, shares = flights["on_block"].to_numpy(float), flights.iloc[:, 4].to_numpy(float)
    savable = flights.filter(["area", "queueing"]).sum(axis=1).to_numpy(float)
    shares = savable if (savable > 0).any() else shares
    return exercise_on_trouble(day.id, day.timeline, on_block, shares, minute)


def offer_practice(view: View, exercise: Exercise | None, key: str) -> None:
    """Show a button that saves the exercise and leads to its desk."""
    if exercise is None:
        return
    label = f"Practise {clock(exercise.start)} to {clock(exercise.end)}"
    if not st.button(label, f"practise-{key}", help=HELP, type="tertiary"):
        return
    with saving() as saved, st.spinner("Setting up the exercise"):
        view.attempt = _attempt_at(exercise)
    if saved:
        view.tab = ""
        go_to_page("training")


def _attempt_at(exercise: Exercise) -> int:
    """Begin an attempt at the day as it happened, unless a press before has left one open."""
    token = current_visitor().token
    checked_stretch(exercise)
    # The review is of this very day, so no variant is drawn, whoever has played it before.
    day_id = keep_variant(open_day(exercise.day).day)
    setup = Setup(exercise=exercise, day=day_id, exam=False, speed=0, variant=0)
    save_exercise(exercise)
    mine = (one for one in records.attempts("owner", token) if one.round is None)
    same = (one for one in mine if (one.exercise, one.day) == (exercise, setup.day))
    return next((one.id for one in same if not one.finished), None) or begin_attempt(token, setup)
