import pytest

from tbp import Settings, replay_day
from tbp.analysis import Interval
from tbp.experiments import Change, WhatIf
from tbp_ui.reports.savings import bags_to_expect
from tbp_ui.storage.days import keep_day
from tbp_ui.storage.saved_files import save_what_if
from tests.dispatchers.days import logged_day

QUICK = "redraws=2&every=5"
JAMMED = logged_day(lambda _: "NORTH", every=1)


def missed(day, policy, seed=0):
    settings = Settings(every=5, seed=seed, unload_spread=0.2, drive_spread=0.25)
    return replay_day(day, policy, settings).score.missed_bags_with_queueing


@pytest.mark.parametrize(
    ("more", "words"),
    [
        (Interval(-12, -15, -9), "Expect 12 fewer missed bags with X (9 to 15)."),
        (Interval(12, 12, 12), "Expect 12 more missed bags with X (in every redraw)."),
        (Interval(1, -3, 5), "Too close to call: from 3 fewer to 5 more missed bags with X."),
        (Interval(0.01, 0.01, 0.01), "Expect about as many missed bags with X."),
    ],
)
def test_a_difference_in_bags_claims_only_what_its_interval_shows(more, words):
    assert bags_to_expect(more, "with X") == words


@pytest.mark.slow
@pytest.mark.parametrize("pair", ["a=dispatchers&b=det", "a=det&b=dispatchers"])
def test_compare_counts_bags_against_the_dispatchers_on_either_side(open_page, pair):
    theirs, planned = (round(missed(JAMMED, policy)) for policy in ("dispatchers", "det"))
    page = open_page(f"/compare?day={keep_day(JAMMED)}&{pair}&{QUICK}")
    page.shows(
        f"{planned} missed bags with DET, {theirs} with your dispatchers' choices. The cost is"
    )
    page.shows("fewer missed bags with DET (")
    assert "habit" not in page.text


@pytest.mark.slow
def test_compare_says_where_a_what_if_needs_the_habit(open_page):
    day = keep_day(JAMMED)
    closed = Change(kind="staffing", value=0, area="NORTH")
    key = save_what_if(WhatIf(day=day, policy="dispatchers", changes=(closed,)))
    page = open_page(f"/compare?day={day}&policy=dispatchers&what_if={key}&{QUICK}")
    page.shows("missed bags with the change, ")
    page.shows("The habit seen on this day alone stands in for the bag log where an area is closed")


def test_the_control_room_plays_the_log(open_page):
    page = open_page(f"/?day={keep_day(JAMMED)}&policy=dispatchers&{QUICK}").jump_to(500)
    assert page.view.policy.label == "As it happened"
    assert "This choice is from the bag log. It goes to NORTH, though" in page.text
