import numpy as np
import pytest
from scipy import stats

from tbp.analysis.intervals import mean_interval, percent_change
from tbp.experiments.redraws.verdicts import judge_recurrence, ranking


@pytest.mark.parametrize(
    ("values", "verdict"),
    [
        ([-3, -2, -4], "lower"),
        ([3, 2, 4], "higher"),
        ([-3, 1, -4], "too close to call"),
        ([0, 1e-9, 0], "the same"),
    ],
)
def test_a_verdict_follows_students_interval(values, verdict):
    interval = mean_interval(values)
    assert interval[1:] == pytest.approx(stats.ttest_1samp(values, 0).confidence_interval())
    assert interval.verdict == verdict


def test_a_ranking_pairs_the_redraws_and_lets_ties_share_a_place():
    rng = np.random.default_rng(0)
    luck, wobble = rng.normal(0, 1000, 20), np.resize([1, -1], 20)
    costs = luck + np.array([50 + wobble, 0 * wobble, 0.1 - wobble, 100 + wobble * 2])
    assert ranking(costs) == [(1, 1, [2]), (2, 1, [1]), (0, 3, []), (3, 4, [])]


@pytest.mark.slow
def test_equal_candidates_are_rarely_given_a_sole_winner():
    rng = np.random.default_rng(0)
    places = [ranking(rng.normal(size=(8, 20))) for _ in range(50)]
    assert sum(found[1].place > 1 for found in places) == 0
    assert np.mean([place.place == 1 for found in places for place in found]) > 0.95


@pytest.mark.parametrize(
    ("again", "verdict"), [(18, "costly in most redraws"), (11, "too close to call"), (3, "luck")]
)
def test_a_costly_flight_is_luck_only_if_it_clearly_seldom_recurs(again, verdict):
    assert judge_recurrence(1000, np.repeat([400, 100], [again, 20 - again])) == (again, verdict)


def test_a_cut_in_percent_stays_under_100_and_agrees_with_the_difference():
    random, covered = np.random.default_rng(0), 0
    before = random.uniform(50, 150, 20)
    _, low, high = percent_change(before, 0.02 * before + random.normal(0, 0.5, 20))
    assert -98.5 < low < -98 < high < -97.5
    for count in [2, 3, 20, 20] * 100:
        before = random.normal(100, 30, count).clip(1)
        after = (0.9 * before + random.normal(0, 20, count)).clip(0)
        found = percent_change(before, after)
        assert -100 <= found.low <= found.mean <= found.high
        assert found.sign == mean_interval(after - before).sign
        covered += count == 20 and found.low < -10 < found.high
    assert 182 <= covered <= 198
