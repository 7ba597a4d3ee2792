"""What the solver had a hand in, kept so that no later solver moves it.

That is an attempt's start, where its flights have gone, and its debrief.
"""

import json
import sqlite3
from collections.abc import Callable
from dataclasses import asdict
from typing import Any, TypeVar

from tbp import InputError, Problem
from tbp.training.debrief import Debrief
from tbp.training.feedback import Feedback
from tbp.training.named_plan import NamedPlan
from tbp_ui.storage.database import FILE, run, transaction

Kept = TypeVar("Kept")


def start_of(attempt: int) -> NamedPlan | None:
    """None for an attempt of format 1, until it is opened."""
    return _read("starts", attempt, dict)


def plan_of(attempt: int) -> NamedPlan:
    """The trips that have locked since the start. After a rewind, some may be open again."""
    return _read("plans", attempt, dict) or {}


def feedback_of(attempt: int) -> Feedback | None:
    return _read("feedback", attempt, Feedback.from_dict)


def debrief_of(attempt: int) -> Debrief | None:
    """Of an attempt on the earlier scale."""
    return _read("debriefs", attempt, Debrief.from_dict)


def keep_start(attempt: int, start: NamedPlan) -> None:
    with transaction() as database:
        write_start(database, attempt, start)


def write_start(database: sqlite3.Connection, attempt: int, start: NamedPlan) -> None:
    database.execute("INSERT OR IGNORE INTO starts VALUES (?, ?)", (attempt, json.dumps(start)))


def move_on(
    attempt: int, minute: float, plan: NamedPlan, feedback: Feedback | None, heard: int
) -> None:
    """Feedback finishes the attempt. One that is finished stays as it is.

    It has `heard` so many injected disruptions. One that came while it was marked was never met.
    """
    result: tuple[Any, ...] = None, None, ""
    if feedback:
        result = feedback.costs["trainee"].points, feedback.mark, feedback.doubt
    with transaction() as database:
        if database.execute(
            "UPDATE attempts SET minute = ?, points = ?, skill_mark = ?, doubt = ? "
            "WHERE id = ? AND points IS NULL",
            (minute, *result, attempt),
        ).rowcount:
            _write_outcome(database, attempt, plan, "feedback", feedback)
            if feedback:
                database.execute(
                    "DELETE FROM disruptions WHERE id IN "
                    "(SELECT id FROM disruptions WHERE attempt = ? ORDER BY id LIMIT -1 OFFSET ?)",
                    (attempt, heard),
                )


def keep_rebuilt(attempt: int, start: NamedPlan, plan: NamedPlan, debrief: Debrief) -> None:
    """For an attempt that finished in format 1."""
    with transaction() as database:
        write_start(database, attempt, start)
        _write_outcome(database, attempt, plan, "debriefs", debrief)


def _write_outcome(
    database: sqlite3.Connection,
    attempt: int,
    plan: NamedPlan,
    table: str,
    told: Feedback | Debrief | None,
) -> None:
    database.execute("INSERT OR REPLACE INTO plans VALUES (?, ?)", (attempt, json.dumps(plan)))
    if told:
        text = json.dumps(asdict(told))
        database.execute(f"INSERT OR IGNORE INTO {table} VALUES (?, ?)", (attempt, text))


def _read(table: str, attempt: int, make: Callable[[Any], Kept]) -> Kept | None:
    rows = run(f"SELECT json FROM {table} WHERE attempt = ?", attempt)
    try:
        return make(json.loads(rows[0][0])) if rows else None
    except (ValueError, LookupError, TypeError, AttributeError):
        raise InputError([Problem(FILE, f"attempt {attempt} is damaged in {table}")]) from None
