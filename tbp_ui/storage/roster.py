"""Keep a class's trainees: who has joined, who is admitted to exams, and at which browser.

A trainee's token is their browser's. When they change browser, it changes in their attempts too.
"""

import re
import secrets
import sqlite3
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

from tbp_ui.storage.database import NotAllowed, run, transaction

CODE_LETTERS = "ABCDEFGHJKMNPQRSTUVWXYZ23456789"
"""It leaves out the letters and digits that are mistaken for one another on paper."""
CODE_LENGTH = 6
_OWNS_ATTEMPTS = "SELECT 1 FROM attempts WHERE owner = ?"
_HAS_SAT = "SELECT 1 FROM seats WHERE trainee = ?"
_REPEATS = """
    UPDATE attempts SET repeated = 1 WHERE owner = ? AND EXISTS (
        SELECT 1 FROM attempts AS other WHERE other.id < attempts.id AND other.day = attempts.day
        AND other.owner = attempts.owner AND other.exercise = attempts.exercise)
"""
"""It flags the repeats when two names turn out to be one person's."""

State = Literal["listed", "joined", "seated", "moving"]


@dataclass(frozen=True)
class Trainee:
    """A trainee is a name in the class, tied to one browser by its token."""

    token: str
    name: str
    state: State
    """`listed` has never come, and `joined` has only typed a name. `seated` may sit exams at
    their browser. `moving` has no browser until their code is entered in one."""
    code: str | None
    """Everyone on the roster has one."""
    return_code: str | None = None

    @property
    def printed_code(self) -> str:
        code = self.code or ""
        return code and f"{code[: len(code) // 2]}-{code[len(code) // 2 :]}"


def trainees() -> list[Trainee]:
    """List everyone who has joined or is on the roster, by name."""
    found = [Trainee(**row) for row in run("SELECT * FROM trainees")]
    return sorted(found, key=lambda trainee: trainee.name.casefold())


def trainee_at(token: str) -> Trainee | None:
    """Return the trainee whose browser has this token, if there is one."""
    with transaction() as database:
        return _by_token(database, token)


def seated_in(round_id: int) -> list[str]:
    """List the names of those who have a seat in an exam."""
    return [row[0] for row in run("SELECT trainee FROM seats WHERE round = ?", round_id)]


def enrol(token: str, name: str) -> bool:
    """Join by name, which is enough for practice. Return False if the name is taken."""
    with transaction(exclusive=True) as database:
        known = _by_name(database, name)
        if known is None:
            statement = "INSERT OR IGNORE INTO trainees (token, name) VALUES (?, ?)"
            return database.execute(statement, (token, name)).rowcount == 1
        if known.state != "listed" or _by_token(database, token):
            return False
        _move_to(database, known, token, "joined")
        return True


def add_to_roster(names: Iterable[str]) -> list[str]:
    """Give each name a code, which it needs for an exam, and return those that had none."""
    added = []
    with transaction(exclusive=True) as database:
        for name in names:
            known = _by_name(database, name)
            if known is None:
                values = _new_token(), name, "listed", _new_code(database)
                database.execute("INSERT INTO trainees VALUES (?,?,?,?,NULL)", values)
            elif known.code is None:
                _give_code(database, known.name)
            else:
                continue
            added.append(name)
        give_seats(database)
    return added


def admit(names: Iterable[str]) -> None:
    """Seat those who have joined at the browsers where they are, with no code to enter."""
    with transaction(exclusive=True) as database:
        for name in names:
            if (known := _by_name(database, name)) and known.state == "joined":
                _move_to(database, known, known.token, "seated")
                if known.code is None:
                    _give_code(database, known.name)
        give_seats(database)


def take_off_roster(name: str) -> None:
    """Take a trainee's code and seat away. Attempts stay, as does a name that anyone has used."""
    with transaction(exclusive=True) as database:
        open_seat = "trainee = ? AND round IN (SELECT id FROM rounds WHERE NOT ended)"
        begun = f"SELECT 1 FROM attempts WHERE seat IN (SELECT id FROM seats WHERE {open_seat})"
        if database.execute(begun, (name,)).fetchone():
            raise NotAllowed("This trainee has begun the exam, and keeps the seat until it closes")
        database.execute(f"DELETE FROM seats WHERE {open_seat}", (name,))
        database.execute("DELETE FROM trainees WHERE name = ? AND state = 'listed'", (name,))
        database.execute(
            "UPDATE trainees SET code = NULL, state = replace(state, 'seated', 'joined') "
            "WHERE name = ?",
            (name,),
        )


