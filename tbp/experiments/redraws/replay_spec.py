"""Name a replay by all that decides it, and keep it in the cache for every experiment."""

import json
import secrets
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import Self

import numpy as np

from tbp.data import policy_on
from tbp.experiments.cache import Arrays, Store, key_of
from tbp.experiments.changes.applying import SETTING_KINDS, apply_changes, changed_settings
from tbp.experiments.changes.change import Change
from tbp.experiments.code_version import code_of, require_code
from tbp.experiments.forecasts.coming_day import ComingDay
from tbp.experiments.redraws.shuffling import Redraw, redraw_day, require_redraws
from tbp_core.day import Day
from tbp_core.model import Settings
from tbp_core.policies import ImportedPolicy, Policy
from tbp_core.replay import Record, Solve, Timeline, replay_to_end
from tbp_core.solve import Correction, Solution

_THIS_START = secrets.token_hex(8)


@dataclass(frozen=True)
class ReplaySpec:
    """A spec names one replay: of a redraw, or with None of the day as it was."""

    day: Day
    digest: str
    policy: Policy
    settings: Settings
    redraw: Redraw | None
    code: str
    start: str
    """A user's policy may read files that no digest covers, so its results last for one start."""
    changes: tuple[Change, ...] = ()

    @classmethod
    def of(cls, day: Day, policy: Policy, settings: Settings, redraw: Redraw | None) -> Self:
        if redraw and isinstance(day, ComingDay):  # it has no delays of its own that could stay
            redraw = redraw._replace(delays=True)
        policy = policy_on(day, policy, delays=redraw is not None and redraw.delays)
        start = _THIS_START if isinstance(policy, ImportedPolicy) else ""
        return cls(day, day.digest, policy, settings, redraw, code_of(policy), start)

    @classmethod
    def of_redraw(
        cls, day: Day, policy: Policy, settings: Settings, number: int, *, delays: bool
    ) -> Self:
        """Give a redraw its own seed, and the fast engine, as HiGHS is too slow."""
        seed = (settings.seed + number) % 2**63
        own = replace(settings, seed=seed, engine="fast")
        return cls.of(day, policy, own, Redraw(seed, delays))

    def __repr__(self) -> str:
        return f"<replay {self.key}>"

    @cached_property
    def key(self) -> str:
        what = self.digest, self.policy.name, self.settings, self.redraw, self.changes
        return key_of(self.code, self.start, *what)

    def with_changes(self, changes: Sequence[Change]) -> Self:
        """Add changes. One that only sets a setting names the same replay as that setting does."""
        of_day = self.changes + tuple(one for one in changes if one.kind not in SETTING_KINDS)
        return replace(self, settings=changed_settings(self.settings, changes), changes=of_day)

    def record(self, cache: Store) -> Record:
        """Return the finished replay, which is done only if the cache does not have it."""
        require_code(self.policy, self.code)
        unchanged = timeline_of(self.day, self.redraw)
        timeline = apply_changes(unchanged, self.settings, self.changes, self.day)[0]
        if (kept := cache.get(self.key)) is not None:
            return self.unpack(kept, timeline)
        record = replay_to_end(timeline, self.policy, self.settings)
        self.save(record, cache)
        return record

    def save(self, record: Record, cache: Store, **more: np.ndarray) -> None:
        """Cache the finished replay, unless HiGHS broke off a solve, which might end otherwise."""
        if all(solve.solution.status in ("heuristic", "optimal") for solve in record.solves):
            cache.put(self.key, _pack(record) | more)

    def unpack(self, arrays: Arrays, timeline: Timeline) -> Record:
        """Rebuild the finished replay's record from its entry in the cache."""
        trips, plans = (arrays[name].astype(np.int64) for name in ("trips", "plans"))
        solves, start = [], 0
        columns = [arrays[name].tolist() for name in ("stops", "status", "figures")]
        columns.append(json.loads(arrays["corrections"].item()))
        for stop, status, (time, seconds, objective, bound), rows in zip(*columns, strict=True):
            bound = None if np.isnan(bound) else bound
            corrections = tuple(Correction(*row) for row in rows)
            solution = Solution(plans[start:stop], objective, status, bound, corrections)
            solves.append(Solve(time, trips[start:stop], solution, seconds))
            start = stop
        area, locked_at, end = arrays["area"], arrays["locked_at"], int(arrays["end"])
        return Record(timeline, self.policy, self.settings, area, locked_at, solves, np.inf, end)


def _pack(record: Record) -> dict[str, np.ndarray]:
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


@lru_cache(maxsize=32)
def redraw_specs(
    day: Day, policy: Policy, settings: Settings, count: int, *, delays: bool = False
) -> tuple[ReplaySpec, ...]:
    """Specify the replays of `count` redraws. Any policy meets the same. Edit `day` no more."""
    require_redraws(count)
    specs = (ReplaySpec.of_redraw(day, policy, settings, n, delays=delays) for n in range(count))
    return tuple(specs)


@lru_cache(maxsize=4)
def timeline_of(day: Day, redraw: Redraw | None) -> Timeline:
    """Return the timeline of a day or of its redraw. A worker keeps the last few."""
    if redraw is None:
        return Timeline.of(day)
    hub = timeline_of(day, None).hub
    if isinstance(day, ComingDay):
        return Timeline.of(day.with_past_delays(redraw.seed), hub)
    return Timeline.of(redraw_day(day, seed=redraw.seed, delays=redraw.delays), hub)
