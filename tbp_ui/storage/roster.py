"""Keep a class's trainees: who has joined, who is admitted to exams, and at which browser.

A browser keeps its token for good. A trainee has that of their browser, as do their attempts.
A name on the roster is seated by its personal code alone, and any other by the instructor alone.
A return code brings a name and its attempts to another browser, but never its seat.
"""

import re
import secrets
import sqlite3
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Literal

from tbp_ui.storage.database import NotAllowed, run, transaction

CODE_LETTERS = "ABCDEFGHJKMNPQRSTUVWXYZ23456789"
"""It leaves out the letters and digits that are mistaken for one another on paper."""
CODE_LENGTHS = {"code": 6, "return_code": 8}
_WITH_CODE = "SELECT * FROM trainees WHERE ? IN (code, return_code)"
_HAS_SAT = "SELECT 1 FROM seats WHERE trainee = ?"
_OPEN_SEAT = "trainee = ? AND round IN (SELECT id FROM rounds WHERE NOT ended)"
_REPEATS = """
    UPDATE attempts SET repeated = 1 WHERE owner = ? AND EXISTS (
        SELECT 1 FROM attempts AS other WHERE other.id < attempts.id AND other.day = attempts.day
        AND other.owner = attempts.owner AND other.exercise = attempts.exercise)
"""
"""It flags the repeats when two names turn out to be one person's."""

_SECOND_NAME = """
    UPDATE attempts SET second_name = 1
    WHERE owner = ? AND exercise IN (SELECT exercise FROM attempts WHERE owner = ?)
"""
"""Or a trainee could try an exercise under many names, and bring along only the passes."""

State = Literal["listed", "joined", "seated", "moving"]


@dataclass(frozen=True)
class Trainee:
    """A trainee is a name in the class, tied to one browser by its token."""

    token: str
    name: str
    state: State
    """`listed` has never come. `joined` may practise at their browser, and `seated` may sit exams
    there too. `moving` has no browser until one of their codes is entered in one."""
    code: str | None
    """Everyone on the roster has this personal code, and nobody else."""
    return_code: str | None = None

    @property
    def printed_code(self) -> str:
        return _printed(self.code or "")

    @property
    def printed_return_code(self) -> str:
        return _printed(self.return_code or "")


def trainees() -> list[Trainee]:
    """List everyone who has joined or is on the roster, by name."""
    return sorted(_read("SELECT * FROM trainees"), key=lambda trainee: trainee.name.casefold())


def trainee_at(token: str) -> Trainee | None:
    """Return the trainee whose browser has this token, if there is one."""
    return next(iter(_read("SELECT * FROM trainees WHERE token = ?", token)), None)


def seated_in(round_id: int) -> list[str]:
    """List the names of those who have a seat in an exam."""
    return [row[0] for row in run("SELECT trainee FROM seats WHERE round = ?", round_id)]


def admissible(everyone: Sequence[Trainee]) -> list[str]:
    """List those who wait for a seat under a name that is not on the roster, however spelt."""
    on_roster = {_plain(trainee.name) for trainee in everyone if trainee.code}
    waiting = [trainee.name for trainee in everyone if trainee.state == "joined"]
    return [name for name in waiting if _plain(name) not in on_roster]


def enrol(token: str, name: str) -> bool:
    """Join by name, which is enough for practice. Return False if it is taken or on the roster."""
    with transaction(exclusive=True) as database:
        on_roster = {_plain(trainee.name) for trainee in _everyone(database) if trainee.code}
        if _plain(name) in on_roster or _by_name(database, name) or _by_token(database, token):
            return False
        _add(database, token, name, "joined")
        return True


def add_to_roster(names: Iterable[str]) -> list[str]:
    """Give each name a code, which it needs for an exam from now on, and return those that got one.

    Whoever was admitted by name and has begun the open exam is left in peace, and gets none.
    """
    added = []
    with transaction(exclusive=True) as database:
        for name in names:
            known = _by_name(database, name)
            if known is None:
                _add(database, _new_token(), name, "listed")
            elif known.code or (known.state == "seated" and _has_begun(database, known.name)):
                continue
            elif known.state == "seated":
                _move_to(database, known, known.token, "joined")
            _renew(database, known.name if known else name, "code")
            added.append(name)
        give_seats(database)
    return added


