"""Put a few of an import's flights into words, so that a wrong reading shows at once."""

from collections.abc import Sequence
from datetime import datetime

from tbp.data.importers.merging import far_airport
from tbp.data.importers.movements import Movement
from tbp.data.importers.report import Example
from tbp.data.importers.roles import SIDES
from tbp.data.tables.cells import clean_text
from tbp.data.tables.row_kinds import USED
from tbp_core.day import listed

SHARES_OF_THE_DAY = 0.1, 0.5, 0.9
# The words must not change with the computer's language, as those of strftime do.
_MONTHS = [
    "January",
    "February",
    "March",
    "April",
    "May",
    "June",
    "July",
    "August",
    "September",
    "October",
    "November",
    "December",
]


def examples_of(flights: Sequence[Movement]) -> list[Example]:
    """Choose an early, a middle and a late flight of each side. They are in order of time."""
    chosen: list[Movement] = []
    for side in SIDES:
        own = [one for one in flights if one.side == side]
        chosen += dict.fromkeys(own[int(share * len(own))] for share in SHARES_OF_THE_DAY)
    return [Example(_in_words(one), one.layout.label, one.row, _cells(one)) for one in chosen]


def when(time: datetime | None, beside: datetime | None = None) -> str:
    """Word a time, with its date unless that is the date of the time `beside` it."""
    if time is None:
        return "an unknown time"
    same_day = beside and beside.date() == time.date()
    return f"{time:%H:%M}" + ("" if same_day else f" on {time.day} {_MONTHS[time.month - 1]}")


def _cells(one: Movement) -> dict[str, str]:
    return dict(zip(one.layout.table.headings, map(clean_text, one.texts()), strict=False))


def _in_words(one: Movement) -> str:
    arrives, place, stand = one.side == "arrival", far_airport(one), one.cell("stand")
    verb, link = ("arrives", "from") if arrives else ("leaves", "for")
    due = " ".join([one.flight, verb, *([link, place] if place else []), "at", when(one.scheduled)])
    if one.fate != USED:
        outcomes = {"cancelled": "was cancelled", "diverted": "was diverted"}
        outcome = outcomes.get(one.status, "has no actual time, and is taken as cancelled")
        words = f"{due}, but {outcome}."
    elif one.actual and one.actual is one.estimated:
        words = f"{due}, and was last expected at {when(one.actual, one.scheduled)}."
    elif one.actual:
        moved = ("landed", "took off") if one.by_runway else ("came in", "left")
        words = f"{due}, and {moved[not arrives]} at {when(one.actual, one.scheduled)}."
    else:
        words = f"{due}. It has no actual time, so one is made up."
    words += f" Its stand is {stand}." if stand else ""
    return words + (f" It is also sold as {listed(one.aliases[1:])}." if one.aliases[1:] else "")
