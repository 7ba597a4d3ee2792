"""Worked on paper from tests/data/tiny."""

import numpy as np
import pytest

from tbp import MissedCurve, Settings, Weights
from tbp_core.model.capacity import bags_in_bands, work_in_steps
from tbp_core.model.loads import area_load
from tbp_core.model.pricing import missed_chance, price
from tbp_core.model.scenarios import Scenarios
from tbp_core.model.window import offered_areas, price_every_area
from tbp_core.replay.timeline import Timeline
from tests.days import at, tiny

TIMELINE = Timeline.of(tiny())
HUB, FINAL = TIMELINE.hub, TIMELINE.final
FROM_EIGHT = range(96, 110)


def choice(trip, area):
    return np.flatnonzero(HUB.trip_names == trip), np.flatnonzero(HUB.area_names == area)


def test_the_missed_curve():
    buffers = [np.inf, 31, 30, 20, 10.8, 8, 6.5, 0, -10, -19, -np.inf]
    chances = [0, 0, 0, 0.03, 0.058, 0.1, 0.1225, 0.35, 0.7, 1, 1]
    assert missed_chance(np.array(buffers), MissedCurve()) == pytest.approx(chances)


def test_a_floor_holds_for_every_bag_whose_flight_leaves():
    curve, buffers = MissedCurve(floor=0.01), np.array([np.inf, 500, 0, -np.inf])
    assert missed_chance(buffers, curve) == pytest.approx([0, 0.01, 0.01 + 0.99 * 0.35, 1])
    plain, floored = (price(HUB, FINAL, c, *choice("T1", "NORTH")) for c in (MissedCurve(), curve))
    assert floored.missed[0] == pytest.approx(0.01 * 45 + 0.99 * plain.missed[0])


def test_one_trip():
    # On-block 08:04, ready 08:09, there 08:11; 45 bags at 10 a minute are in at 08:15:30.
    prices = price(HUB, FINAL, MissedCurve(), *choice("T1", "NORTH"))
    assert (prices.reach[0], prices.finish[0]) == pytest.approx((at("08:11"), at("08:15:30")))
    # Buffers: 11.5 minutes for XA1's 12 bags, 21.5 for XB8's 20, ample for XA9's 13.
    missed = 12 * (0.09 - 0.003 * 11.5) + 20 * (0.09 - 0.003 * 21.5)
    belt = 25 * 300 + 20 * 660
    assert prices.cost(Weights())[0] == pytest.approx(375 * missed + 0.5 * 120 + 0.001 * belt)
    load = area_load(HUB, FINAL, *choice("T1", "NORTH"), FROM_EIGHT, 5)
    assert load[0, :5] == pytest.approx([0, 0, 40, 5, 0])


def test_feeding_pauses_while_the_area_is_closed():
    # There at 08:21:30: 28 bags go in before 08:25, the other 12 from 08:40.
    prices = price(HUB, FINAL, MissedCurve(), *choice("T4", "SOUTH"))
    assert prices.finish[0] == pytest.approx(at("08:41:30"))
    assert not prices.open_throughout[0]
    load = area_load(HUB, FINAL, *choice("T4", "SOUTH"), FROM_EIGHT, 5)
    assert load[1, 4:10] == pytest.approx([28, 0, 0, 0, 12, 0])


def test_an_area_closed_for_good_misses_every_bag_and_takes_no_load():
    prices = price(HUB, FINAL, MissedCurve(), *choice("T7", "SOUTH"))
    assert prices.cost(Weights())[0] == pytest.approx(7 * 410 + 0.5 * 90 + 0.001 * 7 * 720)
    assert not area_load(HUB, FINAL, *choice("T7", "SOUTH"), range(96, 200), 5).any()


def test_only_open_areas_are_offered_unless_there_is_none():
    trips = choice("T4", "SOUTH")[0]
    assert offered_areas(price_every_area(HUB, FINAL, Settings(), trips)).tolist() == [
        [True, False]
    ]
    early = Timeline.of(tiny(staffing=("10:00:00,6", "08:26:00,6")))
    assert offered_areas(price_every_area(HUB, early.final, Settings(), trips)).all()


def test_scenarios_price_as_the_mean_of_their_times():
    times, row = np.array([[484.0, 490.5, 499.0]]), np.where(HUB.arrival_names == "XA1", 0, -1)
    together = price(HUB, FINAL, MissedCurve(), *choice("T1", "NORTH"), Scenarios(row, times))
    apart = [
        price(HUB, facts, MissedCurve(), *choice("T1", "NORTH")).cost(Weights())[0]
        for time in times[0]
        for facts in [FINAL._replace(on_block=np.where(row == 0, time, FINAL.on_block))]
    ]
    assert together.cost(Weights())[0] == pytest.approx(np.mean(apart))
    assert len(set(apart)) == 3


def test_a_closed_step_holds_the_queue_and_costs_nothing():
    capacity = np.array([[50.0, 0, 50, 50]])
    work = work_in_steps(np.array([[80.0, 0, 30, 0]]), capacity)
    assert work.tolist() == [[80, 30, 60, 10]]
    bands = bags_in_bands(work, capacity, np.array([[0.7, 1, 1.2, 1.4]]))[:, 0]
    assert pytest.approx(np.array([[15, 10, 10, 10], [0] * 4, [15, 10, 0, 0], [0] * 4])) == bands.T


def test_draws_follow_the_table_and_never_lie_in_the_past():
    table = "lead_minutes,location,scale,df\n0,2,1,100\n20,-2,3,100\n"
    uncertainty = Timeline.of(tiny(uncertainty=table)).hub.uncertainty
    drawn = uncertainty.draw(np.array([470.0, 490, 560]), 480, 20_000, np.random.default_rng(0))
    assert np.median(drawn, axis=1) == pytest.approx([482, 490, 558], abs=0.1)
    assert drawn[1:].std(axis=1) == pytest.approx([2, 3], abs=0.1)
    assert drawn.min() == 480


@pytest.mark.parametrize(
    "make",
    [
        lambda: Weights(queue1=1),
        lambda: Weights(missed=float("nan")),
        lambda: Settings(every=0),
        lambda: Settings(every=1.5),
        lambda: Settings(seed=-1),
        lambda: Settings(lock="never"),
        lambda: Settings(horizon=200),
        lambda: MissedCurve(hot=(0.2, 0.01)),
    ],
)
def test_senseless_settings_are_refused(make):
    with pytest.raises(ValueError, match="must"):
        make()
