"""A check sets counted bags beside replayed ones, can fail, and never reads its own answers."""

import json
import re
from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd
import pytest

import tbp
from tbp.data import (
    Figure,
    Hints,
    Profile,
    default_settings,
    import_dates,
    learn_airport,
    open_import_files,
    sample_week,
    setup_from_files,
    with_setup,
    write_setup,
)
from tbp.experiments import NOT_CHECKED, check_days, evidence_line, sentences_of
from tbp.experiments.checking.agreement import Agreement
from tbp.experiments.checking.day_check import DayCheck, check_day
from tbp_ui.cli import main
from tests.baglogs.logs import day_of, files_with, log_frame, scan_frame
from tests.importers.reading import imported

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("checking")]
ROSTER = "Hall,From,To,People\nNORTH,00:00,24:00,1\nSOUTH,00:00,24:00,1\n"


@pytest.fixture(scope="module")
def week():
    """The sample week's set-up as learnt from two days, with one of them and one other."""
    inputs, dates = open_import_files(sample_week()), [date(2026, 5, n) for n in (4, 5, 6)]
    days = [day for _, day in import_dates(inputs, Profile(), dates, Hints())]
    start = setup_from_files(inputs, Profile(), None, Hints(), dates[0])
    setup = learn_airport(days[:2], start).setup
    return setup, with_setup(days[1], setup), with_setup(days[2], setup), days[2]


def tiny_day(log=None):
    return imported(files_with(log_frame() if log is None else log, roster=ROSTER), "2026-03-09")


def said(*days):
    return str(sentences_of(check_days(days)))


def test_a_tiny_day_as_worked_out_on_paper():
    # ZQ3 is on-block at 08:30, and its two bags are in at 08:42.5 after 5 minutes of unloading, 7
    # of driving and 4 bags a minute. With 9 on the belt and close-out at 09:02, one has 10.5 to
    # spare: 0.22 - 0.015 * 10.5. ZQ1's three are in at 08:17.75, which leaves over 30 minutes.
    tables = check_days([tiny_day()]).tables
    assert tables["Check by day"].to_dict("records") == [
        {"date": "2026-03-09", "bags": 6, "observed_missed": 1, "learnt_from": False}
        | {"replayed_missed": pytest.approx(0.0625)}
    ]
    by_time = tables["Check by connection time"].set_index("connection_time")
    assert by_time["bags"].to_dict() == {
        "40 to 50 min": 1, "60 to 90 min": 1, "120 min or more": 2, "No inbound flight": 1,
    }  # fmt: skip
    assert by_time.loc["40 to 50 min"].tolist() == pytest.approx([1, 1, 0.0625])
    assert tables["Check by flight"]["flight"][:2].tolist() == ["ZQ3", "ZQ2"]
    assert tables["Check by airline"].to_numpy().tolist() == [["ZQ", 5, 1, pytest.approx(0.0625)]]
    fed = tables["Check of bags fed in"]
    assert [(r.area, f"{r.quarter_hour:%d %H:%M}", *r[-2:]) for r in fed.itertuples()] == [
        ("NORTH", "09 08:15", 3, 3), ("NORTH", "10 00:15", 1, 1),
        ("SOUTH", "09 08:30", 0, 2), ("SOUTH", "09 08:45", 2, 0),
    ]  # fmt: skip


def test_other_outcomes_and_scan_times_do_not_move_the_replay():
    log, other = log_frame(), log_frame()
    other["Loaded"] = other["Loaded"].mask(other["Outbound"] == "ZQ4", "N")
    for name, minutes in (("First scan", [9, 2, 14]), ("Make-up time", [30, 21])):
        later = pd.to_timedelta(np.resize(minutes, len(other)), "min")
        other[name] = (pd.to_datetime(other[name]) + later).astype(str).fillna("")
    first, second = tiny_day(log), tiny_day(other)
    for name in first.tables.keys() - {"logged_bags"}:
        pd.testing.assert_frame_equal(first.tables[name], second.tables[name])
    before, after = (check_days([day]).days.iloc[0] for day in (first, second))
    assert (before["observed_missed"], after["observed_missed"]) == (1, 3)
    assert before["replayed_missed"] == after["replayed_missed"]


def test_a_real_sized_day_with_every_outcome_turned_replays_the_same(week):
    day = week[2]
    bags = day.tables["logged_bags"]
    turned = bags.assign(
        outcome=bags["outcome"].replace({"flew": "missed", "missed": "flew"}),
        at_area=bags["at_area"].to_numpy()[::-1], at_makeup=np.nan,
    )  # fmt: skip
    other = replace(day, tables={**day.tables, "logged_bags": turned})
    before, after = (check_days([one]).days.iloc[0] for one in (day, other))
    assert after["observed_missed"] > 10 * before["observed_missed"]
    replay = tbp.replay_day(day, "dispatchers", replace(default_settings(day), every=60))
    expected = pytest.approx(replay.score.missed_bags_with_queueing)
    assert before["replayed_missed"] == after["replayed_missed"] == expected


