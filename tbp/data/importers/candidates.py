"""Find the columns whose cells could fill a role, whatever their headings are."""

import re
from collections.abc import Callable, Collection, Sequence

from tbp.data.importers.codes import OPTIONS, code_of
from tbp.data.importers.columns import AIRLINE_CODE, ColumnSample
from tbp.data.importers.roles import TIMES, split_role
from tbp.data.importers.vocabulary import parse_heading
from tbp.data.synthetic.aircraft import aircraft_kind

_SHORT_NUMBER = re.compile(r"\d{1,4}[A-Z]?(\.0)?")
_AIRPORT = re.compile(r"(.*\()?[A-Z]{3,4}([/,] ?[A-Z]{3,4})*\)?")
_STAND = re.compile(r"[A-Z]{0,3}[ -]?\d{1,4}[A-Z]?(\.0)?", re.IGNORECASE)
_IDEAS = {"place": {"origin", "destination"}, "stand": {"gate"}, "actual": {"block"}}


def fitting_columns(
    role: str, headings: Sequence[str], values: Sequence[ColumnSample], taken: Collection[int]
) -> list[int]:
    """Return the places of the columns that fit, the likeliest first and the `taken` ones last."""
    side, field = split_role(role)
    fits = _test_for(field.removeprefix("planned_"))
    other = {"arrival": "dep", "departure": "arr", None: ""}[side]

    def unlikeliness(at: int) -> tuple[bool, bool, bool, float]:
        ideas = parse_heading(headings[at]).ideas
        named = bool(ideas & {field, *_IDEAS.get(field, ())})
        return at in taken, other in ideas, not named, -fits(values[at])

    found = [at for at, cells in enumerate(values) if cells.filled and fits(cells)]
    return sorted(found, key=unlikeliness)


def _test_for(field: str) -> Callable[[ColumnSample], float]:
    """Return a test that gives 0 for cells that do not fit, and more the better they do."""
    if field in (*TIMES, "seen_at", "at_area", "at_makeup", "at_event"):
        return lambda v: 0 if v.placeholders else 2 * v.plainly_times or _bare_times(v)
    if field in OPTIONS and field != "status":
        return lambda v: _few_codes(v, 8 if field in ("service", "event") else 3)
    tests: dict[str, Callable[[ColumnSample], float]] = {
        "flight": lambda v: 2 * v.flights or (v.varied and v.mostly(_SHORT_NUMBER.fullmatch)),
        "main_flight": lambda v: v.flights,
        "flown_flight": lambda v: v.flights,
        "tag": lambda v: v.tags,
        "line": lambda v: _few_codes(v, 60),
        "location": lambda v: _few_codes(v, 60),
        "scan_date": lambda v: v.dates,
        "airline": lambda v: v.mostly(AIRLINE_CODE.fullmatch),
        "date": lambda v: v.dates,
        "actual_date": lambda v: v.dates,
        "status": lambda v: v.mostly(lambda text: text[0].isalpha()) and not v.flights,
        "stand": lambda v: v.mostly(_STAND.fullmatch),
        "makeup": lambda v: v.mostly(_STAND.fullmatch),
        "terminal": lambda v: _few_codes(v, 8),
        "aircraft": lambda v: v.mostly(aircraft_kind),
        "registration": lambda v: v.mostly(re.compile(r"[A-Z\d]{1,2}-?[A-Z\d]{3,5}").fullmatch),
    }
    if field in ("origin", "destination", "place"):
        return lambda v: 2 * v.mostly(_AIRPORT.fullmatch) or (v.words and v.varied)
    return tests.get(field, lambda v: v.numbers and not v.tags)


def _bare_times(values: ColumnSample) -> bool:
    """Say whether they may be times like 804, which no number with 60 to 99 at its end is."""
    return values.varied and values.mostly(re.compile(r"[012]?\d[0-5]\d(\.0)?").fullmatch, 0.9)


def _few_codes(values: ColumnSample, most: int) -> float:
    codes = set(map(code_of, values.filled))
    if len(codes) > most or not values.mostly(lambda text: len(text) <= 20) or values.tags:
        return 0
    return 0 if values.plainly_times or values.dates or values.flights else 1 + (len(codes) == 2)
