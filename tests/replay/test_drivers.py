from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest

from tbp import Settings, replay_day, score_plan
from tbp_core.model.named_settings import flatten_settings, with_changes
from tbp_core.model.settings import SettingsError
from tbp_core.replay.disruptions import Disruption, apply_disruptions
from tbp_core.replay.timeline import Timeline
from tests.days import at, day_of, random_files, replayed, tiny

PLAN = {"T1": "NORTH", "T2": "NORTH", "T3": "SOUTH", "T4": "SOUTH", "T5": "SOUTH", "T7": "NORTH"}
# They are ready at 08:09, 08:11, 08:10:30, 08:20, 08:21 and 09:03. The first three are at stand 01,
# 2 minutes from NORTH and 5 from SOUTH. The others are at 02, 5.5 and 1.5 minutes from them.


def areas_of(hub):
    names = hub.area_names.tolist()
    return np.array([names.index(PLAN[trip]) if trip in PLAN else -1 for trip in hub.trip_names])


def served(day=None, disruptions=(), **settings):
    timeline = apply_disruptions(Timeline.of(day or tiny()), disruptions)
    hub = timeline.hub
    facts = timeline.under(Settings(**settings)).final_with(areas_of(hub))
    trips = [hub.trip_numbers[name] for name in PLAN]
    return facts.leaves(hub)[trips].tolist(), facts.driver[trips].tolist()


def times(text):
    return [at(time) for time in text.split()]


def test_one_driver_on_paper():
    # He is back at 01 by 08:15 and 08:27, and gets to 02 by 08:36:30 and 08:41:30.
    assert served(drivers=1)[0] == times("08:09 08:27 08:15 08:36:30 08:41:30 09:03")


def test_two_drivers_on_paper():
    # For T5 the first gets there at 08:24:30 and the second at 08:25. For T7 both are in time.
    leaves = times("08:09 08:15 08:10:30 08:20 08:24:30 09:03")
    assert served(drivers=2) == (leaves, [0, 0, 1, 1, 0, 0])


def test_a_driver_who_has_started_goes_before_a_fresh_one():
    leaves, drivers = served(drivers=50)
    assert leaves == times("08:09 08:11 08:10:30 08:20 08:21 09:03")
    # For T4 the first is there at 08:18:30 and the second at 08:19, so the first is left for T5.
    assert drivers == [0, 2, 1, 1, 2, 2]


def test_shifts_on_paper():
    # Nobody is on until 08:10. From 08:30 there are two, and after 09:00 nobody until tomorrow.
    leaves, drivers = served(drivers="08:10-09:00=1,08:30-09:00=1")
    assert leaves == times("08:10 08:28 08:16 08:30 08:35 32:10")
    assert drivers == [0, 0, 0, 1, 1, 0]


def test_a_change_of_shift_costs_nothing():
    assert served(drivers="08:12-20:00=2,20:00-08:12=2") == served(drivers=2)


def test_a_shortage_takes_drivers_away_and_never_adds_any():
    def short(drivers):
        span = {"announced": at("08:10"), "start": at("08:10"), "end": at("08:18")}
        return [Disruption(kind="drivers-short", drivers=drivers, **span)]

    assert served(disruptions=short(0))[0] == times("08:09 08:18 08:18 08:20 08:21 09:03")
    assert served(disruptions=short(9), drivers=1) == served(drivers=1)


def test_nobody_expects_a_shortage_before_it_is_announced():
    span = {"announced": at("08:07"), "start": at("08:08"), "end": at("08:18")}
    timeline = apply_disruptions(Timeline.of(tiny()), [Disruption(kind="drivers-short", **span)])
    plan = areas_of(timeline.hub)
    waits = [timeline.known_at(at(time), plan).facts.driver_wait[0] for time in ("08:06", "08:07")]
    assert waits == [0, 9]


def test_the_tightest_trip_goes_first_once_trips_wait():
    bags = "container,departure,bags\n" + "".join(
        f"C{box},{'XA11' if box == 3 else 'XA12'},5\n" for box in range(1, 11)
    )
    departures = "flight,scheduled,off_block,makeup,closeout_minutes\n" + "".join(
        f"{flight},2026-03-09 {time},2026-03-09 {time},M1,10\n"
        for flight, time in (("XA11", "08:50:00"), ("XA12", "11:00:00"))
    )
    day = tiny(bags=bags, departures=departures, updates=None)
    # At 08:13 the driver is free, and T2 passes T3.
    assert served(day, drivers=1, driver_order="tightest")[0][:3] == times("08:09 08:15 08:21")


def test_the_wait_counts_like_longer_unloading_and_empty_drives_are_free():
    # With two drivers T2 waits 4 minutes and T5 3.5.
    later = tiny(containers=("T2,7", "T2,11", "T5,5", "T5,8.5"))
    assert score_plan(tiny(), PLAN, Settings(drivers=2)) == score_plan(later, PLAN)


def served_by_hand(ready, names, stands, areas, drives, back, count):
    """Follow the manual's rules word for word, and return {trip: (leaves, driver)}."""
    drivers, found = [None] * count, {}
    for trip in sorted(ready, key=lambda trip: (round(ready[trip], 9), names[trip])):
        there = [-np.inf if one is None else one[0] + back[stands[trip], one[1]] for one in drivers]
        in_time = [time for time in there if time <= ready[trip]]
        driver = there.index(max(in_time) if in_time else min(there))
        found[trip] = max(ready[trip], there[driver]), driver
        drivers[driver] = found[trip][0] + drives[trip] + 2, areas[trip]
    return found


