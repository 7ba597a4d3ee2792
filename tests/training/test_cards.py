"""A debrief agrees with itself: each card's figures support its sentence."""

import json
import re
from dataclasses import asdict, replace
from functools import cache

import numpy as np
import pytest

from tbp import load_day
from tbp.training.class_mistakes import common_mistakes
from tbp.training.exercise import Exercise, shipped_exercises
from tbp.training.feedback import Feedback, RunFeedback
from tbp.training.grader import Grader
from tbp.training.lesson_check import lesson_player
from tbp.training.marking import mark_attempt
from tbp.training.scripted_trainees import LESSONS, play_exercise
from tbp.training.stretch import ROUGH_SEARCH, SETTINGS, build_stretch, stretch_of
from tbp.training.variants import variant_of
from tbp_core.replay import Timeline
from tbp_ui.storage.progress import from_json
from tests.replay.test_disruptions import event
from tests.training.cards import cards_of, check_attempt, check_card, noting_decisions, page_text
from tests.training.test_marks import FAR, NEAR, played, stretch

day_named = cache(load_day)


def at_random(seed):
    rng = np.random.default_rng(seed)

    def player(desk, rows):
        area = rng.permutation(np.flatnonzero(~desk.barred(rows)))[:1].tolist()
        desk.attempt.decide(desk.trips[rows].tolist(), *area or [0])

    return player


def check_exercise(exercise, variant, effort=ROUGH_SEARCH):
    day = Timeline.of(variant_of(day_named(exercise.day), exercise, variant))
    playing = build_stretch(day, exercise, (), None, SETTINGS.missed_curve)
    grader, cards = Grader(playing), {}
    players = {
        "lesson": lesson_player(exercise),
        "random": at_random(variant),
        "idle": lambda *_: 0,
    }
    for name, player in players.items():
        with noting_decisions() as decisions:
            attempt = play_exercise(playing, player)
        choices = list(grader.grade(attempt.record.area, effort))
        cards[name] = check_attempt(attempt, decisions, choices)
    # The player may miss news that comes between two of the clock's stops.
    excused = "undecided", "before the news"
    scolded = [card for card in cards["lesson"] if card.kind != "beyond"]
    assert [card for card in scolded if not any(words in card.story for words in excused)] == []
    assert {card.kind for card in cards["idle"]} <= {"mistake"}
    return cards


@pytest.mark.slow
@pytest.mark.parametrize("exercise", shipped_exercises(), ids=lambda exercise: exercise.title)
def test_every_cards_figures_support_its_advice(exercise):
    cards = check_exercise(exercise, 0 if exercise.guided else 1)
    assert "mistake" in {card.kind for card in cards["random"] + cards["idle"]}


def test_short_of_drivers_the_cards_have_the_desks_figures():
    short = event("drivers-short", "07:40", "07:50", "09:30", drivers=2)
    exercise = Exercise(
        title="", brief="", lesson=LESSONS["staffing"].text, day="small", start=480, end=500,
        disruptions=(short,),
    )  # fmt: skip
    assert check_exercise(exercise, 0)["random"]


def test_whoever_follows_the_guide_is_told_of_no_mistake(small):
    guide = shipped_exercises()[0]
    playing = stretch_of(Timeline.of(small), guide)
    told = mark_attempt(play_exercise(playing, lesson_player(guide)))
    assert told.mark >= 80
    assert all(one.by_lesson for one in told.mistakes)
    assert all(grade.by_lesson for grade in told.rulings if grade.better)


def test_only_the_flights_that_had_no_room_when_chosen_broke_the_lesson():
    crowded = stretch(flights=4, bags=70)
    taught = replace(crowded, exercise=replace(crowded.exercise, teaches="room", lesson="Room."))
    told = mark_attempt(played(taught, [NEAR] * 4))
    assert [grade.by_lesson for grade in told.rulings if grade.better] == [False, False]
    assert not any(one.by_lesson for one in mark_attempt(played(crowded, [NEAR] * 4)).mistakes)


def test_a_class_debrief_begins_with_what_broke_the_lesson():
    grades = mark_attempt(played(stretch(flights=4), [NEAR] * 4)).rulings
    kept = [replace(grade, by_lesson=grade.flight == "F3") for grade in grades]
    found = common_mistakes({"Ann": kept, "Bo": kept[3:]})
    assert [(one.example.flight, one.by_lesson) for one in found] == [("F2", 0), ("F3", 2)]


def test_a_heading_leaves_out_a_taller_bar_that_the_flight_is_not_in():
    (mistake,) = mark_attempt(played(stretch(bags=30), [NEAR, FAR, NEAR])).mistakes
    chart = mistake.other.charts[0]
    earlier = replace(chart, others=[231.0, *chart.others[1:]])
    (card,) = cards_of([replace(mistake, other=replace(mistake.other, charts=[earlier]))])
    assert (card.worse.peak, card.better.peak) == (30, 90)
    assert re.search("fuller, 90% against 30%, but it had room", card.story)
    check_card(card)


def test_a_queue_that_earlier_flights_began_has_its_minutes_also_in_a_stored_debrief():
    """F0 and F1 are at NEAR before the start, and have made a queue there."""
    whole = stretch(bags=150)
    later = replace(whole.exercise, start=486)
    playing = stretch_of(whole.timeline, later, start={"T0": "NEAR", "T1": "NEAR"})
    told = mark_attempt(play_exercise(playing, lambda *_: 0))
    over = sum(bar > 100 for chart in told.loads["trainee"] for bar in chart.bars)
    assert told.queue_minutes["trainee"] == 5 * over > told.costs["trainee"].overload_minutes
    stored = json.loads(json.dumps(asdict(told)))
    del stored["loads"]["nearest"], stored["real_day"]
    assert from_json(Feedback, stored).queue_minutes == told.queue_minutes
    minutes = re.search(r"You [\d.]+ (\d+) ", page_text(from_json(Feedback, stored)))[1]
    assert int(minutes) == 5 * over


@pytest.mark.parametrize(
    ("changes", "heading"),
    [
        ({}, "Give the vehicles to the runs that save most."),
        ({"runs": 0, "saved": 0.0}, "Use the vehicles"),
        ({"saved": 3.98}, "You used the vehicles well."),
        ({"by_lesson": True}, "The lesson takes each run by itself"),
    ],
)
def test_the_card_on_direct_runs_goes_by_its_figures(changes, heading):
    runs = RunFeedback(marks=9.0, runs=2, saved=2.0, best=4.0, really_saved=2.0, lines=[])
    told = mark_attempt(played(stretch(flights=1), [NEAR]))
    assert heading in page_text(replace(told, runs=replace(runs, **changes)))
