"""Replay one day with the dispatchers' own choices, and set the result beside its bag log.

The replay takes the day's flights, bags and chosen areas. Scans and outcomes only judge it.
"""

import re
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from tbp.analysis import Outcome, airline_of
from tbp.data import default_settings, dispatchers_of, is_simulated, learnt_from, made_up_parts
from tbp.experiments.cache import Arrays, Tables
from tbp.experiments.checking.suspects import measured_figures, missed_if_corrected
from tbp_core.day import Day
from tbp_core.model import Floats, Ints, Settings, index_of, missed_chance
from tbp_core.policies import CAREFUL
from tbp_core.replay import Timeline, replay_to_end

QUARTER_MINUTES = 15
_PACKED = "check:"
NO_INBOUND = "No inbound flight"
AMOUNTS = ["bags", "observed_missed", "replayed_missed"]
CONNECTION_EDGES = (20, 30, 40, 50, 60, 90, 120)
ENOUGH_MINUTES = 40
"""With so long from on-block to off-block, a miss is down to the handling and not to a delay."""


@dataclass(frozen=True, eq=False)
class DayCheck(Tables):
    """A check has one day's counted and replayed figures, as small tables that add up over days."""

    misses: pd.DataFrame
    """It has AMOUNTS for each `name` of each `grouping`, of the bags whose outcome is known."""
    fed_in: pd.DataFrame
    figures: pd.DataFrame
    """They are the set-up's times and rates, beside those that the scans show."""


def check_day(day: Day, settings: Settings | None = None) -> DayCheck:
    """Check a day, by default on exact times with its drivers. With no log, it has only a total."""
    outcome, played = _replayed(day, settings or default_settings(day))
    bags = _bags(day, outcome)
    known = bags[bags["outcome"] != ""].assign(bags=1, observed_missed=lambda b: b["missed"])
    enough = known[known["minutes"] >= ENOUGH_MINUTES]
    figures = measured_figures(day, outcome, bags)
    about = {
        "date": f"{day.date:%F}",
        "day": day.name,
        "bags": day.bags,
        "observed_missed": float(known["missed"].sum()) if len(known) else np.nan,
        "replayed_missed": float(outcome.missed.sum()),
        # The bags of which the log does not say whether they flew are in neither count.
        "uncounted": float(outcome.missed.sum() - known["replayed_missed"].sum()),
        "observed_with_time": int(enough["missed"].sum()),
        "replayed_with_time": float(enough["replayed_missed"].sum()),
        "has_log": len(bags) > 0,
        "learnt_from": learnt_from(day),
        "simulated": is_simulated(day),
        "played": played,
        "made_up": ",".join(made_up_parts(day)),
    } | {f"change_{kind}": n for kind, n in missed_if_corrected(outcome, figures).items()}
    fed_in = _fed_in(day, bags)
    about |= _change_without_drivers(day, outcome, bags, fed_in)
    return DayCheck(pd.DataFrame([about]), _misses(day, known), fed_in, figures)


def counted_and_replayed(day: Day) -> tuple[float, float]:
    """Return the check's two totals alone, which are NaN if no log says what missed."""
    if not (day.tables["logged_bags"]["outcome"] != "").any():
        return np.nan, np.nan
    known = _bags(day, _replayed(day, default_settings(day))[0]).query("outcome != ''")
    return float(known["missed"].sum()), float(known["replayed_missed"].sum())


def packed_check(day: Day) -> Arrays:
    """Return a day's check, if it has a bag log, as arrays to go along with another answer."""
    check = check_day(day).packed() if len(day.tables["logged_bags"]) else {}
    return {_PACKED + name: cells for name, cells in check.items()}


def check_in(answer: Arrays) -> DayCheck | None:
    """Return the check that went along with an answer, if one did."""
    own = {key.removeprefix(_PACKED): answer[key] for key in answer if key.startswith(_PACKED)}
    return DayCheck.unpacked(own) if own else None


def fed_alike(fed_in: pd.DataFrame) -> int:
    """Count the bags that the log and the replay have in the same area and quarter-hour."""
    return int(fed_in[["observed_bags", "replayed_bags"]].min(axis=1).sum())


def _change_without_drivers(
    day: Day, outcome: Outcome, bags: pd.DataFrame, fed_in: pd.DataFrame
) -> dict[str, float]:
    """Return what unlimited drivers would add to the replay's misses, and to the bags fed alike."""
    if outcome.settings.drivers is None:
        return {"change_drivers": 0.0, "fed_change_drivers": 0.0}
    unlimited = replace(outcome.settings, drivers=None)
    free = _bags(day, Outcome.of_plan(Timeline.of(day), outcome.plan, unlimited))
    more = (free["replayed_missed"] - bags["replayed_missed"])[bags["outcome"] != ""]
    return {
        "change_drivers": float(more.sum()),
        "fed_change_drivers": float(fed_alike(_fed_in(day, free)) - fed_alike(fed_in)),
    }


