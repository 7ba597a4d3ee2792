import json

import pandas as pd
import pytest

from tbp import (
    Settings,
    plan_direct_runs,
    redraw_day,
    replay_day,
    score_plan,
    write_day,
)
from tbp.data import dispatchers_of
from tbp.data.dispatchers.day_habit import habit_of
from tbp.data.setups.curve_points import CurvePoints
from tbp.data.setups.day_edit import DayEdit
from tbp.data.setups.day_learnt import set_curve
from tbp.training.exercise import Exercise
from tbp_ui.storage.days import keep_day
from tbp_ui.views.training.setting_up import checked_stretch
from tests.dispatchers.days import logged_day, plain_day

CLOSED = {"kind": "staffing", "value": 0, "area": "NORTH"}
QUICK = "--redraws", 2, "--every", 10, "--workers", 1


def with_harsh_curve(day):
    set_curve(edit := DayEdit(day), CurvePoints((0, 30, 60, 90), (1, 0.8, 0.4, 0.1)))
    return edit.finish(day.name)


@pytest.fixture
def folders(tmp_path):
    write_day(logged_day(), tmp_path / "logged")
    write_day(plain_day(), tmp_path / "plain")
    return tmp_path / "logged", tmp_path / "plain"


def test_the_api_replays_the_log_to_the_score_of_its_plan():
    day, settings = logged_day(), Settings(every=10)
    score = score_plan(day, day.tables["logged_areas"])
    assert replay_day(day, "dispatchers", settings).score == score
    assert plan_direct_runs(day, 1, "dispatchers", settings).replay.score == score
    with pytest.raises(ValueError, match="no bag log and no learnt habit"):
        replay_day(plain_day(), "dispatchers")


def test_a_day_redrawn_with_other_delays_keeps_the_habit_and_not_the_log():
    day = logged_day()
    assert dispatchers_of(redraw_day(day, seed=1)).label == "As it happened"
    other = redraw_day(day, seed=1, delays=True)
    assert other.tables["logged_areas"].empty and habit_of(other) == habit_of(day)


@pytest.mark.usefixtures("shared_workers")
def test_with_no_policy_named_a_command_takes_the_days_dispatchers(tbp, folders, tmp_path):
    (unnamed := tmp_path / "unnamed.json").write_text(json.dumps({"changes": [CLOSED]}))
    (named := tmp_path / "named.json").write_text(
        json.dumps({"policy": "nearest", "changes": [CLOSED]})
    )

    def policy_of(*arguments):
        return json.loads(tbp(*arguments, "--json")[1])["policy"]

    for day, usual in zip(folders, ("dispatchers", "det"), strict=True):
        assert policy_of("what-if", day, unnamed, *QUICK) == usual
        assert policy_of("direct-runs", day, "--vehicles", 1, "--every", 10) == usual
    assert policy_of("what-if", folders[0], named, *QUICK) == "nearest"
    lines = tbp("what-if", folders[0], unnamed, *QUICK)[1].splitlines()
    assert "Under your dispatchers' choices, what if:" in lines
    assert lines[-1].endswith("stands in for the bag log where an area is closed.")
    assert lines[lines.index("") + 2].startswith("Missed bags")


@pytest.mark.usefixtures("shared_workers")
def test_shifts_are_proposed_under_the_dispatchers_habit(tbp, folders, tmp_path):
    options = "--person-hours", 110, "--out", tmp_path / "shifts.csv", *QUICK
    code, printed, _ = tbp("staff", folders[0], *options)
    assert code == 0 and "Checked under your dispatchers' habit on 2 redraws" in printed
    assert "The bag log cannot speak for other delays" in printed


@pytest.mark.usefixtures("shared_workers")
def test_a_study_plays_each_days_own_log_on_its_own_curve(tbp, folders, tmp_path):
    days = logged_day(), with_harsh_curve(logged_day(lambda _: "MID"))
    write_day(days[1], tmp_path / "other")
    options = "--policies", "dispatchers", "--seeds", 1, *QUICK[2:], "--out", tmp_path / "study"
    assert tbp("study", folders[0], tmp_path / "other", *options)[0] == 0
    costs = [score_plan(day, day.tables["logged_areas"]).objective for day in days]
    assert pd.read_csv(tmp_path / "study/runs.csv")["objective"].tolist() == pytest.approx(costs)
    code, _, error = tbp("study", *folders, *options)
    assert code == 2 and "plain has no bag log" in error


def test_an_exercise_is_priced_on_its_days_curve():
    day = with_harsh_curve(plain_day())
    exercise = Exercise(title="t", brief="", lesson="", day=keep_day(day), start=470, end=540)
    stretch = checked_stretch(exercise)
    plan = stretch.plans["nearest"]
    named = dict(zip(stretch.hub.trip_names, stretch.hub.area_names[plan], strict=True))
    assert stretch.cost(plan).points == pytest.approx(score_plan(day, named).objective)
    assert score_plan(day, named).objective > 2 * score_plan(plain_day(), named).objective
