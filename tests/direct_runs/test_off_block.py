"""A bag that a run delivers at or after off-block is missed, and no such run is ordered."""

import numpy as np
import pytest

from tbp import MissedCurve, Settings, plan_direct_runs
from tbp.analysis.connections import connections_at_risk
from tbp.analysis.direct_runs import bound
from tbp.analysis.direct_runs.dispatcher import runs_for
from tbp.analysis.direct_runs.holds import hold_advice, saved_by_holding
from tbp.analysis.direct_runs.live import LiveRuns
from tbp.analysis.outcome import Outcome
from tbp.analysis.snapshot import Snapshot
from tests.days import at, day_of, replayed, stamp
from tests.direct_runs.days import (
    best_by_enumeration,
    by_belt,
    pairs_by_hand,
    paper_day,
    tight_files,
    times,
)

QUICK_BELT = {
    "drive_times": "stand,area,seconds\nS1,HALL,60",
    "belt_times": "area,makeup,seconds\nHALL,M,60",
}
"""A1's bags are then at the make-up at 08:09."""


def leaving(off_block, **more):
    """D1 is scheduled for 08:22, and D2 has time to spare."""
    left = off_block and stamp(at(off_block))
    departures = (
        "flight,scheduled,off_block,makeup,closeout_minutes\n"
        f"D1,{stamp(at('08:22'))},{left},M,10\nD2,{stamp(600)},{stamp(600)},M,10"
    )
    return paper_day(departures=departures, **more)


def news(time, field, value):
    return f"time,flight,field,value\n{stamp(at(time))},D1,{field},{value}"


def test_a_second_before_off_block_is_the_last_that_counts():
    # A run delivers at 08:11, and by belt all six bags miss.
    gone, there = (
        plan_direct_runs(paper_day(first, "10:00"), 1, bound=True)
        for first in ("08:11", "08:11:01")
    )
    assert (len(gone.runs), gone.bound) == (0, 0)
    assert times(there.runs) == [("D1", "08:06:00", "08:11:00")]
    saved = 6 * (1 - 0.35 - 0.035 * (5 - 1 / 60))
    assert [there.saved_bags, there.bound] == pytest.approx([saved] * 2)


def test_nothing_could_have_saved_bags_whose_aircraft_leaves_before_a_run():
    misses = Outcome.of(replayed(paper_day("08:11"), passenger_minutes=0)).misses
    assert misses.iloc[0][["missed", "unavoidable", "run"]].tolist() == pytest.approx([6, 6, 0])


def test_no_run_waits_for_a_vehicle_until_its_aircraft_has_left():
    # After D1's run the vehicle could deliver D2's bags at 08:22, and the other way round at 08:24.
    result = plan_direct_runs(paper_day("08:22", "08:22"), 1, bound=True)
    assert times(result.runs) == [("D1", "08:06:00", "08:11:00")]
    assert [result.saved_bags, result.bound] == pytest.approx([3.36] * 2)


@pytest.mark.parametrize("floor", [0, 0.1])
def test_a_run_loses_bags_if_the_aircraft_leaves_without_warning(floor):
    # By belt their buffer is -9, which the curve still gives a chance of 0.335.
    settings = Settings(missed_curve=MissedCurve(floor=floor))
    result = plan_direct_runs(leaving("08:10", **QUICK_BELT), 1, settings=settings, bound=True)
    assert times(result.runs) == [("D1", "08:06:00", "08:11:00")]
    assert (result.saved_bags, result.bound) == (pytest.approx(-6 * 0.335 * (1 - floor)), 0)


@pytest.mark.parametrize(
    "day",
    [
        lambda: leaving("08:00"),
        lambda: leaving("08:30", updates=news("07:50", "off_block", stamp(at("08:10")))),
        lambda: leaving("", updates=news("07:50", "cancelled", "departure")),
    ],
    ids=["left", "expected to leave", "cancelled"],
)
def test_no_run_is_offered_for_an_aircraft_that_will_not_be_there(day):
    record = replayed(day())
    then = LiveRuns(record, 1).at(at("08:02"), Snapshot(record, at("08:02")).outcome)
    assert (runs_for(record, 1), then.about(0, 0)[:3]) == ([], "No:")


def test_a_run_for_a_flight_that_is_cancelled_later_saves_and_loses_nothing():
    day = leaving("", updates=news("08:08", "cancelled", "departure"))
    assert plan_direct_runs(day, 1).runs["saved_bags"].tolist() == [0]


def test_a_hold_saves_a_run_that_would_come_too_late():
    record = replayed(
        leaving("08:10", updates=news("08:04", "off_block", stamp(at("08:10")))),
        passenger_minutes=0,
    )
    outcome = Snapshot(record, at("08:05")).outcome
    then = LiveRuns(record, 1).at(at("08:05"), outcome)
    assert then.about(0, 0) == "Vehicle 1, too late at 08:11"
    saved = [saved_by_holding(outcome, then.runs, minutes)[0] for minutes in (1, 2)]
    assert saved == pytest.approx([0, 6 * (1 - 0.35 - 0.035 * 4)])


@pytest.mark.parametrize("seed", range(6))
def test_the_bound_is_the_enumerated_best_on_tight_days(seed, monkeypatch):
    files, vehicles = tight_files(seed, flights=2, most_trips=2), 1 + seed % 2
    record = replayed(day_of(files), every=5)
    best = best_by_enumeration(pairs_by_hand(files), by_belt(record), vehicles)
    assert bound.savings_bound(Outcome.of(record), vehicles) == pytest.approx(best)
    monkeypatch.setattr(bound, "MOST_EXACT_COLUMNS", 0)
    assert bound.savings_bound(Outcome.of(record), vehicles) >= best - 1e-6


@pytest.mark.parametrize("seed", range(8))
def test_with_true_estimates_every_run_is_in_time(seed):
    record = replayed(day_of(tight_files(seed, flights=10, spread=40)), "nearest", every=5)
    outcome, runs = Outcome.of(record), runs_for(record, 1 + seed % 3)
    leaves = outcome.facts.off_block[outcome.pairs.departure]
    assert runs
    assert [run for run in runs if run.delivered_at >= leaves[run.pair]] == []


def test_risks_and_holds_drop_a_departure_in_the_same_minute():
    # A1's bags are on the belt until 08:22. D1 is overdue from 08:15, and at 08:17 there is news.
    expected = f"{news('07:50', 'off_block', stamp(495))}\n{stamp(497)},D1,off_block,{stamp(500)}"
    record = replayed(leaving("08:20", updates=expected), passenger_minutes=0)
    record.end = None  # or the final data would take over once the last bag is in
    at_risk, held = [], []
    for now in range(493, 503):
        snapshot = Snapshot(record, now)
        at_risk += [now for risk in connections_at_risk(snapshot) if risk.departure == 0]
        held += [now for hold in hold_advice(snapshot.outcome, [], now) if hold.departure == 0]
    assert at_risk == held == [493, 494, 497, 498, 499]


def test_neither_table_lists_an_aircraft_that_has_left_at_any_minute(small):
    record, listed = replayed(small, every=5), 0
    for now in range(435, record.end):
        snapshot = Snapshot(record, now)
        rows = *connections_at_risk(snapshot), *hold_advice(snapshot.outcome, [], now)
        departures = np.array([row.departure for row in rows], int)
        assert (record.timeline.final.off_block[departures] > now).all()
        assert (record.timeline.off_block.at(now)[departures] > now).all()
        listed += len(rows)
    assert listed > 500
