from dataclasses import replace

import pytest

from tbp.training.course import AttemptResult, Course, is_signed_off
from tbp.training.exercise import Exercise


def exercise(title, **more):
    return Exercise(title=title, brief="", lesson="", day="small", start=480, end=490, **more)


GUIDE = exercise("Guide", guided=True)
ROOM, TIGHT, SPLIT = (exercise(topic, teaches=topic) for topic in ("room", "tight", "staffing"))


def result(at, mark, why_practice="", for_sign_off=True, **skills):
    passed = mark >= 70 and not why_practice
    return AttemptResult(
        exercise=at, mark=mark, passed=passed, why_practice=why_practice,
        for_sign_off=for_sign_off, skills=skills,
    )  # fmt: skip


def course(*results):
    return Course((GUIDE, ROOM, TIGHT, SPLIT), results)


def test_the_guide_comes_first_and_is_done_whatever_its_mark():
    assert course().next_step().exercise == GUIDE
    after = course(result(GUIDE, 5, queues=5))
    assert (after.is_done(GUIDE), after.next_step().exercise, after.levels()) == (True, ROOM, {})
    assert course(result(TIGHT, 90)).next_step().exercise == ROOM
    assert [after.after(one) for one in (GUIDE, SPLIT, exercise("Own"))] == [ROOM, None, None]


def test_a_fail_names_the_weakest_skill_of_that_attempt():
    step = course(result(ROOM, 40, tight=None, queues=55, driving=30)).next_step()
    assert step.exercise == ROOM
    assert "not driving further than needed (30 of 100)" in step.why


def test_help_earns_neither_a_pass_nor_a_best_nor_a_skill():
    helped = course(result(ROOM, 50, queues=40), result(ROOM, 99, "It had help.", queues=99))
    assert (helped.is_done(ROOM), helped.best(ROOM), helped.levels()) == (False, 50, {"queues": 40})
    assert "It had help." in helped.next_step().why


@pytest.mark.parametrize(
    ("attempts", "standing"),
    [
        ("", "0 of 2 passes"),
        ("P", "1 of 2 passes"),
        ("PF", "1 of 2 passes"),
        ("PFF", "0 of 2 passes"),
        ("PFFP", "1 of 2 passes"),
        ("PP", "Signed off"),
        ("FFPFP", "Signed off"),
        ("PFU", "1 of 2 passes"),
        ("PUUP", "1 of 2 passes"),
        ("PFPFFF", "Signed off"),
    ],
)
def test_a_sign_off_takes_two_passes_within_three_attempts(attempts, standing):
    unfinished = AttemptResult(exercise=ROOM, finished=False, for_sign_off=True)
    kinds = {"P": result(ROOM, 70), "F": result(ROOM, 69), "U": unfinished}
    assert course(*map(kinds.get, attempts)).standing(ROOM) == standing
    assert is_signed_off([one == "P" for one in attempts]) == (standing == "Signed off")


def test_the_next_step_asks_for_a_second_pass_and_says_when_one_did_not_count():
    assert "once more" in course(result(ROOM, 80)).next_step().why
    known = course(*[result(ROOM, 80, for_sign_off=False)] * 2).next_step()
    assert (known.exercise, "nobody has seen" in known.why) == (ROOM, True)


def test_a_sign_off_outlasts_a_later_fail_and_a_reworded_brief():
    older = replace(ROOM, brief="As it once was.")
    assert course(*[result(older, 70)] * 2, result(ROOM, 10)).next_step().exercise == TIGHT
    assert not course(*[result(replace(ROOM, start=470), 90)] * 2).is_done(ROOM)


def test_with_all_signed_off_the_weakest_skill_of_late_picks_the_exercise():
    done = course(
        *(result(one, 80) for one in (ROOM, TIGHT, SPLIT)),
        result(TIGHT, 10, tight=0),
        result(ROOM, 90, tight=90, queues=85),
        result(TIGHT, 90, tight=90, queues=60),
        result(SPLIT, 90, tight=90, queues=80),
    )
    assert done.levels() == {"tight": 90, "queues": 75}
    assert done.next_step().exercise == SPLIT
