"""Warn of what parses but can hardly be true, and name the likely cause."""

from collections.abc import Collection, Iterable
from typing import Any

import numpy as np
import pandas as pd

from tbp.data.tables.draft import Draft
from tbp.data.tables.provenance import EVERYTHING
from tbp_core.day import counted, quoted

LEAST_USUAL_SECONDS, MOST_SECONDS = 20, 3600
LEAST_DESIRED_PERCENT = 5
LEAST_USUAL_MINUTES = 0.5
MOST_USUAL_MINUTES = {"unload_minutes": 60, "closeout_minutes": 120}
MOST_HOURS_LATE, MOST_HOURS_EARLY = 10, 3
MOST_SHARE_LOST = 0.2
LEAST_TURN_MINUTES = 5
"""No aircraft comes, unloads and leaves its stand as fast as this."""
FEW_FLIGHTS = 10
"""A day with fewer is an exercise, in which times are squeezed together on purpose."""
LEAST_CAPACITY_A_BAG, MOST_CAPACITY_A_BAG = 0.75, 15
FAST_BAGS_A_MINUTE = 60
MOST_SHARE_UNSTAFFED = 0.25
NIGHT_SHIFT_HOURS = 3
"""A shift that starts so soon after the day's last midnight still belongs to it."""

_ACTUAL = {"arrivals": "on_block", "departures": "off_block"}


def check_plausibility(draft: Draft, made_up: Collection[str]) -> None:
    """Add warnings to a draft without errors. `made_up` names parts, as the `about` table does."""
    _travel(draft, "drive_times", "drive")
    _travel(draft, "belt_times", "belt")
    _desired_levels(draft)
    _minutes(draft, "containers", "unload_minutes")
    _minutes(draft, "departures", "closeout_minutes")
    for table, actual in _ACTUAL.items():
        _delays(draft, table, actual)
        _missing_times(draft, table, actual, trust_updates="updates" not in made_up)
    if "stands" not in made_up and EVERYTHING not in made_up:
        _shared_stands(draft)
    _staffing(draft)
    _misdated_shifts(draft)
    _small_hours(draft)


def _warn(draft: Draft, table: str, row: Any, column: str, cause: str) -> None:
    draft.warn(table, None if table in draft.made_here else row, column, cause)


def _usual(column: pd.Series) -> float:
    """Return the median of the values above zero."""
    values = column.to_numpy()
    return _median(values[values > 0])


def _median(values: np.ndarray) -> float:
    return float(np.median(values)) if len(values) else np.nan


def _rows_where(column: pd.Series, flags: np.ndarray) -> Iterable[tuple[Any, Any]]:
    return column[flags].items() if flags.any() else ()


def _travel(draft: Draft, table: str, noun: str) -> None:
    seconds = draft.tables[table]["seconds"]
    usual = _usual(seconds)
    if usual < LEAST_USUAL_SECONDS:
        unit = "minutes" if usual >= 0.5 else "hours or fractions of a day"
        cause = (
            f"the usual {noun} takes only {usual:.3g} seconds; these look like {unit} read as "
            "seconds, so name the unit in the heading, as in 'time (min)'"
        )
        _warn(draft, table, None, "seconds", cause)
    elif usual > MOST_SECONDS:
        cause = (
            f"the usual {noun} takes {usual / 3600:.1f} hours; these look like seconds read as "
            "minutes, or like milliseconds, so check the unit in the heading and the title"
        )
        _warn(draft, table, None, "seconds", cause)
    else:
        for row, long in _rows_where(seconds, seconds.to_numpy() > MOST_SECONDS):
            cause = (
                f"a {noun} of {long / 3600:.1f} hours is very long; check its unit, or leave the "
                "pair out if there is no way"
            )
            _warn(draft, table, row, "seconds", cause)


def _desired_levels(draft: Draft) -> None:
    for row, level in draft.rows("areas", "desired_percent"):
        if 0 < level < LEAST_DESIRED_PERCENT:
            cause = f"{level:g}% is very low; if it is a fraction, write 70 for 0.7"
            _warn(draft, "areas", row, "desired_percent", cause)


def _minutes(draft: Draft, table: str, column: str) -> None:
    minutes = draft.tables[table][column]
    usual, most = _usual(minutes), MOST_USUAL_MINUTES[column]
    if usual < LEAST_USUAL_MINUTES:
        cause = (
            f"is usually only {usual:.2g} minutes; these look like fractions of a day, as a "
            "spreadsheet holds times, or like hours; give minutes"
        )
        _warn(draft, table, None, column, cause)
    elif usual > most:
        cause = (
            f"is usually {usual:,.0f} minutes; these look like seconds read as minutes, so name "
            f"the unit in the heading, as in '{column.removesuffix('_minutes')} (s)'"
        )
        _warn(draft, table, None, column, cause)
    else:
        for row, long in _rows_where(minutes, minutes.to_numpy() > 3 * most):
            _warn(draft, table, row, column, f"{long:,.0f} minutes is very long; is it seconds?")