def _replayed(day: Day, settings: Settings) -> tuple[Outcome, str]:
    """Return the day's outcome, and whose choices it has: the log's, a habit's or a rule's."""
    timeline, dispatchers = Timeline.of(day), dispatchers_of(day)
    if dispatchers and dispatchers.logged and not dispatchers.logged.unanswered:
        return Outcome.of_plan(timeline, dispatchers.logged.area, settings), "log"
    if dispatchers:
        played = "log" if dispatchers.logged else "habit"
        return Outcome.of(replay_to_end(timeline, dispatchers, settings)), played
    return Outcome.of(replay_to_end(timeline, CAREFUL, replace(settings, lock="on-block"))), "rule"


def _bags(day: Day, outcome: Outcome) -> pd.DataFrame:
    """Return the logged bags, each with what the replay has for it."""
    hub, facts, bags = outcome.hub, outcome.facts, day.tables["logged_bags"]
    trips = bags["container"].map(day.tables["containers"].set_index("container")["trip"])
    trip, departure = (
        index_of(trips, hub.trip_names),
        index_of(bags["departure"], hub.departure_names),
    )
    links, buffer = outcome.buffers
    pairs = pd.MultiIndex.from_arrays(
        [hub.connections.trip[links], hub.connections.departure[links]]
    )
    link = pairs.get_indexer(pd.MultiIndex.from_arrays([trip, departure]))
    # A program may have edited the day's bags, so that the log has others too.
    own = link >= 0
    bags, trip, departure, link = bags[own], trip[own], departure[own], link[own]
    arrival, is_logged = hub.trips.arrival[trip], bags["inbound"] == "logged"
    return bags.assign(
        arrival=np.where(is_logged, hub.arrival_names[arrival], NO_INBOUND),
        minutes=np.where(is_logged, facts.off_block[departure] - facts.on_block[arrival], np.nan),
        missed=(bags["outcome"] == "missed").astype(int),
        at_area=bags["at_area"].astype(float) / 60,
        replayed_missed=missed_chance(buffer, outcome.settings.missed_curve)[link],
        replayed_area=hub.area_names[outcome.plan[trip]],
        replayed_at=_feeding_times(outcome, trip),
    )


def _feeding_times(outcome: Outcome, trip: Ints) -> Floats:
    """Return when the replay feeds in each of these bags, one after another within its trip."""
    finish = np.full(len(outcome.plan), np.inf)
    finish[outcome.trips] = outcome.finish
    later = pd.Series(trip).groupby(trip).cumcount().to_numpy() + 0.5
    times, staffing = np.full(len(trip), np.nan), outcome.facts.staffing
    for area, (moment, total) in enumerate(zip(staffing.moment, staffing.total, strict=True)):
        own = (outcome.plan[trip] == area) & np.isfinite(finish[trip])
        times[own] = np.interp(
            np.interp(finish[trip[own]], moment, total) - later[own], total, moment
        )
    return times


def connection_labels() -> list[str]:
    """List the bands of minutes from on-block to off-block, the tightest first."""
    between = [f"{a} to {b} min" for a, b in pairwise(CONNECTION_EDGES)]
    return [f"Under {CONNECTION_EDGES[0]} min", *between, f"{CONNECTION_EDGES[-1]} min or more",
            NO_INBOUND]  # fmt: skip


def _misses(day: Day, known: pd.DataFrame) -> pd.DataFrame:
    band = np.digitize(known["minutes"].to_numpy(float), CONNECTION_EDGES)
    groupings: dict[str, Any] = {
        "airline": known["departure"].map(airline_of(day, "departure")),
        # The next morning's flight is AB12/2 in the day, and the same number over a period.
        **{
            leg: known[leg].map(lambda n: re.sub(r"/\d+$", "", n))
            for leg in ("arrival", "departure")
        },
        "connection": np.array(connection_labels())[np.where(known["minutes"].isna(), -1, band)],
    }
    sums = (
        known.assign(grouping=grouping, name=names).groupby(["grouping", "name"])[AMOUNTS].sum()
        for grouping, names in groupings.items()
    )
    return pd.concat(sums).reset_index()


def _fed_in(day: Day, bags: pd.DataFrame) -> pd.DataFrame:
    """Count by area and quarter-hour the bags of which the log says where and when they went in."""
    bags = bags[bags["at_area"].notna() & (bags["area"] != "")]
    counts = {
        name: bags.groupby(
            [bags[area].rename("area"), bags[at].rename("at") // QUARTER_MINUTES]
        ).size()
        for name, area, at in (
            ("observed_bags", "area", "at_area"),
            ("replayed_bags", "replayed_area", "replayed_at"),
        )
    }
    table = pd.DataFrame(counts).fillna(0).astype(int).sort_index().reset_index()
    starts = day.date + pd.to_timedelta(QUARTER_MINUTES * table.pop("at").astype(float), "min")
    return table.assign(date=f"{day.date:%F}", quarter_hour=starts.astype("datetime64[s]"))[
        ["date", "area", "quarter_hour", *counts]
    ]
