"""Rank saved what-ifs side by side."""

from collections.abc import Mapping, Sequence

import numpy as np
import streamlit as st

from tbp.analysis import mean_interval
from tbp.experiments import Arrays, Effect, WhatIf, apply_changes, figure_of, ranking
from tbp_core.day import listed
from tbp_ui.background.open_days import OpenDay
from tbp_ui.components.markup import show_text
from tbp_ui.components.table import show_table
from tbp_ui.panels.differences import RANKED_FIGURES, WITH_INTERVAL, added_cell
from tbp_ui.panels.redraws import await_answers, draws
from tbp_ui.reports.caveats import LUCKS, habit_caveat, policy_in_words, what_if_caveat
from tbp_ui.reports.savings import MISSED
from tbp_ui.reports.tables import Column, Row
from tbp_ui.view import View

COLUMNS = (
    Column("What if", kind="link"),
    *(Column(name, help=WITH_INTERVAL) for name in RANKED_FIGURES.values()),
    Column("In bags, ties with", kind="prose"),
)


def show_side_by_side(view: View, day: OpenDay, chosen: Mapping[str, tuple[str, WhatIf]]) -> str:
    """Rank what-ifs on the open day, policy and redraws, whichever they were saved with.

    `chosen` has each one's id and itself under its name. Return the id of one that was picked.
    """
    fitting = {}
    for name, (key, what_if) in chosen.items():
        try:
            apply_changes(day.timeline, view.claim_settings, what_if.changes, day.day)
            fitting[key] = name, what_if.changes
        except ValueError as error:
            show_text(f"“{name}” does not fit this day: {error}.", "notice")
    if not fitting:
        return ""
    drawn = draws(view, day, view.policy, delays=view.delays)
    questions = [Effect(draw, own) for _, own in fitting.values() for draw in drawn]
    if answers := await_answers(questions, "side-by-side", "Replaying each"):
        changes = [change for _, own in fitting.values() for change in own]
        under = policy_in_words(view.policy, delays=view.delays)
        notes = (
            f"What each adds {LUCKS[view.delays].lower()} under {under}, the fewest missed bags "
            "first. Select one to open it in Compare.",
            what_if_caveat(changes),
            habit_caveat(day.day, view.policy, changes, delays=view.delays),
        )
        show_table(
            "what-ifs", COLUMNS, _rows({key: name for key, (name, _) in fitting.items()}, answers),
            note=" ".join(filter(None, notes)),
            on_pick=lambda key: st.session_state.update({"to-compare": key}),
        )  # fmt: skip
    picked = st.session_state.pop("to-compare", "")
    return picked if picked in fitting else ""


def _rows(named: Mapping[str, str], answers: Sequence[Arrays]) -> list[Row]:
    keys, names, rows = list(named), list(named.values()), []
    added = {
        one: np.reshape(figure_of(answers, one, "added"), (len(keys), -1)) for one in RANKED_FIGURES
    }
    for at, _, tied in ranking(added[MISSED]):
        cells = [added_cell(one, mean_interval(added[one][at])) for one in RANKED_FIGURES]
        rows.append(Row(keys[at], (names[at], *cells, listed([names[o] for o in tied], 3))))
    return rows
