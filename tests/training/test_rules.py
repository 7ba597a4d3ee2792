"""What makes a stored attempt practice, what counts for a sign-off, and a round's disruptions."""

import io
from dataclasses import replace
from itertools import count

import pandas as pd
import pytest

from tbp.training import FIRST_EXAM_VARIANT
from tbp_ui.site_files import SHARE_VARIABLE
from tbp_ui.storage import records, roster
from tbp_ui.storage.database import NotAllowed
from tbp_ui.storage.records import Setup
from tbp_ui.storage.saved_files import save_exercise
from tbp_ui.views.training import open_attempt
from tbp_ui.views.training.history import course_of
from tbp_ui.views.training.instructor.ranking import groups_of, left_behind
from tbp_ui.views.training.instructor.results_export import class_workbook
from tbp_ui.views.training.open_attempt import OpenAttempt
from tests.browser import LOOPBACK
from tests.training.saved import (
    EXERCISE,
    OWNER,
    app_for,
    button,
    closure,
    first_exercise,
    move,
    said,
)

_variants = count(FIRST_EXAM_VARIANT)


@pytest.fixture(autouse=True)
def ann():
    roster.enrol(OWNER, "Ann")
    open_attempt.open_attempt.clear()


def secret(exercise=EXERCISE, *, exam=False):
    variant = next(_variants)
    return Setup(exercise=exercise, day=str(variant), exam=exam, speed=0, variant=variant)


def mark(number, value=90, **columns):
    records.update_attempt(number, points=1.0, skill_mark=value, **columns)
    return records.load_attempt(number)


def play(value=90, setup=None, **columns):
    return mark(
        records.start_attempt(OWNER, setup or secret(), columns.get("round")), value, **columns
    )


def in_round(setup, value=90):
    records.start_round(setup)
    saved = play(value, setup, round=records.current_round().id)
    records.end_round()
    return saved


def standing():
    return course_of(records.attempts("owner", OWNER)).standing(EXERCISE)


def disrupted():
    number = records.start_attempt(OWNER, secret())
    records.inject(closure(EXERCISE.start), attempt=number)
    return mark(number)


def test_each_cause_of_practice_is_named_and_no_other():
    first = play()
    attempts = {
        "help": play(help=1),
        "rewound": play(rewinds=1),
        "Disrupt": disrupted(),
        "clock was stopped": play(paused=1),
        "slower": play(setup=secret(replace(EXERCISE, speed=2))),
        "seen before": play(setup=first),
        "retry": mark(records.branch(first, EXERCISE.start)),
    }
    assert (first.why_practice, first.passed) == ("", True)
    for cause, saved in attempts.items():
        assert [words for words in attempts if words in saved.why_practice] == [cause]
        assert (saved.mark, saved.passed) == (90, False)


@pytest.mark.parametrize(
    "spoil", [lambda: records.start_attempt(OWNER, secret()), lambda: play(help=1), disrupted]
)
def test_a_hard_variant_cannot_be_thrown_away(spoil):
    for step in (play, spoil, spoil, play):
        step()
    assert standing() == "1 of 2 passes"


@pytest.mark.parametrize("value", [10, 90])
def test_known_flights_neither_give_nor_cost_a_sign_off_and_an_exam_counts(value):
    first = play()
    for day in "ab":
        mark(records.branch(first, EXERCISE.start), value)
        assert in_round(secret(), value).passed == (value == 90)
        play(value, replace(secret(), day=day, variant=0))
        play(value, doubt="few flights")
        play(value, scale=1)
    assert standing() == "1 of 2 passes"
    roster.admit(["Ann"])
    in_round(secret(exam=True))
    assert standing() == "Signed off"
    sheets = pd.read_excel(io.BytesIO(class_workbook()), None)
    assert sheets["Sign-offs"].set_index("Trainee").loc["Ann", EXERCISE.title] == "Signed off"
    assert sheets["Attempts"]["For a sign-off"].tolist().count("yes") == 2


def test_a_second_name_flags_what_is_unfinished_but_not_an_exam():
    for exam in (False, True):
        records.start_round(setup := secret(exam=exam))
        round_id, numbers = records.current_round().id, []
        for name in (f"Bo {exam}", f"Cy {exam}"):
            roster.enrol("browser", name)
            roster.admit([name])
            numbers.append(records.start_attempt("browser", setup, round_id))
            roster.free_seat(name)
        assert [records.load_attempt(number).second_name for number in numbers] == [not exam] * 2


