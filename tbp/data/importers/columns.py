"""Guess which column is what, from its heading and from what stands under it."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

from tbp.data.importers.roles import SIDES, Side, role_of, split_role
from tbp.data.importers.statuses import meaning_of, says_cancelled, side_named, yes_or_no
from tbp.data.importers.vocabulary import parse_heading
from tbp.data.tables.spelling import says_nothing, split_words_and_time, time_or_none

AIRLINE_CODE = re.compile(r"[A-Z]{2,3}|[A-Z]\d|\d[A-Z]")
DESIGNATOR = re.compile(rf"({AIRLINE_CODE.pattern})[\s-]*(\d{{1,4}}[A-Z]?)")
_AIRCRAFT = re.compile(r"A[23]\d\d[A-Z]?|B7\d\d[A-Z]?|E[12]\d\d|(CRJ|ATR?|DH|MD|ERJ)\d+")
_AIRPORT = re.compile(r"[A-Z]{3,4}(, [A-Z]{3,4})*")
_NUMBER = re.compile(r"[+-]?\d+([.,]\d+)?")
_COUNT = re.compile(r"\d[\d\s.,']*([eE]\+?\d+)?")
_TAG = re.compile(r"[A-Z]{0,2}\d{6,}(\.0)?|\d[.,]\d+E\+(0?[6-9]|1\d)")
EPOCH_DATE = re.compile(r"(?:1970-01-01|1969-12-31|0?1[./]0?1[./]1970)[ T]")
_TENSES = ("scheduled", "estimated", "latest", "actual")
_LABELS = frozenset(["number", "code", "id", "name", "callsign"])
# Other mixes are something else: D, I and S are domestic, international and Schengen.
_PAIRS_OF_LETTERS = ({"A", "D"}, {"I", "O"}, {"L", "S"})


@dataclass(frozen=True)
class ColumnSample:
    """A column sample holds the top cells of a column, and says what they look like."""

    cells: Sequence[str]

    @cached_property
    def filled(self) -> list[str]:
        return [cell.strip() for cell in self.cells if not says_nothing(cell)]

    def mostly(self, fits: Callable[[str], object], share: float = 0.7) -> bool:
        return sum(bool(fits(text)) for text in self.filled) > share * len(self.filled)

    @cached_property
    def dates(self) -> bool:
        """Say whether they are dates without a time of day, or all at midnight."""
        read = [one for one in map(time_or_none, self.filled) if one]
        return len(read) > 0.7 * len(self.filled) and all(o.dated and not o.seconds for o in read)

    @cached_property
    def times(self) -> bool:
        return not self.dates and self.mostly(lambda t: split_words_and_time(t)[1], 0.5)

    @cached_property
    def plainly_times(self) -> bool:
        """Say whether they are times, and not just numbers that might be."""
        return self.times and self.mostly(lambda t: ":" in t or len(t) > 9, 0.5)

    @cached_property
    def in_1970(self) -> bool:
        """Say whether they are on the day from which computers count time."""
        return self.mostly(EPOCH_DATE.match, 0.9)

    @cached_property
    def placeholders(self) -> bool:
        """Say whether they are of a year that stands for 'no time', and are no times of day."""

        def is_of_no_year(text: str) -> bool:
            day = (read := time_or_none(text)) and (read.day_first or read.month_first)
            return bool(day and not 1970 < day.year < 2099)

        return self.mostly(is_of_no_year, 0.9) and not (
            self.in_1970 and self.varied and len(set(self.filled)) > 1
        )

    @cached_property
    def varied(self) -> bool:
        return len(set(self.filled)) > min(2, len(self.filled) - 1)

    @cached_property
    def words(self) -> bool:
        return self.mostly(lambda text: len(text) > 2 and not any(map(str.isdigit, text)))

    @cached_property
    def tags(self) -> bool:
        """Say whether they are long numbers, as those on bag tags are."""
        return self.mostly(_TAG.fullmatch) and not self.dates

    @cached_property
    def flights(self) -> bool:
        def fits(text: str) -> bool:
            first = text.split(",")[0].upper()
            return bool(DESIGNATOR.fullmatch(first)) and not _AIRCRAFT.fullmatch(first)

        return self.mostly(fits)

    @cached_property
    def flags(self) -> bool:
        return self.mostly(lambda text: yes_or_no(text) is not None, 0.9)

    @cached_property
    def numbers(self) -> bool:
        return self.mostly(_NUMBER.fullmatch)

    @cached_property
    def counts(self) -> bool:
        """Say whether they are counts, however written, so that a bad one is reported."""
        return self.mostly(_COUNT.fullmatch, 0.4) and not self.tags

    @cached_property
    def sides(self) -> set[Side | None]:
        """Return the sides that the cells name, with None only if many name neither."""
        found = set(map(side_named, self.filled))
        letters = {t.upper() for t in self.filled if len(t) == 1 and t.isascii() and side_named(t)}
        if not any(letters <= pair for pair in _PAIRS_OF_LETTERS):
            return {None}
        return found - {None} if self.mostly(side_named, 0.8) else found


def guess_columns(
    headings: Sequence[str], values: Sequence[ColumnSample], airport: str
) -> dict[str, int]:
    """Place each role by the headings: in the likeliest column, or else in the first."""
    best: dict[str, tuple[float, int]] = {}
    for at, heading in enumerate(headings):
        if _is_duration(heading, values[at], headings):
            continue
        if found := next(_possible_roles(heading, values[at], airport), None):
            role, merit = found
            merit -= parse_heading(heading).unknown_in_path + 20 * (not values[at].filled)
            if role not in best or merit > best[role][0]:
                best[role] = merit, at
    columns = {role: at for role, (_, at) in best.items()}
    for side in (*SIDES, None):
        # 'Arrival time' is the schedule, unless another column is: then it is what happened.
        if (at := columns.pop(role_of(side, "time"), -1)) >= 0:
            scheduled = {role_of(side, "scheduled"), "scheduled"} & columns.keys()
            if side and scheduled:
                columns.setdefault(role_of(side, "actual"), at)
            elif side or not any(split_role(role)[1] == "scheduled" for role in columns):
                columns[role_of(side, "scheduled")] = at
    return columns


def guess_by_contents(columns: dict[str, int], values: Sequence[ColumnSample]) -> dict[str, int]:
    """Give roles to columns whose headings say nothing, where only one reading makes sense."""
    have = {split_role(role)[1] for role in columns}
    free = {at: v for at, v in enumerate(values) if at not in columns.values() and v.filled}

    def varied(v: ColumnSample) -> bool:  # stands can look like flights, but a day has few of them
        return len(v.filled) > 0.8 * len(v.cells) and v.mostly(lambda text: len(text) > 3)

    def statuses(v: ColumnSample) -> bool:
        meant = [meaning_of(text, "departure", {}) for text in v.filled if len(text) > 2]
        known = "cancelled" in meant and sum(map(bool, meant)) > 0.7 * len(v.filled)
        return known or any(map(says_cancelled, v.filled))

    tests: dict[str, Callable[[ColumnSample], bool]] = {
        "direction": lambda v: v.sides == set(SIDES),
        "flight": lambda v: v.flights and varied(v),
        "status": statuses,
        "scheduled": lambda v: v.plainly_times and not have & {"actual", "estimated", "runway"},
        "date": lambda v: v.dates and "year" not in have,
    }
    guessed = {}
    for field, fits in tests.items():
        fitting = [] if field in have else [at for at, v in free.items() if fits(v)]
        if len(fitting) == 1:
            guessed[field] = fitting[0]
            del free[fitting[0]]
    return guessed


def _is_duration(heading: str, values: ColumnSample, headings: Sequence[str]) -> bool:
    """Tell an airline's block time, which is how long a leg takes, from an airport's."""
    ideas = parse_heading(heading).ideas
    if "block" not in ideas or ideas & {"arr", "dep", "utc", "local"} or not values.filled:
        return False
    read = [one for one in map(time_or_none, values.filled) if one]
    if any(one.dated for one in read):
        return False
    sided = any(
        i & {"arr", "dep"} and i & {"scheduled", "time"} for i, *_ in map(parse_heading, headings)
    )
    return sided or not values.times or all((one.seconds or 0) < 5 * 3600 for one in read)


def _possible_roles(
    heading: str, values: ColumnSample, airport: str
) -> Iterator[tuple[str, float]]:
    """Yield a column's possible roles, the likeliest first, each with how well it would serve."""
    ideas, unknown_words, _ = parse_heading(heading)
    if unknown_words or not ideas:
        return
    both, typed = {"arr", "dep"} <= ideas, ideas - {"flight", "code"} == {"type"}
    if (both and not values.times) or typed or ideas - {"flight", "code"} == {"direction"}:
        # A flight type that is always S is 'scheduled', not 'start'.
        lone_letter = typed and len(values.sides) < 2 and values.mostly(lambda t: len(t) == 1)
        if values.sides <= set(SIDES) and values.filled and not lone_letter:
            yield "direction", "direction" in ideas
        return
    if ideas & {"stand", "gate"} and len(end := ideas & {"origin", "destination"}) == 1:
        ideas = ideas - end - {"place"} | {"dep" if "origin" in end else "arr"}
    side: Side | None = "arrival" if "arr" in ideas else "departure" if "dep" in ideas else None
    side = None if both else side  # as in 'STA/STD'
    local = ("local" in ideas) - ("utc" in ideas)
    ideas -= {"arr", "dep", "utc", "local"}
    if ideas & {*_TENSES, "runway", "gate", "stand"}:
        ideas -= {"direction"}  # as in `movement.gate`
    for field, merit in _time_roles(ideas, values, side):
        yield role_of(side, field), merit + local / 2
    yield from _airport_roles(ideas, values, side, airport)
    for field, merit in _other_roles(ideas, values, side):
        yield role_of(side, field), merit
    if side and not ideas and values.flags:
        yield "direction", 0  # as in {"arrival": true}


