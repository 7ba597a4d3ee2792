"""Keep rounds, attempts and decisions in SQLite. Every change is committed at once."""

import json
import secrets
import sqlite3
from datetime import datetime
from functools import lru_cache
from typing import Any, cast

from tbp.analysis import disruption_as_table, disruption_from_table
from tbp.training import NamedDecision, NamedPlan, read_exercise
from tbp_core.replay import Disruption
from tbp_ui.storage.database import (
    FILE,
    NotAllowed,
    run,
    transaction,
)
from tbp_ui.storage.progress import write_json
from tbp_ui.storage.record_types import SCALE, Round, SavedAttempt, Setup
from tbp_ui.storage.roster import give_seats, seat_for

_IN_OPEN_EXAM = "round IN (SELECT id FROM rounds WHERE exam AND NOT ended)"
_INJECTED = "SELECT * FROM disruptions WHERE attempt = ? OR round = ? ORDER BY id"
_FLAGS = ("repeated", "second_name", "repeat_cleared", "sealed", "disrupted", "paused", "late")
_read_exercise = lru_cache(maxsize=64)(read_exercise)


def _insert(database: sqlite3.Connection, table: str, setup: Setup, **row: Any) -> int:
    """Add a round or an attempt that starts now, and return its id."""
    row |= {name: getattr(setup, name) for name in ("day", "exam", "speed", "variant")}
    row["exercise"] = setup.exercise.as_toml()
    row["started_at"] = datetime.now().isoformat(" ", "seconds")
    statement = f"INSERT INTO {table} ({', '.join(row)}) VALUES ({', '.join('?' * len(row))})"
    return cast(int, database.execute(statement, list(row.values())).lastrowid)


def _copy_disruptions(
    database: sqlite3.Connection, attempt: int, column: str, source: int | None
) -> None:
    database.execute(
        "INSERT INTO disruptions (attempt, disruption) "
        f"SELECT ?, disruption FROM disruptions WHERE {column} = ? ORDER BY id",
        (attempt, source),
    )


def _fields(row: sqlite3.Row) -> dict[str, Any]:
    exercise = _read_exercise(row["exercise"], FILE)
    return dict(row) | {"exercise": exercise, "exam": bool(row["exam"])}


def access_codes(*, renew: bool = False) -> dict[str, str]:
    """Return the links' codes by role. They are kept, so that the links outlive a restart."""
    # Every visitor asks, and reading need not wait for a writer.
    if not renew and (codes := run("SELECT role, code FROM codes")):
        return {row["role"]: row["code"] for row in codes}
    statement = f"INSERT OR {'REPLACE' if renew else 'IGNORE'} INTO codes VALUES (?, ?), (?, ?)"
    run(statement, "trainee", secrets.token_hex(12), "instructor", secrets.token_hex(12))
    return access_codes()


def start_round(setup: Setup, warning: str = "") -> None:
    """End any open round and start this one. In an exam, everyone on the roster gets a seat."""
    with transaction(exclusive=True) as database:
        used = "SELECT 1 FROM rounds WHERE exam AND variant != 0 AND day = ?"
        if database.execute(used, (setup.day,)).fetchone():
            raise NotAllowed("An exam has used this variant, so it is not played again")
        _end_round(database)
        _insert(database, "rounds", setup, warning=warning)
        give_seats(database)


def end_round() -> None:
    """End the open round. Unfinished attempts are cut short in an exam, and else are late."""
    with transaction() as database:
        _end_round(database)


def _end_round(database: sqlite3.Connection) -> None:
    database.execute(
        f"UPDATE attempts SET cut_short_at = minute WHERE points IS NULL AND {_IN_OPEN_EXAM}"
    )
    database.execute(
        "UPDATE attempts SET late = 1 "
        "WHERE points IS NULL AND round IN (SELECT id FROM rounds WHERE NOT exam)"
    )
    database.execute("UPDATE rounds SET ended = 1")


def pause_class(paused: bool) -> None:
    """Pause or resume the desk of every trainee in the class."""
    with transaction() as database:
        database.execute("DELETE FROM pause")
        if paused:
            database.execute("INSERT INTO pause VALUES (datetime('now', 'localtime'))")


def class_is_paused() -> bool:
    """Tell whether the instructor has paused everyone."""
    return bool(run("SELECT 1 FROM pause"))


def rounds() -> list[Round]:
    """List every round, the latest first."""
    return [Round(**_fields(row)) for row in run("SELECT * FROM rounds ORDER BY id DESC")]


def current_round() -> Round | None:
    """Return the round that has not ended, if there is one."""
    return next((Round(**_fields(r)) for r in run("SELECT * FROM rounds WHERE NOT ended")), None)