def test_a_cleared_flag_comes_back_if_the_flights_are_seen_again():
    first = play()
    number = records.start_attempt(OWNER, first)
    records.update_attempt(number, repeat_cleared=True)
    assert not records.load_attempt(number).why_practice
    records.start_attempt(OWNER, first)
    assert records.load_attempt(number).repeated


def test_setting_the_next_round_leaves_the_unfinished_unranked():
    records.start_round(setup := secret())
    number = records.start_attempt(OWNER, setup, 1)
    records.start_round(secret())
    assert "round ended" in mark(number).why_practice
    attempts = records.attempts("round", 1)
    assert (groups_of(attempts), left_behind(attempts)) == ([], attempts)
    with pytest.raises(NotAllowed, match="closed"):
        records.inject(closure(EXERCISE.start), round_id=1)


def test_a_disruption_is_added_once_and_withdrawn_from_all_who_have_not_gone_on_with_it():
    records.start_round(setup := secret())
    behind, there, beyond = (records.start_attempt(token, setup, 1) for token in "abc")
    news, other = closure(EXERCISE.start + 2), closure(EXERCISE.start + 9)
    for event in (news, news, other):
        records.inject(event, round_id=1)
    records.update_attempt(there, minute=news.announced + 0.9)
    records.update_attempt(beyond, minute=news.announced + 1)
    assert records.withdraw(news, 1) == 1
    newcomer = records.start_attempt("d", setup, 1)
    met = [records.injected(attempt=number) for number in (behind, there, newcomer, beyond)]
    assert met == [(other,)] * 3 + [(news, other)]


def test_a_disruption_withdrawn_during_the_marking_stays_with_the_mark(monkeypatch):
    records.start_round(setup := first_exercise())
    opened, marking = OpenAttempt(records.start_attempt(OWNER, setup, 1)), open_attempt.mark_attempt
    records.inject(news := closure(EXERCISE.start), round_id=1)

    def mark_slowly(*arguments):
        records.withdraw(news, 1)
        return marking(*arguments)

    monkeypatch.setattr(open_attempt, "mark_attempt", mark_slowly)
    opened.finish()
    assert (len(opened.debrief.news), records.injected(attempt=opened.saved.id)) == (1, (news,))


def test_a_second_press_adds_nothing_though_the_clock_has_moved(monkeypatch):
    monkeypatch.setenv(SHARE_VARIABLE, f"http://{LOOPBACK}")
    records.start_round(setup := first_exercise())
    opened = OpenAttempt(records.start_attempt(OWNER, setup, 1))
    app = app_for("instructor", "instructor")
    button(app, "Announce it").click().run()
    move(opened, "step", 2)
    button(app, "Announce it").click().run()
    assert len(records.injected(round_id=1)) == 1
    app.selectbox("class-area").select("B-HALL").run()
    button(app, "Announce it").click().run()
    assert len(records.injected(round_id=1)) == 2


@pytest.mark.parametrize(("chosen", "speed"), [(0, 2), (1, 2), (4, 4)])
def test_an_exercise_against_the_clock_starts_at_its_pace_or_faster(monkeypatch, chosen, speed):
    timed = replace(EXERCISE, speed=2)
    monkeypatch.setattr("tbp_ui.views.training.history.course_exercises", lambda: (timed,))
    monkeypatch.setattr(
        "tbp_ui.views.training.starting.set_up",
        lambda exercise, speed, **_: replace(first_exercise(speed=speed), exercise=exercise),
    )
    app = app_for("trainee")
    app.session_state["lobby-pace"] = chosen
    app.button("start-0").click().run()
    assert records.load_attempt(1).speed == speed
    app.run()
    assert records.load_attempt(1).minute == timed.start  # the clock waits for the brief
    move(open_attempt.open_attempt(1), "next")
    app.run()
    assert timed.start + 1 <= records.load_attempt(1).minute < timed.start + 2
    assert not button(app, "Leave anyway").click().run().exception
    assert records.load_attempt(1).paused


def test_an_instructors_own_exam_does_not_keep_them_from_the_class():
    save_exercise(EXERCISE)
    records.start_attempt("own", first_exercise(exam=True))
    assert "Joined: Ann" in said(app_for("instructor", "instructor", token="own"))
    assert "Joined: Ann" not in said(app_for("owner", "instructor", token="own"))
