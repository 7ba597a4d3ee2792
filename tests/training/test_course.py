from dataclasses import replace

from tbp.training.course import AttemptResult, Course
from tbp.training.exercise import Exercise


def exercise(title, **more):
    return Exercise(title=title, brief="", lesson="", day="small", start=480, end=490, **more)


GUIDE = exercise("Guide", guided=True)
ROOM, TIGHT, SPLIT = (exercise(topic, teaches=topic) for topic in ("room", "tight", "staffing"))


def result(at, mark, unaided=True, **skills):
    passed = mark >= 70 and unaided
    return AttemptResult(exercise=at, mark=mark, passed=passed, unaided=unaided, skills=skills)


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
    helped = course(result(ROOM, 50, queues=40), result(ROOM, 99, unaided=False, queues=99))
    assert (helped.is_done(ROOM), helped.best(ROOM), helped.levels()) == (False, 50, {"queues": 40})
    assert "help or a rewind" in helped.next_step().why


def test_a_pass_outlasts_a_later_fail_and_a_reworded_brief():
    older = replace(ROOM, brief="As it once was.")
    assert course(result(older, 70), result(ROOM, 10)).next_step().exercise == TIGHT
    assert not course(result(replace(ROOM, start=470), 90)).is_done(ROOM)


def test_with_all_passed_the_weakest_skill_of_late_picks_the_exercise():
    done = course(
        result(TIGHT, 10, tight=0),
        result(ROOM, 90, tight=90, queues=85),
        result(TIGHT, 90, tight=90, queues=60),
        result(SPLIT, 90, tight=90, queues=80),
    )
    assert done.levels() == {"tight": 90, "queues": 75}
    assert done.next_step().exercise == SPLIT
