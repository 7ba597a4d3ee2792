import numpy as np
import pandas as pd
import pytest

from tbp import score_plan
from tbp.analysis.day_review import MISSES, DayReview
from tbp.analysis.filters import Filters
from tbp.analysis.outcome import MISS_CAUSES, Outcome
from tbp.analysis.review_tables import breakdowns
from tbp_core.replay.hindsight import search_hindsight
from tbp_core.replay.score import score_areas
from tbp_ui.reports.review import workbook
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


def test_the_totals_are_the_score(small):
    review = review_of(small)
    score, totals = review.outcome.score, review.totals
    assert [totals[n] for n in ("points", "missed", "late", "overload_minutes", "drive_hours")] == (
        pytest.approx(
            [
                score.objective,
                score.missed_bags_with_queueing,
                score.late_bags,
                score.overload_minutes,
                score.drive_hours,
            ]
        )
    )


@pytest.mark.parametrize(
    "filters", [Filters(), Filters(start=470, end=500), Filters(airline="Hubwing", area="B-HALL")]
)
def test_the_flights_behind_every_figure_add_up_to_it(small, filters):
    review = review_of(small).within(filters)
    areas = review.outcome.hub.area_names.tolist()

    def adds_up(flights, **figures):
        assert flights[list(figures)].sum().to_dict() == pytest.approx(figures, abs=1e-6)

    for amount, total in review.totals.items():
        adds_up(review.flights([amount]), **{amount: total})
    assert len(review.episodes) > 0
    for row in review.episodes.itertuples():
        flights = review.flights_in_episode(areas.index(row.area), row.minute)
        adds_up(flights, points=row.points, overload_minutes=row.minutes)
        percent = review.percent[
            areas.index(row.area), row.minute // 5 - review.outcome.steps.start
        ]
        adds_up(review.flights_in_step(areas.index(row.area), row.minute), load_percent=percent)
    assert review.episodes["minutes"].sum() == pytest.approx(review.totals["overload_minutes"])
    for group in ("airline", "wave", "connection", "pair"):
        for row in review.missed_by(group).head(5).to_dict("records"):
            amounts = {name: row[name] for name in MISSES if name not in ("driver", "astray")}
            adds_up(review.flights(MISSES, **{group: row[group]}), **amounts)
    for row in review.evenness.itertuples():
        flights = review.flights(["bags", "overload_minutes"], infeed_area=row.area)
        adds_up(flights, bags=row.bags, overload_minutes=row.overload_minutes)


@pytest.mark.parametrize(
    ("name", "column"), [("airline", "airline"), ("terminal", "terminal"), ("area", "infeed_area")]
)
def test_the_parts_that_a_filter_makes_add_up_to_the_day(small, name, column):
    review = review_of(small)
    parts = [review.within(Filters(**{name: one})) for one in review.connections[column].unique()]
    assert len(parts) > 1
    assert pd.DataFrame([p.totals for p in parts]).sum().to_dict() == pytest.approx(review.totals)
    assert sum(np.nan_to_num(p.percent) for p in parts) == pytest.approx(
        np.nan_to_num(review.percent)
    )


def test_a_queue_is_shared_by_the_bags_in_it():
    # Of the 33 bags left at 08:15, all came with XA1 or XA2 at 08:10; 30 more then enter.
    review = review_of(tiny())
    assert review.flights_in_step(0, at("08:10"))["bags"].sum() == pytest.approx(83)
    assert review.flights_in_step(0, at("08:15"))["bags"].sum() == pytest.approx(63)


def test_filters_survive_the_address_and_may_admit_nothing(small):
    filters = Filters(start=-30, end=1500, airline="X&Y", terminal="A")
    assert Filters.at_address(filters.address()) == filters
    review = review_of(small).within(filters)
    assert set(review.totals.values()) == {0}
    assert [len(table) for table in breakdowns(review).values()] == [
        0,
        len(MISS_CAUSES) - 2,  # no bag goes astray or waits for a driver
        0,
        0,
        0,
        0,
        3,
        0,
    ]
    assert workbook(review, "DET", {})
