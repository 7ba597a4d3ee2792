"""Show how real dispatchers did against an optimiser, by the day's bag log or an uploaded log."""

import math
from collections.abc import Sequence
from functools import partial

import numpy as np
import pandas as pd
import streamlit as st

from tbp.analysis import GROUPINGS, NOT_LOGGED, PERCENT, hour_in_words, written, written_parts
from tbp.data import LogPolicy, RealDecisions, dispatchers_of
from tbp.experiments import Arrays, LogComparison, TripFigures, optimiser_for
from tbp.training import Exercise, exercise_on_trouble
from tbp_core.day import listed
from tbp_ui.background.open_days import OpenDay
from tbp_ui.components.controls import bind, bind_choice, choose_option
from tbp_ui.components.markup import show_text
from tbp_ui.components.table import show_table
from tbp_ui.navigation import go_to_page
from tbp_ui.panels.redraws import await_answers, choose_times, kept_answers, paired_draws
from tbp_ui.reports.caveats import times_in_words
from tbp_ui.reports.tables import Column, Row
from tbp_ui.storage.logs import kept_logs
from tbp_ui.view import View
from tbp_ui.views.review.log_upload import ask_about_log
from tbp_ui.views.review.practice import offer_practice
from tbp_ui.views.review.uploaded_logs import choose_log, show_coverage, show_flags

INVITATION = (
    "Upload what your dispatchers decided on this day: a table with an area, and a container, a "
    "trip or a flight. A time of decision is optional. Rows may repeat, and flights may be missing."
    " A day that is imported with its bag log needs no upload."
)
PATTERN_COLUMNS = {
    "trips": Column("Trips", "d"),
    "missed": Column("Extra bags expected to miss", "+z.1f", "Against the optimiser."),
    "points": Column("Extra points", "+z,.0f", "Crowding is shared among its bags."),
    "low": Column("95% from, points", "+z,.0f"),
    "high": Column("To, points", "+z,.0f"),
    "verdict": Column("Cost is"),
    "habit": Column("How they differ", kind="prose"),
}


def logged_dispatchers(day: OpenDay) -> RealDecisions | None:
    """Return the day's dispatchers, if its bag log says what they chose."""
    people = dispatchers_of(day.day)
    return people if people and people.logged else None


def show_dispatchers(view: View, day: OpenDay) -> None:
    """Show a folded section, whose redraws start when it is opened."""
    state = bind("dispatchers", view.dispatchers_open, partial(setattr, view, "dispatchers_open"))
    with st.expander("Our dispatchers: would an optimiser have done better?", **state):
        if not view.dispatchers_open:
            return
        if people := logged_dispatchers(day):
            _show_comparison(view, day, people)
        # A log that was uploaded before the day had a bag log must stay within reach.
        if not people or kept_logs(day.id):
            _show_uploaded(view, day, compare=not people)


def comparison_so_far(view: View, day: OpenDay) -> dict[str, pd.DataFrame]:
    """Return the comparison's tables by title, if the page has worked it out."""
    log = logged_dispatchers(day) or next(iter(kept_logs(day.id).values()), None)
    if log and (answers := kept_answers(_questions(view, day, log))):
        tables = LogComparison.of(day.timeline, log, answers).titled_tables
        times = times_in_words(day.day, view.claim_settings)  # the other sheets may have others
        return {title: table.assign(times=times) for title, table in tables.items()}
    return {}


def _show_uploaded(view: View, day: OpenDay, *, compare: bool) -> None:
    left, right = st.columns([1, 2], gap="large")
    with left:
        log: LogPolicy | None = choose_log(day)
        if log:
            show_coverage(day, log)
    with right:
        if ask_about_log(day):
            return
        if log is None:
            show_text(INVITATION)
            return
        if compare:
            _show_comparison(view, day, log)
        show_flags(view, log.log)


def _questions(view: View, day: OpenDay, log: RealDecisions) -> list[TripFigures]:
    pair = log, optimiser_for(view.policy)
    return list(map(TripFigures, paired_draws(view, day, pair, view.claim_settings, delays=False)))


