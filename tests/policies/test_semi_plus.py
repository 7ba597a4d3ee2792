from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from tbp import Settings
from tbp.data.fitting.estimate_log import ErrorSamples
from tbp.data.fitting.fit import fit_aged
from tbp_core.policies.catalogue import BUILT_IN
from tbp_core.replay.timeline import Timeline
from tests import by_hand
from tests.days import at, day_of, random_files, replayed, tiny

PLUS = BUILT_IN["semi-plus"]
AGED = (
    "lead_minutes,location,scale,df,aged_location,aged_scale,aged_df,location_per_age,scale_per_age"
    "\n0,1,2,5,3,2,4,-0.2,0.01\n"
)
RANKS = np.array([[0.05, 0.5, 0.95]])


def test_the_aged_table_is_students_cut_off_at_now():
    uncertainty = Timeline.of(tiny(uncertainty=AGED)).hub.uncertainty
    spread = uncertainty.distributions(np.array([482.0]), np.array([470.0]), 480)
    whole = stats.t(4, 482 + 3 - 0.2 * 10, 2 * np.exp(0.1))
    assert spread.times(RANKS) == pytest.approx(whole.ppf(whole.cdf(480) + RANKS * whole.sf(480)))
    assert spread.chance_by(482) == pytest.approx(1 - whole.sf(482) / whole.sf(480))


def test_without_an_update_the_plain_law_applies():
    uncertainty = Timeline.of(tiny(uncertainty=AGED)).hub.uncertainty
    times = uncertainty.distributions(np.array([481.0]), np.array([-np.inf]), 480).times(RANKS)
    assert times == pytest.approx(np.maximum(480, stats.t(5, 482, 2).ppf(RANKS)))


def test_the_fit_recovers_a_known_aged_table_from_the_flights_still_awaited():
    rng, count = np.random.default_rng(0), 30_000
    age = rng.uniform(0, 25, count)
    error = 1 - 0.2 * age + 2 * np.exp(0.02 * age) * rng.standard_t(5, count)
    held = ErrorSamples(np.arange(count), np.full(count, 2.0), 2 + error, age)
    (row,) = fit_aged(held.where(held.until_actual > 0), [2], 200)
    assert row == pytest.approx((2, 1, 2, 5, -0.2, 0.02), rel=0.25)


def test_draws_are_stratified_and_kept_from_solve_to_solve(small):
    record, orders = replayed(small, "nearest", until=at("07:10")), []
    flight = record.situation_at(at("07:10")).awaited_within(10)[-1]
    for now in (at("07:10"), at("07:11")):
        scenarios = PLUS.scenarios(record.situation_at(now), Settings())
        orders.append(np.argsort(scenarios.on_block[scenarios.row[flight]]).tolist())
    known = record.situation_at(now).known
    spread = record.timeline.hub.uncertainty.distributions(
        known.estimate[[flight]], known.news_at[[flight]], now
    )
    chances = [
        spread.chance_by(time).item() for time in np.sort(scenarios.on_block[scenarios.row[flight]])
    ]
    assert orders[0] == orders[1]
    assert chances == pytest.approx((np.arange(32) + 0.5) / 32)


def test_a_flight_is_given_the_area_that_is_best_if_it_comes_now():
    # XA2 is expected at 08:09, when NORTH will be clear of XA1's bags; now, it would meet them.
    table = "lead_minutes,location,scale,df\n0,0,1.5,4\n"
    day = tiny(staffing=("08:25:00,8", "08:40:00,20"), bags=("C4,XA1", "C4,XA9"), uncertainty=table)
    seen, settings = (
        replayed(day, "nearest", until=at("08:04")).situation_at(at("08:04")),
        Settings(),
    )
    row = seen.trips.tolist().index(seen.hub.trip_names.tolist().index("T3"))
    window = PLUS.window(seen, settings)
    plan = np.where(np.arange(len(seen.trips)) == row, 0, window.pairing.cheapest(window.cost))
    assert PLUS.settle(seen, settings, plan, window)[row] == 1
    assert replace(PLUS, binding=False).settle(seen, settings, plan, window)[row] == 0


@pytest.mark.slow
@pytest.mark.parametrize("lock", ["last-solve", "on-block"])
@pytest.mark.parametrize("seed", range(6))
def test_every_plan_obeys_the_rules(seed, lock):
    record = replayed(
        day_of(random_files(seed, flights=6)),
        "semi-plus",
        lock=lock,
        every=2,
        price_queueing=bool(seed % 2),
    )
    for number, solve in enumerate(record.solves):
        window = PLUS.window(record.situation_of(number), record.settings)
        assert by_hand.obeys_pairing(window, solve.solution.plan)
        assert np.isfinite(window.objective(solve.solution.plan))


def test_pricing_the_queue_makes_only_a_crowded_area_dearer():
    seen = replayed(tiny(), "nearest", until=at("08:04")).situation_at(at("08:04"))
    row = seen.trips.tolist().index(seen.hub.trip_numbers["T3"])  # it comes to NORTH after T1
    plain, priced = (
        PLUS.window(seen, s).cost[row] for s in (Settings(), Settings(price_queueing=True))
    )
    assert priced[0] > plain[0]
    assert priced[1] == plain[1]


def test_only_leaving_the_area_last_given_costs_the_search_more(small):
    seen = replayed(small, "nearest", every=10, until=at("07:00")).situation_at(at("07:09"))
    window = PLUS.window(seen, Settings())
    extra = PLUS.steadied(seen, window).cost - window.cost
    assert {*seen.previous} > {-1}
    for area, row in zip(seen.previous, extra, strict=True):
        assert row == pytest.approx([0 if area in (-1, other) else 30 for other in range(3)])
