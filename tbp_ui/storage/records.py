"""Trainees, rounds, attempts and decisions, in SQLite. Every change is committed at once."""

import json
import secrets
import sqlite3
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from functools import lru_cache
from typing import Any

from tbp_core.analysis.disruption_text import as_table, from_table
from tbp_core.replay.disruptions import Disruption
from tbp_core.training.exercise import Exercise, read_exercise
from tbp_core.training.feedback import PASS_MARK
from tbp_core.training.named_plan import NamedPlan
from tbp_ui.storage.database import FILE, run, transaction
from tbp_ui.storage.progress import write_start

_SETUP = "exercise, day, exam, speed, variant, started_at"
_read_exercise = lru_cache(maxsize=64)(read_exercise)


@dataclass(frozen=True, kw_only=True)
class Setup:
    exercise: Exercise
    day: str
    """The kept copy of the variant, which stays the same whatever a later release changes."""
    exam: bool
    speed: int
    """Simulated seconds a second; 0 is self-paced."""
    variant: int = 0


@dataclass(frozen=True, kw_only=True)
class Round(Setup):
    """An exercise that the instructor has set for the class."""

    id: int
    started_at: str
    ended: bool


@dataclass(frozen=True, kw_only=True)
class Saved(Setup):
    """An attempt. It is finished once it has `points`."""

    id: int
    owner: str
    name: str | None
    """Of a trainee in a class."""
    round: int | None
    started_at: str
    minute: float
    help: int
    rewinds: int
    points: float | None
    mark: int | None
    doubt: str
    """Why that mark cannot tell skill from luck, if it cannot."""
    earlier_score: float | None
    """On the scale before format 3, from the nearest-area habit to SEMI."""
    decisions: int

    @property
    def finished(self) -> bool:
        return self.points is not None

    @property
    def on_earlier_scale(self) -> bool:
        return self.finished and self.mark is None

    @property
    def unaided(self) -> bool:
        return not (self.help or self.rewinds)

    @property
    def passed(self) -> bool:
        """Help gives the answer away, and a rewind shows the future."""
        return (self.mark or 0) >= PASS_MARK and not self.doubt and self.unaided


def _insert(database: sqlite3.Connection, statement: str, values: Sequence[Any]) -> int:
    """Returns the new row's id."""
    row = database.execute(statement, values).lastrowid
    assert row is not None
    return row


def _fields(row: sqlite3.Row) -> dict[str, Any]:
    return dict(row) | {
        "exercise": _read_exercise(row["exercise"], FILE),
        "exam": bool(row["exam"]),
    }


def _setup_values(setup: Setup) -> tuple[Any, ...]:
    now = datetime.now().isoformat(" ", "seconds")
    return setup.exercise.as_toml(), setup.day, setup.exam, setup.speed, setup.variant, now


def access_codes(*, renew: bool = False) -> dict[str, str]:
    """By role. They are kept, so that the links outlive a restart."""
    # Every visitor asks, and reading need not wait for a writer.
    if not renew and (codes := run("SELECT role, code FROM codes")):
        return {row["role"]: row["code"] for row in codes}
    with transaction() as database:
        if renew:
            database.execute("DELETE FROM codes")
        for role in ("trainee", "instructor"):
            code = secrets.token_hex(12)
            database.execute("INSERT OR IGNORE INTO codes VALUES (?, ?)", (role, code))
        return dict(database.execute("SELECT role, code FROM codes").fetchall())


def trainee_name(token: str) -> str | None:
    return next(
        (row["name"] for row in run("SELECT name FROM trainees WHERE token = ?", token)), None
    )


def trainee_names() -> dict[str, str]:
    return {row["token"]: row["name"] for row in run("SELECT * FROM trainees")}


def enrol(token: str, name: str) -> bool:
    """False if the name is taken."""
    with transaction() as database:
        statement = "INSERT OR IGNORE INTO trainees VALUES (?, ?)"
        return database.execute(statement, (token, name)).rowcount == 1


def start_round(setup: Setup) -> None:
    with transaction() as database:
        database.execute("UPDATE rounds SET ended = 1")
        database.execute(
            f"INSERT INTO rounds ({_SETUP}) VALUES (?,?,?,?,?,?)", _setup_values(setup)
        )


def end_round() -> None:
    run("UPDATE rounds SET ended = 1")


def rounds() -> list[Round]:
    """The latest first."""
    return [Round(**_fields(row)) for row in run("SELECT * FROM rounds ORDER BY id DESC")]


def current_round() -> Round | None:
    return next((Round(**_fields(r)) for r in run("SELECT * FROM rounds WHERE NOT ended")), None)


