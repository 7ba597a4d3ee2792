"""Give the pages the kept airports, and delete no day that an exercise or an attempt needs."""

from collections.abc import Iterable
from datetime import date

from tbp.data import (
    Airport,
    airport_named,
    airport_of,
    airport_problems,
    create_airport,
    keep_days,
    rebuild_days,
    remove_airport,
    remove_dates,
    save_setup,
)
from tbp.data import kept_airports as airports
from tbp_ui.storage import records
from tbp_ui.storage.saved_files import all_exercises

__all__ = [
    "Airport",
    "airport_named",
    "airport_of",
    "airport_problems",
    "airports",
    "create_airport",
    "delete_airport",
    "delete_dates",
    "keep_days",
    "needed_days",
    "rebuild_days",
    "save_setup",
]


def needed_days() -> set[str]:
    """Return the ids of the days that an exercise, a round or an attempt needs."""
    return records.days_in_use() | {exercise.day for exercise in all_exercises()}


def delete_airport(key: str) -> None:
    """Delete an airport and its days. A needed day stays, as a day of no airport."""
    remove_airport(key, needed_days())


def delete_dates(key: str, dates: Iterable[date]) -> Airport:
    """Delete some of an airport's dates. A needed day stays, as a day of no airport."""
    return remove_dates(key, dates, needed_days())
