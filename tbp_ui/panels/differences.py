"""Show what a change adds to each figure."""

from collections.abc import Mapping

from tbp.analysis import FIGURE_NAMES, FIGURE_UNITS, Interval
from tbp_ui.components.table import show_table
from tbp_ui.reports.savings import MISSED
from tbp_ui.reports.tables import Column, IntervalCell, Row
from tbp_ui.view import View

WITH_INTERVAL = "The mean difference, with its 95% interval."
RANKED_FIGURES = {MISSED: "Missed bags", "objective": "Cost"}
"""A ranking of changes has a column for each of these."""
COLUMNS = (
    Column("Figure"),
    *(Column(name, ",", by_size=True) for name in ("As it is", "With the change")),
    Column("Difference", help=WITH_INTERVAL),
    Column("Verdict"),
)


def figures_for(view: View) -> list[str]:
    """List the figures to show, bags before points. The paper's own is for researchers."""
    shown = [name for name in FIGURE_NAMES if view.research or name != "missed_bags"]
    return sorted(shown, key=lambda name: (name != MISSED, name == "objective"))


def added_cell(figure: str, added: Interval) -> IntervalCell:
    """Return a table's cell for what a change adds to a figure."""
    return IntervalCell(added, FIGURE_UNITS[figure], sign=True)


def show_differences(
    view: View, key: str, usual: Mapping[str, float], found: Mapping[str, Interval], note: str
) -> None:
    """Show a table of each figure without and with a change, and the verdict on it."""
    rows = []
    for name in figures_for(view):
        one = found[name]
        means = usual[name], usual[name] + one.mean
        rows.append(Row(name, (FIGURE_NAMES[name], *means, added_cell(name, one), one.verdict)))
    show_table(key, COLUMNS, rows, note=note)
