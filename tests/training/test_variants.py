from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from benchmarks.trainees import blind_attempts, skilled_attempts
from tbp import InputError, load_day
from tbp.training.exercise import TOPICS, Exercise, shipped_exercises
from tbp.training.feedback import PASS_MARK
from tbp.training.scripted_trainees import LESSONS
from tbp.training.variants import (
    FIRST_EXAM_VARIANT,
    exam_variant,
    luck_warning,
    practice_variant,
    variant_of,
    variant_scale,
    why_unfit,
)

day_named = cache(load_day)
COURSE = [exercise for exercise in shipped_exercises() if not exercise.guided]
OWN = Exercise(title="Mine", brief="", lesson="", day="small", start=480, end=495)


def test_the_course_teaches_every_topic():
    assert {exercise.teaches for exercise in COURSE} == set(TOPICS) == set(LESSONS)
    assert all(10 <= e.end - e.start <= 20 and e.brief and e.lesson for e in COURSE)


@pytest.mark.slow
@pytest.mark.parametrize("exercise", COURSE[:3], ids=lambda exercise: exercise.title)
def test_on_a_served_variant_skill_passes_and_blind_play_fails(exercise):
    day, rng = day_named(exercise.day), np.random.default_rng(0)
    number = practice_variant(day, exercise)
    assert why_unfit(day, exercise, number) == ""
    scale = variant_scale(day, exercise, number)
    skilled, blind = (
        [scale.mark(attempt.plan) for _, attempt in attempts(scale.stretch, rng)]
        for attempts in (skilled_attempts, blind_attempts)
    )
    assert min(skilled) >= PASS_MARK > max(blind)


def test_a_variant_has_the_same_flights_at_other_times(small):
    one, again, other = (variant_of(small, OWN, n).tables["arrivals"] for n in (1, 1, 2))
    assert one.equals(again)
    assert one["flight"].equals(other["flight"])
    assert (one["on_block"] != other["on_block"]).mean() > 0.8
    assert variant_of(small, OWN, 0) is small


def test_practice_moves_on_and_never_serves_an_exams_variant(small):
    first = practice_variant(small, OWN)
    assert first < practice_variant(small, OWN, first) < FIRST_EXAM_VARIANT
    exams = {exam_variant(small, OWN) for _ in range(2)}
    assert len(exams) == 2
    assert min(exams) >= FIRST_EXAM_VARIANT


def test_a_short_stretch_is_warned_of_and_an_empty_one_refused(small):
    assert "fewer than 5 flights" in luck_warning(small, replace(OWN, start=420, end=424))
    with pytest.raises(InputError, match="no flight arrives"):
        exam_variant(small, replace(OWN, start=60, end=70))
