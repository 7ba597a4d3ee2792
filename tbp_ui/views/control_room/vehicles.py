"""Show direct runs on the clock, and advice on holding departures."""

from typing import Any

import pandas as pd
import streamlit as st

from tbp.analysis import HOLD_AHEAD_MINUTES, Run, RunsAt, Snapshot, hold_advice, written
from tbp_core.day import clock, counted
from tbp_ui.background.open_days import OpenDay
from tbp_ui.components.markup import show
from tbp_ui.components.table import show_table
from tbp_ui.palette import RUN_COLOUR
from tbp_ui.panels.apron import live_runs
from tbp_ui.reports.airport_figures import passenger_source
from tbp_ui.reports.direct_runs import assumptions
from tbp_ui.reports.tables import Column, Row

PAST_MINUTES, NEXT_MINUTES = 40, 20
LEAVES_COLUMN = Column("Leaves", help="Off-block, by the latest estimate.")
HOLD_COLUMNS = (
    Column("Departure"),
    LEAVES_COLUMN,
    Column("Advice", kind="prose"),
    Column("Bags a minute", ".1f", "Bags saved for each minute of the hold."),
)
DELAYED_COLUMN = Column("Passengers delayed", ",.0f")


def runs_at(snapshot: Snapshot, vehicles: int) -> RunsAt:
    """Return the direct runs that so many vehicles have begun by the snapshot's minute."""
    with st.spinner("Dispatching the vehicles"):
        return live_runs(snapshot.record, vehicles).at(int(snapshot.now), snapshot.outcome)


def show_lanes(day: OpenDay, state: RunsAt) -> None:
    """Draw a lane for each vehicle, with its runs around this minute."""
    outcome, first = state.outcome, state.now - PAST_MINUTES
    hub, pairs, saved = outcome.hub, outcome.pairs, outcome.saved_by(state.runs)

    def place(minute: float) -> float:
        return round(100 * min(1, max(0, (minute - first) / (PAST_MINUTES + NEXT_MINUTES))), 2)

    def block(run: Run, bags: float) -> dict[str, Any]:
        name = " → ".join(pairs.names(run.pair))
        return {
            "edges": [place(run.set_off), place(run.left_at), place(run.delivered_at)],
            "name": name,
            "about": f"{name}: {counted(pairs.bags[run.pair], 'bag')}, {clock(run.left_at)} to "
            f"{clock(run.delivered_at)}. It saves {written(bags, 'bag')}.",
        }

    lanes: list[list[dict[str, Any]]] = [[] for _ in range(state.vehicles)]
    for run, bags in zip(state.runs, saved.tolist(), strict=True):
        if run.delivered_at > first:
            lanes[run.vehicle].append(block(run, bags))
    ticks = range(first + 2 + -(first + 2) % 10, state.now + NEXT_MINUTES - 1, 10)
    show(
        "lanes", lanes=lanes, now=place(state.now), ticks=[(place(t), clock(t)) for t in ticks],
        told=f"{counted(len(state.runs), 'direct run')} so far", saved=saved.sum(),
        assumed=assumptions(day.day, hub, outcome.settings), colour=RUN_COLOUR,
    )  # fmt: skip


def show_holds(day: OpenDay, state: RunsAt) -> None:
    """List the departures that are worth holding for their bags."""
    outcome, passengers, rows = state.outcome, day.day.tables["departures"]["passengers"], []
    columns = HOLD_COLUMNS if passengers.isna().all() else (*HOLD_COLUMNS, DELAYED_COLUMN)
    for departure, minutes, bags in hold_advice(outcome, state.runs, state.now):
        delayed = passengers.iloc[departure]
        cells = (
            outcome.hub.departure_names[departure], clock(outcome.facts.off_block[departure]),
            f"Holding it {counted(minutes, 'minute')} saves {written(bags, 'bag')}.",
            bags / minutes, None if pd.isna(delayed) else float(delayed),
        )  # fmt: skip
        rows.append(Row(departure, cells[: len(columns)]))
    needs = written(outcome.settings.passenger_minutes, "minute")
    source = passenger_source(day.day, outcome.settings) or "an assumption"
    show_table(
        "hold-advice", columns, rows, height=440,
        note=f"Expected bags whose passenger would fly, with at least {needs} to connect "
        f"({source}). This is advice, and changes nothing.",
        empty=f"No departure of the next {HOLD_AHEAD_MINUTES} minutes is worth holding "
        "for its bags.",
    )  # fmt: skip
