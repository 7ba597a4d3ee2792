"""Date the movements, keep those of one day, and give each of them all its times."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, datetime, timedelta, tzinfo
from itertools import islice

from tbp.data.importers.clocks import (
    Written,
    decide_zone,
    offset_in_words,
    offsets_in,
    says_local,
    warn_of_false_utc,
)
from tbp.data.importers.ledger import Ledger
from tbp.data.importers.profile import Profile
from tbp.data.importers.roles import SIDES, TIMES
from tbp.data.importers.rows import Movement
from tbp.data.importers.statuses import (
    is_of_other_end,
    meaning_of,
    status_words,
    time_in,
    yes_or_no,
)
from tbp.data.importers.timing import Timer, Undated, Unreadable
from tbp.data.tables.date_rules import date_inside, decide_date_order, passing_of_midnight
from tbp.data.tables.grid import plain_name
from tbp.data.tables.spelling import DateOrder, spelling_or_none, split_words_and_time
from tbp_core.day.problems import Problem, quoted
from tbp_core.day.wording import counted

OTHER_DATE = "on another date"
LONGEST_WITHOUT_A_DATE = timedelta(days=2)
LONGEST_TAXI = timedelta(minutes=45)


@dataclass(frozen=True)
class Dated:
    movements: list[Movement]
    """Those of the day, with their times as the day shows them."""
    order: DateOrder
    date: date | None
    """None where all that the files hold is taken."""


def date_movements(
    tables: Sequence[list[Movement]],
    profile: Profile,
    wanted: date | None,
    zone: tzinfo | None,
    ledger: Ledger,
) -> Dated:
    """`tables` has each table's movements."""
    tables = [movements for movements in tables if movements]
    label = tables[0][0].layout.label if len(tables) == 1 else "the files"
    order = profile.dates or _order(tables, wanted, ledger)
    due: dict[Movement, Written] = {}
    unread: dict[Movement, Unreadable] = {}
    timers, given = {}, dict[Movement, date]()
    for movements, usual in zip(tables, _usual_dates(tables, order, wanted), strict=True):
        timers[movements[0].layout.label] = timer = Timer(order, usual)
        due |= _due(movements, timer, unread, given, ledger)
    ledger.raise_errors()
    layouts = [movements[0].layout for movements in tables]
    is_local = any(one.is_us for one in layouts) or all(map(says_local, layouts))
    said = profile.times or ("local" if is_local else "")
    # Actual and estimated times may have an offset where the schedule has none.
    others = offsets_in(one.cell(name) for one in islice(due, 1000) for name in TIMES[1:])
    clocks = decide_zone(list(due.values()), others, zone, said, label, ledger)
    if zone and not profile.times:
        warn_of_false_utc(layouts, ledger)
    local = {one: clocks.local(time) for one, time in due.items()}
    dates = {one: given.get(one, time.date()) for one, time in local.items()}
    if clocks.airport:  # a date given for times in UTC says nothing of the local one
        dates |= {one: local[one].date() for one in given if local[one] != due[one].wall}
    ledger.dates.update(dates.values())
    if not unread or profile.unreadable == "skip" or wanted:
        wanted = wanted or _date_to_take(dates, due, profile, label, ledger)
    for one, day in dates.items():
        one.fate = OTHER_DATE if wanted and day != wanted else ""
    kept = [one for one in due if not one.fate]
    own = {plain_name(words): meaning for words, meaning in profile.statuses.items()}
    offsets = Counter(clocks.offset_at(due[one]) for one in kept)
    shown = offsets.most_common(1)[0][0] if kept else timedelta()
    for one in kept:
        timer = timers[one.layout.label]
        timer.zone = clocks
        try:
            _read_times(one, due[one], timer, shown, own, ledger)
        except Unreadable as fault:
            unread[one] = Unreadable(fault.problem)
    _report_unread(unread, wanted, profile, ledger)
    if len(offsets) > 1:
        cause = f"the clocks change; all times are shown in {offset_in_words(shown)}"
        ledger.warn(label, f"{cause}, so that durations are right")
    elif clocks.airport or any(due[one].offset for one in kept):
        ledger.note("", f"times are shown in {offset_in_words(shown)}")
    for timer in timers.values():
        for one in timer.placeholders:
            cause = f"{quoted(one.cell('actual'))} cannot be its time, and was taken to mean none"
            ledger.warnings.append(one.problem("actual", cause))
    _require_both_sides(kept, dates, wanted, label, ledger)
    return Dated([one for one in kept if not one.fate], order, wanted)


