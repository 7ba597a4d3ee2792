"""Show two policies' figures side by side, so far and for the whole day."""

from collections.abc import Sequence

import numpy as np
import streamlit as st

from tbp.analysis import FIGURE_NAMES, STATUS_MEANINGS, TERM_NAMES
from tbp_core.replay import DEFAULT_SECONDS, Score, solve_hindsight
from tbp_core.solve import relative_gap
from tbp_ui.background.live_replay import LiveReplay
from tbp_ui.background.open_days import OpenDay
from tbp_ui.background.shared import TASKS, start_shared
from tbp_ui.components.heartbeat import refresh_soon
from tbp_ui.components.markup import show_text
from tbp_ui.components.table import show_table
from tbp_ui.reports.caveats import WITHOUT_DRIVERS
from tbp_ui.reports.tables import Column, Row


def show_terms(replays: Sequence[LiveReplay], now: int) -> None:
    """Show the points of each cost term."""
    st.subheader("Where the points go", anchor=False)
    scores = _scores(replays, now)
    rows = [
        Row(term, (f"{name} ({term})", *(score and score.terms[term] for score in scores)))
        for term, name in TERM_NAMES.items()
    ]
    rows.append(Row("total", ("Total", *(score and score.objective for score in scores)), "total"))
    show_table("cost-terms", _columns("Points", replays, ",.0f"), rows)


def show_figures(day: OpenDay | None, replays: Sequence[LiveReplay], now: int) -> None:
    """Show the other figures, and offer the bound if both are replays of the same `day`."""
    st.subheader("What that means", anchor=False)
    rows = [
        Row(name, (name, *(score and getattr(score, figure) for score in _scores(replays, now))))
        for figure, name in FIGURE_NAMES.items()
        if figure != "objective"
    ]
    solves = [replay.record.solves[: replay.at(now).solves] for replay in replays]
    solves += [replay.record.solves if replay.finished else [] for replay in replays]
    times = [[1000 * solve.seconds for solve in some] for some in solves]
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
        rows.append(Row("gap", ("Gap to hindsight, %", None, None, *gaps)))
    statuses = {solve.solution.status for replay in replays for solve in replay.record.solves}
    note = "Solves: " + " / ".join(sorted(STATUS_MEANINGS[status] for status in statuses))
    show_table("figures", _columns("Figure", replays, ",.1f"), rows, note=note + ".")
    if day is None:
        return

    def start() -> None:
        start_shared(key, lambda task: solve_hindsight(day.timeline, settings, cancel=task.cancel))

    if task and solving:
        refresh_soon()
        share = min(1.0, task.seconds / (DEFAULT_SECONDS + 5))
        st.progress(share, "Solving the day with hindsight")
    elif solved:
        text = f"Even knowing the whole day, no plan costs under {solved.bound:,.0f} points."
        if settings.drivers:
            text = f"The hindsight bound is {solved.bound:,.0f} points. {WITHOUT_DRIVERS}"
        show_text(text, "quiet")
    else:
        if task:
            show_text("HiGHS stopped without an answer, so there is no bound.", "notice")
        about = "The least any plan could cost, knowing how the day went. Takes up to a minute."
        st.button("Compute the hindsight bound", help=about, on_click=start)


def _columns(first: str, replays: Sequence[LiveReplay], number_format: str) -> list[Column]:
    names = [replay.policy.label for replay in replays]
    spans = [f"{name}, {span}" for span in ("so far", "day") for name in names]
    return [Column(first), *(Column(name, number_format) for name in spans)]


def _scores(replays: Sequence[LiveReplay], now: int) -> list[Score | None]:
    return [*(replay.at(now).score for replay in replays), *(replay.score for replay in replays)]
