"""Put a review of many days into words and into a workbook."""

from datetime import date, timedelta

import pandas as pd

from tbp.analysis import ON_TIME_MINUTES, PERCENT, hour_in_words, written
from tbp.data import as_workbook
from tbp.experiments import FOR_A_DRIVER, TOO_TIGHT, PeriodReview
from tbp_core.day import counted, listed, one_or_more

MISSED = "missed_bags_with_queueing"
ONE_REPLAY = (
    "Each day is replayed once, as it was, so days that differ by a percent or two may differ by "
    "luck alone."
)
PAIRS_EXPLAINED = (
    "A pair misses on a day if a third of its bags are expected to. These miss on two days or "
    "more, and on at least half of the days that they have bags. A pair is too tight if its "
    f"schedule leaves its bags under {ON_TIME_MINUTES} minutes to spare, since an arrival that is "
    "so late still counts as on time."
)


def findings(period: PeriodReview) -> list[str]:
    """Say how the days' misses vary, and which overloads and flight pairs recur."""
    days, overloads, pairs = period.days, period.overloads, period.pairs
    worst, rates = days.iloc[days["per_thousand"].argmax()], days["per_thousand"]
    if len(days) == 1:
        return [
            f"On {worst['date']}, {rates.max():.1f} of every 1,000 bags are expected to miss. "
            "It takes two days or more to see what recurs.",
            *_of_drivers(days),
        ]
    told = [
        f"Over {len(days):,} days, {rates.median():.1f} of every 1,000 bags are expected to miss "
        f"on a usual day, {rates.min():.1f} on the best, and {rates.max():.1f} on the worst, "
        f"{worst['date']}."
    ]
    if len(usual := overloads[(2 * overloads["days"] > len(days)) & (overloads["days"] > 1)]):
        first = usual.iloc[0]
        told.append(
            f"The commonest overload is at {first['area']} from {hour_in_words(first['hour'])}, on "
            f"{first['days']} of {len(days)} days. In all, {counted(len(usual), 'hour')} of an "
            f"area's day {one_or_more(len(usual), 'goes', 'go')} over capacity on most days, which "
            "is a matter of staffing."
        )
    else:
        told.append("No area is overloaded in the same hour on most days.")
    if len(pairs):
        share = 100 * pairs["missed"].sum() / days[MISSED].sum()
        tight = int((pairs["cause"] == TOO_TIGHT).sum())
        told.append(
            f"Flight pairs that miss again and again: {len(pairs):,}, with "
            f"{written(share, PERCENT)} of all expected misses. "
            f"Scheduled too tight for an arrival that counts as on time, up to {ON_TIME_MINUTES} "
            f"minutes late, which is for the timetable to mend: {tight:,}."
        )
    else:
        told.append("No flight pair misses again and again.")
    return told + _of_drivers(days)


def _of_drivers(days: pd.DataFrame) -> list[str]:
    """Say what the waits for a driver cost, if any day has a limit on drivers."""
    if not len(limited := days.dropna(subset=FOR_A_DRIVER)):
        return []
    waiting, missed = limited[FOR_A_DRIVER].sum(), limited[MISSED].sum()
    return [
        f"On the {counted(len(limited), 'day')} with a limit on drivers, waiting for one is the "
        f"cause of {waiting:,.0f} of the {counted(missed, 'expected miss')}."
    ]


def gaps_in_words(dates: list[date], first: date, last: date) -> str:
    """Name the dates of a period that have no day, if there are any."""
    if not (lacking := (last - first).days + 1 - len(dates)):
        return ""
    return f"No day is kept for {counted(lacking, 'date')}: {listed(_gaps(dates, first, last), 6)}."


def _gaps(dates: list[date], first: date, last: date) -> list[str]:
    """List the runs of dates from `first` to `last` that are not among `dates`."""
    found, start = [], first.toordinal()
    for stop in (*(on.toordinal() for on in dates), last.toordinal() + 1):
        if stop > start:
            begins = date.fromordinal(start)
            ends = begins + timedelta(stop - start - 1)
            found.append(str(begins) if begins == ends else f"{begins} to {ends}")
        start = stop + 1
    return found


def period_workbook(period: PeriodReview) -> bytes:
    """Return the findings, settings and tables as an Excel file."""
    about = [("agreement", period.agreement), *(("finding", text) for text in findings(period))]
    notes = *period.notes, ONE_REPLAY, PAIRS_EXPLAINED, *period.failures
    about += [("note", text) for text in notes]
    about += [("policy", ", ".join(period.days["policy"].unique())), *period.settings.items()]
    return as_workbook({"About": pd.DataFrame(about, columns=["key", "value"])} | period.tables)
