"""Sum a day up by pair of flights, with the misses that its log counts or else the expected."""

import json
from dataclasses import asdict, dataclass

import numpy as np
import pandas as pd

from tbp.analysis import (
    MISS_BLAME,
    Leg,
    Outcome,
    airline_of,
    blame_for,
    counted_bags,
    minutes_needed,
    terminals_of,
)
from tbp.data import (
    currency_of,
    dispatchers_of,
    figure_of,
    is_coming,
    is_simulated,
    with_fewest_solves,
)
from tbp.experiments.cache import Arrays, Store, Tables
from tbp.experiments.checking.day_check import packed_check
from tbp.experiments.many_days.reading import ForEachDay
from tbp.experiments.redraws.questions import Question
from tbp.experiments.redraws.replay_spec import ReplaySpec
from tbp_core.day import Day, flight_key
from tbp_core.model import NONE, Hub, Settings, belt_minutes, index_of
from tbp_core.policies import Policy
from tbp_core.replay import Record, Timeline

NO_INBOUND = "no_inbound"
AMOUNTS = ["bags", "missed", "cancelled", "unknown", "passenger_flew", *MISS_BLAME, NO_INBOUND]
"""Of a pair's bags, some `missed`, or were for a `cancelled` flight, or have an `unknown` fate."""


@dataclass(frozen=True, eq=False)
class DayConnections(Tables):
    """This has a day's bags by pair of flights, and enough of its replay to retime flights."""

    flights: pd.DataFrame
    """They are the arrivals and then the departures. The other tables name them by their rows."""
    pairs: pd.DataFrame
    """They have AMOUNTS. The `arrival` is NONE for bags whose inbound flight the log lacks."""
    trips: pd.DataFrame
    links: pd.DataFrame
    """They are the connections to flights that left. Their trip must be in by `due`."""
    staffing: pd.DataFrame

    @property
    def missed(self) -> float:
        return float(self.pairs["missed"].sum())


class AsConnections(ForEachDay):
    """This asks of each day for its packed `DayConnections`."""

    def job(self, day: Day) -> Question:
        return connections_of(day, self.policy_on(day), self.settings_on(day))


def connections_of(day: Day, policy: Policy, settings: Settings) -> Question:
    """Return the question whose answer is the day's packed `DayConnections`.

    A day with a bag log is played as it happened, or another policy would shift the blame.
    """
    if (dispatchers := dispatchers_of(day)) and dispatchers.logged:
        policy = dispatchers
    spec = ReplaySpec.of(day, policy, with_fewest_solves(policy, settings), None)
    return ReplayConnections(spec, day.name)


@dataclass(frozen=True)
class ReplayConnections(Question):
    """This question asks for a replay's packed `DayConnections`, under the day's name."""

    name: str

    def answer(self, record: Record, cache: Store) -> Arrays:
        day, timeline, outcome = self.replay.day, record.timeline, Outcome.of(record)
        cost, staffing = figure_of(day, "missed_bag_cost"), outcome.facts.staffing
        about = {
            "date": f"{day.date:%F}",
            "name": self.name,
            "digest": self.replay.digest,
            "replay": self.replay.key,
            "origin": day.origin,
            "simulated": is_simulated(day),
            "policy": record.policy.label,
            "counted": bool((day.tables["logged_bags"]["outcome"] != "").any()),
            "currency": currency_of(day),
            "cost": float(cost.value),
            "cost_basis": cost.basis,
            "curve": json.dumps(asdict(record.settings.missed_curve)),
        }
        steps = {name: cells.ravel() for name, cells in staffing._asdict().items()}
        steps["area"] = np.indices(staffing.moment.shape)[0].ravel()
        pairs = _pairs(day, timeline, outcome, is_counted=bool(about["counted"]))
        tables = _flights(day, timeline), pairs, *_as_replayed(outcome), pd.DataFrame(steps)
        packed = DayConnections(pd.DataFrame([about]), *tables).packed()
        return {
            **packed,
            **packed_check(day),
            "coming": np.array(self.name if is_coming(day) else ""),
        }


def _flights(day: Day, timeline: Timeline) -> pd.DataFrame:
    hub, final, parts = timeline.hub, timeline.final, []
    leaves = timeline.off_block.at(-np.inf)
    legs: list[tuple[Leg, str, list[str], np.ndarray, np.ndarray]] = [
        ("arrival", "origin", list(hub.arrival_names), timeline.scheduled, final.on_block),
        ("departure", "destination", list(hub.departure_names), leaves, final.off_block),
    ]
    for leg, column, names, due, actual in legs:
        far_end = day.tables[f"{leg}s"].set_index("flight")[column]
        columns = {
            "leg": leg,
            "flight": list(map(flight_key, names)),
            "airline": airline_of(day, leg)[names].to_numpy(),
            "terminal": terminals_of(day, leg)[names].to_numpy(),
            "airport": far_end[names].to_numpy(),
            "scheduled": due,
            "delay": np.where(np.isfinite(actual), actual - due, np.nan),
        }
        parts.append(pd.DataFrame(columns))
    return pd.concat(parts, ignore_index=True)


