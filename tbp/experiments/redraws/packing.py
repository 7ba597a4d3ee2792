"""Turn a finished replay's record into plain arrays, and back."""

import json

import numpy as np

from tbp.experiments.cache import Arrays
from tbp_core.model import Settings
from tbp_core.policies import Policy
from tbp_core.replay import Record, Solve, Timeline
from tbp_core.solve import Correction, Solution


def is_repeatable(record: Record) -> bool:
    """Tell whether a replay may be cached. A solve that HiGHS broke off might end otherwise."""
    return all(solve.solution.status in ("heuristic", "optimal") for solve in record.solves)


def pack_record(record: Record) -> dict[str, np.ndarray]:
    """Return a finished replay's decisions as arrays for the cache."""
    solves, nothing = record.solves, [np.zeros(0, int)]
    figures = [(s.time, s.seconds, s.solution.objective, s.solution.bound) for s in solves]
    corrections = [solve.solution.corrections for solve in solves]
    return {
        "corrections": np.array(json.dumps(corrections, default=int).encode()),
        "area": record.area,
        "locked_at": record.locked_at,
        "end": np.array(record.end),
        "figures": np.array(figures, float),
        "status": np.array([solve.solution.status for solve in solves], str),
        "stops": np.cumsum([len(solve.trips) for solve in solves], dtype=int),
        "trips": np.concatenate([s.trips for s in solves] + nothing).astype(np.int32),
        "plans": np.concatenate([s.solution.plan for s in solves] + nothing).astype(np.int16),
    }


def unpack_record(arrays: Arrays, timeline: Timeline, policy: Policy, settings: Settings) -> Record:
    """Rebuild a finished replay's record from its arrays and what it was a replay of."""
    trips, plans = (arrays[name].astype(np.int64) for name in ("trips", "plans"))
    solves, start = [], 0
    columns = [arrays[name].tolist() for name in ("stops", "status", "figures")]
    columns.append(json.loads(arrays["corrections"].item()))
    for stop, status, (time, seconds, objective, bound), rows in zip(*columns, strict=True):
        bound, corrections = None if np.isnan(bound) else bound, [Correction(*row) for row in rows]
        solution = Solution(plans[start:stop], objective, status, bound, tuple(corrections))
        solves.append(Solve(time, trips[start:stop], solution, seconds))
        start = stop
    area, locked_at = arrays["area"], arrays["locked_at"]
    return Record(timeline, policy, settings, area, locked_at, solves, np.inf, int(arrays["end"]))