def _show_comparison(view: View, day: OpenDay, log: RealDecisions) -> None:
    rival = optimiser_for(view.policy)
    doing = f"Replaying your dispatchers' choices and {rival.label}"
    choose_times(view, day, "dispatchers")
    with st.container():
        if answers := await_answers(_questions(view, day, log), "dispatchers", doing):
            found = LogComparison.of(day.timeline, log, answers)
            show_text(_verdict(found, rival.label, by_bags=bool(view.settings.drivers)), "lead")
            _show_patterns(view, day, found, answers)
    with st.container(horizontal=True):
        if st.button("Play it in the control room"):
            view.policy = log
            go_to_page("control_room")
        if st.button("Open it in Compare"):
            view.pair, view.what_if = (log, rival), ""
            go_to_page("compare")


def _verdict(found: LogComparison, rival: str, *, by_bags: bool) -> str:
    """Say the difference in bags, then that in cost, and then where most of it arises."""
    bags, cost = found.missed, found.cost_percent
    missed = f"cannot be told from those of {rival}: {written(bags, 'missed bag', sign=True)}"
    if bags.sign:
        size, ends = written_parts(bags.times(bags.sign), "bag")
        way = f"{'more' if bags.sign > 0 else 'fewer'} {ends}".strip()
        missed = f"are expected to miss {size} {way} than those of {rival}"
    told = f"On the trips in the log, your dispatchers' choices {missed}."
    if by_bags:  # late tugs smooth the peaks, and so can lower the points
        return told
    costs = f"In cost they are too close to call: {written(cost, PERCENT, sign=True)}"
    if cost.sign:
        size, ends = written_parts(cost.times(cost.sign), PERCENT)
        costs = f"Their cost in points is {size} {cost.verdict} {ends}".strip()
    dearest = [
        f"{group} {clear[group].iloc[0]}"
        for group, table in found.tables.items()
        if len(clear := table[(table["verdict"] == "higher") & (table[group] != NOT_LOGGED)])
    ]
    where = f" They lose most at {listed(dearest)}." if dearest else ""
    return f"{told} {costs}.{where}"


def _show_patterns(
    view: View, day: OpenDay, found: LogComparison, answers: Sequence[Arrays]
) -> None:
    labels = {group: f"The difference by {group}" for group in GROUPINGS}
    bound = bind_choice("pattern", among=labels)
    group = choose_option("The difference by", labels, GROUPINGS[0], width=300, **bound)
    cells = found.tables[group][[group, *PATTERN_COLUMNS]].to_numpy().tolist()
    hours = [name for name, *_ in cells if group == "hour" and name != NOT_LOGGED]
    hour = view.pattern_hour if view.pattern_hour in hours else next(iter(hours), None)
    show_table(
        "patterns", (Column(group.capitalize()), *PATTERN_COLUMNS.values()),
        [Row(row[0], row) for row in cells], height=250, selected=hour,
        on_pick=partial(setattr, view, "pattern_hour") if hours else None,
        note=f"Means of {written(view.redraws, 'redraw')}. The log stays as it is, so the "
        "intervals do not cover the dispatchers' own luck.",
    )  # fmt: skip
    if hour:
        offer_practice(view, _exercise_on_hour(day, hour, answers), "dispatchers")


def _exercise_on_hour(day: OpenDay, hour: str, answers: Sequence[Arrays]) -> Exercise | None:
    """Draft an exercise on those of an hour's flights on which the dispatchers lost most."""
    timeline, points = day.timeline, np.array([answer["points"] for answer in answers])
    lost = (points[::2] - points[1::2]).mean(axis=0)[timeline.trips]
    came = timeline.final.on_block[timeline.hub.trips.arrival[timeline.trips]]
    within = np.array([hour_in_words(at // 60) == hour for at in came])
    last = math.ceil(came[within].max())
    return exercise_on_trouble(day.id, timeline, came[within], lost[within], last)
