"""Show the top of every page: which day is open, and which others there are."""

from collections.abc import Iterator
from contextlib import contextmanager

import streamlit as st

from tbp.data import DISPATCHERS, FILE_SUFFIXES, Upload, badge_of, kept_as_coming, samples
from tbp_core.day import Day, InputError, Problem, counted
from tbp_core.policies import DET, SEMI, STO, Policy
from tbp_ui.background.open_days import OpenDay, open_as_shown, open_day
from tbp_ui.components import mount
from tbp_ui.components.controls import choose_option
from tbp_ui.components.heartbeat import refresh_soon
from tbp_ui.components.markup import show, show_text
from tbp_ui.components.table import show_table
from tbp_ui.navigation import go_to_page
from tbp_ui.offered import policies_for
from tbp_ui.panels.settings import edit_settings
from tbp_ui.reports.tables import Column, Row
from tbp_ui.research import follow_research
from tbp_ui.storage.airports import airport_of
from tbp_ui.storage.days import (
    airport_days,
    current_build,
    kept_day_name,
    kept_days,
    loose_days,
    told_apart,
)
from tbp_ui.view import FIRST_DAY, View, current_view

FILE_TYPES = [suffix[1:] for suffix in FILE_SUFFIXES]


def uploaded_files(key: str) -> list[Upload]:
    """Return the files in the uploader that has this key, without any that the server has lost."""
    held = st.session_state.get(key) or []
    files = held if isinstance(held, list) else [held]
    return [Upload(file.name, file.getvalue()) for file in files if hasattr(file, "getvalue")]


def day_name_for(files: list[Upload]) -> str:
    """Suggest a name for the day in these files."""
    return files[0].name.rsplit(".", 1)[0] if len(files) == 1 else "My day"


@contextmanager
def day_bar(view: View, *, shows_search: bool = False) -> Iterator[OpenDay]:
    """Show the row at the top of a page, and yield the open day for the page's own controls.

    A search leads to the Review page, unless this page `shows_search` results itself.
    """
    follow_research(view)
    with st.container(horizontal=True, vertical_alignment="center", key="day-bar"):
        day = choose_day(view)
        yield day
        edit_settings(view, day)
        if _show_search(view) and not shows_search:
            go_to_page("review")
        if view.step:
            _offer_way_back()
        show_text(badge_of(day.day), "badge")
    _offer_newer_build(view)


def _offer_way_back() -> None:
    pressed = st.button("Back to the story", type="primary", help="The key L does the same.")
    if mount("way_back", "way-back", {}, on_back_change=lambda: None).get("back") or pressed:
        go_to_page("briefing")


def choose_day(view: View) -> OpenDay:
    """Offer the kept days and the samples, and return the day that is open."""
    names = _labels(view.day_id)
    # No callback: Streamlit would also call it for this box's leftover from the page before.
    chosen = choose_option("Day", names, view.day_id, key=f"day-{view.revision}", width=290)
    if chosen != view.day_id:
        view.switch_day(chosen)
        refresh_soon(0.01)
    try:
        day = open_as_shown(view.day_id)
    except InputError:
        view.note_missing("copy")
        view.switch_day(FIRST_DAY)
        refresh_soon(0.01)
        day = open_day(view.day_id)
    view.take_defaults(day.day)
    # A press on the old day's tables can arrive together with the change of day.
    trips = range(len(day.timeline.hub.trip_names))
    if view.day_on_screen not in ("", view.day_id) or (view.trip or 0) not in trips:
        view.trip = None
    view.day_on_screen = view.day_id
    if view.day_id not in samples():
        _show_source(open_day(day.id).day)
    return day


def _labels(open_id: str) -> dict[str, str]:
    """Name the days to choose from. A replaced or deleted day is among them only while open."""
    names = airport_days() | {key: f"{name} (uploaded)" for key, name in loose_days().items()}
    names |= {key: f"{name} (coming)" for key, name in names.items() if kept_as_coming(key)}
    if open_id not in names and open_id not in samples():
        name = kept_day_name(open_id) or "Deleted day"
        names = {open_id: f"{name} (earlier)" if airport_of(open_id) else name} | names
    return told_apart(names) | {
        key: f"{one.title} (sample, {one.options.bags:,} bags)" for key, one in samples().items()
    }


def _offer_newer_build(view: View) -> None:
    # In a box that is always there, or all below it would be drawn anew when it goes.
    box, newer = st.empty(), current_build(view.day_id)
    if newer != view.day_id:
        with box.container(horizontal=True, vertical_alignment="center"):
            show_text("A newer build of this date has replaced the day that is open.", "notice")
            st.button("Open the newer build", on_click=view.switch_day, args=(newer,))


def _show_source(day: Day) -> None:
    # What was said when it was imported still holds, though its own tables give no cause now.
    now = set(map(str, day.warnings))
    earlier = [e for e in day.account.of("warning") if not any(e.text in text for text in now)]
    warnings = (*day.warnings, *(Problem(entry.source, entry.text) for entry in earlier))
    label = counted(len(warnings), "warning") if warnings else "Source"
    with st.popover(label, key="warn", on_change="rerun", help="How this day was read") as box:
        if box.open:
            with st.container(width=620):
                show_text(f"{day.origin}.", "strong")
                if warnings:
                    show_problems("warnings", warnings)
                show("account", account=day.account)


def choose_policy(
    day: OpenDay, label: str, key: str, current: Policy, *, widest: int = 310
) -> Policy:
    """Offer the day's policies. One that is gone, such as a deleted log, gives way to another."""
    policies, hidden = policies_for(day.id), None if current_view().research else STO
    names = {name: f"{p.label}: {p.meaning}" for name, p in policies.items() if p != hidden}
    first = next(name for name in (current.name, DISPATCHERS, DET.name, SEMI.name) if name in names)
    width = min(widest, max(230, 45 + 6 * len(names[first])))  # in pixels, to fit its words
    # Each day has its own box, or the choice of the day before would overrule this day's usual.
    return policies[choose_option(label, names, first, key=f"{key}-{day.id}", width=width)]


def _show_search(view: View) -> bool:
    """Show the search box, and tell whether something was just looked up."""

    def search() -> None:
        if text := st.session_state.get("search-day", "").strip():
            view.look_up(text)
            st.session_state["search-day"], st.session_state["searched"] = "", True

    st.text_input(
        "Find a flight, container, trip, stand or airline", key="search-day", on_change=search,
        placeholder="Find a flight…", label_visibility="collapsed", width=125, max_chars=80,
    )  # fmt: skip
    return bool(st.session_state.pop("searched", False))


def every_day() -> dict[str, str]:
    """Return the names of the kept days and the samples, by id."""
    return told_apart(kept_days()) | {key: f"Sample {key}" for key in samples()}


def show_problems(key: str, problems: tuple[Problem, ...]) -> None:
    """Show an input's problems as a table of file, row, column and cause."""
    columns = [Column("File"), Column("Row", "d"), Column("Column"), Column("Cause", kind="prose")]
    rows = [Row(at, (p.file, p.row, p.column, p.cause)) for at, p in enumerate(problems)]
    show_table(key, columns, rows)
