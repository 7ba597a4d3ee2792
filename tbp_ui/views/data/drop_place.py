"""Take any files in one place, tell what they are, and lead to what can be made of them."""

from contextlib import suppress

import streamlit as st

from tbp.data import (
    LIMITS_IN_WORDS,
    ImportFiles,
    SortedFiles,
    blank_template,
    example_workbook,
    has_flights,
    is_whole_day,
    open_import_files,
    read_logs,
    sample_week,
    sort_files,
    zipped_files,
)
from tbp_core.day import InputError
from tbp_ui.components.download import download_button
from tbp_ui.components.markup import show_text
from tbp_ui.panels.day_bar import FILE_TYPES
from tbp_ui.storage.airports import airport_named, airports
from tbp_ui.view import View
from tbp_ui.views.data.airport_import import show_airport_import
from tbp_ui.views.data.airport_map import DROPPED
from tbp_ui.views.data.destination import CHOSEN, NAME, NEW, Dropped, follow_saved_profiles
from tbp_ui.views.data.drop import Drop, current_drop, take_files
from tbp_ui.views.data.importing import show_importing
from tbp_ui.views.data.loading import show_loading
from tbp_ui.views.data.rebuilding import offer_rebuild
from tbp_ui.views.data.single_tables import JUST_SAVED, show_single_tables
from tbp_ui.views.data.uploads import read_once, show_refusal

_INTRODUCTION = """
Drop your airport's files as they are, all at once. tbp says what it takes each for, shows a few
flights in words, and asks where it is in doubt. Nothing is kept until you say so.

- **Flights**, in any shape and for any number of dates. Each needs only a number and a scheduled
  time.
- **A bag log**, with a row for each bag or each scan, to replay what really happened. Its tags and
  names are never kept. Without one, bookings or a table of connections give the bags.
- **A roster**, in people, and the **drivers** on each shift.
- **Drive and belt times**, by pier or terminal if that is all you know.
- A whole day, a set-up, a map, or an airport that a colleague has exported.

Any one table can come alone. What is missing is assumed or made up, and labelled so.
"""
SAMPLE_AIRPORT = "Synthetic week"
_WAYS = {False: "A whole day, with all its tables", True: "Flight lists, with other tables"}


def show_drop_place(view: View) -> None:
    """Show the files and the choices on the left, and what they give on the right."""
    drop = current_drop()
    if not drop.files.by_name and (drop.changed or drop.said or drop.first):
        drop.clear()
    left, right = st.columns([5, 6], gap="large")
    with left:
        types = [*FILE_TYPES, "toml", "geojson"]
        take_files("Drop your files here", types, drop.files, "drop")
    if not drop.files.by_name:
        with right:
            if airport := airports().get(st.session_state.get(JUST_SAVED, "")):
                show_text(f"The set-up of {airport.name} is saved.", "strong")
                offer_rebuild(view, airport)
            st.markdown(_INTRODUCTION)
        with left:
            _offer_sample_week(drop)
            _offer_templates()
        return
    st.session_state.pop(JUST_SAVED, None)
    opened = read_once("drop-opened", drop.files.version, lambda: _open(drop))
    if isinstance(opened, InputError):
        with right:
            show_refusal("drop", opened)
        return
    files, inputs = opened
    with left:
        for name, kind in files.kinds.items():
            show_text(f"{name} is {kind}.", "quiet")
    if files.map:
        with right:
            show_text("Open the Airport tab to place the areas on this map.", "notice")
    dropped = Dropped(view, drop, files, inputs, left.container(), right.container())
    if files.airport:
        with right:
            show_airport_import(view, files.airport, drop.clear)
        return
    follow_saved_profiles(dropped)
    with right:
        _read_logs(dropped)
    if _is_a_day(dropped):
        show_loading(dropped)
    elif read_once("drop-flights", dropped.inputs_key, lambda: has_flights(inputs, drop.profile)):
        show_importing(dropped)
    elif inputs.tables or inputs.unused or files.setup:
        show_single_tables(dropped)
    elif files.profiles:
        with right:
            show_text("Now drop the files that this profile is for.", "notice")


def _open(drop: Drop) -> tuple[SortedFiles, ImportFiles]:
    files = sort_files(drop.files.uploads)
    if files.map:
        st.session_state[DROPPED] = files.map
    return files, open_import_files(files.tables)


def _read_logs(dropped: Dropped) -> None:
    """Read any bag log with a progress bar. A fault in it is shown with the import's others."""
    box = st.empty()

    def report(done: int, total: int) -> None:
        box.progress(done / total, f"Reading the bag log: {done:,} of {total:,} rows")

    with suppress(InputError):
        read_logs(dropped.inputs, dropped.drop.profile, report)
    box.empty()


def _is_a_day(dropped: Dropped) -> bool:
    """Tell whether the files are a whole day, which the user may have read as flight lists."""
    if not is_whole_day(dropped.inputs):
        return False
    bound = dropped.remember("as-flights", False)
    return not dropped.left.selectbox("These files are", list(_WAYS), 0, _WAYS.__getitem__, **bound)


def _offer_sample_week(drop: Drop) -> None:

    def take() -> None:
        kept = airport_named(SAMPLE_AIRPORT)
        drop.files.add(sample_week())
        drop.said |= {NAME: SAMPLE_AIRPORT, CHOSEN: kept.key if kept else NEW}

    with st.container(horizontal=True):
        st.button("Try a synthetic week", on_click=take)
        download_button("Download its files", lambda: zipped_files(sample_week()), "tbp-week.zip")
    st.caption(
        "No files at hand? These are the flights, the bag log and the roster of a small, simulated "
        "airport, as its own systems would export them."
    )


def _offer_templates() -> None:
    with st.container(horizontal=True):
        download_button("Blank template", blank_template, "tbp-template.xlsx")
        download_button("Filled example", example_workbook, "tbp-example.xlsx")
    st.caption(
        "To type in a whole day, use the template, which has a note on each column. The example "
        "is a small synthetic day.",
        help=LIMITS_IN_WORDS,
    )
