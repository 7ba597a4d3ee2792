"""The top of every page: which day is open, and how to bring another."""

import streamlit as st

from tbp_core import POLICIES, InputError
from tbp_core.analysis.words import POLICY_MEANINGS, POLICY_NAMES, counted
from tbp_core.day.problems import Problem
from tbp_core.day.read import read_day
from tbp_core.day.samples import samples
from tbp_core.day.sources import TEXT_SUFFIXES, WORKBOOK_SUFFIXES, Upload
from tbp_ui.background.library import OpenDay, open_day
from tbp_ui.components.heartbeat import refresh_soon
from tbp_ui.components.table import Column, Row, show_table
from tbp_ui.desk import FIRST_DAY, Desk
from tbp_ui.markup import show_text
from tbp_ui.panels.settings import edit_settings
from tbp_ui.store import keep_day, kept_day_name

FILE_TYPES = ["zip", *(suffix[1:] for suffix in TEXT_SUFFIXES + WORKBOOK_SUFFIXES)]


def uploaded(key: str) -> list[Upload]:
    return [Upload(file.name, file.getvalue()) for file in st.session_state.get(key) or []]


def name_of(files: list[Upload]) -> str:
    return files[0].name.rsplit(".", 1)[0] if len(files) == 1 else "My day"


def choose_day(desk: Desk) -> OpenDay:
    desk.own_days[:] = [own for own in desk.own_days if own == desk.day_id or kept_day_name(own)]
    options = [*samples(), *desk.own_days]
    # No callback: Streamlit would also call it for this box's leftover from the page before.
    chosen = st.selectbox(
        "Day",
        options,
        options.index(desk.day_id),
        format_func=lambda day_id: _label(day_id, desk),
        key=f"day-{desk.revision}",
        label_visibility="collapsed",
        width=270,
    )
    if chosen != desk.day_id:
        desk.switch_day(chosen)
        refresh_soon(0.01)
    try:
        day = open_day(desk.day_id)
    except InputError:
        desk.notices.append("That day's stored copy cannot be read. Upload it again.")
        desk.switch_day(FIRST_DAY)
        refresh_soon(0.01)
        day = open_day(desk.day_id)
    # A press on the old day's tables can arrive together with the change of day.
    if st.session_state.setdefault("day-on-screen", desk.day_id) != desk.day_id:
        st.session_state["day-on-screen"], desk.trip = desk.day_id, None
    with st.popover("Upload a day", key=f"upload-{desk.revision}"):
        _upload(desk)
    if warnings := day.day.warnings:
        with st.popover(counted(len(warnings), "warning"), key="warn", on_change="rerun") as box:
            if box.open:
                with st.container(width=620):
                    show_problems("warnings", warnings)
    return day


def choose_policy(label: str, key: str, current: str, *, besides: str = "") -> str:
    options = [policy for policy in POLICIES if policy != besides]
    return st.selectbox(
        label,
        options,
        options.index(current),
        format_func=lambda policy: f"{POLICY_NAMES[policy]}: {POLICY_MEANINGS[policy]}",
        key=key,
        label_visibility="collapsed",
        width=260,
    )


def end_day_bar(desk: Desk, day: OpenDay) -> None:
    """The settings, and what is made up."""
    edit_settings(desk)
    show_text(day.day.origin, "badge")


def _label(day_id: str, desk: Desk) -> str:
    if sample := samples().get(day_id):
        return f"{sample.title} (sample, {sample.recipe.bags:,} bags)"
    names = [kept_day_name(other) or "Deleted day" for other in desk.own_days]
    name = names[desk.own_days.index(day_id)]
    return f"{name} (uploaded{f', {day_id[:4]}' if names.count(name) > 1 else ''})"


def _upload(desk: Desk) -> None:
    key = f"zip-{desk.revision}"

    def load() -> None:
        st.session_state["refused"] = ()
        if not (files := uploaded(key)):
            return
        try:
            desk.switch_day(keep_day(read_day(files, name_of(files))))
        except InputError as error:
            st.session_state["refused"] = error.problems
        except OSError as error:
            st.session_state["refused"] = (Problem(name_of(files), f"cannot be stored: {error}"),)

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
    columns = [Column("File"), Column("Row", "d"), Column("Column"), Column("Cause", kind="prose")]
    rows = [Row(at, (p.file, p.row, p.column, p.cause)) for at, p in enumerate(problems)]
    show_table(key, columns, rows)
