"""Show what the bag log counted beside what the model expects, so that they never look alike."""

import pandas as pd

from tbp.analysis import counted_bags
from tbp_ui.background.open_days import OpenDay
from tbp_ui.components.markup import show
from tbp_ui.reports.flight_sentences import about_counted
from tbp_ui.reports.review import expected_under
from tbp_ui.view import View


def logged_bags(day: OpenDay, **where: str) -> pd.DataFrame | None:
    """Return the log's bags of the named arrival, departure or so, or None if there is no log."""
    if day.day.tables["logged_bags"].empty:
        return None
    bags = counted_bags(day.day)
    for column, name in where.items():
        bags = bags[bags[column] == name]
    return bags


def show_both(view: View, expected: str, logged: pd.DataFrame | None, other_end: str) -> None:
    """Show the sentence on `expected` misses, beside what the log says of the same bags."""
    counted = "" if logged is None else about_counted(logged, other_end)
    show("counted", counted=counted, heading=expected_under([view.policy.label]), expected=expected)
