"""Keep an attempt's start, plan and debrief, so that no later solver changes them."""

import json
import sqlite3
from collections.abc import Sequence
from dataclasses import asdict, is_dataclass
from types import UnionType
from typing import Any, TypeVar, get_args, get_origin

from tbp.analysis import disruption_as_table
from tbp.training import EarlierDebrief, Feedback, NamedPlan
from tbp_core.day import InputError, Problem
from tbp_core.replay import Disruption
from tbp_ui.storage.database import FILE, run, transaction
from tbp_ui.storage.record_types import SCALE

Kept = TypeVar("Kept")


def start_of(attempt: int) -> NamedPlan | None:
    """Return an attempt's starting state. One of format 1 has none until it is opened."""
    return _read("starts", attempt, NamedPlan)


def plan_of(attempt: int) -> NamedPlan:
    """Return the trips locked since the start. After a rewind, some may be open again."""
    return _read("plans", attempt, NamedPlan) or {}


def feedback_of(attempt: int) -> Feedback | None:
    """Return an attempt's feedback, or None if it is unfinished or on the earlier scale."""
    return _read("feedback", attempt, Feedback)


def debrief_of(attempt: int) -> EarlierDebrief | None:
    """Return the debrief of an attempt on the earlier scale, if one is stored."""
    return _read("debriefs", attempt, EarlierDebrief)


def write_json(database: sqlite3.Connection, table: str, attempt: int, value: Any) -> None:
    """Store an attempt's start, plan, feedback or debrief in that table."""
    if_there = "REPLACE" if table == "plans" else "IGNORE"  # only a plan ever changes
    statement = f"INSERT OR {if_there} INTO {table} VALUES (?, ?)"
    database.execute(statement, (attempt, json.dumps(value, default=asdict)))


def save(attempt: int, **by_table: Any) -> None:
    """Store an attempt's values under the names of their tables, in one transaction."""
    with transaction() as database:
        for table, value in by_table.items():
            write_json(database, table, attempt, value)


def save_progress(
    attempt: int,
    minute: float,
    plan: NamedPlan,
    feedback: Feedback | None,
    met: Sequence[Disruption],
) -> None:
    """Store the minute and plan, and with feedback finish the attempt. A finished one stays.

    It is stored with the injected disruptions that it `met`, whatever was announced or withdrawn
    while it was being marked.
    """
    result: tuple[Any, ...] = None, None, ""
    if feedback:
        result = feedback.costs["trainee"].points, feedback.mark, feedback.doubt
    with transaction() as database:
        if database.execute(
            "UPDATE attempts SET minute = ?, points = ?, skill_mark = ?, doubt = ?, scale = ? "
            "WHERE id = ? AND points IS NULL",
            (minute, *result, SCALE, attempt),
        ).rowcount:
            write_json(database, "plans", attempt, plan)
            if feedback:
                write_json(database, "feedback", attempt, feedback)
                database.execute("DELETE FROM disruptions WHERE attempt = ?", (attempt,))
                database.executemany(
                    "INSERT INTO disruptions (attempt, disruption) VALUES (?, ?)",
                    [(attempt, json.dumps(disruption_as_table(event))) for event in met],
                )


def _read(table: str, attempt: int, kind: type[Kept]) -> Kept | None:
    rows = run(f"SELECT json FROM {table} WHERE attempt = ?", attempt)
    try:
        return from_json(kind, json.loads(rows[0][0])) if rows else None
    except (ValueError, LookupError, TypeError, AttributeError):
        raise InputError([Problem(FILE, f"attempt {attempt} is damaged in {table}")]) from None


def from_json(kind: Any, value: Any) -> Any:
    """Undo `asdict`: build the dataclasses that the annotation `kind` has, however deep."""
    origin, parts = get_origin(kind), get_args(kind)
    if origin is UnionType:  # only ever `X | None`
        return None if value is None else from_json(parts[0], value)
    if origin is list:
        return [from_json(parts[0], item) for item in value]
    if origin is dict:
        return {key: from_json(parts[1], item) for key, item in value.items()}
    if isinstance(kind, type) and is_dataclass(kind):
        return kind(**{key: from_json(kind.__annotations__[key], value[key]) for key in value})
    return value
