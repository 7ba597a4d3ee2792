from dataclasses import replace
from functools import cache
from itertools import count

import numpy as np
import pytest

from benchmarks.marks import sign_off_chance
from benchmarks.trainees import following_the_lesson, playing_cheaply
from tbp import InputError, load_day
from tbp.training.cheap_players import PACES, RULES, CheapPlayers
from tbp.training.exercise import TOPICS, Exercise, shipped_exercises
from tbp.training.feedback import PASS_MARK
from tbp.training.mark_scale import CHEAP_MARK, ONE_SCREEN
from tbp.training.scripted_trainees import (
    LESSONS,
    copy_the_optimiser,
    play_exercise,
    play_first_screen,
)
from tbp.training.stretch import ROUGH_SEARCH
from tbp.training.variants import (
    FIRST_EXAM_VARIANT,
    day_around,
    draw_variant,
    luck_warning,
    variant_of,
    variant_scale,
)
from tbp.training.vetting import Vetting

day_named = cache(load_day)
COURSE = {exercise.title: exercise for exercise in shipped_exercises() if not exercise.guided}
OWN = Exercise(title="Mine", brief="", lesson="", day="small", start=480, end=495)
WAVE = replace(OWN, start=405, end=445)


def test_the_course_teaches_every_topic_in_the_words_of_its_player():
    assert {exercise.teaches for exercise in COURSE.values()} == set(TOPICS) == set(LESSONS)
    assert all(one.brief and one.lesson == LESSONS[one.teaches].text for one in COURSE.values())


def test_the_course_has_no_area_under_half_its_rate_and_ends_against_the_clock():
    assert min(event.factor for one in COURSE.values() for event in one.disruptions) >= 0.5
    assert [one.speed > 0 for one in COURSE.values()] == [False] * (len(COURSE) - 1) + [True]


def sending(choose):
    def player(desk, rows):
        desk.attempt.decide(desk.trips[rows].tolist(), int(choose(desk, rows)))

    return player


@pytest.mark.slow
@pytest.mark.parametrize("title", ["Tight connections", "Short staffing"])
def test_on_a_served_variant_the_lesson_passes_and_a_lazy_trainee_fails(title):
    exercise = COURSE[title]
    scales = (variant_scale(day_named(exercise.day), exercise, n) for n in range(11, 30))
    scale = next(one for one in scales if not Vetting(one).fault(exercise.teaches))
    stretch, turns = scale.stretch, count()
    warned = [event.area for event in exercise.disruptions]
    others = np.flatnonzero(~np.isin(stretch.hub.area_names, warned))
    lazy = [
        play_exercise(stretch, sending(lambda *_: others[next(turns) % len(others)])),
        play_exercise(stretch, sending(lambda desk, rows: desk.at_risk(rows).argmin())),
        play_first_screen(stretch, copy_the_optimiser),
    ]
    lesson = following_the_lesson(stretch, np.random.default_rng(7))
    assert scale.mark_of(lesson) >= PASS_MARK > max(map(scale.mark_of, lazy))


def test_every_rule_plans_as_it_plays_at_the_desk(small):
    stretch = variant_scale(small, WAVE, 1).stretch
    family = CheapPlayers(stretch)
    players, plans = family.players(), family.plans()
    assert len(players) == len(plans) == len(RULES) * len(PACES) * 7
    # 22 is one more than a rule's players, so each rule has another pace and subset.
    for player, plan in zip(players[::22], plans[::22], strict=True):
        assert playing_cheaply(stretch, player).plan[stretch.trips].tolist() == plan.tolist()


@pytest.mark.slow
def test_the_luckiest_of_all_cheap_players_gets_the_cheap_mark(small):
    scale = variant_scale(small, WAVE, 1)
    plans = np.unique(CheapPlayers(scale.stretch).plans(), axis=0)
    marks = [scale.mark(scale.whole_plan(plan), ROUGH_SEARCH) for plan in plans]
    assert len(plans) > 50
    assert max(marks) == pytest.approx(CHEAP_MARK, abs=2)


def test_a_stretch_that_its_first_screen_decides_passes_nobody():
    rush = replace(OWN, day="d2", start=458, end=468)
    assert variant_scale(day_named("d2"), rush, 0).doubt == ONE_SCREEN


def test_the_chance_of_a_sign_off_is_that_of_a_recurrence():
    share = 0.2
    # By the last two results, of those who are not signed off.
    neither, latest, earlier = 1.0, 0.0, 0.0
    for _ in range(10):
        neither, latest, earlier = (
            (neither + earlier) * (1 - share), neither * share, latest * (1 - share)
        )  # fmt: skip
    assert sign_off_chance(share) == pytest.approx(1 - neither - latest - earlier)


def test_a_variant_has_the_same_flights_at_other_times(small):
    one, again, other = (variant_of(small, OWN, n).tables["arrivals"] for n in (1, 1, 2))
    assert one.equals(again)
    assert one["flight"].equals(other["flight"])
    assert (one["on_block"] != other["on_block"]).mean() > 0.8
    assert variant_of(small, OWN, 0) is small


def test_a_worker_with_only_the_flights_around_vets_the_variant_that_is_served():
    exercise = COURSE["First assignments"]
    day = day_named(exercise.day)
    around = day_around(day, exercise)
    assert len(around.tables["arrivals"]) < len(day.tables["arrivals"]) / 2
    assert variant_of(around, exercise, 5).digest == variant_of(day, exercise, 5).digest


def test_every_draw_is_another_secret_variant(small):
    drawn = {draw_variant(small, OWN) for _ in range(3)}
    assert len(drawn) == 3
    assert min(drawn) >= FIRST_EXAM_VARIANT


def test_a_short_stretch_is_warned_of_and_an_empty_one_refused(small):
    assert "fewer than 5 flights" in luck_warning(small, replace(OWN, start=420, end=424))
    with pytest.raises(InputError, match="no flight arrives"):
        draw_variant(small, replace(OWN, start=60, end=70))
