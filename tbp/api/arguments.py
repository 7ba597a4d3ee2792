"""Check the arguments that several public functions take."""

import warnings
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from tbp.data import (
    DISPATCHERS,
    Dispatchers,
    as_list,
    days_in,
    default_settings,
    is_coming,
    load_day,
)
from tbp.experiments import without_coming
from tbp_core.day import Day
from tbp_core.model import Settings, changed_from_defaults, with_changes
from tbp_core.policies import Policy, PolicyFunction, built_in_policy, own_policy
from tbp_core.replay import Record, describe_corrections


def days_given(given: Any) -> list[Day]:
    """Load the days in order of date. One that is given twice counts once."""
    sources = as_list(given)
    if not sources:
        raise ValueError("days is empty: give at least one day")
    if all(isinstance(one, str | Path) and Path(one).suffix.lower() == ".csv" for one in sources):
        return [load_day(sources)]  # they are one day's tables
    days = {}
    for source in sources:
        for one in days_in(source) if isinstance(source, str | Path) else [source]:
            day = load_day(one)
            days[day.digest] = day
    return sorted(days.values(), key=lambda day: day.date)


def past_days_given(given: Any) -> list[Day]:
    """Load days likewise, and with a warning keep those with no actual times from real ones."""
    days = days_given(given)
    marked = {at: {"coming": np.array(day.name * is_coming(day))} for at, day in enumerate(days)}
    kept, notes = without_coming(marked)
    for note in notes:
        warnings.warn(note, stacklevel=3)
    return [days[at] for at in kept]


def policy_given(policy: str | PolicyFunction) -> Policy:
    """Return the policy that a name or a function stands for."""
    if policy == DISPATCHERS:
        return Dispatchers()
    return own_policy(policy) if callable(policy) else built_in_policy(policy)


def settings_given(settings: Settings | None, day: Day) -> Settings:
    """Return the settings, or for None the day's own."""
    if settings and not isinstance(settings, Settings):
        raise TypeError(f"settings must be a Settings, not {type(settings).__name__}")
    return settings or default_settings(day)


def on_top(settings: Settings | None, day: Day) -> Settings:
    """Return the day's own settings, with those that the caller has changed."""
    own, given = default_settings(day), settings_given(settings, day)
    if settings is None:
        return own
    if given.missed_curve != Settings().missed_curve:
        own = replace(own, missed_curve=given.missed_curve)
    return with_changes(own, changed_from_defaults(given))


def warn_if_overruled(record: Record) -> None:
    """Warn the public function's caller if their policy's choices had to be corrected."""
    if overruled := describe_corrections(record):
        warnings.warn(overruled, stacklevel=3)
