"""What-if: change the day, replay it on the same seeds, and see the paired difference."""

from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from tbp_core import Settings
from tbp_core.analysis.outcome import Outcome
from tbp_core.analysis.words import FIGURE_NAMES, TERM_NAMES
from tbp_core.day.clock import day_time
from tbp_core.day.wording import counted
from tbp_core.model.named_settings import differences, with_changes
from tbp_core.studies.changes import LEVELS, MOST_SEEDS, Change, Kind, WhatIf, changed
from tbp_core.studies.folder import Design
from tbp_core.studies.staffing import staffed_hours
from tbp_core.studies.study import Study, Variant
from tbp_core.studies.summary import Titled
from tbp_core.synthetic.samples import samples
from tbp_ui.analysis.running import run_behind
from tbp_ui.background.library import OpenDay, watch_replay
from tbp_ui.components.delete import ask_to_delete
from tbp_ui.components.heartbeat import refresh_soon
from tbp_ui.components.markup import show, show_text
from tbp_ui.components.removable import show_removable
from tbp_ui.components.table import show_table
from tbp_ui.offered import offered_policies
from tbp_ui.reports.study import SEEDS_HELP, plots
from tbp_ui.reports.tables import frame_rows
from tbp_ui.storage.days import kept_day_name
from tbp_ui.storage.what_ifs import save_what_if, saved_what_ifs
from tbp_ui.view import NOT_OFFERED, View

LUCK = (
    "Any change also changes the plan, which then meets the day's early and late flights with "
    "better or worse luck, so even more staff can come out dearer. Seeds do not vary that luck."
)

# A kind, the label of its value, that value at first, and the value's unit in the change.
_FORMS: dict[str, tuple[Kind, str, float, float]] = {
    "Change staffing": ("staffing", "Percent of the present rate", 120, 0.01),
    "Close an area": ("staffing", "", 0, 1),
    "Shift flights": ("flights", "Minutes later (negative for earlier)", 10, 1),
    "Slow the belts": ("belts", "Times as long", 1.5, 1),
    "Scale the bags": ("bags", "Percent of the present bags", 110, 0.01),
    "Change a level": ("level", "Percent of capacity", 80, 1),
    "Change a weight": ("weight", "Points", 100, 1),
}


def show_what_if(view: View, day: OpenDay) -> None:
    changes: list[Change] = st.session_state.setdefault(f"changes-{day.id}", [])
    left, right = st.columns([1, 2], gap="large")
    with left:
        _add_change(day, view.settings, changes)
        show_removable(changes, str, "drop")
        at_first = st.session_state.get("saved-seeds", 5)
        seeds = st.number_input(
            "Seeds", 2, MOST_SEEDS, at_first, key=f"seeds-{view.revision}", help=SEEDS_HELP
        )
        _save_and_reopen(view, changes, seeds)
    base = Study(days=(day.day,), policies=(view.policy,), seeds=seeds, settings=view.settings)
    with right:
        st.subheader("What it changes", anchor=False)
        study = replace(
            base, variants=(Variant("the day as it is"), Variant("What-if", changes=tuple(changes)))
        )
        if found := run_behind(study, "Replay both"):
            show("intervals", plots=plots(Design.of(study), found))
            show_table(
                "what-if",
                *frame_rows(found["means"].table[["variant", *FIGURE_NAMES]]),
                note=f"Means over the seeds. {LUCK}",
            )
        _rank_hours(view, day, base)


def _add_change(day: OpenDay, settings: Settings, changes: list[Change]) -> None:
    st.subheader("What if", anchor=False)
    form = st.selectbox("Change", list(_FORMS), label_visibility="collapsed")
    (kind, label, first, unit), fields = _FORMS[form], dict[str, Any]()
    if kind in ("staffing", "belts", "level"):
        areas = ["", *day.timeline.hub.area_names]
        fields["area"] = st.selectbox("Area", areas, 1, lambda name: name or "Every area")
    if kind in ("level", "weight"):
        fields["name"] = st.selectbox("Which", list(LEVELS if kind == "level" else TERM_NAMES))
    if kind in ("staffing", "belts", "flights") and not st.toggle("All day"):
        times = list(range(day.timeline.start // 15 * 15, int(day.timeline.last_arrival) + 180, 15))
        at = min(times.index(day.landing // 15 * 15), len(times) - 5)
        for column, (name, words, index) in zip(
            st.columns(2), (("start", "From", at), ("end", "To", at + 4)), strict=True
        ):
            fields[name] = column.selectbox(words, times, index, day_time)
    value = (
        st.number_input(label, value=float(first), format="%g", step=1.0, key=form) if label else 0
    )
    if st.button("Add the change"):
        try:
            change = Change(kind=kind, value=round(value * unit, 9), **fields)
            changed(day.timeline, settings, [*changes, change])
            changes.append(change)
        except ValueError as error:
            show_text(f"Not possible: {error}.", "notice")


def _save_and_reopen(view: View, changes: list[Change], seeds: int) -> None:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        name = st.text_input("Name", max_chars=80).strip()
        if st.button("Save", disabled=not (name and changes)):
            what_if = WhatIf(
                name=name,
                day=view.day_id,
                policy=view.policy.name,
                seeds=seeds,
                settings=differences(view.settings),
                changes=tuple(changes),
            )
            save_what_if(what_if)
    what_ifs, problems = saved_what_ifs()
    for problem in problems:
        show_text(str(problem), "quiet")
    for path, saved in what_ifs.items():
        with st.container(horizontal=True, vertical_alignment="center"):
            show_text(saved.name)
            obstacle = None if saved.policy in offered_policies() else NOT_OFFERED
            if saved.day not in samples() and not kept_day_name(saved.day):
                obstacle = "Its day was deleted."
            if st.button(
                "Reopen",
                key=path.stem,
                type="tertiary",
                disabled=bool(obstacle),
                help=obstacle,
            ):
                view.switch_day(saved.day)
                view.policy = offered_policies()[saved.policy]
                view.settings = with_changes(Settings(), saved.settings)
                st.session_state[f"changes-{saved.day}"], st.session_state["saved-seeds"] = (
                    list(saved.changes),
                    saved.seeds,
                )
                refresh_soon(0.01)
            ask_to_delete(path.stem, partial(path.unlink, missing_ok=True))


def _rank_hours(view: View, day: OpenDay, base: Study) -> None:
    st.subheader("Where would one more staffed hour help most?", anchor=False)
    replay = watch_replay(day, view.policy, view.settings)
    if not replay.finished:
        st.progress(replay.progress, "Replaying the day to find its crowded hours")
        return
    rate = st.number_input(
        "Extra bags a minute for that hour (an assumption)", 0.5, 1000.0, 5.0, 0.5, "%g", width=330
    )
    study = replace(
        base,
        variants=(Variant("the day as it is"), *staffed_hours(Outcome.of(replay.record), rate)),
    )
    if len(study.variants) == 1:
        show_text("No area is ever crowded on this day, so there is nothing to rank.", "quiet")
        return
    found = run_behind(study, "Rank by replays")
    if found and len(
        ranked := found["differences"].table.query("figure == 'objective'").sort_values("mean")
    ):
        show(
            "intervals",
            plots=plots(Design.of(study), {"differences": Titled("", ranked)}, ["objective"]),
        )
        note = (
            f"The {counted(len(study.variants) - 1, 'most crowded hour')} of the day. Overlapping "
            f"intervals cannot be told apart. {LUCK}"
        )
        show_table(
            "staffed-hours", *frame_rows(ranked[["variant", "mean", "low", "high"]]), note=note
        )
