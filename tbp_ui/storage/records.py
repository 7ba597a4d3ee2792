"""Trainees, rounds, attempts and decisions, in SQLite. Every change is committed at once."""

import json
import secrets
import sqlite3
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from dataclasses import dataclass
from datetime import datetime
from functools import lru_cache
from typing import Any

from tbp_core import InputError, Problem
from tbp_core.analysis.disruption_text import as_table, from_table
from tbp_core.replay.disruptions import Disruption
from tbp_core.training.exercise import Exercise, read_exercise
from tbp_ui.storage.home import home

FORMAT_VERSION = 1
FILE = "training.sqlite"

_SCHEMA = f"""
PRAGMA journal_mode = WAL;
BEGIN IMMEDIATE;
CREATE TABLE IF NOT EXISTS codes (role TEXT PRIMARY KEY, code TEXT NOT NULL);
CREATE TABLE IF NOT EXISTS trainees (
    token TEXT PRIMARY KEY, name TEXT NOT NULL UNIQUE COLLATE NOCASE);
CREATE TABLE IF NOT EXISTS rounds (
    id INTEGER PRIMARY KEY, exercise TEXT NOT NULL, day TEXT NOT NULL, exam INTEGER NOT NULL,
    speed INTEGER NOT NULL, started_at TEXT NOT NULL, ended INTEGER NOT NULL DEFAULT 0);
CREATE TABLE IF NOT EXISTS attempts (
    id INTEGER PRIMARY KEY, owner TEXT NOT NULL, round INTEGER REFERENCES rounds,
    exercise TEXT NOT NULL, day TEXT NOT NULL, exam INTEGER NOT NULL, speed INTEGER NOT NULL,
    started_at TEXT NOT NULL, minute REAL NOT NULL, help INTEGER NOT NULL DEFAULT 0,
    rewinds INTEGER NOT NULL DEFAULT 0, points REAL, mark REAL);
CREATE TABLE IF NOT EXISTS decisions (
    id INTEGER PRIMARY KEY, attempt INTEGER NOT NULL REFERENCES attempts, action TEXT NOT NULL,
    minute INTEGER NOT NULL, trips TEXT NOT NULL, choice TEXT NOT NULL, area TEXT NOT NULL,
    undone INTEGER NOT NULL DEFAULT 0, UNIQUE (attempt, action));
CREATE TABLE IF NOT EXISTS disruptions (
    id INTEGER PRIMARY KEY, round INTEGER REFERENCES rounds, attempt INTEGER REFERENCES attempts,
    disruption TEXT NOT NULL);
PRAGMA user_version = {FORMAT_VERSION};
COMMIT;
"""

_read_exercise = lru_cache(maxsize=64)(read_exercise)


@dataclass(frozen=True, kw_only=True)
class Setup:
    exercise: Exercise
    day: str
    """The kept copy, which stays the same if a later release changes a sample."""
    exam: bool
    speed: int
    """Simulated seconds a second; 0 is self-paced."""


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
    mark: float | None
    decisions: int

    @property
    def finished(self) -> bool:
        return self.points is not None


@contextmanager
def _database() -> Iterator[sqlite3.Connection]:
    path = home() / FILE
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with closing(sqlite3.connect(path, timeout=20)) as database:
            database.row_factory = sqlite3.Row
            version = database.execute("PRAGMA user_version").fetchone()[0]
            if version == 0:
                database.executescript(_SCHEMA)
            elif version != FORMAT_VERSION:
                raise InputError([Problem(FILE, f"is of the newer format {version}; upgrade tbp")])
            with database:
                yield database
    except (sqlite3.DatabaseError, OSError) as error:
        raise InputError([Problem(FILE, f"cannot be used ({error})")]) from None


def _run(statement: str, *values: Any) -> list[sqlite3.Row]:
    with _database() as database:
        return database.execute(statement, values).fetchall()


def _fields(row: sqlite3.Row) -> dict[str, Any]:
    return dict(row) | {
        "exercise": _read_exercise(row["exercise"], FILE),
        "exam": bool(row["exam"]),
    }


def _setup_values(setup: Setup) -> tuple[Any, ...]:
    now = datetime.now().isoformat(" ", "seconds")
    return setup.exercise.as_toml(), setup.day, setup.exam, setup.speed, now


def access_codes(*, renew: bool = False) -> dict[str, str]:
    """By role. They are kept, so that the links outlive a restart."""
    with _database() as database:
        if renew:
            database.execute("DELETE FROM codes")
        for role in ("trainee", "instructor"):
            code = secrets.token_hex(12)
            database.execute("INSERT OR IGNORE INTO codes VALUES (?, ?)", (role, code))
        return dict(database.execute("SELECT role, code FROM codes").fetchall())


def trainee_name(token: str) -> str | None:
    return next(
        (row["name"] for row in _run("SELECT name FROM trainees WHERE token = ?", token)), None
    )


def trainee_names() -> dict[str, str]:
    return {row["token"]: row["name"] for row in _run("SELECT * FROM trainees")}


