"""Read the choices that a program or the command line makes for an import."""

from dataclasses import replace
from datetime import date as Date
from datetime import datetime
from pathlib import Path
from typing import Any

from tbp.data.importers.profile import CHOICES, Profile, read_profile
from tbp_core.model import SettingsError


def date_from(text: str | Date) -> Date:
    """Read a date that is given as an argument."""
    if isinstance(text, Date):
        return Date(text.year, text.month, text.day)
    try:
        return datetime.strptime(str(text), "%Y-%m-%d").date()
    except ValueError:
        raise SettingsError(f"the date must look like 2015-01-02, not {text!r}") from None


def profile_from(path: str | Path | None, **choices: Any) -> Profile:
    """Return the saved profile, if there is one, overruled by the choices that are given."""
    if choices["times"] not in (None, *CHOICES["times"]):
        raise SettingsError(f"times must be utc or local, not {choices['times']!r}")
    saved = read_profile(Path(path).read_bytes(), str(path)) if path else Profile()
    given = {name: value for name, value in choices.items() if value not in (None, "")}
    return replace(saved, **given)
