"""Show what too few drivers would cost, and how many each shift needs."""

import streamlit as st

from tbp.analysis import most_busy
from tbp.experiments import DriverNeeds, DriverPlanner, Runner
from tbp_core.day import day_time
from tbp_core.model import SettingsError, with_changes
from tbp_ui.background.open_days import OpenDay
from tbp_ui.charts.drivers import busy_figure, missed_figure
from tbp_ui.components.charts import Chart, show_charts
from tbp_ui.components.controls import bind_choice
from tbp_ui.components.markup import show_text
from tbp_ui.components.table import show_table
from tbp_ui.navigation import go_to_page
from tbp_ui.panels.jobs import offer_job
from tbp_ui.panels.redraws import await_answers
from tbp_ui.reports.drivers import (
    CURVE_HEADINGS,
    HOW_TO_TYPE,
    curve_in_view,
    curve_rows,
    method_in_words,
    needs_in_words,
    peak_in_words,
    shortage_in_words,
    too_few,
    waits_in_words,
)
from tbp_ui.reports.tables import Column, Row
from tbp_ui.view import View

ABOUT_TOLERANCE = "Each shift gets the fewest drivers that add at most so many missed bags a day."


def show_driver_needs(view: View, day: OpenDay) -> None:
    """Answer for a number of drivers that the visitor types, and offer to plan the shifts."""
    planner = DriverPlanner([(day.day, view.claim_settings)], view.policy, view.redraws)
    busy = most_busy(day.timeline)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        typed = st.text_input(
            "Short of drivers? Say how many you have", width=330,
            placeholder=f"For example {too_few(busy)}, then Enter",
            help=f"{HOW_TO_TYPE} {peak_in_words(busy)}", **bind_choice("drivers_at_hand"),
        ).strip()  # fmt: skip
        with st.popover("Shifts and tolerance"), st.container(width=380):
            usual = ", ".join("-".join(map(day_time, hours)) for hours in planner.hours()[0])
            shifts = st.text_input(
                "Hours of the drivers' shifts", placeholder=usual, **bind_choice("driver_shifts"),
            )  # fmt: skip
            tolerance = st.number_input(
                "Tolerance, missed bags a day", 0.0, 1e6, None, 1.0, "%g", help=ABOUT_TOLERANCE,
                placeholder="1% of the missed bags", **bind_choice("driver_tolerance"),
            )  # fmt: skip
        needs = _offer_needs(day, planner, shifts, tolerance)
    with st.container():
        answered = bool(typed) and _show_shortage(planner, typed)
    with st.container():
        if needs:
            _show_needs(view, day, planner, needs)
        if needs or answered:
            show_text(method_in_words(planner, needs), "quiet")


def _offer_needs(
    day: OpenDay, planner: DriverPlanner, shifts: str, tolerance: float | None
) -> DriverNeeds | None:
    try:
        hours = planner.hours(shifts)
    except SettingsError as error:
        show_text(f"Not possible: {error}.", "notice")
        return None

    def work(runner: Runner) -> DriverNeeds:
        runner.progress.total = planner.jobs_for_needs
        return planner.needs(runner.run_all, shifts, tolerance)

    asked = planner.days[0][1], planner.policy, planner.redraws, hours, tolerance
    key = "drivers", day.day.digest, *asked
    return offer_job(key, "Find the drivers each shift needs", "Choosing and checking", work)


def _show_shortage(planner: DriverPlanner, typed: str) -> bool:
    """Show what these drivers would cost, and tell whether the answer is in."""
    try:
        drivers = with_changes(planner.days[0][1], {"drivers": typed}).drivers
    except SettingsError as error:
        show_text(f"Not possible: {error}.", "notice")
        return False
    doing = "Replaying with these drivers, and with enough"
    if answers := await_answers(planner.questions(drivers), "drivers", doing):
        trial = planner.judge(drivers, answers)
        show_text(shortage_in_words(trial), "lead strong")
        show_text(waits_in_words(trial))
    return bool(answers)


def _show_needs(view: View, day: OpenDay, planner: DriverPlanner, needs: DriverNeeds) -> None:
    show_text(needs_in_words(needs), "lead")
    curve, busy = curve_in_view(needs), busy_figure(day.timeline.hub, needs, planner.usual)
    left, right = st.columns(2, gap="medium")
    with left:
        chart = Chart("busy", busy, "Drivers through the day", "at each quarter-hour's peak")
        show_charts("drivers-busy", [chart], height="240px", zoom_key=day.id)
    with right:
        note = "against enough drivers; bars are 95% intervals"
        chart = Chart("missed", missed_figure(curve), "What a shortage costs", note)
        show_charts("drivers-curve", [chart], height="240px")
    with st.container(horizontal=True, vertical_alignment="center"):
        if st.button("Watch them in the control room"):
            view.use_settings(with_changes(view.settings, {"drivers": needs.setting}))
            go_to_page("control_room")
        with st.popover("The curve as a table"), st.container(width=620):
            columns = list(map(Column, CURVE_HEADINGS, (",d", ",.0f", "", "")))
            rows = [Row(row[0], row) for row in curve_rows(needs.curve)]
            show_table("missed-by-drivers", columns, rows, note="Bags a day, with 95% intervals.")
        show_text(f"As a setting: drivers={needs.setting}", "quiet")
