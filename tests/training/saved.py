"""Attempts in the records, played as the page would."""

from streamlit.testing.v1 import AppTest

from tbp import load_day
from tbp.training.exercise import Exercise
from tbp.training.trainee_policy import FOLLOW
from tbp_core.replay.disruptions import Disruption
from tbp_ui import access
from tbp_ui.storage.days import keep_variant
from tbp_ui.storage.records import Setup
from tbp_ui.views.training.open_attempt import OpenAttempt
from tbp_ui.views.training.setting_up import begin_attempt
from tests.days import ROOT

OWNER = "0" * 32
EXERCISE = Exercise(
    title="A short wave", brief="The halls are filling.", lesson="", day="small", start=480, end=495
)
"""The tests' own, so that they do not hang on the shipped course."""


def first_exercise(*, exam=False, speed=0):
    """Always on the day itself, so that no test hangs on the luck of a variant."""
    day = keep_variant(load_day("small"))
    return Setup(exercise=EXERCISE, day=day, exam=exam, speed=speed, variant=10**6 * exam)


def begin():
    return OpenAttempt(begin_attempt(OWNER, first_exercise()))


def closure(minute):
    return Disruption(
        kind="area-closed", announced=minute, start=minute + 8, end=minute + 28, area="A-HALL"
    )


def follow_all(opened):
    trips = opened.attempt.advice.window.trips.tolist()
    opened.perform({"kind": "assign", "id": "all", "trips": trips, "area": FOLLOW})


def move(opened, kind, times=1):
    for _ in range(times):
        opened.perform({"kind": kind, "minute": opened.attempt.minute})


def app_for(role, page=None, token=OWNER, **query):
    app = AppTest.from_file(ROOT / "app.py", default_timeout=120)
    app.session_state["visitor"] = access.Visitor(role, "", token)
    if page == "instructor":  # its parts, without the detour
        page, query = "training", {"tab": "class"} | query
    app.query_params.update(query)
    return (app.switch_page(f"pages/{page}.py") if page else app).run()


def said(app):
    assert not app.exception
    notes = [*app.toast, *app.error, *app.subheader]
    return " ".join([*(note.value for note in notes), *(h.proto.body for h in app.get("html"))])


def button(app, label):
    return next(button for button in app.button if button.label == label)
