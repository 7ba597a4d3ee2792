"""Tell a bag log from other tables, and guess which of its columns is what."""

import re
from collections.abc import Callable, Mapping
from dataclasses import replace
from statistics import median

from tbp.data.baglogs.codes import flight_in, meaning_of_code, words_of
from tbp.data.baglogs.rows import could_be_personal
from tbp.data.baglogs.sampling import sampled_widely
from tbp.data.importers.columns import AIRLINE_CODE, ColumnSample
from tbp.data.importers.layout import Layout, TablePreview
from tbp.data.tables.doubts import Doubt
from tbp.data.tables.spelling import DAY_SECONDS, time_or_none
from tbp_core.day import quoted

_TAG = (
    r"lpn|\btag|tag\b|licen[cs]e|barcode|anhanger|etiquet|\bbag ?(id|no|nr|num)|gepack ?(id|n[ru])"
    r"|label ?n|bagasje ?n"
)
_INBOUND = (
    r"\b(in|inb|ib|i b|from|prev\w*|feeder)\b|inbound|incoming|\barr|ankunft|zubring|llegada"
    r"|apport|inkomend|ankom"
)
_ONWARD = (
    r"\b(out|outb|ob|o b|to|next|onw\w*|conn\w*)\b|outbound|outgoing|\bdep|abflug|anschluss"
    r"|weiter|salida|booked|planned|emport|uitgaand|vertrek|avga"
)
_FLOWN = r"flown|flew|actual|\bact\b|loaded|final|rebook|reflight|carried|geflogen|tatsach"
_FLIGHT = r"fl(igh)?t|flug|\bvol\b|vuelo|vlucht|\bfly?\b"
_AIRLINE = r"airline|carrier|\bcarr\b|\bal\b|compagnie|gesellschaft"
_DATE = r"date|datum|fecha|\bday\b|\bdt\b"
_TIME = (
    r"time|\bts\b|\btm\b|scan\b|scanned|seen|\bat\b|zeit|heure|hora|stamp|\bdttm\b|\butc\b"
    r"|tij?d\b"
)
_SCHEDULE = r"\bs[td][ad]\b|\bs[io]bt\b|sched|\bplan"
_OF_A_FLIGHT = rf"{_SCHEDULE}|\b[ae]t[ad]\b|\b[ae][io]bt\b|block|\bbsm\b|message|creat|export"
_ENTRY = (
    r"first|induct|in ?feed|\bfed\b|entry|enter|input|inject|aufgabe|eingang|einschleus|erst"
    r"|entrada|invoer|innmat"
)
_MAKEUP = (
    r"make ?up|\bmu\b|chute|lateral|carr?ousel|\bsort|endstelle|rutsche|\bziel|\bexit|output"
    r"|jetee|hipodromo|utkast"
)
_PLACE = r"\bline\b|lane|hall|belt|station|locat|\bloc\b|point|\barea\b|scanner|reader|\bort\b|band"
_LOADED = (
    r"(?<!un)(?<!off)load|on ?board|flown|flew|(ver|ge)laden|charge|\bmade\b|\bbrs\b"
    r"|embar[qc]|cargad|lastet"
)
_MISSED = r"miss|mishandl|left ?behind|short ?ship|verpasst|liegen|not loaded"
_OUTCOME = r"status|outcome|result|\bstate\b|ergebnis|disposition"
_TYPE = r"type|\btyp\b|kind|categor|source|art\b|indicator|transfer|\btrf\b|xfer|flow"
_EVENT = r"event|\bevt\b|activity|action|ereignis|scan ?type|\bmsg\b|message|\bstep\b|process"

OF_WHAT_HAPPENED = frozenset(
    ["line", "at_area", "at_makeup", "loaded", "missed", "flown_flight", "event", "at_event"]
)
"""A table with none of these roles is only a table of connections."""


class _Columns:
    """This hands out a table's columns, each to one role."""

    def __init__(self, table: TablePreview, said: Mapping[str, int]) -> None:
        self.values, self.words = table.values, list(map(words_of, table.headings))
        self.found, self.guessed = dict(said), set[str]()

    def free(self, fits: Callable[[ColumnSample], object], *patterns: str) -> list[int]:
        """List the columns without a role whose headings match every pattern."""
        return [
            at
            for at, (words, cells) in enumerate(zip(self.words, self.values, strict=True))
            if at not in self.found.values()
            if all(re.search(pattern, words) for pattern in patterns)
            # The top of a log is the night's local bags, which leave many columns empty.
            if (fits(cells) if cells.filled else patterns)
        ]

    def take(self, role: str, fits: Callable[[ColumnSample], object], *patterns: str) -> None:
        if role not in self.found and (fitting := self.free(fits, *patterns)):
            self.found[role] = fitting[0]
            self.guessed |= set() if patterns else {role}


