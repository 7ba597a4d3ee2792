"""Show the Airport tab: choose an airport or start one, fill in its set-up, and save it."""

import io
import zipfile
from dataclasses import dataclass

import streamlit as st

from tbp.data import Setup, map_file, setup_as_toml
from tbp_core.day import counted, listed
from tbp_ui.components.controls import choose_option
from tbp_ui.components.download import download_button
from tbp_ui.components.markup import show_text
from tbp_ui.panels.learning import show_learning
from tbp_ui.panels.saving import saving
from tbp_ui.storage.airports import Airport, airport_of, airports, create_airport, save_setup
from tbp_ui.storage.saved_files import file_stem
from tbp_ui.view import View
from tbp_ui.views.data.airport_map import show_day_on_map, show_setup_map
from tbp_ui.views.data.estimates import show_estimates
from tbp_ui.views.data.rebuilding import offer_rebuild
from tbp_ui.views.data.setup_cells import Faults
from tbp_ui.views.data.setup_draft import NEW_AIRPORT, USUAL_NAME, Draft
from tbp_ui.views.data.setup_form import SetupForm

NEW, ONE_DAY = "+new", "+day"
"""The picker offers these besides the airports, whose keys have no plus sign."""
MOST_CAUSES = 8


@dataclass
class _Choice:
    """This is the airport in the picker, which follows the open day to its own."""

    key: str = ""
    of_the_day: str = ""
    serial: int | None = None
    """It is that of the view which the picker follows."""
    saved: str = ""
    """This airport was saved last."""
    moves: int = 0
    """It is part of the picker's key, so that the picker starts afresh when it is set from here."""

    def move_to(self, key: str) -> None:
        self.key, self.moves = key, self.moves + 1


def show_airport(view: View) -> None:
    """Show the chosen airport's form, or the map for a day that has no airport."""
    every = airports()
    top = st.container(key="airport-top")  # it stays in view, as the form is long
    bar = top.container(horizontal=True, vertical_alignment="center", key="airport-bar")
    with bar:
        key = _choose(view, every)
    if key == ONE_DAY:
        show_day_on_map(view)
        show_estimates(view, None)
        return
    airport = every.get(key)
    draft = _draft_of(key, airport)
    with bar:
        pressed = st.button("Save", type="primary", key="airport-save")
    setup, faults = draft.read(airport.setup if airport else None)
    notices = top.container()  # always there, so that the form under it keeps its place
    with notices:
        if pressed:
            draft.refused = setup is None
            if setup:
                _save(key, setup)
        _show_notices(view, airport, draft, faults)
    with bar:
        _show_state(key, draft, setup)
    with st.container():
        if airport:
            show_learning(view, airport)
    form = SetupForm(draft, faults if draft.refused else Faults())
    form.show_main()
    form.show_rarer()
    show_setup_map(view, airport, draft, notices)
    show_estimates(view, airport)


def show_unsaved() -> None:
    """Remind the visitor, on another tab, of the set-ups that have unsaved changes."""
    names = [d.texts["name"] or USUAL_NAME for d in _drafts().values() if d.is_changed]
    if names:
        show_text(f"The Airport tab has unsaved changes to {listed(names)}.", "notice")


def _choice() -> _Choice:
    choice: _Choice = st.session_state.setdefault("airport-choice", _Choice())
    return choice


def _drafts() -> dict[str, Draft]:
    """Return this session's drafts by airport. They outlast the widgets, which a tab forgets."""
    drafts: dict[str, Draft] = st.session_state.setdefault("setup-drafts", {})
    for key in drafts.keys() - {NEW, *airports()}:
        del drafts[key]
    return drafts


def _choose(view: View, every: dict[str, Airport]) -> str:
    names = {key: every[key].name for key in sorted(every, key=lambda key: every[key].name)}
    names |= {NEW: "A new airport", ONE_DAY: "No airport: put one day on a map"}
    choice, own = _choice(), airport_of(view.day_id)
    usual = own.key if own else next(iter(every), NEW)
    if choice.serial != view.serial:  # the view has come from an address
        choice.move_to(view.setup_key)
        choice.serial, choice.of_the_day = view.serial, own.key if own else ""
    if own and own.key != choice.of_the_day and choice.key != ONE_DAY:
        choice.move_to(own.key)
    elif choice.key not in names:
        choice.move_to(usual)
    choice.of_the_day = own.key if own else ""
    box = f"airport-picker-{choice.moves}"
    choice.key = choose_option("Airport", names, choice.key, key=box, width=290)
    view.setup_key = "" if choice.key == usual else choice.key
    return choice.key


def _draft_of(key: str, airport: Airport | None) -> Draft:
    stored, drafts = airport.setup if airport else NEW_AIRPORT, _drafts()
    if key not in drafts or (drafts[key].base is not stored and not drafts[key].is_changed):
        drafts[key] = Draft.of(stored)
    return drafts[key]


def _discard(key: str) -> None:
    _drafts().pop(key, None)


def _save(key: str, setup: Setup) -> None:
    with saving() as saved:
        airport = create_airport(setup) if key == NEW else save_setup(key, setup)
    if saved:
        _discard(key)
        _choice().move_to(airport.key)
        _choice().saved = airport.key
        st.rerun()


def _show_state(key: str, draft: Draft, setup: Setup | None) -> None:
    if draft.is_changed:
        show_text(
            "Mistakes to mend" if draft.refused and not setup else "Unsaved changes", "strong"
        )
        st.button("Discard the changes", type="tertiary", on_click=_discard, args=(key,))
    elif _choice().saved == key:
        show_text("Saved.", "strong")
    show_text("Sheets and set-up files can be dropped on the Add files tab instead.", "badge")
    if setup:
        file = f"{file_stem(setup.name)}.{'zip' if setup.map else 'toml'}"
        download_button("Download the set-up", lambda: _as_file(setup), file, key="setup-file")


def _show_notices(view: View, airport: Airport | None, draft: Draft, faults: Faults) -> None:
    if draft.refused and faults.causes:
        st.error(f"Not saved: {counted(len(faults.causes), 'thing')} to mend. Your text is kept.")
        for cause in faults.causes[:MOST_CAUSES]:
            show_text(cause if cause.endswith("?") else f"{cause}.")
    if airport is None:
        return
    if not draft.is_changed:
        offer_rebuild(view, airport)
        if not airport.dates:
            show_text(
                "This airport has no days yet. Drop a flight list on the Add files tab.", "notice"
            )
    elif draft.base is not airport.setup and setup_as_toml(draft.base) != setup_as_toml(
        airport.setup
    ):
        show_text(
            "This set-up has changed since you began. Saving keeps those changes too, except "
            "where you have changed the same thing.",
            "notice",
        )


def _as_file(setup: Setup) -> bytes:
    text = setup_as_toml(setup).encode()
    if not (beside := map_file(setup)):
        return text
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(f"{file_stem(setup.name)}.toml", text)
        archive.writestr(beside.name, beside.data)
    return packed.getvalue()
