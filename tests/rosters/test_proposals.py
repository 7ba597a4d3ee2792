"""A proposal is in people, and goes back into an import, a kept day and the usual roster."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from tbp import Settings, load_day, replay_day, write_day
from tbp.analysis import FIGURE_NAMES, Interval
from tbp.data import Profile, Upload, import_flights, open_import_files
from tbp.data.rosters.roster import Roster
from tbp.data.setups.setup import Area, Setup
from tbp.data.tables.figures import Figure
from tbp.data.tables.provenance import assumptions_of, called_real
from tbp.experiments import Change, Proposal, ShiftLimits, ShiftPlanner, ShiftRules
from tbp_core.replay import Timeline
from tbp_ui.background.open_days import open_day, replay_of, sides_of
from tbp_ui.storage.airports import airports, create_airport
from tbp_ui.storage.saved_files import saved_what_if

SHIFTS = ["05:00-13:00 2", "13:00-21:00 4", "21:00-05:00 2"]
SETUP = Setup(
    name="Hub",
    areas=(Area("North"), Area("South")),
    figures={"bags_per_minute_per_person": Figure(1.5)},
    roster=Roster.from_dict({"every day": {"North": SHIFTS, "South": SHIFTS}}, "", "given"),
)
# In minutes and bags a minute. The last shifts end, and one begins, after midnight.
PROPOSED = (
    ("North", 300.0, 720.0, 6.0),
    ("North", 720.0, 1740.0, 1.5),
    ("South", 300.0, 1470.0, 3.0),
    ("South", 1470.0, 1740.0, 4.5),
)


def imported(setup, *more):
    lists = []
    for name, first, later in (("arrivals", 100, 0), ("departures", 500, 70)):
        rows = ["flight,scheduled,actual,stand"]
        for at in range(24):
            times = np.datetime64("2026-03-09T06:30") + 45 * at + later + np.array([0, 2 * at])
            rows.append(f"XA{first + at},{times[0]},{times[1]},A{at % 5 + 1}")
        lists.append(Upload(f"{name}.csv", "\n".join(rows).encode()))
    inputs, on = open_import_files([*lists, *more]), np.datetime64("2026-03-09").item()
    return import_flights(inputs, Profile(bags=2000), wanted=on, setup=setup)


@cache
def hub_day():
    return imported(SETUP)


def points(day):
    varying = Settings(every=10, unload_spread=0.2, drive_spread=0.25)
    return replay_day(day, "det", varying).score.objective


def test_a_roster_round_the_clock_is_planned_for_one_day_in_whole_people():
    rules = ShiftRules.of(hub_day(), ShiftLimits())
    assert rules.in_people(rules.hours) == 2 * 8 * (2 + 4 + 2)
    assert (rules.in_people(rules.crew), rules.periods, rules.shortest_minutes) == (1, 48, 240)


def test_todays_shifts_are_written_in_full_if_nothing_beats_them(tbp, tmp_path, monkeypatch):
    def propose(_, budgets):
        usual, added = (dict.fromkeys(FIGURE_NAMES, one) for one in (90.0, Interval(9, 8, 10)))
        return [Proposal(budgets[0], PROPOSED, usual, added, 4, Interval(10, 9, 11))]

    monkeypatch.setattr(ShiftPlanner, "propose", propose)
    write_day(hub_day(), tmp_path)
    _, said, _ = tbp("staff", tmp_path, "--out", tmp_path / "staffing.csv")
    assert "All of today's shifts are written" in said and "Only the 24 hours from" in said
    days = hub_day(), load_day(tmp_path)
    before, after = (Timeline.of(day).final.staffing.capacity(-48, 192, 30) for day in days)
    assert after == pytest.approx(before)
    assert before.sum() > 60 * ShiftRules.of(hub_day(), ShiftLimits()).todays_hours


def test_a_change_is_told_in_people():
    more = Change(kind="extra-staff", value=8, area="North", start=420, end=480)
    assert more.in_words(Figure(4, "assumed")) == (
        "North has 2 more people from 07:00 to 08:00 (at an assumed 4 bags a minute a person)"
    )
    assert "1 more person from 07:00 to 08:00 (at 8 bags" in more.in_words(Figure(8))


def test_a_limit_is_given_in_people_or_in_bags_but_not_both(tbp, tmp_path):
    out = "--out", tmp_path / "staffing.csv"
    code, _, said = tbp("staff", "small", *out, "--peak", 40, "--peak-people", 10)
    assert code and "give --peak-people or --peak" in said


@pytest.mark.slow
def test_a_kept_proposal_replays_to_the_figure_that_compare_showed(
    open_page, monkeypatch, tmp_path
):
    def propose(_, budgets):
        usual, added = (dict.fromkeys(FIGURE_NAMES, one) for one in (9.0, Interval(-2, -3, -1)))
        return [Proposal(budgets[0], PROPOSED, usual, added, 4, Interval(-22, -33, -11))]

    monkeypatch.setattr(ShiftPlanner, "propose", propose)
    day, on = hub_day(), hub_day().date.date()
    key = create_airport(SETUP, [day]).key
    page = open_page(f"/plan?day={day.digest}&every=10&redraws=4&tab=staffing&policy=det")
    page.press("Propose shifts").shows("98 person-hours against today's 128")
    file = page.download("Download staffing.csv", tmp_path)

    view = page.press("Open it in Compare").view
    page.shows("in 4 shifts of 98 person-hours")
    page.shows("on days like this, over 4 redraws")
    assert saved_what_if(view.what_if).delays
    changes = saved_what_if(view.what_if).changes
    side = sides_of(open_day(day.digest), view.policy, view.claim_settings, changes)[1]
    shown = page.wait(lambda: replay_of(*side).score).objective
    assert shown != pytest.approx(points(day))

    page.go_to("plan").fill("checkbox", "Also as the airport's usual", True)
    page.press("Keep these shifts").shows("This day now has the proposed shifts")
    airport = airports()[key]
    assert (page.view.day_id, airport.stale_dates) == (airport.day_ids[on], [])
    for way in (
        open_day(airport.day_ids[on]).day,
        imported(SETUP, file),
        imported(replace(SETUP, roster=None), file),
        imported(airport.setup),
    ):
        assert points(way) == pytest.approx(shown)
        assert "staffing" not in called_real(way)
        assert "staffing as proposed" in assumptions_of(way)
