"""Show a map on which the user places areas, and say which stands were found on it."""

import json
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import streamlit as st

from tbp.analysis import map_data
from tbp.data import GATE, STAND, AirportMap, MapPlacement, Points, match_stands
from tbp_core.day import Day, counted
from tbp_ui.components import mount, on_event
from tbp_ui.components.markup import show_text
from tbp_ui.palette import POLICY_COLOURS

BESIDE_STAND = np.array([0.0, 40.0])

Places = dict[str, tuple[float, float]]


@dataclass(eq=False)
class MapEditor:
    """An editor has a map, and perhaps a day on it that gives the stands and guesses the areas."""

    airport: AirportMap
    placement: MapPlacement | None
    chosen: str = ""
    """The next click places the area with this id."""
    clicks: int = 0

    @classmethod
    def of(cls, airport: AirportMap, day: Day | None) -> "MapEditor":
        """Start an editor, or raise InputError if the map has none of the day's stands."""
        placement = MapPlacement(day, airport) if day else None
        if placement:
            placement.require_matches()
        return cls(airport, placement)

    @cached_property
    def stands(self) -> dict[str, Points]:
        if self.placement:
            return self.placement.matches.places
        named = [s.name for s in self.airport.of_kind(STAND) if s.name]
        names = named or [gate.name for gate in self.airport.of_kind(GATE)]
        return match_stands(self.airport, names).places

    @cached_property
    def picture(self) -> str:
        stands = [[name, *place.tolist()] for name, place in self.stands.items()]
        return json.dumps(map_data(self.airport) | {"stands": stands})

    def show(self, areas: Mapping[str, str], placed: Places) -> None:
        """Show the editor for areas' names by id, and put the places that it gets in `placed`."""

        def place(where: Points) -> None:
            placed[self.chosen] = float(round(where[0])), float(round(where[1]))
            self.chosen = next((key for key in areas if key not in placed), self.chosen)
            self.clicks += 1

        keys, turn = list(areas), f"{id(self)}-{self.clicks}-{hash(tuple(areas.items()))}"

        def beside() -> None:
            if (stand := st.session_state.get(f"beside-{turn}")) in self.stands:
                place(self.stands[stand] + BESIDE_STAND)

        with st.container(horizontal=True):
            self.chosen = st.selectbox(
                "Click the map to place this area", keys,
                keys.index(self.chosen) if self.chosen in areas else 0, areas.__getitem__,
                key=f"area-{turn}", width=240,
            )  # fmt: skip
            st.selectbox(
                "Or put it beside a stand", sorted(self.stands), None, key=f"beside-{turn}",
                on_change=beside, width=190,
            )  # fmt: skip
        guesses = self.placement.default_places if self.placement else {}
        own = set(guesses) - set(self.placement.guessed({})) if self.placement else set()
        unsure = [key for key, name in areas.items() if key not in placed and name not in own]
        drawn = [
            [name, key not in unsure, *(placed.get(key) or guesses[name].tolist())]
            for key, name in areas.items()
            if key in placed or name in guesses
        ]
        data = {"map": self.picture, "areas": drawn, "chosen": areas[self.chosen]}
        clicked = on_event("map-editor", "place", lambda where: place(np.array(where, float)))
        data["colour"] = POLICY_COLOURS["det"]
        mount("map_editor", "map-editor", data, on_place_change=clicked)
        text = f"Not placed yet, so tbp guesses: {counted(len(unsure), 'area')}."
        dots = f"Dots are the {'day' if self.placement else 'map'}'s stands."
        show_text(f"{dots} {text if unsure else 'Every area has its place.'}", "quiet")

    def show_matches(self) -> None:
        if not self.placement:
            show_text(f"The map names {counted(len(self.stands), 'stand')}.", "strong")
            return
        found = self.placement.matches
        total = len(found.places) + len(found.not_found)
        show_text(f"{len(found.places):,} of {counted(total, 'stand')} are on the map.", "strong")
        if self.placement.renamed:
            show_text("This day's stands were made up, so each becomes one of the map's.")
        for words, names, kind in (
            ("Not found", found.not_found, "notice"),
            ("In several places, so check them", found.doubtful, "plain"),
            ("Far from their neighbours by name, so check them", list(found.strays), "notice"),
            ("Found only as gates", found.by_gate, "plain"),
        ):
            if names:
                show_text(f"{words}: {', '.join(names)}.", kind)
