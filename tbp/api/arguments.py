"""Check the arguments that several public functions take."""

import warnings

from tbp.data import DISPATCHERS, Dispatchers, default_settings
from tbp_core.day import Day
from tbp_core.model import Settings
from tbp_core.policies import Policy, PolicyFunction, built_in_policy, own_policy
from tbp_core.replay import Record, describe_corrections


def policy_given(policy: str | PolicyFunction) -> Policy:
    """Return the policy that a name or a function stands for."""
    if policy == DISPATCHERS:
        return Dispatchers()
    return own_policy(policy) if callable(policy) else built_in_policy(policy)


def settings_given(settings: Settings | None, day: Day) -> Settings:
    """Return the settings, or for None the day's own."""
    if settings and not isinstance(settings, Settings):
        raise TypeError(f"settings must be a Settings, not {type(settings).__name__}")
    return settings or default_settings(day)


def warn_if_overruled(record: Record) -> None:
    """Warn the public function's caller if their policy's choices had to be corrected."""
    if overruled := describe_corrections(record):
        warnings.warn(overruled, stacklevel=3)
