"""The debrief of an attempt on the earlier scale, on the page and as a report."""

from collections.abc import Callable

import streamlit as st

from tbp.training.debrief import CostlyDecision, Debrief
from tbp_core.day.clock import clock
from tbp_core.day.wording import counted
from tbp_ui.components.download import download_button
from tbp_ui.components.markup import show
from tbp_ui.components.table import show_table
from tbp_ui.palette import POLICY_COLOURS
from tbp_ui.reports.html import render
from tbp_ui.reports.tables import Column, Row
from tbp_ui.views.training.modes import mode_of
from tbp_ui.views.training.open_attempt import HELP_GRADES, OpenAttempt

NAMES = {
    "trainee": "You",
    "nearest": "Nearest-area habit",
    "semi": "The optimiser",
    "hindsight": "With hindsight",
}
COST_COLUMNS = (
    Column("Plan"),
    Column("Points", ",.0f"),
    Column("Missed bags", "z.1f", "Expected, with queueing."),
    Column("Overload, min", ".0f"),
    Column("Driving, min", ".0f"),
)
REVIEW_COLUMNS = (
    Column("Time", kind="link"),
    Column("Flight"),
    Column("Known then", kind="prose"),
    Column("You chose", kind="prose"),
    Column("Better, with hindsight", kind="prose"),
    Column(
        "Points lost", ",.0f", "Had this flight alone gone there. These overlap, and do not add up."
    ),
    Column("Verdict", kind="mark"),
    Column("Why", kind="prose"),
)


def about_attempt(opened: OpenAttempt) -> str:
    saved = opened.saved
    about = (
        saved.name,
        saved.started_at[:16],
        mode_of(saved),
        f"most help: {HELP_GRADES[saved.help].lower()}",
        counted(saved.rewinds, "rewind"),
        opened.day.day.origin,
    )
    return " · ".join(filter(None, about))


def show_earlier_debrief(
    opened: OpenAttempt, debrief: Debrief | None, replay: Callable[[CostlyDecision], None]
) -> None:
    saved = opened.saved
    if debrief is None:
        show("debrief_figures", saved=saved)
        return
    parts = {
        "exercise": saved.exercise,
        "debrief": debrief,
        "names": NAMES,
        "colours": POLICY_COLOURS,
    }
    costs = [Row(key, (NAMES[key], *vars(cost).values())) for key, cost in debrief.costs.items()]
    reviews = [
        Row(
            at,
            (
                *(clock(r.minute), r.flight, r.known, r.chosen, r.better, r.lost_points),
                *("Poor decision" if r.poor else "No warning then", r.why),
            ),
            "critical" if r.poor else "warm",
        )
        for at, r in enumerate(debrief.reviews)
    ]
    left, right = st.columns([3, 2], gap="large")
    with left:
        show("debrief", **parts)
    with right:
        show_table("debrief-costs", COST_COLUMNS, costs)
        tables = (
            ("Costs", COST_COLUMNS, costs),
            ("The costliest decisions", REVIEW_COLUMNS, reviews),
        )
        report = render("debrief_report", **parts, about=about_attempt(opened), tables=tables)
        download_button("Download the debrief", lambda: report, "debrief.html")
    st.subheader("The costliest decisions", anchor=False)
    show_table(
        "costliest-decisions",
        REVIEW_COLUMNS,
        reviews,
        note="Select one to replay the moment.",
        empty="No single flight could have done noticeably better.",
        height=700,
        on_pick=lambda at: replay(debrief.reviews[at]),
    )
