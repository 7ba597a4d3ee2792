"""Ask what to take from uploaded flight lists, and how."""

import zoneinfo
from collections.abc import Mapping
from functools import cache, partial
from typing import Any

import streamlit as st

from tbp.data import BAGS_AN_ARRIVAL, ImportReport, Profile
from tbp_ui.views.data import choices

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


def show_main_options(report: ImportReport, has_legs: bool) -> None:
    """Ask for the airport, the date and the time zone."""
    profile = choices.current()
    # A read that names the airport counts none, so the list is kept from the one before.
    airports = st.session_state.setdefault("import-airports", {})
    airports |= dict(report.airports.most_common(MOST_AIRPORTS))
    dates = [str(day) for day in sorted(report.dates)]
    chosen = st.session_state.get("import-date")
    first, second, third = st.columns(3)
    with first:
        hint = "Choose or type its code" if has_legs else "Type a name for the day"
        bound = choices.bind("import-airport", profile.airport or None, partial(_set, "airport"))
        _choose_or_type("Airport", [*airports, profile.airport], hint, bound)
    with second:
        hint = "Choose one" if len(dates) > 1 else next(iter(dates), "Type it: 2026-03-09")
        bound = choices.bind(
            "import-date-box", chosen, lambda day: st.session_state.update({"import-date": day})
        )
        _choose_or_type("Date to import", [*dates, chosen], hint, bound)
    with third:
        bound = choices.bind("import-zone", profile.timezone or None, partial(_set, "timezone"))
        _choose_or_type("Time zone", [profile.timezone, *_zones()], "Only for times in UTC", bound)


def _set(name: str, value: Any) -> None:
    """Set a field of the profile. An emptied widget puts it back to its default."""
    choices.change(**{name: getattr(Profile(), name) if value in ("", None) else value})


def _choose_or_type(label: str, options: list[Any], hint: str, bound: dict[str, Any]) -> None:
    distinct = list(dict.fromkeys(filter(None, options)))
    st.selectbox(label, distinct, None, placeholder=hint, accept_new_options=True, **bound)


def show_rarer_options() -> None:
    """Ask how to read doubtful rows, and how to make up what is missing."""
    profile = choices.current()

    def bound(name: str, empty: Any = None) -> dict[str, Any]:
        value = getattr(profile, name)
        return choices.bind(
            f"import-{name}", empty if value is None else value, partial(_set, name)
        )

    cells = [cell for _ in range(3) for cell in st.columns(3)]
    for cell, (name, (label, options)) in zip(cells, _RARER.items(), strict=False):
        cell.selectbox(label, list(options), format_func=options.__getitem__, **bound(name, ""))
    usual = f"{BAGS_AN_ARRIVAL} an arrival"
    cells[6].number_input(
        "Made-up transfer bags", 1, 2_000_000, None, 1000, placeholder=usual, **bound("bags")
    )
    cells[7].number_input(
        "Bags a passenger (an assumption)", 0.01, 10.0, step=0.1, **bound("bags_per_passenger")
    )
    cells[8].number_input("Seed for what is made up", 0, 2**53 - 1, **bound("seed"))


@cache
def _zones() -> list[str]:
    return sorted(
        zone for zone in zoneinfo.available_timezones() if "/" in zone and "Etc" not in zone
    )
