"""Import several dates of the same flight lists, each as a day."""

from collections.abc import Iterator
from datetime import date, timedelta

from tbp.data.files.read import Hints
from tbp.data.importers.import_files import ImportFiles
from tbp.data.importers.pipeline import import_flights
from tbp.data.importers.profile import Profile
from tbp_core.day import Day, InputError, Problem

MOST_DATES = 400


def dates_between(first: date, last: date) -> list[date]:
    """List the dates from first to last, refusing a range that is backward or too long."""
    if not 0 <= (last - first).days < MOST_DATES:
        cause = f"must run forward, over at most {MOST_DATES} days, not from {first} to {last}"
        raise InputError([Problem("the dates", cause)])
    return [first + timedelta(days=later) for later in range((last - first).days + 1)]


def import_dates(
    inputs: ImportFiles, profile: Profile, dates: list[date], hints: Hints, *, on_map: bool = False
) -> Iterator[tuple[date, Day | InputError]]:
    """Yield each date's day, just as if imported alone, or its error. A bad date loses no other."""
    for wanted in dates:
        try:
            yield wanted, import_flights(inputs, profile, wanted=wanted, hints=hints, on_map=on_map)
        except InputError as error:
            yield wanted, error
