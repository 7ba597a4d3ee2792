import pickle
from collections import Counter
from dataclasses import replace
from math import log

import numpy as np
import pandas as pd
import pytest

from tbp import Settings
from tbp.data import dispatchers_of
from tbp.data.dispatchers.day_habit import habit_of
from tbp.data.dispatchers.habit import Habit, habit_in_words
from tbp.data.dispatchers.habit_fit import Choice, fit_habit, learn_habit
from tbp.data.setups.setup import USUAL
from tbp.experiments import Change, ReplaySpec, apply_changes
from tbp_core.model import SettingsError
from tbp_core.replay import Timeline, replay_to_end, score_so_far
from tbp_ui.offered import policies_for
from tbp_ui.reports.caveats import habit_caveat
from tbp_ui.storage.days import keep_day
from tests.dispatchers.days import AREAS, logged_day, plain_day, with_habit, with_log

ALL_MID = Habit({(USUAL, "NORTH"): 0.0, (USUAL, "MID"): 1.0, (USUAL, "SOUTH"): 0.0})
EVEN = {(USUAL, area): 1 / 3 for area in AREAS}


def played(day, *changes, policy=None, **settings):
    timeline, own = apply_changes(Timeline.of(day), Settings(**{"every": 5} | settings), changes)
    return replay_to_end(timeline, policy or dispatchers_of(day), own)


def areas_in(record):
    hub = record.timeline.hub
    return dict(zip(hub.trip_names, hub.area_names[record.area], strict=True))


def log_of(day):
    return dict(day.tables["logged_areas"].to_numpy().tolist())


def test_the_unchanged_day_locks_the_log_even_against_pairing_and_the_roster():
    log = log_of(logged_day()) | {"F0a": "SOUTH", "F0b": "SOUTH", "F4b": "MID"}
    day = with_habit(with_log(plain_day(), log), ALL_MID)
    record = played(day)
    assert areas_in(record) == log
    assert set(score_so_far(record, np.inf).pairing_breaches) == {"F4a", "F4b"}
    redrawn = ReplaySpec.of_redraw(day, dispatchers_of(day), Settings(every=5), 1, delays=False)
    assert redrawn.policy.label == "As it happened"
    assert habit_caveat(day, redrawn.policy, [], delays=False) == ""


def test_the_habit_places_only_what_the_log_lacks():
    log = {trip: "NORTH" for trip in log_of(logged_day()) if trip not in ("F3a", "F3b", "F5b")}
    day = with_habit(with_log(plain_day(), log), ALL_MID)
    assert areas_in(played(day)) == log | {"F3a": "MID", "F3b": "MID", "F5b": "NORTH"}
    assert habit_caveat(day, dispatchers_of(day), [], delays=False) == (
        "The dispatchers' learnt habit stands in for the bag log for 3 trips with no logged area."
    )


@pytest.mark.parametrize(
    ("change", "moved"),
    [
        # F5 to F8 are the flights whose trips would be at NORTH between 08:28 and 08:43.
        (Change(kind="staffing", value=0, area="NORTH", start=508, end=523), {5, 6, 7, 8}),
        (Change(kind="stands", flights=("F1",), stand="B1"), {1}),
        (Change(kind="staffing", value=0.8, area="NORTH"), set()),
        (Change(kind="drives", value=1), set()),
    ],
    ids=str,
)
def test_a_change_moves_only_the_flights_that_the_log_cannot_speak_for(change, moved):
    day = with_habit(logged_day(lambda _: "NORTH"), ALL_MID)
    areas = areas_in(played(day, change))
    assert areas == {trip: "MID" if int(trip[1:-1]) in moved else "NORTH" for trip in areas}
    assert bool(habit_caveat(day, dispatchers_of(day), [change], delays=False)) == bool(moved)


def test_a_trip_that_waited_for_an_area_to_open_leaves_it_if_it_stays_shut():
    day = with_habit(logged_day(lambda _: "SOUTH"), ALL_MID)
    closed = Change(kind="staffing", value=0, area="SOUTH")
    assert set(areas_in(played(day, closed)).values()) == {"MID"}


def test_a_new_area_gets_the_share_of_the_one_that_it_is_like():
    day = with_habit(logged_day(lambda _: "MID", flights=60), ALL_MID)
    beside = [Change(kind="new-area", name="NEW", area=area, value=8) for area in AREAS[:2]]
    unloved, loved = (Counter(areas_in(played(day, new)).values()) for new in beside)
    assert unloved == {"MID": 120}
    assert set(loved) == {"MID", "NEW"} and 36 <= loved["NEW"] <= 84


