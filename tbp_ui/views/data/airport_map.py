"""Put the open day on an airport's map, and place its areas."""

import json
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import streamlit as st

from tbp.analysis import map_data
from tbp.data import HOW_ESTIMATED, OVERPASS_QUERY, AirportMap, MapPlacement, Points, read_map
from tbp_core.day import InputError, counted
from tbp_ui.background.open_days import OpenDay
from tbp_ui.components import mount, on_event
from tbp_ui.components.markup import show_text
from tbp_ui.navigation import go_to_page
from tbp_ui.palette import POLICY_COLOURS
from tbp_ui.panels.day_bar import choose_day, uploaded_files
from tbp_ui.storage.days import keep_day
from tbp_ui.view import View
from tbp_ui.views.data.uploads import read_once, show_refusal, upload_ids

BESIDE_STAND = np.array([0.0, 40.0])


@dataclass(eq=False)
class AreaPlacement:
    """This is a day on a map, with the places that the user has given its areas so far."""

    placement: MapPlacement
    chosen: str
    """The next click places this area."""
    placed: dict[str, Points] = field(default_factory=dict)
    clicks: int = 0

    @cached_property
    def picture(self) -> str:
        stands = [[name, *place.tolist()] for name, place in self.placement.matches.places.items()]
        return json.dumps(map_data(self.placement.airport) | {"stands": stands})

    def place(self, where: Points) -> None:
        self.placed[self.chosen], self.clicks = where, self.clicks + 1
        unplaced = (name for name in self.placement.default_places if name not in self.placed)
        self.chosen = next(unplaced, self.chosen)


def show_airport_map(view: View) -> None:
    """Take a map, and show the editor beside the stands that were found on it."""
    left, right = st.columns([1, 3], gap="medium")
    with left:
        with st.container(horizontal=True):
            day = choose_day(view)
        label = "OpenStreetMap data, as Overpass JSON or GeoJSON"
        st.file_uploader(label, ["json", "geojson", "gz", "zip"], True, key="map-file")
    if not (upload_ids("map-file") or len(day.day.tables["map_shapes"])):
        with right:
            show_text(
                "Put the day that is open on your own airport's map. tbp fetches nothing: run this "
                "query at overpass-turbo.eu with your airport's ICAO code, export the result as "
                "raw data or GeoJSON, and upload that file."
            )
            st.code(OVERPASS_QUERY, None, wrap_lines=True)
        return
    placing = read_once("map-placing", (day.id, upload_ids("map-file")), lambda: _placing(day))
    if isinstance(placing, InputError):
        with right:
            show_refusal("map", placing)
        return
    with right:
        _show_editor(view, placing)
    with left:
        _show_matches(placing.placement)


def _placing(day: OpenDay) -> AreaPlacement:
    files = uploaded_files("map-file")
    airport = read_map(files[-1]) if files else AirportMap.of(day.day.tables["map_shapes"])
    placement = MapPlacement(day.day, airport)
    placement.require_matches()
    return AreaPlacement(placement, next(iter(placement.default_places)))


def _show_editor(view: View, placing: AreaPlacement) -> None:
    placement, places = placing.placement, placing.placement.default_places | placing.placed
    with st.container(horizontal=True, vertical_alignment="bottom"):
        names, turn = list(places), f"{id(placing)}-{placing.clicks}"
        placing.chosen = st.selectbox(
            "Click the map to place this area", names, names.index(placing.chosen),
            key=f"area-{turn}", width=240,
        )  # fmt: skip
        stands, key = placement.matches.places, f"beside-{turn}"

        def beside() -> None:
            if (stand := st.session_state.get(key)) in stands:
                placing.place(stands[stand] + BESIDE_STAND)

        st.selectbox(
            "Or put it beside a stand", sorted(stands), None, key=key, on_change=beside, width=190
        )
        keep = st.button("Keep it and replay it", type="primary", key="map-keep")
    if keep:
        view.switch_day(keep_day(placement.on_map(placing.placed)))
        view.picture = "apron"
        go_to_page("control_room")
    guessed = placement.guessed(placing.placed)
    data = {
        "map": placing.picture,
        "areas": [[name, name not in guessed, *place.tolist()] for name, place in places.items()],
        "chosen": placing.chosen,
        "colour": POLICY_COLOURS["det"],
    }
    clicked = on_event("map-editor", "place", lambda where: placing.place(np.array(where, float)))
    mount("map_editor", "map-editor", data, on_place_change=clicked)
    text = f"Only guessed so far, and marked with a question mark: {counted(len(guessed), 'area')}."
    show_text(
        f"Dots are the day's stands. {text if guessed else 'Every area has its place.'}", "quiet"
    )


def _show_matches(placement: MapPlacement) -> None:
    found, estimated = placement.matches, int(placement.estimated.sum())
    total = len(found.places) + len(found.not_found)
    show_text(f"{len(found.places):,} of {counted(total, 'stand')} are on the map.", "strong")
    if placement.renamed:
        show_text("This day's stands were made up, so each becomes one of the map's.")
    for words, names, kind in (
        ("Not found", found.not_found, "notice"),
        ("In several places, so check them", found.doubtful, "plain"),
        ("Found only as gates", found.by_gate, "plain"),
    ):
        if names:
            show_text(f"{words}: {', '.join(names)}.", kind)
    drives = f"{counted(estimated, 'drive time')} will be estimated from distance: {HOW_ESTIMATED}."
    show_text(drives if estimated else "The day's own drive times stay as they are.")
