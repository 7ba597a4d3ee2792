"""Show one airline's report on a period, and offer it as a printable file and a workbook."""

from collections.abc import Mapping
from functools import lru_cache, partial

import streamlit as st

from tbp.analysis import airlines_by_bags
from tbp.data import airport_of, past_dates
from tbp.experiments import (
    USUAL_TARGET,
    AirlinePeriod,
    DaySources,
    PeriodConnections,
    Retiming,
    dates_before,
    kept_sources,
    retiming_for,
)
from tbp_ui.background.open_days import OpenDay
from tbp_ui.components.controls import bind
from tbp_ui.components.download import download_button
from tbp_ui.components.markup import show, show_text
from tbp_ui.panels.period import choose_airline, sources_of, watch_connections
from tbp_ui.panels.retiming import watch_retiming
from tbp_ui.reports.airline_period import (
    file_stem,
    report_html,
    report_parts,
    report_title,
    report_workbook,
)
from tbp_ui.streamlit_patches import Container
from tbp_ui.view import View

EVERYONE = "Report for an airline…"
WHOLE_AIRPORT = "The whole airport"


def show_airline_report(
    view: View, day: OpenDay, names: Mapping[str, str], airline_box: Container
) -> None:
    """Show the report of the view's airline on these days. Its picker goes into the box."""
    period = watch_connections(view, sources_of(names)) if names else None
    with airline_box:
        airlines = period.airlines if period and period.days else airlines_by_bags(day.day)
        choose_airline(view, airlines, WHOLE_AIRPORT)
    if not names:
        show_text("Choose at least one day.", "notice")
    if period is None:
        return
    if not period.days or view.period_airline not in airlines:
        told = f"{view.period_airline} has no transfer bags on these days."
        show_text(" ".join([told, *period.notes]), "notice")
        return
    before = watch_connections(view, _days_before(view, list(names)))
    retiming = before and watch_retiming(retiming_for(period, view.period_airline))
    if before and retiming:
        airport = airport_of(next(iter(names)))
        report = _report(period, before, view.period_airline, retiming, view.target)
        _show(view, report, airport.name if airport else "")


def _show(view: View, report: AirlinePeriod, airport: str) -> None:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        show_text(report_title(report), "title")
        st.number_input(
            "Target, missed per 1,000", 0.0, 1000.0, None, 1.0, "%g", width=190,
            placeholder=f"{USUAL_TARGET:g}, as an example",
            **bind("target", view.target, partial(setattr, view, "target")),
        )  # fmt: skip
        stem = file_stem(report)
        download_button("Download to print", partial(report_html, report, airport), f"{stem}.html")
        download_button("Download as Excel", partial(report_workbook, report), f"{stem}.xlsx")
    show("airline_period", **report_parts(report))


def _days_before(view: View, ids: list[str]) -> DaySources:
    if (airport := airport_of(ids[0])) is None:
        return []
    first, last = (airport.dates_by_id[ids[at]] for at in (0, -1))
    before = dates_before(view.first or first, view.last or last)
    return kept_sources(airport, past_dates(airport, *before))


@lru_cache(maxsize=4)
def _report(
    period: PeriodConnections,
    before: PeriodConnections,
    airline: str,
    retiming: Retiming,
    target: float | None,
) -> AirlinePeriod:
    return AirlinePeriod(period, before, airline, retiming, target)
