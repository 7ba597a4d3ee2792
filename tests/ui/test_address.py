"""What is written into an address is read back the same, and no address breaks a page."""

from datetime import date

import pytest

from tbp_core.model import Settings, flatten_settings
from tbp_ui import address_parts as kinds
from tbp_ui.address_parts import parts_of
from tbp_ui.storage import records
from tbp_ui.view import View
from tests.training.saved import OWNER, app_for, first_exercise

PARTS = parts_of(View)
EXAMPLES = {
    kinds.Text: "a, b & ü",
    kinds.Whole: 7,
    kinds.Number: 0.0000125,
    kinds.Date: date(2026, 3, 9),
    kinds.Names: ("a,b", "c"),
    kinds.NamedNumbers: (("in A:1", 1234567.5),),
}


def test_every_choice_comes_back_from_its_address():
    view = View.at_address({"day": "small"})
    for name, part in PARTS.items():
        if isinstance(part, kinds.Flag):
            setattr(view, name, not getattr(view, name))
        elif name != "airport_key":
            words = getattr(part, "among", ())
            setattr(view, name, words[-1] if words else EXAMPLES[type(part)])
    again = View.at_address(view.address())
    assert [name for name in PARTS if getattr(again, name) != getattr(view, name)] == []


def test_no_two_things_share_a_key():
    others = "day", "t", "policy", "a", "b", "changes", "code", "projecting"
    filters = "from", "to", "airline", "area", "terminal"
    keys = [
        *(part.key for part in PARTS.values()),
        *flatten_settings(Settings()),
        *others,
        *filters,
    ]
    assert len(set(keys)) == len(keys)


@pytest.mark.parametrize(
    "place",
    [
        "?",
        "review?",
        "plan?tab=staffing&",
        "plan?tab=studies&",
        "data?part=Airport&",
        "training?tab=class&",
    ],
)
def test_a_choice_that_names_nothing_breaks_no_page(open_page, place):
    nonsense = {part.key: "99999" for part in PARTS.values()} | {
        "missed_figure": "step,99,x",
        "load_figure": "step,99,400",
        "limits": "crew:0",
    }
    kept = ("tab", "part", "redraws", "find", "vehicles")
    query = "&".join(f"{key}={text}" for key, text in nonsense.items() if key not in kept)
    page = open_page(f"/{place}day=small&policy=nearest&every=30&redraws=2&{query}")
    if place == "review?":
        page.shows("The flights behind")
    assert page.query.startswith("day=small")


def test_a_widget_is_set_only_when_the_browser_lacks_its_value(open_page):
    def is_set():
        return page.widget("number_input", "Cost of a missed bag").proto.set_value

    page = open_page("/plan?day=small&tab=runs&policy=nearest&every=30&redraws=2&bag_cost=7")
    assert is_set()
    page.run()
    assert not is_set()
    page.view.cost_a_bag = 8.0
    page.run()
    assert is_set()


def test_an_unfinished_attempt_opens_on_arriving_unless_it_was_left_for_the_list():
    attempt = records.start_attempt(OWNER, first_exercise())
    app = app_for("owner", "training")
    view = app.session_state["view"]
    assert view.attempt == attempt
    view.attempt = None
    app.run()
    assert app_for("owner", "training", **view.address()).session_state["view"].attempt is None


def test_a_projected_debrief_outlasts_a_restart(open_page, monkeypatch):
    monkeypatch.setattr("tbp_ui.access._projectors", {})
    records.start_round(first_exercise())
    assert not open_page("/training?projecting=2").buttons("Leave the projector view")
    page = open_page("/training?projecting=1")
    assert page.buttons("Leave the projector view")
    assert page.sent("address")["unseen"]["projecting"] == 1
