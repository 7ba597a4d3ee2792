from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from tbp import POLICIES, Settings, hindsight_bound, replay_day, score_plan
from tbp_core.policies.catalogue import BUILT_IN
from tbp_core.replay.rolling_horizon import RollingHorizon
from tbp_core.replay.score import score_areas
from tbp_core.replay.timeline import Timeline
from tests.days import at, day_of, decisions, random_files, replayed, sample, tiny
from tests.replay.test_drivers import PLAN, areas_of

ROUGH = Settings(unload_spread=0.2, drive_spread=0.25)


def with_factors(timeline, unload, drive):
    final = timeline.final._replace(unload_factor=np.array(unload), drive_factor=np.array(drive))
    return replace(timeline, final=final)


@pytest.fixture
def slow_start():
    """XA1 (T1 and T2) unloads half as long again, T1 drives twice as long, and T3 half as long."""
    timeline = Timeline.of(tiny()).under(ROUGH)
    names = timeline.hub.trip_names
    unload = [1.5 if name in ("T1", "T2") else 1.0 for name in names]
    return with_factors(timeline, unload, [{"T1": 2, "T3": 0.5}.get(name, 1.0) for name in names])


def test_a_score_on_paper(slow_start):
    # T1 gets there 2.5 + 2 minutes later, T2 3.5 later, and T3 2.5 sooner.
    moved = ("T1,4", "T1,9", "T1,5", "T1,9.5", "T2,7", "T2,10.5", "T3,4", "T3,2", "T3,5.5", "T3,3")
    same = score_plan(tiny(containers=moved), PLAN)
    score = score_areas(slow_start.hub, slow_start.final, areas_of(slow_start.hub), ROUGH)
    assert score.terms == pytest.approx(same.terms | {"drive": same.terms["drive"] + 60 - 75})
    assert score.missed_bags_with_queueing == pytest.approx(same.missed_bags_with_queueing)


@pytest.mark.parametrize(
    ("now", "unloaded", "reach", "second_unloaded"),
    [
        ("08:08", "08:09", "08:11", "08:11"),
        ("08:10", "08:10", "08:12", "08:11"),
        ("08:12", "08:11:30", "08:13:30", "08:12"),
        ("08:14", "08:11:30", "08:14", "08:14"),
        ("08:16", "08:11:30", "08:15:30", "08:14:30"),
    ],
)
def test_a_time_is_the_planned_one_or_now_until_it_has_passed(
    slow_start, now, unloaded, reach, second_unloaded
):
    hub = slow_start.hub
    facts = slow_start.known_at(at(now), areas_of(hub)).facts
    seen = facts.unloaded(hub)[0], facts.leaves(hub)[0] + 2 * facts.drive_factor[0]
    assert seen == pytest.approx((at(unloaded), at(reach)))
    assert facts.unloaded(hub)[1] == pytest.approx(at(second_unloaded))


def test_the_factors_are_log_normal_with_mean_one():
    timeline = Timeline.of(sample("d1"))
    finals = [timeline.under(replace(ROUGH, seed=seed)).final for seed in range(8)]
    firsts = np.unique(timeline.hub.trips.arrival, return_index=True, return_inverse=True)
    unload = np.array([final.unload_factor for final in finals])
    assert (unload == unload[:, firsts[1][firsts[2]]]).all()
    drives = np.array([final.drive_factor for final in finals])
    for factors, spread in ((unload[:, firsts[1]].ravel(), 0.2), (drives.ravel(), 0.25)):
        law = stats.lognorm(spread, scale=np.exp(-(spread**2) / 2))
        assert law.mean() == pytest.approx(1)
        assert stats.kstest(factors, law.cdf).pvalue > 0.01
        assert len(set(factors)) == len(factors)
    assert abs(np.corrcoef(unload.ravel(), drives.ravel())[0, 1]) < 0.04


