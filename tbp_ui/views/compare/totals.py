"""Show two policies' figures for the whole day side by side."""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np
import streamlit as st

from tbp.analysis import FIGURE_NAMES, STATUS_MEANINGS, TERM_NAMES, written
from tbp_core.replay import DEFAULT_SECONDS, solve_hindsight
from tbp_core.solve import relative_gap
from tbp_ui.background.live_replay import LiveReplay
from tbp_ui.background.open_days import OpenDay
from tbp_ui.background.shared import TASKS, start_shared
from tbp_ui.components.heartbeat import refresh_soon
from tbp_ui.components.markup import show_text
from tbp_ui.components.table import show_table
from tbp_ui.panels.differences import figures_for
from tbp_ui.reports.caveats import WITHOUT_DRIVERS
from tbp_ui.reports.tables import Column, Row
from tbp_ui.view import View


def show_terms(view: View, replays: Sequence[LiveReplay], now: int) -> None:
    """Show the points of each cost term, for researchers also up to now and by its setting."""
    st.subheader("Where the points go", anchor=False)
    scores = {replay.policy.label: replay.score for replay in replays}
    if view.research:
        scores |= {f"{one.policy.label}, so far": one.at(now).score for one in replays}
    rows = []
    for term, name in TERM_NAMES.items():
        points = (score and score.terms[term] for score in scores.values())
        rows.append(Row(term, (f"{name} ({term})" if view.research else name, *points)))
    rows.append(Row("total", ("Total", *(s and s.objective for s in scores.values())), "total"))
    show_table("cost-terms", [Column("Points"), *(Column(name, ",.0f") for name in scores)], rows)


def show_figures(view: View, day: OpenDay | None, replays: Sequence[LiveReplay]) -> None:
    """Show the whole day's figures. Researchers get the solves too, and any `day`'s bound."""
    st.subheader("The whole day", anchor=False)
    rows = [
        Row(name, (FIGURE_NAMES[name], *(r.score and getattr(r.score, name) for r in replays)))
        for name in figures_for(view)
        if name != "objective"
    ]
    columns = [Column("Figure"), *(Column(r.policy.label, ",", by_size=True) for r in replays)]
    statuses = {solve.solution.status for replay in replays for solve in replay.record.solves}
    note = f"Solves: {' / '.join(sorted(STATUS_MEANINGS[status] for status in statuses))}."
    if view.research:
        _show_with_solves(day, replays, rows, partial(show_table, "figures", columns, note=note))
    else:
        show_table("figures", columns, rows, note=note)


def _show_with_solves(
    day: OpenDay | None, replays: Sequence[LiveReplay], rows: list[Row], show: Callable[..., None]
) -> None:
    times = [[1000 * solve.seconds for solve in r.record.solves if r.finished] for r in replays]
    for name, summary in (("Mean solve, ms", np.mean), ("Longest solve, ms", np.max)):
        rows.append(Row(name, (name, *(float(summary(ms)) if ms else None for ms in times))))
    settings = replays[0].record.settings
    drawn = settings.times_vary and (settings.unload_spread, settings.drive_spread, settings.seed)
    scoring = settings.weights, settings.missed_curve, settings.step_minutes, drawn
    key = "bound", day and day.id, *scoring
    task = TASKS.find(key)
    solving = task and task.running  # before its result is read, which may come at any moment
    solved = task.result if task and task.result and task.result.status != "solver-failed" else None
    if solved and not settings.drivers and (bound := solved.bound) is not None:
        gaps = [100 * relative_gap(r.score.objective, bound) if r.score else None for r in replays]
        rows.append(Row("gap", ("Gap to hindsight, %", *gaps)))
    show(rows)
    if day is None:
        return

    def start() -> None:
        start_shared(key, lambda task: solve_hindsight(day.timeline, settings, cancel=task.cancel))

    if task and solving:
        refresh_soon()
        share = min(1.0, task.seconds / (DEFAULT_SECONDS + 5))
        st.progress(share, "Solving the day with hindsight")
    elif solved:
        least = written(solved.bound or 0, "point")
        text = f"Even knowing the whole day, no plan costs under {least}."
        if settings.drivers:
            text = f"The hindsight bound is {least}. {WITHOUT_DRIVERS}"
        show_text(text, "quiet")
    else:
        if task:
            show_text("HiGHS stopped without an answer, so there is no bound.", "notice")
        about = "The least any plan could cost, knowing how the day went. Takes up to a minute."
        st.button("Compute the hindsight bound", help=about, on_click=start)