def _pairs(day: Day, timeline: Timeline, outcome: Outcome, *, is_counted: bool) -> pd.DataFrame:
    hub, final, links = timeline.hub, timeline.final, outcome.buffers[0]
    rows = _logged_by_link(day, hub, links)
    at, assumed = rows["at"].to_numpy(), rows["assumed"].to_numpy()
    link, bags = links[at], rows["bags"].to_numpy(float)
    arrival, departure = (
        hub.trips.arrival[hub.connections.trip[link]],
        hub.connections.departure[link],
    )
    due, actual = timeline.scheduled[arrival], final.off_block[departure] - final.on_block[arrival]
    minutes, cancelled = timeline.off_block.at(-np.inf)[departure] - due, np.isinf(actual)
    expected = outcome.missed[at] * bags / hub.connections.bags[link]
    missed = rows["missed"].to_numpy() * ~cancelled if is_counted else expected
    taken = np.subtract(actual, outcome.buffers[1][at], np.zeros(len(at)), where=~cancelled)
    delay = final.on_block[arrival] - due
    blame = blame_for(minutes_needed(timeline, link), minutes, delay, actual, taken)
    blame[assumed] = len(MISS_BLAME)
    table = pd.DataFrame(
        {
            "arrival": np.where(assumed, NONE, arrival),
            "departure": departure + len(hub.arrival_names),
            "bags": bags,
            "missed": missed,
            "cancelled": bags * cancelled,
            "unknown": (bags - rows["known"].to_numpy()) * ~cancelled * is_counted,
            "passenger_flew": missed * (assumed | (actual >= outcome.settings.passenger_minutes)),
        }
        | {part: missed * (blame == n) for n, part in enumerate([*MISS_BLAME, NO_INBOUND])}
    )
    return table.groupby(["arrival", "departure"], as_index=False).sum()


def _logged_by_link(day: Day, hub: Hub, links: np.ndarray) -> pd.DataFrame:
    """Split each connection's bags by whether their inbound flight is assumed, with the counts."""
    connections, count = hub.connections, len(links)
    figures = {name: np.zeros((2, count)) for name in ("bags", "missed", "known")}
    if len(day.tables["logged_bags"]):
        bags, many = counted_bags(day), len(hub.departure_names)
        trip, onward = (
            index_of(bags["trip"], hub.trip_names),
            index_of(bags["departure"], hub.departure_names),
        )
        known = pd.Index(connections.trip[links] * many + connections.departure[links])
        at = known.get_indexer(np.where(onward == NONE, NONE, trip * many + onward))
        bags = bags[at >= 0]  # a program may have edited the day's bags
        cells = bags["assumed"].to_numpy(int), at[at >= 0]
        counts = 1, bags["missed"].fillna(0).to_numpy(), bags["missed"].notna().to_numpy()
        for own, each in zip(figures.values(), counts, strict=True):
            np.add.at(own, cells, each)
    figures["bags"][0] = np.maximum(
        figures["bags"][0], connections.bags[links] - figures["bags"][1]
    )
    columns = {"at": np.tile(np.arange(count), 2), "assumed": np.repeat([False, True], count)}
    rows = pd.DataFrame(columns | {name: own.ravel() for name, own in figures.items()})
    return rows[rows["bags"] > 0]


def _as_replayed(outcome: Outcome) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return the trips in the order that settles ties at an area, and their connections."""
    hub, facts = outcome.hub, outcome.facts
    order = hub.trip_names[outcome.trips].astype(str).argsort()
    trips, row = outcome.trips[order], np.full(len(outcome.plan), NONE)
    row[trips] = np.arange(len(trips))
    links, buffer = outcome.buffers
    links = links[buffer < np.inf]
    trip, departure = hub.connections.trip[links], hub.connections.departure[links]
    belts = belt_minutes(
        hub, facts, outcome.plan[trip], departure, outcome.finish[order][row[trip]]
    )
    by_trip = {
        "arrival": hub.trips.arrival[trips],
        "area": outcome.plan[trips],
        "reach": outcome.prices.reach[order],
        "bags": hub.trips.bags[trips],
    }
    by_link = {
        "trip": row[trip],
        "departure": departure + len(hub.arrival_names),
        "bags": hub.connections.bags[links],
        "due": (facts.off_block - hub.closeout_minutes)[departure] - belts,
    }
    return pd.DataFrame(by_trip), pd.DataFrame(by_link)
