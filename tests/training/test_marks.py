"""The mark and the debrief, on days small enough for paper."""

import json
from dataclasses import asdict
from itertools import product

import numpy as np
import pytest

from tbp.training.attempt import Attempt
from tbp.training.desk import Desk
from tbp.training.exercise import Exercise
from tbp.training.feedback import Feedback
from tbp.training.mark_scale import mark_for, scale_of, total_loss
from tbp.training.marking import mark_attempt
from tbp.training.scripted_trainees import ScriptedTrainee, play_exercise
from tbp.training.stretch import stretch_of
from tbp_core.replay.timeline import Timeline
from tbp_ui.storage.progress import from_json
from tests.days import day_of, stamp
from tests.replay.test_disruptions import event

NEAR, FAR = 0, 1


def stretch(*events, flights=3, bags=50, leaves=700, spread=0.001, comes=(), slow_belt=300):
    """Flights due a minute apart from 08:05, at a stand 1 minute from NEAR and 3 from FAR.

    Each area takes 100 bags in a step, and every flight's bags go in between 08:10 and 08:15.
    """
    numbers, times = range(flights), [485 + n for n in range(flights)]
    real = [*comes, *times[len(comes) :]]
    tables = {
        "areas": [
            "area,desired_percent,queue1_percent,queue2_percent",
            *("NEAR,100,120,140", "FAR,100,120,140"),
        ],
        "staffing": [
            "area,start,end,bags_per_minute",
            *(f"{area},{stamp(400)},{stamp(900)},20" for area in ("NEAR", "FAR")),
        ],
        "drive_times": ["stand,area,seconds", "S,NEAR,60", "S,FAR,180"],
        "belt_times": ["area,makeup,seconds", f"NEAR,M,{slow_belt}", "FAR,M,300"],
        "arrivals": [
            "flight,scheduled,on_block,stand",
            *(f"F{n},{stamp(times[n])},{stamp(real[n])},S" for n in numbers),
        ],
        "departures": [
            "flight,scheduled,off_block,makeup,closeout_minutes",
            f"D,{stamp(leaves)},{stamp(leaves)},M,10",
        ],
        "containers": [
            "container,arrival,trip,unload_minutes",
            *(f"C{n},F{n},T{n},{4.2 - n if n < 4 else 1}" for n in numbers),
        ],
        "bags": ["container,departure,bags", *(f"C{n},D,{bags}" for n in numbers)],
        "uncertainty": ["lead_minutes,location,scale,df", f"0,0,{spread},30"],
    }
    day = day_of({f"{name}.csv": "\n".join(lines) for name, lines in tables.items()})
    exercise = Exercise(
        title="", brief="", lesson="", day="", start=478, end=495, disruptions=events
    )
    return stretch_of(Timeline.of(day), exercise)


def played(stretch, areas):
    """Every flight is decided at the start, and never looked at again."""
    attempt = Attempt(stretch)
    for trip, area in enumerate(areas):
        attempt.decide([trip], area)
    attempt.advance(stretch.exercise.end)
    return attempt


def losses(stretch, areas):
    return [choice.loss for choice in scale_of(stretch).grader.grade(np.array(areas))]


def test_a_needless_drive_loses_half_a_point_a_second():
    assert losses(stretch(bags=10), [NEAR, FAR, NEAR]) == pytest.approx([0, 60, 0])


def test_with_sure_estimates_the_losses_add_up_to_the_gap_from_the_enumerated_best():
    crowded = stretch(flights=4)
    plans = list(product((NEAR, FAR), repeat=4))
    costs = [crowded.cost(np.array(plan)).points for plan in plans]
    assert max(costs) - min(costs) > 1000
    for plan, cost in zip(plans, costs, strict=True):
        total = total_loss(scale_of(crowded).grader.grade(np.array(plan)))
        assert total == pytest.approx(cost - min(costs), abs=5)


def test_the_scale_runs_from_100_through_the_cheap_mark_towards_0():
    assert [mark_for(loss, 1000) for loss in (0, 400, 1000, 13000)] == [100, 86, 65, 5]


def test_a_jam_is_one_mistake_of_the_flights_that_fed_it_and_no_bad_luck():
    told = mark_attempt(played(stretch(flights=4), [NEAR] * 4))
    (jam,) = told.mistakes
    assert jam.flights == ["F2", "F3"]
    assert "NEAR was heading for 200% at 08:10" in jam.story
    assert jam.story.endswith("F2 fed the same jam.")
    assert (jam.chosen.areas, jam.other.areas) == ("NEAR", "FAR")
    assert jam.chosen.charts[0].peak == 200
    assert told.bad_luck == []
    assert sum(grade.marks for grade in told.rulings) == pytest.approx(100 - told.mark, abs=1)
    assert told.skills["queues"] < 70
    assert told.costs["trainee"].overload_minutes == 5
    assert from_json(Feedback, json.loads(json.dumps(asdict(told)))) == told


def test_a_good_call_names_what_it_avoided():
    told = mark_attempt(played(stretch(flights=4), [NEAR, NEAR, FAR, FAR]))
    assert (told.mistakes, told.skills["in_time"]) == ([], 100)
    assert told.mark >= 99
    assert (told.good_call.chosen.areas, told.good_call.other.areas) == ("FAR", "NEAR")


def test_a_closure_that_nobody_knew_of_is_bad_luck_and_costs_no_marks():
    closure = event("area-closed", "08:09", "08:09", "09:50", area="NEAR")
    plan = [NEAR, NEAR, FAR]
    calm, unlucky = (mark_attempt(played(stretch(*e, leaves=590), plan)) for e in ([], [closure]))
    assert unlucky.costs["trainee"].missed_bags > calm.costs["trainee"].missed_bags + 50
    assert (unlucky.mark, unlucky.mistakes, calm.bad_luck) == (calm.mark, [], [])
    assert unlucky.bad_luck[0].startswith("F0 and F1 had already locked when this news came")


def test_a_flight_that_comes_before_the_clock_waits_for_it_is_not_marked():
    told = mark_attempt(played(stretch(comes=[478.5]), []))
    assert [grade.flight for grade in told.rulings] == ["F1", "F2"]
    assert told.bad_luck[0].startswith("F0 came before the desk could ask")
    assert told.skills["in_time"] == 0


@pytest.mark.parametrize(
    ("advice", "events", "day"),
    [
        ("Send tight bags", [], {"leaves": 520, "slow_belt": 1000}),
        ("Leave time", [("area-closed", "07:00", "08:14", "10:00")], {"leaves": 600, "spread": 3}),
        ("After news", [("area-slow", "08:02", "08:05", "09:00")], {"flights": 2}),
    ],
)
def test_the_advice_names_the_cause(advice, events, day):
    events = [event(*one, area="NEAR", factor=0.2) for one in events]
    day = {"flights": 1} | day
    (mistake,) = mark_attempt(played(stretch(*events, **day), [NEAR] * day["flights"])).mistakes
    assert mistake.advice.startswith(advice)
    assert mistake.other.areas == "FAR"


def test_a_stretch_where_anything_goes_passes_nobody():
    quiet = stretch(flights=6, bags=5)
    told = mark_attempt(play_exercise(quiet, ScriptedTrainee()))
    assert told.mark == 100
    assert "never looks at the charts" in told.doubt
    assert not told.passed


def test_the_desk_charts_only_what_is_decided_and_what_is_pointed_at():
    attempt = Attempt(stretch())
    attempt.decide([0], NEAR)
    bars, own = Desk(attempt).previews([1])
    assert (bars[NEAR].max(), own[NEAR].max()) == pytest.approx((100, 50))