def _time_roles(
    ideas: frozenset[str], values: ColumnSample, side: Side | None
) -> Iterator[tuple[str, float]]:
    tenses = [tense for tense in _TENSES if tense in ideas]
    rest = ideas - {*_TENSES, "time", "date", "block", "runway", "gate", "flight"}
    if rest == {"seen"} and not tenses and values.plainly_times:
        yield "seen_at", 0
    if ideas == {"status", "time"} and values.plainly_times:
        yield "latest", -1
    if len(rest) == 1 and rest <= {"year", "month", "day"} and values.numbers:
        yield next(iter(rest)), 0
    if values.dates and rest <= {"day"} and "seen" not in ideas:
        if tenses in ([], ["scheduled"]):
            yield "date", len(tenses)
        elif tenses == ["actual"]:
            yield ("actual_date" if "date" in ideas else "actual"), -1
    if rest or len(tenses) > 1 or values.dates:
        return
    if ideas - {"flight"} == {"date"} and not values.plainly_times:
        yield "date", -1  # so that a date that cannot be read is reported
    named = bool(ideas & {"time", "block"} or (tenses and not ideas & {"gate", "flight"}))
    bare = bool(side) and not ideas and values.times and "0" in {t[0] for t in values.filled}
    if not (named or bare or (values.plainly_times and "flight" not in ideas - {"date"})):
        return
    merit = 2 * bool(ideas & {"block", "gate"}) - 5 * (not values.times)
    merit += values.mostly(lambda text: (read := time_or_none(text)) and read.dated)
    if "runway" in ideas and tenses in ([], ["actual"]):
        yield "runway", merit
    elif tenses:
        yield tenses[0], merit - 2 * ("runway" in ideas)
    else:
        yield ("actual" if "block" in ideas else "time"), merit


