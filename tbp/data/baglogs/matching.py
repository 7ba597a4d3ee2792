"""Find the flights of a log's bags among those of a day and of the dates beside it.

A bag belongs to the day of the flight that it came on, since that is when it loads an area.
"""

from collections.abc import Mapping, Sequence
from datetime import datetime

import numpy as np
import pandas as pd

from tbp.data.baglogs.bag_log import BagLog
from tbp.data.baglogs.scans import NO, SECOND_SCAN, TIMES, YES
from tbp.data.importers.connections import FlightLookup
from tbp.data.importers.movements import Movement
from tbp.data.importers.report import ImportReport
from tbp.data.importers.roles import Side
from tbp.data.tables.doubts import Doubt
from tbp.data.tables.spelling import DAY_SECONDS
from tbp_core.model import NONE, Flags, Floats, Ints

HOUR = 3600.0
USUAL_LAG, USUAL_CONNECTION = 0.25 * HOUR, 3 * HOUR
"""These are from on-block to the first scan, and to the onward flight's scheduled time."""
EARLIEST_LAG, LATEST_LAG = -HOUR, 12 * HOUR
LONGEST_CONNECTION = 30 * HOUR


class Flights:
    """These are one side's flights as arrays, with one more place at the end for NONE."""

    def __init__(
        self, side: Side, ours: Sequence[Movement], around: Sequence[Movement], names: list[str]
    ) -> None:
        self.movements = [one for one in (*ours, *around) if one.side == side]
        own = sum(one.side == side for one in ours)
        self.is_ours = np.arange(len(self.movements) + 1) < own
        self.due = _seconds([one.scheduled for one in self.movements])
        self.time = _seconds([o.actual or o.estimated or o.scheduled for o in self.movements])
        self.gone = np.fmin(_seconds([o.actual for o in self.movements]), self.time + 6 * HOUR)
        """By this time a flight has surely gone, even if its actual time is unknown."""
        lookup = FlightLookup(self.movements, side)
        places = {id(one): at for at, one in enumerate(self.movements)}
        named = [lookup.named({"flight": name}, None) if name else [] for name in names]
        self._named = np.full((len(names), max(1, *map(len, named))), NONE)
        for at, found in enumerate(named):
            self._named[at, : len(found)] = [places[id(one)] for one in found]

    def named(self, numbers: pd.Series) -> Ints:
        """Return as [bag, candidate] the flights that have each bag's number, filled with NONE."""
        return np.asarray(self._named[numbers.to_numpy()])

    def off_date(self, flights: Ints, dates: pd.Series) -> Floats:
        """Return 0 for a flight of the date or where none is given, more for a late one, or inf."""
        days = dates.to_numpy(float)[:, None]
        fits = [np.isnan(days), *(t[flights] // DAY_SECONDS == days for t in (self.due, self.time))]
        return np.select(fits, [0, 0, 2 * DAY_SECONDS], np.inf)


def _seconds(times: Sequence[datetime | None]) -> Floats:
    return np.append(np.array(times, "datetime64[s]").astype(float), np.nan)


def _best(flights: Ints, cost: Floats) -> Ints:
    cost = np.where((flights == NONE) | np.isnan(cost), np.inf, cost)
    chosen = np.take_along_axis(flights, cost.argmin(axis=1)[:, None], axis=1)[:, 0]
    return np.where(np.isfinite(cost.min(axis=1)), chosen, NONE)


def bags_around(
    log: BagLog, arrivals: Flights, answers: Mapping[str, str], report: ImportReport
) -> pd.DataFrame:
    """Return the bags that may be the day's, on the flights' clock, with their first `time`."""
    due = arrivals.due[arrivals.is_ours]
    first = due.min() // DAY_SECONDS * DAY_SECONDS - 6 * HOUR
    last = max(due.max() + 18 * HOUR, first + 43 * HOUR)
    within = (log.times >= first) & (log.times <= last)
    shift = _clock_difference(log, log.bags[within], arrivals, answers, report)
    near = ~((log.times < first - shift) | (log.times > last - shift))
    bags = log.bags[near].assign(time=log.times[near] + shift, sure=log.surely_transfers[near])
    return bags.assign(**{name: bags[name] + shift for name in TIMES}).reset_index(drop=True)


def _clock_difference(
    log: BagLog,
    bags: pd.DataFrame,
    arrivals: Flights,
    answers: Mapping[str, str],
    report: ImportReport,
) -> float:
    """Notice a log that is kept in another zone than the flights, such as UTC."""
    lags = bags["at_area"].to_numpy()[:, None] - arrivals.time[arrivals.named(bags["inbound"])]
    lags = np.nan_to_num(lags - USUAL_LAG, nan=np.inf)
    lags = np.take_along_axis(lags, np.abs(lags).argmin(axis=1)[:, None], axis=1)
    if len(lags := lags[np.abs(lags) < 15 * HOUR]) < 20:
        return 0.0
    low, middle, high = np.quantile(lags, [0.25, 0.5, 0.75])
    if -0.4 * HOUR < middle < 0.8 * HOUR or high - low > HOUR:
        return 0.0
    hours = round(2 * middle / HOUR) / 2
    hours = round(middle / HOUR) if abs(hours) < 3 else hours  # a half is of a far zone
    way = "after" if middle > 0 else "before"
    doubt = Doubt(
        key="log-clock",
        source=log.label,
        question=f"Bags go in about {abs(middle + USUAL_LAG) / HOUR:.1f} hours {way} their flights "
        "come on-block. Is the log's clock in another time zone?",
        options={"move": f"its times move by {-hours:+g} hours", "keep": "they stay as they are"},
        answer="move",
    )
    return -hours * HOUR if hours and report.ask(doubt, answers) == "move" else 0.0


def with_flights(
    bags: pd.DataFrame, log: BagLog, arrivals: Flights, departures: Flights
) -> pd.DataFrame:
    """Add each bag's `arrival` and `departure`, or NONE, and whether it `is_ours`."""
    scan = bags["at_area"].fillna(bags["at_makeup"]).to_numpy()
    scan = np.where(scan > 3 * DAY_SECONDS, scan, np.nan)
    inbound, onward = arrivals.named(bags["inbound"]), departures.named(bags["onward"])
    lag = scan[:, None] - arrivals.time[inbound]
    possible = (lag >= EARLIEST_LAG) & (lag <= LATEST_LAG)
    cost = np.where(possible, np.abs(lag - USUAL_LAG), np.inf)
    # Yesterday's flight may come so late that it is on-block together with today's.
    if (twins := (cost < 2 * HOUR).sum(axis=1) > 1).any():
        cost[twins] += _oddness(bags[twins], inbound[twins], onward[twins], arrivals, departures)
    arrival = _best(inbound, cost)
    if (unscanned := np.isnan(scan)).any():
        by_dates = _by_dates(bags, inbound, onward, arrivals, departures)
        arrival = np.where(unscanned, by_dates, arrival)
    like = _companions(bags, scan, arrival)
    # Of a bag with no inbound flight, its companion tells how late that flight was.
    came = np.where(like == NONE, scan - USUAL_LAG, arrivals.due[arrival[like]])
    wait = departures.due[onward] - came[:, None]
    cost = np.where(wait < 0, 2 * USUAL_CONNECTION - wait, np.abs(wait - USUAL_CONNECTION))
    cost += np.where((wait < 0) & (arrival != NONE)[:, None], 9 * HOUR, 0)
    undated = bags["onward_date"].isna().to_numpy()[:, None]
    far = undated & ((wait > LONGEST_CONNECTION) | (wait < -LATEST_LAG - 3 * HOUR))
    cost = np.where(np.isnan(wait), ~departures.is_ours[onward], np.where(far, np.inf, cost))
    departure = _best(onward, cost + departures.off_date(onward, bags["onward_date"]))
    is_ours = _is_ours(bags, arrival, departure, like, arrivals, departures)
    bags = bags.assign(arrival=arrival, departure=departure, is_ours=is_ours)
    if not log.is_dated:
        bags = _dated(bags, np.where(arrival != NONE, arrivals.time[arrival] - HOUR, np.nan),
                      departures.due[departure])  # fmt: skip
    return bags.assign(loaded=_left_on_it(bags, log, departures))


def _oddness(
    bags: pd.DataFrame, inbound: Ints, onward: Ints, arrivals: Flights, departures: Flights
) -> Floats:
    """Return as [bag, arrival] a cost that grows as the booked connection gets less likely."""
    wait = departures.due[onward][:, None, :] - arrivals.due[inbound][:, :, None]
    odd = np.where(wait > 0, np.abs(wait - USUAL_CONNECTION), np.inf)
    odd += departures.off_date(onward, bags["onward_date"])[:, None, :]
    return np.asarray(np.minimum(odd.min(axis=2), DAY_SECONDS) / 20)


def _by_dates(
    bags: pd.DataFrame, inbound: Ints, onward: Ints, arrivals: Flights, departures: Flights
) -> Ints:
    """Find the arrivals of bags with no dated scan: the last one before the departure."""
    cost = departures.off_date(onward, bags["onward_date"]) + ~departures.is_ours[onward]
    wait = departures.due[_best(onward, cost)][:, None] - arrivals.due[inbound]
    wait = np.where(wait > 0, wait, np.where(wait > -LATEST_LAG, DAY_SECONDS - wait, np.inf))
    unknown = bags["onward_date"].isna().to_numpy()[:, None] | ~np.isfinite(wait).any(
        1, keepdims=True
    )
    off = np.abs(arrivals.due[inbound] - bags["time"].to_numpy()[:, None])
    wait = np.where(unknown, np.nan_to_num(off, nan=0) + DAY_SECONDS * ~arrivals.is_ours[inbound]
                    * np.isnan(off), wait)  # fmt: skip
    return _best(inbound, wait + arrivals.off_date(inbound, bags["inbound_date"]))


def _companions(bags: pd.DataFrame, scan: Floats, arrival: Ints) -> Ints:
    """Return for each bag one whose arrival is known: itself, or one that went in beside it."""
    like = np.where(arrival != NONE, np.arange(len(bags)), NONE)
    scans = bags[["onward", "line"]].assign(scan=scan, at=np.arange(len(bags)))
    scans = scans.dropna().sort_values("scan", kind="stable")
    known = scans[arrival[scans["at"]] != NONE]
    for by, seconds in (("onward", 1800.0), ("line", 180.0)):
        open_ = scans[like[scans["at"]] == NONE]
        found = pd.merge_asof(
            open_, known[["scan", by, "at"]], on="scan", by=by, direction="nearest",
            tolerance=seconds,  # type: ignore[arg-type]
        )  # fmt: skip
        like[found["at_x"]] = found["at_y"].fillna(NONE)
    return like


def _is_ours(
    bags: pd.DataFrame, arrival: Ints, departure: Ints, like: Ints, arrivals: Flights, to: Flights
) -> Flags:
    """Flag the day's bags. One with no inbound flight goes by its departure, unless overnight."""
    known = (arrival != NONE) & (departure != NONE)
    came_on, leaves_on = arrivals.due[arrival] // DAY_SECONDS, to.due[departure] // DAY_SECONDS
    days = np.unique(arrivals.due[arrivals.is_ours] // DAY_SECONDS)
    given = bags["onward_date"].fillna(bags["time"] // DAY_SECONDS).to_numpy(float)
    day = np.where(departure != NONE, leaves_on, given)
    if (known & (came_on < leaves_on)).any():
        day = np.where(like != NONE, np.fmin(came_on[like], day), day)
    day = np.fmin(day, np.where(like == NONE, (bags["time"] + HOUR) // DAY_SECONDS, np.nan))
    by_departure = np.where(day == leaves_on, to.is_ours[departure], np.isin(day, days))
    return np.where(arrival != NONE, arrivals.is_ours[arrival], by_departure | np.isnan(day))


def _dated(bags: pd.DataFrame, not_before: Floats, leaves: Floats) -> pd.DataFrame:
    """Put each time of day on the date that suits the bag's flights."""
    start = np.where(np.isnan(not_before), leaves - 18 * HOUR, not_before)
    return bags.assign(**{name: start + (bags[name] - start) % DAY_SECONDS for name in TIMES})


def _left_on_it(bags: pd.DataFrame, log: BagLog, departures: Flights) -> np.ndarray:
    """Correct `loaded` for bags that left on another flight, or on this number another day."""
    departure = bags["departure"].to_numpy()
    on_it = (departures.named(bags["flown"]) == departure[:, None]).any(axis=1)
    elsewhere = (bags["flown"] != 0) & ~on_it
    too_late = bags["at_loading"] > departures.time[departure] + 6 * HOUR
    # One that goes in again after its flight has left was rebooked, whatever number it has.
    again = bags["in_again_after"]
    too_late |= (again > SECOND_SCAN) & (bags["at_area"] + again > departures.gone[departure])
    if log.by_flight_flown:
        too_late |= np.fmax(bags["at_area"], bags["at_makeup"]) > departures.gone[departure]
    return np.where((bags["loaded"] == YES) & (elsewhere | too_late), NO, bags["loaded"])
