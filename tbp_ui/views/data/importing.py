"""Build a day from flight lists, with the user's help where they cannot be told."""

import re
import shlex
from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from pathlib import Path

import streamlit as st

from tbp.data import (
    MOST_DATES,
    FoundTables,
    Grid,
    Hints,
    ImportFiles,
    ImportReport,
    Profile,
    Upload,
    import_dates,
    import_flights,
    layouts_of,
    open_import_files,
    own_table,
    read_profile,
)
from tbp_core.day import TABLES, Day, InputError, Problem, counted
from tbp_ui.components.download import download_button
from tbp_ui.components.markup import show, show_text
from tbp_ui.navigation import go_to_page
from tbp_ui.panels.day_bar import FILE_TYPES, day_name_for, uploaded_files
from tbp_ui.storage.days import keep_day
from tbp_ui.storage.saved_files import file_stem, name_of_profile, save_profile, saved_profiles
from tbp_ui.view import View
from tbp_ui.views.data import choices
from tbp_ui.views.data.import_options import show_main_options, show_rarer_options
from tbp_ui.views.data.table_pickers import show_statuses, show_tables
from tbp_ui.views.data.uploads import ask_columns, preview_day, read_once, show_refusal, upload_ids

_INTRODUCTION = (
    "Give the flights as your airport or a public source has them: two lists, one list of "
    "movements, a row a leg or a row a turn. Each flight needs only a **scheduled time** and a "
    "**number**. Actual times, statuses, stands and a table of **transfers** are used if they are "
    "there. What is missing is made up, and labelled so.\n\n"
    "You will see how every column and row was read, and can correct it."
)
_USING = "import-using"


def show_importing(view: View) -> None:
    """Take flight lists, and show the choices beside the day that they give."""
    left, right = st.columns([6, 5], gap="large")
    label = "Flight lists, with any transfers, tables of your airport or profile"
    left.file_uploader(label, [*FILE_TYPES, "toml"], True, key="flight-files")
    given, ids = uploaded_files("flight-files"), upload_ids("flight-files")
    files = [file for file in given if not file.name.lower().endswith(".toml")]
    if not files:
        right.markdown(_INTRODUCTION)
        choices.start_from(Profile())
        return
    opened = read_once("flights-found", ids, lambda: _begin(files, given))
    if isinstance(opened, InputError):
        with right:
            show_refusal("flights", opened)
        return
    with left:
        _offer_profiles(opened)
        main, rarer = st.container(), st.expander("More options")
    with rarer:
        show_rarer_options()
        hints = Hints(columns=ask_columns("flights", _own_tables(opened), TABLES))
    profile, wanted = choices.current(), st.session_state.get("import-date")
    layouts = layouts_of(opened, profile)
    with right:
        inputs = ids, repr(profile), wanted, repr(hints)
        read = read_once("flights-read", inputs, lambda: _read(opened, profile, wanted, hints))
        day, report = (read, ImportReport()) if isinstance(read, InputError) else read
    with main:
        show_main_options(report, any(layout.shape == "legs" for layout in layouts))
        _offer_several_dates(view, opened, profile, hints, sorted(report.dates))
    with left:
        show_statuses(report)
        show_tables(layouts)
    with right:
        if isinstance(day, InputError):
            _show_what_is_open(day, report)
            return
        name = re.sub(r"[\d_-]{4,}", " ", day_name_for(files) if len(files) == 1 else day.name)
        if using := st.session_state.get(_USING):
            name = name_of_profile(using)
        # With one date in the files, tomorrow's export needs none.
        full = replace(choices.with_guesses(layouts), date=day.date.date() if wanted else None)
        preview_day(
            "flights",
            view,
            day,
            on_keep=lambda: choices.has_changed() and save_profile(name, full),
            beside=lambda: _offer_saving(name, full, files),
        )


def _begin(files: list[Upload], given: list[Upload]) -> ImportFiles:
    """Take in new files. A profile that comes with them goes first, then the choices so far."""
    opened = open_import_files(files)
    for key in ("import-airports", "import-date"):
        st.session_state.pop(key, None)
    if own := [file for file in given if file not in files]:
        st.session_state[_USING] = None
        choices.start_from(replace(read_profile(own[-1].data, own[-1].name), date=None))
    elif not choices.has_changed() or not _fits(choices.current(), opened, wholly=False):
        _use(next(iter(_fitting(opened)), None))
    return opened


