import tracemalloc

import pytest

from tbp import Settings, load_day, replay_day
from tbp_core.policies.catalogue import BUILT_IN
from tbp_core.replay.memory import MOST_BYTES, bytes_per_solve
from tbp_core.replay.timeline import Timeline
from tests.days import at, replayed

VAST = {"horizon": 1440, "look_ahead": 2880, "step_minutes": 1}


@pytest.fixture(scope="module")
def d1():
    return load_day("d1")


@pytest.mark.parametrize(
    ("policy", "settings", "remedy"),
    [
        ("sto", VAST | {"sto_scenarios": 1000}, "lower sto_scenarios"),
        ("semi", VAST | {"semi_scenarios": 1000, "omega": 1440}, "lower semi_scenarios"),
        ("semi-plus", VAST | {"plus_scenarios": 1000, "plus_omega": 600}, "lower plus_scenarios"),
        ("sto", {"sto_scenarios": 1000, "engine": "exact"}, "use the fast engine"),
    ],
)
def test_settings_that_together_exhaust_memory_are_refused(d1, policy, settings, remedy):
    with pytest.raises(ValueError, match=f"GB of memory.*{remedy}"):
        replay_day(d1, policy, Settings(**settings))


@pytest.mark.slow
def test_a_study_is_refused_before_it_starts(tbp, tmp_path):
    vast = [part for name, value in VAST.items() for part in ("--set", f"{name}={value}")]
    command = "study", "d1", "--policies", "sto", "--vary", "sto_scenarios=10,1000"
    code, _, err = tbp(*command, *vast, "--out", tmp_path / "out")
    assert (code, "lower sto_scenarios (now 1000)" in err) == (2, True)
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize("policy", BUILT_IN.values(), ids=BUILT_IN)
def test_any_one_setting_may_be_at_its_limit(d1, policy):
    timeline = Timeline.of(d1)
    for name in ("sto_scenarios", "semi_scenarios", "plus_scenarios", "look_ahead", "omega"):
        assert bytes_per_solve(timeline, policy, Settings(**{name: 1000})) < MOST_BYTES


@pytest.mark.slow
@pytest.mark.parametrize("policy", ["sto", "semi", "semi-plus"])
def test_the_estimate_is_above_what_a_solve_takes(small, policy):
    many = dict.fromkeys(("sto_scenarios", "semi_scenarios", "plus_scenarios"), 200)
    settings = Settings(step_minutes=1, moves_per_trip=1, **many)
    record = replayed(small, policy, until=at("07:10"), every=30)  # which also compiles
    tracemalloc.start()
    record.policy.decide(record.situation_at(at("07:15")), settings, None)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < bytes_per_solve(record.timeline, record.policy, settings)
