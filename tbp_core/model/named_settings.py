"""Give settings by name, for the command line and the page's address."""

from collections.abc import Mapping
from dataclasses import fields, replace
from typing import Any

from tbp_core.day.problems import quoted, suggestion
from tbp_core.model.driver_shifts import UNLIMITED
from tbp_core.model.settings import TERMS, Settings, SettingsError


def flatten_settings(settings: Settings) -> dict[str, Any]:
    """Return every setting that is one number or word. Weights are named like `weights.late`."""
    plain = {field.name: getattr(settings, field.name) for field in fields(settings)}
    del plain["weights"], plain["missed_curve"]
    plain["drivers"] = settings.drivers or UNLIMITED
    return plain | {f"weights.{term}": getattr(settings.weights, term) for term in TERMS}


def with_changes(settings: Settings, changes: Mapping[str, Any]) -> Settings:
    """Return the settings with some changed by name. A number may be given as text."""
    current = flatten_settings(settings)
    plain, weights = {}, {}
    for name, value in changes.items():
        if name not in current:
            raise SettingsError(f"{quoted(name)} is not a setting{suggestion(name, current)}")
        if isinstance(value, str) and not isinstance(current[name], str) and name != "drivers":
            value = _number(name, value)
        if name.startswith("weights."):
            weights[name.removeprefix("weights.")] = value
        else:
            plain[name] = value
    return replace(settings, weights=replace(settings.weights, **weights), **plain)


def changed_from_defaults(settings: Settings, usual: Settings | None = None) -> dict[str, Any]:
    """Return the settings that are not at their defaults, which a day may have as `usual`."""
    defaults = flatten_settings(usual or Settings())
    return {
        name: value for name, value in flatten_settings(settings).items() if value != defaults[name]
    }


def _number(name: str, text: str) -> float:
    if text.lower() in ("true", "false"):
        return text.lower() == "true"
    for kind in (int, float):
        try:
            return kind(text)
        except ValueError:
            continue
    raise SettingsError(f"{name} must be a number, not {quoted(text)}")
