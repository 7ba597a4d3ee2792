"""What-if: change the day, replay it on the same redraws, and see the paired difference."""

from functools import partial
from typing import Any

import streamlit as st

from tbp_core import Settings
from tbp_core.analysis.words import FIGURE_NAMES, TERM_NAMES
from tbp_core.day.clock import day_time
from tbp_core.model.named_settings import differences, with_changes
from tbp_core.studies.changes import LEVELS, Change, Kind, changed
from tbp_core.studies.what_if import WhatIf
from tbp_core.synthetic.samples import samples
from tbp_core.verdicts.judging import effects, figure_of
from tbp_core.verdicts.questions import Effect
from tbp_ui.analysis.staffed_hours import show_staffed_hours
from tbp_ui.background.library import OpenDay
from tbp_ui.components.delete import ask_to_delete
from tbp_ui.components.heartbeat import refresh_soon
from tbp_ui.components.markup import show, show_text
from tbp_ui.components.removable import show_removable
from tbp_ui.components.table import show_table
from tbp_ui.offered import offered_policies
from tbp_ui.panels.luck import choose_luck, draws, show_progress, watch_redraws
from tbp_ui.reports.luck import redraws_in_words, what_if_caveat
from tbp_ui.reports.plots import Line, interval_plot
from tbp_ui.reports.study import PLOTTED
from tbp_ui.reports.tables import Column, Row
from tbp_ui.storage.days import kept_day_name
from tbp_ui.storage.what_ifs import save_what_if, saved_what_ifs
from tbp_ui.view import NOT_OFFERED, View

COLUMNS = (
    Column("Figure"),
    *(Column(name, ",", by_size=True) for name in ("As it is", "With the change")),
    *(Column(name, "+z,", by_size=True) for name in ("Difference", "95% from", "To")),
    Column("Verdict"),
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
        _save_and_reopen(view, changes)
    with right:
        choose_luck(view)
        show_text(
            redraws_in_words(day.day, view.settings, view.redraws, delays=view.delays), "quiet"
        )
        with st.container():
            _show_effect(view, day, tuple(changes))
        show_staffed_hours(view, day)


def _show_effect(view: View, day: OpenDay, changes: tuple[Change, ...]) -> None:
    st.subheader(f"What it changes under {view.policy.label}", anchor=False)
    if not changes:
        show_text("Add a change, and each redraw is replayed with and without it.", "notice")
        return
    try:
        changed(day.timeline, view.settings, changes)
    except ValueError as error:  # taking one change out can leave the others at odds
        show_text(f"Not possible: {error}.", "notice")
        return
    drawn = draws(view, day, view.policy, delays=view.delays)
    batch = watch_redraws(day, [Effect(draw, changes) for draw in drawn])
    show_progress(batch, "what-if", "Replaying with and without the change")
    so_far, answers = [found for found in batch.answers if found], batch.all_answers()
    found, plots = effects(answers) if answers else {}, []
    for figure in PLOTTED:
        added, dots = found.get(figure), figure_of(so_far, figure, "added").tolist()
        line = Line(FIGURE_NAMES[figure], added, added.verdict if added else "", dots)
        plots.append(interval_plot("", "", [line]))
    show("intervals", plots=plots)
    if answers:
        rows = [
            Row(figure, (FIGURE_NAMES[figure], usual, usual + added.mean, *added, added.verdict))
            for figure, added in found.items()
            for usual in [float(figure_of(answers, figure).mean())]
        ]
        note = (
            "Means over the redraws. Above, a dot is one redraw and the upright line is no change."
        )
        show_table("what-if", COLUMNS, rows, note=f"{note} {what_if_caveat(changes)}")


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


def _save_and_reopen(view: View, changes: list[Change]) -> None:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        name = st.text_input("Name", max_chars=80).strip()
        if st.button("Save", disabled=not (name and changes)):
            what_if = WhatIf(
                name=name,
                day=view.day_id,
                policy=view.policy.name,
                redraws=view.redraws,
                delays=view.delays,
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
                view.redraws, view.delays = saved.redraws, saved.delays
                st.session_state[f"changes-{saved.day}"] = list(saved.changes)
                refresh_soon(0.01)
            ask_to_delete(path.stem, partial(path.unlink, missing_ok=True))
