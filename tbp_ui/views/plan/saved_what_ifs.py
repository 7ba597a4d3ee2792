"""Save what-ifs, reopen one, or set several side by side."""

import textwrap
from collections.abc import Sequence
from functools import partial

import numpy as np
import streamlit as st

from tbp.analysis import FIGURE_NAMES, mean_interval
from tbp.data import samples
from tbp.experiments import Arrays, Change, Effect, WhatIf, apply_changes, figure_of, ranking
from tbp_core.day import listed
from tbp_ui.background.open_days import OpenDay, open_day
from tbp_ui.components.controls import ask_to_delete
from tbp_ui.components.heartbeat import refresh_soon
from tbp_ui.components.markup import show, show_text
from tbp_ui.components.table import show_table
from tbp_ui.navigation import go_to_page
from tbp_ui.offered import policies_for
from tbp_ui.panels.redraws import await_answers, draws
from tbp_ui.reports.caveats import habit_caveat, what_if_caveat
from tbp_ui.reports.plots import (
    PLOTTED,
    Line,
    bags_first,
    interval_plot,
    with_interval,
    without_empty_ends,
)
from tbp_ui.reports.savings import MISSED
from tbp_ui.reports.staffing import change_in_words
from tbp_ui.reports.tables import Column, Row
from tbp_ui.storage.days import kept_day_name
from tbp_ui.storage.saved_files import save_what_if, saved_what_ifs
from tbp_ui.view import NOT_OFFERED, View


def save_changes(view: View, day: OpenDay, name: str, changes: Sequence[Change]) -> str:
    """Save changes as a what-if with the view's day, policy and redraws, and return its id."""
    words = "; ".join(change_in_words(day.day, change) for change in changes)
    what_if = WhatIf(
        name=name or textwrap.shorten(words, 80, placeholder=" …"),
        day=view.day_id, policy=view.policy.name,
        redraws=view.redraws, delays=view.delays, settings=view.kept_with_claim(),
        changes=tuple(changes),
    )  # fmt: skip
    return save_what_if(what_if)


def open_in_compare(view: View, what_if: str) -> None:
    """Go to Compare with the saved what-if that has this id."""
    view.what_if = what_if
    go_to_page("compare")


def show_saved_what_ifs(view: View) -> None:
    """List the saved what-ifs, each with buttons to reopen and to delete it."""
    what_ifs, problems = saved_what_ifs()
    for problem in problems:
        show_text(str(problem), "quiet")
    for path, saved in what_ifs.items():
        with st.container(horizontal=True, vertical_alignment="center"):
            show_text(saved.name)
            policy = policies_for(saved.day).get(saved.policy)
            obstacle = None if policy else NOT_OFFERED
            if saved.day not in samples() and not kept_day_name(saved.day):
                obstacle = "Its day was deleted."
            key, disabled = path.stem, bool(obstacle)
            if (
                st.button("Reopen", key=key, type="tertiary", disabled=disabled, help=obstacle)
                and policy
            ):
                view.switch_day(saved.day)
                view.policy = policy
                view.take_defaults(open_day(saved.day).day)
                view.reopen_claim(saved.settings)
                view.redraws, view.delays = saved.redraws, saved.delays
                view.changes = list(saved.changes)
                refresh_soon(0.01)
            ask_to_delete(key, partial(path.unlink, missing_ok=True))


def show_side_by_side(view: View, day: OpenDay) -> None:
    """Rank chosen what-ifs on the open day, policy and redraws, whichever they were saved with."""
    fitting = {p.stem: one for p, one in saved_what_ifs()[0].items() if _fits(view, day, one)}
    if len(fitting) < 2:
        return
    st.subheader("Saved what-ifs, side by side", anchor=False)
    chosen = st.multiselect(
        "What-ifs", list(fitting), format_func=lambda key: fitting[key].name, key="side-by-side",
        placeholder="Choose some to compare on this day", label_visibility="collapsed",
    )  # fmt: skip
    if not chosen:
        return
    drawn = draws(view, day, view.policy, delays=view.delays)
    questions = [Effect(draw, fitting[key].changes) for key in chosen for draw in drawn]
    if answers := await_answers(questions, "side-by-side", "Replaying each"):
        each = [answers[at * len(drawn) :][: len(drawn)] for at in range(len(chosen))]
        what_ifs = [fitting[key] for key in chosen]
        by_bags = any(_limits_drivers(view, day, what_if) for what_if in what_ifs)
        _show_ranking(what_ifs, each, by_bags=by_bags)
        changes = [change for what_if in what_ifs for change in what_if.changes]
        if caveat := habit_caveat(day.day, view.policy, changes, delays=view.delays):
            show_text(caveat, "quiet")
    if (at := st.session_state.pop("to-compare", len(chosen))) < len(chosen):
        open_in_compare(view, chosen[at])


def _fits(view: View, day: OpenDay, what_if: WhatIf) -> bool:
    try:
        apply_changes(day.timeline, view.claim_settings, what_if.changes, day.day)
    except ValueError:
        return False
    return bool(what_if.changes)


def _limits_drivers(view: View, day: OpenDay, what_if: WhatIf) -> bool:
    timeline, settings = apply_changes(day.timeline, view.claim_settings, what_if.changes, day.day)
    return bool(view.claim_settings.drivers) or timeline.under(settings).handling.limits_drivers


def _show_ranking(
    what_ifs: Sequence[WhatIf], answers: Sequence[Sequence[Arrays]], *, by_bags: bool
) -> None:
    figures = bags_first(PLOTTED)
    added = {f: np.array([figure_of(own, f, "added") for own in answers]) for f in PLOTTED}
    found = {figure: list(map(mean_interval, added[figure])) for figure in PLOTTED}
    places, plots, rows = ranking(added[MISSED if by_bags else "objective"]), [], []
    for figure in figures[:2]:
        own, dots = found[figure], added[figure].tolist()
        lines = [
            Line(what_ifs[at].name, without_empty_ends(own[at]), own[at].verdict, dots[at])
            for at, *_ in places
        ]
        plots.append(interval_plot(FIGURE_NAMES[figure], "", lines))
    show("intervals", plots=plots)
    for at, _, tied in places:
        cells = [with_interval(without_empty_ends(found[figure][at])) for figure in figures]
        ties = listed([what_ifs[other].name for other in tied], 9)
        rows.append(Row(at, (what_ifs[at].name, *cells, ties)))
    judged, first = ("bags", "fewest missed bags") if by_bags else ("cost", "cheapest")
    titles = *(FIGURE_NAMES[figure] for figure in figures), f"In {judged}, ties with"
    columns = [Column("What if", kind="link"), *(Column(title, kind="prose") for title in titles)]
    caveat = what_if_caveat([change for one in what_ifs for change in one.changes])
    show_table(
        "what-ifs", columns, rows,
        note=f"What each adds, the {first} first. Select one to open it in Compare. {caveat}",
        on_pick=lambda at: st.session_state.update({"to-compare": at}),
    )  # fmt: skip
