"""Ask which airport dropped files belong to, and work out the set-up that they then have."""

import re
from dataclasses import dataclass, replace
from datetime import date
from itertools import chain, count
from typing import Any

import streamlit as st

from tbp.data import (
    AirportSheets,
    Area,
    Hints,
    ImportFiles,
    ImportReport,
    Profile,
    Setup,
    SortedFiles,
    airport_sheets,
    checked,
    fits,
    plain_name,
    read_sheets_into,
    setup_in_words,
    with_saved,
)
from tbp_core.day import listed
from tbp_ui.components.controls import remembered
from tbp_ui.components.markup import show_text
from tbp_ui.storage.airports import Airport, airport_named, airports
from tbp_ui.storage.saved_files import name_of_profile, saved_profiles
from tbp_ui.streamlit_patches import Container
from tbp_ui.view import View
from tbp_ui.views.data.drop import Drop
from tbp_ui.views.data.setup_draft import USUAL_NAME

NEW, NO_AIRPORT, OPEN_DAY = "<new>", "<none>", "<open day>"
"""These are no airport's key."""
CHOSEN, NAME = "drop-airport", "drop-name"
_PARTS = {
    "areas": "areas",
    "drives": "drive times",
    "belts": "belt times",
    "roster": "roster",
    "drivers": "drivers",
    "figures": "figures",
    "timezone": "time zone",
    "currency": "currency",
}


@dataclass(frozen=True)
class Dropped:
    """This is a drop with its files opened, and the two halves of the page that shows it."""

    view: View
    drop: Drop
    files: SortedFiles
    inputs: ImportFiles
    left: Container
    right: Container

    @property
    def inputs_key(self) -> tuple[int, str]:
        """Return what changes whenever the files would be read in another way."""
        return self.drop.files.version, repr(self.drop.profile)

    def remember(self, key: str, usual: Any) -> dict[str, Any]:
        """Return the arguments for a widget whose value stays with the drop."""
        return remembered(self.drop.said, key, usual)

    def sheets(self, setup: Setup | None) -> AirportSheets:
        return airport_sheets(self.inputs, self.drop.profile, setup)


def likely_airport(dropped: Dropped) -> Airport | None:
    """Return the chosen airport, or else the one that has had such files or is waiting for some."""
    every, code = airports(), dropped.drop.profile.airport.casefold() * dropped.drop.changed
    if (chosen := dropped.drop.said.get(CHOSEN)) is not None:
        return every.get(chosen)
    if dropped.files.setup:
        return airport_named(dropped.files.setup.name)
    sheets = [table for table, _ in dropped.sheets(None).tables]
    named = {plain_name(cell) for one in sheets for row in (one.headings, *one.top) for cell in row}
    for airport in every.values():
        if named.issuperset(map(plain_name, airport.setup.area_names)):
            return airport
    for airport in every.values():
        for profile in airport.setup.profiles.values():
            if fits(profile, dropped.inputs) and code in ("", profile.airport.casefold()):
                return airport
    return next((airport for airport in every.values() if not airport.dates), None)


def saved_that_fit(dropped: Dropped) -> dict[str, Profile]:
    """Return by name the profiles for these headings: the airport's, or else the loose ones."""
    airport, inputs = likely_airport(dropped), dropped.inputs
    setups = filter(None, (airport.setup if airport else None, dropped.files.setup))
    own = {name: one for setup in setups for name, one in setup.profiles.items()}
    loose = {name_of_profile(path): one for path, one in reversed(saved_profiles()[0].items())}
    found = ({n: one for n, one in saved.items() if fits(one, inputs)} for saved in (own, loose))
    return dict(reversed(next(filter(None, found), {}).items()))


def follow_saved_profiles(dropped: Dropped) -> None:
    """Read the files by a profile among them or the saved ones, until the user chooses."""
    drop = dropped.drop
    if drop.changed and drop.profile.tables and not fits(drop.profile, dropped.inputs):
        drop.changed = False
    given = [one for one in dropped.files.profiles if one not in drop.said.get("profiles", ())]
    if given or not drop.changed:
        saved = saved_that_fit(dropped).values() if drop.use_saved else ()
        first = dropped.files.profiles[0] if dropped.files.profiles else Profile()
        drop.profile, drop.changed = with_saved(first, saved, dropped.inputs), False
        drop.said["profiles"] = dropped.files.profiles


def choose_airport(dropped: Dropped, usual: str, others: dict[str, str] | None = None) -> str:
    """Offer the airports, a new one and some `others`, and return the key that is chosen."""
    names = {key: one.name for key, one in airports().items()} | {NEW: "A new airport"}
    names |= others or {}
    if dropped.drop.said.get(CHOSEN) not in names:
        dropped.drop.said.pop(CHOSEN, None)
    bound = dropped.remember(CHOSEN, usual)
    return st.selectbox("They belong to", list(names), 0, names.__getitem__, **bound)


def starting_setup(dropped: Dropped, key: str, *, ask_areas: bool) -> Setup:
    """Return the set-up before the sheets change it, asking for a new airport's names."""
    given = dropped.files.setup
    if airport := airports().get(key):
        own = airport.setup
        profiles = {**own.profiles, **(given.profiles if given else {})}
        return replace(given or own, name=own.name, profiles=profiles)
    usual = given.name if given else dropped.drop.profile.airport or USUAL_NAME
    numbered = chain([usual], (f"{usual} {number}" for number in count(2)))
    usual = next(name for name in numbered if not airport_named(name))
    name = st.text_input("Its name", max_chars=80, **dropped.remember(NAME, usual))
    setup = replace(given or Setup(name="", areas=()), name=(name or "").strip() or usual)
    if ask_areas and not given:
        typed = st.text_input(
            "Its infeed areas",
            placeholder="North hall, Basement, T2 East",
            help="An infeed area is a place where transfer bags are put on the conveyors.",
            **dropped.remember("drop-areas", ""),
        )
        names = filter(None, map(str.strip, re.split("[,;]", typed or "")))
        setup = replace(setup, areas=tuple(map(Area, names)))
    return setup


def with_sheets(
    dropped: Dropped, start: Setup, hints: Hints, report: ImportReport, on: date | None = None
) -> Setup:
    """Return the set-up with what the dropped sheets give, or raise InputError."""
    if not (sheets := dropped.sheets(start)).tables:
        return checked(start, "the airport")
    return read_sheets_into(start, sheets, dropped.drop.profile, hints, report, on).setup


def show_setup(setup: Setup, airport: Airport | None) -> None:
    """Say what a new or changed set-up holds. One that stays as it is needs no word."""
    old = vars(airport.setup) if airport else {}
    changed = [words for part, words in _PARTS.items() if old.get(part) != getattr(setup, part)]
    if not changed:
        return
    with st.container(border=True, gap="xxsmall", key="drop-setup"):
        title = f"These files replace its {listed(changed, 8)}" if airport else "The airport"
        show_text(title, "strong")
        for line in setup_in_words(setup):
            show_text(line)
        show_text("You can change any of this later, on the Airport tab.", "quiet")