def _fits(profile: Profile, opened: ImportFiles, *, wholly: bool = True) -> bool:
    said = [profile.choice_for(table.sheet.name, table.headings) for table in opened.tables]
    return any(choice.headings for choice in said) or not (wholly or profile.tables)


def _fitting(opened: ImportFiles) -> dict[Path, Profile]:
    return {path: one for path, one in saved_profiles()[0].items() if _fits(one, opened)}


def _use(path: Path | None) -> None:
    st.session_state[_USING] = path
    saved = saved_profiles()[0].get(path, Profile()) if path else Profile()
    choices.start_from(replace(saved, date=None))


def _offer_profiles(opened: ImportFiles) -> None:
    if fitting := _fitting(opened):
        using = st.session_state.get(_USING)
        st.selectbox(
            "These headings have a saved profile",
            [*fitting, ""],
            format_func=lambda path: f"Read as “{name_of_profile(path)}”" if path else "Use none",
            **choices.bind(
                "import-saved", using if using in fitting else "", lambda p: _use(p or None)
            ),
        )


def _own_tables(opened: ImportFiles) -> FoundTables:
    tables = {name: t for t in opened.tables if (name := own_table(t)) and name != "stands"}
    return FoundTables(
        {name: Grid(t.sheet.label, [t.headings, *t.top]) for name, t in tables.items()}
    )


def _read(
    opened: ImportFiles, profile: Profile, wanted: str | None, hints: Hints
) -> tuple[Day | InputError, ImportReport]:
    report = ImportReport()
    try:
        day = date.fromisoformat(wanted.strip()) if wanted else None
    except ValueError:
        return InputError([Problem("Date", "write it like 2026-03-09")]), report
    try:
        return import_flights(opened, profile, wanted=day, hints=hints, report=report), report
    except InputError as error:
        return error, report


def _show_what_is_open(error: InputError, report: ImportReport) -> None:
    """Show why there is no day yet. A choice that is still to be made is no fault of the file."""
    (first, *others) = error.problems
    if not others and first.cause.startswith("choose "):
        show_text(f"Next, {first.cause}.", "notice")
    else:
        show_refusal("flights", error)
    if (account := report.account()).of("read") and account.balanced:
        show("account", account=account)


def _offer_saving(name: str, profile: Profile, files: Sequence[Upload]) -> None:
    with st.popover("Save as a profile", key="profile-saving"):
        st.caption("It is offered again for files with the same headings.")
        name = st.text_input("Name of the profile", name.strip(), max_chars=40)
        file = f"{file_stem(name)}.toml"
        with st.container(horizontal=True):
            if st.button("Save", type="primary", key="profile-save"):
                st.session_state[_USING] = save_profile(name, profile)
                st.toast("The profile is saved.")
            download_button("Download", profile.as_toml, file, key="profile-download")
        st.caption("With the download, this gives the same day on the command line:")
        words = ["tbp", "import", *(one.name for one in files), "--profile", file]
        words += ["--date", str(profile.date)] if profile.date else []
        st.code(shlex.join([*words, "--out", "my-day"]), None, wrap_lines=True)


def _offer_several_dates(
    view: View, opened: ImportFiles, profile: Profile, hints: Hints, dates: Sequence[date]
) -> None:
    """Offer to import and keep several dates, and then open their review."""
    if len(dates) < 2:
        return
    with st.container(horizontal=True, vertical_alignment="bottom", border=True):
        first = st.selectbox("Or several dates, from", dates, 0, width=170)
        last = st.selectbox("until", dates, len(dates) - 1, width=150)
        wanted = [one for one in dates if first <= one <= last][:MOST_DATES]
        pressed = st.button(f"Import and review {counted(len(wanted), 'day')}", disabled=not wanted)
    if not pressed:
        return
    bar, kept, warned = st.progress(0.0), [], 0
    for done, (on, day) in enumerate(import_dates(opened, profile, wanted, hints), 1):
        if isinstance(day, InputError):
            view.notices.append(f"{on} was left out. Choose it as the date to import to see why.")
        else:
            kept.append(keep_day(day))
            warned += bool(day.warnings)
        bar.progress(done / len(wanted), f"{done} of {counted(len(wanted), 'date')}")
    if warned:
        view.notices.append(f"Days with warnings: {warned}. Each shows its own at the top.")
    if kept:
        view.switch_day(kept[0])
        view.tab = "days"
        go_to_page("analysis")
