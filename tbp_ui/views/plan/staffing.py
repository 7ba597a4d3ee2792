"""Show the tab that answers "Where should my staff be?"."""

from collections.abc import Sequence
from functools import lru_cache, partial
from typing import Any

import pandas as pd
import streamlit as st

from tbp.analysis import Outcome
from tbp.data import PROPOSED, as_csv
from tbp.experiments import (
    Change,
    Proposal,
    Runner,
    Shift,
    ShiftLimits,
    ShiftPlanner,
    ShiftRules,
    staffing_table,
)
from tbp_core.day import clock
from tbp_ui.background.open_days import OpenDay, open_as_shown, watch_replay
from tbp_ui.charts.capacity import grid_columns
from tbp_ui.charts.shifts import (
    LOAD_COLOUR,
    PROPOSED_COLOUR,
    TODAY_COLOUR,
    curve_figure,
    shifts_figure,
)
from tbp_ui.components.charts import Chart, show_charts
from tbp_ui.components.controls import bind_choices
from tbp_ui.components.download import download_button
from tbp_ui.components.markup import show, show_text
from tbp_ui.components.table import show_table
from tbp_ui.panels.day_bar import every_day
from tbp_ui.panels.differences import added_cell, show_differences
from tbp_ui.panels.jobs import offer_job
from tbp_ui.panels.redraws import choose_times
from tbp_ui.reports.caveats import habit_caveat, policy_in_words
from tbp_ui.reports.savings import MISSED
from tbp_ui.reports.staffing import hours_in_words, limits_in_words, method_of, verdict_on
from tbp_ui.reports.tables import Column, Row
from tbp_ui.view import View
from tbp_ui.views.plan.keep_proposal import offer_to_keep
from tbp_ui.views.plan.saved_what_ifs import open_in_compare, save_changes
from tbp_ui.views.plan.staffed_hours import show_staffed_hours
from tbp_ui.views.plan.what_if import refuse_log_policy

HOURS = "Each shift's people times its hours, summed."
ABOVE_THE_LIMITS = "Where the forecast asks for more people than that, raise the limits first."
ABOUT_COMPARE = "This saves it as a what-if. Compare repeats the check for the open day alone."
LEGEND = (
    ("People kept busy", LOAD_COLOUR, "The load, as the policy spread it under today's shifts."),
    ("Today's shifts", TODAY_COLOUR, ""),
    ("Proposed shifts", PROPOSED_COLOUR, ""),
)


def show_staffing(view: View, day: OpenDay) -> None:
    """Show the limits on shifts, the proposed shifts, and what other budgets would buy."""
    if refuse_log_policy(view):
        return
    with st.container(horizontal=True, vertical_alignment="bottom"):
        rules = _choose_rules(view, day)
        others = {key: name for key, name in every_day().items() if key != day.id}
        more = st.multiselect(
            "Also plan for these days", list(others), format_func=others.__getitem__,
            placeholder="Only days like this one", width=420,
            **bind_choices("staffed_days", others),
        )  # fmt: skip
    notes = limits_in_words(rules), ABOVE_THE_LIMITS * day.is_coming, hours_in_words(rules)
    show_text(" ".join(filter(None, notes)), "quiet")
    choose_times(view, day, "staffing")
    key = (
        day.day.digest,
        *more,
        view.policy,
        view.claim_settings,
        view.redraws,
        limits_in_words(rules),
    )
    policy, settings, redraws = view.policy, view.claim_settings, view.redraws

    def plan(budgets: Sequence[ShiftRules], runner: Runner) -> list[Proposal]:
        days = [day.day, *(open_as_shown(other).day for other in more)]
        return ShiftPlanner(days, policy, settings, redraws, runner).propose(budgets)

    doing = "Planning over redraws, and checking on others"
    found = offer_job((*key, rules.hours), "Propose shifts", doing, partial(plan, [rules]))
    if found:
        show_text(verdict_on(found[0]), "lead")
        method = method_of(found[0], policy_in_words(policy, delays=True), day.day)
        show_text(f"{method} {habit_caveat(day.day, policy, delays=True)}".strip(), "quiet")
    advised = found[0].shifts if found and found[0].is_advised else ()
    _show_shifts(view, day, rules, advised)
    if found and (advised or not found[0].changes_nothing):
        _show_proposal(view, day, found[0])
    st.subheader("What would more or fewer hours buy?", anchor=False)
    plan_curve = partial(plan, rules.other_budgets())
    if curve := offer_job((*key, "curve"), "Draw cost against hours", doing, plan_curve):
        _show_curve(curve)
    show_staffed_hours(view, day)


@lru_cache(maxsize=4)
def _default_rules(day: OpenDay) -> ShiftRules:
    return ShiftRules.of(day.day, ShiftLimits())


