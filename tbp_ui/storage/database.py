"""Open and migrate training.sqlite, and say why when it cannot be used."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from typing import Any

from tbp.data import home
from tbp_core.day import InputError, Problem

FILE = "training.sqlite"
WAIT_SECONDS = 10.0
"""A call waits this long for a lock. A class that writes all at once queues for far less."""

# The statements that lead to each format from the one before. A released step never changes.
# Keep to SQL that old libraries know: Python may come with one from before RETURNING.
MIGRATIONS = (
    """
    CREATE TABLE codes (role TEXT PRIMARY KEY, code TEXT NOT NULL);
    CREATE TABLE trainees (token TEXT PRIMARY KEY, name TEXT NOT NULL UNIQUE COLLATE NOCASE);
    CREATE TABLE rounds (
        id INTEGER PRIMARY KEY, exercise TEXT NOT NULL, day TEXT NOT NULL, exam INTEGER NOT NULL,
        speed INTEGER NOT NULL, started_at TEXT NOT NULL, ended INTEGER NOT NULL DEFAULT 0);
    CREATE TABLE attempts (
        id INTEGER PRIMARY KEY, owner TEXT NOT NULL, round INTEGER REFERENCES rounds,
        exercise TEXT NOT NULL, day TEXT NOT NULL, exam INTEGER NOT NULL, speed INTEGER NOT NULL,
        started_at TEXT NOT NULL, minute REAL NOT NULL, help INTEGER NOT NULL DEFAULT 0,
        rewinds INTEGER NOT NULL DEFAULT 0, points REAL, mark REAL);
    CREATE TABLE decisions (
        id INTEGER PRIMARY KEY, attempt INTEGER NOT NULL REFERENCES attempts, action TEXT NOT NULL,
        minute INTEGER NOT NULL, trips TEXT NOT NULL, choice TEXT NOT NULL, area TEXT NOT NULL,
        undone INTEGER NOT NULL DEFAULT 0, UNIQUE (attempt, action));
    CREATE TABLE disruptions (
        id INTEGER PRIMARY KEY, round INTEGER REFERENCES rounds,
        attempt INTEGER REFERENCES attempts, disruption TEXT NOT NULL)
    """,
    """
    CREATE TABLE starts (attempt INTEGER PRIMARY KEY REFERENCES attempts, json TEXT NOT NULL);
    CREATE TABLE plans (attempt INTEGER PRIMARY KEY REFERENCES attempts, json TEXT NOT NULL);
    CREATE TABLE debriefs (attempt INTEGER PRIMARY KEY REFERENCES attempts, json TEXT NOT NULL)
    """,
    """
    ALTER TABLE rounds ADD COLUMN variant INTEGER NOT NULL DEFAULT 0;
    ALTER TABLE attempts ADD COLUMN variant INTEGER NOT NULL DEFAULT 0;
    ALTER TABLE attempts ADD COLUMN skill_mark INTEGER;
    ALTER TABLE attempts ADD COLUMN doubt TEXT NOT NULL DEFAULT '';
    CREATE TABLE feedback (attempt INTEGER PRIMARY KEY REFERENCES attempts, json TEXT NOT NULL);
    CREATE TABLE pause (since TEXT NOT NULL);
    ALTER TABLE trainees ADD COLUMN state TEXT NOT NULL DEFAULT 'joined';
    ALTER TABLE trainees ADD COLUMN code TEXT;
    CREATE UNIQUE INDEX one_trainee_a_code ON trainees (code);
    CREATE TABLE seats (
        id INTEGER PRIMARY KEY, round INTEGER NOT NULL REFERENCES rounds,
        trainee TEXT NOT NULL REFERENCES trainees (name), UNIQUE (round, trainee));
    ALTER TABLE attempts ADD COLUMN seat INTEGER REFERENCES seats;
    CREATE UNIQUE INDEX one_attempt_a_seat ON attempts (seat);
    ALTER TABLE attempts ADD COLUMN cut_short_at REAL;
    ALTER TABLE attempts ADD COLUMN repeated INTEGER NOT NULL DEFAULT 0;
    UPDATE attempts SET repeated = EXISTS (
        SELECT 1 FROM attempts AS other WHERE other.id < attempts.id AND other.day = attempts.day
        AND other.owner = attempts.owner AND other.exercise = attempts.exercise);
    INSERT INTO seats (id, round, trainee)
        SELECT min(id), round, name FROM attempts JOIN trainees ON token = owner
        WHERE exam AND round IS NOT NULL GROUP BY round, name;
    UPDATE attempts SET seat = id WHERE id IN (SELECT id FROM seats);
    UPDATE trainees SET state = 'seated', code = hex(randomblob(4)) WHERE name IN (
        SELECT trainee FROM seats JOIN rounds ON rounds.id = round WHERE NOT ended)
    """,
    "",  # Format 4 has the tables of 3, and may hold a shortage of drivers.
    """
    ALTER TABLE rounds ADD COLUMN warning TEXT NOT NULL DEFAULT '';
    ALTER TABLE attempts ADD COLUMN scale INTEGER NOT NULL DEFAULT 1;
    ALTER TABLE attempts ADD COLUMN retry_of INTEGER REFERENCES attempts;
    ALTER TABLE attempts ADD COLUMN paused INTEGER NOT NULL DEFAULT 0;
    ALTER TABLE attempts ADD COLUMN late INTEGER NOT NULL DEFAULT 0;
    ALTER TABLE attempts ADD COLUMN browser TEXT;
    ALTER TABLE attempts ADD COLUMN second_name INTEGER NOT NULL DEFAULT 0;
    ALTER TABLE attempts ADD COLUMN repeat_cleared INTEGER NOT NULL DEFAULT 0;
    CREATE INDEX disruptions_by_attempt ON disruptions (attempt);
    UPDATE attempts SET browser = owner;
    UPDATE attempts SET scale = 0 WHERE points IS NOT NULL AND skill_mark IS NULL;
    UPDATE attempts SET late = 1
        WHERE points IS NULL AND round IN (SELECT id FROM rounds WHERE ended AND NOT exam);
    ALTER TABLE trainees ADD COLUMN return_code TEXT;
    CREATE UNIQUE INDEX one_trainee_a_return_code ON trainees (return_code)
    """,
)
FORMAT_VERSION = len(MIGRATIONS)


class LockedError(InputError):
    """Another program holds the database. The same call can work later."""


class NotAllowed(InputError):
    """A rule of the class forbids it."""

    def __init__(self, reason: str) -> None:
        super().__init__([Problem(FILE, reason)])

    def __str__(self) -> str:
        return self.problems[0].cause


@contextmanager
def transaction(*, exclusive: bool = False) -> Iterator[sqlite3.Connection]:
    """Commit all of a block or none. Raise InputError if the database cannot be used.

    With `exclusive` nobody else writes meanwhile, so what it has read still holds when it writes.
    """
    path = home() / FILE
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with closing(sqlite3.connect(path, timeout=WAIT_SECONDS)) as database:
            database.row_factory = sqlite3.Row
            if _format(database) < FORMAT_VERSION:
                _migrate(database)
            with database:
                if exclusive:
                    database.execute("BEGIN IMMEDIATE")
                yield database
    except (sqlite3.DatabaseError, OSError) as error:
        code = getattr(error, "sqlite_errorcode", 0) & 0xFF  # without its extended part
        if code in (sqlite3.SQLITE_BUSY, sqlite3.SQLITE_LOCKED):
            cause = "is locked by another program. Close that and try again; nothing saved is lost"
            raise LockedError([Problem(FILE, cause)]) from None
        raise InputError([Problem(FILE, f"cannot be used ({error})")]) from None


def run(statement: str, *values: Any) -> list[sqlite3.Row]:
    """Run one statement in a transaction of its own, and return its rows."""
    with transaction() as database:
        return database.execute(statement, values).fetchall()


def _format(database: sqlite3.Connection) -> int:
    version: int = database.execute("PRAGMA user_version").fetchone()[0]
    if version > FORMAT_VERSION:
        raise InputError([Problem(FILE, f"is of the newer format {version}; upgrade tbp")])
    return version


def _migrate(database: sqlite3.Connection) -> None:
    database.execute("PRAGMA journal_mode = WAL")
    with database:
        database.execute("BEGIN IMMEDIATE")
        # Read again under the lock, as another thread may have got here first.
        for step in MIGRATIONS[_format(database) :]:
            for statement in step.split(";"):  # executescript would commit
                database.execute(statement)
        database.execute(f"PRAGMA user_version = {FORMAT_VERSION}")
