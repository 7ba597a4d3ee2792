"""In a real Chromium, against a real server."""

import re
from dataclasses import replace

from playwright.sync_api import expect

from tests.browser import choose, press
from tests.ui.desks import SMALL, on_the_day_itself


def test_vehicles_get_lanes_and_connections_say_why_they_have_no_run(visit):
    page = visit("/?day=small&t=08:20&every=5")
    choose(page, "Vehicles", "2 vehicles")
    expect(page.locator(".tbp-lanes .lane")).to_have_count(2)
    expect(page.locator(".tbp-lanes")).to_contain_text("These minutes are assumptions")
    expect(page).to_have_url(re.compile("vehicles=2"))
    page.get_by_role("tab", name="Connections at risk").click()
    expect(page.locator(".st-key-connections-at-risk")).to_contain_text("there at 08:")
    expect(page.locator(".st-key-connections-at-risk")).to_contain_text("No: ")
    page.get_by_role("tab", name="Hold advice").click()
    expect(page.locator(".st-key-hold-advice tbody tr").first).to_contain_text("Holding it")
    page = visit("/analysis?day=small&every=5&redraws=3&tab=runs&vehicles=2")
    expect(page.locator(".tbp-fleet .column")).to_have_count(12)
    expect(page.get_by_text("so ours got at least")).to_be_visible()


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
