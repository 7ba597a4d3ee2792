"""Say which of a roster's shifts a day takes, and how the day records where they came from."""

import pandas as pd

from tbp.data.rosters.roster import Roster

SOURCE = "staffing_from"
"""A day's `setup_figures` has one of the next three under this name."""
SETUP, OWN_PEOPLE, OWN_RATES = "set-up", "own people", "own rates"
A_PERSON, AS_PROPOSED = "a person", "staffing as proposed"
AFTER_THE_LAST = pd.Timedelta(hours=4)
"""Shifts count until so long after the last arrival."""


def shifts_for(
    roster: Roster, arrivals: pd.DataFrame, date: pd.Timestamp, rate: float
) -> pd.DataFrame:
    """Return the `staffing` table for a date, and for as long as its arrivals reach beyond it."""
    times = arrivals[["scheduled", "on_block"]]
    last = max(times.max().max() + AFTER_THE_LAST, date + pd.Timedelta("23:59:00"))
    return roster.staffing(min(times.min().min(), date), last, rate)


def rate_as_label(rate: float) -> str:
    """Word a person's rate for a day's labels."""
    return f"{rate:g} bags a minute {A_PERSON}"