def start_attempt(
    owner: str, setup: Setup, round_id: int | None = None, start: NamedPlan | None = None
) -> int:
    """Without a `start`, it gets one when it is first opened."""
    with transaction() as database:
        attempt = _insert(
            database,
            f"INSERT INTO attempts ({_SETUP}, owner, round, minute) VALUES (?,?,?,?,?,?,?,?,?)",
            (*_setup_values(setup), owner, round_id, setup.exercise.start),
        )
        database.execute(
            "INSERT INTO disruptions (attempt, disruption) "
            "SELECT ?, disruption FROM disruptions WHERE round = ? ORDER BY id",
            (attempt, round_id),
        )
        if start is not None:
            write_start(database, attempt, start)
    return attempt


def branch(saved: Saved, minute: int) -> int:
    """A new attempt that takes up an old one at a minute. The old one stays as it is."""
    with transaction() as database:
        attempt = _insert(
            database,
            f"INSERT INTO attempts ({_SETUP}, owner, round, minute, help, rewinds) "
            "VALUES (?,?,?,?,?,?,?,?,?,?,?)",
            (
                *_setup_values(saved),
                saved.owner,
                saved.round,
                minute,
                saved.help,
                saved.rewinds + 1,
            ),
        )
        database.execute(
            "INSERT INTO decisions (attempt, action, minute, trips, choice, area) "
            "SELECT ?, action, minute, trips, choice, area FROM decisions "
            "WHERE attempt = ? AND minute <= ? AND NOT undone ORDER BY id",
            (attempt, saved.id, minute),
        )
        database.execute(
            "INSERT INTO disruptions (attempt, disruption) "
            "SELECT ?, disruption FROM disruptions WHERE attempt = ? ORDER BY id",
            (attempt, saved.id),
        )
        for table in ("starts", "plans"):
            statement = f"INSERT INTO {table} SELECT ?, json FROM {table} WHERE attempt = ?"
            database.execute(statement, (attempt, saved.id))
    return attempt


def attempts(column: str, value: Any) -> list[Saved]:
    """By `id`, `owner`, `round` or `name`, the latest first."""
    assert column in ("id", "owner", "round", "name")
    rows = run(
        "SELECT attempts.*, name, (SELECT count(*) FROM decisions WHERE attempt = attempts.id AND "
        "NOT undone) AS decisions FROM attempts LEFT JOIN trainees ON token = owner "
        f"WHERE {column} IS ? ORDER BY id DESC",
        value,
    )
    return [_saved(_fields(row)) for row in rows]


def _saved(fields: dict[str, Any]) -> Saved:
    fields["earlier_score"], fields["mark"] = fields["mark"], fields.pop("skill_mark")
    return Saved(**fields)


def days_in_use() -> set[str]:
    return {row["day"] for row in run("SELECT day FROM attempts UNION SELECT day FROM rounds")}


def update_attempt(attempt: int, **values: float | None) -> None:
    columns = ", ".join(f"{column} = ?" for column in values)
    run(f"UPDATE attempts SET {columns} WHERE id = ?", *values.values(), attempt)


def add_decision(
    attempt: int, action: str, minute: int, trips: Sequence[str], choice: str, area: str
) -> None:
    """`choice` is `area`, `follow` or `none`. Trips and areas go by name."""
    run(
        "INSERT INTO decisions (attempt, action, minute, trips, choice, area) VALUES (?,?,?,?,?,?)",
        *(attempt, action, minute, json.dumps(list(trips)), choice, area),
    )


def is_saved(attempt: int, action: str) -> bool:
    return bool(run("SELECT 1 FROM decisions WHERE attempt = ? AND action = ?", attempt, action))


def decisions(attempt: int) -> list[tuple[int, list[str], str, str]]:
    rows = run("SELECT * FROM decisions WHERE attempt = ? AND NOT undone ORDER BY id", attempt)
    return [(row["minute"], json.loads(row["trips"]), row["choice"], row["area"]) for row in rows]


def rewind(attempt: int, minute: int) -> None:
    """The decisions after that minute are marked, not deleted."""
    with transaction() as database:
        values = minute, attempt
        database.execute("UPDATE decisions SET undone = 1 WHERE minute > ? AND attempt = ?", values)
        database.execute(
            "UPDATE attempts SET minute = ?, rewinds = rewinds + 1 WHERE id = ?", values
        )


def inject(event: Disruption, *, attempt: int | None = None, round_id: int | None = None) -> None:
    """Into one attempt, or into a round with its unfinished attempts and those yet to begin."""
    text = json.dumps(as_table(event))
    with transaction() as database:
        statement = "INSERT INTO disruptions (round, attempt, disruption) "
        database.execute(statement + "VALUES (?, ?, ?)", (round_id, attempt, text))
        unfinished = "SELECT NULL, id, ? FROM attempts WHERE round = ? AND points IS NULL"
        database.execute(statement + unfinished, (text, round_id))


def injected(*, attempt: int | None = None, round_id: int | None = None) -> tuple[Disruption, ...]:
    statement = "SELECT disruption FROM disruptions WHERE attempt = ? OR round = ? ORDER BY id"
    return tuple(from_table(json.loads(row[0])) for row in run(statement, attempt, round_id))
