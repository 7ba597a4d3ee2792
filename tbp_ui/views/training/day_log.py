"""Find the log of what the real dispatchers did on an exercise's day."""

from dataclasses import replace

from tbp.training import DayLog
from tbp_core.day import InputError
from tbp_ui.background.open_days import open_day
from tbp_ui.storage.days import kept_dispatchers
from tbp_ui.storage.logs import kept_logs
from tbp_ui.storage.records import Setup


def log_of(setup: Setup) -> DayLog | None:
    """Return the day's bag log, or else its latest uploaded log, if it has either."""
    day_id = setup.exercise.day
    uploaded = next(iter(kept_logs(day_id).values()), None)
    if uploaded is None and kept_dispatchers(day_id) is None:
        return None
    try:
        day = open_day(day_id)
    except InputError:  # a variant outlasts the day that it was drawn from
        return None
    log = DayLog.of(day.day, day.timeline.hub, uploaded)
    return log and replace(log, other_delays=setup.day not in (day_id, day.day.digest))
