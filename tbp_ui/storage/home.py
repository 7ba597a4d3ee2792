"""The user's data folder."""

import os
from pathlib import Path

import platformdirs


def home() -> Path:
    return Path(os.environ.get("TBP_HOME") or platformdirs.user_data_dir("tbp", appauthor=False))
