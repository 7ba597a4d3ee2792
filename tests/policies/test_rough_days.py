from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from tbp import Settings
from tbp.analysis import Outcome
from tbp.experiments import Change, apply_changes
from tbp_core.model.loads import area_load, scenario_load
from tbp_core.model.pricing import price
from tbp_core.policies.catalogue import DET, SEMI_PLUS
from tbp_core.policies.handling_draws import handling_draws, trips_on_their_way
from tbp_core.policies.queue_forecast import forecast_queues
from tbp_core.policies.situation import Situation
from tbp_core.replay.rolling_horizon import replay_to_end
from tbp_core.replay.timeline import Timeline
from tests.days import at, day_of, random_files, replayed, tiny
from tests.replay.test_drivers import areas_of
from tests.replay.test_spreads import ROUGH, with_factors

RANKS = (np.arange(32) + 0.5) / 32


def law(spread):
    return stats.lognorm(spread, scale=np.exp(-(spread**2) / 2))


def on_their_way(now):
    """XA1 came at 08:04, and takes 7.5 and 10.5 minutes to unload instead of 5 and 7."""
    timeline = Timeline.of(tiny()).under(ROUGH)
    hub, count = timeline.hub, len(timeline.hub.trip_names)
    timeline = with_factors(timeline, [1.5] * count, [2.0] * count)
    locked, nothing = np.where(np.arange(count) < 2, areas_of(hub), -1), np.zeros(0, np.int64)
    seen = Situation(hub, timeline.known_at(at(now), locked), nothing, nothing, locked)
    return *trips_on_their_way(seen, ROUGH), handling_draws(hub, ROUGH)


def test_unloading_that_is_overdue_is_drawn_from_what_is_still_possible():
    _, reach, draws = on_their_way("08:10")
    factor = (reach[0] - 2 * draws.drive_factor[0] - at("08:04")) / 5
    assert np.sort(factor) == pytest.approx(law(0.2).isf(law(0.2).sf(1.2) * (1 - RANKS)))


def test_the_first_trip_off_tells_the_next_ones_time_and_a_drive_under_way_is_cut_off_at_now():
    _, reach, draws = on_their_way("08:14")
    assert reach[1] == pytest.approx(at("08:14:30") + 2 * draws.drive_factor[1])
    factor = (np.sort(reach[0]) - at("08:11:30")) / 2
    assert factor == pytest.approx(law(0.25).isf(law(0.25).sf(1.25) * (1 - RANKS)))
    assert on_their_way("08:16")[0].tolist() == [1]


@pytest.mark.parametrize("seed", range(3))
def test_each_scenario_is_priced_and_loaded_like_a_day_with_its_times(seed):
    record = replayed(day_of(random_files(seed, flights=5)), "nearest", until=480)
    seen, settings = record.situation_at(481), replace(ROUGH, plus_scenarios=4)
    hub, facts, steps = seen.hub, seen.known.facts, range(96, 110)
    scenarios = SEMI_PLUS.scenarios(seen, settings)
    trips = seen.trips[scenarios.row[hub.trips.arrival[seen.trips]] >= 0]
    areas, missed, loads, reach = np.zeros_like(trips), [], [], []
    for lane in range(4):
        own = facts._replace(
            on_block=scenarios.on_block[scenarios.row, lane],
            unload_factor=scenarios.unload_factor[:, lane].copy(),
            drive_factor=scenarios.drive_factor[:, lane].copy(),
        )
        prices = price(hub, own, settings.missed_curve, trips, areas)
        missed.append(prices.missed)
        reach.append(prices.reach)
        loads.append(area_load(hub, own, trips, areas, steps, 5))
    together = price(hub, facts, settings.missed_curve, trips, areas, scenarios)
    assert together.missed == pytest.approx(np.mean(missed, axis=0))
    given = facts.staffing, hub.trips.bags[trips], areas, np.array(reach).T.copy()
    assert scenario_load(*given, steps.start, steps.stop, 5) == pytest.approx(np.array(loads))


def test_a_flight_on_block_is_unsure_only_where_times_vary():
    record = replayed(tiny(), "semi-plus", lock="on-block", unload_spread=0.2)
    seen = record.situation_of(record.deciding_solve(0, np.inf))
    assert seen.known.arrived[0]
    assert SEMI_PLUS.window(seen, record.settings).loads.lanes[0] == 32
    assert SEMI_PLUS.window(seen, Settings()).loads.lanes[0] == 1


def test_the_forecast_of_a_queue_on_paper():
    # All go NORTH: T1's 45 bags at 08:11, T3's 50 at 08:12:30, and T2's 18 at 08:13. It takes 10 a
    # minute, and 6 from 08:22.
    timeline = Timeline.of(tiny())
    hub = timeline.hub
    trips = np.array([hub.trip_numbers[name] for name in ("T1", "T2", "T3")])
    assert hub.trips.bags[trips].tolist() == [45, 18, 50]
    locked = np.full(len(hub.trip_names), -1)
    seen = Situation(hub, timeline.known_at(at("08:05")), trips, np.zeros(3, np.int64), locked)
    forecast = forecast_queues(seen, Settings().missed_curve)
    assert forecast.waits.tolist() == [[0, 0], [pytest.approx(7.7), 0], [3, 0]]
    assert forecast.end_of_jam(at("08:13")) == pytest.approx(at("08:22:30"))
    assert forecast.end_of_jam(at("08:18")) == at("08:18")

    def missed(trip, wait):
        given = Settings().missed_curve, np.array([trip]), np.array([0]), None, np.array([wait])
        return price(hub, seen.known.facts, *given).missed[0]

    # T1 holds the other two up for its own 4.5 minutes.
    others = (trips[1], 7.7), (trips[2], 3.0)
    behind = (
        4.5 * sum(missed(trip, wait + 5) - missed(trip, wait - 5) for trip, wait in others) / 10
    )
    assert behind > 0
    assert forecast.missed(np.array([0]))[0, 0] == pytest.approx(missed(0, 0.0) + behind)
    assert forecast.missed_by_waiting()[2, 0] == pytest.approx(
        missed(trips[2], 3.0) - missed(trips[2], 0.0)
    )


@pytest.mark.slow
@pytest.mark.parametrize(
    "change",
    [
        Change(kind="staffing", value=0, start=at("06:30"), end=at("08:30")),
        Change(kind="staffing", value=0.5),
    ],
    ids=["shut", "short"],
)
def test_it_holds_its_own_in_a_deep_jam(small, change):
    timeline, settings = apply_changes(Timeline.of(small), Settings(), [change])
    det, plus, unaware = (
        Outcome.of(replay_to_end(timeline, policy, settings)).score
        for policy in (DET, SEMI_PLUS, replace(SEMI_PLUS, minds_jams=False))
    )
    assert plus.objective < 1.02 * det.objective
    assert plus.missed_bags_with_queueing < det.missed_bags_with_queueing
    assert unaware.missed_bags_with_queueing > det.missed_bags_with_queueing