def admit(names: Iterable[str]) -> None:
    """Seat those who have joined at the browsers where they are, if they are `admissible`."""
    with transaction(exclusive=True) as database:
        for name in set(names).intersection(admissible(_everyone(database))):
            database.execute("UPDATE trainees SET state = 'seated' WHERE name = ?", (name,))
        give_seats(database)


def take_off_roster(name: str) -> None:
    """Take a trainee's code and seat away. Attempts stay, as does a name that anyone has used."""
    with transaction(exclusive=True) as database:
        if _has_begun(database, name):
            raise NotAllowed("This trainee has begun the exam, and keeps the seat until it closes")
        database.execute(f"DELETE FROM seats WHERE {_OPEN_SEAT}", (name,))
        database.execute("DELETE FROM trainees WHERE name = ? AND state = 'listed'", (name,))
        database.execute(
            "UPDATE trainees SET code = NULL, state = replace(state, 'seated', 'joined') "
            "WHERE name = ?",
            (name,),
        )


def free_seat(name: str, *, new_code: bool = False) -> None:
    """Take a trainee from their browser at once, so that their codes, or new ones, work again."""
    with transaction(exclusive=True) as database:
        if known := _by_name(database, name):
            _free(database, known)
            if new_code:
                _renew(database, known.name, "return_code")
            if new_code and known.code:
                _renew(database, known.name, "code")


def free_all_seats() -> None:
    """Take every seat from its browser. Those who have none stay where they are."""
    with transaction(exclusive=True) as database:
        for trainee in _everyone(database):
            if trainee.state == "seated":
                _free(database, trainee)


def leave(token: str) -> None:
    """Free a browser for someone else. Raise NotAllowed."""
    with transaction(exclusive=True) as database:
        if _exam_is_open(database):
            raise NotAllowed("Nobody changes their name while an exam is under way")
        if here := _by_token(database, token):
            _free(database, here)


def enter_code(token: str, typed: str, *, bring_attempts: bool = False) -> bool:
    """Bring a trainee to a browser by either code. Return False for a wrong one; raise NotAllowed.

    With `bring_attempts`, what the browser has played under a name of its own is theirs too.
    """
    code = re.sub(r"[\W_]", "", typed).upper()
    with transaction(exclusive=True) as database:
        row = database.execute(_WITH_CODE, (code,)).fetchone()
        if row is None:
            return False
        wanted, here = Trainee(**row), _by_token(database, token)
        personal = code == wanted.code
        if wanted == here:
            _move_to(database, here, token, "seated" if personal else here.state)
            return True
        _check_move(database, wanted, here, personal=personal)
        merging = bring_attempts and here and _is_only_a_name(database, here)
        if merging:
            database.execute("DELETE FROM trainees WHERE token = ?", (token,))
            database.execute(_SECOND_NAME, (token, wanted.token))
        elif here:
            _free(database, here)
        else:  # what was played here outside any class stays outside
            _hand_over(database, token, _new_token())
        _move_to(database, wanted, token, "seated" if personal else "joined")
        if merging:
            database.execute(_REPEATS, (token,))
        if personal:  # whoever had the name before has seen its return code
            _renew(database, wanted.name, "return_code")
    return True


