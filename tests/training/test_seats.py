"""Who gets a name or a seat, and how a trainee gets back in."""

from contextlib import suppress
from dataclasses import replace
from itertools import permutations

import pytest

from tbp_ui.site_files import SHARE_VARIABLE
from tbp_ui.storage import database, records, roster
from tbp_ui.storage.database import NotAllowed
from tests.browser import LOOPBACK
from tests.released.migrating import execute
from tests.released.stored import copy_of
from tests.training.saved import app_for, button, first_exercise, said

FIRST, SECOND, THIRD = "1" * 32, "2" * 32, "3" * 32


@pytest.fixture(autouse=True)
def shared(monkeypatch):
    monkeypatch.setenv(SHARE_VARIABLE, f"http://{LOOPBACK}")


def named(name):
    return next(one for one in roster.trainees() if one.name == name)


def open_exam():
    records.start_round(first_exercise(exam=True))
    return records.current_round()


def test_in_no_order_does_a_name_on_the_roster_get_its_seat_without_its_code():
    seen = set()

    def come_back():
        for code in seen:
            with suppress(NotAllowed):
                roster.enter_code(FIRST, code)

    events = {
        "type": lambda: roster.enrol(FIRST, "ann"),
        "list": lambda: roster.add_to_roster(["Ann"]),
        "admit": lambda: roster.admit(["ann", "Ann"]),
        "leave and return": lambda: (roster.leave(FIRST), come_back()),
    }
    for order in permutations(events):
        database.run("DELETE FROM trainees")
        for event in (*order, "admit"):
            events[event]()
            seen |= {one.return_code for one in [roster.trainee_at(FIRST)] if one}
        (ann,) = roster.trainees()
        assert ann.state != "seated", order
        assert roster.enter_code(SECOND, ann.code)
        come_back()  # by a return code that was seen under her name
        assert (roster.trainee_at(FIRST), roster.trainee_at(SECOND).state) == (None, "seated")


@pytest.mark.parametrize("typed", ["josé garcía", "Jose Garcia", "García, José"])
def test_another_spelling_of_a_name_on_the_roster_gets_no_seat_either(typed):
    roster.enrol(FIRST, typed)
    roster.add_to_roster(["José García"])
    roster.admit([typed])
    assert roster.trainee_at(FIRST).state == "joined"
    assert not roster.enrol(SECOND, "JOSE-GARCIA")
    assert roster.enrol(SECOND, "Jose M. Garcia")


def test_a_roster_that_comes_in_mid_exam_unseats_nobody_who_has_begun():
    for token, name in ((FIRST, "Ann"), (SECOND, "Bo")):
        roster.enrol(token, name)
    roster.admit(["Ann", "Bo"])
    exam = open_exam()
    number = records.start_attempt(FIRST, exam, exam.id)
    assert roster.add_to_roster(["Ann", "Bo"]) == ["Bo"]
    assert records.start_attempt(FIRST, exam, exam.id) == number
    with pytest.raises(NotAllowed, match="not admitted"):
        records.start_attempt(SECOND, exam, exam.id)


def test_a_name_that_was_typed_under_a_release_is_not_admitted(home):
    copy_of("home", home, "0.2")
    execute(home, f"UPDATE trainees SET state = 'joined', token = '{FIRST}' WHERE state = 'listed'")
    exam = open_exam()
    roster.admit(["Trainee 7"])
    with pytest.raises(NotAllowed, match="not admitted"):
        records.start_attempt(FIRST, exam, exam.id)
    instructor = app_for("instructor", "instructor")
    assert "yet to enter the code: Trainee 7" in said(instructor)
    assert not [one for one in instructor.button if one.label.startswith("Admit")]


@pytest.mark.parametrize("release", ["0.1", "0.2"])
def test_a_releases_trainees_get_return_codes_that_last(home, release):
    copy_of("home", home, release)
    everyone = roster.trainees()
    assert everyone == roster.trainees()
    assert len({one.return_code for one in everyone} - {None}) == len(everyone)
    attempts = [saved.id for saved in records.attempts("owner", everyone[0].token)]
    assert roster.enter_code(FIRST, everyone[0].printed_return_code.lower())
    assert [saved.id for saved in records.attempts("owner", FIRST)] == attempts != []


@pytest.mark.parametrize("by_code", [True, False])
def test_a_return_code_neither_takes_a_seat_nor_hands_one_over(by_code):
    def seat(token):
        roster.enter_code(token, named("Ann").code) if by_code else roster.admit(["Ann"])

    roster.enrol(FIRST, "Ann")
    roster.add_to_roster(["Ann"] * by_code)
    seat(FIRST)
    assert roster.enter_code(SECOND, named("Ann").return_code)  # before the exam
    exam = open_exam()
    with pytest.raises(NotAllowed, match="not admitted"):
        records.start_attempt(SECOND, exam, exam.id)
    seat(SECOND)
    number = records.start_attempt(SECOND, exam, exam.id)
    with pytest.raises(NotAllowed, match="in use"):
        roster.enter_code(THIRD, named("Ann").return_code)
    with pytest.raises(NotAllowed, match="exam is under way"):
        roster.leave(SECOND)

    roster.free_all_seats()
    assert roster.enter_code(THIRD, named("Ann").return_code)
    for token in (SECOND, THIRD):
        with pytest.raises(NotAllowed, match="not admitted"):
            records.start_attempt(token, exam, exam.id)
    seat(THIRD)
    assert records.start_attempt(THIRD, exam, exam.id) == number


def test_replacing_the_code_shuts_out_whoever_saw_the_return_code():
    roster.enrol(FIRST, "Ann")
    seen = named("Ann").return_code
    roster.free_seat("Ann", new_code=True)
    assert (roster.enter_code(FIRST, seen), named("Ann").code) == (False, None)


def test_passes_cannot_be_picked_from_among_other_names():
    def bring(name, variant):
        roster.enrol(FIRST, name)
        number = records.start_attempt(FIRST, replace(first_exercise(), day=variant))
        roster.enter_code(FIRST, named("Ann").code, bring_attempts=True)
        roster.leave(FIRST)
        return records.load_attempt(number)

    roster.add_to_roster(["Ann"])
    first, second = bring("Annie", "one"), bring("Lucky", "other")
    assert (first.name, second.name) == ("Ann", "Ann")
    assert (bool(first.why_practice), bool(second.why_practice)) == (False, True)


def test_those_who_share_a_browser_keep_their_attempts_apart():
    outside = records.start_attempt(SECOND, first_exercise())
    roster.enrol(FIRST, "Ann")
    anns = records.start_attempt(FIRST, first_exercise())
    app = app_for("trainee", token=FIRST)
    app.session_state["view"].attempt = None
    assert named("Ann").printed_return_code in said(app.run())
    button(app, "I have my code: leave").click().run()
    assert roster.admissible(roster.trainees()) == []
    roster.enrol(FIRST, "Bo")
    assert records.attempts("owner", FIRST) == []
    roster.enter_code(SECOND, named("Ann").return_code)
    assert [records.load_attempt(at).name for at in (outside, anns)] == [None, "Ann"]
