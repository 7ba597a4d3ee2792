"""The control room: charts and tables in a browser, and its forms without one."""

import re

from playwright.sync_api import expect

from tests.browser import (
    area_charts,
    choose_day,
    keep_on,
    press,
    start_playing,
    wait_for_minute,
    wait_until_replayed,
)
from tests.days import at, tiny_files
from tests.stalling import HUNG_SOLVER

PEAK = "/?day=small&t=07:25"


def first_plot(page):
    return area_charts(page).locator(".plot").first


def x_range(plot):
    return plot.get_attribute("data-range")


def test_a_trip_selected_during_play_stays_selected(visit):
    page = visit("/?day=small&t=07:10")
    wait_until_replayed(page)
    start_playing(page)
    rows = page.locator(".st-key-arrivals tbody tr")
    flight = rows.nth(14).get_by_role("cell").first.inner_text()
    rows.filter(has_text=flight).get_by_role("cell").first.dispatch_event(
        "pointerdown", {"button": 0}
    )
    why = page.locator(".tbp-text.lead")
    expect(why).to_contain_text(f"{flight}, trip")
    for _ in range(2):
        expect(page.get_by_role("timer")).not_to_have_text(page.get_by_role("timer").inner_text())
    expect(why).to_contain_text(f"{flight}, trip")
    expect(page.locator(".st-key-arrivals tr[aria-selected=true]")).to_contain_text(flight)
    expect(page.locator(".st-key-trip-options tr", has_text="chosen")).to_have_count(1)
    expect(page.get_by_text("Tightest connection")).to_be_visible()


def test_the_charts_hover_zoom_and_change_their_view(visit):
    page = visit(PEAK + "&policy=semi")
    wait_until_replayed(page)
    check_hover(page)
    check_zoom_survives_steps_and_the_chart_is_not_rebuilt(page)
    check_views(page)


def check_zoom_survives_steps_and_the_chart_is_not_rebuilt(page):
    plot = first_plot(page)
    whole, box = x_range(plot), plot.bounding_box()
    plot.locator(".main-svg").first.evaluate("svg => svg.dataset.mark = 'kept'")
    page.mouse.move(box["x"] + 150, box["y"] + 60)
    page.mouse.down()
    page.mouse.move(box["x"] + 280, box["y"] + 60, steps=5)
    page.mouse.up()
    expect(page.get_by_role("button", name="Reset zoom").first).to_be_visible()
    zoomed = x_range(plot)
    assert zoomed != whole
    page.keyboard.press("Shift+ArrowRight")  # far enough for the horizon to move
    wait_for_minute(page, "07:35")
    assert x_range(plot) == zoomed
    expect(plot.locator("[data-mark=kept]")).to_have_count(1)
    page.get_by_role("button", name="Reset zoom").first.click()
    assert x_range(plot) not in (zoomed, whole)


def check_hover(page):
    expect(area_charts(page)).to_contain_text("overload risk")
    bar = first_plot(page).locator(".bars .point").last.bounding_box()
    page.mouse.move(bar["x"] + bar["width"] / 2, bar["y"] + 1)
    expect(page.locator(".hovertext:visible")).to_contain_text(re.compile(r"\d+ bags"))


def check_views(page):
    page.get_by_role("radio", name="Bags").click()
    expect(first_plot(page)).to_contain_text(re.compile(r"\d+ bags"))
    expect(first_plot(page)).not_to_contain_text("capacity 100%")
    page.get_by_role("radio", name="Whole day").click()
    expect(first_plot(page)).to_contain_text("06:00")


def test_search_map_log_and_next_alert(visit, server):
    keep_on(server, tiny_files(stands=None), "plain")
    page = visit("/?day=small&t=06:30")
    wait_until_replayed(page)
    page.get_by_placeholder("Search the whole day").fill("xh 102")
    expect(page.locator(".st-key-arrivals tbody tr")).to_have_text([re.compile("^XH102")])
    expect(page.get_by_text("No alerts")).to_be_visible()
    press(page, "Next alert")
    expect(page.locator(".tbp-alerts b").first).to_be_visible()
    expect(page.get_by_role("timer")).not_to_have_text("06:30")
    alerted = page.get_by_role("timer").inner_text()
    page.get_by_role("slider").fill("470")
    page.get_by_role("radio", name="Apron").click()
    expect(page.get_by_role("img", name=re.compile("apron at 07:50.*A-HALL"))).to_be_visible()
    page.get_by_role("radio", name="Charts").click()
    page.get_by_role("tab", name="Connections at risk").click()
    expect(page.locator(".st-key-connections-at-risk td.mark").first).to_have_text("critical")
    page.get_by_role("tab", name="Event log").click()
    page.locator(".st-key-events tbody tr", has_text=alerted).last.click()
    wait_for_minute(page, alerted)

    choose_day(page, "plain")
    expect(area_charts(page).locator("figure")).to_have_count(2)
    page.get_by_role("radio", name="Apron").click()
    expect(page.get_by_text("A diagram, not a map")).to_be_visible()


def test_check_with_highs_and_cancel(open_page, monkeypatch):
    page = open_page("/?day=small&policy=nearest&every=5&research=true").jump_to(at("07:50"))
    page.open_tab("details", "Check with HiGHS").press("Check this plan")
    page.shows("plan of 07:50 is not optimal. HiGHS found one")
    assert page.jump_to(at("07:54")).rows("check-result")[0].startswith("The plan on screen")
    assert page.jump_to(at("07:55")).rows("check-result")[0].startswith("Nearest area's plan")
    page.shows("The clock has moved")
    monkeypatch.setattr("tbp_core.solve.exact.WORKER", HUNG_SOLVER)
    page.choose("Policy", "STO").jump_to(at("07:15")).press("Check this plan")
    page.run().press("Cancel").shows("was cancelled")


def test_settings_apply_refuse_nonsense_survive_a_refresh_and_reset(open_page):
    def open_settings(page):
        return page.open_popover(f"settings-{page.view.revision}")

    def apply(short_queue):
        page.widget("number_input", "Short queue").set_value(short_queue)
        return page.press("Apply")

    page = open_settings(open_page(f"{PEAK}&research=true"))
    apply(1).shows("must not decrease")
    assert "weights.queue1=4" in apply(4).query
    page = open_settings(open_page(f"/?{page.query}"))
    assert "Settings (1 changed)" in [box.proto.popover.label for box in page.app.get("popover")]
    assert page.press("Reset to the paper's").query.endswith("=true&times=exact&every=2")


def test_the_exact_engine_can_drive_the_replay(open_page):
    page = open_page("/?day=small&t=06:15&engine=exact&every=5")
    page.wait(lambda: page.sent("clock")["shown"] == at("06:15"))
    assert "proved optimal by HiGHS" in page.sent("trip-options")["note"]
