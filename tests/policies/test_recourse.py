import numpy as np
import pytest

from tbp_core.model.loads import Loads
from tbp_core.model.pairing import Pairing
from tbp_core.model.window import Window
from tbp_core.policies.recourse import Recourse, TripGroups, group_numbers
from tests.solve.test_engines import window as random_window

NEAR, FAR = 0, 1
FIRST = np.array([0])


def two_trips(detour_of_the_second):
    """Each fills an area for a step. The second meets the first in one scenario of two.

    Meeting costs 10 bags x 100 points. The first trip's detour to FAR costs 60.
    """
    first, second = [[10, 10], [0, 0]], [[10, 0], [0, 10]]  # [step, scenario]
    window = Window(
        trips=np.arange(2),
        bags=np.full(2, 10.0),
        cost=np.array([[0.0, 60], [0, detour_of_the_second]]),
        loads=Loads(
            *(np.full(4, value) for value in (0, 2, 2)),
            offset=4 * np.arange(4),
            bags=np.array([first, first, second, second], float).ravel(),
        ),
        pairing=Pairing(np.zeros(2, bool), np.zeros(2, bool)),
        steps=range(2),
        capacity=np.full((2, 2), 10.0),
        levels=np.ones((2, 4)),
        band_weights=np.full(4, 100.0),
        locked_load=np.zeros((2, 2)),
        carried_queue=np.zeros(2),
        scenario_count=2,
        last_stochastic=np.ones(2, np.int64),
    )
    groups = TripGroups.of(window, np.arange(2))
    return Recourse(window, groups, np.array([FAR, NEAR])), groups


@pytest.mark.parametrize(
    ("detour", "area", "saving"), [(100, NEAR, 60 - 100 / 2), (130, FAR, 0), (np.inf, FAR, 0)]
)
def test_a_later_trip_makes_way_only_in_the_scenario_in_which_they_meet(detour, area, saving):
    recourse, first = two_trips(detour)
    best, saved = recourse.best_areas(FIRST, first, FIRST, np.array([FAR]))
    assert (best.tolist(), saved) == ([area], pytest.approx(saving))


@pytest.mark.parametrize(("locks_in", "area"), [([True, False], FAR), ([False, True], NEAR)])
def test_a_trip_that_has_locked_cannot_make_way(locks_in, area):
    recourse, first = two_trips(100)
    recourse.lock(np.array([1]), np.array([NEAR]), np.array(locks_in))
    assert recourse.best_areas(FIRST, first, FIRST, np.array([FAR]))[0].tolist() == [area]


def test_in_a_very_large_window_the_trips_of_other_shares_stay_put(monkeypatch):
    monkeypatch.setattr("tbp_core.policies.recourse.MOST_GROUPS", 1)
    monkeypatch.setattr("tbp_core.policies.recourse.GROUPS_A_SHARE", 1)
    recourse, first = two_trips(100)
    best, saved = recourse.best_areas(FIRST, first, FIRST, np.array([NEAR]))
    assert (best.tolist(), saved) == ([FAR], pytest.approx(1000 / 2 - 60))


@pytest.mark.parametrize("seed", range(10))
def test_with_everything_else_locked_the_saving_is_the_stochastic_objectives(seed):
    window = random_window("sto", seed)
    plan = window.pairing.cheapest(np.where(np.isfinite(window.cost), -window.cost, np.inf))
    group = group_numbers(window, plan)
    groups, areas = TripGroups.of(window, group), plan[np.unique(group, return_index=True)[1]]
    recourse, others = Recourse(window, groups, areas), np.arange(1, len(areas))
    recourse.lock(others, areas[others], np.ones(window.scenario_count, bool))
    costs = [window.objective(np.where(group == 0, area, plan)) for area in range(3)]
    best, saving = recourse.best_areas(FIRST, groups, FIRST, areas[:1])
    assert costs[best[0]] == pytest.approx(min(costs))
    assert saving == pytest.approx(window.objective(plan) - min(costs), abs=1e-4)
