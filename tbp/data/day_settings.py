"""Give the settings that a day has unless the user sets others."""

from tbp.data.tables.figures import figure_of
from tbp_core.day import Day
from tbp_core.model import Settings


def default_settings(day: Day) -> Settings:
    """Return the defaults, with the passenger's shortest connection at the day's airport."""
    minutes, usual = figure_of(day, "passenger_minutes").value, Settings()
    # Where they agree, 10 must not become 10.0: the text of the settings is in the cache's keys.
    return usual if minutes == usual.passenger_minutes else Settings(passenger_minutes=minutes)
