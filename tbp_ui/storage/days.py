"""Keep the days that users have loaded."""

import re
import zipfile
from collections import deque
from pathlib import Path

from tbp.data import read_day, write_safely, zipped
from tbp_core.day import Day, InputError, Problem
from tbp_ui.storage.home import home, newest_first

_KEPT_ID = re.compile(r"[0-9a-f]{16}")
_last_kept: deque[tuple[str, Day]] = deque(maxlen=1)
"""A day is opened right after it is kept, and need not be read again for that."""


def keep_day(day: Day, folder: str = "days") -> str:
    """Store a day as a zip in the day format, with its name as the comment, and return its id."""
    write_safely(home() / folder / f"{day.digest}.zip", zipped(day))
    _last_kept.append((day.digest, day))
    return day.digest


def keep_variant(day: Day) -> str:
    """Store a variant apart from the loaded days, so that no page offers it, and return its id."""
    return day.digest if kept_day_name(day.digest) else keep_day(day, "variants")


def path_of_day(day_id: str) -> Path:
    """Return the file of a loaded day, or else of a variant."""
    loaded = home() / "days" / f"{day_id}.zip"
    return loaded if loaded.exists() else home() / "variants" / loaded.name


def kept_days() -> dict[str, str]:
    """Return the loaded days' names by id, the latest first."""
    paths = newest_first((home() / "days").glob("*.zip"))
    return {path.stem: name for path in paths if (name := kept_day_name(path.stem))}


def forget_day(day_id: str) -> None:
    """Delete a loaded day's file, if there is one."""
    if kept_day_name(day_id):
        (home() / "days" / f"{day_id}.zip").unlink(missing_ok=True)


def kept_day_name(day_id: str) -> str | None:
    """Return a kept day's name, or None if no such day is kept."""
    if not _KEPT_ID.fullmatch(day_id):
        return None
    try:
        with zipfile.ZipFile(path_of_day(day_id)) as packed:
            return packed.comment.decode(errors="replace") or day_id
    except (OSError, zipfile.BadZipFile):
        return None


def open_kept_day(day_id: str) -> Day:
    """Read a kept day, or raise InputError if there is none with this id."""
    name = kept_day_name(day_id)
    if name is None:
        raise InputError([Problem(day_id, "no such day is kept on this computer")])
    return dict(_last_kept).get(day_id) or read_day([path_of_day(day_id)], name)
