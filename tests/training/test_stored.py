"""What a trainee has seen stays, whatever becomes of the solver."""

import pytest

from tbp import InputError
from tbp.analysis.disruption_text import describe_disruption
from tbp.training.stretch import stretch_of
from tbp_ui.storage import database, progress, records, roster
from tbp_ui.views.training import open_attempt
from tbp_ui.views.training.open_attempt import OpenAttempt
from tests.training.saved import begin, closure, first_exercise, follow_all, move
from tests.training.solvers import changed_solver


def areas(attempt):
    return attempt.stretch.by_name(attempt.record.area)


def test_the_start_is_stored_as_the_attempt_begins():
    opened = begin()
    start = progress.start_of(opened.saved.id)
    with changed_solver():
        anew = stretch_of(opened.day.timeline, opened.saved.exercise)
        assert anew.named_start != start
        assert areas(opened.attempt) == start


def test_a_finished_attempt_keeps_its_debrief_plan_and_moments():
    opened = begin()
    move(opened, "step", 5)
    follow_all(opened)
    opened.finish()
    number, seen, late = opened.saved.id, opened.debrief, opened.saved.exercise.end - 1
    final, moment = areas(opened.attempt), areas(opened.at(late))
    assert seen.rulings
    assert progress.start_of(number) | progress.plan_of(number) == final
    with changed_solver():
        later = OpenAttempt(number)
        later.finish()  # from a tab that was left open
        assert (later.saved, later.debrief) == (opened.saved, seen)
        assert (areas(later.attempt), areas(later.at(late))) == (final, moment)
        assert areas(OpenAttempt(records.branch(later.saved, late)).attempt) == moment


def test_flights_that_followed_the_optimiser_stay_where_they_went():
    opened = begin()
    follow_all(opened)
    move(opened, "step", 12)
    before = areas(opened.attempt)
    with changed_solver():
        assert areas(OpenAttempt(opened.saved.id).attempt) == before
        database.run("DELETE FROM plans")
        assert areas(OpenAttempt(opened.saved.id).attempt) != before


def test_a_rewind_opens_the_flights_again():
    opened = begin()
    follow_all(opened)
    move(opened, "step", 5)
    before = areas(opened.attempt)
    move(opened, "step", 7)
    assert areas(opened.attempt) != before
    move(opened, "rewind", 7)
    assert areas(opened.attempt) == before


def test_news_that_comes_just_before_the_finish_is_met():
    opened = begin()
    move(opened, "step")
    records.inject(news := closure(opened.attempt.minute + 1), attempt=opened.saved.id)
    opened.finish()
    assert opened.debrief.news == [describe_disruption(news)]


def test_news_that_comes_while_it_is_marked_is_not_on_its_record(monkeypatch):
    opened, marking = begin(), open_attempt.mark_attempt

    def interrupted(*arguments):
        records.inject(closure(opened.saved.exercise.start), attempt=opened.saved.id)
        return marking(*arguments)

    monkeypatch.setattr(open_attempt, "mark_attempt", interrupted)
    opened.finish()
    assert (opened.debrief.news, records.injected(attempt=opened.saved.id)) == ([], ())


@pytest.mark.parametrize(
    ("text", "cause"), [("{", "is damaged"), ('{"T0": "A-HALL"}', "does not fit its day")]
)
def test_a_damaged_start_is_reported(text, cause):
    opened = begin()
    database.run("UPDATE starts SET json = ?", text)
    with pytest.raises(InputError, match=cause):
        opened.catch_up()


def test_the_records_need_no_returning_clause(monkeypatch):
    """SQLite has it only from 3.35."""
    statements, connect = [], database.sqlite3.connect

    def traced(*arguments, **options):
        connection = connect(*arguments, **options)
        connection.set_trace_callback(statements.append)
        return connection

    monkeypatch.setattr(database.sqlite3, "connect", traced)
    assert [roster.enrol("a", "Ann"), roster.enrol("b", "ANN")] == [True, False]
    records.start_round(first_exercise())
    saved = begin().saved
    assert (saved.id, records.branch(saved, saved.exercise.start)) == (1, 2)
    assert statements
    assert [statement for statement in statements if "RETURNING" in statement.upper()] == []
