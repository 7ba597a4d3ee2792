import numpy as np
import pandas as pd
import pytest

from tbp_core import score_plan
from tbp_core.analysis.outcome import Outcome
from tbp_core.analysis.review import DayReview
from tbp_core.replay.hindsight import search_hindsight
from tbp_core.replay.score import score_areas
from tests.days import DATA, at, replayed, tiny


def review_of(day):
    record = replayed(day, "nearest", every=5)
    return DayReview(
        day, record.timeline, Outcome.of(record), search_hindsight(record.timeline, record.settings)
    )


def test_every_breakdown_adds_up_to_the_total(small):
    review = review_of(small)
    score = review.outcome.score
    for table in (review.causes, *map(review.missed_by, ("airline", "wave", "connection", "pair"))):
        assert table["missed"].sum() == pytest.approx(score.missed_bags_with_queueing)
    assert (
        review.episodes["minutes"].sum()
        == review.evenness["overload_minutes"].sum()
        == score.overload_minutes
    )
    assert review.evenness["bags"].sum() == pytest.approx(3000)


def test_an_episode_and_the_flights_behind_it():
    # NORTH takes 50 bags a step: 83 come at 08:10, and 30 more meet the queue of 33 at 08:15.
    worst = review_of(tiny()).episodes.iloc[0]
    assert (worst["minute"], worst["area"], worst["peak_percent"]) == (at("08:10"), "NORTH", 166)
    assert worst["flights"].startswith("XA1")
    assert "XA2" in worst["flights"]


def test_a_regret_is_the_saving_from_moving_that_flight_alone(small):
    review = review_of(small)
    outcome, hub = review.outcome, review.outcome.hub
    assert len(review.regrets) > 3
    for flight, points in review.regrets[["flight", "points"]].head(4).to_numpy():
        plan = np.where(
            hub.arrival_names[hub.trips.arrival] == flight, review.hindsight, outcome.plan
        )
        assert outcome.score.objective - score_areas(
            hub, outcome.facts, plan, outcome.settings
        ).objective == pytest.approx(points)


def test_real_assignments_may_go_by_flight_or_by_trip():
    rows = [
        ("", "XA 1", "NORTH"),
        ("", "XA2", "NORTH"),
        ("", "XB3", "SOUTH"),
        ("", "XB4", "SOUTH"),
        ("T7", "", "SOUTH"),
    ]
    by_flight = pd.DataFrame(rows, columns=["trip", "flight", "area"])
    assert score_plan(tiny(), by_flight) == score_plan(tiny(), DATA / "tiny.plan.csv")