def _order(tables: Sequence[list[Movement]], wanted: date | None, ledger: Ledger) -> DateOrder:
    places, headings = dict[str, Problem](), list[str]()
    for movements in tables:
        layout = movements[0].layout
        headings += [layout.table.headings[at] for at in layout.columns.values()]
        for one in movements:
            for name in ("date", "title_date", *TIMES, "seen_at"):
                if (text := one.cell(name)) not in places and spelling_or_none(text):
                    places[text] = one.problem(name, "")
    dated = (read for read in map(spelling_or_none, places) if read and read.dated)
    if all(t[0].layout.is_us for t in tables) and all(read.month_first for read in dated):
        return "month-first"
    order, doubt, note = decide_date_order(places, headings, wanted)
    if doubt:
        (ledger.warnings if order else ledger.errors).append(doubt)
    if note:
        ledger.note("", note)
    ledger.raise_errors()
    return order or "day-first"


def _usual_dates(
    tables: Sequence[list[Movement]], order: DateOrder, wanted: date | None
) -> list[date | None]:
    """For times without a date. One in a title or name may be the day of the export, so the date
    that is asked for goes first, unless tables have different ones: then each is a day."""

    def named(first: Movement) -> date | None:
        sheet = first.layout.table.sheet
        text = first.cell("title_date") or date_inside(sheet.name) or date_inside(sheet.file.stem)
        return read.on(order) if (read := spelling_or_none(text)) else None

    dates = [named(movements[0]) for movements in tables]
    several = len(set(filter(None, dates))) > 1
    return [(own or wanted) if several else (wanted or own) for own in dates]


def _due(
    movements: list[Movement],
    timer: Timer,
    unread: dict[Movement, Unreadable],
    given: dict[Movement, date],
    ledger: Ledger,
) -> dict[Movement, Written]:
    due = {}
    for one in movements:
        try:
            if time := timer.due(one):
                due[one] = time
            elif one.layout.shape == "turns" and not one.cell("flight"):
                one.fate = f"with no {one.side}"
            else:
                one.fate = "skipped: no time at all"
                cause = "is empty, and the row has no other time, so it was left out"
                ledger.warnings.append(one.problem("scheduled", cause))
        except Undated as fault:
            ledger.errors.append(fault.problem)
            return {}
        except Unreadable as fault:
            unread[one] = fault
    undated = [one for one in due if not (one.cell("date") or _has_date(one))]
    if undated and timer.usual_date:
        source = undated[0].source
        count = counted(len(undated), "time")
        ledger.note(source, f"{count} without a date put on {timer.usual_date}")
        if len(undated) == len(due) and undated[0].layout.shape not in ("legs", "turns"):
            midnight = datetime.combine(timer.usual_date, datetime.min.time())
            turn, eve = passing_of_midnight([due[one].wall - midnight for one in undated])
            given |= dict.fromkeys(undated, timer.usual_date)
            if turn:
                moved, days = (undated[:turn], -1) if eve else (undated[turn:], 1)
                due |= {one: due[one].later(days) for one in moved}
                ledger.note(source, f"from row {undated[turn].row} on, times are past midnight")
    return due


def _has_date(one: Movement) -> bool:
    texts = [one.cell(name) for name in TIMES] + [one.leaving.get("scheduled", "")]
    return any(read and read.dated for read in map(spelling_or_none, texts))


def _date_to_take(
    dates: Mapping[Movement, date],
    due: Mapping[Movement, Written],
    profile: Profile,
    label: str,
    ledger: Ledger,
) -> date | None:
    """None for all: a day of operations may run past midnight."""
    if len(ledger.dates) < 2:
        return None
    planned = [one for one in due if one.cell("scheduled")] or list(due)
    times = [due[one].wall for one in planned]
    flown = {(one.side, one.cell("flight"), due[one].wall) for one in planned if one.cell("flight")}
    repeats = len({(side, name, wall.time()) for side, name, wall in flown}) < 0.8 * len(flown)
    legs = any(one.layout.shape in ("legs", "turns") for one in planned)
    legs &= len({dates[one] for one in planned if one.side == "arrival"}) > 1
    if not (legs or repeats or max(times) - min(times) > LONGEST_WITHOUT_A_DATE):
        own = {dates[one] for one in planned}
        if len(own) == 1:
            return own.pop()
        if len(planned) == len(due) or ledger.dates.keys() == own:
            ledger.note("", f"the flights cover {_covered(ledger.dates)}, and all were taken")
            return None
    if profile.date in ledger.dates:
        cause = f"{_covered(ledger.dates)} is covered, and the profile's {profile.date} was taken"
        ledger.warn(label, f"{cause}; --date chooses another")
        return profile.date
    raise ledger.refuse(label, f"choose a date (it covers {_covered(ledger.dates)})")


