"""Date a time that leaves its date open. A day's tables and flight lists share these rules."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from datetime import date, datetime, timedelta
from itertools import pairwise

from tbp.data.tables.spelling import DATE_ORDERS, DateOrder, ParsedTime, time_or_none
from tbp_core.day import Problem, quoted

DAY, HOUR = timedelta(days=1), timedelta(hours=1)
MOST_EARLY = 4 * HOUR
"""An actual or estimated time of day is from this long before its flight's schedule."""
MOST_NOTICE = 18 * HOUR
"""The time of day of news is from this long before its flight's schedule."""
NEARBY_DAYS = 7
ORDER_QUESTION = "say whether dates are day-first or month-first"

_ORDER_IN_HEADING = re.compile(r"\b(mm?[./-]dd?)\b|\b(dd?[./-]mm?|tt\.mm|jj/mm)\b", re.IGNORECASE)
_DATE_INSIDE = re.compile(
    r"(?<!\d)(\d{4}([-./])\d\d?\2\d\d?|\d{8}|\d\d?[./]\d\d?[./]\d{2,4}|\d\d?-\d\d?-\d{4}"
    r"|\d\d?\.?[ -]?(de )?[^\W\d_]{3,10}\.?[ -]?(de )?\d{4}|[^\W\d_]{3,10}\.? \d\d?,? \d{4})(?!\d)"
)
_OF_THE_FILE = re.compile(r"print|export|generat|creat|updat|valid|version", re.IGNORECASE)


def first_from(earliest: datetime, time: datetime) -> datetime:
    """Move a time by whole days, so that it is the first such time from `earliest` on."""
    return earliest + (time - earliest) % DAY


def passing_of_midnight(times: Sequence[timedelta | None]) -> tuple[int, bool]:
    """Find where a list in order of time passes midnight, or return 0 if it does not.

    The flag says that the rows before it are only the eve of the list's own date.
    """
    known = [(at, time) for at, time in enumerate(times) if time is not None]
    drops = [(at, one - two) for (_, one), (at, two) in pairwise(known) if two < one]
    if len(drops) != 1:
        return 0, False
    (at, drop), first, last = drops[0], known[0][1], known[-1][1]
    if 18 * HOUR < drop < DAY:
        passes = last <= first + 6 * HOUR
    else:  # so long a night could also be a row out of order
        passes = 12 * HOUR < drop < DAY and last < first and len(known) > 2
    return (at, at < len(times) / 2 and min(first, last) >= 12 * HOUR) if passes else (0, False)


def date_inside(text: str) -> str:
    """Return the one date in a text, such as a file's name, or nothing."""
    found = {match[0] for match in _DATE_INSIDE.finditer(text[:300])}
    dates = {text for text in found if (read := time_or_none(text)) and read.dated}
    return dates.pop() if len(dates) == 1 else ""


def date_in_title(cells: Iterable[str]) -> str:
    """Return the one date in a title's cells that is not when the file was made, or nothing."""
    dates, of_the_file = set(), False
    for cell in cells:
        of_the_file = of_the_file or bool(_OF_THE_FILE.search(cell))
        if found := date_inside(cell):
            dates.add("" if of_the_file else found)
            of_the_file = False
    dates.discard("")
    return dates.pop() if len(dates) == 1 else ""


def decide_date_order(
    places: Mapping[str, Problem], headings: Iterable[str], wanted: date | None = None
) -> tuple[DateOrder | None, Problem | None, str]:
    """Decide from some texts, each with where it first stood, whether the day or month is first.

    Return the order, a doubt and a note for the account. A doubt without an order is an error.
    """
    dated = {text: one for text in places if (one := time_or_none(text)) and one.dated}
    open_ = {text: one for text, one in dated.items() if one.day_first != one.month_first}
    if not open_:
        return "day-first", None, ""
    text, first = next(iter(open_.items()))
    dates = {order: {one.on(order) for one in dated.values()} for order in DATE_ORDERS}
    told = {DATE_ORDERS[bool(m[1])] for m in map(_ORDER_IN_HEADING.search, headings) if m}
    for orders, why in (
        ([order for order in told if None not in dates[order]], "as its heading says"),
        (_evident_orders(dated.values()), "as only then do they all exist and lie close together"),
        ([o for o in DATE_ORDERS if wanted in dates[o]], f"as only then is {wanted} among them"),
    ):
        if len(orders) == 1:
            return orders[0], None, f"dates like {quoted(text)} are {orders[0]}, {why}"
    could = f"{quoted(text)} could be {first.day_first:%d %B} or {first.month_first:%d %B}"
    if any(one.has_am_pm for one in open_.values()):
        cause = f"{could}; with AM and PM, it is read as a US date"
        return "month-first", replace(places[text], cause=cause), ""
    return None, replace(places[text], cause=f"{could}; {ORDER_QUESTION}"), ""


def _evident_orders(spellings: Iterable[ParsedTime]) -> list[DateOrder]:
    """Return the order, if any, under which more dates exist, or else they lie close together."""
    pairs = {(one.day_first, one.month_first) for one in spellings}
    faults, spans = [], []
    for dates in ([pair[0] for pair in pairs], [pair[1] for pair in pairs]):
        real = [day for day in dates if day]
        faults.append(len(dates) - len(real))
        spans.append((max(real) - min(real)).days if real else 0)
    if faults[0] != faults[1]:
        return [DATE_ORDERS[faults[0] > faults[1]]]
    if abs(spans[0] - spans[1]) > NEARBY_DAYS:
        return [DATE_ORDERS[spans[0] > spans[1]]]
    return ["day-first"] if faults[0] else []
