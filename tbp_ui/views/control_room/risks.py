"""Show the connections at risk."""

import math

from tbp.analysis import RISK_LEVELS, RunsAt, Snapshot, connections_at_risk
from tbp_core.day import clock
from tbp_core.model import NONE
from tbp_ui.components.table import show_table
from tbp_ui.reports.tables import Column, Row
from tbp_ui.view import View
from tbp_ui.views.control_room.vehicles import LEAVES_COLUMN

COLUMNS = (
    Column("Risk", kind="mark"),
    Column("From"),
    Column("To"),
    Column("Closes", help="Close-out: when bags are due at the departure's make-up."),
    LEAVES_COLUMN,
    Column("Bags", "d"),
    Column("Minutes to spare", "z.1f", "The buffer before close-out. Below zero, bags are late."),
    Column("Expected to miss", ".1f", "The expected number of these bags that miss the flight."),
    Column("Area"),
    Column("State"),
)
RUN_COLUMN = Column("Direct run", help="Buffer and misses are by belt.")


def show_risks(view: View, snapshot: Snapshot, runs: RunsAt) -> None:
    """List the bags under way that have little time to spare, with any direct run for them."""
    hub, curve = snapshot.hub, snapshot.record.settings.missed_curve
    risks = connections_at_risk(snapshot)
    leaves = snapshot.facts.off_block
    closeout, rows = leaves - hub.closeout_minutes, []
    for risk in risks:
        arrival = hub.trips.arrival[risk.trip]
        cells = [
            risk.level,
            hub.arrival_names[arrival],
            hub.departure_names[risk.departure],
            clock(closeout[risk.departure]),
            clock(leaves[risk.departure]),
            risk.bags,
            risk.buffer if math.isfinite(risk.buffer) else None,
            risk.missed,
            hub.area_names[snapshot.area[risk.trip]],
            "planned" if snapshot.locked[risk.trip] == NONE else "locked",
        ]
        if runs.vehicles:
            cells.append(runs.about(arrival, risk.departure))
        rows.append(Row(f"{risk.trip} {risk.departure}", cells, risk.level))
    limits = curve.critical_minutes, curve.hot_minutes, curve.safe_minutes
    counts = (
        f"{sum(risk.bags for risk in risks if risk.level == level)} {level} (under {limit:g} min)"
        for level, limit in zip(RISK_LEVELS, limits, strict=True)
    )
    show_table(
        "connections-at-risk",
        [*COLUMNS, RUN_COLUMN] if runs.vehicles else COLUMNS,
        rows,
        note=f"Bags: {', '.join(counts)}.",
        empty="Every bag under way has time to spare.",
        height=440,
        most_shown=80,
        selected=next((f"{r.trip} {r.departure}" for r in risks if r.trip == view.trip), None),
        on_pick=lambda row: view.select(int(row.split()[0])),
    )
