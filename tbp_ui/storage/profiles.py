"""Keep profiles, each of which says how to read a kind of flight list."""

import hashlib
import re
from pathlib import Path

from tbp import Problem
from tbp.data import Profile, read_profile, write_safely
from tbp_ui.storage.files import newest_first, read_files
from tbp_ui.storage.home import home


def save_profile(name: str, profile: Profile) -> Path:
    """Store a profile. It replaces only one of the same name that is for the same headings."""
    headings = repr(sorted({table.headings for table in profile.tables}))
    mark = hashlib.sha256(headings.encode()).hexdigest()[:6]
    path = home() / "profiles" / f"{file_stem(name)}-{mark}.toml"
    write_safely(path, profile.as_toml().encode())
    return path


def file_stem(name: str) -> str:
    """Turn a profile's name into a short one that is safe for a file."""
    return re.sub(r"[\W_]+", "-", name.casefold())[:40].strip("-") or "profile"


def name_of_profile(path: Path) -> str:
    """Return a profile's name from its file's, without the tag of its headings."""
    return re.sub(r"-[0-9a-f]{6}$", "", path.stem)


def saved_profiles() -> tuple[dict[Path, Profile], list[Problem]]:
    """Return the profiles by file, the latest first, and what is wrong with unreadable files."""
    return read_files(newest_first((home() / "profiles").glob("*.toml")), read_profile)
