"""Put an exercise and the way it is played into words, and let the user choose that way."""

import streamlit as st

from tbp.training import PASSES_NEEDED, WITHIN_ATTEMPTS, Exercise, shipped_exercises
from tbp_core.day import clock, counted
from tbp_ui.components.controls import choose_segment
from tbp_ui.storage.records import SavedAttempt, Setup

PACES = {0: "Self-paced", 1: "Against the clock", 2: "Clock at 2×", 4: "Clock at 4×"}
HELP_LEVELS = ("No help", "Warning", "Reason", "Answer")
ANSWER = HELP_LEVELS.index("Answer")
SIGN_OFF_RULE = (
    f"A sign-off takes {PASSES_NEEDED} passes within {WITHIN_ATTEMPTS} attempts in a row, each on "
    "flights that nobody has seen."
)


def choose_mode(key: str) -> tuple[bool, int]:
    """Ask whether it is an exam, and for the clock's speed."""
    speed = choose_segment("Pace", list(PACES), 0, f"{key}-pace", format_func=PACES.__getitem__)
    return st.toggle("Exam: no help, no rewind", key=f"{key}-exam"), speed


def mode_of(setup: Setup) -> str:
    """Name the pace, and the mode if it is an exam, such as "Exam, self-paced"."""
    return f"Exam, {PACES[setup.speed].lower()}" if setup.exam else PACES[setup.speed]


def speed_for(exercise: Exercise, chosen: int) -> int:
    """Return the chosen speed, or the exercise's own if that is faster."""
    return max(chosen, exercise.speed)


def state_of(attempt: SavedAttempt) -> str:
    """Say whether an attempt is finished or cut short, or else at which minute it stands."""
    if attempt.cut_short_at is not None:
        return f"cut short at {clock(attempt.cut_short_at)}"
    return "finished" if attempt.finished else f"at {clock(attempt.minute)}"


def span_of(exercise: Exercise) -> str:
    """Say how long an exercise lasts, when it starts, and any pace that it asks for."""
    span = f"{counted(exercise.end - exercise.start, 'minute')} from {clock(exercise.start)}"
    return f"{span}, {PACES[exercise.speed].lower()}" if exercise.speed else span


def details_of(exercise: Exercise) -> str:
    """Say what tells an exercise from another with its title: its span and, if own, its tag."""
    if exercise in shipped_exercises():
        return span_of(exercise)
    return f"{span_of(exercise)}, #{exercise.tag}"


def label_of(exercise: Exercise) -> str:
    """Give an exercise's title with its details in brackets."""
    return f"{exercise.title} ({details_of(exercise)})"
