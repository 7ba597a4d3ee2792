"""The living apron in a real Chromium."""

import json
import re
from collections import Counter
from datetime import timedelta
from urllib.parse import urlencode

import pytest
from playwright.sync_api import expect

from tbp import Settings, load_day, replay_day
from tbp.analysis.snapshot import Snapshot
from tests.airport.maps import written
from tests.browser import choose, keep_on, press, wait_until_drawn
from tests.days import replayed, tiny_files

APRONS = ".tbp-aprons figure"
LOSE_AND_RESTORE = """canvas => {
  const before = canvas.toDataURL();
  canvas.getContext("2d").reset();
  const lost = canvas.toDataURL();
  canvas.dispatchEvent(new Event("contextrestored"));
  return [before, lost, canvas.toDataURL()];
}"""


def go_to(page, minute):
    page.get_by_role("slider").fill(str(minute))
    expect(page.locator(APRONS).last).to_have_attribute("data-minute", str(minute))
    return [json.loads(apron.get_attribute("data-counts")) for apron in page.locator(APRONS).all()]


def by_hand(day, plan, minute):
    """Where the bags are, from the day's tables and the plan, feeding in second by second."""
    now, tables, bags, reached = 60 * minute, day.tables, Counter(), Counter()

    def second(time):
        return round((time - day.date).total_seconds())

    on_block = tables["arrivals"].set_index("flight")["on_block"]
    unload = tables["containers"].groupby("trip")["unload_minutes"].max()
    for trip in plan.itertuples():
        came = second(on_block[trip.flight])
        leaves = came + round(60 * unload[trip.trip])
        if came <= now < leaves + trip.drive_seconds:
            bags["unloading" if now < leaves else "driving"] += trip.bags
        reached[trip.area, leaves + trip.drive_seconds] += trip.bags
    queues = []
    for area in tables["areas"]["area"]:
        rates, queue = [0.0] * (now + 1), 0.0
        for shift in tables["staffing"].query("area == @area").itertuples():
            for moment in range(max(0, second(shift.start)), min(now, second(shift.end))):
                rates[moment] = shift.bags_per_minute / 60
        for moment, rate in enumerate(rates):
            queue = max(0.0, queue + reached[area, moment] - rate)
        queues.append(queue)
    return bags, queues


def test_both_aprons_count_what_their_replays_do(visit, small):
    page = visit("/compare?day=small&a=nearest&b=det&every=5&redraws=2&show=apron")
    expect(page.locator(".tbp-clock")).to_have_attribute("data-state", "ready")
    sides = [
        (replayed(small, name, every=5), replay_day(small, name, Settings(every=5)).assignments)
        for name in ("nearest", "det")
    ]
    longest = 0
    for minute in (395, 417, 431, 440, 452, 466, 489, 505):
        for shown, (record, plan) in zip(go_to(page, minute), sides, strict=True):
            bags, queues = by_hand(small, plan, minute)
            snapshot, longest = Snapshot(record, minute), max(longest, *queues)
            assert (shown["unloading"], shown["driving"]) == (bags["unloading"], bags["driving"])
            assert shown["queues"] == pytest.approx(queues, abs=0.05)
            assert (
                sum(shown[s] for s in ("unloading", "driving", "waiting", "in"))
                == snapshot.score.bags
            )
            charted = snapshot.profile(range(snapshot.step, snapshot.step + 1)).work[:, 0]
            assert shown["loads"] == pytest.approx(charted, abs=0.05)
    assert longest > 100
    expect(page.locator(APRONS).first.get_by_text("need a driver")).to_be_hidden()


