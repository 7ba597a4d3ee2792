"""The dispatchers and stored plans on days whose times vary, or whose trips wait for a driver."""

import numpy as np
import pytest

from tbp import Settings, replay_day, score_plan
from tbp.data import read_plan
from tbp.data.dispatchers.habit import waits_behind
from tbp_core.model import NONE
from tbp_core.replay import Timeline
from tests.dispatchers.days import logged_day, plain_day

ROUGH = Settings(unload_spread=0.4, drive_spread=0.4, drivers=3, seed=5)


def test_the_habit_sees_the_queue_as_far_as_its_times_are_known():
    timeline = Timeline.of(plain_day())
    hub, facts = timeline.hub, timeline.final
    trip, north = hub.trip_numbers["F0a"], list(hub.area_names).index("NORTH")
    locked = np.where(np.arange(len(hub.trip_names)) == trip, north, NONE)

    def busy_until(facts):
        return 476 + waits_behind(hub, facts, locked, 480, np.full((1, 3), 476.0))[0, north]

    # On-block at 07:56, 5 minutes of unloading, 1 of driving, and 15 bags at 8 a minute.
    assert busy_until(facts) == pytest.approx(476 + 5 + 1 + 15 / 8)
    ones = np.ones(len(locked))
    slow = facts._replace(unload_factor=2 * ones, drive_factor=3 * ones, driver_wait=4 * ones)
    assert busy_until(slow) == pytest.approx(476 + 10 + 4 + 3 + 15 / 8)


def test_the_log_is_followed_on_a_rough_day():
    day = logged_day()
    played = replay_day(day, "dispatchers", ROUGH).assignments.set_index("trip")["area"]
    assert played.to_dict() == day.tables["logged_areas"].set_index("trip")["area"].to_dict()


def test_a_rough_replays_own_table_is_a_plan(tmp_path):
    result = replay_day(day := plain_day(), "careful", ROUGH)
    assert {"unloaded_at", "left_at", "reached_at", "driver"} <= set(result.assignments)
    result.assignments.to_csv(path := tmp_path / "plan.csv", index=False)
    for source in (path, result.assignments):
        read_plan(Timeline.of(day), source, day, warnings := [])
        assert warnings == []
        assert score_plan(day, source, ROUGH) == result.score
