"""The user's data folder."""

import os
from pathlib import Path

import platformdirs

from tbp.experiments.cache import USUAL_MEGABYTES, Cache


def home() -> Path:
    return Path(os.environ.get("TBP_HOME") or platformdirs.user_data_dir("tbp", appauthor=False))


def cache() -> Cache:
    megabytes = os.environ.get("TBP_CACHE_MB", "")
    return Cache(
        home() / "cache", 1e6 * (int(megabytes) if megabytes.isdecimal() else USUAL_MEGABYTES)
    )