def start_attempt(
    owner: str, setup: Setup, round_id: int | None = None, start: NamedPlan | None = None
) -> int:
    """Add an attempt and return its id, or that of the one its seat has. Raise NotAllowed.

    Without a `start`, it gets one when it is first opened.
    """
    with transaction(exclusive=True) as database:
        seat = seat_for(database, owner, round_id)
        if taken := database.execute("SELECT id FROM attempts WHERE seat = ?", (seat,)).fetchone():
            return int(taken["id"])
        columns = {"round": round_id, "minute": setup.exercise.start, "seat": seat}
        attempt = _add_attempt(database, owner, setup, **columns)
        _copy_disruptions(database, attempt, "round", round_id)
        if start is not None:
            write_json(database, "starts", attempt, start)
    return attempt


def branch(saved: SavedAttempt, minute: int) -> int:
    """Add an attempt that takes up an old one at a minute, and leave the old one as it is."""
    if saved.exam:
        raise NotAllowed("An exam cannot be taken up again")
    with transaction(exclusive=True) as database:
        seat_for(database, saved.owner, None)
        attempt = _add_attempt(
            database, saved.owner, saved, round=saved.round, help=saved.help, minute=minute,
            rewinds=saved.rewinds + 1, retry_of=saved.id, late=_has_ended(database, saved.round),
        )  # fmt: skip
        database.execute(
            "INSERT INTO decisions (attempt, action, minute, trips, choice, area) "
            "SELECT ?, action, minute, trips, choice, area FROM decisions "
            "WHERE attempt = ? AND minute <= ? AND NOT undone ORDER BY id",
            (attempt, saved.id, minute),
        )
        _copy_disruptions(database, attempt, "attempt", saved.id)
        for table in ("starts", "plans"):
            statement = f"INSERT INTO {table} SELECT ?, json FROM {table} WHERE attempt = ?"
            database.execute(statement, (attempt, saved.id))
    return attempt


def _add_attempt(database: sqlite3.Connection, owner: str, setup: Setup, **row: Any) -> int:
    """Add an attempt, and flag the unfinished ones at its variant that it makes repeats.

    Each shows the others' future. An exam's seats are the instructor's to give, in any browser.
    """
    # The owner changes when a trainee leaves their browser, which keeps its token.
    attempt = _insert(database, "attempts", setup, owner=owner, browser=owner, scale=SCALE, **row)
    alike = database.execute(
        "SELECT other.* FROM attempts AS other JOIN attempts AS this USING (day, exercise) "
        "WHERE this.id = ?",
        (attempt,),
    ).fetchall()
    own = [one for one in alike if one["owner"] == owner]
    here = [one for one in alike if one["browser"] == owner and one["round"] and not one["exam"]]
    flagged = {
        "repeated": own if len(own) > 1 else [],
        "second_name": here if len({one["owner"] for one in here}) > 1 else [],
    }
    for flag, rows in flagged.items():
        database.executemany(
            f"UPDATE attempts SET {flag} = 1, repeat_cleared = 0 WHERE id = ? AND points IS NULL",
            [(one["id"],) for one in rows],
        )
    return attempt


def played_under_another_name(token: str, round_id: int) -> bool:
    """Tell whether the browser with this token has begun a round as somebody else."""
    statement = "SELECT 1 FROM attempts WHERE round = ? AND browser = ? AND owner != browser"
    return bool(run(statement, round_id, token))


def attempts(column: str, value: Any) -> list[SavedAttempt]:
    """List the attempts with this `id`, `owner`, `round` or `name`, the latest first."""
    assert column in ("id", "owner", "round", "name")
    return _attempts(f"{column} IS ?", value)


def load_attempt(attempt: int) -> SavedAttempt:
    """Return the attempt with this id, which must exist."""
    return _attempts("attempts.id = ?", attempt)[0]


def has_attempt(attempt: int) -> bool:
    """Tell whether there is an attempt with this id."""
    return bool(_attempts("attempts.id = ?", attempt))


def class_attempts() -> list[SavedAttempt]:
    """List the attempts of all trainees in the class, the latest first."""
    return _attempts("name IS NOT NULL")


def _attempts(condition: str, *values: Any) -> list[SavedAttempt]:
    rows = run(
        "SELECT attempts.*, name, (SELECT count(*) FROM decisions WHERE attempt = attempts.id AND "
        f"NOT undone) AS decisions, {_IN_OPEN_EXAM} AS sealed, round IS NULL AND EXISTS "
        "(SELECT 1 FROM disruptions WHERE attempt = attempts.id) AS disrupted "
        f"FROM attempts LEFT JOIN trainees ON token = owner WHERE {condition} ORDER BY id DESC",
        *values,
    )
    return [_saved(_fields(row)) for row in rows]


def _saved(fields: dict[str, Any]) -> SavedAttempt:
    fields["earlier_score"], fields["mark"] = fields["mark"], fields.pop("skill_mark")
    del fields["seat"], fields["browser"]
    fields |= {flag: bool(fields[flag]) for flag in _FLAGS}
    if fields["repeat_cleared"]:
        fields["repeated"] = fields["second_name"] = False
    if fields["points"] is None:
        fields["scale"] = SCALE
    return SavedAttempt(**fields)


