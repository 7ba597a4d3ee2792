"""Show the story one step at a time, for a presenter with a clicker."""

from dataclasses import replace

import numpy as np
import streamlit as st

from tbp.data import badge_of
from tbp.experiments import RUNS
from tbp_core.day import counted
from tbp_ui.background.open_days import OpenDay
from tbp_ui.components import mount
from tbp_ui.components.controls import bind, choose_segment
from tbp_ui.components.markup import show, show_text
from tbp_ui.panels.apron import ApronLoop, live_runs, show_aprons
from tbp_ui.panels.day_bar import choose_day
from tbp_ui.reports.story.lever_words import lever_names
from tbp_ui.reports.story.steps import (
    AIRLINE,
    CLOSER,
    JOURNEY,
    PLANNERS,
    TITLES,
    WAVE,
    lever_meant,
    step_of,
)
from tbp_ui.reports.story.story import Step, Story
from tbp_ui.view import View
from tbp_ui.views.briefing.choosing import choose_guests
from tbp_ui.views.briefing.live_page import open_live_page
from tbp_ui.views.briefing.preparing import Preparation

NUMBERED_STEPS = {
    "2": WAVE, "3": PLANNERS, "4": PLANNERS, "5": PLANNERS, "6": AIRLINE, "7": CLOSER,
}  # fmt: skip
"""Released addresses number the steps. The last was about direct runs."""


def follow_the_clicker(view: View) -> None:
    """Take the step that the presenter has asked for, or else the one that the address names."""
    request = st.session_state.get("clicker", {}).get("request") or {}
    if request and request.get("id") != st.session_state.get("clicked"):
        st.session_state["clicked"], view.step = request.get("id"), str(request.get("step", ""))
    if view.step == "7":
        view.lever = RUNS
    if view.step and view.step not in TITLES:
        view.step = NUMBERED_STEPS.get(view.step, JOURNEY)


def present(view: View) -> None:
    """Show the step's slide, or leave for its live page."""
    with st.container(horizontal=True, vertical_alignment="center", key="slide-bar"):
        day = choose_day(view)
        choose_guests(view, day)
        lever_box = st.container(width="content")
        show_text(badge_of(day.day), "badge")
    data = {
        "step": view.step,
        "steps": list(TITLES.items()),
        "answers": st.session_state.get("clicked", ""),
        "subject": f"{view.day_id} {view.airline} {view.lever}",
    }
    events = {"on_request_change": lambda: None, "on_live_change": lambda: None}
    wants_live = mount("clicker", "clicker", data, **events).get("live")
    with st.container(key="slide"):
        work = Preparation(view, day)
        story = work.story
        step = step_of(story, view.step, view.lever) if story else None
        if story and step:
            if view.step == CLOSER:
                with lever_box:
                    _choose_lever(view, story)
            step = _show_slide(view, day, work, story, step)
        else:
            work.show_progress()
    if wants_live:
        open_live_page(view, work.trials, story, step)


def _choose_lever(view: View, story: Story) -> None:
    names, shown = lever_names(story), lever_meant(story, view.lever)
    chosen = bind("lever", shown, lambda lever: setattr(view, "lever", lever))
    choose_segment("Lever", story.effects.ranked(), None, format_func=names.get, **chosen)


def _show_slide(view: View, day: OpenDay, work: Preparation, story: Story, step: Step) -> Step:
    """Show the step, with the moving apron if it has one, and return it as it was shown."""
    vehicles = 0
    if view.step == CLOSER and lever_meant(story, view.lever) == RUNS:
        vehicles = story.trials.vehicles
        step = _with_most_runs(step, story, work.replay.reached)
    elif step.loop and step.trip is not None:
        bags = counted(story.outcome.hub.trips.bags[step.trip], "bag")
        step = replace(step, basis=f"The ring follows their tug, with {bags} in all. {step.basis}")
    show("story/slide", step=step, name=view.step)
    if step.loop:
        show_aprons(
            view, day, [work.replay], "var(--tbp-slide-apron)", vehicles=vehicles,
            loop=ApronLoop(*step.loop), follow=None if step.trip is None else ("trip", step.trip),
        )  # fmt: skip
    return step


def _with_most_runs(step: Step, story: Story, until: int) -> Step:
    """Give a step the minutes in which most direct runs are under way."""
    runs = live_runs(story.record, story.trials.vehicles).at(until, story.outcome).runs
    if not runs:
        return step
    middles = np.array([(run.left_at + run.delivered_at) / 2 for run in runs])
    key = float(middles[(np.abs(middles[:, None] - middles) < 2.5).sum(axis=1).argmax()])
    basis = "The arrows are the vans. Their times are assumed, and a rule of thumb sends them."
    return replace(step, minute=int(key), loop=(key - 8, key, key + 10), basis=basis)
