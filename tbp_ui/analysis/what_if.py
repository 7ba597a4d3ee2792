"""What-if: change the day, replay it on the same seeds, and see the paired difference."""

import hashlib
from dataclasses import replace
from typing import Any

import streamlit as st

from tbp_core import InputError, Settings
from tbp_core.analysis.outcome import Outcome
from tbp_core.analysis.words import FIGURE_NAMES, TERM_NAMES, counted, day_time
from tbp_core.day.disk import write_safely
from tbp_core.day.samples import samples
from tbp_core.model.named_settings import differences, with_changes
from tbp_core.studies.changes import LEVELS, MOST_SEEDS, Change, Kind, WhatIf, changed
from tbp_core.studies.staffing import staffed_hours
from tbp_core.studies.study import Study, Variant
from tbp_ui.analysis.running import run_behind
from tbp_ui.background.library import OpenDay, watch_run
from tbp_ui.components.heartbeat import refresh_soon
from tbp_ui.components.removable import show_removable
from tbp_ui.components.table import frame_rows, show_table
from tbp_ui.desk import Desk
from tbp_ui.markup import show, show_text
from tbp_ui.store import home, kept_day_name
from tbp_ui.study_report import SEEDS_HELP, plots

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


def show_what_if(desk: Desk, day: OpenDay) -> None:
    changes: list[Change] = st.session_state.setdefault(f"changes-{day.id}", [])
    left, right = st.columns([1, 2], gap="large")
    with left:
        _add_change(day, desk.settings, changes)
        show_removable(changes, str, "drop")
        at_first = st.session_state.get("saved-seeds", 5)
        seeds = st.number_input(
            "Seeds", 2, MOST_SEEDS, at_first, key=f"seeds-{desk.revision}", help=SEEDS_HELP
        )
        _save_and_reopen(desk, changes, seeds)
    base = Study(days=(day.day,), policies=(desk.policy,), seeds=seeds, settings=desk.settings)
    with right:
        st.subheader("What it changes", anchor=False)
        study = replace(
            base, variants=(Variant("the day as it is"), Variant("What-if", changes=tuple(changes)))
        )
        if found := run_behind(study, "Replay both"):
            show("intervals", plots=plots(study, found))
            show_table(
                "what-if",
                *frame_rows(found["means"][["variant", *FIGURE_NAMES]]),
                note=f"Means over the seeds. {LUCK}",
            )
        _rank_hours(desk, day, base)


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


def _save_and_reopen(desk: Desk, changes: list[Change], seeds: int) -> None:
    folder = home() / "what-ifs"
    with st.container(horizontal=True, vertical_alignment="bottom"):
        name = st.text_input("Name", max_chars=80).strip()
        if st.button("Save", disabled=not (name and changes)):
            text = (
                WhatIf(
                    name=name,
                    day=desk.day_id,
                    policy=desk.policy,
                    seeds=seeds,
                    settings=differences(desk.settings),
                    changes=tuple(changes),
                )
                .as_json()
                .encode()
            )
            write_safely(folder / f"{hashlib.sha256(text).hexdigest()[:12]}.json", text)
    for path in sorted(folder.glob("*.json")):
        try:
            saved = WhatIf.from_json(path.read_bytes(), path.name)
        except InputError as error:
            show_text(str(error), "quiet")
            continue
        with st.container(horizontal=True, vertical_alignment="center"):
            show_text(saved.name)
            here = saved.day in samples() or bool(kept_day_name(saved.day))
            if st.button(
                "Reopen",
                key=path.stem,
                type="tertiary",
                disabled=not here,
                help=None if here else "Its day was deleted.",
            ):
                desk.switch_day(saved.day)
                desk.policy, desk.settings = saved.policy, with_changes(Settings(), saved.settings)
                st.session_state[f"changes-{saved.day}"], st.session_state["saved-seeds"] = (
                    list(saved.changes),
                    saved.seeds,
                )
                refresh_soon(0.01)
            with st.popover("Delete", type="tertiary", key=f"ask-{path.stem}"):
                st.button(
                    "Delete for good", key=f"delete-{path.stem}", on_click=path.unlink, args=(True,)
                )


def _rank_hours(desk: Desk, day: OpenDay, base: Study) -> None:
    st.subheader("Where would one more staffed hour help most?", anchor=False)
    run = watch_run(day, desk.policy, desk.settings)
    if not run.finished:
        st.progress(run.progress, "Replaying the day to find its crowded hours")
        return
    rate = st.number_input(
        "Extra bags a minute for that hour (an assumption)", 0.5, 1000.0, 5.0, 0.5, "%g", width=330
    )
    study = replace(
        base, variants=(Variant("the day as it is"), *staffed_hours(Outcome.of(run.record), rate))
    )
    if len(study.variants) == 1:
        show_text("No area is ever crowded on this day, so there is nothing to rank.", "quiet")
        return
    found = run_behind(study, "Rank by replays")
    if found and len(
        ranked := found["differences"].query("figure == 'objective'").sort_values("mean")
    ):
        show("intervals", plots=plots(study, {"differences": ranked}, ["objective"]))
        note = (
            f"The {counted(len(study.variants) - 1, 'most crowded hour')} of the day. Overlapping "
            f"intervals cannot be told apart. {LUCK}"
        )
        show_table(
            "staffed-hours", *frame_rows(ranked[["variant", "mean", "low", "high"]]), note=note
        )
