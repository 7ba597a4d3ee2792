"""Direct runs on the pages."""

import re
from dataclasses import replace

from playwright.sync_api import expect

from tests.browser import press
from tests.days import at
from tests.pages import plain
from tests.ui.desks import SMALL, on_the_day_itself


def test_vehicles_get_lanes_and_connections_say_why_they_have_no_run(open_page):
    page = open_page("/?day=small&every=5").jump_to(at("08:20")).choose("Vehicles", "2 vehicles")
    lanes = page.block("tbp-lanes")
    assert lanes.count('class="lane"') == 2
    assert "on assumed times" in plain(lanes) and 'tip="These minutes are assumptions' in lanes
    assert "vehicles=2" in page.query
    at_risk = " ".join(page.open_tab("details", "Connections at risk").rows("connections-at-risk"))
    assert "there at 08:" in at_risk
    assert "No: " in at_risk
    assert "Holding it" in page.open_tab("details", "Hold advice").rows("hold-advice")[0]
    page = open_page("/plan?day=small&every=5&redraws=3&tab=runs&research=true")
    for chosen, shown in ((0, "1 vehicle"), (2, "2 vehicles"), (20, "12 vehicles")):
        page.view.vehicles = chosen
        page.run().shows("so ours got at least")
        told = re.findall(r"(\d+ vehicles?)(?: can| saved)", page.text)
        assert told == [shown] * 2
        assert f"With {shown}," in page.sent("runs-by-airline")["note"]
    assert len(re.findall(r'class="column\b', page.block("tbp-fleet"))) == 12


def test_both_tables_say_when_an_aircraft_leaves(open_page):
    page = open_page("/?day=small&every=5").jump_to(at("08:20"))
    at_risk = page.open_tab("details", "Connections at risk").rows("connections-at-risk")
    holds = page.open_tab("details", "Hold advice").rows("hold-advice")
    assert "at least 25 minutes to connect (an assumption)" in page.sent("hold-advice")["note"]
    flight, leaves = re.search(r"(X\w+)\W+(\d\d:\d\d)", holds[0]).groups()
    times = re.findall(rf"{flight}\W+\d\d:\d\d\W+(\d\d:\d\d)", " ".join(at_risk))
    assert set(times) == {leaves}


def test_a_trainees_run_survives_a_refresh_and_is_in_the_debrief(visit, server, monkeypatch):
    monkeypatch.setenv("TBP_HOME", str(server.log.parent))
    attempt = on_the_day_itself(replace(SMALL, start=496, end=510, vehicles=1))
    page = visit(f"/training?attempt={attempt}", width=1366, height=768)
    page.locator(".runs button:enabled").first.click()
    expect(page.locator(".runs [aria-pressed=true]")).to_contain_text("vehicle 1")
    page.reload()
    expect(page.locator(".runs [aria-pressed=true]")).to_have_count(1)
    press(page, "Finish")
    press(page, "Finish now")
    expect(page.get_by_text("On what was known, your 1 run saved")).to_be_visible()
