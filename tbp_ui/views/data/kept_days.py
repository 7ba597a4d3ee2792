"""Show the days and profiles that are kept on this computer, the days by airport and date."""

from collections.abc import Callable, Collection, Sequence
from functools import partial

import streamlit as st

from tbp.data import day_path, day_workbook, zipped
from tbp_core.day import InputError, counted, listed
from tbp_ui.components.controls import ask_to_delete, choose_option
from tbp_ui.components.download import download_button
from tbp_ui.components.markup import show_text
from tbp_ui.components.table import show_table
from tbp_ui.navigation import go_to_page
from tbp_ui.reports.tables import Column, Row
from tbp_ui.storage.airport_files import export_airport, export_name
from tbp_ui.storage.airports import (
    Airport,
    airport_of,
    airport_problems,
    airports,
    delete_airport,
    delete_dates,
    needed_days,
)
from tbp_ui.storage.database import LockedError
from tbp_ui.storage.days import (
    forget_day,
    kept_day_name,
    kept_days,
    loose_days,
    open_kept_day,
    told_apart,
)
from tbp_ui.storage.saved_files import name_of_profile, saved_profiles
from tbp_ui.view import FIRST_DAY, View
from tbp_ui.views.data.giving_days import offer_to_give
from tbp_ui.views.data.rebuilding import offer_rebuild

EXPORT_HELP = "One file with the set-up, days, logs, what-ifs and exercises, for a colleague"
NEEDED = "An exercise or a saved attempt needs this day."


def show_kept_days(view: View) -> None:
    """List an airport's days, the days of no airport, and the profiles of none."""
    needed, every, loose = _needed(), airports(), loose_days()
    for problem in airport_problems():
        show_text(f"{problem}. tbp leaves this airport alone until that is mended.", "notice")
    if every:
        _show_airport(view, every, needed)
    if loose:
        _show_loose_days(view, loose, needed)
    if not (every or loose):
        show_text("No day is kept yet.", "quiet")
    _show_profiles()


def _needed() -> Collection[str]:
    """Return the days that must stay, which are all if the attempts cannot be read."""
    try:
        return needed_days()
    except LockedError:
        raise
    except InputError as error:
        show_text(f"{error}. No day can be deleted until that is mended.", "notice")
        return kept_days()


def _show_airport(view: View, every: dict[str, Airport], needed: Collection[str]) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        airport = _choose_airport(view, every)
        show_text(airport.in_words() + ".", "lead")
        if len(airport.dates) > 1 and st.button("Review its days"):
            view.show_period(airport.key)
            go_to_page("review")
        export, slot = partial(export_airport, airport.key), f"export-{airport.key}"
        download_button("Export", export, export_name(airport), key=slot, help=EXPORT_HELP)
        ask_to_delete(
            f"airport-{airport.key}", partial(_delete, view, partial(delete_airport, airport.key)),
            label="Delete the airport", warning=_what_goes(airport, needed), look="secondary",
        )  # fmt: skip
    offer_rebuild(view, airport)
    if not airport.dates:
        return
    stale, rows = set(airport.stale_dates), []
    for on in reversed(airport.dates):
        kept = airport.kept[on]
        state = "Needs rebuilding" if on in stale else "Up to date"
        state = state if day_path(kept.day).is_file() else "Its file is missing"
        rows.append(
            Row(kept.day, (str(on), f"{on:%A}", state, kept.day, len(kept.replaced) or None))
        )
    columns = [*map(Column, ("Date", "Weekday", "State", "Id")), Column("Earlier builds", "d")]
    day_id = _pick_day(view, "kept-dates", columns, rows)
    on = airport.dates_by_id[day_id]
    delete = partial(delete_dates, airport.key, [on])
    _show_day(view, day_id, airport.day_name(on), delete, needed)


def _choose_airport(view: View, every: dict[str, Airport]) -> Airport:
    current = every.get(view.airport_key) or airport_of(view.day_id) or next(iter(every.values()))
    if len(every) == 1:
        return current
    by_name = sorted(every.values(), key=lambda one: one.name.casefold())
    names = told_apart({one.key: one.name for one in by_name})
    key = choose_option("Airport", names, current.key, key=f"days-of-{current.key}", width=250)
    if key != current.key:
        view.airport_key, view.first, view.last = key, None, None
        st.rerun()
    return current


def _what_goes(airport: Airport, needed: Collection[str]) -> str:
    text = f"This deletes {airport.name} with its set-up, {counted(len(airport.dates), 'day')}"
    text += " and their logs."
    if spared := sum(day_id in needed for day_id in airport.dates_by_id):
        text += f" Exercises or attempts need {counted(spared, 'day')}, which will stay."
    return text


def _show_loose_days(view: View, loose: dict[str, str], needed: Collection[str]) -> None:
    st.subheader("Days of no airport", anchor=False)
    rows = [Row(day_id, (name, day_id)) for day_id, name in loose.items()]
    day_id = _pick_day(view, "loose-days", [Column("Day", kind="prose"), Column("Id")], rows)
    _show_day(view, day_id, loose[day_id], partial(forget_day, day_id), needed)
    offer_to_give(view, loose, day_id)


def _pick_day(view: View, key: str, columns: Sequence[Column], rows: Sequence[Row]) -> str:
    """Show a table of days, and return the picked one: at first the open day, or the top row."""
    ids = [str(row.id) for row in rows]
    picked = next(one for one in (*view.picked_days, view.day_id, ids[0]) if one in ids)

    def pick(day_id: str) -> None:
        view.picked_days = *(one for one in view.picked_days if one not in ids), day_id

    show_table(
        key, columns, rows, note="Select a day to replay, download or delete it.", height=260,
        most_shown=len(rows), selected=picked, on_pick=pick,
    )  # fmt: skip
    return picked


def _show_day(
    view: View, day_id: str, name: str, delete: Callable[[], object], needed: Collection[str]
) -> None:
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
        why = NEEDED if day_id in needed else None
        ask_to_delete(day_id, partial(_delete, view, delete), obstacle=why, look="secondary")


def _show_profiles() -> None:
    profiles, problems = saved_profiles()
    if profiles or problems:
        st.subheader("Profiles of no airport", anchor=False)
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


def _delete(view: View, delete: Callable[[], object]) -> None:
    was_kept = kept_day_name(view.day_id)
    delete()
    if was_kept and not kept_day_name(view.day_id):
        view.switch_day(FIRST_DAY)
    if view.airport_key not in airports():
        view.airport_key, view.first, view.last = "", None, None