def test_the_draws_follow_the_names_and_not_the_order_or_the_other_flights():
    def drawn(day):
        timeline = Timeline.of(day).under(ROUGH)
        factors = zip(timeline.final.unload_factor, timeline.final.drive_factor, strict=True)
        return dict(zip(timeline.hub.trip_names, factors, strict=True))

    other = tiny(
        arrivals=("XA1,2026-03-09 08:00:00", "XA1,2026-03-09 08:40:00"),
        containers=("C8,XB4,T5", "C8,XB3,T8"),
    )
    first, second = drawn(tiny()), drawn(other)
    assert second.pop("T8") != first.pop("T5")
    assert second == first


def test_a_replay_its_plan_and_the_bound_meet_the_same_times():
    replay = replay_day(tiny(), "det", ROUGH)
    assert score_plan(tiny(), replay.assignments, ROUGH) == replay.score
    assert score_plan(tiny(), replay.assignments, replace(ROUGH, seed=1)) != replay.score


@pytest.mark.slow
def test_the_bound_is_for_the_drawn_times_and_leaves_drivers_out():
    best = hindsight_bound(tiny(), replace(ROUGH, drivers=1))
    assert best.objective == pytest.approx(score_plan(tiny(), best.plan, ROUGH).objective)
    assert best.objective != pytest.approx(score_plan(tiny(), best.plan).objective)


def with_other_times_to_come(record, now, rng):
    """Draw every unloading and drive that has not ended by now again, so that it still has not."""
    hub, final = record.timeline.hub, record.facts_at(np.inf)
    arrival, planned = hub.trips.arrival, hub.trips.unload_minutes
    least = np.maximum(0.3, (now - final.on_block[arrival]) / planned)
    unload = np.where(
        final.unloaded(hub) > now, least + rng.uniform(0.01, 1, len(least)), final.unload_factor
    )
    drive = hub.drive_seconds[final.stand[arrival], record.area] / 60
    least = np.maximum(0.3, (now - final.leaves(hub)) / drive)
    passed = final.leaves(hub) + drive * final.drive_factor <= now
    drives = np.where(passed, final.drive_factor, least + rng.uniform(0.01, 1, len(least)))
    return with_factors(record.timeline, unload, drives)


def assert_blind_to_the_future(seed, policy, **settings):
    day, now = day_of(random_files(seed, flights=9, spread=40)), 500 + 3 * (seed % 4)
    record = replayed(
        day, policy, unload_spread=0.3, drive_spread=0.3, every=2, seed=seed, **settings
    )
    other = with_other_times_to_come(record, now, np.random.default_rng(seed))
    loop = RollingHorizon(other, BUILT_IN[policy], record.settings)
    loop.advance(np.inf)
    assert decisions(loop.record, now) == decisions(record, now)
    for number in range(record.solves_until(now)):
        assert (
            loop.record.solves[number].solution.objective
            == record.solves[number].solution.objective
        )
        first, second = (one.situation_of(number).known.facts for one in (record, loop.record))
        for name in ("unload_factor", "drive_factor", "driver_wait", "driver"):
            assert getattr(first, name).tolist() == getattr(second, name).tolist()
    ends = (one.facts_at(np.inf).leaves(other.hub) for one in (record, loop.record))
    assert not np.array_equal(*ends)


@pytest.mark.parametrize("lock", ["last-solve", "on-block"])
@pytest.mark.parametrize("policy", POLICIES)
def test_no_policy_sees_a_time_before_it_has_passed(policy, lock):
    assert_blind_to_the_future(POLICIES.index(policy), policy, lock=lock, drivers=4)


@pytest.mark.parametrize("order", ["ready", "tightest"])
@pytest.mark.parametrize("seed", range(8))
def test_what_is_known_does_not_depend_on_times_to_come(seed, order):
    drivers = (None, 2, 3, 6)[seed // 2]
    assert_blind_to_the_future(seed, "nearest", drivers=drivers, driver_order=order)
