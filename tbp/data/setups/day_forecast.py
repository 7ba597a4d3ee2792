"""Give a coming day what only its airport's past days can tell: its bags, and the habit."""

import pandas as pd

from tbp.data.dispatchers.day_habit import set_habit
from tbp.data.dispatchers.habit import Habit
from tbp.data.setups.applying import UNLOADING, set_unloading
from tbp.data.setups.day_edit import DayEdit
from tbp.data.synthetic.aircraft import is_wide
from tbp.data.synthetic.baggage import pack_transfers
from tbp.data.tables.figures import ASSUMED
from tbp_core.day import Day


def with_transfers(day: Day, transfers: pd.DataFrame) -> Day:
    """Return the day with other bags, given as rows of `arrival`, `departure` and `bags`."""
    edit, arrivals = DayEdit(day), day.tables["arrivals"]
    arrivals = arrivals.assign(wide=arrivals["aircraft"].map(is_wide))
    packed = pack_transfers(transfers, arrivals, day.tables["departures"])
    for name, table in zip(("containers", "bags"), packed, strict=True):
        edit.tables[name] = table.astype(day.tables[name].dtypes)
    set_unloading(edit, *map(edit.figure, UNLOADING))
    edit.labels.move("bags", ASSUMED, "bags as on past days")
    return edit.unchecked()


def with_habit(day: Day, habit: Habit) -> Day:
    """Return the day with this habit of the dispatchers in place of any that it had."""
    set_habit(edit := DayEdit(day), habit)
    return edit.unchecked()
