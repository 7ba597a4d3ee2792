"""Take a map, for an airport's set-up or for one day that has no airport."""

from contextlib import suppress
from functools import partial

import numpy as np
import streamlit as st

from tbp.data import HOW_ESTIMATED, OVERPASS_QUERY, AirportMap, MapPlacement, Upload, read_map
from tbp_core.day import Day, InputError, counted
from tbp_ui.background.open_days import open_day
from tbp_ui.components.markup import show_text
from tbp_ui.navigation import go_to_page
from tbp_ui.panels.day_bar import choose_day, show_problems, uploaded_files
from tbp_ui.panels.saving import saving
from tbp_ui.storage.airports import Airport
from tbp_ui.storage.days import keep_day
from tbp_ui.streamlit_patches import Container
from tbp_ui.view import View
from tbp_ui.views.data.map_editor import MapEditor, Places
from tbp_ui.views.data.setup_draft import Draft
from tbp_ui.views.data.uploads import read_once

DROPPED = "dropped-map"
"""The session holds a map's `Upload` under this key until it is used, wherever it came in."""
_OPEN, _WANTED, _TURN = "setup-map", "map-wanted", "map-uploads"


def show_setup_map(view: View, airport: Airport | None, draft: Draft, notices: Container) -> None:
    """Show the form's part for the map. One that was dropped elsewhere is offered in `notices`."""
    refused, wanted = None, st.session_state.pop(_WANTED, False)
    if upload := st.session_state.get(DROPPED):
        day = _day_of(view, airport)
        editor = read_once("map-offered", (upload, id(day)), lambda: _editor(upload, day))
        if isinstance(editor, InputError):
            refused = editor
        elif wanted:
            draft.use_map(editor.airport)
            _forget()
            st.session_state[_OPEN] = True
            st.rerun()
        with notices, st.container(horizontal=True, vertical_alignment="center"):
            show_text(f"The map {upload.name} {'does not fit' if refused else 'is waiting'}.")
            if not refused:
                st.button("Use it for this airport", on_click=_want)
            st.button("Forget it", type="tertiary", on_click=_forget)
    with st.expander("Map", key=_OPEN, on_change="rerun") as box:
        if refused:
            with st.container() if box.open else notices:
                _show_refusal(refused, "map-refused")
        if box.open:
            _show_map_part(_day_of(view, airport), draft)


def _show_map_part(day: Day | None, draft: Draft) -> None:
    left, right = st.columns([1, 3], gap="medium")
    with left:
        _offer_upload(wanted=True)
    if (airport := draft.map) is None:
        with right:
            _show_query(
                "With a map, the apron is drawn as it is, and missing drives are estimated."
            )
        return
    editor = read_once("map-editing", (airport, id(day)), lambda: MapEditor.of(airport, day))
    with right:
        if isinstance(editor, InputError):
            _show_refusal(editor)
        elif draft.area_names:
            editor.show(draft.area_names, draft.places)
        else:
            show_text("Name the infeed areas, and then place them here.", "notice")
    with left:
        if not isinstance(editor, InputError):
            editor.show_matches()
        show_text(f"A drive that the set-up does not give is estimated: {HOW_ESTIMATED}.")
        st.button("Remove the map", type="tertiary", on_click=partial(draft.use_map, None))


def show_day_on_map(view: View) -> None:
    """Take a map for the open day, and keep the day on it as a new one."""
    left, right = st.columns([1, 3], gap="medium")
    with left:
        with st.container(horizontal=True):
            day = choose_day(view)
        _offer_upload(wanted=False)
        if upload := st.session_state.get(DROPPED):
            with st.container(horizontal=True, vertical_alignment="center"):
                show_text(upload.name)
                st.button("Forget it", type="tertiary", on_click=_forget)
    if not (upload or len(day.day.tables["map_shapes"])):
        with right:
            _show_query("Put the day that is open on your own airport's map.")
        return
    placing = read_once("map-placing", (day.id, upload), lambda: _placing(upload, day.day))
    if isinstance(placing, InputError):
        with right:
            _show_refusal(placing)
        return
    editor, placement, placed = placing
    with right:
        editor.show({name: name for name in placement.default_places}, placed)
    with left:
        if st.button("Keep it and replay it", type="primary", key="map-keep"):
            _keep(view, placement, placed)
        editor.show_matches()
        estimated = counted(count := int(placement.estimated.sum()), "drive time")
        drives = f"{estimated} will be estimated from distance: {HOW_ESTIMATED}."
        show_text(drives if count else "The day's own drive times stay as they are.")


def _keep(view: View, placement: MapPlacement, placed: Places) -> None:
    with saving() as saved:
        view.switch_day(keep_day(placement.on_map({a: np.array(p) for a, p in placed.items()})))
    if saved:
        _forget()
        view.picture = "apron"
        go_to_page("control_room")


def _editor(upload: Upload, day: Day | None) -> MapEditor:
    return MapEditor.of(read_map(upload), day)


def _placing(upload: Upload | None, day: Day) -> tuple[MapEditor, MapPlacement, Places]:
    editor = MapEditor.of(
        read_map(upload) if upload else AirportMap.of(day.tables["map_shapes"]), day
    )
    assert editor.placement
    return editor, editor.placement, {}


def _day_of(view: View, airport: Airport | None) -> Day | None:
    """Return the open day if it is the airport's, or else the latest that can be read."""
    ids = list(airport.day_ids.values())[::-1] if airport else []
    for day_id in sorted(ids, key=lambda day_id: day_id != view.day_id)[:3]:
        with suppress(InputError):
            return open_day(day_id).day
    return None


def _offer_upload(*, wanted: bool) -> None:
    """Show an uploader that hands its file over at once, as a closed tab would lose it."""
    key = f"map-file-{st.session_state.get(_TURN, 0)}"

    def take() -> None:
        if files := uploaded_files(key):
            turn = st.session_state.get(_TURN, 0) + 1
            st.session_state.update({DROPPED: files[-1], _WANTED: wanted, _TURN: turn})

    label = "OpenStreetMap data, as Overpass JSON or GeoJSON"
    st.file_uploader(label, ["json", "geojson", "gz", "zip"], key=key, on_change=take)


def _want() -> None:
    st.session_state[_WANTED] = True


def _forget() -> None:
    for key in (DROPPED, _WANTED, "map-offered"):
        st.session_state.pop(key, None)


def _show_query(purpose: str) -> None:
    show_text(
        f"{purpose} tbp fetches nothing: run this query at overpass-turbo.eu with your airport's "
        "ICAO code, export the result as raw data or GeoJSON, and upload that file."
    )
    st.code(OVERPASS_QUERY, None, wrap_lines=True)


def _show_refusal(error: InputError, key: str = "map-problems") -> None:
    st.error("This map cannot be used.")
    show_problems(key, error.problems)
