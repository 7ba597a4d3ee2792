import pytest
from scipy import stats

from tbp.analysis.airlines import airline_of, flight_pairs
from tbp.analysis.intervals import mean_interval
from tbp.analysis.moments import key_moments
from tbp.analysis.outcome import MISS_CAUSES, Outcome
from tests.days import at, day_of, random_files, replayed, tiny


@pytest.mark.parametrize("seed", range(12))
def test_the_causes_of_missed_bags_add_up_to_the_score(seed):
    day = day_of(random_files(seed, flights=6))
    habit, planned = (Outcome.of(replayed(day, policy, every=5)) for policy in ("nearest", "det"))
    for outcome in (habit, planned):
        causes = outcome.misses[list(MISS_CAUSES)]
        assert (causes >= -1e-9).all(axis=None)
        assert causes.sum().sum() == pytest.approx(outcome.score.missed_bags_with_queueing)
        assert outcome.misses["unqueued"].sum() == pytest.approx(outcome.score.missed_bags)
        own = outcome.prices.cost(outcome.settings.weights).sum()
        assert outcome.crowding.sum() + own == pytest.approx(outcome.score.objective)
    assert habit.misses["unavoidable"].sum() == pytest.approx(planned.misses["unavoidable"].sum())


def test_a_miss_that_another_area_would_have_saved():
    # T1's 20 bags for XB8 have 21.5 minutes to spare by NORTH, and 24.375 by SOUTH.
    misses = Outcome.of(replayed(tiny(), "nearest")).misses.query("trip == 0 and departure == 1")
    assert (misses["unavoidable"] + misses["run"]).item() == pytest.approx(
        20 * (0.09 - 0.003 * 24.375)
    )
    assert misses["area"].item() == pytest.approx(20 * 0.003 * (24.375 - 21.5))


def test_an_airline_is_read_from_the_flight_number_where_none_is_named():
    day = tiny(departures=("10,XA,JFK", "10,,JFK", "12,XB,SIN", "12,Other Air,SIN"))
    assert airline_of(day, "departure").tolist() == ["XA", "Other Air", "XA", "XB"]
    pairs = flight_pairs(day, Outcome.of(replayed(day)))
    assert pairs.groupby("airline")["bags"].sum().to_dict() == {"Other Air": 66, "XA": 109, "XB": 5}


def test_a_moment_names_the_collision_and_what_the_other_policy_did():
    day = tiny(staffing=("08:25:00,8", "08:40:00,20"))
    habit, other = replayed(day, "nearest"), replayed(day, "det", lock="on-block")
    moment = key_moments(habit, other)[0]
    assert (moment.minute, moment.winner) == (at("08:10"), "DET")
    for words in (
        "XA1 and XA2 took NORTH to 166%",
        "XA2 (4 min) came earlier",
        "DET sent",
        "to SOUTH",
    ):
        assert words in moment.story
    assert key_moments(other, habit)[0] == moment
    assert key_moments(habit, habit) == []


def test_the_interval_is_students():
    values = [3.0, -1, 4, 1, 5]
    assert mean_interval(values)[1:] == pytest.approx(
        stats.ttest_1samp(values, 0).confidence_interval()
    )
