"""The one switch for what only a researcher wants."""

import pytest

from tbp_ui.research import follow_research, switch_research
from tbp_ui.view import View

QUICK = "day=small&every=30&redraws=2"
EVERYDAY = {"day": "small", "every": "30", "drivers": "9", "run_kmh": "15", "lock": "on-block"}


@pytest.mark.parametrize(
    "part",
    [
        "policy=sto", "a=sto", "b=sto", "tab=studies", "omega=5", "seed=3", "engine=exact",
        "weights.late=0", "step_minutes=10", "load_table=Evenness", "open=hindsight",
        "details=Check with HiGHS", "load_figure=Evenness,430,A-HALL", "missed_figure=total,points",
    ],
)  # fmt: skip
def test_a_link_to_a_tool_turns_the_switch_on_and_turning_it_off_leaves_nothing_at_work(part):
    plain, view = View.at_address(EVERYDAY), View.at_address(EVERYDAY | dict([part.split("=")]))
    follow_research(plain)
    follow_research(view)
    assert (plain.research, view.research) == (False, True)
    switch_research(view, on=False)
    follow_research(view)
    assert view.address() == plain.address()


def test_the_pages_show_the_tools_only_while_the_switch_is_on(open_page):
    def offered():
        kinds = "tab", "expander", "number_input"
        labels = [one.label for kind in kinds for one in page.app.get(kind)]
        options = [option for box in page.app.selectbox for option in box.options]
        return " ".join([page.text, *labels, *options])

    def tools():
        page.go_to("review").shows("The flights behind")
        shown = offered()
        for table in map(page.sent, ("missed-by-cause", "overload-episodes")):
            assert all(map(any, zip(*(row["cells"] for row in table["rows"]), strict=True)))
        page.go_to("plan")
        shown += offered()
        page.go_to("control_room").open_popover(f"settings-{page.view.revision}")
        page.shows("Why this area?")
        words = "STO:", "Seed", "Ω", "HiGHS", "Studies", "hindsight", "by area", "without queueing"
        return {word in shown + offered() for word in words}

    page = open_page(f"/?{QUICK}&policy=sto&seed=3")
    assert tools() == {True}
    page.fill("toggle", "Researchers' tools", False)
    assert "back at their defaults: seed" in page.text
    assert page.widget("selectbox", "Policy").value == "det"
    assert tools() == {False}
