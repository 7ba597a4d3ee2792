"""Write a learnt habit into a day's tables, and read it back."""

from contextlib import suppress

import pandas as pd

from tbp.data.dispatchers.habit import Habit
from tbp.data.dispatchers.habit_fit import learn_habit
from tbp.data.setups.day_edit import DayEdit
from tbp.data.tables.figures import LEARNT, setup_row
from tbp_core.day import Day

AVERSION = "queue_aversion"


def set_habit(edit: DayEdit, habit: Habit | None) -> None:
    """Give a day this habit in place of any that it had."""
    edit.clear("setup_habit")
    edit.rows.pop(AVERSION, None)
    if habit and habit.shares:
        rows = [(place, area, share) for (place, area), share in sorted(habit.shares.items())]
        edit.tables["setup_habit"] = pd.DataFrame(rows, columns=["stand", "area", "share"])
        edit.record(AVERSION, habit.queue_aversion, LEARNT)


def learnt_habit(day: Day) -> Habit | None:
    """Return the habit that the day took from its airport's set-up, if it has one."""
    rows = day.tables["setup_habit"][["stand", "area", "share"]].to_numpy().tolist()
    aversion = 0.0
    with suppress(ValueError):
        aversion = min(max(0.0, float((setup_row(day, AVERSION) or ("0",))[0])), 100.0)
    return Habit({(place, area): share for place, area, share in rows}, aversion) if rows else None


def habit_of(day: Day) -> Habit | None:
    """Return the day's learnt habit, or else the one that its own log shows, or else None."""
    return learnt_habit(day) or learn_habit([day])
