"""Another program holds training.sqlite: there is a message, and nothing is lost."""

import sqlite3
import sys
from contextlib import closing, contextmanager
from dataclasses import replace

import pytest
from playwright.sync_api import expect
from streamlit.testing.v1 import AppTest

from tbp.data import home
from tbp_ui.site_files import SHARE_VARIABLE
from tbp_ui.storage import database, records, roster
from tbp_ui.storage.database import LockedError
from tbp_ui.storage.days import keep_day, kept_days
from tbp_ui.storage.saved_files import set_course
from tbp_ui.views.training.open_attempt import OpenAttempt, open_attempt
from tests.browser import LOOPBACK
from tests.days import ROOT
from tests.training.saved import (
    EXERCISE,
    app_for,
    begin,
    button,
    first_exercise,
    follow_all,
    move,
    said,
)

MESSAGE = "training.sqlite: is locked by another program"
IMPATIENT = (
    sys.executable,
    "-c",
    "import tbp_ui.cli, tbp_ui.storage.database as d; d.WAIT_SECONDS = 0.3; tbp_ui.cli.main()",
)
"""`tbp`, which would otherwise wait ten seconds for the lock at each of a page's questions."""


@pytest.fixture(autouse=True)
def short_wait(monkeypatch):
    monkeypatch.setattr(database, "WAIT_SECONDS", 0.02)
    open_attempt.clear()


@contextmanager
def locked(*, readers_too=False):
    with closing(sqlite3.connect(home() / database.FILE)) as other:
        if readers_too:
            other.execute("PRAGMA locking_mode = EXCLUSIVE")
        other.execute("BEGIN EXCLUSIVE")
        yield


def everything():
    with database.transaction() as opened:
        return list(opened.iterdump())


def fails_then_works(app, label):
    before = everything()
    with locked():
        assert MESSAGE in said(button(app, label).click().run())
    assert everything() == before
    assert MESSAGE not in said(button(app, label).click().run())
    assert everything() != before


def test_a_trainees_buttons(monkeypatch):
    monkeypatch.setenv(SHARE_VARIABLE, f"http://{LOOPBACK}")
    records.start_round(first_exercise())
    app = app_for("trainee")
    app.text_input("name").set_value("Ann")
    for label in ("Join", "Begin", "Finish now"):
        fails_then_works(app, label)
    opened = open_attempt(1)
    review = opened.debrief.rulings[0]
    app.session_state["moment"] = 1, review, opened.at(review.minute)
    fails_then_works(app.run(), "Retry from here")
    app.session_state["view"].attempt = None
    set_course([replace(EXERCISE, title="Next")])  # which needs no variant drawn
    fails_then_works(app.run(), "Start")


def test_an_instructors_buttons(monkeypatch):
    monkeypatch.setenv(SHARE_VARIABLE, f"http://{LOOPBACK}")
    records.start_round(first_exercise())
    roster.enrol("a", "Ann")
    app = app_for("instructor", "instructor")
    for label in ("Pause everyone", "Resume everyone", "Announce it", "End this round"):
        fails_then_works(app, label)
    with locked():
        assert MESSAGE in said(button(app, "Set for the class").click().run())
    records.start_round(first_exercise(exam=True))
    for label in ("Admit 1 trainee", "Close it now"):
        fails_then_works(app.run(), label)


def test_a_new_visitor_to_a_class_is_let_in_or_told_why_not(monkeypatch):
    monkeypatch.setenv(SHARE_VARIABLE, f"http://{LOOPBACK}")
    code = records.access_codes()["trainee"]

    def arrive():
        app = AppTest.from_file(ROOT / "app.py", default_timeout=120)
        app.query_params["code"] = code
        return app.run()

    with locked():
        assert button(arrive(), "Join")
    with locked(readers_too=True):
        assert MESSAGE in said(app := arrive())
    assert button(button(app, "Try again").click().run(), "Join")


@pytest.mark.parametrize("role", ["owner", "instructor"])
def test_the_shelf_offers_no_day_for_deletion_while_it_cannot_tell_which_are_needed(role, small):
    keep_day(small)
    begin()
    app = app_for(role, "data", part="Kept days")
    with locked(readers_too=True):
        assert MESSAGE in said(app.run())
        assert not app.button
    assert next(iter(kept_days())) in said(app.run())


def test_share_says_so_and_keeps_its_codes(tbp, monkeypatch):
    monkeypatch.setenv(SHARE_VARIABLE, "")  # so that what the command sets is undone
    monkeypatch.setattr("streamlit.web.cli.main", lambda *_, **__: pytest.fail("it started"))
    codes = records.access_codes()
    with locked():
        code, _, err = tbp("app", "--share", "--address", LOOPBACK, "--new-codes")
    assert (code, MESSAGE in err) == (2, True)
    assert records.access_codes() == codes


@pytest.mark.parametrize(
    "act",
    [
        follow_all,
        OpenAttempt.finish,
        *(lambda o, k=k: move(o, k) for k in ("step", "next", "rewind")),
    ],
    ids=["assign", "finish", "step", "next", "rewind"],
)
def test_the_desk_never_runs_ahead_of_what_is_saved(act):
    def state(opened):
        attempt = opened.attempt
        return attempt.minute, attempt.trainee.wishes.tolist(), opened.saved.points

    opened, untroubled = begin(), begin()
    move(opened, "step")
    move(untroubled, "step")
    with locked(), pytest.raises(LockedError):
        act(opened)
    assert state(opened) == state(untroubled)
    act(opened)
    act(untroubled)
    assert state(opened) == state(untroubled) == state(OpenAttempt(opened.saved.id))


def test_a_decision_made_while_locked_is_saved_afterwards(visit, start_server, home):
    number = begin().saved.id
    page = visit(
        f"/training?attempt={number}", url=start_server(home, "small", command=IMPATIENT).url
    )
    expect(page.get_by_role("timer")).to_have_text("08:00")
    with locked():
        page.locator(".option").nth(1).click()
        expect(page.get_by_text(MESSAGE)).to_be_visible()
    expect(page.locator(".tbp-station [aria-pressed=true]")).to_have_count(1)
    assert len(records.decisions(number)) == 1
