"""Name the flights, and make one of the rows that repeat a flight."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable
from datetime import datetime

from tbp.data.importers.columns import AIRLINE_CODE, DESIGNATOR
from tbp.data.importers.movements import FAR_END, Movement
from tbp.data.importers.report import ImportReport
from tbp.data.tables.cells import same_flight_key
from tbp_core.day import listed

REPEAT = "merged: the same flight again"
_BARE_NUMBER = re.compile(r"0*(\d{1,5}[A-Z]?)(?:[.,]0+)?")
# What a spreadsheet's number format makes of flight 1103.
_THOUSANDS, _EXPONENT = re.compile(r"(?<=^\d)[,. '](?=\d{3}$)"), re.compile(r"\d\.?\d*E\+0?[0-3]")


def flight_names(flight: str, airline: str) -> list[str]:
    """List a cell's flight and its codeshares. A bare number gets its airline's code."""
    parts = re.split(r" ?[,;/|] ?", flight)
    if len(parts) > 1 and all(DESIGNATOR.fullmatch(part) for part in parts):
        return parts
    bare = _THOUSANDS.sub("", unicodedata.normalize("NFKC", flight).upper())
    number = _BARE_NUMBER.fullmatch(f"{float(bare):g}" if _EXPONENT.fullmatch(bare) else bare)
    if number and (code := airline_code(airline)):
        return [code + number[1]]
    return [flight]


def airline_code(airline: str) -> str:
    """Return an airline's code in capitals, or nothing if the cell holds a name."""
    code = unicodedata.normalize("NFKC", airline).upper().removesuffix(".")
    return code if AIRLINE_CODE.fullmatch(code) else ""


def carrier_of(flight: str) -> str:
    """Return the airline's code that a flight number begins with, which is never two digits."""
    code = re.match(r"[A-Z]{3}(?=\s*\d)|(?!\d\d|\d$)\w\w|", flight.upper())
    return code[0] if code else ""


def far_airport(one: Movement) -> str:
    """Return where an arrival comes from or a departure goes, if its row says."""
    return one.cell(FAR_END[one.side]) or one.cell("place")


def merge_rows(movements: list[Movement], report: ImportReport) -> list[Movement]:
    """Return the movements that are left. Without a number, nothing shows one to be a repeat."""
    for one in movements:
        one.flight, *one.aliases = flight_names(one.cell("flight"), one.cell("airline"))
        one.airline = one.cell("airline").split(", ")[0] if one.aliases else one.cell("airline")
        one.airline = airline_code(one.airline) or one.airline
        one.estimates = [(one.seen_at, one.estimated)] if one.seen_at and one.estimated else []
    for rows in groups_of(movements, _same_flight):
        _merge_repeats(rows, report)
    return [one for one in movements if not one.fate]


def groups_of(
    movements: Iterable[Movement], key: Callable[[Movement], Hashable]
) -> list[list[Movement]]:
    """Return each set of a side's numbered flights that share a key."""
    groups = defaultdict(list)
    for one in movements:
        if one.flight and not one.fate:
            groups[one.side, key(one)].append(one)
    return [rows for rows in groups.values() if len(rows) > 1]


def _same_flight(one: Movement) -> Hashable:
    airline = one.airline if one.flight.isdigit() else ""
    # A board lists a flight with a stop once for each airport; in legs those are other flights.
    place = far_airport(one) if one.layout.shape == "legs" else ""
    return same_flight_key(one.flight), airline, place, one.scheduled


def _merge_repeats(rows: list[Movement], report: ImportReport) -> None:
    """Keep the latest row, and fill its gaps from the earlier ones."""

    def recency(one: Movement) -> tuple[datetime, bool]:
        over = bool(one.actual) or one.status in ("operated", "cancelled", "diverted")
        return one.seen_at or datetime.min, over

    *earlier, last = sorted(rows, key=recency)
    if not last.seen_at and len({one.actual for one in rows if one.actual}) > 1:
        where = listed([str(one.row) for one in rows])
        cause = f"rows {where} are {last.flight} at one scheduled time, with different actual times"
        report.warnings.append(last.problem("flight", f"{cause}; row {last.row} was taken"))
    for one in reversed(earlier):
        one.fate = REPEAT
        last.cells = one.cells | {name: text for name, text in last.cells.items() if text}
        last.estimated = last.estimated or one.estimated
        last.estimates += one.estimates
        if last.status != "cancelled":
            last.actual = last.actual or one.actual
