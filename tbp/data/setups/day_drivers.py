"""Give a day its airport's drivers, or shifts that are its own, and read them back."""

from contextlib import suppress

import numpy as np
import pandas as pd

from tbp.data.setups.day_edit import DayEdit
from tbp.data.setups.drivers import drivers_from, hours_without, on_duty
from tbp.data.tables.figures import DRIVERS, GIVEN, setup_row
from tbp_core.day import Day, counted

OWN_DRIVERS = "own_drivers"
"""A day has this row if its drivers were given for it alone, so that they outlast a rebuild."""


def drivers_of(day: Day) -> str:
    """Return a day's shifts of drivers as the setting takes them, or "" if they are unlimited."""
    with suppress(ValueError):
        return drivers_from((setup_row(day, DRIVERS) or ("",))[0])
    return ""


def set_drivers(edit: DayEdit, drivers: str, *, own: bool = False) -> None:
    """Record the shifts, and warn if flights come while nobody is on duty."""
    if OWN_DRIVERS in edit.rows and not own:
        return
    for name in (DRIVERS, OWN_DRIVERS):
        edit.rows.pop(name, None)
    edit.forget(f"the {DRIVERS}")
    if not drivers:
        return
    edit.record(DRIVERS, drivers, GIVEN)
    if own:
        edit.record(OWN_DRIVERS, "yes", GIVEN)
    containers = edit.tables["containers"]
    on_block = containers["arrival"].map(edit.tables["arrivals"].set_index("flight")["on_block"])
    later = pd.to_timedelta(containers["unload_minutes"], "min")
    ready = (pd.to_datetime(on_block) + later).dropna()
    minutes = np.array(60 * ready.dt.hour + ready.dt.minute, np.int64)
    if flights := containers["arrival"][ready.index[on_duty(drivers)[minutes] == 0]].nunique():
        edit.warn(
            DRIVERS,
            f"nobody is on duty {hours_without(drivers, minutes)}, so the bags of "
            f"{counted(flights, 'flight')} wait for the next shift; add a shift for those hours",
        )
