"""Label a day review's figures, and gather its tables in a workbook."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import pandas as pd

from tbp.analysis import AGAINST_HINDSIGHT, DayReview, day_tables, settings_in_words
from tbp.data import as_workbook
from tbp.experiments import Arrays, with_marks
from tbp_core.day import counted, listed

CAUSE_HEADINGS = {
    "passenger": "Passenger too",
    "unavoidable": "Unsaveable",
    "run": "Run only",
    "area": "Area",
    "driver": "Driver",
    "queueing": "Queue",
    "astray": "Astray",
}


class Total(NamedTuple):
    """A total says how one of a review's sums is labelled and explained."""

    label: str
    unit: str
    detail: str
    help: str


TOTALS = {
    "bags": Total("In transfer", "bag", "", "On the flights that came."),
    "missed": Total("Expected to miss a flight", "bag", "", "Each bag's chance, summed."),
    "late": Total(
        "Late for loading", "bag", "expected",
        "They reach their make-up after close-out. Some still fly.",
    ),
    "overload_minutes": Total(
        "Over capacity", "minute", "over all areas", "More work than an area can take in."
    ),
    "drive_hours": Total("Driving", "hour", "", "From stand to infeed area."),
    "points": Total("Cost", "point", "", "Misses, driving and crowding, weighted; not money."),
}  # fmt: skip


def expected_under(policies: Sequence[str]) -> str:
    """Return the heading of a replay's figures, from its policy's label or each day's."""
    days = Counter(policies)
    each = [f"“{label}” on {counted(count, 'day')}" for label, count in days.most_common()]
    which = f"the policy “{policies[0]}”" if len(days) == 1 else listed(each)
    return f"Expected by the model under {which}"


def workbook(
    review: DayReview, name: str, more: Mapping[str, pd.DataFrame], redrawn: Sequence[Arrays] = ()
) -> bytes:
    """Return the review of the plan called `name` as an Excel file, with `more` tables."""
    day, outcome = review.day, review.outcome
    about = {"day": day.name, "origin": day.origin, "digest": day.digest, "plan": name}
    about |= {f"filter: {key}": value for key, value in review.filters.address().items()}
    about |= settings_in_words(outcome.settings)
    tables = day_tables(review, name)
    if redrawn:
        tables[AGAINST_HINDSIGHT] = with_marks(tables[AGAINST_HINDSIGHT], outcome.hub, redrawn)
    first = pd.DataFrame(list(about.items()), columns=["key", "value"])
    return as_workbook({"About": first, **tables, **more})