def log_columns(table: TablePreview, said: Mapping[str, int]) -> tuple[dict[str, int], set[str]]:
    """Return each role's column, and the roles that were told from the cells alone."""
    found, guessed = _roles(table, said)
    if "tag" in found or is_bag_log(table, found, guessed):
        return _roles(sampled_widely(table, found.get("tag")), said)
    return found, guessed


def _roles(table: TablePreview, said: Mapping[str, int]) -> tuple[dict[str, int], set[str]]:
    columns = _Columns(table, said)
    columns.take("tag", _may_be_tags, _TAG)
    _take_flights(columns)
    _take_events(columns)
    if "event" in columns.found or "at_event" in columns.found:
        _take_scan(columns)
    else:
        _take_journey(columns)
    columns.take("tag", lambda v: v.tags)
    columns.take("bag_type", lambda v: _few(v, 8) and _knows("bag_type", v), _TYPE)
    if len(columns.free(_is_plainly_a_type)) == 1:
        columns.take("bag_type", _is_plainly_a_type)
    if len(unnamed := columns.free(lambda v: v.flights)) == 1 or (
        len(unnamed) == 2 and "departure_flight" not in columns.found
    ):
        _take_unnamed_flights(columns, unnamed)
    _take_dates(columns)
    return columns.found, columns.guessed


def is_bag_log(table: TablePreview, columns: Mapping[str, int], guessed: set[str]) -> bool:
    """Tell whether the columns are those of a log, as no flight list has tags or scans."""
    flights = {"arrival_flight", "departure_flight"} & columns.keys()
    if "tag" in columns and "tag" not in guessed:
        return bool("event" in columns or (flights and OF_WHAT_HAPPENED & columns.keys()))
    if not (flights and OF_WHAT_HAPPENED & columns.keys()):
        return False
    # A list of flights may have a long id and a status too.
    scanned = (columns[role] for role in ("line", "at_area", "at_event") if role in columns)
    named = any(
        re.search("scan|induct|in ?feed|aufgabe", words_of(table.headings[at])) for at in scanned
    )
    timed = any(re.search(_OF_A_FLIGHT, words_of(heading)) for heading in table.headings)
    if "tag" in columns:
        if len(flights) == 2 and "at_area" in columns and not (named or timed):
            # Whatever its language, a log has many rows for one flight on one date.
            onward, times = (table.values[columns[r]] for r in ("departure_flight", "at_area"))
            named = _is_dated(times) and _share_distinct(onward, times) < 0.4
        return "event" in columns or (named and len(flights) == 2) or (named and not timed)
    return named and len(flights) == 2 and not timed


def with_date_settled(log: Layout, answers: Mapping[str, str]) -> Layout:
    """Ask whose date stands beside times of day, if its heading does not say."""
    if "scan_date" not in log.guessed & log.columns.keys() or "departure_date" in log.columns:
        return log
    heading = quoted(log.table.headings[log.columns["scan_date"]])
    doubt = Doubt(
        key="log-date",
        source=log.label,
        question=f"The scans have only times of day. Is {heading} their date, or the flight's?",
        options={"scan": "it is the first scan's date", "flight": "it is the onward flight's date"},
        answer="scan",
    )
    log, answer = log.asking(doubt, answers, "scan_date", "departure_date")
    role = "scan_date" if answer == "scan" else "departure_date"
    return replace(
        log, columns={role if its == "scan_date" else its: at for its, at in log.columns.items()}
    )


