"""Redraw a day: give it other luck, since one replay is one draw and cannot rank two plans.

It needs no model of the errors, because it only deals the day's own out again.
"""

from dataclasses import replace
from numbers import Integral
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import special

from tbp.data import without_log
from tbp_core.day import Day, Problem
from tbp_core.model import NONE, Floats, Ints, SettingsError, Uncertainty, index_of

USUAL_REDRAWS, MOST_REDRAWS = 20, 1000
SIMILAR_DELAYS = 30
"""Estimates go to one of this many flights with about the same delay."""
FLIGHTS_IN_A_ROW = 60
"""Delays go to one of this many flights scheduled in a row, so a bad afternoon stays bad."""
LEAST_FLIGHTS, LEAST_SHARE = 10, 0.25
"""With fewer flights that have estimates, a shuffle would leave the day's luck much as it is."""
ISSUED_BEFORE = np.array([100, 70, 52, 40, 30, 22, 15, 9, 5, 2.0])
"""Made-up estimates come about so many minutes before on-block."""
MEMORY_MINUTES = 25
_RANDOM_STREAM = 0x7ED7A3

FEW_ESTIMATES = (
    "has too few estimate updates to shuffle, so the redraws' estimates are drawn from its table "
    "of errors, which is an assumption"
)


class Redraw(NamedTuple):
    """A redraw is named by the arguments of `redraw_day`."""

    seed: int
    delays: bool


class _Estimates(NamedTuple):
    """Arrival estimates have their flight's row in `arrivals`, and times in seconds since 1970."""

    flight: Ints
    time: Ints
    estimate: Ints


