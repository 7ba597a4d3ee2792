"""Give a day the parts of a set-up that come from learning, and read them back from a day."""

from tbp.data.tables.figures import setup_row
from tbp_core.day import Day

LEARNT_FROM = "learnt_from"


def learnt_from(day: Day) -> bool:
    """Tell whether the day's set-up was learnt from this very date, which is then no evidence."""
    return f"{day.date:%F}" in (setup_row(day, LEARNT_FROM) or ("",))[0].split()
