import json
from dataclasses import replace
from datetime import date
from functools import cache

import numpy as np
import pandas as pd
import pytest

from tbp import InputError
from tbp.data import (
    ASSUMED,
    LEARNT,
    PERSON_RATE,
    USUAL,
    Figure,
    ImportReport,
    create_airport,
    default_settings,
    kept_airports,
    learn_airport,
    learnt_from,
    load_setup,
    log_of_day,
    measure_belts,
    measure_rates,
    measure_reach,
    read_kept_day,
    setup_as_toml,
    setup_of_day,
    with_setup,
    write_day,
)
from tbp.data.learning import evidence
from tbp.data.learning.missed import fit_curve
from tbp.data.setups.curve_points import CurvePoints
from tbp.data.setups.setup_file import read_setup
from tbp_core.model import missed_chance
from tbp_ui.views.data.setup_draft import NAME, Draft
from tests.learning import logs
from tests.learning.logs import plain, with_log
from tests.setups.hubs import SMALL_HUB, minutes, setup_of

BELT_SHEET = "Make-up,North,South\nM1,5 min,9 min\nM2,11 min,4 min\n"


@cache
def learnt():
    day, setup = plain()
    return learn_airport([day], setup)


@cache
def rebuilt():
    return with_setup(plain()[0], learnt().setup)


def belts_of(setup):
    return {(area, makeup): 60 * one.value for (makeup, area), one in setup.belts.items()}


def given(times):
    return {pair: Figure(value) for pair, value in times.items()}


def test_it_finds_the_figures_that_the_log_was_written_from():
    setup = learnt().setup
    assert belts_of(setup) == pytest.approx(logs.BELTS, rel=0.02)
    assert setup.figure(PERSON_RATE) == (pytest.approx(logs.RATE, rel=0.02), LEARNT)
    assert setup.figure("next_container_minutes").value == pytest.approx(logs.NEXT, abs=0.15)
    for (pier, area), drive in logs.DRIVES.items():
        assert setup.drives[f"Pier {pier}", area] == (pytest.approx(drive, abs=0.2), LEARNT)
    assert setup.missed_curve.chances[-1] == pytest.approx(logs.ASTRAY, abs=0.008)
    assert setup.habit.shares["Pier A", "North"] > 0.9
    assert setup.learnt_from == (logs.ON,)
    rate = next(one for one in learnt().findings if one.name == PERSON_RATE)
    assert rate.old == (4, ASSUMED) and 4500 < rate.bags < 24 * sum(logs.SIZES)


def test_an_unused_way_does_not_look_nearer_than_the_used_ones():
    drives = learnt().setup.drives
    assert drives["Pier B", "North"] == (drives["Pier B", "South"].value, ASSUMED)
    assert drives["Pier B", "North"].value > 7


def test_the_measures_stand_beside_what_the_day_assumes():
    rides, spells, reach = (
        measure(plain()[0]) for measure in (measure_belts, measure_rates, measure_reach)
    )
    assert rides["seconds"].max() < 1.5 * 700 and set(rides["assumed_seconds"]) == {540}
    assert spells["bags"].sum() / spells["assumed_bags"].sum() == pytest.approx(6 / 4, rel=0.02)
    first = reach.set_index("arrival").loc["ZQ100"]
    assert (first["minutes"], first["assumed_minutes"]) == pytest.approx((5 + 2, 5 + 7), abs=0.1)


