"""Show the debrief of an attempt on the earlier scale, on the page and as a report."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from tbp.training import CostlyDecision, EarlierDebrief
from tbp_core.day import clock, counted
from tbp_ui.components.download import download_button
from tbp_ui.components.markup import show
from tbp_ui.components.table import show_table
from tbp_ui.palette import POLICY_COLOURS
from tbp_ui.reports.html import render
from tbp_ui.reports.tables import Column, Row
from tbp_ui.views.training.labels import HELP_LEVELS, mode_of
from tbp_ui.views.training.open_attempt import OpenAttempt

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


def offer_report(opened: OpenAttempt, template: str, **values: Any) -> None:
    """Offer a debrief's template as an HTML file, headed by who played it and how."""
    saved = opened.saved
    about = (
        saved.name,
        saved.started_at[:16],
        mode_of(saved),
        f"most help: {HELP_LEVELS[saved.help].lower()}",
        counted(saved.rewinds, "rewind"),
        opened.day.day.origin,
    )
    values |= {"about": " · ".join(filter(None, about)), "body": template}
    download_button(
        "Download the debrief", lambda: render("debrief_report", **values), "debrief.html"
    )


def show_earlier_debrief(
    opened: OpenAttempt, debrief: EarlierDebrief | None, replay: Callable[[CostlyDecision], None]
) -> None:
    """Show the debrief, or only the stored figures if it could not be rebuilt."""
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
    heading = "The costliest decisions"
    reviews = [_row(at, review) for at, review in enumerate(debrief.reviews)]
    left, right = st.columns([3, 2], gap="large")
    with left:
        show("debrief", **parts)
    with right:
        show_table("debrief-costs", COST_COLUMNS, costs)
        tables = ("Costs", COST_COLUMNS, costs), (heading, REVIEW_COLUMNS, reviews)
        offer_report(opened, "debrief", **parts, tables=tables)
    st.subheader(heading, anchor=False)
    show_table(
        "costliest-decisions",
        REVIEW_COLUMNS,
        reviews,
        note="Select one to replay the moment.",
        empty="No single flight could have done noticeably better.",
        height=700,
        on_pick=lambda at: replay(debrief.reviews[at]),
    )


def _row(at: int, review: CostlyDecision) -> Row:
    cells = clock(review.minute), review.flight, review.known, review.chosen, review.better
    verdict, tone = ("Poor decision", "critical") if review.poor else ("No warning then", "warm")
    return Row(at, (*cells, review.lost_points, verdict, review.why), tone)