def _take_flights(columns: _Columns) -> None:
    def named(cells: ColumnSample) -> bool:
        return ColumnSample(list(map(flight_in, cells.filled))).flights

    def fits(cells: ColumnSample) -> bool:
        return named(cells) or (cells.numbers and not cells.tags)

    not_other = rf"^(?!.*({_DATE}|{_TIME}|{_AIRLINE}|{_SCHEDULE}|stand|gate|status|line|belt))"
    for role, side in (("arrival_flight", _INBOUND), ("flown_flight", _FLOWN)):
        columns.take(role, fits, side, _FLIGHT, not_other)
    columns.take("departure_flight", fits, _ONWARD, _FLIGHT, rf"^(?!.*({_DATE}|{_AIRLINE}))")
    for side, words in (("arrival", _INBOUND), ("departure", _ONWARD)):
        columns.take(f"{side}_airline", lambda v: v.mostly(AIRLINE_CODE.fullmatch), words, _AIRLINE)
        alone = r"^(\w+|(in|out) bound|[io] b)( (no|nr|num|number|id|code|leg))?$"
        columns.take(f"{side}_flight", named, words, not_other, alone)
    columns.take("flown_flight", named, _FLOWN, r"\bon\b|with")
    sideless = columns.free(named, _FLIGHT, not_other)
    if len(sideless) == 2 and not {"arrival_flight", "departure_flight"} & columns.found.keys():
        _take_unnamed_flights(columns, sideless)
    columns.take("departure_flight", named, _FLIGHT, not_other)


def _take_unnamed_flights(columns: _Columns, unnamed: list[int]) -> None:
    """Every bag has an onward flight, so the column with gaps is the inbound one."""
    roles = [role for role in ("departure_flight", "arrival_flight") if role not in columns.found]
    fullest_first = sorted(unnamed, key=lambda at: (-len(columns.values[at].filled), -at))
    columns.found |= zip(roles, fullest_first, strict=False)
    columns.guessed |= set(roles) & columns.found.keys()


def _take_events(columns: _Columns) -> None:
    def has_kinds(cells: ColumnSample) -> bool:
        kinds = {meaning_of_code("event", text) for text in set(cells.filled)}
        return _few(cells, 30) and "entry" in kinds and bool(kinds & {"makeup", "loaded"})

    times = columns.free(_is_clock, rf"^(?!.*({_OF_A_FLIGHT}))")
    times = [at for at in times if columns.values[at].filled]
    tags = columns.values[columns.found["tag"]] if "tag" in columns.found else None
    if len(times) == 1:
        no_place = rf"^(?!.*({_PLACE}|time|{_DATE}))"
        columns.take("event", lambda v: _few(v, 30) and _is_place(v), _EVENT, no_place)
        columns.take("event", has_kinds, no_place)
    repeats = tags and len(times) == 1 and _share_distinct(tags, columns.values[times[0]]) < 0.8
    if len(times) == 1 and ("event" in columns.found or repeats):
        columns.found.setdefault("at_event", times[0])
    elif "event" in columns.found:
        columns.take("at_event", _is_clock, _TIME, rf"^(?!.*({_OF_A_FLIGHT}))")


def _take_scan(columns: _Columns) -> None:
    columns.take("location", _is_place, f"{_PLACE}|{_ENTRY}|device|position|where|place")
    if len(columns.free(_has_lanes)) == 1:
        columns.take("location", _has_lanes)


def _take_journey(columns: _Columns) -> None:
    of_a_bag, untimed = rf"^(?!.*({_OF_A_FLIGHT}))", rf"^(?!.*({_TIME}|{_DATE}))"
    timed = f"{_TIME}|ed$"
    for role, words in (("at_makeup", _MAKEUP), ("at_area", _ENTRY)):
        columns.take(role, _is_clock, words, timed, of_a_bag)
    columns.take("makeup", _is_place, _MAKEUP, untimed)
    columns.take("line", _is_place, _ENTRY, untimed)
    columns.take("line", _is_place, _PLACE, rf"^(?!.*({_AIRLINE}|{_DATE}|time|{_LOADED}))")
    columns.take("missed", lambda v: v.flags, _MISSED)
    columns.take("loaded", lambda v: _few(v, 12) and _knows("loaded", v), _LOADED)
    columns.take("loaded", lambda v: _few(v, 12) and not v.numbers, _OUTCOME)
    columns.take("loaded", _is_clock, _LOADED)
    for role, words in (("at_makeup", f"{_MAKEUP}|last|deliver"), ("at_area", _ENTRY)):
        columns.take(role, _is_clock, words, of_a_bag, r"^(?!.*(line|point|hall|area$))")
    # Of times whose headings say nothing, the earliest is at the area, and the next after it.
    unnamed = [at for at in columns.free(_is_clock, of_a_bag) if columns.values[at].filled]
    open_ = [role for role in ("at_area", "at_makeup") if role not in columns.found]
    if "at_area" in open_ or unnamed[1:] == []:
        in_turn = sorted(unnamed, key=lambda a: _lag(columns.values[unnamed[0]], columns.values[a]))
        for role, at in zip(open_, in_turn, strict=False):
            columns.found[role] = at
            columns.guessed.add(role)
    if "line" not in columns.found and len(columns.free(_has_lanes)) == 1:
        columns.take("line", _has_lanes)


