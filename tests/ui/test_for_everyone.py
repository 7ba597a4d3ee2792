"""Phones, keyboards, both themes, and the browser's own buttons."""

import re
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect

from tbp_ui.navigation import PAGES
from tests.browser import (
    press,
    start_playing,
    wait_for_minute,
    wait_until_drawn,
    wait_until_replayed,
)
from tests.days import ROOT

AXE = ROOT / "node_modules" / "axe-core" / "axe.min.js"
DAY = "day=small&every=10&redraws=2&t=07:40"
SIGNS = {
    f"/?{DAY}&vehicles=2&policy=semi": ".tbp-journey",
    f"/compare?{DAY}&show=apron": ".st-key-moments tbody tr",
    f"/briefing?{DAY}": ".of-planners",
    f"/briefing?{DAY}&step=airline&guest=Hubwing": ".slide .pictures",
    f"/review?{DAY}&load_table=Evenness&drivers=6": ".st-key-heat .main-svg",
    f"/plan?{DAY}": "text=Add a change, and each redraw",
    "/data": "text=Blank template",
    "/training?tab=exercises&day=small": "text=Or make one by hand",
    "/training": ".tbp-course-line",
}
CUT_OFF = """[...document.querySelectorAll(".stMain :is(th, td)")]
  .filter((cell) => {
    const room = cell.closest("table").parentElement.getBoundingClientRect();
    const beyond = cell.getBoundingClientRect().right > room.right + 1;
    return beyond || cell.scrollWidth > cell.clientWidth + 1;
  })
  .map((cell) => `cut off: ${cell.textContent}`)
  .slice(0, 3)"""


def faults_on(page):
    page.evaluate(AXE.read_text("utf-8"))
    found = page.evaluate("axe.run({ resultTypes: ['violations'] })")["violations"]
    grave = [fault for fault in found if fault["impact"] in ("serious", "critical")]
    wide = page.get_by_test_id("stMain").evaluate("main => main.scrollWidth > innerWidth")
    cut = page.evaluate(CUT_OFF) if page.viewport_size["width"] > 1000 else []
    return [(f["id"], f["nodes"][0]["html"]) for f in grave] + ["it scrolls sideways"] * wide + cut


def test_every_page_is_looked_at():
    assert {urlsplit(path).path[1:] or "control_room" for path in SIGNS} == set(PAGES)


@pytest.mark.parametrize(("width", "theme"), [(390, "light"), (1366, "dark")])
def test_every_page_fits_and_has_no_serious_fault(visit, server, width, theme):
    if not AXE.exists():
        pytest.skip("axe-core is missing: run npm ci")
    page, faults = visit(path="", url="about:blank", width=width, color_scheme=theme), {}

    def look(name, sign):
        expect(page.locator(sign).first).to_be_visible()
        wait_until_drawn(page)
        faults[name] = faults_on(page)

    # Training comes last, as the desk is opened from there.
    for path, sign in sorted(SIGNS.items(), key=lambda item: item[0] == "/training"):
        page.goto(server.url + path)
        look(path, sign)
    page.locator("[class*=st-key-exercise-]").nth(1).get_by_role("button").click()
    look("the desk", ".tbp-station .option")
    press(page, "Finish")
    press(page, "Finish now")
    look("the debrief", ".load-bars")
    assert {name: found for name, found in faults.items() if found} == {}


def test_terms_explain_themselves_to_the_keyboard_and_the_mouse(visit):
    page = visit(f"/?{DAY}")
    wait_until_replayed(page)
    wait_until_drawn(page)  # or a term may move from under the mouse
    tip = page.get_by_role("tooltip")
    page.get_by_role("slider").focus()
    page.keyboard.press("Tab")
    expect(tip).to_contain_text("can no longer change")
    page.keyboard.press("Escape")
    expect(tip).to_be_hidden()
    for term, meaning in (
        (page.locator(".tbp-term", has_text=re.compile("^[Pp]oints$")), "not money"),
        (page.get_by_text("Busy (des)"), "desired level"),
        (page.get_by_text("capacity 100%"), "most bags"),
        (page.locator(".tbp-term", has_text=re.compile("^lock")), "no longer be changed"),
    ):
        term.first.hover()
        expect(tip).to_contain_text(meaning)
    page.get_by_role("tab", name="Connections at risk").click()
    page.get_by_role("columnheader", name="Minutes to spare").focus()
    expect(tip).to_contain_text("The buffer")


def test_back_and_forward_work_during_play(visit):
    page = visit("/?day=small&every=10&redraws=2&t=06:00")
    wait_for_minute(page, "06:00")
    page.get_by_label("Speed").select_option("1")
    start_playing(page)

    def check_it_plays(title, sign):
        expect(page).to_have_title(title)
        expect(page.get_by_text(sign)).to_be_visible()
        expect(page.get_by_role("timer")).not_to_have_text(page.get_by_role("timer").inner_text())

    page.get_by_role("link", name="Compare").click()
    check_it_plays("Compare", "Running cost")
    page.go_back()
    check_it_plays("Control room", "Why this area?")
    page.go_forward()
    check_it_plays("Compare", "Running cost")
    page.get_by_role("textbox", name="Find").fill("XH128")
    page.keyboard.press("Enter")
    expect(page.get_by_text("Arrival XH128", exact=True)).to_be_visible()
    page.go_back()
    check_it_plays("Compare", "Running cost")
