"""Check days that are given or kept, and find those that a verdict on a day can rest on."""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from typing import Any

from tbp.data import airport_of, day_path, default_settings, kept_with_log, read_day
from tbp.experiments.cache import Store, key_of
from tbp.experiments.checking.agreement import Agreement
from tbp.experiments.checking.day_check import DayCheck, check_day
from tbp.experiments.checking.sentences import evidence_line
from tbp.experiments.code_version import TBP_CODE
from tbp_core.day import Day, InputError
from tbp_core.model import with_changes

MOST_EVIDENCE = 28
"""The line under a verdict rests on at most so many days, the latest."""


def check_days(days: Iterable[Day], changes: Mapping[str, Any] | None = None) -> Agreement:
    """Check each day with its own settings and these changes. They are taken one at a time."""
    return Agreement(
        [check_day(day, with_changes(default_settings(day), changes or {})) for day in days]
    )


def check_kept_day(day_id: str, cache: Store) -> DayCheck:
    """Check a day of the data folder, which is read only if the cache lacks its check."""

    def check() -> DayCheck:
        return check_day(read_day([day_path(day_id)], day_id))

    return DayCheck.unpacked(
        cache.fetch(key_of("check", TBP_CODE, day_id), lambda: check().packed())
    )


def evidence_ids(day_id: str) -> list[str]:
    """List the kept days that have a bag log and this day's set-up, and were not learnt from."""
    airport = airport_of(day_id)
    own = airport and airport.dates_by_id[day_id]
    if not (airport and own) or own in airport.stale_dates or airport.day_ids[own] != day_id:
        return [day_id] if kept_with_log(day_id) else []
    unfit = {*airport.stale_dates, *airport.setup.learnt_from}
    ids = [airport.day_ids[on] for on in airport.dates if on not in unfit]
    return list(filter(kept_with_log, ids))[-MOST_EVIDENCE:]


def evidence_for(days: Iterable[Day | str], cache: Store) -> str:
    """Say in one line what a verdict on days rests on: their own logs, or their airport's.

    Each is a day, or the id of one that may be in the data folder.
    """
    given = {day if isinstance(day, str) else day.digest: day for day in days}
    kept, checks = dict.fromkeys(one for day_id in given for one in evidence_ids(day_id)), []
    for day_id in kept:
        with suppress(InputError):  # a damaged day is no evidence, and must not stop the verdict
            checks.append(check_kept_day(day_id, cache))
    for day_id, day in given.items():
        if isinstance(day, Day) and len(day.tables["logged_bags"]) and day_id not in kept:
            checks.append(check_day(day))
    return evidence_line(Agreement(checks) if checks else None)
