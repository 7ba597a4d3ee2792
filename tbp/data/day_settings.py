"""Give the settings that a day has unless the user sets others."""

from dataclasses import replace

from tbp.data.setups.day_drivers import drivers_of
from tbp.data.setups.day_learnt import learnt_curve
from tbp.data.tables.figures import SPREADS, figure_of
from tbp_core.day import Day
from tbp_core.model import Settings


def default_settings(day: Day) -> Settings:
    """Return the defaults, with the airport's drivers, shortest connection and missed curve."""
    minutes = figure_of(day, "passenger_minutes").value
    usual = Settings(drivers=drivers_of(day) or None)
    usual = replace(usual, missed_curve=learnt_curve(day) or usual.missed_curve)
    # Where they agree, 25 must not become 25.0: the text of the settings is in the cache's keys.
    return (
        usual if minutes == usual.passenger_minutes else replace(usual, passenger_minutes=minutes)
    )


def with_varying_times(day: Day, settings: Settings) -> Settings:
    """Return the settings with the airport's spreads, unless they have spreads of their own."""
    if settings.times_vary:
        return settings
    unload, drive = (figure_of(day, name).value for name in SPREADS)
    return replace(settings, unload_spread=unload, drive_spread=drive)
