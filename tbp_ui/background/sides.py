"""Give the two sides of a what-if as days and policies that can be replayed and told apart."""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from tbp import Settings
from tbp.experiments import Change, apply_changes, key_of
from tbp_core.policies import Policy
from tbp_ui.background.open_days import OpenDay
from tbp_ui.palette import CHANGED


@lru_cache(maxsize=4)
def sides_of(
    day: OpenDay, policy: Policy, settings: Settings, changes: tuple[Change, ...]
) -> list[tuple[OpenDay, Policy, Settings]]:
    """Return the unchanged and the changed side, or raise ValueError if a change does not fit."""
    after, its_settings = apply_changes(day.timeline, settings, changes)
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
