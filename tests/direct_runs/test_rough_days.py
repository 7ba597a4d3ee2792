"""Direct runs when times vary and drivers are few."""

from dataclasses import replace

import numpy as np
import pytest

from tbp import Settings
from tbp.analysis.connections import tightest_journey
from tbp.analysis.direct_runs.bound import savings_bound
from tbp.analysis.direct_runs.candidates import CandidateFinder
from tbp.analysis.direct_runs.dispatcher import plan_at, runs_for
from tbp.analysis.direct_runs.live import LiveRuns
from tbp.analysis.direct_runs.result import table_of_runs
from tbp.analysis.outcome import Outcome
from tbp.analysis.snapshot import Snapshot
from tbp_core.policies.catalogue import NEAREST
from tbp_core.replay.rolling_horizon import replay_to_end
from tbp_core.replay.timeline import Timeline
from tests.days import at, day_of, replayed
from tests.direct_runs.days import (
    best_by_enumeration,
    by_belt,
    minute,
    pairs_by_hand,
    paper_day,
    saving,
    tight_files,
    times,
)

ROUGH = {"unload_spread": 0.4, "drive_spread": 0.3, "every": 5}
TWO_TRIPS = "container,arrival,trip,unload_minutes\nC1,A1,T2,4\nC2,A1,T1,3"


def with_factors(day, unload, drive=1.0, **settings):
    """Replay a day whose times are so many times the planned ones."""
    settings = Settings(**ROUGH, **settings)
    timeline = Timeline.of(day).under(settings)
    ones = np.ones(len(timeline.hub.trip_names))
    final = timeline.final._replace(unload_factor=unload * ones, drive_factor=drive * ones)
    return replay_to_end(replace(timeline, final=final), NEAREST, settings)


def table(record, vehicles):
    return table_of_runs(Outcome.of(record), runs_for(record, vehicles))


def factors_of(record):
    hub, final = record.timeline.hub, record.timeline.final
    return dict(zip(hub.arrival_names[hub.trips.arrival], final.unload_factor, strict=True))


def test_a_vehicle_waits_for_slow_unloading_and_so_does_its_next_run():
    # C1 is out at 08:06 and C2 at 08:09. By belt they are at the make-up at 08:25, so D1 misses
    # 6 x 0.805 and D2 4 x 0.455. The runs leave them buffers of 4 and 3: 6 x 0.21 and 4 x 0.245.
    runs = table(with_factors(paper_day(), 1.5), 1)
    assert times(runs) == [("D1", "08:08:00", "08:13:00"), ("D2", "08:19:00", "08:24:00")]
    assert runs["saved_bags"].tolist() == pytest.approx([3.57, 0.84])


def test_a_vehicle_that_is_held_up_gets_no_run_that_it_can_no_longer_make():
    # It was to be free at 08:12, but is at 08:18. It would then be at D2 at 08:28.
    runs = table(with_factors(paper_day(second="08:27"), 2.5), 1)
    assert times(runs) == [("D1", "08:12:00", "08:17:00")]


def test_the_screen_learns_of_slow_unloading_minute_by_minute():
    record = with_factors(paper_day(), 1.5)
    live = LiveRuns(record, 1)
    told = [live.at(now, Snapshot(record, now).outcome).about(0, 0) for now in (490, 485, 483)]
    assert told == [f"Vehicle 1, there at 08:{minutes}" for minutes in (13, 12, 11)]


def test_a_container_is_known_to_be_out_before_the_rest_of_its_trip():
    # C1 is out at 08:03, a minute early. C2 follows at 08:04:30, and not at 08:06.
    record = with_factors(paper_day(), 0.75)
    finder = CandidateFinder(record.timeline, record.settings)
    ready = [finder.ready(record.known_at(now), np.arange(2)).tolist() for now in (482, 483, 485)]
    assert ready == [[486, 488], [485, 488], [485, 486.5]]


def test_the_belt_is_weighed_with_the_wait_for_a_driver():
    # The driver leaves with T1 at 08:03, and is back for T2 at 08:15. That is 11 minutes late, so
    # D1's bags are at the make-up at 08:30:36, and not at 08:19:36.
    day = paper_day("09:00", "11:00", containers=TWO_TRIPS)
    assert runs_for(replayed(day), 1) == []
    record = replayed(day, drivers=1)
    assert table(record, 1)["saved_bags"].tolist() == pytest.approx([6 * (0.09 - 0.003 * 19.4)])
    way = tightest_journey(Snapshot(record, at("08:05")), record.timeline.hub.trip_numbers["T2"])
    assert (way.unloaded, way.left_stand, way.at_area) == pytest.approx((484, 495, 500))


