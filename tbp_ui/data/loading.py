"""Load a whole day, or build one from a schedule."""

from functools import cache

import pandas as pd
import streamlit as st

from tbp_core import InputError, load_day
from tbp_core.day import limits
from tbp_core.day.schema import TABLES
from tbp_core.files.find import Found
from tbp_core.files.read import build_day, find_day
from tbp_core.files.workbook import as_workbook
from tbp_core.files.write import filled_tables
from tbp_core.importers.complete import BAGS_AN_ARRIVAL, find_flight_tables, import_flights
from tbp_core.importers.lists import LISTS
from tbp_ui.data.intake import ask_hints, offer_day, once, upload_ids
from tbp_ui.panels.day_bar import FILE_TYPES, name_of, uploaded
from tbp_ui.view import View


def show_loading(view: View) -> None:
    left, right = st.columns([1, 2], gap="large")
    with left:
        st.file_uploader(
            "A zip, one Excel workbook, or loose CSV files", FILE_TYPES, True, key="day-files"
        )
        st.download_button(
            "Download a template workbook", template, "tbp-template.xlsx", on_click="ignore"
        )
        st.caption(
            "The template is a small synthetic day, with a sheet that explains each "
            "column. Limits: "
            f"{limits.UPLOAD_MB} MB a file, {limits.UNPACKED_MB} MB unpacked, "
            f"{limits.ROWS:,} rows a "
            f"table, {limits.AREAS} areas, and {limits.DAYS_FROM_THE_MIDDLE} days either "
            "side of the day."
        )
        if not (files := uploaded("day-files")):
            right.markdown(
                "A day needs the tables **areas**, **staffing**, **drive times**, **belt times**, "
                "**arrivals**, **departures**, **containers** and **bags**, as files or sheets of "
                "those names. With only flights, use *Start from a schedule*."
            )
            return
        found = once("day-found", upload_ids("day-files"), lambda: find_day(files))
        hints = ask_hints("day", found, TABLES)
        name = st.text_input("Name", name_of(files), max_chars=80, key=f"name-{name_of(files)}")
    with right:
        if isinstance(found, InputError):
            offer_day("day", view, found)
        else:
            inputs = upload_ids("day-files"), repr(hints), name
            offer_day(
                "day",
                view,
                once("day-read", inputs, lambda: build_day(name or "My day", found, hints)),
            )


def show_importing(view: View) -> None:
    left, right = st.columns([1, 2], gap="large")
    with left:
        label = (
            "US on-time files, or an arrival and a departure list; and any tables of your airport"
        )
        st.file_uploader(label, FILE_TYPES, True, key="flight-files")
        first, second = st.columns(2)
        airport = first.text_input("Airport code", placeholder="ATL", max_chars=30)
        date = second.text_input("Date", placeholder="2015-01-02").strip()
        bags = first.number_input(
            "Transfer bags", 1, 2_000_000, None, 1000, placeholder=f"{BAGS_AN_ARRIVAL} an arrival"
        )
        seed = second.number_input("Seed", 0, 2**31, 0)
        if not (files := uploaded("flight-files")):
            right.markdown(
                "Flights are enough. A list needs a **flight** number and a "
                "**scheduled** time (STA, "
                "STD); actual times and stands are used if it has them. Layout, staffing, bags and "
                "estimate updates are made up unless you add those tables, and are labelled so."
            )
            return
        ids = upload_ids("flight-files")
        found: Found | InputError = once("flights-found", ids, lambda: find_flight_tables(files)[1])
        hints = ask_hints("flights", found, {**TABLES, **LISTS})
    with right:
        day = pd.to_datetime(date, format="%Y-%m-%d", errors="coerce") if date else None
        if day is not None and (pd.isna(day)):
            st.error("Write the date like 2015-01-02.")
            return
        built = once(
            "flights-read",
            (ids, repr(hints), airport, date, bags, seed),
            lambda: import_flights(
                files, airport=airport or None, date=day, bags=bags, seed=seed, hints=hints
            ),
        )
        offer_day("flights", view, built)


@cache
def template() -> bytes:
    guide = [
        (
            table.name,
            column.name,
            "optional" if table.optional or column.optional else "needed",
            column.meaning.replace("`", ""),
        )
        for table in TABLES.values()
        for column in table.columns
    ]
    tables = filled_tables(load_day("small"))
    del tables["uncertainty"]
    tables["about"] = tables["about"].assign(
        note=["", "Delete this row once the data is your own."]
    )
    return as_workbook(
        {"Guide": pd.DataFrame(guide, columns=["sheet", "column", "need", "meaning"])} | tables
    )
