"""Pages and reports claim savings on times that vary, and commands take spreads and drivers."""

import json
import re

import numpy as np
import pandas as pd
import pytest

from tbp import Settings, hindsight_bound, redraw_day, replay_day, score_plan
from tbp.analysis import FlightHistory, Outcome, cost_of_other_areas, key_moments
from tbp.experiments import Change, Study, Variant, WhatIf
from tbp_core.day import clock
from tbp_core.policies import DET
from tbp_ui.reports.caveats import times_in_words
from tbp_ui.storage.saved_files import save_what_if, saved_what_ifs
from tbp_ui.view import View
from tests.days import TINY, replayed, tiny

ROUGH = {"unload_spread": 0.2, "drive_spread": 0.25}
VARY = "Times vary: unloading by about 20% and drives by about 25% (assumed)."
EXACT = "Times are exact"
QUICK = "day=small&every=30&redraws=2"


def flags(**settings):
    return [part for name, value in settings.items() for part in ("--set", f"{name}={value}")]


def missed(day, policy, **settings):
    return replay_day(day, policy, Settings(every=30, **settings)).score.missed_bags_with_queueing


def switch(page, *, on):
    return page.fill("toggle", "Let times vary", on)


@pytest.mark.parametrize(
    ("address", "claimed", "compared"),
    [
        ({}, (0.2, 0.25), (0, 0)),
        ({"times": "vary"}, (0.2, 0.25), (0.2, 0.25)),
        ({"times": "exact", "drive_spread": "0.4"}, (0, 0), (0, 0)),
        ({"drive_spread": "0.4"}, (0.2, 0.4), (0, 0.4)),
        ({"unload_spread": "0", "drive_spread": "0"}, (0, 0), (0, 0)),
    ],
)
def test_the_address_decides_the_times_and_the_switch_always_works(
    small, address, claimed, compared
):
    def view_at(parts):
        view = View.at_address({"day": "small"} | parts)
        view.take_defaults(small)
        return view

    for claim, spreads in ((True, claimed), (False, compared)):
        view = view_at(address)
        settings = view.switched_settings(claim=claim)
        assert (settings.unload_spread, settings.drive_spread) == spreads
        for vary in (not settings.times_vary, settings.times_vary):
            view.switch_times(vary=vary, claim=claim)
            assert view_at(view.address()).switched_settings(claim=claim).times_vary == vary
    reopened = view_at({"times": "exact", "unload_spread": "0.9"})
    reopened.reopen_claim(view_at(address).kept_with_claim())
    assert reopened.claim_settings == view_at(address).claim_settings


def test_each_spread_is_told_with_its_own_basis(small):
    assert times_in_words(small, Settings(unload_spread=0.2, drive_spread=0.4)) == (
        "Times vary: unloading by about 20% (assumed) and drives by about 40% (your setting)."
    )


@pytest.mark.slow
def test_compare_is_the_papers_until_the_switch_which_moves_replays_and_verdict(open_page, small):
    def check(page, **spreads):
        def score(day, policy, seed=0):
            return replay_day(day, policy, Settings(every=30, seed=seed, **spreads)).score

        total = "Total " + " ".join(f"{score(small, p).objective:,.0f}" for p in ("det", "nearest"))
        page.wait(lambda: total in page.rows("cost-terms"))
        page.shows("The cost in points")
        days = [redraw_day(small, seed=seed) for seed in (0, 1)]
        det, nearest = (
            np.array([score(day, way, at).missed_bags_with_queueing for at, day in enumerate(days)])
            for way in ("det", "nearest")
        )
        assert page.dots == pytest.approx(nearest - det, abs=0.06)

    check(page := open_page(f"/compare?{QUICK}&a=det&b=nearest"))
    assert EXACT in page.text
    check(switch(page, on=True), **ROUGH)
    assert (VARY in page.text, "times=vary" in page.query) == (True, True)


@pytest.mark.slow
def test_with_limited_drivers_hours_are_ranked_by_missed_bags(open_page):
    page = open_page(f"/plan?{QUICK}&redraws=3&tab=staffing&drivers=8").press("Rank the hours")
    rows = page.rows("staffed-hours")
    assert "ranked by missed bags" in page.sent("staffed-hours")["note"]
    sizes = (re.search(r":00 (−?[\d.]+|\+[\d.]+|less)\b(?!:)", row)[1] for row in rows)
    bags = [0 if size == "less" else float(size.replace("−", "-")) for size in sizes]
    assert bags == sorted(bags) != sorted(bags, reverse=True)


def test_a_study_gives_a_day_its_own_drivers_unless_a_variant_has_others(monkeypatch):
    monkeypatch.setattr("tbp.data.day_settings.drivers_of", lambda _: "7")
    study = Study(
        days=(tiny(),), policies=(DET,), seeds=1, settings=Settings(), own_drivers=True,
        variants=(Variant(), Variant("three", {"drivers": 3})),
    )  # fmt: skip
    assert [run.settings["drivers"] for run in study.runs] == [7, 3]


