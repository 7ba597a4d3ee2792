"""Seats, codes, closing and pausing, in the records and on the page."""

import sqlite3
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from dataclasses import replace

import pytest

from tbp.training.exercise import shipped_exercises
from tbp_ui.site_files import SHARE_VARIABLE
from tbp_ui.storage import database, records, roster
from tbp_ui.storage.database import NotAllowed
from tbp_ui.storage.saved_files import save_exercise
from tbp_ui.views.training import joining, open_attempt
from tbp_ui.views.training.joining import MOST_A_MINUTE, GuessLimiter
from tbp_ui.views.training.open_attempt import HandedIn, OpenAttempt
from tbp_ui.views.training.setting_up import begin_attempt
from tests.browser import LOOPBACK
from tests.training.saved import EXERCISE, app_for, button, closure, first_exercise, move, said

FIRST, SECOND = "1" * 32, "2" * 32


@pytest.fixture(autouse=True)
def shared(monkeypatch):
    monkeypatch.setenv(SHARE_VARIABLE, f"http://{LOOPBACK}")
    monkeypatch.setattr(joining, "_guesses", GuessLimiter())
    open_attempt.open_attempt.clear()


def code_of(name):
    return next(one.printed_code for one in roster.trainees() if one.name == name)


def sit(speed=0):
    """Ann's attempt at a new exam, in the first browser."""
    roster.add_to_roster(["Ann"])
    roster.enter_code(FIRST, code_of("Ann"))
    records.start_round(first_exercise(exam=True, speed=speed))
    exam = records.current_round()
    return exam, begin_attempt(FIRST, exam, exam.id)


def assign(opened, action="one"):
    hub = opened.day.timeline.hub
    trips = hub.trips_of(hub.trips.arrival[opened.attempt.priced.window.trips[-1]]).tolist()
    opened.perform({"kind": "assign", "id": action, "trips": trips, "area": 1})


def test_a_seat_has_one_attempt_however_many_ask_at_once(home):
    exam, _ = sit()
    roster.enrol(SECOND, "Bo")
    roster.admit(["Bo"])
    with ThreadPoolExecutor(8) as pool:
        assert set(pool.map(lambda _: records.start_attempt(SECOND, exam, exam.id), range(8))) == {
            2
        }
    with closing(sqlite3.connect(home / database.FILE)) as other, pytest.raises(sqlite3.Error):
        other.execute("UPDATE attempts SET seat = 1")


def test_without_a_seat_there_is_neither_the_exam_nor_practice():
    roster.enrol(SECOND, "Bo")
    practice = records.attempts("id", records.start_attempt(SECOND, first_exercise()))[0]
    exam, _ = sit()
    roster.add_to_roster(["Bo"])  # a name alone does not show that it is Bo
    for token in (SECOND, "3" * 32):
        with pytest.raises(NotAllowed, match="not admitted"):
            records.start_attempt(token, exam, exam.id)
    for token in (FIRST, SECOND):
        with pytest.raises(NotAllowed, match="no practice"):
            records.start_attempt(token, first_exercise())
    with pytest.raises(NotAllowed, match="no practice"):
        records.branch(practice, EXERCISE.start)
    with pytest.raises(NotAllowed, match="has begun"):
        roster.take_off_roster("Ann")


def test_a_code_works_in_one_browser_until_the_seat_is_moved():
    exam, number = sit()
    old = open_attempt.open_attempt(number)
    assign(old)
    move(old, "step", 2)
    with pytest.raises(NotAllowed, match="in use"):
        roster.enter_code(SECOND, code_of("Ann"))
    roster.free_seat("Ann")
    assert (roster.trainee_at(FIRST), roster.enrol(FIRST, "ann")) == (None, False)
    assign(old, "two")
    old.finish()
    assert roster.enter_code(SECOND, f" {code_of('Ann').lower()} ")
    assert records.start_attempt(SECOND, exam, exam.id) == number
    new = open_attempt.open_attempt(number)
    move(new, "step")
    assert (new.saved.minute, new.saved.decisions) == (EXERCISE.start + 3, 1)

    stolen = code_of("Ann")
    roster.free_seat("Ann", new_code=True)
    assert not roster.enter_code(SECOND, stolen)


@pytest.mark.parametrize("mine", [True, False])
def test_history_follows_the_seat_and_practice_under_another_name_may_come_along(mine):
    roster.enrol(FIRST, "Ann Ärn")
    roster.add_to_roster(["ann ärn"])
    records.start_attempt(FIRST, first_exercise())
    roster.enrol(SECOND, "Annie")
    records.start_attempt(SECOND, first_exercise())
    roster.enter_code(SECOND, code_of("Ann Ärn"), bring_attempts=mine)
    theirs = [(saved.id, saved.repeated) for saved in records.attempts("owner", SECOND)]
    assert theirs == [(2, True)] * mine + [(1, False)]
    assert [one.name for one in roster.trainees()] == ["Ann Ärn"] + ["Annie"] * (not mine)