def free_seat(name: str, *, new_code: bool = False) -> None:
    """Take a seat from its browser at once, so that its code, or a new one, works again."""
    with transaction(exclusive=True) as database:
        known = _by_name(database, name)
        if known and known.code:
            state: State = "listed" if known.state == "listed" else "moving"
            _move_to(database, known, _new_token(), state)
            if new_code:
                _give_code(database, known.name)


def take_seat(token: str, typed: str, *, bring_attempts: bool = False) -> str | None:
    """Seat a browser by a code. Return its token from now on, or None if there is no such code.

    With `bring_attempts`, what it has played under a name of its own goes to the seat.
    """
    code = re.sub(r"[\W_]", "", typed).upper()
    with transaction(exclusive=True) as database:
        row = database.execute("SELECT * FROM trainees WHERE code = ?", (code,)).fetchone()
        if row is None:
            return None
        wanted, here = Trainee(**row), _by_token(database, token)
        if wanted != here:
            if wanted.state == "seated":
                raise NotAllowed(
                    "That code is in use in another browser. Ask your instructor to move your seat"
                )
            if here and here.state == "seated":
                raise NotAllowed("This browser has a seat already")
            has_sat = here and database.execute(_HAS_SAT, (here.name,)).fetchone()
            if here and bring_attempts and here.code is None and not has_sat:
                database.execute("DELETE FROM trainees WHERE token = ?", (token,))
            elif here or database.execute(_OWNS_ATTEMPTS, (token,)).fetchone():
                token = _new_token()
        _move_to(database, wanted, token, "seated")
        database.execute(_REPEATS, (token,))
    return token


def give_seats(database: sqlite3.Connection) -> None:
    """Give everyone on the roster a seat in the open exam, if there is one."""
    database.execute(
        "INSERT OR IGNORE INTO seats (round, trainee) SELECT id, name FROM rounds, trainees "
        "WHERE exam AND NOT ended AND code IS NOT NULL"
    )


def seat_for(database: sqlite3.Connection, owner: str, round_id: int | None) -> int | None:
    """Return the seat for a new attempt, or None if it needs none. Raise NotAllowed."""
    current = database.execute("SELECT id, exam FROM rounds WHERE NOT ended").fetchone()
    if round_id is not None and not (current and current["id"] == round_id):
        raise NotAllowed("That round is closed")
    if not (current and current["exam"]):
        return None
    if round_id is None:
        if _by_token(database, owner):
            raise NotAllowed("There is no practice while an exam is under way")
        return None
    seat = database.execute(
        "SELECT id FROM seats JOIN trainees ON name = trainee "
        "WHERE round = ? AND token = ? AND state = 'seated'",
        (round_id, owner),
    ).fetchone()
    if seat is None:
        raise NotAllowed("You are not admitted to this exam")
    return int(seat["id"])


def _by_token(database: sqlite3.Connection, token: str) -> Trainee | None:
    row = database.execute("SELECT * FROM trainees WHERE token = ?", (token,)).fetchone()
    return Trainee(**row) if row else None


def _by_name(database: sqlite3.Connection, name: str) -> Trainee | None:
    """Find a trainee in any case of letters. SQLite itself ignores only that of English ones."""
    everyone = [Trainee(**row) for row in database.execute("SELECT * FROM trainees")]
    alike = [trainee for trainee in everyone if trainee.name.casefold() == name.casefold()]
    return min(alike, key=lambda trainee: trainee.name != name, default=None)


def _move_to(database: sqlite3.Connection, trainee: Trainee, token: str, state: State) -> None:
    database.execute(
        "UPDATE trainees SET token = ?, state = ? WHERE token = ?", (token, state, trainee.token)
    )
    database.execute("UPDATE attempts SET owner = ? WHERE owner = ?", (token, trainee.token))


def _give_code(database: sqlite3.Connection, name: str) -> None:
    database.execute("UPDATE trainees SET code = ? WHERE name = ?", (_new_code(database), name))


def _new_code(database: sqlite3.Connection) -> str:
    while True:
        code = "".join(secrets.choice(CODE_LETTERS) for _ in range(CODE_LENGTH))
        if not database.execute("SELECT 1 FROM trainees WHERE code = ?", (code,)).fetchone():
            return code


def _new_token() -> str:
    return secrets.token_hex(16)
