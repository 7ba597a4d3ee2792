"""The exercise in which the trainee also chooses the direct runs."""

from dataclasses import asdict, replace

import pytest

from tbp.training.attempt import CANCEL_RUN, ORDER_RUN, Attempt, InvalidChoice
from tbp.training.exercise import Exercise, read_exercise
from tbp.training.feedback import Feedback
from tbp.training.marking import mark_attempt
from tbp.training.stored_by_name import restore_attempt
from tbp.training.stretch import stretch_of
from tbp_core.replay.timeline import Timeline
from tbp_ui.storage.progress import from_json
from tests.direct_runs.days import paper_day

EXERCISE = Exercise(title="Runs", brief="", lesson="", day="paper", start=477, end=490, vehicles=1)


@pytest.fixture
def attempt():
    return Attempt(stretch_of(Timeline.of(paper_day()), EXERCISE))


def test_the_clock_waits_for_a_run_and_an_order_can_be_taken_back_at_once(attempt):
    with pytest.raises(InvalidChoice):
        attempt.decide([0], ORDER_RUN)
    attempt.advance_to_decision()
    assert (attempt.minute, attempt.open_runs()) == (481, {0})
    made = [attempt.decide([0], choice) for choice in (ORDER_RUN, CANCEL_RUN, ORDER_RUN)]
    attempt.advance_to_decision()
    (card,) = attempt.run_desk.cards(attempt.orders, attempt.minute)
    assert (card.pair, card.saves) == (1, pytest.approx(0.7))
    with pytest.raises(InvalidChoice):
        attempt.decide([0], CANCEL_RUN)
    assert Attempt(attempt.stretch, made, attempt.minute).orders == attempt.orders == [(481, 0)]


def test_runs_that_are_left_cost_marks(attempt):
    idle = Attempt(attempt.stretch, minute=490)
    for minute, pair in ((481, 0), (483, 1)):
        attempt.advance(minute)
        attempt.decide([pair], ORDER_RUN)
    attempt.advance(490)
    good, bad = mark_attempt(attempt), mark_attempt(idle)
    assert (good.mark, good.runs.really_saved) == (100, pytest.approx(4.06))
    assert bad.mark == bad.skills["runs"] <= 35
    assert bad.runs.lines[0] == "You left A1 to D1 at 08:01, which would have saved 3.4 bags."
    assert from_json(Feedback, asdict(bad)) == bad


def test_a_run_that_no_vehicle_could_deliver_in_time_leaves_the_desk():
    # After D1's run, the vehicle would be at D2 just as it leaves.
    attempt = Attempt(stretch_of(Timeline.of(paper_day(second="08:22")), EXERCISE), minute=483)
    assert attempt.open_runs() == {0, 1}
    attempt.decide([0], ORDER_RUN)
    assert [card.pair for card in attempt.run_desk.cards(attempt.orders, 483)] == [0]
    with pytest.raises(InvalidChoice):
        attempt.decide([1], ORDER_RUN)


def test_a_stored_order_for_an_aircraft_that_had_left_opens_and_earns_nothing():
    stretch = stretch_of(Timeline.of(paper_day(first="08:10")), EXERCISE)
    assert Attempt(stretch, minute=481).open_runs() == set()
    stored = restore_attempt(stretch, [(481, ["A1", "D1"], "run", "")], 490, {})
    runs = mark_attempt(stored).runs
    assert (runs.runs, runs.saved, runs.really_saved) == (1, 0, 0)


def test_only_an_exercise_with_vehicles_needs_the_newer_format():
    assert read_exercise(EXERCISE.as_toml(), "runs.toml") == EXERCISE
    assert "format = 3" in EXERCISE.as_toml()
    assert "format = 1" in replace(EXERCISE, vehicles=0).as_toml()
