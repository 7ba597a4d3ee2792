import csv

import numpy as np
import pytest

from tbp import POLICIES, Settings, generate_day, replay_day, score_plan
from tbp_core.model.arrays import NONE
from tbp_core.policies.catalogue import BUILT_IN
from tbp_core.policies.policy import Policy
from tbp_core.replay.rolling_horizon import RollingHorizon
from tbp_core.replay.score import score_so_far
from tbp_core.replay.timeline import Timeline
from tbp_core.solve.solution import Solution
from tests.days import at, decisions, replayed, stamp, tiny, with_another_future

LOCKS = ("last-solve", "on-block")
NORTH, SOUTH = 0, 1


def seen(record, time):
    hub = record.timeline.hub
    solve = record.solves[record.solves_until(at(time)) - 1]
    return set(hub.arrival_names[hub.trips.arrival[solve.trips]])


class Fickle(Policy):
    """Sends everything north on even minutes and south on odd ones."""

    name = "fickle"

    def decide(self, situation, settings, exact):
        plan = np.full(len(situation.trips), int(situation.known.now) % 2)
        return Solution(plan, 0.0, "heuristic")


def fickle(day, **settings):
    loop = RollingHorizon(Timeline.of(day), Fickle(), Settings(**settings))
    loop.advance(np.inf)
    return loop.record, dict(
        zip(loop.record.timeline.hub.trip_names, loop.record.area, strict=True)
    )


def test_what_is_known_when():
    timeline = Timeline.of(tiny())
    hub = timeline.hub
    xa2 = hub.arrival_names.tolist().index("XA2")

    def known(time):
        facts = timeline.known_at(at(time)).facts
        return facts.on_block[xa2], hub.stand_names[facts.stand[xa2]]

    assert known("07:29") == (at("08:15"), "02")
    assert known("07:30") == (at("08:09"), "02")
    assert known("08:04") == (at("08:09"), "01")
    assert known("08:05") == (at("08:05"), "01")
    overdue = timeline.known_at(at("08:50")).facts.on_block[hub.arrival_names == "XB6"]
    assert overdue == at("08:50")
    assert timeline.known_at(at("09:10")).facts.off_block[3] == at("09:20")  # never told of


def test_of_two_updates_at_one_time_the_later_row_wins():
    later = "2026-03-09 07:30:00,XA2,on_block,2026-03-09 08:11:00\n2026-03-09 07:45"
    timeline = Timeline.of(tiny(updates=("2026-03-09 07:45", later)))
    assert timeline.known_at(at("07:31")).estimate[timeline.hub.arrival_names == "XA2"] == at(
        "08:11"
    )


def test_the_window_holds_flights_due_within_the_hour_that_are_not_cancelled():
    record = replayed(tiny())
    assert record.solves[0].time == at("07:00")
    assert seen(record, "07:09") == {"XA1"}
    assert seen(record, "08:01") == {"XA1", "XA2", "XB3", "XB4", "XA5", "XB6"}
    assert seen(record, "08:04") == {"XA2", "XB3", "XB4", "XB6"}
    assert record.end == at("09:10")  # T7 is at NORTH at 09:08:30, with 7 bags at 6 a minute


def test_a_long_overdue_flight_is_left_out_until_there_is_news():
    news = "08:45:00\n2026-03-09 09:25:00,XB6,on_block,2026-03-09 09:35:00"
    record = replayed(tiny(arrivals=("08:58:00", "09:40:00"), updates=("08:45:00", news)))
    assert [seen(record, time) for time in ("09:15", "09:16", "09:25")] == [{"XB6"}, set(), {"XB6"}]


def test_last_solve_means_strictly_before_on_block():
    assert fickle(tiny())[1]["T1"] == SOUTH  # came at 08:04:00, so the solve of 08:03
    assert fickle(tiny(), lock="on-block")[1]["T1"] == NORTH
    assert fickle(tiny(arrivals=("08:04:00", "08:04:01")))[1]["T1"] == NORTH


def test_solves_are_counted_from_midnight():
    assert [solve.time for solve in replayed(tiny(), every=9).solves[:2]] == [423, 432]


def test_a_flight_that_no_solve_has_seen_is_solved_at_once():
    record = replayed(
        tiny(
            arrivals=(
                "XB6,2026-03-09 08:35:00,2026-03-09 08:58:00",
                "XB6,2026-03-09 09:45:00,2026-03-09 08:10:30",
            )
        )
    )
    assert seen(record, "08:10") == {"XB3", "XB4"}
    assert seen(record, "08:10:30") == {"XB3", "XB4", "XB6"}


