"""Locate the user's data folder, and the files of a kept day in it."""

import os
import re
from pathlib import Path

import platformdirs

DAY_ID = re.compile(r"[0-9a-f]{16}")


def home() -> Path:
    """Return TBP_HOME, or else the system's usual folder for tbp's data."""
    return Path(os.environ.get("TBP_HOME") or platformdirs.user_data_dir("tbp", appauthor=False))


def airports_folder() -> Path:
    """Return the folder that has a file for each airport."""
    return home() / "airports"


def day_path(day_id: str) -> Path:
    """Return the zip in which the day with this id is kept."""
    return home() / "days" / f"{day_id}.zip"


def forecast_path(day_id: str) -> Path:
    """Return the file that has the forecast which was made for a coming day."""
    return home() / "forecasts" / f"{day_id}.json"


def logs_folder(day_id: str) -> Path:
    """Return the folder of a day's logs of decisions."""
    return home() / "logs" / day_id
