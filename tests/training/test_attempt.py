from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from tbp import InputError, load_day
from tbp.training.assessment import assess
from tbp.training.attempt import Attempt, InvalidChoice
from tbp.training.exercise import Exercise, read_exercise, shipped_exercises
from tbp.training.marking import mark_attempt
from tbp.training.stretch import stretch_of
from tbp.training.trainee_policy import FOLLOW
from tbp_core.replay.timeline import Timeline
from tests.days import at, tiny
from tests.replay.test_disruptions import event

NORTH, SOUTH = 0, 1
WAVE = Exercise(title="t", brief="", lesson="", day="small", start=480, end=495)
each_exercise = pytest.mark.parametrize("exercise", shipped_exercises(), ids=lambda e: e.title)


@cache
def timeline(name):
    return Timeline.of(load_day(name))


def begin(exercise):
    return Attempt(stretch_of(timeline(exercise.day), exercise))


def on_tiny(*disruptions, start="07:58", end="08:06", **edits):
    times = {"start": int(at(start)), "end": int(at(end))}
    exercise = Exercise(title="t", brief="", lesson="", day="", **times, disruptions=disruptions)
    return Attempt(stretch_of(Timeline.of(tiny(**edits)), exercise))


def test_following_the_optimiser_gives_its_plan():
    attempt = begin(WAVE)
    attempt.decide(attempt.advice.window.trips, FOLLOW)
    attempt.advance(attempt.stretch.exercise.end)
    assert attempt.record.area.tolist() == attempt.stretch.plans["semi"].tolist()


def test_an_attempt_is_rebuilt_from_its_decisions():
    attempt, made, rng = begin(WAVE), [], np.random.default_rng(0)
    while not attempt.finished:
        for arrival in attempt.waiting():
            trips = attempt.hub.trips_of(arrival)
            made.append(attempt.decide(trips, rng.integers(3)))
        attempt.advance_to_decision()
    assert len(made) > 4
    assert mark_attempt(Attempt(attempt.stretch, made, attempt.minute)) == mark_attempt(attempt)


def test_the_clock_waits_by_the_estimate_and_for_news():
    attempt = on_tiny(
        event("belt-slow", "07:53", "08:00", "09:00", factor=2), start="07:50", end="08:20"
    )
    stops = []
    while attempt.minute < at("08:04"):
        attempt.advance_to_decision()
        stops.append((attempt.minute, attempt.waiting()))
    assert stops == [(at("07:53"), []), (at("07:57"), [0]), (at("08:04"), [3])]


def test_a_choice_that_breaks_a_rule_is_refused_with_the_reason():
    attempt = on_tiny(drive_times=("02,NORTH,330\n", ""), end="08:20")
    t1, t2, t4, t3 = (attempt.hub.trip_names.tolist().index(n) for n in ("T1", "T2", "T4", "T3"))
    attempt.decide([t1, t2], NORTH)
    for trips, area, reason in [
        ([t1], SOUTH, "T2 has only one container"),
        ([t4], NORTH, "no road"),
        ([t3], SOUTH, "SOUTH is not open"),
        ([t3], 7, "no such"),
    ]:
        with pytest.raises(InvalidChoice, match=reason):
            attempt.decide(trips, area)
    attempt.advance(int(at("08:04")))
    with pytest.raises(InvalidChoice, match="locked"):
        attempt.decide([t1, t2], SOUTH)
    assert attempt.record.area[[t1, t2]].tolist() == [NORTH, NORTH]


def test_a_preview_changes_nothing():
    attempt = on_tiny()
    previewed = attempt.preview([0], SOUTH)
    assert attempt.snapshot(previewed).area[:2].tolist() == [SOUTH, SOUTH]  # T2 must go along
    assert attempt.snapshot(attempt.open_plan).area[:2].tolist() == [NORTH, NORTH]


def test_news_of_a_closure_voids_a_choice_and_the_clock_waits_again():
    attempt = on_tiny(event("area-closed", "08:00", "08:05", "08:30", area="SOUTH"))
    attempt.decide([0, 1], SOUTH)
    assert attempt.waiting() == []
    attempt.advance_to_decision()
    assert (attempt.minute, attempt.waiting()) == (at("08:00"), [0])


def test_help_names_the_cost_and_the_optimisers_area():
    attempt = begin(WAVE)
    advice, hub = attempt.advice, attempt.hub
    habit = attempt.open_plan
    arrivals = advice.situation.arrivals
    assert not any(assess(advice, advice.plan, arrival).costly for arrival in arrivals)
    worst = max(arrivals, key=lambda arrival: assess(advice, habit, arrival).extra_points)
    found, rows = assess(advice, habit, worst), hub.trips.arrival[advice.window.trips] == worst
    assert found.costly
    assert all(name in found.answer for name in hub.area_names[advice.plan[rows]])


def test_the_clock_waits_when_a_decided_flights_estimate_moves():
    attempt = on_tiny(event("flights-shifted", "07:59", "08:00", "08:03", minutes=4), end="08:20")
    attempt.decide([0, 1], SOUTH)
    attempt.advance_to_decision()
    assert (attempt.minute, attempt.changed_flights()) == (at("07:59"), {0: "4 min later"})
    attempt.decide([0, 1], SOUTH)
    assert attempt.changed_flights() == {}


@each_exercise
def test_an_exercise_survives_its_file(exercise):
    odd = replace(exercise, title='"Quotes" \\ and ü')
    assert read_exercise(odd.as_toml().encode("utf-16"), "x.toml") == odd


def test_a_file_is_of_format_2_only_if_it_needs_to_be():
    assert WAVE.as_toml().startswith("format = 1")
    assert replace(WAVE, teaches="news").as_toml().startswith("format = 2")
    with pytest.raises(InputError, match="teaches must be one of room, tight"):
        read_exercise(replace(WAVE, teaches="luck").as_toml(), "x.toml")


def test_a_bad_exercise_file_gets_all_its_problems():
    text = 'titel = "x"\nday = "d1"\nstart = "8h"\nend = "08:00"\n[[disruptions]]\nkind = "fire"\n'
    with pytest.raises(InputError) as caught:
        read_exercise(text, "x.toml")
    assert [problem.cause[:24] for problem in caught.value.problems] == [
        "'titel' is not a field; ",
        "title must be given, as ",
        "start must be a time lik",
        "disruption 1: announced,",
    ]
