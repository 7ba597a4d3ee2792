"""Two policies' figures side by side: so far, and for the whole day."""

from collections.abc import Sequence

import numpy as np
import streamlit as st

from tbp_core import Score
from tbp_core.analysis.words import FIGURE_NAMES, POLICY_NAMES, STATUS_MEANINGS, TERM_NAMES
from tbp_core.replay.hindsight import DEFAULT_SECONDS, solve_hindsight
from tbp_core.solve.solution import relative_gap
from tbp_ui.background.library import OpenDay
from tbp_ui.background.run import Run
from tbp_ui.background.task import Task
from tbp_ui.components.heartbeat import refresh_soon
from tbp_ui.components.table import Column, Row, show_table
from tbp_ui.markup import show_text


def show_terms(runs: Sequence[Run], now: int) -> None:
    st.subheader("Where the points go", anchor=False)
    scores = _scores(runs, now)
    rows = [
        Row(term, (f"{name} ({term})", *(score and score.terms[term] for score in scores)))
        for term, name in TERM_NAMES.items()
    ]
    rows.append(Row("total", ("Total", *(score and score.objective for score in scores)), "total"))
    show_table("cost-terms", _columns("Points", runs, ",.0f"), rows)


def show_figures(day: OpenDay, runs: Sequence[Run], now: int) -> None:
    st.subheader("What that means", anchor=False)
    rows = [
        Row(name, (name, *(score and getattr(score, figure) for score in _scores(runs, now))))
        for figure, name in FIGURE_NAMES.items()
        if figure != "objective"
    ]
    for name, summary in (("Mean solve, ms", np.mean), ("Longest solve, ms", np.max)):
        times = [
            1000 * float(summary([solve.seconds for solve in solves])) if solves else None
            for solves in (
                *(run.record.solves[: run.at(now).solves] for run in runs),
                *(run.record.solves if run.finished else [] for run in runs),
            )
        ]
        rows.append(Row(name, (name, *times)))
    settings = runs[0].record.settings
    key = repr((settings.weights, settings.missed_curve, settings.step_minutes))
    task = day.bounds.get(key)
    if task and task.result and (bound := task.result.bound) is not None:
        gaps = [100 * relative_gap(r.score.objective, bound) if r.score else None for r in runs]
        rows.append(Row("gap", ("Gap to hindsight, %", None, None, *gaps)))
    statuses = {solve.solution.status for run in runs for solve in run.record.solves}
    note = "Solves: " + " / ".join(sorted(STATUS_MEANINGS[status] for status in statuses))
    show_table("figures", _columns("Figure", runs, ",.1f"), rows, note=note + ".")

    def start() -> None:
        day.bounds[key] = Task(
            lambda cancel: solve_hindsight(day.timeline, settings, cancel=cancel)
        )

    if task and task.running:
        refresh_soon()
        st.progress(
            min(1.0, task.seconds / (DEFAULT_SECONDS + 5)), "Solving the day with hindsight"
        )
    elif task and task.result and task.result.status != "solver-failed":
        text = f"Even knowing the whole day, no plan costs under {task.result.bound:,.0f} points."
        show_text(text, "quiet")
    else:
        about = "The least any plan could cost, knowing how the day went. Takes up to a minute."
        st.button("Compute the hindsight bound", help=about, on_click=start)


def _columns(first: str, runs: Sequence[Run], number_format: str) -> list[Column]:
    names = [POLICY_NAMES[run.policy] for run in runs]
    spans = [f"{name}, {span}" for span in ("so far", "day") for name in names]
    return [Column(first), *(Column(name, number_format) for name in spans)]


def _scores(runs: Sequence[Run], now: int) -> list[Score | None]:
    return [*(run.at(now).score for run in runs), *(run.score for run in runs)]
