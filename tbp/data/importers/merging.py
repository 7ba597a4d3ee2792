"""Name the flights, and make one of the rows that are about the same aircraft."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable
from datetime import datetime

from tbp.data.importers.columns import AIRLINE_CODE, DESIGNATOR
from tbp.data.importers.movements import FAR_END, Movement
from tbp.data.importers.report import ImportReport
from tbp.data.importers.statuses import yes_or_no
from tbp.data.tables.cells import same_flight_key
from tbp_core.day import counted, listed

REPEAT, CODESHARE = "merged: the same flight again", "merged: a codeshare of another row"
# On a real board about 3% of the flights share a minute and an airport with another by chance.
TWINS_BY_DESIGN = 0.15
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


def merge_rows(movements: list[Movement], codeshares: bool, report: ImportReport) -> list[Movement]:
    """Return the movements that are left. Without a number, nothing shows one to be a repeat."""
    for one in movements:
        one.flight, *one.aliases = flight_names(one.cell("flight"), one.cell("airline"))
        one.airline = one.cell("airline").split(", ")[0] if one.aliases else one.cell("airline")
        one.airline = airline_code(one.airline) or one.airline
        one.estimates = [(one.seen_at, one.estimated)] if one.seen_at and one.estimated else []
    for rows in _groups(movements, _same_flight):
        _merge_repeats(rows, report)
    if codeshares:
        _merge_codeshares([m for m in movements if m.layout.source.may_list_codeshares], report)
    return [one for one in movements if not one.fate]


def _groups(
    movements: Iterable[Movement], key: Callable[[Movement], Hashable]
) -> list[list[Movement]]:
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


def _merge_codeshares(movements: list[Movement], report: ImportReport) -> None:
    def told(one: Movement) -> Hashable:
        main = flight_names(one.cell("main_flight"), one.airline)[0]
        return same_flight_key((main or one.flight).upper()), one.scheduled

    for rows in _groups(movements, told):
        if any(one.cell("main_flight") for one in rows):
            _merge_into_operator(rows)
    # Where the file says which flight operates, rows that it leaves apart stay apart.
    untold = [o for o in movements if not _is_main(o) and o.layout.shape != "turns"]
    alike = _groups(untold, _times_and_airport)
    twins = [rows for group in alike for rows in _by_aircraft(group)]
    many = sum(len(rows) - 1 for rows in twins) > max(2, TWINS_BY_DESIGN * len(movements))
    doubtful = []
    for rows in twins:
        first = rows[0]
        place = bool(far_airport(first))
        if (
            (place and any(yes_or_no(one.cell("codeshare")) for one in rows))
            or all(one.cell("registration") for one in rows)
            or (all(one.cell("stand") for one in rows) and (place or first.actual or many))
            or (place and (many or first.actual not in (None, first.scheduled)))
        ):
            _merge_into_operator(rows)
        elif place:
            doubtful.append(rows)
    if doubtful:
        names = listed([one.flight for one in doubtful[0]])
        text = f"{counted(len(doubtful), 'set')} of flights like {names} share a time and airport"
        text += "; nothing shows them to be codeshares, so all stay"
        report.note(doubtful[0][0].source, text)


def _is_main(one: Movement) -> bool:
    main = flight_names(one.cell("main_flight"), one.airline)[0]
    return same_flight_key(main.upper()) == same_flight_key(one.flight.upper())


def _times_and_airport(one: Movement) -> Hashable:
    times = one.scheduled, one.actual, one.first_half.get("scheduled")
    return times, one.status == "cancelled", far_airport(one)


def _by_aircraft(rows: list[Movement]) -> list[list[Movement]]:
    """Group the rows that nothing tells apart. An airline does not share a code with itself."""
    sets: list[list[Movement]] = []

    def apart(one: Movement, other: Movement) -> bool:
        differs = (
            one.cell(name) and other.cell(name) and one.cell(name) != other.cell(name)
            for name in ("stand", "makeup", "registration", "aircraft")
        )
        carriers = [carrier_of(o.flight) or o.airline for o in (one, other)]
        operated = all(
            "codeshare" in o.cells and not yes_or_no(o.cell("codeshare")) for o in (one, other)
        )
        return any(differs) or carriers[0] == carriers[1] or operated

    for one in rows[:200]:
        home = next((found for found in sets if not any(apart(one, o) for o in found)), None)
        if home is None:
            sets.append(home := [])
        home.append(one)
    return [found for found in sets if len(found) > 1]


def _merge_into_operator(rows: list[Movement]) -> None:
    """Merge codeshares into the operator: the one that the file names, or the shortest number."""

    def operator_first(one: Movement) -> tuple[bool, bool, int]:
        main = same_flight_key((one.cell("main_flight") or one.flight).upper())
        digits = re.search(r"[1-9]\d*(?=\D?$)", one.flight[2:])
        other = main != same_flight_key(one.flight.upper())
        return other, bool(yes_or_no(one.cell("codeshare"))), len(digits[0]) if digits else 9

    main, *others = sorted(rows, key=operator_first)
    for one in others:
        one.fate = CODESHARE
        main.aliases += [one.flight, *one.aliases]
        main.cells = one.cells | {name: text for name, text in main.cells.items() if text}