def test_times_to_the_minute_still_give_belts_and_the_rate():
    day, setup = plain()
    cut = {name: day.tables["logged_bags"][name] // 60 * 60 for name in ("at_area", "at_makeup")}
    found = learn_airport([with_log(day, **cut, outcome="")], setup).setup
    assert belts_of(found) == pytest.approx(logs.BELTS, rel=0.03)
    assert found.figure(PERSON_RATE) == (pytest.approx(logs.RATE, rel=0.05), LEARNT)


def test_what_a_log_lacks_is_said_and_earlier_dates_stay_with_what_was_learnt_from_them():
    day, earlier = plain()[0], replace(learnt().setup, learnt_from=(date(2026, 3, 1),))
    found = learn_airport([with_log(day, at_makeup=np.nan, inbound="assumed")], earlier)
    for words in ("Belt times need", "Drives and unloading need", "The chance of a miss needs"):
        assert any(line.startswith(words) for line in found.untold)
    assert [one.name for one in found.findings] == [PERSON_RATE]
    assert found.setup.belts == earlier.belts and len(found.setup.learnt_from) == 2
    assert learn_airport([day], earlier).setup.learnt_from == (logs.ON,)


def test_outcomes_alone_give_the_curve():
    day, setup = plain()
    day = with_log(day, area="", at_area=np.nan, at_makeup=np.nan)
    day.tables["logged_areas"] = day.tables["logged_areas"].iloc[:0]
    found = learn_airport([day], setup)
    assert [one.name for one in found.findings] == ["half_missed_minutes", "astray_percent"]
    assert found.setup.habit is None
    with pytest.raises(InputError, match="has no infeed areas"):
        learn_airport([day], replace(setup, areas=()))


def test_given_drives_keep_their_detail_and_the_common_difference_goes_to_unloading():
    day, setup = plain()
    # A1 and A2 have equally many flights. All are a minute short, and one entry names two piers.
    times = {("A1", "North"): 0.9, ("A2", "North"): 1.1, ("A7", "North"): 3, ("B, C", "South"): 7.5}
    found = learn_airport([day], replace(setup, drives=given(times | {("A", "South"): 1}))).setup
    assert found.figure("first_container_minutes") == (pytest.approx(6, abs=0.25), LEARNT)
    drives = minutes(with_setup(day, found))
    assert drives["A2"]["North"] - drives["A1"]["North"] == pytest.approx(0.2, abs=0.011)
    assert found.drives["A7", "North"] == (pytest.approx(3, abs=0.2), LEARNT)
    assert found.drives["A", "South"] == Figure(1) and found.drives["B, C", "South"] == Figure(7.5)
    assert drives["B1"]["South"] == found.drives["B1", "South"].value


def test_made_up_makeups_give_a_belt_for_each_area():
    day, setup = plain()
    day = with_log(day, inbound="assumed")
    day.tables["about"].loc[lambda about: about["key"] == "synthetic", "value"] += ", make-ups"
    assert set(learn_airport([day], setup).setup.belts) == {(USUAL, "North"), (USUAL, "South")}


def test_the_fit_finds_a_known_curve():
    rng, truth = np.random.default_rng(0), CurvePoints((2, 12, 20, 45), (1, 0.3, 0.05, 0.004))
    spare = rng.uniform(-20, 120, 100_000)
    bags = pd.DataFrame(
        {"minutes": spare, "missed": rng.random(len(spare)) < np.interp(spare, *truth)}
    )
    grid = np.arange(-30.0, 90)
    # With a close-out of 25, the knees lie at a negative buffer.
    found = missed_chance(grid - 25, fit_curve(bags).curve(25))
    assert found == pytest.approx(np.interp(grid, *truth), abs=0.04)
    assert found[-1] == pytest.approx(0.004, abs=0.001)


def test_a_corrected_closeout_does_not_count_twice():
    setup = learnt().setup
    later = with_setup(
        rebuilt(), replace(setup, figures={**setup.figures, "closeout_minutes": Figure(18)})
    )
    before_off_block = np.arange(60.0)
    assumed, true = (default_settings(day).missed_curve for day in (rebuilt(), later))
    assert missed_chance(before_off_block - 18, true) == pytest.approx(
        missed_chance(before_off_block - 10, assumed)
    )
    assert missed_chance(np.array([-8.0, 8]), true) == pytest.approx([1, 0.02], abs=0.05)


def test_all_that_is_learnt_comes_back_from_a_file_a_day_and_the_form(small):
    day, setup = plain()
    full = learn_airport([], replace(learnt().setup, lines=setup.lines), [log_of_day(small)]).setup
    assert full.learnt_from == (logs.ON,) and len(full.estimate_errors) == 13
    assert read_setup(setup_as_toml(full).encode(), "a.toml") == full
    assert Draft.of(full).read()[0] == full
    built = with_setup(day, full)
    assert learnt_from(built) and not learnt_from(day)
    assert "Learnt: belt times, drive times" in built.origin
    assert len(built.tables["uncertainty"]) == 13
    back = setup_of_day(built, full.name)
    assert with_setup(day, replace(back, roster=full.roster)).digest == built.digest
    assert with_setup(built, setup).digest == with_setup(day, setup).digest


def test_a_renamed_area_keeps_its_lines_habit_and_log():
    draft = Draft.of(learnt().setup)
    draft.areas[0].take({NAME: "Nord"})
    renamed = draft.read()[0]
    assert set(renamed.lines.values()) == {"Nord", "South"}
    assert renamed.habit.shares["Pier A", "Nord"] == learnt().setup.habit.shares["Pier A", "North"]
    assert set(with_setup(rebuilt(), renamed).tables["logged_areas"]["area"]) == {"Nord", "South"}


def test_the_same_sheet_leaves_learnt_figures_and_another_replaces_them():
    day, setup = plain()
    sheets = {"belts.csv": BELT_SHEET, "notes.csv": "Bags a minute a person,5\n"}
    belts_alone = with_log(day, inbound="assumed")
    found = learn_airport([belts_alone], setup_of(sheets, setup)).setup
    found, report = read_setup(setup_as_toml(found).encode(), "a.toml"), ImportReport()
    assert setup_of(sheets, found, report) == found
    assert "its learnt belt times stayed" in str(report.account())
    other = setup_of({name: text.replace("5", "7") for name, text in sheets.items()}, found)
    assert (other.belts["M1", "North"], other.figure(PERSON_RATE)) == (Figure(7), Figure(7))


def test_of_many_days_only_a_few_are_held(monkeypatch):
    day, setup = plain()
    monkeypatch.setattr(evidence, "MOST_HELD", 3)
    monkeypatch.setattr(evidence, "_measure", lambda *_: None)
    arrivals = day.tables["arrivals"]
    later = (
        arrivals.assign(scheduled=arrivals["scheduled"] + pd.Timedelta(days=n)) for n in range(10)
    )
    seen = evidence.gather(
        (replace(day, tables=day.tables | {"arrivals": a}) for a in later), setup
    )
    assert (len(seen.dates), [one.date.day for one in seen.held]) == (10, [9, 13, 17])


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("learnt_from = ['x']", "learnt_from must be a list of dates"),
        ("[lines]\nT1 = 'Sout'", "lines: 'Sout' is no area"),
        ("[learnt.missed_curve]\nminutes_before_off_block = [1, 2]\nchance = [1, 0]", "4 rising"),
        ("[learnt.habit.shares]\nusual = { South = 3 }", "must be from 0 to 1"),
        ("[learnt.estimate_errors]\nrows = [{ lead_minutes = 1 }]", "a row has no location"),
        ("[learnt.estimate_errors]\nrows = [3]", "must be a"),
    ],
)
def test_a_damaged_learnt_part_is_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        read_setup(f"areas = ['South']\n{text}".encode(), "a.toml")