def give_seats(database: sqlite3.Connection) -> None:
    """Give everyone who is on the roster or admitted a seat in the open exam, if there is one."""
    database.execute(
        "INSERT OR IGNORE INTO seats (round, trainee) SELECT id, name FROM rounds, trainees "
        "WHERE exam AND NOT ended AND (code IS NOT NULL OR state = 'seated')"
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


def _check_move(
    database: sqlite3.Connection, wanted: Trainee, here: Trainee | None, *, personal: bool
) -> None:
    if here and here.state == "seated":
        raise NotAllowed("This browser has a seat already")
    if wanted.state != "seated":
        return
    if _exam_is_open(database):
        raise NotAllowed("That seat is in use in another browser. Ask your instructor to move it")
    if personal:
        raise NotAllowed(
            "That code is in use in another browser. Enter your return code first, or ask your "
            "instructor to move your seat"
        )


def _exam_is_open(database: sqlite3.Connection) -> bool:
    return bool(database.execute("SELECT 1 FROM rounds WHERE exam AND NOT ended").fetchone())


def _has_begun(database: sqlite3.Connection, name: str) -> bool:
    begun = f"SELECT 1 FROM attempts WHERE seat IN (SELECT id FROM seats WHERE {_OPEN_SEAT})"
    return bool(database.execute(begun, (name,)).fetchone())


def _is_only_a_name(database: sqlite3.Connection, trainee: Trainee) -> bool:
    return not (trainee.code or database.execute(_HAS_SAT, (trainee.name,)).fetchone())


def _read(statement: str, *values: str) -> list[Trainee]:
    """Read trainees. Those of an older format get their return codes first."""
    rows = run(statement, *values)
    if not all(row["return_code"] for row in rows):
        with transaction(exclusive=True) as database:
            for trainee in _everyone(database):
                if not trainee.return_code:
                    _renew(database, trainee.name, "return_code")
        rows = run(statement, *values)
    return [Trainee(**row) for row in rows]


def _everyone(database: sqlite3.Connection) -> list[Trainee]:
    return [Trainee(**row) for row in database.execute("SELECT * FROM trainees")]


def _by_token(database: sqlite3.Connection, token: str) -> Trainee | None:
    row = database.execute("SELECT * FROM trainees WHERE token = ?", (token,)).fetchone()
    return Trainee(**row) if row else None


def _by_name(database: sqlite3.Connection, name: str) -> Trainee | None:
    """Find a trainee in any case of letters. SQLite itself ignores only that of English ones."""
    alike = [one for one in _everyone(database) if one.name.casefold() == name.casefold()]
    return min(alike, key=lambda trainee: trainee.name != name, default=None)


def _plain(name: str) -> tuple[str, ...]:
    """Reduce a name to its words, so that "García, José" is "jose garcia"."""
    letters = unicodedata.normalize("NFKD", name.casefold())
    bare = (letter for letter in letters if not unicodedata.combining(letter))
    spaced = (" " if unicodedata.category(letter)[0] == "P" else letter for letter in bare)
    return tuple(sorted("".join(spaced).split()))


def _add(database: sqlite3.Connection, token: str, name: str, state: State) -> None:
    statement = "INSERT INTO trainees (token, name, state) VALUES (?, ?, ?)"
    database.execute(statement, (token, name, state))
    _renew(database, name, "return_code")


def _free(database: sqlite3.Connection, trainee: Trainee) -> None:
    _move_to(database, trainee, _new_token(), "listed" if trainee.state == "listed" else "moving")


def _move_to(database: sqlite3.Connection, trainee: Trainee, token: str, state: State) -> None:
    database.execute(
        "UPDATE trainees SET token = ?, state = ? WHERE token = ?", (token, state, trainee.token)
    )
    _hand_over(database, trainee.token, token)


def _hand_over(database: sqlite3.Connection, owner: str, new_owner: str) -> None:
    database.execute("UPDATE attempts SET owner = ? WHERE owner = ?", (new_owner, owner))


def _renew(database: sqlite3.Connection, name: str, column: Literal["code", "return_code"]) -> None:
    """Give a trainee a code that nobody has, of either kind."""
    while True:
        code = "".join(secrets.choice(CODE_LETTERS) for _ in range(CODE_LENGTHS[column]))
        if not database.execute(_WITH_CODE, (code,)).fetchone():
            database.execute(f"UPDATE trainees SET {column} = ? WHERE name = ?", (code, name))
            return


def _printed(code: str) -> str:
    return code and f"{code[: len(code) // 2]}-{code[len(code) // 2 :]}"


def _new_token() -> str:
    return secrets.token_hex(16)