def _choose_rules(view: View, day: OpenDay) -> ShiftRules:
    usual, before, changed = _default_rules(day), dict(view.shift_limits), {}

    def ask(name: str, label: str, value: float, **look: Any) -> float:
        first = max(float(before.get(name, value)), 0.01)
        key = f"{label}-{day.id}"
        typed: float = st.number_input(label, 0.01, 1e8, first, 1.0, "%g", key, **look)
        if typed != value:
            changed[name] = typed
        return typed

    def ask_people(name: str, label: str, own: float, **look: Any) -> float:
        people = ask(name, label, max(usual.in_people(own), 0.01), **look)
        return own if people == usual.in_people(own) else people * usual.person.value

    hours = ask_people("hours", "Budget, person-hours", usual.hours, width=210, help=HOURS)
    with st.popover("Limits on shifts"), st.container(width=380):
        crew = ask_people("crew", "People in one crew", usual.crew)
        shortest = ask("shortest", "Shortest shift, minutes", usual.shortest_minutes)
        peak = ask_people("peak", "Most people in all areas at once", usual.peak)
        usual_most = dict(zip(usual.area_names, usual.caps / usual.person.value, strict=True))
        most = [before.get(f"in {area}", people) for area, people in usual_most.items()]
        caps = st.data_editor(
            pd.DataFrame({"Area": usual.area_names, "Most people": most}),
            hide_index=True, disabled=["Area"], key=f"caps-{day.id}",
        )  # fmt: skip
    rows = caps.dropna().to_numpy().tolist()
    changed |= {f"in {area}": people for area, people in rows if people != usual_most[area]}
    view.shift_limits = tuple(changed.items())
    given = {area: round(people * usual.person.value, 9) for area, people in rows}
    limits = ShiftLimits(hours=hours, crew=crew, shortest_minutes=shortest, peak=peak, caps=given)
    return ShiftRules.of(day.day, limits)


def _show_shifts(view: View, day: OpenDay, rules: ShiftRules, proposed: Sequence[Shift]) -> None:
    if not (replay := watch_replay(day, view.policy, view.claim_settings)).finished:
        return
    outcome = Outcome.of(replay.record)
    show("legend", title="Shifts over the load", entries=LEGEND if proposed else LEGEND[:2])
    charts = [
        Chart(str(area), shifts_figure(area, outcome, rules, proposed), name)
        for area, name in enumerate(rules.area_names)
    ]
    columns = grid_columns(len(charts))
    show_charts("shifts", charts, height="150px", columns=columns, zoom_key=day.id)


def _show_proposal(view: View, day: OpenDay, proposal: Proposal) -> None:
    rules = proposal.rules
    left, right = st.columns([3, 2], gap="medium")
    with left:
        note = "Means over the check." if proposal.is_advised else "The best try is not advised."
        show_differences(view, "staffing-check", proposal.usual, proposal.added, note)
        if not proposal.is_advised:
            return
        with st.container(horizontal=True):
            table = staffing_table(proposal.shifts, day.day.date, rules.person.value)
            file, about = "staffing.csv", "Add it to an import, or to a kept day on the Data page."
            download_button(f"Download {file}", partial(as_csv, table), file, help=about)
            if st.button("Open it in Compare", help=ABOUT_COMPARE):
                view.delays = True  # as in the check
                changes = [Change(kind="shifts", shifts=proposal.shifts)]
                name = f"Proposed shifts for {day.title}"
                open_in_compare(view, save_changes(view, day, name, changes))
        offer_to_keep(view, day, table)
    with right:
        # The table can be downloaded too, and its basis keeps it from coming back as real.
        columns = *map(Column, ("Area", "From", "To")), Column("People", "g"), Column("Basis")
        rows = [
            Row(at, (area, clock(start), clock(end), round(rules.in_people(rate), 3), PROPOSED))
            for at, (area, start, end, rate) in enumerate(proposal.shifts)
        ]
        show_table("proposed-shifts", columns, rows, height=250)


def _show_curve(curve: Sequence[Proposal]) -> None:
    left, right = st.columns(2, gap="medium")
    with left:
        note = "each point is planned and checked; bars are 95% intervals against today"
        chart = Chart("curve", curve_figure(curve), "Cost against hours", note)
        show_charts("curve", [chart], height="240px")
    with right:
        figures = MISSED, "objective"
        hours = Column("Budget", ",.0f"), Column("Used", ",.0f")
        columns = *hours, Column("Missed bags"), Column("Cost")
        rows = []
        for at, one in enumerate(curve):
            added = (added_cell(figure, one.added[figure]) for figure in figures)
            rows.append(Row(at, (one.rules.in_people(one.rules.hours), one.person_hours, *added)))
        show_table("cost-against-hours", columns, rows, note="Person-hours, and what they add.")