def _airport_roles(
    ideas: frozenset[str], values: ColumnSample, side: Side | None, airport: str
) -> Iterator[tuple[str, float]]:
    codes = values.mostly(lambda t: _AIRPORT.fullmatch(t.upper() if "code" in ideas else t))
    rest = ideas - _LABELS - {"place", "flight"}
    merit = codes + 2 * values.mostly(lambda text: len(text) == (len(airport) or 3))
    if values.numbers or values.plainly_times or values.flights:
        return
    if rest in ({"origin"}, {"destination"}):
        yield next(iter(rest)), merit + 1
    elif rest <= {"direction"} and ("place" in ideas or (side and codes and not rest)):
        yield {"arrival": "destination", "departure": "origin", None: "place"}[side], merit
    elif rest == {"origin", "destination"}:
        yield "place", merit


def _other_roles(
    ideas: frozenset[str], values: ColumnSample, side: Side | None
) -> Iterator[tuple[str, float]]:
    rest = ideas - _LABELS
    planned = "planned_" if "scheduled" in ideas else ""
    only_0_and_1 = values.flags and "1" in values.filled
    own = rest - {"flight"}
    iata = values.mostly(lambda text: not text[:3].isalpha())
    if rest == {"flight"} or (not rest and (values.flights or ideas == {"number"})):
        if values.flights or not ("id" in ideas and values.mostly(lambda text: len(text) > 5)):
            named = 4 * bool(rest) - 5 * ("callsign" in ideas) + ("number" in ideas) / 4
            yield "flight", named + 2 * values.flights + iata
    elif side and not ideas and values.numbers:
        yield "flight", 0
    elif rest - {"flight", "main", "aircraft"} == {"airline"} or ideas == {"code"}:
        codes = values.mostly(lambda text: AIRLINE_CODE.fullmatch(text.split(",")[0]))
        if codes or (rest and not values.numbers):
            yield "airline", 2 * codes + values.mostly(lambda text: len(text) == 2) - 3 * (not rest)
    elif rest - {"flight", "type"} == {"status"}:
        known = values.mostly(lambda text: meaning_of(text, "departure", {}), 0.5)
        # Words before codes, which differ from one system to the next: DEL is also 'deleted'.
        yield "status", known * (1 + values.mostly(lambda text: len(text) > 3) / 2)
    elif rest - {"flight"} in ({"cancelled"}, {"diverted"}) and "code" not in ideas:
        yield (next(iter(rest - {"flight"})) if values.flags else "status"), 0
    elif rest - {"minutes", "time"} == {"delay"} and values.numbers and not only_0_and_1:
        yield "delay", not values.mostly(lambda text: not text.startswith("-"), 0.999)
    elif (spot := own - {"scheduled", "actual", "aircraft"}) and spot <= {"stand", "gate"}:
        yield f"{planned}stand", "stand" in ideas
    elif own == {"status", "gate"} and values.mostly(lambda t: len(t) < 5 and not t.isalpha()):
        yield "stand", -1  # as in `locationAndStatus.gate`
    elif rest - {"scheduled"} == {"makeup"}:
        yield f"{planned}makeup", 0
    elif rest - {"minutes"} == {"closeout"}:
        yield "closeout_minutes", 0
    elif own - {"aircraft"} == {"registration"}:
        yield "registration", 0
    elif own - {"type", "main"} == {"aircraft"}:
        yield "aircraft", ("type" in ideas) + values.mostly(lambda text: len(text) <= 4)
    elif "codeshare" in rest and rest <= {"codeshare", "status"} and values.flags:
        yield "codeshare", 0
    elif rest - {"flight", "codeshare"} == {"main"} and (values.flights or not values.filled):
        yield "main_flight", 2
    elif rest == {"flight", "codeshare"} and "code" in ideas and values.flights:
        yield "main_flight", iata  # flight APIs name the operator so, on the partner's row
    elif rest - {"count"} in ({"bags"}, {"passengers"}) and values.counts and "id" not in ideas:
        yield next(iter(rest - {"count"})), "count" in ideas
    elif rest == {"count"} and values.numbers and not values.tags:
        yield "bags", -1
