"""Show the days and profiles that are kept on this computer."""

from functools import partial

import streamlit as st

from tbp.data import day_workbook, zipped
from tbp_core.day import listed
from tbp_ui.components.controls import ask_to_delete
from tbp_ui.components.download import download_button
from tbp_ui.components.markup import show_text
from tbp_ui.navigation import go_to_page
from tbp_ui.storage import records
from tbp_ui.storage.days import forget_day, kept_days, open_kept_day
from tbp_ui.storage.saved_files import all_exercises, name_of_profile, saved_profiles
from tbp_ui.view import FIRST_DAY, View


def show_kept_days(view: View) -> None:
    """List each kept day and profile, to replay, download or delete."""
    days, needed = kept_days(), records.days_in_use() | {e.day for e in all_exercises()}
    if not days:
        show_text("No day is kept yet.", "quiet")
    for day_id, name in days.items():
        with st.container(
            horizontal=True, vertical_alignment="center", border=True, key=f"kept-{day_id}"
        ):
            show_text(f"{name} ({day_id})")
            if st.button("Replay", key=f"open-{day_id}"):
                view.switch_day(day_id)
                go_to_page("control_room")
            for label, suffix in (("Download as zip", "zip"), ("Download as Excel", "xlsx")):
                make = partial(_contents, day_id, suffix)
                download_button(label, make, f"day-{day_id}.{suffix}", key=f"{suffix}-{day_id}")
            why = "An exercise or a saved attempt needs this day." if day_id in needed else None
            ask_to_delete(day_id, partial(_delete, view, day_id), obstacle=why, look="secondary")
    _show_profiles()


def _show_profiles() -> None:
    profiles, problems = saved_profiles()
    if profiles or problems:
        st.subheader("Profiles for flight lists")
    for path, profile in profiles.items():
        with st.container(horizontal=True, vertical_alignment="center", border=True):
            name = name_of_profile(path)
            show_text(
                f"{name}: for {listed([table.name for table in profile.tables]) or 'any table'}"
            )
            download_button("Download", profile.as_toml, f"{name}.toml", key=f"get-{path.stem}")
            ask_to_delete(path.stem, partial(path.unlink, missing_ok=True), look="secondary")
    for problem in problems:
        show_text(str(problem), "notice")


def _contents(day_id: str, suffix: str) -> bytes:
    day = open_kept_day(day_id)
    return zipped(day) if suffix == "zip" else day_workbook(day)


def _delete(view: View, day_id: str) -> None:
    forget_day(day_id)
    if view.day_id == day_id:
        view.switch_day(FIRST_DAY)