def rough_record(seed, policy="nearest", **settings):
    day = day_of(random_files(seed, flights=8, spread=40))
    settings = {"drivers": 1 + seed % 5, "unload_spread": 0.3, "drive_spread": 0.3} | settings
    return replayed(day, policy, every=3, seed=seed, **settings)


def drives_back(hub):
    longest = np.nan_to_num(hub.drive_seconds, posinf=0).max(axis=1, keepdims=True)
    return np.where(np.isinf(hub.drive_seconds), longest, hub.drive_seconds) / 60


@pytest.mark.parametrize("seed", range(10))
def test_random_days_are_served_as_the_rules_say(seed):
    record = rough_record(seed)
    hub, facts = record.timeline.hub, record.facts_at(np.inf)
    stands = facts.stand[hub.trips.arrival]
    drives = hub.drive_seconds[stands, record.area] * facts.drive_factor / 60
    ready, count = dict(enumerate(facts.unloaded(hub))), record.settings.drivers
    found = served_by_hand(
        ready, hub.trip_names, stands, record.area, drives, drives_back(hub), count
    )
    leaves, drivers = zip(*(found[trip] for trip in ready), strict=True)
    assert facts.leaves(hub) == pytest.approx(leaves)
    assert facts.driver.tolist() == list(drivers)


@pytest.mark.parametrize("order", ["ready", "tightest"])
@pytest.mark.parametrize("drivers", [1, 3, "07:00-08:20=4,08:25-08:50=2,08:40-07:00=1"])
@pytest.mark.parametrize("seed", range(4))
def test_no_driver_is_in_two_places_or_works_off_duty(seed, drivers, order):
    record = rough_record(seed, drivers=drivers, driver_order=order)
    hub, facts = record.timeline.hub, record.facts_at(np.inf)
    stands, leaves, back = facts.stand[hub.trips.arrival], facts.leaves(hub), drives_back(hub)
    reach = leaves + hub.drive_seconds[stands, record.area] * facts.drive_factor / 60
    assert (facts.driver_wait >= 0).all() and facts.driver_wait.any()
    assert (facts.driver >= 0).all()
    assert (facts.driver < record.timeline.handling.on_duty().at(leaves + 1e-9)).all()
    for driver in set(facts.driver):
        for one, next_one in pairwise(
            sorted(np.flatnonzero(facts.driver == driver), key=leaves.item)
        ):
            assert (
                leaves[next_one] > reach[one] + 2 + back[stands[next_one], record.area[one]] - 1e-6
            )


@pytest.mark.parametrize("order", ["ready", "tightest"])
@pytest.mark.parametrize("seed", range(5))
def test_what_has_left_is_known_as_it_was_and_the_rest_leaves_later(seed, order):
    record = rough_record(seed, driver_order=order)
    hub, final = record.timeline.hub, record.facts_at(np.inf)
    for now in range(485, min(record.end, 600), 4):
        known, left = record.known_at(now).facts, final.leaves(hub) <= now
        assert known.leaves(hub)[left] == pytest.approx(final.leaves(hub)[left])
        assert (known.driver[left] == final.driver[left]).all()
        assert (known.leaves(hub)[~left] > now - 1e-6).all()


def test_enough_drivers_change_nothing(small):
    plenty, usual = (replay_day(small, "det", Settings(drivers=n, every=5)) for n in (500, None))
    assert plenty.score == usual.score


def test_a_replay_whose_trips_wait_for_days_stops_solving():
    record = replayed(tiny(), "nearest", drivers="06:00-06:01=1")
    assert record.end > 6 * 1440
    assert record.solves[-1].time < 1440


@pytest.mark.parametrize(
    ("given", "kept"),
    [
        ("12", 12),
        (" Unlimited", "unlimited"),
        ("5:00 - 13:00 = 3; 13:00-5:00=2", "05:00-13:00=3,13:00-05:00=2"),
    ],
)
def test_the_setting_has_one_spelling(given, kept):
    assert (
        flatten_settings(with_changes(Settings(drivers=7), {"drivers": given}))["drivers"] == kept
    )


@pytest.mark.parametrize(
    "given", [0, -1, 2.5, True, "", "few", "25:00-13:00=3", "05:00-13:00=0", [3]]
)
def test_a_bad_number_of_drivers_is_refused(given):
    with pytest.raises(SettingsError, match="drivers"):
        Settings(drivers=given)


@pytest.mark.parametrize("order", ["ready", "tightest"])
def test_what_is_known_does_not_depend_on_what_was_asked_before(order):
    record, rng = rough_record(2, drivers=4, driver_order=order), np.random.default_rng(0)
    times = [*range(485, 560), *rng.uniform(485, 560, 40)]
    for number, now in enumerate(times):
        plan = record.area * (number % 30 < 20)
        seen, afresh = (
            t.known_at(now, plan).facts for t in (record.timeline, replace(record.timeline))
        )
        assert seen.driver_wait.tolist() == afresh.driver_wait.tolist()
        assert seen.driver.tolist() == afresh.driver.tolist()
