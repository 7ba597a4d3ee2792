"""Show the top of every page: which day is open, and how to bring another."""

from collections.abc import Iterator
from contextlib import contextmanager

import streamlit as st

from tbp.data import FILE_SUFFIXES, Upload, default_settings, read_day, samples
from tbp_core.day import Day, InputError, Problem, counted
from tbp_core.policies import Policy
from tbp_ui.background.open_days import OpenDay, open_day
from tbp_ui.components.controls import choose_option
from tbp_ui.components.heartbeat import refresh_soon
from tbp_ui.components.markup import show, show_text
from tbp_ui.components.table import show_table
from tbp_ui.navigation import go_to_page
from tbp_ui.offered import policies_for
from tbp_ui.panels.settings import edit_settings
from tbp_ui.reports.tables import Column, Row
from tbp_ui.storage.days import keep_day, kept_day_name, kept_days
from tbp_ui.view import FIRST_DAY, View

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
def day_bar(view: View, *, shows_search: bool = False, tour: bool = False) -> Iterator[OpenDay]:
    """Show the row at the top of a page, and yield the open day for the page's own controls.

    A search leads to the Analysis page, unless this page `shows_search` results itself.
    """
    with st.container(horizontal=True, vertical_alignment="center", key="day-bar"):
        day = choose_day(view)
        yield day
        edit_settings(view, day.day)
        if _show_search(view) and not shows_search:
            go_to_page("analysis")
        if (tour or view.step) and st.button("Back to the tour" if view.step else "Start the tour"):
            go_to_page("tour")
        show_text(day.day.origin, "badge")


def choose_day(view: View) -> OpenDay:
    """Offer the days and an upload, and return the day that is open."""
    view.own_days[:] = [own for own in view.own_days if own == view.day_id or kept_day_name(own)]
    names = {day_id: _label(day_id, view) for day_id in (*samples(), *view.own_days)}
    # No callback: Streamlit would also call it for this box's leftover from the page before.
    chosen = choose_option("Day", names, view.day_id, key=f"day-{view.revision}", width=250)
    if chosen != view.day_id:
        view.switch_day(chosen)
        refresh_soon(0.01)
    try:
        day = open_day(view.day_id)
    except InputError:
        view.notices.append("That day's stored copy cannot be read. Upload it again.")
        view.switch_day(FIRST_DAY)
        refresh_soon(0.01)
        day = open_day(view.day_id)
    view.day_settings = default_settings(day.day)
    # A press on the old day's tables can arrive together with the change of day.
    if st.session_state.setdefault("day-on-screen", view.day_id) != view.day_id:
        st.session_state["day-on-screen"], view.trip = view.day_id, None
    with st.popover("Upload a day", key=f"upload-{view.revision}"):
        _upload(view)
    if view.day_id not in samples():
        _show_source(day.day)
    return day


def _show_source(day: Day) -> None:
    # What was said when it was imported still holds, though its own tables give no cause now.
    now = set(map(str, day.warnings))
    earlier = [e for e in day.account.of("warning") if not any(e.text in text for text in now)]
    warnings = (*day.warnings, *(Problem(entry.source, entry.text) for entry in earlier))
    label = counted(len(warnings), "warning") if warnings else "Source"
    with st.popover(label, key="warn", on_change="rerun", help="How this day was read") as box:
        if box.open:
            with st.container(width=620):
                if warnings:
                    show_problems("warnings", warnings)
                show("account", account=day.account)


def choose_policy(
    day: OpenDay, label: str, key: str, current: Policy, *, besides: Policy | None = None
) -> Policy:
    """Offer the day's policies. A log of another day gives way to the first optimiser."""
    policies = policies_for(day.id)
    names = {name: f"{p.label}: {p.meaning}" for name, p in policies.items() if p is not besides}
    first = current.name if current.name in names else list(names)[1]
    return policies[choose_option(label, names, first, key=key, width=230)]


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
    kept = dict(kept_days())
    names = list(kept.values())
    kept |= {key: f"{name} ({key[:4]})" for key, name in kept.items() if names.count(name) > 1}
    return kept | {key: f"Sample {key}" for key in samples()}


def _label(day_id: str, view: View) -> str:
    if sample := samples().get(day_id):
        return f"{sample.title} (sample, {sample.options.bags:,} bags)"
    names = [kept_day_name(other) or "Deleted day" for other in view.own_days]
    name = names[view.own_days.index(day_id)]
    return f"{name} (uploaded{f', {day_id[:4]}' if names.count(name) > 1 else ''})"


def _upload(view: View) -> None:
    key = f"zip-{view.revision}"

    def load() -> None:
        st.session_state["refused"] = ()
        if not (files := uploaded_files(key)):
            return
        name = day_name_for(files)
        try:
            view.switch_day(keep_day(read_day(files, name)))
        except InputError as error:
            st.session_state["refused"] = error.problems
        except OSError as error:
            st.session_state["refused"] = (Problem(name, f"cannot be stored: {error}"),)

    upload = st.file_uploader(
        "A zip, a workbook or CSV files", FILE_TYPES, True, key=key, on_change=load
    )
    st.caption(
        "It needs areas, staffing, drive_times, belt_times, arrivals, departures, containers and "
        "bags. The day stays on this computer. The Data page can do more."
    )
    if upload and (problems := st.session_state.get("refused")):
        st.error(f"Not loaded: {counted(len(problems), 'problem')}. The open day stays.")
        with st.container(width=620):
            show_problems("problems", problems)


def show_problems(key: str, problems: tuple[Problem, ...]) -> None:
    """Show an input's problems as a table of file, row, column and cause."""
    columns = [Column("File"), Column("Row", "d"), Column("Column"), Column("Cause", kind="prose")]
    rows = [Row(at, (p.file, p.row, p.column, p.cause)) for at, p in enumerate(problems)]
    show_table(key, columns, rows)
