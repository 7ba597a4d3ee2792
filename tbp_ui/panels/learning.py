"""Learn an airport from its logged days, show what was found, and keep it with one more click."""

from collections.abc import Iterator
from datetime import date
from functools import partial

import streamlit as st

from tbp.data import (
    Learning,
    Setup,
    dates_in_words,
    dates_with_a_log,
    learn_airport,
    read_kept_day,
    setup_as_toml,
    with_setup,
)
from tbp_core.day import Day, counted
from tbp_ui.background.task import Task
from tbp_ui.components.markup import show, show_text
from tbp_ui.components.table import show_table
from tbp_ui.navigation import go_to_page
from tbp_ui.panels.jobs import offer_task
from tbp_ui.panels.saving import progress_bar, saving
from tbp_ui.reports.learning import COLUMNS, finding_rows, headline, other_findings
from tbp_ui.storage.airports import Airport, keep_days
from tbp_ui.view import View

READING_SHARE = 0.6
"""Reading and measuring the days is about this share of the work."""


def show_learning(view: View, airport: Airport) -> None:
    """Offer to learn from the airport's days that have a bag log. Without any, show nothing."""
    if not (logged := dates_with_a_log(airport)):
        return
    with st.container(border=True, key="learning"):
        bar = st.container(horizontal=True, vertical_alignment="bottom", gap="medium")
        with bar:
            about = st.container(gap=None, width="stretch")
            dates = _choose_dates(airport, logged)
        with about:
            show_text("Learn from your bag logs", "strong")
            plan = st.empty()
        with plan:
            show_text(_plan_in_words(airport.setup, dates, logged), "quiet")
        if not dates:
            return
        ids = tuple(airport.day_ids[on] for on in dates)
        key = "learn", ids, setup_as_toml(airport.setup)
        label = "Learn again" if airport.setup.learnt_from else "Learn"
        with bar, st.container(width=260):
            learning = offer_task(key, label, "Learning", partial(_learn, airport, dates))
            pressed = learning and st.button(
                "Keep them and check", type="primary", key="learning-keep"
            )
        if learning and pressed and keep_learnt(view, airport, learning.setup):
            view.show_period(airport.key)
            go_to_page("review")
        if learning:
            days = counted(len(airport.dates), "day")
            with plan:
                show_text(f"{headline(learning)} Keeping them rebuilds the airport's {days}.")
            _show_findings(learning)


def keep_learnt(view: View, airport: Airport, setup: Setup) -> bool:
    """Save a set-up and rebuild all of the airport's days with it, or else change nothing."""
    with saving() as saved, progress_bar("Rebuilding day") as report:

        def rebuilt() -> Iterator[Day]:
            for done, on in enumerate(airport.dates):
                report(done, len(airport.dates))
                yield with_setup(read_kept_day(airport, on), setup)

        after = keep_days(airport.key, rebuilt(), setup)
    if saved and (on := airport.dates_by_id.get(view.day_id)):
        view.switch_day(after.day_ids[on])
    return bool(saved)


def _choose_dates(airport: Airport, logged: list[date]) -> list[date]:
    """Offer the dates that were learnt from before, or else the earlier half."""
    earlier = [on for on in logged if on in airport.setup.learnt_from]
    usual = earlier or logged[: (len(logged) + 1) // 2]
    first, last = (
        st.date_input(
            label, value, logged[0], logged[-1], format="YYYY-MM-DD", width=130,
            key=f"learn-{label}-{airport.key}-{logged[0]}-{logged[-1]}",
        )
        for label, value in (("Learn from", usual[0]), ("Up to", usual[-1]))
    )  # fmt: skip
    return [on for on in logged if first <= on <= last]


def _plan_in_words(setup: Setup, dates: list[date], logged: list[date]) -> str:
    if not dates:
        return "No day with a bag log lies between these dates."
    left = len(logged) - len(dates)
    plan = f"tbp measures belts, drives, rates and misses on {counted(len(dates), 'day')}"
    if left:
        plan += f", and leaves {left:,} to check the result against."
    else:
        plan += ". That leaves no day to check the result against."
    if setup.learnt_from:
        return f"This set-up was learnt from {dates_in_words(setup.learnt_from)}. {plan}"
    return plan


def _learn(airport: Airport, dates: list[date], task: Task[Learning]) -> Learning:
    def days() -> Iterator[Day]:
        for done, on in enumerate(dates, 1):
            yield read_kept_day(airport, on)
            task.report(READING_SHARE * done / len(dates))

    return learn_airport(days(), airport.setup)


def _show_findings(learning: Learning) -> None:
    left, right = st.columns([6, 5], gap="large")
    with left:
        rows, note = finding_rows(learning), "Nothing changes until you keep them."
        show_table("learnt-figures", COLUMNS, rows, note=note, empty="No figure.", height=400)
    with right:
        show("learning", parts=other_findings(learning))