def _delays(draft: Draft, table: str, actual: str) -> None:
    flights = draft.tables[table]
    due, times = flights["scheduled"].to_numpy(), flights[actual].to_numpy()
    flew = ~np.isnat(times)
    if flew.sum() > 1 and _is_midnight(due[flew]).all():
        cause = "every time is midnight; these look like dates whose times are in another column"
        _warn(draft, table, None, "scheduled", cause)
        return
    hours = (times - due) / np.timedelta64(1, "h")
    usual = _median(hours[flew])
    # On a bad day delays spread widely. In another zone they all move together.
    if flew.sum() >= 3 and abs(usual) > 0.75 and (abs(hours[flew] - usual) < 0.4).mean() > 0.75:
        cause = (
            f"nearly every flight is about {_lateness(usual)}; scheduled and actual times may be "
            "in different time zones, or of different dates"
        )
        _warn(draft, table, None, actual, cause)
        return
    for at in np.flatnonzero((hours > MOST_HOURS_LATE) | (hours < -MOST_HOURS_EARLY)).tolist():
        row, off = int(flights.index[at]), hours[at]
        flight, time = flights["flight"][row], flights[actual][row]
        why = (
            "its time is midnight, which is what a date without a time or a placeholder reads as"
            if time == time.normalize()
            else "unless that is so, check the date, AM and PM, and the time zone"
        )
        _warn(draft, table, row, actual, f"{quoted(flight)} is {_lateness(off)}; {why}")


def _is_midnight(times: np.ndarray) -> np.ndarray:
    return np.asarray(times == times.astype("datetime64[D]"))


def _lateness(hours: float) -> str:
    return f"{abs(hours):.1f} hours {'late' if hours > 0 else 'early'}"


def _missing_times(draft: Draft, table: str, actual: str, *, trust_updates: bool) -> None:
    flights, noun = draft.tables[table], table.removesuffix("s")
    meaning = "never came" if table == "arrivals" else "were cancelled"
    lost = flights[actual].isna()
    if lost.all():
        cause = (
            f"no {noun} {'came' if table == 'arrivals' else 'left'}, as every cell is empty; the "
            "actual times may be in another column, or be formulas without stored values; for a "
            "day that is only planned, repeat the scheduled times"
        )
        _warn(draft, table, None, actual, cause)
        return
    if not lost.any():
        return
    if trust_updates and draft.has("updates"):
        updates = draft.tables["updates"]
        told = updates.loc[(updates["field"] == "cancelled") & (updates["value"] == noun), "flight"]
        lost &= ~flights["flight"].isin(told)
    since = flights.loc[flights[actual].notna(), "scheduled"].max()
    after = flights.loc[lost & (flights["scheduled"] > since), "scheduled"]
    if len(after) >= max(2, min(10, 0.05 * len(flights))):
        cause = (
            f"none of the {counted(len(after), noun)} from {after.min():%H:%M} on has an actual "
            f"time, so they count as flights that {meaning}; the file may have been exported "
            "before the day was over"
        )
        _warn(draft, table, None, actual, cause)
    elif lost.sum() >= 3 and lost.mean() > MOST_SHARE_LOST:
        cause = (
            f"{lost.sum():,} of {counted(len(flights), noun)} have no actual time, so they count "
            f"as flights that {meaning}; the export may be incomplete, or list codeshares"
        )
        _warn(draft, table, None, actual, cause)


def _shared_stands(draft: Draft) -> None:
    arrivals = draft.tables["arrivals"]
    stands, times = arrivals["stand"].to_numpy(), arrivals["on_block"].to_numpy()
    came = sorted(np.flatnonzero(~np.isnat(times)).tolist(), key=lambda at: (stands[at], times[at]))
    gap = np.diff(times[came]) / np.timedelta64(1, "m")
    gap[stands[came[1:]] != stands[came[:-1]]] = np.nan
    close = gap <= LEAST_TURN_MINUTES if len(came) >= FEW_FLIGHTS else gap == 0
    if not close.any():
        return
    at = int(np.flatnonzero(close)[0])
    one, two = arrivals.iloc[came[at]], arrivals.iloc[came[at + 1]]
    why = (
        "they may be codeshares of one aircraft, which should have one row"
        if (gap[close] == 0).mean() > 0.5
        else "the column may hold a terminal or a bus gate rather than the stand, or a stand that "
        "was changed"
    )
    cause = (
        f"two aircraft are on one stand at once: {quoted(one['flight'])} came to "
        f"{quoted(one['stand'])} at {one['on_block']:%H:%M} and {quoted(two['flight'])} at "
        f"{two['on_block']:%H:%M} ({counted(close.sum(), 'such arrival')} in all); {why}"
    )
    _warn(draft, "arrivals", int(arrivals.index[came[at + 1]]), "stand", cause)


