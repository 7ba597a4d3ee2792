"""What the control room says of one minute. Figures are worked on paper from tests/data/tiny."""

import numpy as np
import pytest

from tbp.analysis.area_choice import area_options, explain_choice
from tbp.analysis.board import arrivals_in_view, board_flights
from tbp.analysis.connections import connections_at_risk, tightest_journey
from tbp.analysis.events import ReplayLog
from tbp.analysis.snapshot import Snapshot
from tbp.analysis.solved_window import rebuild_window
from tests import by_hand
from tests.days import at, replayed, tiny


@pytest.fixture(scope="module")
def habit():
    return replayed(tiny(), "nearest")


def test_bars_split_into_locked_planned_and_carried_over(habit):
    # At 08:04 XA1 is locked (T1, T2), and XA2 (T3) is still expected at 08:09.
    profile = Snapshot(habit, at("08:04")).profile(range(98, 101))
    assert profile.locked[0] == pytest.approx([40 + 18, 5, 0])
    assert profile.planned[0] == pytest.approx([0, 35, 15])
    assert profile.carried[0] == pytest.approx([0, 8, 0])
    assert Snapshot(habit, at("08:04")).flights_by_step(range(98, 101))[0, 1] == pytest.approx(
        {0: 5, 3: 35}
    )


def test_a_past_minute_looks_the_same_however_far_the_replay_has_run(small):
    early, whole = (Snapshot(replayed(small, "semi", until=t), at("07:30")) for t in (450, np.inf))
    assert early.area.tolist() == whole.area.tolist()
    assert early.score == whole.score


def test_the_board(habit):
    snapshot = Snapshot(habit, at("08:06"))
    flights = board_flights(snapshot, arrivals_in_view(snapshot))
    rows = [
        (snapshot.hub.arrival_names[f.arrival], f.state, f.off_schedule, f.last_move)
        for f in flights
    ]
    assert rows == [
        ("XB4", "planned", 0, 0),
        ("XB3", "planned", 4, 4),
        ("XB6", "planned", 0, 0),
        ("XA2", "locked", -10, -4),
        ("XA1", "locked", 4, 2),
    ]


def test_the_board_marks_a_plan_that_just_changed():
    # News of stand 01 at 07:55 takes XA2 from SOUTH, which now stays open, to NORTH.
    record = replayed(tiny(staffing=("08:25:00,8", "08:40:00,8")), "nearest")

    def marks(time):
        snapshot = Snapshot(record, at(time))
        flights = board_flights(snapshot, arrivals_in_view(snapshot))
        return {
            snapshot.hub.arrival_names[f.arrival]: f.areas_before for f in flights if f.areas_before
        }

    assert [marks(time) for time in ("07:54", "07:55", "07:56")] == [{}, {"XA2": [1]}, {}]


def test_risks_are_ranked_by_the_knees_of_the_curve(habit):
    risks = connections_at_risk(Snapshot(habit, at("08:06")))
    by_buffer = {round(risk.buffer, 1): risk.level for risk in risks}
    assert by_buffer[9.5] == "hot"  # T1's bags for XA1, which is still expected to leave at 08:40
    for risk in risks:
        assert risk.level == (
            "critical" if risk.buffer < 6.5 else "hot" if risk.buffer < 10.8 else "warm"
        )
        assert risk.missed == pytest.approx(risk.bags * by_hand.chance_of_missing(risk.buffer))
    assert [r.level for r in risks] == sorted(r.level for r in risks)
    assert len({r.level for r in risks}) > 1
    assert connections_at_risk(Snapshot(habit, at("09:05"))) == []


def test_the_tightest_bags_way(habit):
    way = tightest_journey(Snapshot(habit, at("08:06")), 0)
    times = way.on_block, way.unloaded, way.at_area, way.on_belt, way.at_makeup, way.closeout
    assert times == pytest.approx(
        [at(t) for t in ("08:04", "08:09", "08:11", "08:15:30", "08:20:30", "08:30")]
    )
    assert way.bags == 12


@pytest.mark.slow
@pytest.mark.parametrize("policy", ["det", "sto", "semi"])
def test_an_options_parts_add_up_to_its_effect_on_the_objective(small, policy):
    record = replayed(small, policy, until=at("07:30"))
    solved = rebuild_window(record, len(record.solves) - 1)
    for row, trip in list(enumerate(solved.window.trips))[::4]:
        options = {option.area: option for option in area_options(solved, trip)}
        for area, option in options.items():
            plan = solved.plan.copy()
            plan[row] = area
            change = solved.window.objective(plan) - solved.window.objective(solved.plan)
            assert option.total - options[solved.plan[row]].total == pytest.approx(change, abs=1e-6)
            assert bool(option.obstacle) != by_hand.obeys_pairing(solved.window, plan)


def test_the_reason_is_read_from_the_costs(habit):
    def why(record, trip):
        options = area_options(rebuild_window(record, record.deciding_solve(trip, np.inf)), trip)
        names = record.timeline.hub.area_names
        return explain_choice(options, record.area[trip], names, record.policy)

    assert why(habit, 2) == "NORTH is the only area that is reachable and open for this trip."
    roomy = replayed(tiny(staffing=("08:25:00,8", "08:40:00,1")), "det")
    assert why(roomy, 0).startswith("NORTH is the shortest drive, and the next best, SOUTH, would")


def test_the_scenario_range_holds_the_scenarios(small):
    record = replayed(small, "semi", until=at("07:30"))
    solved = rebuild_window(record, len(record.solves) - 1)
    low, high, _ = solved.scenario_range
    work = solved.window.work(solved.window.load(solved.plan))
    wide = high - low > 5
    inside = ((work >= low) & (work <= high)).mean(axis=0)
    assert wide.sum() > 3
    assert (inside[wide] >= 0.79).all()
    assert np.isnan(low[:, :6]).all()  # the past is certain


def test_events_are_logged_once_and_when_they_become_known():
    record = replayed(
        tiny(arrivals=("08:15:00,2026-03-09 08:05", "08:15:00,2026-03-09 08:03")), "nearest"
    )
    log = ReplayLog()
    for minute in range(record.timeline.start, record.end + 1):
        log.observe(Snapshot(record, minute))
    told = [(event.time, event.kind, event.text) for event in log.events]
    for event in [
        (at("07:55"), "Stand change", "XA2 moves from stand 02 to 01"),
        (at("08:02"), "Cancelled", "XA5 will not come"),
        (at("08:03"), "Early arrival", "XA2 came 6 minutes before its estimate"),
        (at("08:10"), "Area closing", "SOUTH closes at 08:25 until 08:40"),
    ]:
        assert told.count(event) == 1
    assert sum(kind == "Overload ahead" and "NORTH" in text for _, kind, text in told) == 1
    assert "Area closing" in [alert.kind for alert in log.alerts(Snapshot(record, at("08:24")))]
    assert log.alerts(Snapshot(record, at("07:20"))) == []
