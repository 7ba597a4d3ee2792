"""Show the tab of studies, which compare days x redraws x policies x seeds x settings."""

from dataclasses import replace
from functools import partial
from pathlib import Path

import pandas as pd
import streamlit as st

from tbp.analysis import written
from tbp.data import as_workbook, samples
from tbp.experiments import (
    BOUND,
    MOST_REDRAWS,
    PRESETS,
    TABLE_TITLES,
    Study,
    StudyDesign,
    Variant,
    preset_study,
    study_results,
    study_tables,
    variants_of_setting,
)
from tbp_core.day import counted, listed
from tbp_core.model import SettingsError, flatten_settings, with_changes
from tbp_core.policies import label_of
from tbp_ui.background.open_days import open_day
from tbp_ui.background.running_study import running_study
from tbp_ui.components.controls import bind_choice
from tbp_ui.components.download import download_button
from tbp_ui.components.heartbeat import refresh_soon
from tbp_ui.components.markup import show, show_text
from tbp_ui.components.table import show_table
from tbp_ui.offered import OFFERED
from tbp_ui.reports.study import SEEDS_HELP, in_words, notices, plots, report
from tbp_ui.storage.days import kept_days
from tbp_ui.storage.saved_files import saved_studies
from tbp_ui.view import View

REDRAWS_HELP = (
    "Each redraw is the day with its errors in the arrival estimates dealt out afresh. "
    "With 0, every run meets the day's own, which are one draw of luck."
)


def show_studies(view: View) -> None:
    """Show the form of a study and its results, or the results of a saved one."""
    left, right = st.columns([1, 2], gap="large")
    with left:
        saved = saved_studies()
        folders = {folder.name: folder for folder in saved}
        name = st.selectbox(
            "Open a saved study",
            list(folders),
            None,
            lambda name: _title(folders[name], saved[folders[name]]),
            placeholder="Or set one up below" if saved else "None is saved yet",
            **bind_choice("study", among=(None, *folders)),
        )
        folder = folders.get(name or "")
        try:
            study = None if folder else _study(view)
        except SettingsError as error:
            show_text(f"Not yet a study: {error}.", "notice")
            return
    with right:
        if study:
            _show_results(StudyDesign.of(study), _show_run_button(study))
        elif folder:
            runs = study_results(design := saved[folder], folder)
            show_text(f"{len(runs)} of its {counted(len(design.runs), 'run')} are saved.", "quiet")
            _show_results(design, study_tables(design, runs))


def _title(folder: Path, design: StudyDesign) -> str:
    policies = listed(list(map(label_of, design.policies)))
    days = listed([day["name"] for day in design.days], 3)
    return f"{policies} on {days} (tbp {design.tbp_version}, {folder.name[:4]})"


def _show_results(design: StudyDesign, found: dict[str, pd.DataFrame]) -> None:
    if not found:
        about = "It uses every core. Each run is saved as it ends, so the same study resumes."
        show_text(about, "quiet")
        return
    for notice in notices(design, found):
        show_text(notice, "notice")
    show("intervals", plots=plots(design, found))
    with st.container(horizontal=True, vertical_alignment="bottom"):
        bound = bind_choice("study_table", list(found)[1], among=found)
        name = st.selectbox("Table", list(found), 0, TABLE_TITLES.__getitem__, width=400, **bound)
        download_button("Download the report", partial(report, design, found), "study.html")
        download_button("Download as Excel", partial(as_workbook, found), "study.xlsx")
    show_table(f"study-{name}", *in_words(design, found[name]), note=design.origins)


def _study(view: View) -> Study:
    titles = {"": "Your own"} | {name: title for name, (title, _) in PRESETS.items()}
    preset = st.selectbox("Study", list(titles), format_func=titles.__getitem__)
    names = {name: sample.title for name, sample in samples().items()} | kept_days()
    first = list(PRESETS[preset][1]) if preset else [day for day in [view.day_id] if day in names]
    chosen = st.multiselect(
        "Days", list(names), first, lambda day: f"{names[day]} ({day[:6]})", key=f"days-{preset}"
    )
    first_column, second_column = st.columns(2)
    redraws = first_column.number_input(
        "Redraws", 0, MOST_REDRAWS, view.redraws, key="study-redraws", help=REDRAWS_HELP
    )
    seeds = second_column.number_input("Seeds for each", 1, 100, key="study-seeds", help=SEEDS_HELP)
    delays = st.toggle("Other delays too: days like these", disabled=not redraws) and bool(redraws)
    days, settings = tuple(open_day(day).day for day in chosen), view.settings
    own = "drivers" not in view.changed_settings
    if preset:
        study = preset_study(preset, days, seeds, with_changes(settings, {"every": 2}))
        return replace(study, redraws=redraws, delays=delays, own_drivers=own)
    policies = st.multiselect(
        "Policies; the first is the baseline", list(OFFERED), ["det", "semi"], label_of
    )
    name = st.selectbox(
        "A setting to vary", list(flatten_settings(settings)), None, placeholder="None"
    )
    values = st.text_input("Its values, with spaces between").split() if name else []
    return Study(
        days=days,
        policies=tuple(OFFERED[name] for name in policies),
        seeds=seeds,
        redraws=redraws,
        delays=delays,
        settings=settings,
        own_drivers=own,
        variants=variants_of_setting(name, values) if name and values else (Variant(),),
        bounds=(BOUND,) if st.toggle("Also the gap to the hindsight bound") else (),
    )


def _show_run_button(study: Study) -> dict[str, pd.DataFrame]:
    """Show the button that starts a study, or its progress, and return its tables so far."""
    running = running_study(study)
    task, progress = running.task, running.progress
    busy, found = task.running, running.tables  # in this order, so that no last run is missed
    runs = len({run.key for run in study.runs})
    with st.container(horizontal=True, vertical_alignment="center"):
        if busy:
            refresh_soon(1.0)
            told = f"{progress.done} of {counted(runs, 'run')}"
            if progress.seconds_left is not None:
                told += f", about {written(max(1, progress.seconds_left / 60), 'minute')} left"
            st.progress(progress.share, told)
            st.button("Cancel", key="cancel-study", on_click=task.cancel.set)
        elif len(study_results(running.design, running.folder)) < len(study.runs):
            label = f"{'Resume' if found else 'Run the study'} ({counted(runs, 'run')})"
            st.button(label, key="run-study", type="primary", on_click=running.start)
    for failure in filter(None, [*progress.failures[:5], task.error]):
        show_text(f"Failed: {failure}", "notice")
    return found
