"""Show the flights behind a figure."""

import pandas as pd

from tbp.analysis import MISS_CAUSES, SearchHit
from tbp_core.day import clock
from tbp_ui.components.table import show_table
from tbp_ui.reports.review import CAUSE_HEADINGS
from tbp_ui.reports.tables import Column, Row
from tbp_ui.view import View

COUNTED_MISSED = Column("Counted missed", ",.0f", "By the bag log, where it names the arrival.")
AMOUNT_COLUMNS = {
    "bags": Column("Bags", ",", by_size=True),
    "counted": COUNTED_MISSED,
    "missed": Column("Expected to miss", ",.1f", "Bags, with queueing. Their causes follow."),
    **{c: Column(CAUSE_HEADINGS[c], "z,.1f", words) for c, words in MISS_CAUSES.items()},
    "late": Column("Expected late", ",.1f", "Bags that reach their make-up after close-out."),
    "overload_minutes": Column("Minutes over capacity", ",.1f", "Shared among the bags in it."),
    "drive_hours": Column("Driving, hours", ",.1f"),
    "points": Column("Points", ",.0f", "Its own costs, and its share of the crowding."),
    "load_percent": Column("Of capacity, %", ",.0f"),
}
EXPECTED_COLUMNS = {
    "Missed": Column("Expected to miss", "z,.1f"),
    "Per thousand": Column("Per 1,000 bags", "z,.1f"),
}
"""These stand in for the columns that `frame_rows` gives, which would look like counts."""
_FLIGHT = Column("Flight", kind="link"), *map(Column, ("On-block", "Stand", "Sent to"))


def show_flights(view: View, key: str, flights: pd.DataFrame, height: int = 340) -> None:
    """Show a table from a `DayReview.flights...` method. Each row opens its flight's story."""
    amounts = list(flights.columns[4:])
    rows = [
        Row(link_to("arrival", name), (name, clock(came), *rest))
        for name, came, *rest in flights.to_numpy().tolist()
    ]
    total = Row("", ("Total", "", "", "", *flights[amounts].sum()), "total")
    show_table(
        key,
        [*_FLIGHT, *(AMOUNT_COLUMNS[amount] for amount in amounts)],
        [total, *rows] if rows else [],
        note="Select a flight for its story.",
        empty="No flight.",
        height=height,
        on_pick=lambda text: view.look_up(text) if text else None,
    )


def link_to(kind: str, name: str) -> str:
    """Return the search text that finds exactly this flight, trip, stand or airline."""
    return str(SearchHit(kind, name))