def enrol(token: str, name: str) -> bool:
    """False if the name is taken."""
    return bool(_run("INSERT OR IGNORE INTO trainees VALUES (?, ?) RETURNING token", token, name))


def start_round(setup: Setup) -> None:
    with _database() as database:
        database.execute("UPDATE rounds SET ended = 1")
        statement = "INSERT INTO rounds (exercise, day, exam, speed, started_at) VALUES (?,?,?,?,?)"
        database.execute(statement, _setup_values(setup))


def end_round() -> None:
    _run("UPDATE rounds SET ended = 1")


def rounds() -> list[Round]:
    """The latest first."""
    return [Round(**_fields(row)) for row in _run("SELECT * FROM rounds ORDER BY id DESC")]


def current_round() -> Round | None:
    return next((Round(**_fields(r)) for r in _run("SELECT * FROM rounds WHERE NOT ended")), None)


def start_attempt(owner: str, setup: Setup, round_id: int | None = None) -> int:
    with _database() as database:
        attempt: int = database.execute(
            "INSERT INTO attempts (exercise, day, exam, speed, started_at, owner, round, minute) "
            "VALUES (?,?,?,?,?,?,?,?) RETURNING id",
            (*_setup_values(setup), owner, round_id, setup.exercise.start),
        ).fetchone()[0]
        database.execute(
            "INSERT INTO disruptions (attempt, disruption) "
            "SELECT ?, disruption FROM disruptions WHERE round = ? ORDER BY id",
            (attempt, round_id),
        )
    return attempt


def branch(saved: Saved, minute: int) -> int:
    """A new attempt that takes up an old one at a minute. The old one stays as it is."""
    with _database() as database:
        attempt: int = database.execute(
            "INSERT INTO attempts (exercise, day, exam, speed, started_at, owner, round, minute, "
            "help, rewinds) VALUES (?,?,?,?,?,?,?,?,?,?) RETURNING id",
            (
                *_setup_values(saved),
                saved.owner,
                saved.round,
                minute,
                saved.help,
                saved.rewinds + 1,
            ),
        ).fetchone()[0]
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
    return attempt


def attempts(column: str, value: Any) -> list[Saved]:
    """By `id`, `owner`, `round` or `name`, the latest first."""
    assert column in ("id", "owner", "round", "name")
    rows = _run(
        "SELECT attempts.*, name, (SELECT count(*) FROM decisions WHERE attempt = attempts.id AND "
        "NOT undone) AS decisions FROM attempts LEFT JOIN trainees ON token = owner "
        f"WHERE {column} IS ? ORDER BY id DESC",
        value,
    )
    return [Saved(**_fields(row)) for row in rows]


def days_in_use() -> set[str]:
    return {row["day"] for row in _run("SELECT day FROM attempts UNION SELECT day FROM rounds")}


def update_attempt(attempt: int, **values: float | None) -> None:
    columns = ", ".join(f"{column} = ?" for column in values)
    _run(f"UPDATE attempts SET {columns} WHERE id = ?", *values.values(), attempt)


def add_decision(
    attempt: int, action: str, minute: int, trips: Sequence[str], choice: str, area: str
) -> None:
    """`choice` is `area`, `follow` or `none`. Trips and areas go by name."""
    _run(
        "INSERT INTO decisions (attempt, action, minute, trips, choice, area) VALUES (?,?,?,?,?,?)",
        *(attempt, action, minute, json.dumps(list(trips)), choice, area),
    )


def is_saved(attempt: int, action: str) -> bool:
    return bool(_run("SELECT 1 FROM decisions WHERE attempt = ? AND action = ?", attempt, action))


def decisions(attempt: int) -> list[tuple[int, list[str], str, str]]:
    rows = _run("SELECT * FROM decisions WHERE attempt = ? AND NOT undone ORDER BY id", attempt)
    return [(row["minute"], json.loads(row["trips"]), row["choice"], row["area"]) for row in rows]


def rewind(attempt: int, minute: int) -> None:
    """The decisions after that minute are marked, not deleted."""
    with _database() as database:
        values = minute, attempt
        database.execute("UPDATE decisions SET undone = 1 WHERE minute > ? AND attempt = ?", values)
        database.execute(
            "UPDATE attempts SET minute = ?, rewinds = rewinds + 1 WHERE id = ?", values
        )


def inject(event: Disruption, *, attempt: int | None = None, round_id: int | None = None) -> None:
    """Into one attempt, or into a round with its unfinished attempts and those yet to begin."""
    text = json.dumps(as_table(event))
    with _database() as database:
        statement = "INSERT INTO disruptions (round, attempt, disruption) "
        database.execute(statement + "VALUES (?, ?, ?)", (round_id, attempt, text))
        unfinished = "SELECT NULL, id, ? FROM attempts WHERE round = ? AND points IS NULL"
        database.execute(statement + unfinished, (text, round_id))


def injected(*, attempt: int | None = None, round_id: int | None = None) -> tuple[Disruption, ...]:
    statement = "SELECT disruption FROM disruptions WHERE attempt = ? OR round = ? ORDER BY id"
    return tuple(from_table(json.loads(row[0])) for row in _run(statement, attempt, round_id))
