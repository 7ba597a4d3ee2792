"""Learn how far off arrival estimates are, for an airport or for the open day alone."""

from dataclasses import replace

import streamlit as st

from tbp.data import (
    ErrorStatistics,
    EstimateLog,
    Fit,
    FoundTables,
    Hints,
    Upload,
    error_rows,
    error_statistics,
    fit_log,
    log_of_day,
    read_estimates,
    read_lone_table,
    samples,
)
from tbp_core.day import ESTIMATE_TABLE, TABLES, InputError, counted
from tbp_ui.background.open_days import open_day
from tbp_ui.charts.estimates import error_charts
from tbp_ui.components.charts import show_charts
from tbp_ui.components.markup import Tile, show, show_text
from tbp_ui.components.table import show_table
from tbp_ui.panels.day_bar import FILE_TYPES
from tbp_ui.panels.learning import keep_learnt
from tbp_ui.reports.tables import Column, Row
from tbp_ui.storage.airports import Airport
from tbp_ui.storage.days import keep_day, kept_days
from tbp_ui.view import View
from tbp_ui.views.data.drop import current_drop, take_files
from tbp_ui.views.data.uploads import ask_hints, read_once, show_refusal


def show_estimates(view: View, airport: Airport | None) -> None:
    """Take logs of estimates or days, and show the table that is fitted to them."""
    with st.expander("Learn how far off arrival estimates are"):
        _show_fitting(view, airport)


def _show_fitting(view: View, airport: Airport | None) -> None:
    left, right = st.columns([1, 2], gap="large")
    with left:
        drop = current_drop()
        take_files("Logs of estimates, or days", FILE_TYPES, drop.estimates, "log-files")
        names = kept_days() | {name: sample.title for name, sample in samples().items()}
        days = st.multiselect(
            "Or days that are here",
            list(names),
            format_func=lambda day: f"{names[day]} ({day})",
            key="log-days",
        )
        files, ids, hints = drop.estimates.uploads, drop.estimates.version, Hints()
        if files:
            found = read_once("log-found", ids, lambda: _first_log(files))
            hints = ask_hints("log", found, {"log": ESTIMATE_TABLE}, drop.said_of_estimates)
    if not (files or days):
        is_learnt = airport and airport.setup.estimate_errors
        now = "This airport has a learnt one" if is_learnt else "The built-in one is an assumption"
        right.markdown(
            "SEMI and STO draw their scenarios from a table of how far off estimates are. "
            f"{now}; here you fit your own. A log needs a row for each estimate, with "
            "**flight**, **seen_at**, **estimate** and **actual**, and best **scheduled**."
        )
        return

    def learn() -> tuple[Fit, ErrorStatistics | None, bool]:
        logs = [log_of_day(open_day(day).day) for day in days] + read_estimates(files, hints)
        log = EstimateLog.joined(logs)
        return fit_log(log), error_statistics(log), log.synthetic

    learnt = read_once("log-fit", (ids, tuple(days), repr(hints)), learn)
    with right:
        if isinstance(learnt, InputError):
            show_refusal("log", learnt)
            return
        _show_fit(learnt[0])
        with st.container(horizontal=True, vertical_alignment="center"):
            if airport and not learnt[2]:  # made-up estimates say nothing of a real airport
                _offer_to_keep(view, airport, learnt[0])
            else:
                _offer_to_apply(view, learnt[0])
    if learnt[1]:
        show_charts("survey", error_charts(learnt[1]), height="200px", columns=3)
        show_text("Figure numbers are the paper's. Bands are 95% confidence intervals.", "quiet")


def _first_log(files: list[Upload]) -> FoundTables:
    """Read a lone log, to map its headings. Other logs are taken to have the same."""
    return FoundTables(
        {"log": read_lone_table(files[0], ESTIMATE_TABLE)} if len(files) == 1 else {}
    )


def _show_fit(fit: Fit) -> None:
    about = "How often the actual time fell inside it, on flights that the fit had not seen."
    fitted_to = "Those with an estimate and an actual time."
    tiles = [Tile("Fitted to", [f"{fit.flights:,}"], "flights", fitted_to)]
    tiles += [
        Tile(f"The {n}% range", [f"{share:.0%}"], "held", about)
        for n, share in fit.coverage.items()
    ]
    show("tiles", tiles=tiles, policies=None)
    held_out = f"{counted(fit.held_out_flights, 'flight')} were held out. " if fit.coverage else ""
    show_text(held_out + " ".join(fit.notes), "quiet")
    meanings = {column.name: column.meaning for column in TABLES["uncertainty"].columns}
    columns = [Column(name, "g", meanings[name]) for name in fit.table.columns]
    rows = [Row(at, row) for at, row in enumerate(fit.table.to_numpy().tolist())]
    show_table("uncertainty", columns, rows, height=200, note="In a day, this is uncertainty.csv.")


def _offer_to_keep(view: View, airport: Airport, fit: Fit) -> None:
    pressed = st.button("Keep it for this airport", type="primary")
    show_text(f"That rebuilds {counted(len(airport.dates), 'day')} of {airport.name}.", "quiet")
    setup = replace(airport.setup, estimate_errors=error_rows(fit.table))
    if pressed and keep_learnt(view, airport, setup):
        show_text("Kept.", "strong")


def _offer_to_apply(view: View, fit: Fit) -> None:
    day = open_day(view.day_id)

    def apply() -> None:
        table = fit.table.reindex(columns=[c.name for c in TABLES["uncertainty"].columns]).astype(
            float
        )
        tables = {**day.day.tables, "uncertainty": table}
        view.switch_day(keep_day(replace(day.day, name=f"{day.title}, refitted", tables=tables)))
        view.notices.append("Applied to a copy of the day, which is now open.")

    st.button("Apply to the open day", type="primary", on_click=apply)
    show_text(f"That is {day.title}. Fit on other days than the one you replay.", "quiet")
