"""Word what learning has found, in the same way for the page and the command line."""

from tbp.data import Finding, Learning, dates_in_words, habit_in_words
from tbp_core.day import counted
from tbp_ui.reports.tables import Column, Row

COLUMNS = (
    Column("Figure"),
    Column("Learnt", ".2f"),
    Column("Before", ".2f", "The figure that it replaces."),
    Column("Which was"),
    Column("Bags", ",", "The logged bags that it rests on."),
)


def finding_rows(learning: Learning) -> list[Row]:
    """Return a row for each finding: the single figures first, then the drives and the belts."""
    ordered = sorted(learning.findings, key=lambda one: (one.name == "belt_times", bool(one.area)))
    return [
        Row(at, (_label(one), one.value, one.old.value, one.old.basis, one.bags))
        for at, one in enumerate(ordered)
    ]


def _label(one: Finding) -> str:
    return ", ".join(filter(None, [one.label, one.unit]))


def headline(learning: Learning) -> str:
    """Say how much was learnt, and from which days."""
    figures = counted(len(learning.findings), "figure")
    return f"Learnt {figures} from {dates_in_words(learning.dates)}."


def other_findings(learning: Learning) -> dict[str, list[str]]:
    """Return sentences by their heading, on what is no single figure and what stays as it was."""
    found, habit = {}, learning.setup.habit
    if habit and learning.habit_bags:
        heading = f"The dispatchers' habit, from {counted(learning.habit_bags, 'bag')}"
        found[heading] = habit_in_words(habit)
    if fit := learning.estimates:
        held = [
            f"The {n}% range held {share:.0%} of the time." for n, share in fit.coverage.items()
        ]
        heading = f"The errors of arrival estimates, from {counted(fit.flights, 'flight')}"
        found[heading] = [*held, *fit.notes]
    return ({"What the logs could not tell": learning.untold} if learning.untold else {}) | found
