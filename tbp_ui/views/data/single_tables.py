"""Put tables that came without flights into an airport's set-up, or into the day that is open."""

import streamlit as st

from tbp.data import Hints, ImportReport, Setup, is_coming, layouts_of, with_setup, with_tables
from tbp_core.day import Day, InputError
from tbp_ui.background.open_days import open_day
from tbp_ui.components.markup import show, show_text
from tbp_ui.panels.saving import saving
from tbp_ui.storage.airports import airport_of, airports, create_airport, keep_days, save_setup
from tbp_ui.storage.days import keep_day, kept_days
from tbp_ui.views.data.destination import (
    NEW,
    OPEN_DAY,
    Dropped,
    choose_airport,
    likely_airport,
    show_setup,
    starting_setup,
    with_sheets,
)
from tbp_ui.views.data.keeping import ask_to_keep, open_kept
from tbp_ui.views.data.table_pickers import show_doubts, show_tables
from tbp_ui.views.data.uploads import (
    read_once,
    show_details,
    show_headline,
    show_refusal,
    show_warnings,
)

NO_PART = (
    "Nothing here is part of a set-up. To give several days their bags, drop the flights too, and "
    "replace those days. For one day, open it and choose only that."
)
JUST_SAVED = "drop-saved"
"""The session has the key of the airport whose set-up the last files changed."""


def show_single_tables(dropped: Dropped) -> None:
    """Ask what the tables are for, and show what they would change there."""
    view = dropped.view
    own = airport_of(view.day_id)
    airport = likely_airport(dropped) or (None if dropped.files.setup else own)
    sheets = dropped.sheets(airport.setup if airport else None)
    usual = airport.key if airport else NEW
    only_a_day = not (dropped.files.setup or sheets.tables)
    if only_a_day or (not airport and view.day_id in kept_days() and not dropped.files.setup):
        usual = OPEN_DAY
    with dropped.right:
        with st.container(horizontal=True):
            the_day = {OPEN_DAY: f"Only the open day: {open_day(view.day_id).title}"}
            key = choose_airport(dropped, usual, the_day)
            start = None if key == OPEN_DAY else starting_setup(dropped, key, ask_areas=False)
        report = _show_for_airport(dropped, key, start) if start else _show_for_day(dropped)
    with dropped.left:
        show_tables(dropped.drop, sheets, layouts_of(sheets.rest, dropped.drop.profile), report)


def _show_for_airport(dropped: Dropped, key: str, start: Setup) -> ImportReport:
    report, airport = ImportReport(), airports().get(key)
    if not (dropped.files.setup or dropped.sheets(start).tables):
        show_text(NO_PART, "notice")
        return report
    try:
        setup = with_sheets(
            dropped, start, Hints(), report, open_day(dropped.view.day_id).day.date.date()
        )
    except InputError as error:
        show_doubts(dropped.drop, report)
        show_refusal("drop", error, report.doubts)
        return report
    show_doubts(dropped.drop, report)
    show_setup(setup, airport)
    for table in dropped.sheets(start).rest.tables:
        show_text(f"{table.sheet.label} is no part of a set-up. It needs flights.", "notice")
    if st.button("Save the set-up", type="primary", key="drop-save"):
        with saving() as saved:
            airport = save_setup(key, setup) if airport else create_airport(setup)
        if saved and airport:
            dropped.drop.clear()
            st.session_state[JUST_SAVED] = airport.key
            st.rerun()
    show_warnings("drop", report.warnings, report.doubts)
    if account := report.account():
        show("account", account=account)
    return report


def _show_for_day(dropped: Dropped) -> ImportReport:
    drop, day_id = dropped.drop, dropped.view.day_id

    def read() -> tuple[Day | InputError, ImportReport]:
        day, report = open_day(day_id).day, ImportReport()
        try:
            day = with_setup(day, setup) if (setup := dropped.files.setup) else day
            if dropped.inputs.tables or not setup:
                day = with_tables(day, dropped.inputs, drop.profile, report=report)
        except InputError as error:
            return error, report
        return day, report

    result = read_once("drop-read", (dropped.inputs_key, day_id), read)
    assert isinstance(result, tuple)
    day, report = result
    show_doubts(drop, report)
    if isinstance(day, InputError):
        show_refusal("drop", day, report.doubts)
        return report
    show_headline(day)
    airport, on = airport_of(day_id), day.date.date()
    if ask_to_keep(airport, [on], coming=is_coming(day)):
        with saving() as saved:
            if airport:
                is_old = on in airport.stale_dates or airport.day_ids.get(on) != day_id
                keep_days(airport.key, [day], stale=is_old)
            else:
                keep_day(day)
        if saved:
            open_kept(dropped, airport, [day.digest])
    show_details("drop", day, report.doubts)
    return report
