"""Attempts in the records, played as the page would."""

from tbp_core.training.attempt import FOLLOW
from tbp_core.training.exercise import shipped_exercises
from tbp_ui.training.catalogue import begin_attempt, set_up
from tbp_ui.training.open_attempt import OpenAttempt

OWNER = "0" * 32


def first_exercise():
    return set_up(shipped_exercises()[1], exam=False, speed=0)


def begin():
    return OpenAttempt(begin_attempt(OWNER, first_exercise()))


def follow_all(opened):
    trips = opened.attempt.advice.window.trips.tolist()
    opened.perform({"kind": "assign", "id": "all", "trips": trips, "area": FOLLOW})


def move(opened, kind, times=1):
    for _ in range(times):
        opened.perform({"kind": kind, "minute": opened.attempt.minute})
