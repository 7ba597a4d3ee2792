"""In a real Chromium, against a real server."""

import re

from playwright.sync_api import expect

from tbp import Settings, replay_day
from tests.browser import (
    area_charts,
    check_landed_on,
    choose_day,
    keep_on,
    press,
    start_playing,
    wait_for_minute,
    wait_until_drawn,
    wait_until_replayed,
)
from tests.days import tiny_files


def tile(page, label):
    return page.locator(".tile", has_text=label).locator("b")


def test_only_a_first_visit_is_greeted_and_it_has_the_morning_waves_six_charts_in_view(visit):
    page = visit(width=1366, height=768)
    wait_until_replayed(page)
    expect(page.get_by_role("timer")).to_have_text(re.compile("07:[2-5]"))
    expect(page.get_by_text("Synthetic day")).to_be_visible()
    charts = area_charts(page).locator("figure").all()
    assert len(charts) == 6
    for chart in charts:
        expect(chart).to_be_in_viewport(ratio=1)
        assert chart.locator(".bars .point").count() > 3
    expect(page.locator(".tbp-tiles")).not_to_contain_text(re.compile("point|area min|queueing"))
    welcome = page.get_by_role("region", name="Welcome")
    expect(welcome).to_be_in_viewport(ratio=1)
    page.evaluate("sessionStorage.clear()")  # as in a new tab
    page.reload()
    expect(page.get_by_role("timer")).to_be_visible()
    expect(page.locator(".tbp-welcome")).to_have_count(1)
    expect(welcome).to_be_hidden()


def check_keys_beside_tabs(page):
    """From 08:10. A tab that was clicked leaves the arrows to the clock, but not one tabbed to."""
    first, second = (page.get_by_role("tab").nth(at) for at in (0, 1))
    second.click()
    page.keyboard.press("ArrowLeft")
    wait_for_minute(page, "08:09")
    expect(second).to_have_attribute("aria-selected", "true")
    for key in ("Shift+Tab", "Tab", "ArrowLeft"):
        page.keyboard.press(key)
    expect(first).to_have_attribute("aria-selected", "true")
    expect(page.get_by_role("slider")).to_have_attribute("aria-valuetext", "08:09")

    first.click()
    page.keyboard.press("Home")
    start = page.get_by_role("slider").input_value()
    page.keyboard.press("N")  # as under Caps Lock
    expect(page.get_by_role("slider")).not_to_have_value(start)
    page.get_by_role("slider").fill("490")
    expect(page).to_have_url(re.compile("t=08:10"))


def check_safaris_limit(page):
    """Its first change is refused. No server answers a held key this fast."""
    wait_until_drawn(page)
    changes = page.evaluate(
        """() => {
          let changes = 0;
          history.replaceState = (...given) => {
            if (!changes++) throw new DOMException("Too many", "SecurityError");
            History.prototype.replaceState.apply(history, given);
          };
          const { data } = tbpAddress;
          for (let held = 1; held <= 200; held++)
            tbpAddress.show({ ...data, parts: { ...data.parts, held } });
          return changes;
        }"""
    )
    assert 1 <= changes < 50
    expect(page).to_have_url(re.compile("held=200"))


def test_load_step_play_pause_refresh_and_compare(visit, server):
    keep_on(server, tiny_files(), "mine")
    page = visit("/?day=small&t=07:20&redraws=2")
    choose_day(page, "mine")
    expect(area_charts(page).locator("strong")).to_have_text(["NORTH", "SOUTH"])
    wait_until_replayed(page)

    page.get_by_role("slider").fill("483")
    wait_for_minute(page, "08:03")
    expect(tile(page, "Arrived so far")).to_have_text("0 bags")
    press(page, "Step")
    wait_for_minute(page, "08:04")
    expect(tile(page, "Arrived so far")).to_have_text("63 bags")
    press(page, "Step back")
    expect(tile(page, "Arrived so far")).to_have_text("0 bags")
    for _ in range(7):
        page.keyboard.press("ArrowRight")
    wait_for_minute(page, "08:10")
    check_keys_beside_tabs(page)
    check_safaris_limit(page)

    press(page, "Play")
    expect(page.get_by_role("timer")).to_have_text(re.compile("08:(1[3-9]|[2-5])|(09|1.):"))
    page.keyboard.press("Space")
    expect(page.get_by_role("button", name="Play")).to_be_visible()
    paused = page.get_by_role("slider").get_attribute("aria-valuetext")
    wait_for_minute(page, paused)
    expect(page).to_have_url(re.compile(f"t={paused}"))

    page.get_by_role("link", name="Compare").click()
    expect(tile(page, "Cost so far")).to_have_count(2)
    wait_for_minute(page, paused)
    page.reload()
    expect(tile(page, "Cost so far")).to_have_count(2)
    wait_for_minute(page, paused)
    page.get_by_role("link", name="Control room").click()
    expect(area_charts(page).locator("strong")).to_have_text(["NORTH", "SOUTH"])


def test_playing_to_the_end_shows_the_scores_of_the_command_line(visit, small):
    page = visit("/compare?day=small&a=nearest&b=semi&seed=3&every=10&redraws=2&t=08:30")
    wait_until_replayed(page)
    page.get_by_label("Speed").select_option("30")
    press(page, "Play")
    expect(page.get_by_text("End of the day")).to_be_visible()
    expect(page.get_by_role("button", name="Play")).to_be_visible()
    scores = [
        replay_day(small, name, Settings(seed=3, every=10)).score for name in ("nearest", "semi")
    ]
    expect(tile(page, "Cost so far")).to_have_text([f"{s.objective:,.0f}" for s in scores])


def test_two_browsers_do_not_disturb_each_other(visit, server):
    keep_on(server, tiny_files(), "mine")
    one, other = (visit("/?day=small&t=07:20") for _ in range(2))
    for page in (one, other):
        wait_until_replayed(page)
    figures = other.locator(".tbp-tiles").inner_text()
    start_playing(one)
    one.get_by_role("combobox", name="Policy").click()
    one.get_by_role("option", name="Nearest").click()
    expect(one).to_have_url(re.compile("policy=nearest"))
    choose_day(one, "mine")
    expect(area_charts(one).locator("figure")).to_have_count(2)

    press(other, "Step")
    wait_for_minute(other, "07:21")
    press(other, "Step back")
    wait_for_minute(other, "07:20")
    expect(other.locator(".tbp-tiles")).to_have_text(figures, use_inner_text=True)
    press(other, "Add your own airport")
    check_landed_on(other, "data")


def test_a_broken_link_still_opens(open_page):
    page = open_page("/compare?day=../../x&t=99:99&a=best&omega=-4&every=30&redraws=2")
    page.shows("is not on this computer")
    assert re.match(r"day=d1&t=07:\d\d&policy=det&a=det&b=semi(?!.*omega)", page.query)
    for again in (page.run(), open_page(f"/data?{page.query}")):
        assert "a sample was opened" in again.text
        assert "not valid" in again.text
        assert "a sample was opened" not in again.press("Dismiss").text
        assert "missing" not in again.query


def test_changing_pages_during_play_lands_on_each_page(visit):
    page = visit("/?day=small&t=06:00&every=30&redraws=2")
    wait_until_replayed(page)
    page.get_by_label("Speed").select_option("5")
    start_playing(page)
    for name, sign in [("Compare", "Running cost"), ("Control room", "Why this area?")] * 2:
        page.get_by_role("link", name=name).click()
        expect(page.get_by_text(sign)).to_be_visible()
        expect(page).to_have_title(name)
    choose_day(page, "Day 9")
    expect(area_charts(page).locator("figure")).to_have_count(6)
