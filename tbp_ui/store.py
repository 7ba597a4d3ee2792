"""Where things are on disk: the site, and the days that users have loaded."""

import os
import re
import zipfile
from pathlib import Path

import platformdirs

from tbp_core import Day, InputError, Problem
from tbp_core.day.disk import write_safely
from tbp_core.day.read import read_day
from tbp_core.day.write import zipped

START_DAY_VARIABLE = "TBP_START_DAY"
SHARE_VARIABLE = "TBP_SHARED_AT"
"""Set by `tbp app --share`, to the address that the class's links begin with."""

_KEPT_ID = re.compile(r"[0-9a-f]{16}")
_last_kept: dict[str, Day] = {}
"""A day is opened right after it is kept, and need not be read again for that."""


def site_folder() -> Path:
    """The folder of app.py, pages/ and .streamlit/: inside the wheel, or the checkout's top."""
    package = Path(__file__).parent
    return package / "site" if (package / "site").is_dir() else package.parent


def home() -> Path:
    return Path(os.environ.get("TBP_HOME") or platformdirs.user_data_dir("tbp", appauthor=False))


def keep_day(day: Day) -> str:
    """Store a day as a zip in the day format, with its name as the comment. Returns its id."""
    write_safely(home() / "days" / f"{day.digest}.zip", zipped(day))
    _last_kept.clear()
    _last_kept[day.digest] = day
    return day.digest


def kept_days() -> dict[str, str]:
    """Names by id, the latest first."""
    paths = sorted((home() / "days").glob("*.zip"), key=lambda path: -path.stat().st_mtime)
    return {path.stem: name for path in paths if (name := kept_day_name(path.stem))}


def forget_day(day_id: str) -> None:
    if kept_day_name(day_id):
        (home() / "days" / f"{day_id}.zip").unlink(missing_ok=True)


def kept_day_name(day_id: str) -> str | None:
    """None if no such day is kept."""
    if not _KEPT_ID.fullmatch(day_id):
        return None
    try:
        with zipfile.ZipFile(home() / "days" / f"{day_id}.zip") as packed:
            return packed.comment.decode(errors="replace") or day_id
    except (OSError, zipfile.BadZipFile):
        return None


def open_kept_day(day_id: str) -> Day:
    name = kept_day_name(day_id)
    if name is None:
        raise InputError([Problem(day_id, "no such day is kept on this computer")])
    return _last_kept.get(day_id) or read_day([home() / "days" / f"{day_id}.zip"], name)
