"""Show beside what happened the forecast that was made beforehand, and how often those held."""

from collections.abc import Mapping

import streamlit as st

from tbp.analysis import written
from tbp.data import airport_of
from tbp.experiments import MissedRange, kept_history
from tbp_ui.background.open_days import OpenDay, open_as_coming
from tbp_ui.components.controls import folding_section
from tbp_ui.components.markup import show, show_text
from tbp_ui.components.table import show_table
from tbp_ui.panels.forecast import watch_forecast, watch_record
from tbp_ui.panels.period import sources_of, watch_connections
from tbp_ui.reports.forecast import (
    method_in_words,
    outcome_in_words,
    range_parts,
    record_in_words,
)
from tbp_ui.reports.tables import Column, Row
from tbp_ui.view import View

COLUMNS = (
    Column("Date"),
    *(
        Column(name, ",d")
        for name in ("From", "Most likely", "To", "Of bags", "Missed", "Bags that came")
    ),
    Column("Missed bags are"),
    Column("The range"),
)
AFTERWARDS = (
    "This forecast is made afterwards, from the days before alone, and is not on the record."
)


def show_kept_forecast(view: View, day: OpenDay, period: Mapping[str, str] | None) -> None:
    """Show the open day's forecast beside its outcome, or for a period its airport's record."""
    with st.container():
        day_id = day.id if period is None else next(iter(period), "")
        record, airport = watch_record(day_id), airport_of(day_id)
        rows = record.to_numpy().tolist()
        own = [row for row in rows if airport and row[0] == str(airport.dates_by_id[day_id])]
        if own and period is None:
            _, low, median, high, booked, missed, bags, is_counted, _ = own[0]
            said = f"The forecast was {low:,} to {high:,} missed bags, most likely {median:,}."
            outcome = outcome_in_words(
                MissedRange(low, median, high), missed, is_counted=is_counted
            )
            came = f" It was for {written(booked, 'bag')}, and {written(bags)} came."
            show_text(f"{said} {outcome}{came if booked != bags else ''}", "lead strong")
        if rows and (own or period is not None):
            with folding_section(record_in_words(record), "forecasts"):
                cells = [
                    (*row, "counted" if counted else "expected", "held" if held else "did not hold")
                    for *row, counted, held in rows
                ]
                show_table("forecasts", COLUMNS, [Row(at, row) for at, row in enumerate(cells)])


def show_forecast_afterwards(view: View, day: OpenDay) -> None:
    """Offer the forecast that the days before would have given, if there are any."""
    if kept_history(day.id):
        label = "What a forecast would have said"
        with folding_section(label, "afterwards") as box:
            if box.open and (found := watch_forecast(view, open_as_coming(day.id))):
                real = watch_connections(view, sources_of({day.id: day.title}))
                for one in real.days if real else ():
                    show("forecast_range", **range_parts(found, one.missed))
                    outcome = outcome_in_words(
                        found.missed_bags, one.missed, is_counted=one["counted"]
                    )
                    show_text(outcome, "lead strong")
                    show_text(" ".join([AFTERWARDS, *method_in_words(found)]), "quiet")
