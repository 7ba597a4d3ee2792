"""Put a review of many days into words and into a workbook."""

import pandas as pd

from tbp.analysis import FIGURE_NAMES, hour_in_words
from tbp.data import as_workbook
from tbp.experiments import TOO_TIGHT, PeriodReview
from tbp_core.day import counted
from tbp_core.model import Settings, flatten_settings

MISSED = "missed_bags_with_queueing"
ONE_REPLAY = (
    "Each day is replayed once, as it was, so days that differ by a percent or two may differ by "
    "luck alone."
)
PAIRS_EXPLAINED = (
    "A pair misses on a day if a third of its bags are expected to. These miss on two days or "
    "more, and on at least half of the days that they have bags."
)


def findings(period: PeriodReview) -> list[str]:
    """Say how the days' misses vary, and which overloads and flight pairs recur."""
    days, overloads, pairs = period.days, period.overloads, period.pairs
    worst, rates = days.iloc[days["per_thousand"].argmax()], days["per_thousand"]
    told = [
        f"Over {counted(len(days), 'day')}, a usual day misses {rates.median():.1f} of every 1,000 "
        f"bags. The best misses {rates.min():.1f}, and the worst, {worst['date']}, "
        f"{rates.max():.1f}."
    ]
    if len(usual := overloads[(2 * overloads["days"] > len(days)) & (overloads["days"] > 1)]):
        first = usual.iloc[0]
        told.append(
            f"The commonest overload is at {first['area']} from {hour_in_words(first['hour'])}, on "
            f"{first['days']} of {len(days)} days. In all, {counted(len(usual), 'hour')} of an "
            "area's day go over capacity on most days, which is a matter of staffing."
        )
    else:
        told.append("No area is overloaded in the same hour on most days.")
    if len(pairs):
        tight = int((pairs["cause"] == TOO_TIGHT).sum())
        told.append(
            f"Flight pairs that miss again and again: {len(pairs):,}, with "
            f"{pairs['missed'].sum() / days[MISSED].sum():.0%} of all missed bags. "
            f"Too tight even on time, which only the timetable can mend: {tight:,}."
        )
    else:
        told.append("No flight pair misses again and again.")
    return told


def period_tables(period: PeriodReview) -> dict[str, pd.DataFrame]:
    """Return the tables of days, overloads and flight pairs by title."""

    def with_worst_day(table: pd.DataFrame) -> pd.DataFrame:
        dates = period.days["date"].loc[table["worst"]].tolist()
        return table.drop(columns="worst").assign(worst_day=dates)

    overloads = with_worst_day(period.overloads).rename(columns={"minutes": "minutes_a_day"})
    days = period.days[["date", "day", "bags", "per_thousand", *FIGURE_NAMES, "origin"]]
    return {
        "Days": days.rename(columns={"per_thousand": "missed_per_1000"}),
        "Overloads": overloads.assign(hour=list(map(hour_in_words, overloads["hour"]))),
        "Flight pairs": with_worst_day(period.pairs),
    }


def period_workbook(period: PeriodReview, policy: str, settings: Settings) -> bytes:
    """Return the findings, settings and tables as an Excel file."""
    about = [("finding", text) for text in findings(period)]
    about += [("note", text) for text in (ONE_REPLAY, PAIRS_EXPLAINED, *period.failures)]
    used = sorted({one["passenger_minutes"].item() for one in period.summaries.values()})
    every = flatten_settings(settings) | {"passenger_minutes": ", ".join(f"{m:g}" for m in used)}
    about += [("policy", policy), *((name, str(value)) for name, value in every.items())]
    sheets = {"About": pd.DataFrame(about, columns=["key", "value"])} | period_tables(period)
    return as_workbook(sheets)
