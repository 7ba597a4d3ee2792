"""Preview an airport that a colleague has exported, and import it."""

from collections.abc import Callable

import streamlit as st

from tbp.data import Upload
from tbp_core.day import InputError, counted
from tbp_ui.components.markup import show_text
from tbp_ui.navigation import go_to_page
from tbp_ui.panels.day_bar import show_problems
from tbp_ui.panels.saving import progress_bar, saving
from tbp_ui.storage.airport_files import describe, import_airport
from tbp_ui.storage.airports import Airport, airport_named
from tbp_ui.view import View

UPDATE, BESIDE = "Update it from this file", "Import it under another name"


def show_airport_import(
    view: View, upload: Upload, on_done: Callable[[], object] = lambda: None
) -> None:
    """Say what the file holds, ask about an airport of the same name, and offer to import it."""
    try:
        contents = describe(upload)
    except InputError as error:
        show_text("This airport cannot be imported.", "notice")
        show_problems("airport-file-problems", error.problems)
        return
    show_text(f"An exported airport. {contents}", "lead")
    choice, name, ready = None, "", True
    if here := airport_named(contents.airport.name):
        show_text(_clash(here, contents.airport), "notice")
        choice = st.radio("What should happen?", (UPDATE, BESIDE), None, key="airport-file-clash")
        if choice == BESIDE:
            name = st.text_input("Its name here", key="airport-file-name", width=320).strip()
        ready = choice == UPDATE or bool(name)
    if not st.button("Import the airport", type="primary", disabled=not ready):
        return
    with saving() as saved, progress_bar("Checking day") as report:
        airport = import_airport(upload, choice == UPDATE, name=name, on_progress=report)
    if saved:
        st.session_state.pop("airport-file-clash", None)
        on_done()
        if dates := contents.airport.dates or airport.dates:
            view.switch_day(airport.day_ids[dates[-1]])
            go_to_page("control_room")
        else:
            view.airport_key = airport.key
            view.notices.append("The airport is imported. It has no days yet.")
            st.rerun()


def _clash(here: Airport, new: Airport) -> str:
    """Say what an update would change."""
    shared = [on for on in new.dates if on in here.day_ids]
    differing = sum(here.day_ids[on] != new.day_ids[on] for on in shared)
    added = counted(len(new.dates) - len(shared), "date")
    return (
        f"{here.name} is kept here already. An update takes the file's set-up in place of yours, "
        f"adds {added} and replaces {counted(differing, 'day')}. Your other dates stay."
    )