def days_in_use() -> set[str]:
    """Return the ids of the days that a round or an attempt needs."""
    return {row["day"] for row in run("SELECT day FROM attempts UNION SELECT day FROM rounds")}


def update_attempt(attempt: int, **values: float | None) -> None:
    """Set some columns of an attempt's row."""
    columns = ", ".join(f"{column} = ?" for column in values)
    run(f"UPDATE attempts SET {columns} WHERE id = ?", *values.values(), attempt)


def add_decision(attempt: int, action: str, decision: NamedDecision) -> None:
    """Store a decision under the id of the browser's action that made it."""
    minute, trips, choice, area = decision
    statement = "INSERT INTO decisions (attempt, action, minute, trips, choice, area) VALUES "
    run(statement + "(?,?,?,?,?,?)", attempt, action, minute, json.dumps(trips), choice, area)


def is_saved(attempt: int, action: str) -> bool:
    """Tell whether the browser's action is stored already, as it may arrive twice."""
    return bool(run("SELECT 1 FROM decisions WHERE attempt = ? AND action = ?", attempt, action))


def decisions(attempt: int) -> list[NamedDecision]:
    """List an attempt's decisions in order, without those that a rewind undid."""
    rows = run("SELECT * FROM decisions WHERE attempt = ? AND NOT undone ORDER BY id", attempt)
    return [(row["minute"], json.loads(row["trips"]), row["choice"], row["area"]) for row in rows]


def rewind(attempt: int, minute: int) -> None:
    """Take an attempt back to a minute. The decisions after it are flagged, not deleted."""
    with transaction() as database:
        values = minute, attempt
        database.execute("UPDATE decisions SET undone = 1 WHERE minute > ? AND attempt = ?", values)
        back = "UPDATE attempts SET minute = ?, rewinds = rewinds + 1 WHERE id = ?"
        database.execute(back, values)


def inject(event: Disruption, *, attempt: int | None = None, round_id: int | None = None) -> None:
    """Add a disruption to one attempt, or to a round with its unfinished and future attempts.

    One that is there already is not added again.
    """
    text = json.dumps(disruption_as_table(event))
    with transaction(exclusive=True) as database:
        if _rows_with(database, event, attempt=attempt, round_id=round_id):
            return
        _check_open(database, round_id)
        beyond = "SELECT 1 FROM attempts WHERE round = ? AND points IS NULL AND minute >= ?"
        if database.execute(beyond, (round_id, event.announced + 1)).fetchone():
            raise NotAllowed("A trainee has just passed that minute. Announce it again")
        statement = "INSERT INTO disruptions (round, attempt, disruption) "
        database.execute(statement + "VALUES (?, ?, ?)", (round_id, attempt, text))
        unfinished = "SELECT NULL, id, ? FROM attempts WHERE round = ? AND points IS NULL"
        database.execute(statement + unfinished, (text, round_id))


def withdraw(event: Disruption, round_id: int) -> int:
    """Take a disruption out of an open round, and return the number of attempts that keep it.

    Those keep it that are past its minute, as their flights have locked under it since.
    """
    with transaction(exclusive=True) as database:
        _check_open(database, round_id)
        rows, kept = _rows_with(database, event, round_id=round_id), 0
        for saved in database.execute("SELECT * FROM attempts WHERE round = ?", (round_id,)):
            its = _rows_with(database, event, attempt=saved["id"])
            if saved["points"] is None and saved["minute"] < event.announced + 1:
                rows += its
            else:
                kept += bool(its)
        database.executemany("DELETE FROM disruptions WHERE id = ?", [(row,) for row in rows])
    return kept


def _check_open(database: sqlite3.Connection, round_id: int | None) -> None:
    if _has_ended(database, round_id):
        raise NotAllowed("That round is closed")


def _has_ended(database: sqlite3.Connection, round_id: int | None) -> bool:
    ended = database.execute("SELECT 1 FROM rounds WHERE id = ? AND ended", (round_id,))
    return bool(ended.fetchone())


def _rows_with(
    database: sqlite3.Connection,
    event: Disruption,
    *,
    attempt: int | None = None,
    round_id: int | None = None,
) -> list[int]:
    rows = database.execute(_INJECTED, (attempt, round_id))
    return [row["id"] for row in rows if _disruption_in(row) == event]


def _disruption_in(row: sqlite3.Row) -> Disruption:
    return disruption_from_table(json.loads(row["disruption"]))


def injected(*, attempt: int | None = None, round_id: int | None = None) -> tuple[Disruption, ...]:
    """Return the disruptions that were added to an attempt or a round, in order."""
    return tuple(map(_disruption_in, run(_INJECTED, attempt, round_id)))
