"""Change the kept airports one writer at a time, so that a killed process leaves no half change.

An airport's file is written last, or removed first, and that step alone decides the change. A note
lists the other files beforehand, each with the id of the day that it belongs to. Whoever writes
next removes those whose day no airport names.
"""

import errno
import json
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path

import locket

from tbp.data.airports.home import airports_folder, home
from tbp.data.files.disk import remove_staged, write_safely

FORMAT_VERSION = 1
WAIT_SECONDS = 60
_NOTE = ".unfinished.json"
_NOTED_FILE = re.compile(
    r"(days|logs/[0-9a-f]{16}|what-ifs|exercises|forecasts)/[\w-]+\.(zip|json|toml)"
)


@contextmanager
def transaction() -> Iterator[None]:
    """Hold the lock that all writers share, and clear away what was left unfinished."""
    airports_folder().mkdir(parents=True, exist_ok=True)
    try:
        with locket.lock_file(str(airports_folder() / ".lock"), timeout=WAIT_SECONDS):
            _clear_up()
            try:
                yield
            finally:
                with suppress(OSError):  # the next writer tries again
                    _clear_up()
    except locket.LockError:
        raise OSError(errno.EBUSY, "another tbp is still writing to it") from None


def note_files(files: Mapping[Path, str]) -> None:
    """List files, each with a day's id, that must go unless an airport names that day."""
    if files:
        noted = {path.relative_to(home()).as_posix(): day for path, day in files.items()}
        text = json.dumps({"format": FORMAT_VERSION, "files": noted})
        write_safely(airports_folder() / _NOTE, text.encode())


def unfinished_days() -> set[str]:
    """Return the ids of the days that a change under way, or a killed one, adds or removes."""
    return {day for name, day in _noted().items() if name.startswith("days/")}


def _noted() -> dict[str, str]:
    try:
        note = json.loads((airports_folder() / _NOTE).read_bytes())
        files = note["files"] if note["format"] == FORMAT_VERSION else {}
        return {name: str(day) for name, day in files.items() if _NOTED_FILE.fullmatch(name)}
    except (OSError, ValueError, LookupError, TypeError, AttributeError):
        return {}


def _clear_up() -> None:
    if not (noted := _noted()):
        return
    texts = text_of_airports()
    for name, day in noted.items():
        remove_staged(home() / name)
        if day.encode() not in texts:
            (home() / name).unlink(missing_ok=True)
    (airports_folder() / _NOTE).unlink()


def text_of_airports() -> bytes:
    """Join all airports' files, to search for what they name. A damaged one needs its files too."""
    return b"".join(path.read_bytes() for path in airport_files()).replace(b"\0", b"")  # or UTF-16


def airport_files() -> list[Path]:
    """List the airports' files, without those that editors and systems hide beside them."""
    try:
        paths = sorted(airports_folder().glob("*.toml"))
        return [path for path in paths if not path.name.startswith(".") and path.is_file()]
    except OSError:
        return []
