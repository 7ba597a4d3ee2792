"""Check kept days against their bag logs behind a page, and say what a verdict rests on."""

from collections.abc import Sequence
from functools import partial

from tbp.experiments import (
    NOT_CHECKED,
    Agreement,
    check_kept_day,
    evidence_ids,
    evidence_line,
)
from tbp_core.day import InputError, Problem, counted
from tbp_ui.background.shared import SharedWork
from tbp_ui.background.task import Task
from tbp_ui.components.heartbeat import refresh_soon
from tbp_ui.components.markup import show_text
from tbp_ui.panels.jobs import PATIENCE_SECONDS
from tbp_ui.storage.home import cache

_CHECKS: SharedWork[Task[Agreement]] = SharedWork(8)


def watch_check(day_ids: Sequence[str]) -> Task[Agreement]:
    """Keep the days' check running and the page refreshing, until the task has its result."""
    task = _CHECKS.find_or_add(tuple(day_ids), lambda: Task(partial(_check, day_ids)).start())
    task.wait(PATIENCE_SECONDS - task.seconds)
    if task.running:
        refresh_soon(1.0)
    return task


def evidence_of(day_id: str) -> str:
    """Say in one line what a verdict on this day rests on. It never holds the page up."""
    if not (ids := evidence_ids(day_id)):
        return NOT_CHECKED
    if (task := watch_check(ids)).running:
        return f"Being checked against {counted(len(ids), 'day')}…"
    return evidence_line(task.result)


def show_evidence(day_id: str) -> None:
    """Show that line, for all the verdicts of a page."""
    show_text(f"These verdicts come from a model. {evidence_of(day_id)}", "quiet")


def _check(day_ids: Sequence[str], task: Task[Agreement]) -> Agreement:
    checks, problems = [], list[Problem]()
    for done, day_id in enumerate(day_ids, 1):
        try:
            checks.append(check_kept_day(day_id, cache()))
        except InputError as error:  # a damaged day loses no other
            problems += error.problems
        task.report(done / len(day_ids))
    if not checks:
        raise InputError(problems)
    return Agreement(checks)
