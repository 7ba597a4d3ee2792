"""Studies: days x policies x seeds x settings."""

from functools import partial

import streamlit as st

from tbp_core import POLICIES
from tbp_core.analysis.words import POLICY_NAMES
from tbp_core.day.samples import samples
from tbp_core.day.workbook import as_workbook
from tbp_core.model.named_settings import flatten, with_changes
from tbp_core.model.settings import SettingsError
from tbp_core.studies.study import BOUND, PRESETS, Study, Variant, preset_study, varied
from tbp_ui.analysis.running import run_behind
from tbp_ui.background.library import open_day
from tbp_ui.components.table import show_table
from tbp_ui.desk import Desk
from tbp_ui.markup import show, show_text
from tbp_ui.store import kept_days
from tbp_ui.study_report import SEEDS_HELP, TITLES, in_words, plots, report


def show_studies(desk: Desk) -> None:
    left, right = st.columns([1, 2], gap="large")
    with left:
        try:
            study = _design(desk)
        except SettingsError as error:
            show_text(f"Not yet a study: {error}.", "notice")
            return
    with right:
        found = run_behind(study, "Run the study")
        if not found:
            show_text(
                "It uses every core. Each run is saved as it ends, so the same study resumes.",
                "quiet",
            )
            return
        show("intervals", plots=plots(study, found))
        with st.container(horizontal=True, vertical_alignment="bottom"):
            name = st.selectbox("Table", list(found), 1, TITLES.__getitem__, width=400)
            st.download_button(
                "Download the report",
                partial(report, study, found),
                "study.html",
                on_click="ignore",
            )
            st.download_button(
                "Download as Excel", partial(as_workbook, found), "study.xlsx", on_click="ignore"
            )
        show_table(
            f"study-{name}",
            *in_words(study, found[name]),
            note=" / ".join(sorted({day.origin for day in study.days})),
        )


def _design(desk: Desk) -> Study:
    titles = {"": "Your own"} | {name: title for name, (title, _) in PRESETS.items()}
    preset = st.selectbox("Study", list(titles), format_func=titles.__getitem__)
    names = {name: sample.title for name, sample in samples().items()} | kept_days()
    first = list(PRESETS[preset][1]) if preset else [day for day in [desk.day_id] if day in names]
    chosen = st.multiselect(
        "Days", list(names), first, lambda day: f"{names[day]} ({day[:6]})", key=f"days-{preset}"
    )
    seeds = st.number_input("Seeds", 1, 100, 5, key="study-seeds", help=SEEDS_HELP)
    every = st.number_input("Solve every, min", 1, 60, 2, key="study-every")
    days, settings = (
        tuple(open_day(day).day for day in chosen),
        with_changes(desk.settings, {"every": every}),
    )
    if preset:
        return preset_study(preset, days, seeds, settings)
    policies = st.multiselect(
        "Policies; the first is the baseline", POLICIES, ["det", "semi"], POLICY_NAMES.__getitem__
    )
    name = st.selectbox("A setting to vary", list(flatten(settings)), None, placeholder="None")
    values = st.text_input("Its values, with spaces between").split() if name else []
    return Study(
        days=days,
        policies=tuple(policies),
        seeds=seeds,
        settings=settings,
        variants=varied(name, values) if name and values else (Variant(),),
        bounds=(BOUND,) if st.toggle("Also the gap to the hindsight bound") else (),
    )
