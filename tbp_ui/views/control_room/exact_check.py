"""Check with HiGHS how far the plan on screen is from the best possible one."""

from contextlib import closing
from dataclasses import dataclass, replace

import streamlit as st

from tbp.analysis import Snapshot, SolvedWindow, rebuild_window
from tbp.data import Dispatchers
from tbp_core.day import clock, counted
from tbp_core.model import SettingsError
from tbp_core.replay import Record, check_memory_needed
from tbp_core.solve import ExactEngine, Solution, relative_gap
from tbp_ui.background.task import Task
from tbp_ui.components.heartbeat import refresh_soon
from tbp_ui.components.markup import show_text
from tbp_ui.components.table import show_table
from tbp_ui.reports.tables import Column, Row

_KEY = "check"


@dataclass(frozen=True)
class ExactCheck:
    """A check holds one window of a replay, and the task that solves it exactly."""

    record: Record
    number: int
    """It counts the solves before the one that is checked."""
    solved: SolvedWindow
    task: Task[Solution]


def show_exact_check(snapshot: Snapshot) -> None:
    """Offer to check the last solve, and show the check's progress or result."""
    record, solve = snapshot.record, snapshot.last_solve
    check: ExactCheck | None = st.session_state.get(_KEY)
    if check and check.record is not record:
        check.task.cancel.set()
        check = None
    limit = record.settings.time_limit_seconds
    show_text(
        "HiGHS is an exact solver. It takes the problem that the policy faced at this minute, and "
        f"either proves how good the plan is or finds a better one. It has {limit:g} seconds."
    )
    if check and check.task.running:
        refresh_soon()
        time, seconds = clock(check.solved.situation.known.now), check.task.seconds
        st.progress(min(1.0, seconds / limit), f"Solving {time}: {seconds:.0f} s")
        st.button("Cancel", on_click=check.task.cancel.set)
        return
    try:
        check_memory_needed(
            record.timeline, record.policy, replace(record.settings, engine="exact")
        )
    except SettingsError:
        show_text("With these settings the problem is too large for HiGHS.", "notice")
        return
    st.button(
        "Check this plan",
        type="primary",
        disabled=solve is None or len(solve.trips) == 0,
        on_click=lambda: _start(record, snapshot.solves - 1),
    )
    if check and check.task.result:
        _show_result(check, check.task.result, on_screen=check.number == snapshot.solves - 1)
    elif check:
        show_text(f"The check failed: {check.task.error}", "notice")


def _start(record: Record, number: int) -> None:
    solved = rebuild_window(record, number)

    def solve(task: Task[Solution]) -> Solution:
        with closing(ExactEngine(task.cancel)) as engine:
            return engine.solve(solved.window, solved.plan, record.settings.time_limit_seconds)

    st.session_state[_KEY] = ExactCheck(record, number, solved, Task(solve).start())


def _show_result(check: ExactCheck, best: Solution, *, on_screen: bool) -> None:
    solved, bound = check.solved, best.bound or 0.0
    shown = solved.window.objective(solved.plan)
    policy = check.record.policy
    whose = "The dispatchers'" if isinstance(policy, Dispatchers) else f"{policy.label}'s"
    plan = f"{whose} plan of {clock(solved.situation.known.now)}"
    if best.status == "cancelled":
        show_text(f"The check of {plan} was cancelled.", "notice")
        return
    above, moved = relative_gap(shown, best.objective), int((best.plan != solved.plan).sum())
    better = f"HiGHS found one {above:.3%} cheaper, which moves {counted(moved, 'trip')}"
    if best.status == "optimal":
        verdict = f"{plan} is not optimal. {better}." if moved else f"{plan} is optimal."
    else:
        stop = "reached its time limit" if best.status == "time-limit" else "stopped on an error"
        verdict = (
            f"{plan} is at most {relative_gap(shown, bound):.2%} from optimal. "
            f"{better if moved else 'HiGHS found none cheaper'}, and {stop}."
        )
    if moved:
        verdict = f"{verdict} {policy.why_not_optimal(solved.settings)}".strip()
    if not on_screen:
        verdict = f"The clock has moved since this check. {verdict}"
    show_text(verdict, "notice")
    costs = {
        "The plan on screen" if on_screen else plan: shown,
        "The best plan known": best.objective,
        "No plan is below": bound,
    }
    show_table(
        "check-result",
        (Column(f"For {counted(len(solved.plan), 'open trip')}"), Column("Points", ",.1f")),
        [Row(name, (name, cost)) for name, cost in costs.items()],
        note="On what was known then, without the locked trips' own costs.",
    )
