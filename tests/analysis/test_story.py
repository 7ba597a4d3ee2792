import numpy as np
import pytest

from tbp import score_plan
from tbp.analysis.day_search import SearchHit, search_day
from tbp.analysis.flight_history import FlightHistory, cost_of_other_areas, journey_times
from tbp.analysis.outcome import Outcome
from tests.days import replayed, tiny


def test_anything_is_found_however_it_is_typed(small):
    flight, trip = small.tables["containers"].iloc[0][["arrival", "trip"]]
    assert search_day(small, f" {flight[:2].lower()} 0{flight[2:]}")[0][0] == SearchHit(
        "arrival", flight
    )
    assert search_day(small, trip.lower())[0] == [SearchHit("trip", trip)]
    assert search_day(small, "hubwing")[0] == [SearchHit("airline", "Hubwing")]
    assert SearchHit("arrival", flight) in search_day(small, flight[:-1])[1]
    assert search_day(small, "nothing") == search_day(small, "?") == ([], [])


def test_a_story_follows_the_bags_in_order_to_their_buffers(small):
    record = replayed(small, "det", every=5)
    outcome, waits = Outcome.of(record), 0.0
    for arrival in np.unique(outcome.misses["arrival"]):
        story = FlightHistory(record, outcome, int(arrival))
        flying = story.connections[np.isfinite(story.connections["buffer"])]
        ways = journey_times(outcome, flying)
        assert (np.diff(ways[:, :7]) >= -1e-9).all()
        assert ways[:, 7] - ways[:, 6] == pytest.approx(flying["buffer"].to_numpy())
        assert all(plans[-1].area == record.area[trip] for trip, plans in story.plans.items())
        assert story.estimates[0][1] == record.timeline.scheduled[arrival]
        assert len(story.events()) > 3
        waits += (ways[:, 4] - ways[:, 3]).sum()
    assert waits > 0


def test_another_area_adds_what_scoring_that_plan_adds():
    day = tiny()
    outcome = Outcome.of(record := replayed(day, "nearest"))
    hub = outcome.hub
    plan = dict(zip(hub.trip_names[outcome.trips], hub.area_names[outcome.areas], strict=True))
    moved = score_plan(day, plan | dict.fromkeys(hub.trip_names[hub.trips_of(0)], "SOUTH"))
    usual = outcome.score
    assert cost_of_other_areas(record.timeline, outcome, 0)[1, 1:] == pytest.approx(
        [
            moved.missed_bags_with_queueing - usual.missed_bags_with_queueing,
            moved.objective - usual.objective,
        ]
    )
    assert moved.objective != usual.objective
