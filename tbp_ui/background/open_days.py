"""Keep the days that the server has open, and their what-ifs' copies, each with its replays."""

import math
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache

import numpy as np
import streamlit as st

from tbp.analysis import morning_peak
from tbp.data import default_settings, kept_as_coming, samples
from tbp.experiments import (
    AsPastDays,
    Change,
    ComingDay,
    DaySources,
    PastDay,
    apply_changes,
    ask_each_day,
    coming_day,
    kept_history,
    key_of,
)
from tbp_core.day import Day
from tbp_core.model import MissedCurve, Settings
from tbp_core.policies import Policy
from tbp_core.replay import Timeline
from tbp_ui.background.batches import page_runner
from tbp_ui.background.live_replay import LiveReplay
from tbp_ui.background.shared import SharedWork
from tbp_ui.components.heartbeat import refresh_soon
from tbp_ui.components.markup import show_text
from tbp_ui.palette import CHANGED
from tbp_ui.storage.days import kept_day_name, open_kept_day
from tbp_ui.storage.samples import open_sample

# Whatever falls out is worked out again, to the same result.
DAYS_IN_MEMORY = 8
REPLAYS_A_DAY = 12


@dataclass(frozen=True, eq=False)
class OpenDay:
    """An open day holds a day with its timeline and replays, for all visitors."""

    id: str
    day: Day
    timeline: Timeline
    peak_minute: int
    replays: SharedWork[LiveReplay] = field(
        init=False, default_factory=lambda: SharedWork(REPLAYS_A_DAY)
    )
    """They go when the day goes, so memory stays bounded. A changed copy starts with none."""

    @property
    def is_coming(self) -> bool:
        """Tell whether it has its history with it, and is one draw of a forecast."""
        return isinstance(self.day, ComingDay)

    @property
    def title(self) -> str:
        if self.id in samples():
            return f"Sample: {samples()[self.id].title}"
        return kept_day_name(self.id) or self.day.name  # its airport may have changed since

    @cached_property
    def missed_curve(self) -> MissedCurve:
        return default_settings(self.day).missed_curve

    @cached_property
    def origins(self) -> list[str]:
        arrivals = self.day.tables["arrivals"].set_index("flight")
        return arrivals["origin"].loc[list(self.timeline.hub.arrival_names)].tolist()


@st.cache_resource(max_entries=DAYS_IN_MEMORY, show_spinner=False)
def open_day(day_id: str) -> OpenDay:
    """Open a sample or a kept day by its id, unless it is open already."""
    day = open_sample(day_id) if day_id in samples() else open_kept_day(day_id)
    timeline = Timeline.of(day)
    return OpenDay(day_id, day, timeline, morning_peak(timeline))


def open_as_shown(day_id: str) -> OpenDay:
    """Open a day as the pages play it, which for one that has yet to happen is with its history."""
    return open_as_coming(day_id) if kept_as_coming(day_id) else open_day(day_id)


def open_as_coming(day_id: str) -> OpenDay:
    """Open a day as it looks beforehand, with the days that its airport has kept before it."""
    return _open_as_coming(day_id, tuple(kept_history(day_id)))


@st.cache_resource(max_entries=3, show_spinner="Reading the airport's past days")
def _open_as_coming(day_id: str, history: DaySources) -> OpenDay:
    with page_runner(lambda _: None) as runner:
        found = ask_each_day(history, AsPastDays(), runner)
    day = coming_day(open_day(day_id).day, list(map(PastDay.unpacked, found.answers.values())))
    timeline = Timeline.of(day := replace(day, left_out=(*day.left_out, *found.failures)))
    return OpenDay(day_id, day, timeline, morning_peak(timeline))


def replay_of(day: OpenDay, policy: Policy, settings: Settings) -> LiveReplay:
    """Return the day's shared replay under this policy, without starting it."""
    return day.replays.find_or_add(
        (policy, settings), lambda: LiveReplay(day.day, day.timeline, policy, settings)
    )


def watch_replay(
    day: OpenDay, policy: Policy, settings: Settings, until: float = math.inf
) -> LiveReplay:
    """Keep a replay running and the page refreshing, for as long as the page asks for it."""
    replay = replay_of(day, policy, settings)
    replay.watch(until)
    if replay.error:
        show_text(f"The replay stopped on an error: {replay.error}", "notice")
    elif not replay.finished:
        refresh_soon(0.4 if replay.reached < day.peak_minute else 1.0)
    elif replay.log.overruled:
        show_text(replay.log.overruled, "notice")
    return replay


@lru_cache(maxsize=4)
def sides_of(
    day: OpenDay, policy: Policy, settings: Settings, changes: tuple[Change, ...]
) -> list[tuple[OpenDay, Policy, Settings]]:
    """Return a what-if's unchanged and changed side, or raise ValueError if it does not fit."""
    after, its_settings = apply_changes(day.timeline, settings, changes, day.day)
    # Both sides need a chart for each area, so today has the new ones too, shut and with no road.
    new = [change for change in changes if change.kind == "new-area"]
    shut = [Change(kind="staffing", value=0, area=change.name) for change in new]
    before = apply_changes(day.timeline, settings, new + shut)[0]
    drives = before.hub.drive_seconds.copy()
    drives[:, len(day.timeline.hub.area_names) :] = np.inf
    before = replace(before, hub=replace(before.hub, drive_seconds=drives))
    return [
        (replace(day, timeline=before), _relabelled(policy, "Unchanged", changes), settings),
        (replace(day, timeline=after), _relabelled(policy, CHANGED, changes), its_settings),
    ]


def _relabelled(policy: Policy, label: str, changes: tuple[Change, ...]) -> Policy:
    """Copy a policy under a name that stands for the changes, as the name is in a replay's key."""
    copy = object.__new__(type(policy))
    vars(copy).update(vars(policy), label=label, name=f"{policy.name} {key_of(label, changes)}")
    return copy