def test_the_belt_is_weighed_with_a_drive_that_is_overdue():
    # T1 leaves at 08:01 for a drive of a minute, and at 08:09 is still on its way.
    day = paper_day(
        "08:32", "11:00",
        containers="container,arrival,trip,unload_minutes\nC1,A1,T1,1\nC2,A1,T2,9",
        bags="container,departure,bags\nC1,D1,6\nC2,D1,4",
        drive_times="stand,area,seconds\nS1,HALL,60",
    )  # fmt: skip
    record = with_factors(day, 1.0, drive=20.0)
    found = CandidateFinder(record.timeline, record.settings).find(489, plan_at(record, 489))
    by_hand = 6 * (0.35 - 0.035 * 2.4) + 4 * (0.35 - 0.035 * 1.6)
    assert found.by_belt[:, 0].tolist() == pytest.approx([by_hand])


def test_the_journey_has_the_times_as_they_turned_out():
    way = tightest_journey(Snapshot(with_factors(paper_day(), 1.5, 1.2), at("08:16")), 0)
    assert (way.unloaded, way.left_stand, way.at_area) == pytest.approx((489, 489, 495))


@pytest.mark.parametrize("seed", range(10))
def test_runs_obey_the_rules_on_the_real_times(seed):
    files = tight_files(seed, flights=8, spread=40)
    record = replayed(day_of(files), "nearest", seed=seed, drivers=(None, 3)[seed % 2], **ROUGH)
    runs, free = table(record, 1 + seed % 3), {}
    pairs, belts = pairs_by_hand(files, factors_of(record)), by_belt(record)
    assert len(runs) > 0
    for run in runs.itertuples():
        key, left_at = (run.arrival, run.departure), minute(run.left_at)
        assert minute(run.ordered_at) <= pairs[key][1] + 1e-6 <= left_at + 2e-6
        assert left_at >= free.get(run.vehicle, 0) + 5 - 1e-6
        assert minute(run.delivered_at) == pytest.approx(left_at + 5)
        assert run.saved_bags == pytest.approx(saving(pairs[key], belts[key], left_at), abs=1e-6)
        free[run.vehicle] = left_at + 6


@pytest.mark.parametrize("seed", range(4))
def test_the_bound_is_the_enumerated_best_on_the_real_times(seed):
    files = tight_files(seed, flights=2, most_trips=2)
    record = replayed(day_of(files), seed=seed, drivers=1, **ROUGH)
    best = best_by_enumeration(pairs_by_hand(files, factors_of(record)), by_belt(record), 1)
    assert savings_bound(Outcome.of(record), 1) == pytest.approx(best)
    assert table(record, 1)["saved_bags"].sum() <= best + 1e-6


@pytest.mark.parametrize("drivers", [None, 5])
@pytest.mark.parametrize("moment", [457, 477, 493, 503])
def test_times_still_to_pass_change_no_earlier_run(small, moment, drivers):
    ours = replayed(small, "nearest", drivers=drivers, **ROUGH)
    hub, facts = ours.timeline.hub, Outcome.of(ours).facts
    flight, first = hub.trips.arrival, np.full(len(hub.arrival_names), np.inf)
    np.minimum.at(first, flight[hub.connections.trip], hub.connection_unload)
    nothing_out = facts.on_block[flight] + first[flight] * facts.unload_factor > moment
    assert (nothing_out & (facts.on_block[flight] <= moment)).any()
    unload = facts.unload_factor * np.where(nothing_out, 1.7, 1)
    drive = facts.drive_factor * np.where(Outcome.of(ours).prices.reach > moment, 1.7, 1)
    other = with_factors(small, unload, drive, drivers=drivers)

    def seen(record):
        live = LiveRuns(record, 3)
        live.at(2000, Outcome.of(record))
        then = live.at(moment, Snapshot(record, moment).outcome)
        found = CandidateFinder(record.timeline, record.settings).find(moment, ours.locked(moment))
        return then.runs, then.picked, found.ready.tolist(), found.by_belt.tolist()

    assert seen(ours)[0]
    assert seen(ours) == seen(other)
    assert runs_for(ours, 3) != runs_for(other, 3)
