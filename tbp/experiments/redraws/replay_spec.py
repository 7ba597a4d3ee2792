"""Name a replay by all that decides it, so that every experiment finds it in the cache."""

import secrets
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import Self

from tbp.experiments.cache import Store, key_of
from tbp.experiments.changes.applying import SETTING_KINDS, apply_changes, changed_settings
from tbp.experiments.changes.change import Change
from tbp.experiments.code_version import code_of, require_code
from tbp.experiments.redraws.packing import is_repeatable, pack_record, unpack_record
from tbp.experiments.redraws.shuffling import Redraw, redraw_day, require_redraws
from tbp_core.day import Day
from tbp_core.model import Settings
from tbp_core.policies import ImportedPolicy, Policy
from tbp_core.replay import Record, Timeline, replay_to_end

_THIS_START = secrets.token_hex(8)


@dataclass(frozen=True)
class ReplaySpec:
    """It specifies one replay: of a redraw, or with None of the day as it was."""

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
        start = _THIS_START if isinstance(policy, ImportedPolicy) else ""
        return cls(day, day.digest, policy, settings, redraw, code_of(policy), start)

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
        timeline = apply_changes(timeline_of(self.day, self.redraw), self.settings, self.changes)[0]
        if (kept := cache.get(self.key)) is not None:
            return unpack_record(kept, timeline, self.policy, self.settings)
        if is_repeatable(record := replay_to_end(timeline, self.policy, self.settings)):
            cache.put(self.key, pack_record(record))
        return record


@lru_cache(maxsize=32)
def redraw_specs(
    day: Day, policy: Policy, settings: Settings, count: int, *, delays: bool = False
) -> tuple[ReplaySpec, ...]:
    """Specify the replays of `count` redraws, each with its own seed. Any policy meets the same.

    They use the fast engine, as HiGHS is too slow.
    """
    require_redraws(count)
    return tuple(
        ReplaySpec.of(
            day, policy, replace(settings, seed=seed, engine="fast"), Redraw(seed, delays)
        )
        for seed in (seed % 2**63 for seed in range(settings.seed, settings.seed + count))
    )


@lru_cache(maxsize=4)
def timeline_of(day: Day, redraw: Redraw | None) -> Timeline:
    """Return the timeline of a day or of its redraw. A worker keeps the last few."""
    if redraw is None:
        return Timeline.of(day)
    hub = timeline_of(day, None).hub
    return Timeline.of(redraw_day(day, seed=redraw.seed, delays=redraw.delays), hub)
