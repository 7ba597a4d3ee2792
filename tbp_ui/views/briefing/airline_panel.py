"""Show what the briefing means for one airline."""

import streamlit as st

from tbp.analysis import Leg
from tbp_ui.background.open_days import OpenDay
from tbp_ui.components.markup import show, show_text
from tbp_ui.components.table import show_table
from tbp_ui.panels.fleet import ABOUT_DIRECT_RUNS, ask_cost_a_bag, ask_cost_a_vehicle, show_fleet
from tbp_ui.reports.airport_figures import money_column
from tbp_ui.reports.briefing import Briefing, airline_parts
from tbp_ui.reports.review import CAUSE_HEADINGS
from tbp_ui.reports.tables import Column, Row
from tbp_ui.view import View
from tbp_ui.views.briefing.preparing import offer_report, policy_before_runs

LEGS: dict[Leg, str] = {"departure": "For its departures", "arrival": "From its arrivals"}
ACCOUNT_COLUMNS = (
    Column("Way of working"),
    Column("Missed", ",.1f", "Expected bags."),
    Column("Per 1,000", ".1f", "Missed bags per 1,000 transfer bags."),
)
WORST_COLUMNS = (
    *map(Column, ("From", "Arrived", "To")),
    Column("Minutes", "z.0f", "From the real arrival to the real departure."),
    Column("Bags", ".0f"),
    Column("Missed", ".1f"),
    Column("Main cause"),
)


def show_airline(view: View, day: OpenDay, briefing: Briefing) -> None:
    """Show the chosen airline's misses, its worst connections and what direct runs would add."""
    st.subheader("What it means for an airline", anchor=False)
    ways = briefing.ways
    with st.container(horizontal=True, vertical_alignment="bottom"):
        leg = st.session_state.get("leg", "departure")
        airline = st.selectbox(
            "Airline",
            briefing.airlines(leg),
            index=None,
            placeholder="All airlines",
            key=f"airline-{view.day_id}",
            width=260,
            persist_state="session",
        )
        leg = st.selectbox(
            "Count the bags", list(LEGS), format_func=LEGS.__getitem__, key="leg", width=190,
            persist_state="session",
        )  # fmt: skip
        cost_a_bag = ask_cost_a_bag(day.day)
        way = st.selectbox(
            "Worst connections under", list(ways), len(ways) - 1, ways.__getitem__, key="way",
            width=240, persist_state="session",
        )  # fmt: skip
        offer_report(view, day, briefing, (airline, leg, way, cost_a_bag))
    account = briefing.account(airline, leg, cost_a_bag)
    parts = airline_parts(briefing, airline, leg, cost_a_bag)
    show("airline", **parts)
    left, right = st.columns([5, 4], gap="medium")
    with left:
        figures = account[["missed", "per_thousand", *parts["causes"], "money"]]
        rows = [Row(key, (name, *figures.T[key].tolist())) for key, name in ways.items()]
        causes = (Column(CAUSE_HEADINGS[c], "z,.1f", words) for c, words in parts["causes"].items())
        columns = *ACCOUNT_COLUMNS, *causes, money_column(day.day)
        show_table("airline-misses", columns, rows, note="On the day as it was.")
        show("assumptions", **briefing.story | parts)
    with right:
        worst = briefing.worst(airline, leg, way)
        cells = worst[["arrival", "arrived", "departure", "minutes", "bags", "missed", "cause"]]
        rows = [Row(at, row) for at, row in enumerate(cells.to_numpy().tolist())]
        note = f"The worst connections: {ways[way]}."
        show_table("worst-connections", WORST_COLUMNS, rows, note=note, empty="None is at risk.")
    st.subheader("What direct runs would add", anchor=False)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        cost_a_vehicle = ask_cost_a_vehicle(day.day)
        before = briefing.wording["baseline_words"] if briefing.dispatchers else "SEMI+"
        show_text(f"{ABOUT_DIRECT_RUNS} Here the runs come on top of {before}.")
    if briefing.redrawn:
        costs = cost_a_bag, cost_a_vehicle
        show_fleet(view, day, policy_before_runs(day), costs, leg, delays=False)
