import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tbp_core.model.pairing import Pairing


def pairing(flights, single, offers):
    offered = np.array([[area in areas for area in "ABC"] for areas in offers])
    return Pairing.of(np.array(flights), np.array(single, bool), offered), offered


def test_the_rule_is_void_for_an_only_trip_and_without_a_common_area():
    rule, _ = pairing([0, 1, 1, 2, 2], [1, 0, 1, 0, 1], ["AB", "AB", "AB", "A", "B"])
    assert rule.tied.tolist() == [False, False, True, False, False]


def test_of_two_rules_that_contradict_each_other_the_later_yields():
    rule, _ = pairing([0, 0, 0], [1, 0, 1], ["A", "AB", "B"])
    assert rule.tied.tolist() == [True, False, False]


TRIP = st.tuples(st.integers(0, 1), st.booleans(), st.sets(st.sampled_from("ABC"), min_size=1))


@given(st.lists(TRIP, min_size=1, max_size=6), st.integers(0, 99))
def test_the_cheapest_plan_is_the_enumerated_one(trips, seed):
    rule, offered = pairing(*zip(*sorted(trips, key=lambda trip: trip[0]), strict=True))
    cost = np.where(offered, np.random.default_rng(seed).random(offered.shape), np.inf)
    plans = map(np.array, itertools.product(range(3), repeat=len(trips)))
    rows = np.arange(len(trips))
    least = min(cost[rows, plan].sum() for plan in plans if not rule.breaches(plan).any())
    assert least < np.inf
    assert cost[rows, rule.cheapest(cost)].sum() == pytest.approx(least)
    assert not rule.breaches(rule.cheapest(cost)).any()
