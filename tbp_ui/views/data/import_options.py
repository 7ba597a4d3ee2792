"""Ask what to take from uploaded flight lists, and how."""

import zoneinfo
from collections.abc import Mapping, Sequence
from datetime import date
from functools import cache, partial
from typing import Any

import streamlit as st

from tbp.data import BAGS_AN_ARRIVAL, ImportReport, Profile
from tbp_ui.components.controls import bind
from tbp_ui.view import current_view
from tbp_ui.views.data.drop import Drop

MOST_AIRPORTS = 400
_RARER: Mapping[str, tuple[str, Mapping[str | None, str]]] = {
    "dates": (
        "Dates like 03/09/2026",
        {"": "Work it out from the files", "day-first": "Day-first", "month-first": "Month-first"},
    ),
    "times": ("Times without a zone", {"": "Work it out", "local": "Local time", "utc": "UTC"}),
    "pending": (
        "Flights that were still expected",
        {"never": "Taken as cancelled", "operate": "Operate, at their estimate"},
    ),
    "codeshares": ("Codeshare rows", {"merge": "Merge them", "keep": "Keep each as a flight"}),
    "unnamed_extras": (
        "Rows with no number and no schedule",
        {"skip": "Leave them out", "keep": "Take them as extra flights"},
    ),
    "unreadable": (
        "Rows with a time that cannot be read",
        {"refuse": "Stop, and list them", "skip": "Leave them out"},
    ),
}


def show_main_options(
    drop: Drop, report: ImportReport, chosen: Sequence[date], has_legs: bool
) -> None:
    """Ask for the dates to take, and in a file of legs for the airport."""
    profile = drop.profile
    # A read that names the airport counts none, so the list is kept from the one before.
    airports = drop.said.setdefault("airports-seen", {})
    airports |= dict(report.airports.most_common(MOST_AIRPORTS))
    dates = [str(on) for on in sorted(report.dates)]
    first, last = (str(chosen[at]) if chosen else None for at in (0, -1))

    def set_date(end: str, text: str | None) -> None:
        try:
            setattr(drop, end, date.fromisoformat(text.strip()) if text else None)
        except ValueError:
            current_view().notices.append("Write the date like 2026-03-09.")
        else:
            drop.last = drop.last or (chosen[-1] if end == "first" and chosen[1:] else None)

    with st.container(horizontal=True):
        if has_legs:
            bound = bind("import-airport", profile.airport or None, partial(_set, drop, "airport"))
            _choose_or_type("Airport code", [*airports, profile.airport], "Choose or type", bound)
        first = str(drop.first) if drop.first else first
        bound = bind("import-first", first, partial(set_date, "first"))
        label = "From" if len(dates) > 1 else "Date"
        _choose_or_type(label, [*dates, first], "Type it: 2026-03-09", bound)
        if len(dates) > 1:
            later = [on for on in dates if on >= (first or on)]
            _choose_or_type(
                "Until", later, "", bind("import-last", last, partial(set_date, "last"))
            )


def _set(drop: Drop, name: str, value: Any) -> None:
    """Set a field of the profile. An emptied widget puts it back to its default."""
    drop.change(**{name: getattr(Profile(), name) if value in ("", None) else value})


def _choose_or_type(label: str, options: list[Any], hint: str, bound: dict[str, Any]) -> None:
    distinct = list(dict.fromkeys(filter(None, options)))
    st.selectbox(label, distinct, None, placeholder=hint, accept_new_options=True, **bound)


def show_rarer_options(drop: Drop) -> None:
    """Ask how to read doubtful rows, and how to make up what is missing."""
    profile = drop.profile

    def bound(name: str, empty: Any = None) -> dict[str, Any]:
        value = getattr(profile, name)
        return bind(f"import-{name}", empty if value is None else value, partial(_set, drop, name))

    cells = [cell for _ in range(5) for cell in st.columns(2)]
    for cell, (name, (label, options)) in zip(cells, _RARER.items(), strict=False):
        cell.selectbox(label, list(options), format_func=options.__getitem__, **bound(name, ""))
    usual = f"About {BAGS_AN_ARRIVAL} an arrival"
    cells[6].number_input(
        "Made-up transfer bags", 1, 2_000_000, None, 1000, placeholder=usual, **bound("bags")
    )
    cells[7].number_input(
        "Bags a passenger (an assumption)", 0.01, 10.0, step=0.1, **bound("bags_per_passenger")
    )
    if current_view().research or profile.seed:
        cells[9].number_input("Seed for what is made up", 0, 2**53 - 1, **bound("seed"))
    with cells[8]:
        zone = bind("import-zone", profile.timezone or None, partial(_set, drop, "timezone"))
        _choose_or_type("Time zone", [profile.timezone, *_zones()], "Only for times in UTC", zone)


@cache
def _zones() -> list[str]:
    return sorted(
        zone for zone in zoneinfo.available_timezones() if "/" in zone and "Etc" not in zone
    )
