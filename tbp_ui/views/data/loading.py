"""Load a whole day that was dropped, with any single tables that came beside it."""

from dataclasses import replace

import streamlit as st

from tbp.data import (
    ImportReport,
    build_day,
    day_among,
    find_day,
    is_coming,
    setup_of_day,
    with_setup,
    with_tables,
)
from tbp_core.day import TABLES, Day, InputError
from tbp_ui.panels.day_bar import day_name_for
from tbp_ui.panels.saving import saving
from tbp_ui.storage.airports import airports, create_airport, keep_days
from tbp_ui.storage.days import keep_day
from tbp_ui.views.data.destination import NEW, NO_AIRPORT, Dropped, choose_airport
from tbp_ui.views.data.keeping import ask_to_keep, open_kept
from tbp_ui.views.data.table_pickers import show_doubts
from tbp_ui.views.data.uploads import (
    ask_hints,
    read_once,
    show_details,
    show_headline,
    show_refusal,
)


def show_loading(dropped: Dropped) -> None:
    """Ask what the day's files leave open, preview the day, and offer to keep it."""
    drop, files, setup = dropped.drop, dropped.files.tables, dropped.files.setup
    split = read_once("drop-split", drop.files.version, lambda: day_among(files, drop.profile))
    own, others = ([split[0]], split[1]) if isinstance(split, tuple) else (list(files), [])
    with dropped.left:
        found = read_once("drop-found", drop.files.version, lambda: find_day(own))
        hints = ask_hints("drop", found, TABLES, drop.said)
    with dropped.right:
        with st.container(horizontal=True):
            key = choose_airport(dropped, NO_AIRPORT, {NO_AIRPORT: "No airport"})
            name, airport = day_name_for([f for f in files if f in own]), airports().get(key)
            if not airport:
                bound = dropped.remember("drop-name", setup.name if setup else name)
                name = (st.text_input("Its name", max_chars=80, **bound) or "").strip() or name

        def read() -> tuple[Day, ImportReport]:
            if isinstance(found, InputError):
                raise found
            day, report = build_day(name, found, hints), ImportReport()
            day = with_setup(day, setup) if setup else day
            return with_tables(day, others, drop.profile, report=report) if others else day, report

        result = read_once("drop-read", (dropped.inputs_key, repr(hints), name), read)
        if isinstance(result, InputError):
            show_refusal("drop", result)
            return
        day, report = result
        show_headline(day)
        show_doubts(drop, report)
        if ask_to_keep(airport, [day.date.date()], coming=is_coming(day)):
            with saving() as saved:
                if airport:  # the day keeps its own layout and id until it is rebuilt
                    keep_days(key, [day], stale=True)
                elif key == NEW:
                    create_airport(replace(setup or setup_of_day(day, name), name=name), [day])
                else:
                    keep_day(day)
            if saved:
                open_kept(dropped, None, [day.digest])
        show_details("drop", day, report.doubts)