def test_a_flight_whose_area_is_out_of_reach_is_solved_again():
    day = tiny(drive_times=("01,SOUTH,300\n", ""), arrivals=("08:04:00,01,", "08:04:00,01,02"))
    record = replayed(day, "nearest")
    assert record.planned(record.solves_until(at("08:03")))[0] == SOUTH
    assert (record.area[0], record.locked_at[0]) == (NORTH, at("08:04"))


def test_a_queue_older_than_the_window_is_carried_in():
    record = replayed(tiny(), "nearest", until=at("08:19"))
    window = BUILT_IN["det"].window(record.situation_at(at("08:20")), Settings(look_back=0))
    # NORTH takes 50 a step: 40 + 20 + 25 bags come in 08:10-08:15 and 5 + 0 + 25 in the next.
    assert window.carried_queue == pytest.approx([45 + 18 + 50 - 100, 0])


@pytest.fixture(scope="module")
def other_future(small):
    return with_another_future(small, at("07:30"))


@pytest.mark.slow
@pytest.mark.parametrize("lock", LOCKS)
@pytest.mark.parametrize("policy", POLICIES)
def test_changing_the_future_changes_no_earlier_decision(small, other_future, policy, lock):
    moment = at("07:30")
    real, changed = (
        replayed(day, policy, until=moment + 15, lock=lock, every=2)
        for day in (small, other_future)
    )
    assert decisions(real, moment) == decisions(changed, moment)
    assert real.locked(moment).tolist() == changed.locked(moment).tolist()
    assert score_so_far(real, moment) == score_so_far(changed, moment)
    assert decisions(real) != decisions(changed)


@pytest.mark.slow
@pytest.mark.parametrize("lock", LOCKS)
def test_a_lock_never_changes(small, lock):
    settings, timeline = Settings(lock=lock), Timeline.of(small)
    loop = RollingHorizon(timeline, BUILT_IN["semi"], settings)
    on_block = timeline.final.on_block[timeline.hub.trips.arrival]
    before = loop.record.area.copy()
    for minute in range(timeline.start, int(timeline.last_arrival) + 2):
        loop.advance(minute)
        assert (loop.record.area == before)[before != NONE].all()
        before = loop.record.area.copy()
        assert ((before != NONE) == (on_block <= minute)).all()
    assert (before != NONE).all()


@pytest.mark.slow
@pytest.mark.parametrize("policy", ["det", "semi", "semi-plus"])
def test_stepping_jumping_and_the_command_line_give_one_plan(small, tbp, tmp_path, policy):
    settings, timeline = Settings(seed=7), Timeline.of(small)
    jumped = replayed(small, policy, seed=7)
    stepped = RollingHorizon(timeline, BUILT_IN[policy], settings)
    for moment in np.arange(300, 800, 0.7):
        stepped.advance(moment)
    assert decisions(stepped.record) == decisions(jumped)
    assert stepped.record.end == jumped.end

    assert tbp("replay", "small", "--policy", policy, "--seed", 7, "--out", tmp_path)[0] == 0
    rows = csv.DictReader((tmp_path / "assignments.csv").read_text().splitlines())
    plan = dict(zip(timeline.hub.trip_names, timeline.hub.area_names[jumped.area], strict=True))
    assert {row["trip"]: row["area"] for row in rows} == plan


def test_a_past_solve_can_be_posed_again(small):
    record = replayed(small, "semi", lock="on-block", every=5)
    policy = BUILT_IN["semi"]
    for number, solve in enumerate(record.solves):
        assert (
            policy.decide(record.situation_of(number), record.settings, None).objective
            == solve.solution.objective
        )


@pytest.fixture(scope="module")
def day():
    return generate_day(bags=2500, seed=4)


@pytest.mark.slow
@pytest.mark.parametrize("policy", POLICIES)
def test_the_figures_so_far_end_as_the_days_score(day, policy):
    result = replay_day(day, policy, Settings(every=5))
    assert result.finished
    assert result.score == score_plan(day, result.assignments)
    assert result.score.pairing_breaches == ()


def test_a_day_on_which_no_flight_came():
    flights = "".join(
        f"{name},{stamp(480)},,01\n" for name in ("XA1", "XA2", "XB3", "XB4", "XA5", "XB6")
    )
    result = replay_day(tiny(arrivals="flight,scheduled,on_block,stand\n" + flights), "semi")
    assert (result.finished, result.score.objective, len(result.assignments)) == (True, 0, 0)


@pytest.mark.slow
def test_the_exact_engine_drives_a_replay():
    exact, fast = (
        replay_day(tiny(), "det", Settings(every=10, engine=e)) for e in ("exact", "fast")
    )
    assert set(exact.solves["status"]) == {"optimal"}
    assert exact.solves["objective"].tolist() == pytest.approx(
        fast.solves["objective"].tolist(), abs=0.01
    )