def _take_dates(columns: _Columns) -> None:
    for side, words, schedule in (
        ("arrival", _INBOUND, r"\bsta\b|\bsibt\b"),
        ("departure", _ONWARD, r"\bstd\b|\bsobt\b"),
    ):
        columns.take(f"{side}_date", lambda v: v.dates, words, _DATE)
        columns.take(f"{side}_date", _is_dated, f"{schedule}|^(?=.*({words})).*({_SCHEDULE})")
    columns.take("departure_date", lambda v: v.dates, _FLIGHT, _DATE)
    scans = (columns.found.get(role) for role in ("at_event", "at_area", "at_makeup"))
    first = next((columns.values[at] for at in scans if at is not None), None)
    if first is not None and first.filled and not _is_dated(first):
        of_scan = "" if "at_event" in columns.found else f"scan|{_ENTRY}"
        columns.take("scan_date", lambda v: v.dates, of_scan, _DATE)
        if "departure_date" in columns.found or len(columns.free(lambda v: v.dates)) == 1:
            columns.take("scan_date", lambda v: v.dates)
    if "scan_date" not in columns.found and not (first and _is_dated(first)):
        columns.take("departure_date", lambda v: v.dates)


def _share_distinct(cells: ColumnSample, times: ColumnSample) -> float:
    """Return the share of a column's cells that are the first of their kind on their date."""
    dates = (read and read.day_first for read in map(time_or_none, times.cells))
    pairs = [pair for pair in zip(cells.cells, dates, strict=True) if pair[0]]
    return len(set(pairs)) / len(pairs) if pairs else 1.0


def _lag(first: ColumnSample, second: ColumnSample) -> float:
    """Return the usual seconds from one column's time of day to another's in the same row."""
    pairs = zip(map(time_or_none, first.cells), map(time_or_none, second.cells), strict=True)
    lags = [(b.seconds or 0) - (a.seconds or 0) for a, b in pairs if a and b]
    return median([(lag + DAY_SECONDS / 2) % DAY_SECONDS - DAY_SECONDS / 2 for lag in lags] or [0])


def _may_be_tags(cells: ColumnSample) -> bool:
    """Tell tags from what stands under the German 'Tag', which is a day."""
    if cells.flights or cells.dates or _is_clock(cells) or _few(cells, 3):
        return False
    return cells.mostly(lambda text: any(map(str.isdigit, text))) and not cells.mostly(
        re.compile(r"\d\d?\.?(\d\d?\.)?").fullmatch
    )


def _is_clock(cells: ColumnSample) -> bool:
    """Tell times from the ten digits of a tag, which could be seconds since 1970."""
    if not cells.plainly_times:
        return False
    if not cells.mostly(str.isdigit):
        return True
    numbers = [int(text[:10]) for text in cells.filled if text.isdecimal()]
    return min(numbers) > 1.3e9 and max(numbers) - min(numbers) < 3e7


def _is_dated(cells: ColumnSample) -> bool:
    return (
        cells.mostly(lambda text: (read := time_or_none(text)) and read.dated) and not cells.flags
    )


def _few(cells: ColumnSample, most: int) -> bool:
    return len(set(cells.filled)) <= min(most, max(1, len(cells.filled) - 2))


def _knows(role: str, cells: ColumnSample) -> bool:
    return cells.mostly(lambda text: meaning_of_code(role, text), 0.5)


def _is_plainly_a_type(cells: ColumnSample) -> bool:
    meant = {meaning_of_code("bag_type", text) for text in cells.filled if len(text) > 3}
    return _few(cells, 8) and "transfer" in meant and not cells.flags


def _is_place(cells: ColumnSample) -> bool:
    return not (cells.plainly_times or cells.dates or cells.tags)


def _has_lanes(cells: ColumnSample) -> bool:
    lanes = cells.mostly(re.compile(r".*[^\W\d].*[-_ ./]\w{1,3}").fullmatch)
    return lanes and _is_place(cells) and _few(cells, 100) and not cells.mostly(could_be_personal)
