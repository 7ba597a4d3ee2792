"""Put a replay's locks, solves and corrections into data frames."""

import numpy as np
import pandas as pd

from tbp_core.day.problems import quoted
from tbp_core.day.wording import counted
from tbp_core.model.arrays import NONE
from tbp_core.model.pricing import price
from tbp_core.replay.record import Record
from tbp_core.solve.solution import Correction


def assignments(record: Record, now: float) -> pd.DataFrame:
    """Return the trips locked by then, in the order they were."""
    hub, facts = record.timeline.hub, record.facts_at(now)
    trips = np.flatnonzero(record.locked(now) != NONE)
    trips = trips[np.argsort(record.locked_at[trips], kind="stable")]
    areas, arrival = record.area[trips], hub.trips.arrival[trips]
    prices = price(hub, facts, record.settings.missed_curve, trips, areas)
    return pd.DataFrame(
        {
            "trip": hub.trip_names[trips],
            "area": hub.area_names[areas],
            "locked_at": hub.times(record.locked_at[trips]),
            "flight": hub.arrival_names[arrival],
            "stand": hub.stand_names[facts.stand[arrival]],
            "bags": hub.trips.bags[trips].astype(int),
            "drive_seconds": prices.drive_seconds,
            "missed_bags": prices.missed.round(3),
        }
    )


def solve_log(record: Record) -> pd.DataFrame:
    """Return a row for each solve."""
    solutions = [solve.solution for solve in record.solves]
    return pd.DataFrame(
        {
            "time": record.timeline.hub.times([solve.time for solve in record.solves]),
            "trips": np.array([len(solve.trips) for solve in record.solves], int),
            "status": np.array([solution.status for solution in solutions], object),
            "objective": np.array([solution.objective for solution in solutions], float),
            "bound": np.array([solution.bound for solution in solutions], float),
            "gap": np.array([solution.gap for solution in solutions], float),
            "seconds": np.array([solve.seconds for solve in record.solves], float),
        }
    )


def corrections(record: Record) -> pd.DataFrame:
    """Return where the rules overrode the policy: the first time for each trip and cause."""
    hub, first = record.timeline.hub, dict[tuple[int, str], tuple[float, Correction]]()
    for solve in reversed(record.solves):
        first |= {(c.trip, c.cause): (solve.time, c) for c in solve.solution.corrections}
    found = sorted(first.values())
    return pd.DataFrame(
        {
            "time": hub.times([time for time, _ in found]),
            "trip": hub.trip_names[[c.trip for _, c in found]],
            "asked": hub.area_names[[c.asked for _, c in found]],
            "given": hub.area_names[[c.given for _, c in found]],
            "cause": np.array([c.cause for _, c in found], object),
        }
    )


def describe_corrections(policy: str, table: pd.DataFrame) -> str:
    """Say in a sentence how the policy was overruled, or nothing if it never was."""
    if table.empty:
        return ""
    time, trip, asked, given, cause = table.iloc[0]
    return (
        f"{policy} broke a rule for {counted(table['trip'].nunique(), 'trip')}, and was overruled. "
        f"First at {time:%H:%M}, trip {quoted(trip)} got {quoted(given)} instead of "
        f"{quoted(asked)}: {cause}."
    )