def redraw_day(day: Day, *, seed: int, delays: bool = False) -> Day:
    """Return the day with other arrival estimates, or with `delays` other delays too.

    With other estimates alone all that really happened stays, and so does a fixed plan's score.
    With other delays its bag log goes, and the dispatchers' habit stays.
    If there are too few estimates to shuffle, the result's `warnings` say what was assumed.
    """
    if not isinstance(seed, Integral) or seed < 0:
        raise SettingsError(f"seed must be a whole number from 0 up, not {seed!r}")
    rng = np.random.default_rng([int(seed), _RANDOM_STREAM])
    arrivals, updates = day.tables["arrivals"], day.tables["updates"]
    came = np.flatnonzero(arrivals["on_block"].notna())
    scheduled, on_block = _seconds(arrivals["scheduled"]), _seconds(arrivals["on_block"])
    taker, redrawn = np.arange(len(arrivals)), on_block.copy()
    if delays:
        _shuffle(taker, came, scheduled, len(came) // FLIGHTS_IN_A_ROW, rng)
        redrawn[taker[came]] = scheduled[taker[came]] + (on_block - scheduled)[came]
    else:
        groups = max(len(came) // SIMILAR_DELAYS, min(3, len(came) // LEAST_FLIGHTS))
        _shuffle(taker, came, on_block - scheduled, groups, rng)

    flight, field = _flights_that_came(day), updates["field"].to_numpy()
    estimates = (flight != NONE) & (field == "on_block")
    if assumed := has_too_few_estimates(day):
        news = _sample_estimates(Uncertainty.of(day.tables["uncertainty"]), came, redrawn, rng)
    else:
        giver, rows = flight[estimates], updates[estimates]
        by = redrawn[taker[giver]] - on_block[giver]
        news = _Estimates(taker[giver], _seconds(rows["time"]) + by, _seconds(rows["value"]) + by)

    # A flight's other news comes as long before its on-block as it did.
    moves = np.where((flight != NONE) & (field == "stand"), (redrawn - on_block)[flight], 0)
    others = updates.assign(time=_times(_seconds(updates["time"]) + moves))[~estimates]
    texts = [text.replace("T", " ") for text in np.datetime_as_string(_times(news.estimate))]
    names = arrivals["flight"].to_numpy()[news.flight]
    columns = {"time": _times(news.time), "flight": names, "field": "on_block", "value": texts}
    dealt = pd.DataFrame(columns).astype(updates.dtypes)
    tables = {
        "arrivals": arrivals.assign(on_block=_times(redrawn)),
        "updates": pd.concat([others, dealt]).sort_values("time", kind="stable", ignore_index=True),
        "about": _about_redraw(day, delays=delays, assumed=assumed),
    }
    if delays:
        tables |= without_log(day)
    warnings = (*day.warnings, Problem(day.name, FEW_ESTIMATES)) if assumed else day.warnings
    return replace(day, tables={**day.tables, **tables}, warnings=warnings)


def require_redraws(count: object) -> None:
    """Refuse a number of redraws that gives no interval, or is too large."""
    if not isinstance(count, Integral) or not 2 <= int(count) <= MOST_REDRAWS:
        raise SettingsError(
            f"redraws must be a whole number from 2 to {MOST_REDRAWS:,}, not {count!r}"
        )


def has_too_few_estimates(day: Day) -> bool:
    """Tell whether so few flights have estimates that a redraw must make them up."""
    updates, flight = day.tables["updates"], _flights_that_came(day)
    on_block = day.tables["arrivals"]["on_block"]
    timely = _seconds(updates["time"]) < _seconds(on_block)[flight]
    of_on_block = updates["field"].to_numpy() == "on_block"
    told = np.unique(flight[(flight != NONE) & of_on_block & timely])
    return len(told) < max(LEAST_FLIGHTS, LEAST_SHARE * int(on_block.notna().sum()))


def _flights_that_came(day: Day) -> Ints:
    """Return for each update the row in `arrivals` of its flight if that came, or NONE."""
    arrivals = day.tables["arrivals"]
    flight = index_of(day.tables["updates"]["flight"], arrivals["flight"].to_numpy())
    return np.where(arrivals["on_block"].notna().to_numpy()[flight], flight, NONE)


def _shuffle(taker: Ints, flights: Ints, by: Ints, groups: int, rng: np.random.Generator) -> None:
    ordered = flights[np.lexsort((rng.random(len(flights)), by[flights]))]
    for group in np.array_split(ordered, max(1, groups)):
        taker[group] = rng.permutation(group)


def _sample_estimates(
    uncertainty: Uncertainty, flights: Ints, on_block: Ints, rng: np.random.Generator
) -> _Estimates:
    """Draw estimates whose error lasts from one to the next, and fades over MEMORY_MINUTES."""
    shape = len(flights), len(ISSUED_BEFORE)
    before, noise = ISSUED_BEFORE * rng.uniform(0.88, 1.12, shape), rng.standard_normal(shape)
    for at, kept in enumerate(np.exp(np.diff(ISSUED_BEFORE) / MEMORY_MINUTES), 1):
        noise[:, at] = kept * noise[:, at - 1] + np.sqrt(1 - kept**2) * noise[:, at]
    lead: Floats = before
    for _ in range(3):  # the table goes by the estimate's own lead, which depends on its error
        location, scale, df = uncertainty.parameters(lead)
        lead = np.clip(before - location - scale * special.stdtrit(df, special.ndtr(noise)), 0, 600)
    time = on_block[flights, None] - np.rint(60 * before).astype(np.int64)
    estimate = time + np.rint(60 * lead).astype(np.int64)
    return _Estimates(flights.repeat(shape[1]), time.ravel(), estimate.ravel())


def _about_redraw(day: Day, *, delays: bool, assumed: bool) -> pd.DataFrame:
    about = day.tables["about"]
    if day.synthetic == "everything":
        return about
    parts = [day.synthetic]
    if delays:
        parts.append("which flight had which delay (a redraw)")
    if assumed:
        parts.append("estimates from the table of errors (an assumption)")
    if not (delays or assumed):
        parts.append("which flight had which estimates (a redraw)")
    row = pd.DataFrame({"key": ["synthetic"], "value": [", ".join(filter(None, parts))]})
    rows = [about[about["key"] != "synthetic"], row.astype(about.dtypes)]
    return pd.concat(rows, ignore_index=True)


def _seconds(times: pd.Series) -> Ints:
    return np.asarray(times, "datetime64[s]").astype(np.int64)


def _times(seconds: Ints) -> np.ndarray:
    return seconds.astype("datetime64[s]")