def _covered(dates: Iterable[date]) -> str:
    ordered = sorted(dates)
    return " to ".join(map(str, dict.fromkeys(ordered[:1] + ordered[-1:]))) or "no date"


def _read_times(
    one: Movement,
    due: Written,
    timer: Timer,
    shown: timedelta,
    own: Mapping[str, str],
    ledger: Ledger,
) -> None:
    status = one.cell("status")
    meaning = meaning_of(status, one.side, own)
    if meaning is None:
        ledger.unknown_statuses[status_words(status)] += 1
    on_its_way = one.side == "arrival" and one.layout.shape != "turns"
    if meaning == "operated" and on_its_way and is_of_other_end(status, one.side):
        meaning = own.get(plain_name(status_words(status)), "pending")
    # A cancellation is often written where the time would be.
    for name in TIMES[1:]:
        words, time = split_words_and_time(one.cell(name))
        if not time and (said := meaning_of(words, one.side, own)):
            one.cells[name], meaning = "", meaning or said
    for flag in ("diverted", "cancelled"):
        if (raised := yes_or_no(one.cell(flag))) is None:
            cause = f"{quoted(one.cell(flag))} is neither yes nor no"
            raise Unreadable(one.problem(flag, cause))
        meaning = flag if raised else meaning
    one.status = meaning or ""
    text = time_in(status, one.side)
    in_status = timer.time(one, "status", due, text) if text else None
    latest, done = timer.time(one, "latest", due), meaning != "pending"
    actual = timer.actual(one, due)
    if not actual and (runway := timer.time(one, "runway", due)):
        # The latest time is the one at the stand if it lies a taxi away from the runway's.
        taxi = latest and (latest - runway if one.side == "arrival" else runway - latest)
        one.by_runway = not (meaning == "operated" and taxi and timedelta() < taxi < LONGEST_TAXI)
        actual = runway if one.by_runway else latest
    if meaning == "operated":
        actual = actual or in_status or latest
    elif done and "actual" not in one.cells and meaning != "diverted":
        actual = actual or latest
    never = meaning == "cancelled" or (one.cell("reached") and not yes_or_no(one.cell("reached")))
    times = (
        timer.zone.instant(due),
        None if never else actual,
        timer.time(one, "estimated", due) or latest or in_status,
        timer.time(one, "seen_at", due),
    )
    one.scheduled, one.actual, one.estimated, one.seen_at = (t and t + shown for t in times)


def _report_unread(
    unread: Mapping[Movement, Unreadable], wanted: date | None, profile: Profile, ledger: Ledger
) -> None:
    for one, fault in unread.items():
        if wanted and fault.near and abs(fault.near - wanted) > timedelta(days=1):
            one.fate = OTHER_DATE
        else:
            one.fate = "skipped: a cell cannot be read"
            skip = profile.unreadable == "skip"
            (ledger.warnings if skip else ledger.errors).append(fault.problem)
    ledger.raise_errors()


def _require_both_sides(
    kept: list[Movement],
    dates: Mapping[Movement, date],
    wanted: date | None,
    label: str,
    ledger: Ledger,
) -> None:
    for side in SIDES:
        if not any(one.side == side and not one.fate for one in kept):
            own = {day for one, day in dates.items() if one.side == side}
            cause = f" on {wanted} (it covers {_covered(own)})" if wanted and own else ""
            raise ledger.refuse(label, f"has no {side}s{cause}")


def warn_of_missing_night(movements: list[Movement], dated: Dated, ledger: Ledger) -> None:
    """A file of legs is cut by the day that they left."""
    legs = [one for one in movements if one.layout.shape == "legs"]
    left = filter(None, map(spelling_or_none, {one.cell("date") for one in legs}))
    first = min(filter(None, (read.on(dated.order) for read in left)), default=None)
    if first and first >= min(one.scheduled for one in dated.movements if one.scheduled).date():
        cause = "has no flights of the day before, so overnight arrivals are missing"
        ledger.warn(legs[0].layout.label, cause)
