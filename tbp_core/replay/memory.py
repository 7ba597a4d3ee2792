"""Refuse settings that are each legal, but that together would exhaust memory on this day."""

from dataclasses import replace

import numpy as np
from scipy import special

from tbp_core.model.settings import Settings, SettingsError
from tbp_core.policies.policy import Policy
from tbp_core.replay.timeline import Timeline

MOST_BYTES = 3e9
BYTES_A_LOAD = {"fast": 28, "exact": 500}
"""By engine, these are the bytes for one trip's load at one area, in one step and scenario."""
BYTES_A_CELL = {"fast": 130, "exact": 3000}
"""By engine, these are the bytes for one area's total, in one step and scenario."""
FEEDING_MINUTES = 5


def check_memory_needed(timeline: Timeline, policy: Policy, settings: Settings) -> None:
    """Raise SettingsError, with the settings to lower, if one solve could need too much memory."""
    needed = bytes_per_solve(timeline, policy, settings)
    if needed <= MOST_BYTES:
        return
    usual = Settings()

    def with_usual(name: str) -> float:
        changes = {name: getattr(usual, name)}
        if name == "look_ahead":
            changes[name] = max(usual.look_ahead, settings.horizon)
        if name == "horizon":
            changes[name] = min(usual.horizon, settings.horizon)
        return bytes_per_solve(timeline, policy, replace(settings, **changes))

    names = dict.fromkeys([*(policy.scenario_settings or ()), "horizon", "look_ahead", "look_back"])
    helpful = sorted((n for n in names if with_usual(n) < 0.9 * needed), key=with_usual)
    remedies = [f"lower {name} (now {getattr(settings, name):g})" for name in helpful]
    if with_usual("step_minutes") < needed:
        remedies.append(f"raise step_minutes (now {settings.step_minutes})")
    if settings.engine == "exact":
        remedies.append("use the fast engine")
    if remedies:  # a day that is this large at the usual settings is the user's to try
        raise SettingsError(
            f"with these settings, one solve of {policy.label} on this day could need up to "
            f"{needed / 1e9:,.1f} GB of memory, and the limit is {MOST_BYTES / 1e9:g} GB; "
            + ", or ".join(remedies)
        )


def bytes_per_solve(timeline: Timeline, policy: Policy, settings: Settings) -> float:
    """Estimate the memory of the busiest window. Measured peaks are a third to two thirds of it."""
    hub, step = timeline.hub, settings.step_minutes
    due = np.sort(timeline.scheduled[hub.trips.arrival])

    def busiest(minutes: float) -> int:
        later = np.searchsorted(due, due + min(minutes, settings.horizon) + FEEDING_MINUTES)
        return int((later - np.arange(len(due))).max(initial=0))

    loads, scenarios = busiest(settings.horizon) * (FEEDING_MINUTES / step + 1), 1
    if policy.scenario_settings:
        scenarios, minutes = (getattr(settings, name) for name in policy.scenario_settings)
        _, scale, df = hub.uncertainty.parameters(np.linspace(0, min(minutes, settings.horizon), 9))
        spread = float(np.mean(2 * scale * special.stdtrit(df, 1 - 0.5 / scenarios)))
        spanned = min(spread + FEEDING_MINUTES, settings.look_ahead) / step + 1
        loads += busiest(minutes) * spanned * scenarios
    cells = (settings.look_back + settings.look_ahead) / step * scenarios
    an_area = BYTES_A_LOAD[settings.engine] * loads + BYTES_A_CELL[settings.engine] * cells
    return an_area * len(hub.area_names)
