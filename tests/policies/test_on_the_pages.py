"""In a real Chromium, against a real server."""

import re

from playwright.sync_api import expect

from tbp.experiments.what_ifs.saved import WhatIf
from tests.browser import wait_until_replayed

MINE = '''
def furthest(observation):
    """Takes the <b>long</b> way."""
    return {trip: flight.areas[-1] for flight in observation.flights for trip in flight.trips}

def broken(observation):
    return 1 / 0
'''


def test_only_the_policies_given_to_the_app_are_run(visit, start_server, tmp_path):
    (tmp_path / "mine.py").write_text(MINE)
    (tmp_path / "other.py").write_text("open('was-run', 'w')\ndef rule(o): return {}")
    stored = WhatIf(name="x", day="small", policy="other:rule", settings={}, changes=())
    (tmp_path / "what-ifs").mkdir()
    (tmp_path / "what-ifs" / "x.json").write_text(stored.as_json())
    url = start_server(
        tmp_path, "small", "--policy", "mine:furthest", "--policy", "mine:broken"
    ).url

    page = visit("/?every=10&redraws=2", url=url)
    wait_until_replayed(page)
    expect(page.get_by_text(re.compile("mine:furthest chose .*, though"))).to_be_visible()
    page.get_by_role("link", name="Compare").click()
    expect(page.get_by_text(re.compile("with mine:furthest, .* higher"))).to_be_visible()

    page.goto(f"{url}/?policy=mine:broken")
    expect(page.get_by_text(re.compile(r"at \d\d:\d\d.*ZeroDivision.*line 7"))).to_be_visible()
    page.goto(f"{url}/plan?policy=other:rule&every=10&redraws=2")
    expect(page.get_by_text("That policy is not here").first).to_be_visible()
    expect(page.get_by_role("button", name="Reopen").first).to_be_disabled()
    assert not (tmp_path / "was-run").exists()
