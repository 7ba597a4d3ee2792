"""Locate the cache in the user's data folder, and that folder's latest files."""

import os
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from tbp.data import home
from tbp.experiments import USUAL_MEGABYTES, Cache


def cache() -> Cache:
    """Return the cache of replays and results, limited to TBP_CACHE_MB if that is set."""
    given = os.environ.get("TBP_CACHE_MB", "")
    return Cache(home() / "cache", 1e6 * (int(given) if given.isdecimal() else USUAL_MEGABYTES))


def newest_first(paths: Iterable[Path]) -> list[Path]:
    """Sort files by when they were last written, without those that somebody has just deleted."""
    written = {}
    for path in paths:
        with suppress(FileNotFoundError):
            written[path] = path.stat().st_mtime
    return sorted(written, key=lambda path: -written[path])
