"""Import a simulated hub's days, with a set-up that is learnt from the first of them."""

from collections.abc import Sequence
from datetime import date, timedelta
from pathlib import Path

from tbp.data import (
    Hints,
    Profile,
    import_flights,
    learn_airport,
    open_import_files,
    setup_from_files,
    with_setup,
)
from tbp_core.day import Day

HUBS = Path(__file__).parents[2] / "shared" / "hubs"
TORONTO = "flights.csv", "bag-log.csv.gz", "roster.csv"
SMALL = "AODB_export_wk11.csv", "BHS_baglog_wk11.csv.gz", "Layout_notes.xlsx", "Roster_people.xlsx"


def learnt_days(files: Sequence[Path], first: date, count: int, learnt: int) -> list[Day]:
    """Return `count` days from the first, all built with what the first `learnt` of them teach."""
    inputs = open_import_files(files)
    days = [import_flights(inputs, Profile(), wanted=first + timedelta(n)) for n in range(count)]
    start = setup_from_files(inputs, Profile(), None, Hints(), first)
    setup = learn_airport(days[:learnt], start).setup
    return [with_setup(day, setup) for day in days]


def toronto() -> list[Day]:
    """Return Toronto's two weeks, of which the set-up knows only the first."""
    return learnt_days([HUBS / "toronto" / name for name in TORONTO], date(2024, 9, 2), 14, 7)


def small_hub() -> list[Day]:
    """Return the small hub's five days, of which the set-up knows the first three."""
    return learnt_days([HUBS / "small-hub" / name for name in SMALL], date(2026, 3, 9), 5, 3)
