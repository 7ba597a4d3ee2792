"""The Review and Plan pages on a day that has a bag log."""

import re
from dataclasses import replace

import pandas as pd

from tbp.data import dispatchers_of
from tbp_ui.storage.days import keep_day
from tbp_ui.view import View
from tests.dispatchers.days import logged_day

QUICK = "every=10&redraws=2"


def counted_day():
    """By the log 3 of F1's bags missed, and 2 more for D1 that it names no arrival for."""
    day = logged_day()
    rows = [
        (container, departure, "logged", "NORTH", 8 * 3600 + 60.0 * n, 8.5 * 3600, "flew")
        for container, departure, bags in day.tables["bags"].to_numpy().tolist()
        for n in range(int(bags))
    ]
    bags = pd.DataFrame(rows, columns=day.tables["logged_bags"].columns)
    own = bags.index[bags["container"] == "CF1a"]
    bags.loc[own, "area"] = "MID"
    bags.loc[own[10:], "outcome"] = "missed"
    bags.loc[own[13:], "inbound"] = "assumed"
    bags.loc[own[0], "outcome"] = ""
    return replace(day, tables={**day.tables, "logged_bags": bags})


def names_in(view):
    return view.policy.name, *(policy.name for policy in view.pair)


def test_a_days_dispatchers_are_its_baseline_unless_the_visitor_chose_otherwise():
    days = logged_day(), logged_day(lambda _: "MID")
    first, second = map(keep_day, days)
    view = View.at_address(View.at_address({"day": "small"}).address())
    view.switch_day(first)
    assert names_in(view) == ("dispatchers", "dispatchers", "semi-plus")
    view = View.at_address(view.address() | {"b": "sto"})
    view.switch_day(second)
    assert view.policy == view.pair[0] == dispatchers_of(days[1]) != dispatchers_of(days[0])
    assert view.pair[1].name == "sto"
    view.switch_day("small")
    assert names_in(view) == ("det", "det", "semi")

    view = View.at_address({"day": first, "policy": "det", "a": "det", "b": "semi"})
    view.switch_day(second)
    assert names_in(view) == ("det", "det", "semi")


def test_the_pickers_follow_the_day(open_page):
    keep_day(replace(logged_day(), name="Logged"))
    page = open_page(f"/compare?day=small&{QUICK}").choose("Day", "Logged")
    assert names_in(page.run().view) == ("dispatchers", "dispatchers", "semi-plus")
    assert page.app.selectbox[1].options[0].startswith("As it happened")


def test_a_story_has_the_counted_bags_apart_from_the_expected(open_page):
    page = open_page(f"/review?day={keep_day(counted_day())}&{QUICK}&find=arrival:F1")
    page.shows("Expected by the model under the policy “As it happened”")
    page.shows("Of 27 bags, 3 missed. For 1 more it has no outcome. Missed: 3 for D1.")
    page.shows("went in at MID, 08:10 to 08:12. The log names no inbound flight for 2 more")
    (row,) = (row for row in page.rows("connections") if "F1a" in row)
    assert row.endswith("3 MID, 08:00 to 08:12 08:30")

    assert "Points over redraws" not in str(page.sent("other-areas")["columns"])
    page.fill("text_input", "Find a flight", "departure:D1").shows("Of 29 bags, 5 missed.")
    page.fill("text_input", "Find a flight", "stand:A2").shows("Of 117 bags, 3 missed.")
    assert [row for row in page.rows("stand") if re.match(r"F1 .* MID 3 \d+\.\d ", row)]
    page.press("Back one step").shows("Departure D1")
    assert page.press("← Back to the review").rows("missed-by-cause")


def test_the_dispatchers_need_no_upload_and_are_compared_only_when_asked(open_page):
    address = f"/review?day={keep_day(logged_day(lambda _: 'MID'))}&{QUICK}"
    page = open_page(address)
    assert page.rows("missed-by-cause") and not page.sent("patterns")
    page = open_page(f"{address}&dispatchers=true".replace("redraws=2", "redraws=4"))
    page.wait(lambda: re.search(r"expected to miss [\d.]+ bags? more .*% higher", page.text))
    assert not page.app.get("file_uploader")
    assert "a=dispatchers&b=semi-plus" in page.press("Open it in Compare").query


def test_a_what_if_rests_on_the_dispatchers_and_reopens_with_them(open_page):
    day_id = keep_day(day := logged_day())
    page = open_page(f"/plan?day={day_id}&{QUICK}").choose("Change", "Close an area")
    assert page.press("Add the change").rows("what-if")[0].startswith("Missed bags")
    page.shows("stands in for the bag log where an area is closed")
    page.press("Save")
    page = open_page(f"/plan?day=small&policy=nearest&{QUICK}").press("Reopen").run()
    assert (page.view.day_id, page.view.policy) == (day_id, dispatchers_of(day))