@pytest.mark.slow
def test_a_what_if_reopens_with_the_times_that_it_was_saved_with(open_page):
    changes = (Change(kind="bags", value=1.1),)
    save_what_if(WhatIf(name="Old", day="small", redraws=2, changes=changes))
    page = open_page(f"/plan?{QUICK}")
    assert VARY in page.text
    page.press("Reopen").shows(EXACT)
    switch(page, on=True).press("Save").press("Open in Compare").shows(VARY)
    stored = {one.name: one.settings for one in saved_what_ifs()[0].values()}
    assert stored == {"Old": {}, "Old (2)": ROUGH}


def test_the_form_takes_spreads_and_shifts_into_the_address(open_page):
    def apply(drivers):
        page.open_popover(f"settings-{page.view.revision}")
        page.widget("number_input", "Drives vary").set_value(35.0)
        page.widget("text_input", "Drivers").set_value(drivers)
        return page.press("Apply")

    page = open_page(f"/?{QUICK}&times=exact")
    assert "Not applied: drivers must be" in apply("a few").text
    again = open_page("/?" + apply("5:00-13:00 = 9, 13:00-05:00=6").query).view.claim_settings
    shifts = "05:00-13:00=9,13:00-05:00=6"
    assert again == Settings(every=30, unload_spread=0.2, drive_spread=0.35, drivers=shifts)
    assert apply("").view.settings.drivers is None


def test_a_story_has_the_times_of_the_replays_own_table():
    settings = Settings(drivers=1, **ROUGH)
    record = replayed(tiny(), "nearest", drivers=1, **ROUGH)
    outcome, table = Outcome.of(record), replay_day(tiny(), "nearest", settings).assignments
    events = FlightHistory(record, outcome, 0).events()
    trip = table.set_index("trip").loc["T2"]
    waited = (trip["left_at"] - trip["unloaded_at"]).total_seconds() / 60
    told = [(clock(time), text) for time, text in events]
    assert (f"{trip['unloaded_at']:%H:%M}", "T2 is unloaded") in told
    leaves = f"T2 leaves after waiting {waited:.1f} minutes for a driver"
    assert (f"{trip['left_at']:%H:%M}", leaves) in told
    plan = dict(zip(table["trip"], table["area"], strict=True)) | {"T1": "SOUTH", "T2": "SOUTH"}
    added = score_plan(tiny(), plan, settings).objective - outcome.score.objective
    assert cost_of_other_areas(record.timeline, outcome, 0)[1, 2] == pytest.approx(added)


def test_two_replays_are_compared_though_waits_make_one_longer(small):
    records = [replayed(small, way, every=30, drivers=2) for way in ("det", "nearest")]
    outcomes = list(map(Outcome.of, records))
    assert outcomes[0].steps != outcomes[1].steps
    assert key_moments(*records)


def test_a_replays_folder_is_scored_to_the_same_score_with_the_flags_that_are_named(tbp, tmp_path):
    rough = flags(seed=3, drivers="08:00-08:20=1,08:20-08:00=2", **ROUGH)
    replay = json.loads(
        tbp("replay", TINY, "--policy", "det", *rough, "--out", tmp_path, "--json")[1]
    )
    score = "score", TINY, tmp_path / "assignments.csv", "--json"
    _, out, warning = tbp(*score)
    assert json.loads(out)["objective"] != replay["objective"]
    _, out, no_warning = tbp(*score, *warning.partition("add ")[2].split())
    assert (json.loads(out)["objective"], "run.json" in no_warning) == (replay["objective"], False)


@pytest.mark.slow
@pytest.mark.usefixtures("shared_workers")
def test_a_studys_bounds_meet_the_times_of_their_runs_and_leave_drivers_out(tbp, tmp_path):
    study = "--policies", "det", "--seeds", 2, "--bound", "--vary", "drivers=unlimited,1"
    code, out, _ = tbp("study", TINY, *study, *flags(**ROUGH), "--out", tmp_path)
    assert (code, "leaves drivers out" in out) == (0, True)
    runs = pd.read_csv(tmp_path / "runs.csv")
    bounds = [hindsight_bound(TINY, Settings(seed=seed, **ROUGH)).bound for seed in (0, 1)]
    assert bounds[0] != pytest.approx(bounds[1])
    assert runs["bound"].tolist() == pytest.approx(bounds * 2, rel=1e-3)
    assert runs["gap_percent"].isna().tolist() == [False, False, True, True]
    assert "leaves drivers out" in tbp("bound", TINY, *flags(drivers=1))[1]


@pytest.mark.slow
@pytest.mark.usefixtures("shared_workers")
def test_a_report_varies_the_times_unless_told_not_to_and_direct_runs_say_how_to(tbp, tmp_path):
    def report(*more):
        assert tbp("report", TINY, "--redraws", 2, "--out", tmp_path / "r.html", *more)[0] == 0
        return (tmp_path / "r.html").read_text("utf-8")

    assert VARY in report()
    assert "Times vary" not in report(*flags(unload_spread=0, drive_spread=0))
    assert " ".join(flags(**ROUGH)) in tbp("direct-runs", TINY, "--vehicles", 1)[1]
