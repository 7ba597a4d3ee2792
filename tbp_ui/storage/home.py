"""Locate the user's data folder, its cache and its latest files."""

import os
from collections.abc import Iterable
from pathlib import Path

import platformdirs

from tbp.experiments import USUAL_MEGABYTES, Cache


def home() -> Path:
    """Return TBP_HOME, or else the system's usual folder for tbp's data."""
    return Path(os.environ.get("TBP_HOME") or platformdirs.user_data_dir("tbp", appauthor=False))


def cache() -> Cache:
    """Return the cache of replays and results, limited to TBP_CACHE_MB if that is set."""
    given = os.environ.get("TBP_CACHE_MB", "")
    return Cache(home() / "cache", 1e6 * (int(given) if given.isdecimal() else USUAL_MEGABYTES))


def newest_first(paths: Iterable[Path]) -> list[Path]:
    """Sort files by when they were last written."""
    return sorted(paths, key=lambda path: -path.stat().st_mtime)