def test_the_command_learns_from_imported_days_and_guards_its_file(tbp, tmp_path):
    write_day(plain()[0], tmp_path / "days" / "monday")
    command = "learn", tmp_path / "days", "--out", tmp_path / "hub.toml"
    code, out, _ = tbp(*command)
    assert code == 0 and "Belt, North to M1, min" in out and "could not tell" in out
    assert load_setup(tmp_path / "hub.toml").belts == learnt().setup.belts
    assert "is there already" in tbp(*command)[2]
    assert "no bag log for these dates" in tbp(*command, "--force", "--date", "2026-03-10")[2]


@pytest.mark.slow
def test_the_command_learns_the_small_hub(tbp, tmp_path):
    names = (
        "AODB_export_wk11.csv",
        "BHS_baglog_wk11.csv.gz",
        "Layout_notes.xlsx",
        "Roster_people.xlsx",
    )
    files, out = [SMALL_HUB / name for name in names], tmp_path / "hub.toml"
    report = json.loads(tbp("learn", *files, "--date", "2026-03-10", "--out", out, "--json")[1])
    assert report[PERSON_RATE] == pytest.approx(4.5, rel=0.03)
    # The notes give 7 minutes, and the sorter adds a little.
    belt = next(
        b for b in report["belt_seconds"] if (b["area"], b["makeup"]) == ("Keller", "MU-T1-1")
    )
    assert belt["old_seconds"] == 420 < belt["seconds"] < 480 and belt["bags"] > 200
    setup = load_setup(out)
    assert setup.roster and setup.lines["TX2"] == "Keller"
    assert setup.drives["Pier A", "T2 Ost"] == Figure(11)


@pytest.mark.slow
def test_the_page_keeps_a_log_of_estimates_for_an_airport(open_page):
    rows = [f"ZQ{n},2026-03-09 08:00,2026-03-09 08:30,2026-03-09 08:{25 + n}" for n in range(12)]
    log = "\n".join(["flight,seen_at,estimate,actual", *rows]).encode()
    key = create_airport(plain()[1]).key
    page = open_page("/data").open_tab("data", "Airport")
    page.upload("Logs of estimates", {"estimates.csv": log}).press("Keep it for this airport")
    at_30_minutes = kept_airports()[key].setup.estimate_errors[9]
    assert (at_30_minutes["lead_minutes"], at_30_minutes["location"]) == pytest.approx(
        (30, 0.5), abs=1.5
    )


@pytest.mark.slow
def test_the_page_learns_and_keeps_with_two_clicks(open_page):
    day, setup = plain()
    key = create_airport(setup, [day]).key
    page = open_page("/data").open_tab("data", "Airport")
    page.shows("That leaves no day to check the result against")
    assert page.press("Learn").rows("learnt-figures")[0].startswith("Bags a minute a person")
    assert kept_airports()[key].setup.missed_curve is None
    page.press("Keep them and check")
    airport = kept_airports()[key]
    assert learnt_from(read_kept_day(airport, logs.ON)) and not airport.stale_dates
    assert (page.view.period, page.view.day_id) == (True, airport.day_ids[logs.ON])