def _staffing(draft: Draft) -> None:
    tables = draft.tables
    comes = draft.look_up("arrivals", "on_block", tables["containers"]["arrival"])
    counts = dict.fromkeys(tables["containers"]["container"].tolist(), 0.0)
    for _, container, count in draft.rows("bags", "container", "bags"):
        counts[container] += count
    came = comes[~np.isnat(comes)]
    bags, ready = np.array(list(counts.values()))[~np.isnat(comes)], _as_minutes(came)
    if not bags.sum():
        return
    shifts = tables["staffing"]
    rate, starts, ends = (shifts[name].to_numpy() for name in ("bags_per_minute", "start", "end"))
    order = np.flatnonzero(rate > 0)[np.argsort(starts[rate > 0], kind="stable")]
    rate, start, end = rate[order], _as_minutes(starts[order]), _as_minutes(ends[order])
    # Bags are unstaffed if no shift is on at any time in the hour after their flight came.
    latest_end = np.append(-np.inf, np.maximum.accumulate(end))
    unstaffed = bags[latest_end[np.searchsorted(start, ready + 60)] <= ready].sum() / bags.sum()
    worked = np.minimum(end, ready.max() + 60) - np.maximum(start, ready.min())
    capacity = float(rate @ np.maximum(0, worked))
    compared = f"the areas can take {capacity:,.0f} bags while {bags.sum():,.0f} come in"
    if len(order) and unstaffed > MOST_SHARE_UNSTAFFED:
        cause = (
            f"{unstaffed:.0%} of the bags come in when no area is open: shifts run from "
            f"{_span(starts[order], ends[order])}, and bags come from {_span(came, came)}; the "
            "staffing may be for another date or time zone, or lack shifts"
        )
        _warn(draft, "staffing", None, "start", cause)
    elif capacity < LEAST_CAPACITY_A_BAG * bags.sum():
        cause = "the rates may be numbers of staff or bags a second, or shifts may be missing"
        _warn(draft, "staffing", None, "bags_per_minute", f"{compared}; {cause}")
    elif capacity > MOST_CAPACITY_A_BAG * bags.sum() and np.median(rate) > FAST_BAGS_A_MINUTE:
        cause = (
            f"{compared}; the rates look like bags an hour read as bags a minute, so name the unit "
            "in the heading, as in 'bags/hour'"
        )
        _warn(draft, "staffing", None, "bags_per_minute", cause)


def _span(starts: np.ndarray, ends: np.ndarray) -> str:
    return f"{pd.Timestamp(starts.min()):%F %H:%M} to {pd.Timestamp(ends.max()):%F %H:%M}"


def _misdated_shifts(draft: Draft) -> None:
    """Warn of a shift on another date that would fill a gap in its area's day.

    In a roster of several days, most shifts of another date have their like on this one.
    """
    scheduled, shifts = draft.scheduled_arrivals(), draft.tables["staffing"]
    date = pd.Timestamp(scheduled[(len(scheduled) - 1) // 2]).normalize()
    opens = min(date.to_datetime64(), scheduled[0])
    night_ends = date + pd.Timedelta(days=1, hours=NIGHT_SHIFT_HOURS)
    closes = max(night_ends.to_datetime64(), scheduled[-1])
    staffed = shifts["bags_per_minute"].to_numpy() > 0
    inside = ((shifts["end"].to_numpy() > opens) & (shifts["start"].to_numpy() <= closes))[staffed]
    if inside.all() or not inside.any():
        return
    shifts = shifts[staffed]
    others = shifts[~inside].assign(off=shifts["start"].dt.normalize() - date).reset_index()
    pairs = others.merge(shifts[inside], on="area", suffixes=("", "_own"))
    start, end = pairs["start"] - pairs["off"], pairs["end"] - pairs["off"]
    doubled = pairs.loc[(start < pairs["end_own"]) & (end > pairs["start_own"]), "row"]
    others["doubled"] = others["row"].isin(doubled)
    share = others.groupby("off")["doubled"].mean()
    rostered = [pd.Timedelta(0), *share.index[share >= 0.5]]
    stray = others[~others["doubled"] & ~others["off"].between(min(rostered), max(rostered))]
    for row, area, first, last in stray[["row", "area", "start", "end"]].to_numpy():
        cause = (
            f"this shift is dated {first:%F}, but the day is {date:%F}, on which {quoted(area)} "
            f"is then closed from {first:%H:%M} to {last:%H:%M}; check the date"
        )
        _warn(draft, "staffing", row, "start", cause)


def _as_minutes(times: np.ndarray) -> np.ndarray:
    return times.astype("datetime64[s]").astype(np.int64) / 60


def _small_hours(draft: Draft) -> None:
    times = np.concatenate([draft.tables[table]["scheduled"].to_numpy() for table in _ACTUAL])
    hours = times[~_is_midnight(times)].astype("datetime64[h]").astype(np.int64) % 24
    by_hour = np.bincount(hours, minlength=24)
    night = by_hour[:5].sum()
    quietest = min(by_hour[hour : hour + 5].sum() for hour in range(5, 18))
    if len(times) >= 2 * FEW_FLIGHTS and night > max(0.15 * len(times), 2 * quietest):
        cause = (
            f"{night / len(times):.0%} of the flights are between midnight and 05:00, more than in "
            "parts of the daytime; the times may be in UTC rather than local time"
        )
        _warn(draft, "arrivals", None, "scheduled", cause)