def test_the_apron_shows_drawn_times_and_the_wait_for_a_driver(visit, small):
    rough = {"every": 30, "unload_spread": 0.2, "drive_spread": 0.25, "drivers": 6}
    plan = replay_day(small, "det", Settings(**rough)).assignments
    page = visit(f"/?day=small&show=apron&{urlencode(rough)}")
    expect(page.locator(".tbp-clock")).to_have_attribute("data-state", "ready")
    edges = plan[["locked_at", "unloaded_at", "left_at", "reached_at"]]
    for minute in (431, 452, 466):
        passed = (edges <= small.date + timedelta(minutes=minute)).sum(axis=1)
        bags = [plan["bags"][passed == stage].sum() for stage in (1, 2, 3)]
        (shown,) = go_to(page, minute)
        assert [shown[state] for state in ("unloading", "standing", "driving")] == bags
    assert bags[1] > 0
    expect(page.locator(APRONS).get_by_text("need a driver")).to_be_visible()


def test_it_glides_between_minutes_and_a_press_tells_a_story(visit, server):
    day_id = keep_on(server, tiny_files(), "mine")
    page = visit(f"/?day={day_id}&show=apron&vehicles=2", motion=True)
    expect(page.get_by_role("img", name=re.compile("NORTH"))).to_be_visible()
    expect(page.locator(".tbp-clock")).to_have_attribute("data-state", "ready")
    wait_until_drawn(page)
    assert go_to(page, 484)[0]["unloading"] == 63
    page.get_by_label("Speed").select_option("1")
    press(page, "Play")
    expect(page.locator(".tbp-aprons")).to_have_attribute("data-time", re.compile(r"\.[2-8]"))
    press(page, "Pause")
    go_to(page, 484)
    expect(page.locator(".tbp-aprons")).to_have_attribute("data-time", "484.000")

    for canvas in page.locator(".tbp-aprons canvas").all():
        before, lost, restored = canvas.evaluate(LOSE_AND_RESTORE)
        assert lost != before == restored

    x, y = page.locator(".tbp-aprons").evaluate(
        "root => root.parentElement.view.aprons[0].map.camera.pixel(-50, 100)"
    )
    page.locator(".tbp-aprons canvas").last.click(position={"x": x, "y": y})
    expect(page.locator(".tbp-aprons aside")).to_contain_text("On stand 01 at 08:04, 4 min late")
    expect(page.locator(".tbp-text.lead")).to_contain_text("XA1, trip")
    press(page, "Play")
    press(page, "Whole story")
    expect(page.get_by_text("Arrival XA1", exact=True)).to_be_visible()


def test_areas_are_placed_on_an_uploaded_map_by_clicking(visit, server, tmp_path):
    files = tiny_files(drive_times=("02,SOUTH,90", "02,SOUTH,90\nK9,SOUTH,80"))
    page = visit(f"/data?day={keep_on(server, files, 'with K9')}")
    page.get_by_role("tab", name="Airport", exact=True).click()
    choose(page, "Airport", "No airport")
    expect(page.get_by_text("out geom;")).to_be_visible()
    page.locator(".st-key-map-file-0 input").set_input_files(written(tmp_path))
    expect(page.get_by_text("Not found: K9.")).to_be_visible()
    expect(page.get_by_text("© OpenStreetMap contributors")).to_be_visible()
    x, y, *stand = page.locator(".tbp-aprons").evaluate(
        """root => {
          const { airport, map } = root.parentElement.view;
          const [, east, north] = airport.stands[0];
          return [...map.camera.pixel(east + 100, north - 50), east, north];
        }"""
    )
    page.get_by_role("img", name="A click places NORTH").click(position={"x": x, "y": y})
    expect(page.get_by_role("img", name="A click places SOUTH")).to_be_visible()
    choose(page, "Or put it beside a stand", "02")
    expect(page.get_by_text("Every area has its place.")).to_be_visible()
    press(page, "Keep it and replay it")
    expect(page.get_by_role("img", name=re.compile("apron at 08"))).to_be_visible()
    expect(page.get_by_text("© OpenStreetMap contributors")).to_be_visible()
    expect(page).to_have_url(re.compile("show=apron"))
    day = load_day(server.log.parent / "days" / f"{re.search('day=([0-9a-f]+)', page.url)[1]}.zip")
    north = day.tables["areas"].iloc[0]
    assert (north["x"] - stand[0], north["y"] - stand[1]) == pytest.approx((100, -50), abs=3)
