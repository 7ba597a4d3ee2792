"""Compare, and users' names on every page, mostly in a real Chromium against a real server."""

import csv
import re
import threading

import numpy as np
from playwright.sync_api import expect

from tbp_core.solve import Solution
from tbp_ui.background.shared import TASKS
from tbp_ui.views.compare import totals
from tests.browser import (
    check_landed_on,
    choose,
    download,
    keep_on,
    press,
    step_through_story,
    wait_for_minute,
    wait_until_replayed,
)
from tests.ui.hostile import NAMES, check_story, check_text, hostile_files


def test_compare_tells_who_won_and_a_moment_sets_the_clock(visit):
    page = visit("/compare?day=small&a=det&b=nearest&every=5&redraws=4&research=true")
    wait_until_replayed(page)
    expect(page.get_by_text(re.compile("The cost is .* higher"))).to_be_visible()
    moment = page.locator(".st-key-moments tbody tr").first
    expect(moment).to_contain_text("Under Nearest area, bags from")
    moment.click()
    wait_for_minute(page, moment.get_by_role("cell").first.inner_text())
    expect(page.get_by_text(re.compile("The cost in points is .* higher"))).to_be_visible()
    press(page, "Compute the hindsight bound")
    expect(page.get_by_role("row", name="Gap to hindsight")).to_be_visible()


def test_a_bound_that_comes_while_the_page_is_drawn_is_shown(open_page, monkeypatch):
    page = open_page("/compare?day=small&a=det&b=nearest&every=30&redraws=2&research=true")
    page.shows("The cost is")
    page.shows("The cost in points")  # so that nothing else keeps the page refreshing
    drawing, show_table = threading.Event(), totals.show_table

    def solve(*_, **__):
        drawing.wait(60)
        return Solution(np.zeros(0), 1234, "optimal", 1234)

    def show_table_slowly(key, *more, **options):
        if key == "figures":
            drawing.set()
            for task in TASKS.values():
                task.wait(60)
        show_table(key, *more, **options)

    monkeypatch.setattr(TASKS, "_items", {})
    monkeypatch.setattr(totals, "solve_hindsight", solve)
    monkeypatch.setattr(totals, "show_table", show_table_slowly)
    assert "without an answer" not in page.press("Compute the hindsight bound").text
    page.shows("no plan costs under 1,234 points")


def test_a_deep_link_shows_charts_although_the_first_fetch_of_plotly_fails(visit, server):
    """The links to the other pages are opened in tests/released/test_pages.py."""
    page, dropped = visit(url="about:blank", path=""), []
    page.route("**/plotly.min.js", lambda route: dropped.append(route.abort()), times=1)
    page.goto(f"{server.url}/compare?day=small&t=07:12&redraws=2")
    page.locator(".st-key-running").scroll_into_view_if_needed()
    expect(page.locator(".st-key-running .main-svg").first).to_be_visible()
    assert dropped
    expect(page).to_have_url(re.compile("day=small&t=07:12&policy"))
    check_landed_on(page, "compare")


def test_users_names_stay_text_everywhere(visit, server, tmp_path):
    day_id = keep_on(server, hostile_files(), "_a_ <s>")
    area, flight, other = NAMES["NORTH"], NAMES["XA1"], NAMES["XB3"]
    page = visit(f"/?day={day_id}&policy=nearest&a=nearest&b=det&lock=on-block&redraws=2")

    def check(page, *names):
        check_text(page, *names)
        for button in page.get_by_role("button", name="Download CSV").all():
            text = download(page, button, tmp_path).read_text("utf-8-sig")
            for row in csv.reader(text.splitlines()):
                assert not [cell for cell in row if re.match(r"[=+@]|-\D", cell)]

    check(page, area, flight, other)
    page.locator(".st-key-arrivals tbody tr", has_text=flight).click()
    check(page, NAMES["T1"])
    bar = page.locator(".bars .point").first
    bar.scroll_into_view_if_needed()
    box = bar.bounding_box()
    page.mouse.move(box["x"] + box["width"] / 2, box["y"] + 2)
    expect(page.locator(".hovertext:visible")).to_contain_text(flight)
    for tab, table in (
        ("Event log", "events"),
        ("Connections at risk", "connections-at-risk"),
    ):
        page.get_by_role("tab", name=tab).click()
        expect(page.locator(f".st-key-{table}")).to_contain_text(area)
        check(page)

    page.get_by_role("radio", name="Apron").click()
    expect(page.locator(".tbp-aprons [data-minute]")).to_be_visible()
    check_story(page)

    page.get_by_role("link", name="Compare").click()
    expect(page.locator(".st-key-moments")).to_contain_text(flight)
    check(page, area)
    page.get_by_role("link", name="Briefing").click()
    airline = NAMES[",XA,"].strip(",")
    choose(page, "Airline", airline)
    check(page, f"{airline} has 109 transfer bags", flight, area)
    press(page, "Present")
    assert area in step_through_story(page, lambda _: check(page))["journey"]
    report = download(page, page.get_by_role("button", name="Download its report"), tmp_path)
    saved = visit(url=report.as_uri(), path="", offline=True)
    check(saved, airline, flight, area, "_a_ <s>")
    saved.get_by_role("slider").fill("486")
    check_story(saved)
