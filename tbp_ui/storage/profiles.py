"""Saved profiles: how to read a kind of flight list."""

import hashlib
import re
from pathlib import Path

from tbp import Problem
from tbp.data.files.disk import write_safely
from tbp.data.importers.profile import Profile, read_profile
from tbp_ui.storage.files import newest_first, read_files
from tbp_ui.storage.home import home


def save_profile(name: str, profile: Profile) -> Path:
    """It replaces only a profile of the same name that is for the same headings."""
    headings = repr(sorted({table.headings for table in profile.tables}))
    mark = hashlib.sha256(headings.encode()).hexdigest()[:6]
    path = home() / "profiles" / f"{file_stem(name)}-{mark}.toml"
    write_safely(path, profile.as_toml().encode())
    return path


def file_stem(name: str) -> str:
    return re.sub(r"[\W_]+", "-", name.casefold())[:40].strip("-") or "profile"


def name_of_profile(path: Path) -> str:
    return re.sub(r"-[0-9a-f]{6}$", "", path.stem)


def saved_profiles() -> tuple[dict[Path, Profile], list[Problem]]:
    """The latest first, with what is wrong with the files that cannot be read."""
    return read_files(newest_first((home() / "profiles").glob("*.toml")), read_profile)
