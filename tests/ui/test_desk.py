"""What the desk and the course are sent to show, without a browser."""

import json
from dataclasses import replace

import numpy as np
import pytest
from streamlit.testing.v1 import AppTest

from tbp.training.desk import Desk
from tbp_ui.views.training.desk_charts import desk_load, headings
from tbp_ui.views.training.desk_rows import desk_rows
from tbp_ui.views.training.history import attempts_table, titles_of
from tbp_ui.views.training.open_attempt import OpenAttempt
from tests.ui.desks import SMALL, on_the_day_itself


@pytest.fixture
def opened():
    return OpenAttempt(on_the_day_itself(SMALL))


def test_the_charts_hold_decided_flights_and_a_heading_is_the_tallest_bar_of_its_own(opened):
    desk = Desk(opened.attempt)
    first, second, *_ = desk.flights.values()
    assert desk_load(desk, first[:0], first[:0]).profile.planned.sum() == 0
    desk.attempt.decide(desk.trips[first].tolist(), 1)
    bags = desk.attempt.record.timeline.hub.trips.bags[desk.trips[[*first, *second]]].sum()
    for area in range(3):
        areas = np.full(len(second), area)
        load = desk_load(desk, second, areas)
        assert load.profile.planned.sum() == pytest.approx(bags)
        drawn = load.profile.percent(load.profile.work)[load.highlight > 0].max()
        assert headings(desk, load, second, areas)[area][0].startswith(f"this flight {drawn:.0f}%")


def test_riskier_areas_and_moved_flights_are_marked(opened):
    attempt = opened.attempt
    flights = {row["name"]: row for row in desk_rows(Desk(attempt))}
    assert [(o["risk"], o.get("tone")) for o in flights["XH146"]["options"]] == [
        *(("0.2", None), ("0.2", None), ("0.8", "warm"))
    ]
    assert [o.get("tone") for o in flights["XH110"]["options"]] == [None, "critical", "critical"]
    assert "peak" not in flights["XH110"]["options"][0]
    attempt.decide(flights["XH110"]["trips"], 0)
    attempt.advance(484)  # its estimate has gone from 08:11 to 08:08
    flags = {row["name"]: row["flag"] for row in desk_rows(Desk(attempt)) if row["changed"]}
    assert flags == {"XH110": "3 min earlier"}


def sent(opened, attempt, **how):
    """To the browser, with help at Answer."""

    def page(opened, attempt, how):
        from tbp_ui.views.training.station import show_station

        show_station(opened, attempt, 3, **how)

    app = AppTest.from_function(page, args=(opened, attempt, how), default_timeout=60).run()
    assert not app.exception
    return json.loads(app.get("bidi_component")[-1].proto.json)


def test_a_watcher_gets_no_help_and_sees_a_pause(opened, monkeypatch):
    data = sent(opened, opened.attempt, watching=True)
    assert (data["mode"], data["canFollow"], data["held"]) == ("watching", False, False)
    assert "optimiser" not in data["message"]
    monkeypatch.setattr(OpenAttempt, "class_paused", True, raising=False)
    vars(opened).pop("class_paused", None)
    data = sent(opened, opened.attempt, watching=True)
    assert (data["held"], data["message"]) == (True, "The class is paused.")


def test_a_finished_attempt_can_be_watched_and_a_moment_of_it_replayed(opened):
    opened.finish()
    assert sent(opened, opened.attempt, watching=True)["clock"] == "08:12"
    arrival = opened.day.timeline.hub.arrival_names.tolist().index("XH110")
    data = sent(opened, opened.at(487), reviewed=arrival)
    assert (data["mode"], data["clock"], data["canFollow"]) == ("replay", "08:07", False)
    assert data["message"].startswith("XH110 is undecided")
    assert "The optimiser would use" in data["message"]


def test_the_table_keeps_the_two_scales_apart(opened):
    def finished(**result):
        return replace(opened.saved, points=900.0, **result)

    mine = [finished(mark=75), finished(earlier_score=97.0), finished(mark=60)]
    columns, rows = attempts_table([*mine, finished(earlier_score=-60.0)], {})
    names = [column.name for column in columns]
    wanted = [names.index(n) for n in ("Mark", "Change", "Earlier score", "Points", "Result")]
    assert [[row.cells[at] for at in wanted] for row in rows] == [
        [75, 15, None, 900, "Passed, but not for a sign-off"],
        [None, None, 97, 900, "On the earlier scale"],
        [60, None, None, 900, "Not passed"],
        [None, None, -60, 900, "On the earlier scale"],
    ]


def test_exercises_with_one_title_are_told_apart():
    alike = SMALL, replace(SMALL, seed=1), replace(SMALL, start=470), replace(SMALL, title="Other")
    titles = list(titles_of(alike).values())
    assert (len(set(titles)), titles[2:]) == (4, ["Own (07:50)", "Other"])