def test_closing_marks_what_is_unfinished_and_retires_the_variant():
    exam, number = sit()
    opened = OpenAttempt(number)
    move(opened, "step", 2)
    records.end_round()
    assign(opened)
    after_restart = OpenAttempt(number)
    after_restart.catch_up()
    saved = after_restart.saved
    assert (saved.cut_short_at, saved.decisions) == (EXERCISE.start + 2, 0)
    assert saved.mark == after_restart.debrief.mark
    for again in (
        lambda: records.start_attempt(FIRST, exam, exam.id),
        lambda: records.branch(saved, EXERCISE.start),
        lambda: records.start_round(replace(exam, exam=False)),
    ):
        with pytest.raises(NotAllowed):
            again()


def test_a_pause_stops_the_clock_and_the_desk_and_a_watcher_moves_neither(monkeypatch):
    now = [0.0]
    monkeypatch.setattr(open_attempt, "time", type("Time", (), {"monotonic": lambda: now[0]}))
    opened = OpenAttempt(sit(speed=4)[1])

    def seconds_played_after(seconds, look):
        now[0] += seconds
        look()
        return round(60 * (opened.saved.minute - EXERCISE.start))

    assert [seconds_played_after(3, opened.catch_up) for _ in range(2)] == [0, 12]
    assert [seconds_played_after(6, opened.sync) for _ in range(2)] == [12, 12]
    assert seconds_played_after(1, opened.catch_up) == 12  # the watcher did not keep it awake

    records.pause_class(True)
    before = opened.saved
    assert OpenAttempt(before.id).class_paused
    assign(opened)
    move(opened, "step")
    opened.finish()
    assert seconds_played_after(3, opened.catch_up) == 12
    assert opened.saved == before
    records.pause_class(False)
    assert [seconds_played_after(3, opened.catch_up) for _ in range(2)] == [12, 24]

    move(opened, "step", 14)
    with pytest.raises(HandedIn):  # the clock itself ends the attempt
        for _ in range(5):
            seconds_played_after(9, opened.catch_up)


def test_news_is_not_announced_in_a_trainees_past():
    exam, number = sit()
    move(OpenAttempt(number), "step")
    with pytest.raises(NotAllowed, match="passed that minute"):
        records.inject(closure(EXERCISE.start), round_id=exam.id)


def test_the_page_shows_no_mark_before_the_exam_closes_and_nothing_to_the_unadmitted():
    _, number = sit()
    roster.enrol(SECOND, "Bo")
    for token in (SECOND, "3" * 32):
        outsider = app_for("trainee", token=token, attempt=str(number))
        assert EXERCISE.title not in str(said(outsider))
        assert {one.label for one in outsider.button} <= {"Join", "Take my seat"}

    app = app_for("trainee", token=FIRST)
    assert EXERCISE.title in said(app)
    button(app, "Finish now").click().run()
    for tab in (app, app_for("trainee", token=FIRST, attempt=str(number))):
        assert said(tab).startswith("Your exam is handed in")
        assert (len(tab.get("html")), len(tab.button)) == (1, 0)
    records.end_round()
    assert EXERCISE.title in said(app.run())
    assert str(records.load_attempt(number).mark) in said(app)


def test_the_instructor_sets_an_exam_on_a_variant_of_its_own_and_a_round_on_a_fresh_one():
    save_exercise(EXERCISE)
    roster.enrol(FIRST, "Ann")
    records.start_attempt(FIRST, replace(first_exercise(), variant=3))
    app = app_for("instructor", "instructor")
    for exam in (False, True):
        app.run().selectbox[0].select(len(shipped_exercises()))
        app.toggle("class-exam").set_value(exam)
        if "from luck" in said(button(app, "Set for the class").click().run()):
            button(app, "Set it anyway").click().run()
        records.end_round()
    exam, practice = records.rounds()
    assert (exam.exam, exam.exercise, practice.exam) == (True, EXERCISE, False)
    assert 10**6 <= min(practice.variant, exam.variant) < max(practice.variant, exam.variant)


def test_an_old_tabs_buttons_do_nothing_once_an_exam_is_set():
    roster.enrol(FIRST, "Ann")
    roster.admit(["Ann"])
    tab = app_for("trainee", token=FIRST)
    records.start_round(first_exercise(exam=True))
    assert "That was not done" in said(button(tab, "I have my code: leave").click().run())
    assert roster.trainee_at(FIRST).state == "seated"


def test_after_three_wrong_codes_even_the_right_one_must_wait():
    roster.add_to_roster(["Ann"])
    app, answers = app_for("trainee", token=FIRST), []
    for code in ("OOO", "OOI", "OOL", code_of("Ann")):
        app.text_input("own-code").set_value(code)
        answers.append(button(app, "Take my seat").click().run().error[0].value[:8])
    assert answers == ["There is"] * 3 + ["Too many"]


def test_waits_double_and_new_browsers_do_not_escape_them():
    assert [GuessLimiter([(0.0, "a")] * n).wait("a", 1.0) for n in (2, 3, 4, 5)] == [0, 4, 9, 19]
    assert GuessLimiter([(0.0, "a")] * 5).wait("b", 1.0) == 0
    crowd = GuessLimiter([(0.0, str(at)) for at in range(MOST_A_MINUTE)])
    assert [crowd.wait("new", now) for now in (10.0, 60.0)] == [50, 0]