def test_the_habit_draws_by_its_shares_and_the_seed_and_keeps_to_its_plan():
    shares = {("Pier A", "NORTH"): 0.8, ("Pier A", "MID"): 0.2, ("Pier A", "SOUTH"): 0.0}
    day = with_habit(plain_day(150), Habit(shares | ALL_MID.shares))
    record = played(day)
    areas = areas_in(record)
    assert {areas[f"F{n}a"] for n in range(2, 150, 3)} == {"MID"}
    assert 68 <= Counter(areas.values())["NORTH"] / 2 <= 92  # of the 100 flights at pier A
    assert all((s.solution.plan == record.area[s.trips]).all() for s in record.solves)
    assert score_so_far(record, np.inf).pairing_breaches == ()
    assert areas != areas_in(played(day, seed=1))


def test_the_fit_finds_the_habit_that_made_the_choices():
    rng, shares = np.random.default_rng(0), {"Pier A": [0.7, 0.2, 0.1], "Pier B": [0.1, 0.3, 0.6]}
    choices = [Choice("Pier C", "NORTH", dict.fromkeys(AREAS, 0.0))]
    for pier in [*shares] * 1500:
        waits = rng.exponential(4, 3)
        odds = shares[pier] * np.exp(-0.2 * waits)
        area = rng.choice(AREAS, p=odds / odds.sum())
        choices.append(Choice(pier, area, dict(zip(AREAS, waits, strict=True))))
    habit = fit_habit(choices)
    assert habit.queue_aversion == pytest.approx(0.2, abs=0.02)
    for pier, row in shares.items():
        assert [habit.shares[pier, area] for area in AREAS] == pytest.approx(row, abs=0.04)
    assert habit.shares[USUAL, "NORTH"] < habit.shares["Pier C", "NORTH"] < 0.8


def test_a_dislike_of_queues_is_learnt_from_the_days_that_it_made():
    day, found = plain_day(150, every=2), []
    for aversion in (0.0, 0.5):
        log = areas_in(played(with_habit(day, Habit(EVEN, aversion))))
        found.append(learn_habit([with_log(day, log)]).queue_aversion)
    assert found == pytest.approx([0.0, 0.5], abs=0.2)
    assert learn_habit([day]) is None


def test_a_habit_is_kept_with_its_day_and_put_in_words():
    habit = Habit({("Pier A", "NORTH"): 0.75, ("Pier A", "MID"): 0.25} | ALL_MID.shares, log(2) / 4)
    day = with_habit(plain_day(), habit)
    assert habit_of(day).shares == habit.shares
    assert habit_in_words(habit_of(day)) == [
        "From Pier A, with no queue anywhere: 75% to NORTH and 25% to MID.",
        "From any other stand, with no queue anywhere: 100% to MID.",
        "Every 4 minutes of waiting halve the odds that they choose an area.",
    ]
    assert habit_of(with_habit(day, None)) is None
    assert dispatchers_of(day).label == "Dispatchers' habit"


def test_a_spec_takes_its_own_days_dispatchers_and_their_habit_for_other_delays():
    first, second = logged_day(), logged_day(lambda _: "MID")
    policy = pickle.loads(pickle.dumps(dispatchers_of(first)))
    assert {policy} == {dispatchers_of(replace(first))} != {dispatchers_of(second)}
    assert ReplaySpec.of(second, policy, Settings(), None).policy == dispatchers_of(second)
    by_habit = ReplaySpec.of_redraw(first, policy, Settings(), 0, delays=True).policy
    assert areas_in(played(first, policy=by_habit)) != log_of(first)
    assert "this day alone" in habit_caveat(first, policy, [], delays=True)
    with pytest.raises(SettingsError, match="no bag log and no learnt habit"):
        ReplaySpec.of(plain_day(), policy, Settings(), None)


def test_scans_and_outcomes_move_nothing():
    day, closed = logged_day(), Change(kind="staffing", value=0, area="NORTH")
    row = ["CF0a", "D0", "logged", "SOUTH", 30_000.0, 31_000.0, "missed"]
    bags = pd.DataFrame([row] * 15, columns=day.tables["logged_bags"].columns)
    scanned = replace(day, tables={**day.tables, "logged_bags": bags})
    assert areas_in(played(scanned, closed)) == areas_in(played(day, closed))


def test_the_pages_offer_a_days_dispatchers_first():
    day = with_habit(logged_day(), None)
    assert next(iter(policies_for(keep_day(day)).values())) == dispatchers_of(day)
    assert "dispatchers" not in policies_for(keep_day(plain_day())) | policies_for("small")
