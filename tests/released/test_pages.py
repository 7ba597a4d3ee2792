"""Bookmarks into the released home, in a real Chromium. One server, and each address once."""

import re
import sqlite3
from contextlib import closing

from playwright.sync_api import expect

from tbp_ui.storage.database import FILE
from tests.browser import check_landed_on, choose, wait_for_minute
from tests.released.stored import pinned


def test_the_released_addresses_open(visit, start_server, released_home):
    with closing(sqlite3.connect(released_home / FILE)) as database, database:
        database.execute("UPDATE attempts SET points = 12345 WHERE id = 4")  # no solver gives this
    url = start_server(released_home, "small").url

    page = visit("/control_room?day=small&t=08:05&policy=nearest&every=10", url=url)
    wait_for_minute(page, "08:05")
    expect(page.get_by_role("button", name="Settings (1 changed)")).to_be_visible()
    expect(page).to_have_url(re.compile("policy=nearest"))

    page.goto(f"{url}/compare?day=small&t=07:30&a=nearest&b=det&every=10&redraws=2")
    check_landed_on(page, "compare")
    wait_for_minute(page, "07:30")
    expect(page.get_by_role("combobox", name="Second policy")).to_have_value(re.compile("DET"))

    page.goto(f"{url}/briefing?day=c2b9dbdb22702dbc&every=10&redraws=2")
    check_landed_on(page, "briefing")
    expect(page.get_by_text("What would help").first).to_be_visible()
    expect(page.get_by_role("combobox", name="Day")).to_have_value("My Monday (uploaded)")

    page.goto(f"{url}/analysis?day=90937fd1202c6fb6&every=10&redraws=2&research=true")
    check_landed_on(page, "review")
    expect(page).to_have_url(re.compile(r"/review\?day=90937fd1202c6fb6.*every=10"))
    page.get_by_role("link", name="Plan").click()
    page.get_by_role("tab", name="Studies").click()
    choose(page, "Open a saved study", "tbp 0.1.0")
    expect(page.get_by_text("6 of its 6 runs are saved.")).to_be_visible()
    expect(page.get_by_text("Against DET; 95% interval over 3 seeds").first).to_be_visible()
    page.get_by_role("tab", name="What-if").click()
    page.get_by_role("button", name="Reopen").click()
    expect(page.get_by_text("120% of the bags", exact=True)).to_be_visible()

    page.goto(f"{url}/data")
    check_landed_on(page, "data")
    page.get_by_role("tab", name="Kept days").click()
    expect(page.get_by_role("row", name="My Monday c2b9dbdb22702dbc")).to_be_visible()

    page.goto(f"{url}/instructor?day=small")
    check_landed_on(page, "training")
    expect(page).to_have_url(re.compile(r"/training\?day=small.*tab=exercises"))
    expect(page.get_by_text("Nachmittag: Störung *B*")).to_have_count(2)
    page.get_by_role("tab", name="Class").click()
    expect(page.locator(".st-key-leaderboard")).to_contain_text("25,650")

    page.goto(f"{url}/training?attempt=1")
    check_landed_on(page, "training")
    expect(page.get_by_text("Score 66")).to_be_visible()
    costliest = pinned("debriefs")["1"]["reviews"][0]
    page.locator(".st-key-costliest-decisions tbody tr").first.click()
    expect(page.get_by_text(f"{costliest['flight']}: {costliest['why']}")).to_be_visible()

    page.goto(f"{url}/training?attempt=4")
    expect(page.locator(".tbp-brief")).to_contain_text("Score 27 Your plan cost 12,345 points")
    expect(page.get_by_text("The rest of the debrief cannot be rebuilt")).to_be_visible()
    expect(page.get_by_text("20,669")).to_have_count(0)

    page.goto(f"{url}/training?attempt=7")
    expect(page.get_by_role("timer")).to_have_text("07:51")