def test_a_learnt_set_up_agrees_on_another_day_and_an_assumed_one_does_not(week):
    _, learnt_from, other, assumed = week
    agreement = check_days([learnt_from, other])
    assert agreement.agrees and agreement.days["learnt_from"].tolist() == [True, False]
    assert agreement.observed == 192  # the simulator's own count, of the second day alone
    assert "on 1 simulated day that it did not learn from" in str(sentences_of(agreement))
    assert evidence_line(agreement).startswith("Checked against 1 simulated day, within ")
    assert said(assumed).startswith("The replay is off")


def test_a_day_that_was_learnt_from_is_no_evidence(week):
    assert evidence_line(check_days([week[1]])) == NOT_CHECKED
    assert "was learnt from this day, so that is no evidence" in said(week[1])


def test_belts_half_as_long_again_are_found(week):
    setup, _, day, _ = week
    longer = {pair: Figure(1.5 * one.value, one.basis) for pair, one in setup.belts.items()}
    agreement = check_days([with_setup(day, replace(setup, belts=longer))])
    words = sentences_of(agreement)
    assert agreement.agrees is False and words.verdict.startswith("The replay is off")
    measured, given = map(float, re.findall(r"\d+\.\d", words.cause)[:2])
    assert words.cause.startswith("The likely cause is that the belts take ")
    assert given / measured == pytest.approx(1.5, rel=0.05)
    assert "within" not in evidence_line(agreement)


@pytest.mark.parametrize("area", ["Main", "East"])
def test_an_areas_halved_rate_is_found(week, area):
    day = replace(week[2])
    shifts = day.tables["staffing"]
    shifts.loc[shifts["area"] == area, "bags_per_minute"] /= 2
    words = sentences_of(check_days([day]))
    assert words.verdict.startswith("The replay is off")
    assert words.cause.startswith(f"The likely cause is that {area} takes ")


def test_a_roster_that_has_an_area_closed_while_it_worked_is_found(week):
    day = replace(week[2])
    shifts = day.tables["staffing"]
    shifts.loc[(shifts["area"] == "West") & (shifts["start"].dt.hour > 12), "bags_per_minute"] = 0
    assert "of the bags at West went in while the roster has it closed" in said(day)


def test_a_gap_that_a_few_flights_make_is_not_blamed_on_the_set_up(week):
    day = replace(week[2])
    bags, boxes = day.tables["logged_bags"], day.tables["containers"].set_index("container")
    arrival = bags["container"].map(boxes["arrival"])
    largest = arrival.value_counts().index[0]
    bags.loc[arrival == largest, "outcome"] = "missed"
    words = sentences_of(check_days([day]))
    assert words.verdict.startswith("The replay is off")
    assert f"Most of the gap is in the bags of {largest}" in words.cause


def test_what_a_log_lacks_is_not_checked_and_that_is_said():
    log = log_frame().drop(index=5)
    assert "missed bags are not checked" in said(tiny_day(log.drop(columns="Loaded")))
    assert "The log has no areas" in said(day_of(log.drop(columns="Line")))
    assert "the shifts are made up" in said(day_of(scan_frame()))
    assert "no bag log" in said(tbp.load_day("small"))


def test_a_check_comes_back_from_the_cache_as_it_was():
    check = check_day(tiny_day())
    again = Agreement([DayCheck.unpacked(check.packed())])
    assert sentences_of(again) == sentences_of(Agreement([check]))
    assert again.tables["Check of bags fed in"].shape == (4, 5)


def test_the_command_lists_each_day_and_can_try_another_set_up(week, tmp_path, capsys):
    setup, learnt_from, _, assumed = week
    for day in (learnt_from, assumed):
        tbp.write_day(day, tmp_path / "days" / f"{day.date:%F}")
    write_setup(setup, tmp_path / "learnt.toml")
    assert (
        main(
            ["validate", str(tmp_path / "days"), "--setup", str(tmp_path / "learnt.toml"), "--json"]
        )
        == 0
    )
    printed = json.loads(capsys.readouterr().out)
    days = [(one["date"], one["observed_missed"], one["learnt_from"]) for one in printed["days"]]
    assert days == [("2026-05-05", 191, True), ("2026-05-06", 192, False)] and printed["agrees"]
    short = ["--setup", str(tmp_path / "learnt.toml"), "--set", "drivers=1", "--json"]
    assert main(["validate", str(tmp_path / "days"), *short]) == 0
    assert not json.loads(capsys.readouterr().out)["agrees"]
    assert main(["validate", str(tmp_path / "days" / "2026-05-06")]) == 0
    assert "The replay is off" in capsys.readouterr().out
    assert main(["validate", "small"]) != 0 and "no day has a bag log" in capsys.readouterr().err
