"""Show the tab that changes the day, replays it on the same redraws, and gives the difference."""

from collections.abc import Mapping
from functools import partial

import streamlit as st

from tbp.analysis import FIGURE_NAMES, Interval
from tbp.experiments import (
    Arrays,
    AsEffects,
    Change,
    Effect,
    PeriodEffect,
    Runner,
    apply_changes,
    ask_each_day,
    effects,
    figure_of,
    mean_figures,
    redraws_a_day,
)
from tbp_ui.background.open_days import OpenDay
from tbp_ui.choices import EXACT
from tbp_ui.components.controls import bind, choose_segment, show_removable
from tbp_ui.components.markup import literal, show, show_text
from tbp_ui.components.table import show_table
from tbp_ui.panels.jobs import watch_job
from tbp_ui.panels.period import SPANS, choose_period, policy_for_period, sources_of
from tbp_ui.panels.redraws import choose_redraws, choose_times, draws, show_progress, watch_redraws
from tbp_ui.reports.caveats import (
    SPREADS,
    habit_caveat,
    period_in_words,
    policy_in_words,
    redraws_in_words,
    what_if_caveat,
)
from tbp_ui.reports.plots import PLOTTED, Line, bags_first, interval_plot, without_empty_ends
from tbp_ui.reports.staffing import change_in_words
from tbp_ui.reports.tables import Column, Row
from tbp_ui.view import View
from tbp_ui.views.plan.change_form import add_change
from tbp_ui.views.plan.saved_what_ifs import (
    open_in_compare,
    save_changes,
    show_saved_what_ifs,
    show_side_by_side,
)

ABOUT_COMPARE = "This saves it too. Compare plays it on the open day, and not over a period."
COLUMNS = (
    Column("Figure"),
    *(Column(name, ",", by_size=True) for name in ("As it is", "With the change")),
    *(Column(name, "+z,", by_size=True) for name in ("Difference", "95% from", "To")),
    Column("Verdict"),
)


def refuse_log_policy(view: View) -> bool:
    """Tell whether the policy is a log of past decisions, and if so show why it will not do."""
    if not view.policy.reacts:
        why = "A log holds one day's decisions, and cannot say what dispatchers would do"
        show_text(f"{why} on another. Choose another policy above.", "notice")
    return not view.policy.reacts


def show_what_if(view: View, day: OpenDay) -> None:
    """Show the form of changes, their effect, and the saved what-ifs."""
    if refuse_log_policy(view):
        return
    changes = view.changes
    left, right = st.columns([1, 2], gap="large")
    with left:
        add_change(day, view.claim_settings, changes)
        show_removable(changes, partial(change_in_words, day.day), "drop")
        with st.container(horizontal=True, vertical_alignment="bottom"):
            name = st.text_input("Name", max_chars=80).strip()
            if st.button("Save", disabled=not changes):
                save_changes(view, day, name, changes)
            if st.button("Open in Compare", disabled=not changes, help=ABOUT_COMPARE):
                open_in_compare(view, save_changes(view, day, name, changes))
        show_saved_what_ifs(view)
    with right:
        with st.container(horizontal=True, vertical_alignment="center"):
            span = bind("what-if-span", view.over_period, partial(setattr, view, "over_period"))
            choose_segment("What to try it on", list(SPANS), None, format_func=SPANS.get, **span)
            names = choose_period(view) if view.over_period else {}
        choose_redraws(view, kinds=not (view.over_period or day.is_coming))
        method = redraws_in_words(day.day, view.claim_settings, view.redraws, delays=view.delays)
        choose_times(view, day, more="" if view.over_period else method)
        with st.container():
            under = policy_in_words(view.policy, delays=view.delays)
            if view.over_period and not policy_for_period(view):
                under = "each day's dispatchers"
            st.subheader(f"What it changes under {literal(under)}", anchor=False)
            if not changes:
                show_text(
                    "Add a change, and each redraw is replayed with and without it.", "notice"
                )
            elif view.over_period:
                show_text(". ".join(change_in_words(day.day, one) for one in changes) + ".")
                _show_period_effect(view, names, tuple(changes))
            else:
                _show_effect(view, day, tuple(changes))
        show_side_by_side(view, day)


def _show_effect(view: View, day: OpenDay, changes: tuple[Change, ...]) -> None:
    try:
        apply_changes(day.timeline, view.claim_settings, changes, day.day)
    except ValueError as error:  # taking one change out can leave the others at odds
        show_text(f"Not possible: {error}.", "notice")
        return
    if caveat := habit_caveat(day.day, view.policy, changes, delays=view.delays):
        show_text(caveat, "notice")
    drawn = draws(view, day, view.policy, delays=view.delays)
    batch = watch_redraws([Effect(draw, changes) for draw in drawn])
    show_progress(batch, "what-if", "Replaying with and without the change")
    so_far, note = [found for found in batch.answers if found], "Means over the redraws."
    _show_answers(so_far, batch.all_answers(), "redraw", f"{note} {what_if_caveat(changes)}")


def _show_period_effect(view: View, names: Mapping[str, str], changes: tuple[Change, ...]) -> None:
    if not names:
        show_text("Choose at least one day.", "notice")
        return
    sources, each = sources_of(names), redraws_a_day(view.redraws, len(names))
    spreads = dict.fromkeys(SPREADS, 0) if view.times == EXACT else {}
    settings = view.changed_settings | spreads
    ask = AsEffects(policy_for_period(view), settings, vary=True, what_if=changes, redraws=each)

    def work(runner: Runner) -> PeriodEffect:
        return PeriodEffect.of(ask_each_day(sources, ask, runner), changes)

    if found := watch_job((tuple(sources), ask.key), "Replaying the days both ways", work):
        for note in found.notes:
            show_text(note, "notice")
        note = f"{period_in_words(found.days, each)} {what_if_caveat(changes)}"
        _show_answers(found.answers, found.answers, "day" if found.days > 1 else "redraw", note)


def _show_answers(so_far: list[Arrays], answers: list[Arrays] | None, dot: str, note: str) -> None:
    """Plot the answers as they come, and once all are in, give the verdicts."""
    found, plots = effects(answers) if answers else {}, []
    for figure in bags_first(PLOTTED):
        added, dots = found.get(figure), figure_of(so_far, figure, "added").tolist()
        line = Line(
            FIGURE_NAMES[figure],
            added and without_empty_ends(added),
            added.verdict if added else "",
            dots,
        )
        plots.append(interval_plot("", "", [line]))
    show("intervals", plots=plots)
    if answers:
        note = f"{note} Above, a dot is one {dot} and the upright line is no change."
        show_differences("what-if", mean_figures(answers), found, note)


def show_differences(
    key: str, usual: Mapping[str, float], found: Mapping[str, Interval], note: str
) -> None:
    """Show a table of each figure without and with a change, and the verdict on it."""
    rows = []
    for name in bags_first(found):
        one = found[name]
        means = usual[name], usual[name] + one.mean
        rows.append(Row(name, (FIGURE_NAMES[name], *means, *without_empty_ends(one), one.verdict)))
    show_table(key, COLUMNS, rows, note=note)
