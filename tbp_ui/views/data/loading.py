"""Load a whole day."""

import streamlit as st

from tbp.data import LIMITS_IN_WORDS, blank_template, build_day, example_workbook, find_day
from tbp_core.day import TABLES, InputError
from tbp_ui.components.download import download_button
from tbp_ui.panels.day_bar import FILE_TYPES, day_name_for, uploaded_files
from tbp_ui.view import View
from tbp_ui.views.data.uploads import ask_hints, preview_day, read_once, upload_ids


def show_loading(view: View) -> None:
    """Offer the template, take a day's files, and preview the day."""
    left, right = st.columns([1, 2], gap="large")
    with left:
        st.file_uploader(
            "A zip, one workbook, or loose CSV files", FILE_TYPES, True, key="day-files"
        )
        with st.container(horizontal=True):
            download_button("Blank template", blank_template, "tbp-template.xlsx")
            download_button("Filled example", example_workbook, "tbp-example.xlsx")
        st.caption(
            "The template has a note on each column, and the example is a small synthetic day. "
            + LIMITS_IN_WORDS
        )
        if not (files := uploaded_files("day-files")):
            right.markdown(
                "A day needs the tables **areas**, **staffing**, **drive times**, **belt times**, "
                "**arrivals**, **departures**, **containers** and **bags**, as files or sheets of "
                "those names. With only flights, use *Start from a schedule*."
            )
            return
        found = read_once("day-found", upload_ids("day-files"), lambda: find_day(files))
        hints = ask_hints("day", found, TABLES)
        name = st.text_input(
            "Name", day_name_for(files), max_chars=80, key=f"name-{day_name_for(files)}"
        )
    with right:
        if isinstance(found, InputError):
            preview_day("day", view, found)
        else:
            inputs = upload_ids("day-files"), repr(hints), name
            day = read_once("day-read", inputs, lambda: build_day(name or "My day", found, hints))
            preview_day("day", view, day)
