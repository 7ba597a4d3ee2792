"""A shortage of drivers as a what-if, and as a disruption in training."""

import json
from dataclasses import replace

import pytest

from tbp import InputError
from tbp.analysis import Outcome
from tbp.experiments import Change, WhatIf, apply_changes
from tbp.experiments.what_ifs.effect import effect_of, replay_stretch
from tbp.training import Attempt, mark_attempt, read_exercise, stretch_of
from tbp.training.grader import Grader
from tbp_core.policies import NEAREST
from tbp_core.replay import Disruption, Timeline, replay_to_end
from tbp_ui.reports.caveats import what_if_caveat
from tbp_ui.storage import records
from tbp_ui.views.training.open_attempt import open_attempt
from tests.by_hand import chance_of_missing
from tests.days import at, replayed, stamp
from tests.drivers.days import two_trips
from tests.training.saved import EXERCISE, app_for, begin, move, said

LOST = 4 * (chance_of_missing(0.6) - chance_of_missing(10.6))
SHORT = Disruption(kind="drivers-short", announced=478, start=480, end=540, drivers=1)


def added(changes, base):
    before, after = effect_of(changes, base)
    return after.missed_bags_with_queueing - before.missed_bags_with_queueing


@pytest.mark.parametrize("when", [{}, {"start": 480, "end": 540, "announced": 480}])
def test_a_what_if_on_paper(when):
    lone, two = (Change(kind="drivers", value=count, **when) for count in (1, 2))
    assert added([lone], replayed(two_trips())) == pytest.approx(LOST)
    assert added([two], replayed(two_trips(), drivers=1)) == pytest.approx(-LOST)
    assert "Judge drivers by missed bags" in what_if_caveat([lone])


def test_a_stretch_goes_on_while_trips_wait():
    # The one driver is away until 08:10, and then takes 12 minutes a flight, as they come.
    came = [stamp(470 + 12 * number) for number in range(12)]
    day = two_trips(
        "10:50", "10:50",
        arrivals="flight,scheduled,on_block,stand\n"
        + "\n".join(f"A{n},{time},{time},S1" for n, time in enumerate(came)),
        containers="container,arrival,trip,unload_minutes\n"
        + "\n".join(f"C{n},A{n},T{n},4" for n in range(12)),
        bags="container,departure,bags\n" + "\n".join(f"C{n},D1,5" for n in range(12)),
        staffing=f"area,start,end,bags_per_minute\nHALL,{stamp(420)},{stamp(720)},10",
    )  # fmt: skip
    base, away = replayed(day, drivers=1), [Change(kind="drivers", value=0, start=470, end=490)]
    assert replay_stretch(away, base)[1] == 470 + 12 * 11
    timeline, settings = apply_changes(base.timeline, base.settings, away)
    whole = Outcome.of(replay_to_end(timeline, NEAREST, settings)).missed.sum()
    assert added(away, base) == pytest.approx(whole - Outcome.of(base).missed.sum())
    assert added(away, base) > 1
    assert replay_stretch(away, replayed(day, drivers=3))[1] < 470 + 12 * 11


@pytest.mark.parametrize(("value", "cause"), [(2.5, "whole"), (0, "needs an end"), (-1, "from 0")])
def test_a_senseless_number_is_refused(value, cause):
    with pytest.raises(ValueError, match=cause):
        Change(kind="drivers", value=value)


@pytest.mark.parametrize(
    ("kind", "settings", "version"),
    [("bags", {"every": 2}, 3), ("drivers", {}, 4), ("bags", {"drive_spread": 0.25}, 4)],
)
def test_a_what_if_has_the_new_format_only_if_it_needs_it(kind, settings, version):
    what_if = WhatIf(settings=settings, changes=(Change(kind=kind, value=2),))
    assert json.loads(what_if.as_json())["format"] == version
    assert WhatIf.from_json(what_if.as_json().encode(), "file") == what_if


def test_an_exercise_has_the_new_format_only_if_it_needs_it():
    short = replace(EXERCISE, disruptions=(replace(SHORT, drivers=0),))
    assert [one.as_toml()[:10] for one in (EXERCISE, short)] == ["format = 1", "format = 4"]
    assert read_exercise(short.as_toml(), "file") == short
    with pytest.raises(InputError, match="disruption 1: drivers must be given"):
        read_exercise(short.as_toml().replace(", drivers = 0", ""), "file")


def test_an_attempt_is_scored_and_graded_with_its_waits():
    def played(*disruptions):
        exercise = replace(EXERCISE, start=int(at("07:55")), disruptions=disruptions)
        attempt = Attempt(stretch_of(Timeline.of(two_trips()), exercise), minute=exercise.end)
        (choice,) = Grader(attempt.stretch).grade(attempt.record.area)
        return mark_attempt(attempt).costs[
            "trainee"
        ].missed_bags, choice.deadline.prices.missed.sum()

    (usual, foreseen), (short, foreseen_short) = played(), played(SHORT)
    assert short - usual == pytest.approx(LOST)
    assert foreseen_short > foreseen + LOST / 2
    # News that comes after the flight has locked costs bags, but cannot enter the mark.
    assert played(replace(SHORT, announced=481, start=481)) == pytest.approx((short, foreseen))


def test_a_stored_attempt_shows_what_waits(home):
    opened = open_attempt(begin().saved.id)  # the one that the page has
    records.inject(replace(SHORT, announced=482, start=482), attempt=opened.saved.id)
    opened.sync()
    assert "tbp-drivers" not in said(app_for("owner", "training", attempt=str(opened.saved.id)))
    move(opened, "step", 10)
    shown = said(app_for("owner", "training", attempt=str(opened.saved.id)))
    assert "0 of 1 driver free" in shown
    assert "trips waiting:" in shown
    opened.finish()
    assert opened.debrief.news == ["At most 1 driver on duty from 08:02 to 09:00"]
    assert said(app_for("owner", "training", attempt=str(opened.saved.id)))
