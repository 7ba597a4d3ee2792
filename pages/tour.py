"""The Tour page tells a day's story in seven steps, for a presenter with a clicker."""

import streamlit as st

from tbp.analysis import UNKNOWN_AIRLINE, airlines_by_bags
from tbp.data import badge_of
from tbp_ui.background.open_days import OpenDay
from tbp_ui.components import mount
from tbp_ui.components.controls import choose_option
from tbp_ui.components.markup import show, show_text
from tbp_ui.navigation import go_to_page, run_page
from tbp_ui.panels.apron import show_aprons
from tbp_ui.panels.day_bar import choose_day
from tbp_ui.panels.evidence import evidence_of
from tbp_ui.panels.forecast import show_instead_of_one_draw
from tbp_ui.panels.redraws import choose_times
from tbp_ui.reports.caveats import times_in_words
from tbp_ui.view import View
from tbp_ui.views.tour.day_slides import Slide
from tbp_ui.views.tour.steps import AIRLINE, JOURNEY, PLANNERS, RESULT, RUNS, STEPS, Tour


def tour(view: View) -> None:
    """Show the step's slide, or leave for the live page or the briefing."""
    with st.container(horizontal=True, vertical_alignment="center", key="tour-bar"):
        day = choose_day(view)
        airline = _choose_airline(view, day)
        switch = st.container(width="content")
        show_text(badge_of(day.day), "badge")
    if show_instead_of_one_draw(view, day):
        return
    pressed = _show_clicker(view)
    story = Tour(view, day, airline)
    if view.step >= PLANNERS:
        with switch:
            choose_times(view, day, claim=story.claims_at(view.step), more=None)
    with st.container(key="slide"):
        if slide := story.slide():
            _show(story, slide)
    if pressed == "end":
        view.step = 0
        go_to_page("briefing")
    if pressed == "live":
        _open_live(story, slide)


def _choose_airline(view: View, day: OpenDay) -> str:
    names = {airline: airline for airline in airlines_by_bags(day.day) or [UNKNOWN_AIRLINE]}
    first = view.airline if view.airline in names else next(iter(names))
    key = f"guest-{view.day_id}"
    view.airline = choose_option("The guests' airline", names, first, key=key, width=220)
    return view.airline


def _show_clicker(view: View) -> str | None:
    """Show the buttons that set the step, and return "live" or "end" if the presenter leaves."""
    request = st.session_state.get("clicker", {}).get("request") or {}
    if request.get("id") != st.session_state.get("clicked"):
        st.session_state["clicked"], view.step = request.get("id"), request.get("step", view.step)
    view.step = min(max(1, int(view.step)), len(STEPS))
    data = {"step": view.step, "steps": STEPS, "answers": request.get("id")}
    events = {"on_request_change": lambda: None, "on_leave_change": lambda: None}
    leave: str | None = mount("clicker", "clicker", data, **events).get("leave")
    return leave


def _show(story: Tour, slide: Slide) -> None:
    view = story.view
    show("tour_sentence", sentence=slide.sentence, step=view.step)
    if slide.loop:
        show_aprons(
            view, story.day, story.pictured, "var(--tbp-slide)", loop=slide.loop,
            follow=slide.follow, vehicles=story.vehicles if view.step == RUNS else 0,
        )  # fmt: skip
    elif slide.template:
        show(slide.template, **slide.values)
    evidence = evidence_of(story.day.id) if view.step >= RESULT else ""
    settings = story.settings_at(view.step)
    times = times_in_words(story.day.day, settings)
    notes = times if view.step >= PLANNERS or settings.times_vary else "", slide.note, evidence
    show_text(" ".join(filter(None, notes)), "aside")


def _open_live(story: Tour, slide: Slide | None) -> None:
    view = story.view
    if slide and slide.minute is not None:
        view.jump_to(slide.minute)
    view.pair, view.what_if, view.delays = story.pair, "", False
    view.policy = story.pair[story.with_runs if view.step == RUNS else 0]
    view.trip = slide.follow[1] if slide and slide.follow and view.step == JOURNEY else None
    view.vehicles = story.vehicles if view.step == RUNS else view.vehicles
    view.picture, view.revision = "apron" if slide and slide.loop else "charts", view.revision + 1
    if view.step == RUNS and (pictured := story.settings_at(RUNS)) != view.settings:
        view.use_settings(pictured)  # the control room has no switch of its own
        view.notices.append("The times are the tour's. Settings has the way back.")
    pages = {PLANNERS: "compare", RESULT: "compare", AIRLINE: "briefing"}
    go_to_page(pages.get(view.step, "control_room"))


run_page(tour)
