import re

import pytest

from tbp import Settings, plan_drivers


def test_the_control_room_limits_drivers_and_shows_what_waits(open_page):
    page = open_page("/?day=small&t=08:00&every=30&policy=nearest")
    page.shows("Expected to miss")
    assert "drivers free" not in page.text
    page.open_popover(f"settings-{page.view.revision}")
    page.widget("text_input", "Drivers").set_value("a few")
    assert "Not applied: drivers must be" in page.press("Apply").text
    page.widget("text_input", "Drivers").set_value("3")
    page.press("Apply").shows("0 of 3 drivers free")
    assert re.search(r"\d+ trips waiting: \w+ \d+ min, \d+ bags, stand \w+", page.text)
    assert "drivers=3" in page.query


@pytest.mark.slow
def test_plan_answers_for_a_typed_number_and_finds_the_shifts(open_page):
    page = open_page("/plan?day=small&tab=staffing&every=30&policy=nearest&redraws=2")
    settings = Settings(every=30, unload_spread=0.2, drive_spread=0.25)
    plan = plan_drivers("small", "nearest", settings, only=5, redraws=2)
    assert "Not possible" in page.fill("text_input", "Short of drivers", "-5").text
    page.fill("text_input", "Short of drivers", "5")
    page.shows(f"about {plan.trials['missed']['only']:,.0f} bags would miss their flight")
    page.press("Find the drivers each shift needs").shows(f"drivers={plan.drivers}")
    assert "The shifts' hours are assumed. Times vary" in page.text
    assert page.press("Watch them in the control room").view.settings.drivers == plan.drivers


def test_a_shortage_is_a_what_if_in_the_form(open_page):
    page = open_page("/plan?day=small&every=30&policy=nearest&redraws=2")
    page.choose("Change", "Short of drivers").fill("number_input", "Drivers on duty", 2)
    assert "2 drivers on duty from" in page.press("Add the change").text
    figure, before, after = re.match(r"(\D+) (\S+) (\S+)", page.rows("what-if")[0]).groups()
    assert figure == "Missed bags, expected"
    assert float(after) > float(before)
