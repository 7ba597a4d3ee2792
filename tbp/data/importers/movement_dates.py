"""Date the movements, keep those of one day, and give each of them all its times."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from datetime import date, datetime, timedelta, tzinfo

from tbp.data.importers.movement_times import MissingDate, TimeResolver, UnreadableCell
from tbp.data.importers.movements import HOW_TO_DECODE, Movement
from tbp.data.importers.profile import Profile
from tbp.data.importers.report import ImportReport
from tbp.data.importers.roles import SIDES, TIMES
from tbp.data.importers.statuses import (
    is_of_other_end,
    is_on_runway,
    meaning_of,
    status_words,
    time_in,
    yes_or_no,
)
from tbp.data.importers.time_zones import WallTime, decide_zone, offset_in_words, warn_of_false_utc
from tbp.data.tables.date_rules import date_inside, decide_date_order, passing_of_midnight
from tbp.data.tables.grid import plain_name
from tbp.data.tables.spelling import DateOrder, split_words_and_time, time_or_none
from tbp_core.day import Problem, counted, quoted

OTHER_DATE = "on another date"
LONGEST_WITHOUT_A_DATE = timedelta(days=2)
LONGEST_TAXI = timedelta(minutes=45)


def date_movements(
    tables: Sequence[list[Movement]],
    profile: Profile,
    wanted: date | None,
    zone: tzinfo | None,
    report: ImportReport,
    around: list[Movement] | None = None,
) -> tuple[list[Movement], DateOrder]:
    """Return the dated movements of the `wanted` date or the only day, and the order of dates.

    If there is a list `around`, it is given those of the date before and the two after.
    """
    tables = [movements for movements in tables if movements]
    label = tables[0][0].layout.label if len(tables) == 1 else "the files"
    order = profile.dates or _order(tables, wanted, report)
    due: dict[Movement, WallTime] = {}
    unread: dict[Movement, UnreadableCell] = {}
    resolvers, given = {}, dict[Movement, date]()
    for movements, usual in zip(tables, _usual_dates(tables, order, wanted), strict=True):
        resolvers[movements[0].layout.label] = resolver = TimeResolver(order, usual)
        due |= _due(movements, resolver, unread, given, report)
    report.raise_errors()
    layouts = [movements[0].layout for movements in tables]
    clocks = decide_zone(due, layouts, zone, profile.times, label, report)
    if zone and not profile.times:
        warn_of_false_utc(layouts, report)
    local = {one: clocks.local(time) for one, time in due.items()}
    dates = {one: given.get(one, time.date()) for one, time in local.items()}
    if clocks.airport:  # a date given for times in UTC says nothing of the local one
        dates |= {one: local[one].date() for one in given if local[one] != due[one].wall}
    report.dates.update(dates.values())
    if not unread or profile.unreadable == "skip" or wanted:
        wanted = wanted or _date_to_take(dates, due, profile, label, report)
    for one, day in dates.items():
        one.fate = OTHER_DATE if wanted and day != wanted else ""
    kept = [one for one in due if not one.fate]
    own = {plain_name(words): meaning for words, meaning in profile.statuses.items()}
    offsets = Counter(clocks.offset_at(due[one]) for one in kept)
    shown = offsets.most_common(1)[0][0] if kept else timedelta()
    for resolver in resolvers.values():
        resolver.zone = clocks
    for one in kept:
        resolver = resolvers[one.layout.label]
        try:
            _read_times(one, due[one], resolver, shown, own, report)
        except UnreadableCell as fault:
            unread[one] = UnreadableCell(fault.problem)
    _report_unread(unread, wanted, profile, report)
    if len(offsets) > 1:
        cause = f"the clocks change; all times are shown in {offset_in_words(shown)}"
        report.warn(label, f"{cause}, so that durations are right")
    elif clocks.airport or any(due[one].offset for one in kept):
        report.note("", f"times are shown in {offset_in_words(shown)}")
    for resolver in resolvers.values():
        for one in resolver.placeholders:
            cause = f"{quoted(one.cell('actual'))} cannot be its time, and was taken to mean none"
            report.warnings.append(one.problem("actual", cause))
    _require_both_sides(kept, dates, wanted, label, report)
    if around is not None and wanted:
        for one in (one for one in due if one.fate and -1 <= (dates[one] - wanted).days <= 2):
            with suppress(UnreadableCell):  # that is for its own date to report
                _read_times(one, due[one], resolvers[one.layout.label], shown, own, ImportReport())
                around.append(one)
    return [one for one in kept if not one.fate], order


def _order(
    tables: Sequence[list[Movement]], wanted: date | None, report: ImportReport
) -> DateOrder:
    places, headings = dict[str, Problem](), list[str]()
    for movements in tables:
        layout = movements[0].layout
        headings += [layout.table.headings[at] for at in layout.columns.values()]
        for one in movements:
            for name in ("date", "title_date", *TIMES, "seen_at"):
                if (text := one.cell(name)) not in places and time_or_none(text):
                    places[text] = one.problem(name, "")
    readable = (read.month_first for read in map(time_or_none, places) if read and read.dated)
    if all(t[0].layout.source.dates_month_first for t in tables) and all(readable):
        return "month-first"
    order, doubt, note = decide_date_order(places, headings, wanted)
    if doubt:
        (report.warnings if order else report.errors).append(doubt)
    if note:
        report.note("", note)
    report.raise_errors()
    return order or "day-first"


def _usual_dates(
    tables: Sequence[list[Movement]], order: DateOrder, wanted: date | None
) -> list[date | None]:
    """Return each table's date for times without one.

    A title's or name's may be the export's, so the wanted date goes first, unless the tables
    differ.
    """

    def named(first: Movement) -> date | None:
        sheet = first.layout.table.sheet
        text = first.cell("title_date") or date_inside(sheet.name) or date_inside(sheet.file.stem)
        return read.on(order) if (read := time_or_none(text)) else None

    dates = [named(movements[0]) for movements in tables]
    several = len(set(filter(None, dates))) > 1
    return [(own or wanted) if several else (wanted or own) for own in dates]


def _due(
    movements: list[Movement],
    resolver: TimeResolver,
    unread: dict[Movement, UnreadableCell],
    given: dict[Movement, date],
    report: ImportReport,
) -> dict[Movement, WallTime]:
    due = {}
    for one in movements:
        try:
            if time := resolver.due(one):
                due[one] = time
            elif one.layout.shape == "turns" and not one.cell("flight"):
                one.fate = f"with no {one.side}"
            else:
                one.fate = "skipped: no time at all"
                cause = "is empty, and the row has no other time, so it was left out"
                report.warnings.append(one.problem("scheduled", cause))
        except MissingDate as fault:
            report.errors.append(fault.problem)
            return {}
        except UnreadableCell as fault:
            unread[one] = fault
    undated = [one for one in due if not (one.cell("date") or _has_date(one))]
    if undated and resolver.usual_date:
        source = undated[0].source
        count = counted(len(undated), "time")
        report.note(source, f"{count} without a date put on {resolver.usual_date}")
        if len(undated) == len(due) and undated[0].layout.shape not in ("legs", "turns"):
            midnight = datetime.combine(resolver.usual_date, datetime.min.time())
            turn, eve = passing_of_midnight([due[one].wall - midnight for one in undated])
            given |= dict.fromkeys(undated, resolver.usual_date)
            if turn:
                moved, days = (undated[:turn], -1) if eve else (undated[turn:], 1)
                due |= {one: due[one].later(days) for one in moved}
                report.note(source, f"from row {undated[turn].row} on, times are past midnight")
    return due


def _has_date(one: Movement) -> bool:
    texts = [one.cell(name) for name in TIMES] + [one.first_half.get("scheduled", "")]
    return any(read and read.dated for read in map(time_or_none, texts))


def _date_to_take(
    dates: Mapping[Movement, date],
    due: Mapping[Movement, WallTime],
    profile: Profile,
    label: str,
    report: ImportReport,
) -> date | None:
    """Choose a date, or None for all, as a day of operations may run past midnight."""
    if len(report.dates) < 2:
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
        if len(planned) == len(due) or report.dates.keys() == own:
            report.note("", f"the flights cover {_covered(report.dates)}, and all were taken")
            return None
    if profile.date in report.dates:
        cause = f"{_covered(report.dates)} is covered, and the profile's {profile.date} was taken"
        report.warn(label, f"{cause}; --date chooses another")
        return profile.date
    raise report.refuse(label, f"choose a date (it covers {_covered(report.dates)})")


def _covered(dates: Iterable[date]) -> str:
    ordered = sorted(dates)
    return " to ".join(map(str, dict.fromkeys(ordered[:1] + ordered[-1:]))) or "no date"


def _read_times(
    one: Movement,
    due: WallTime,
    resolver: TimeResolver,
    shown: timedelta,
    own: Mapping[str, str],
    report: ImportReport,
) -> None:
    status = one.cell("status")
    meaning = meaning_of(status, one.side, own)
    if meaning is None:
        report.unknown_statuses[status_words(status)] += 1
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
            cause = f"{quoted(one.cell(flag))} is neither yes nor no; {HOW_TO_DECODE}"
            raise UnreadableCell(one.problem(flag, cause))
        meaning = flag if raised else meaning
    one.status = meaning or ""
    text = time_in(status, one.side)
    in_status = resolver.time(one, "status", due, text) if text else None
    latest, done = resolver.time(one, "latest", due), meaning != "pending"
    actual = resolver.actual(one, due)
    if not actual and (runway := resolver.time(one, "runway", due)):
        # The latest time is the one at the stand if it lies a taxi away from the runway's.
        taxi = latest and (latest - runway if one.side == "arrival" else runway - latest)
        one.by_runway = not (meaning == "operated" and taxi and timedelta() < taxi < LONGEST_TAXI)
        actual = runway if one.by_runway else latest
    if meaning == "operated":
        one.by_runway |= bool(in_status and not actual and is_on_runway(status))
        actual = actual or in_status or latest
    elif done and "actual" not in one.cells and meaning != "diverted":
        actual = actual or latest
    never = meaning == "cancelled" or (one.cell("reached") and not yes_or_no(one.cell("reached")))
    times = (
        resolver.zone.instant(due),
        None if never else actual,
        resolver.time(one, "estimated", due) or latest or in_status,
        resolver.time(one, "seen_at", due),
    )
    one.scheduled, one.actual, one.estimated, one.seen_at = (t and t + shown for t in times)


def _report_unread(
    unread: Mapping[Movement, UnreadableCell],
    wanted: date | None,
    profile: Profile,
    report: ImportReport,
) -> None:
    for one, fault in unread.items():
        if wanted and fault.near and abs(fault.near - wanted) > timedelta(days=1):
            one.fate = OTHER_DATE
        else:
            one.fate = "skipped: a cell cannot be read"
            skip = profile.unreadable == "skip"
            (report.warnings if skip else report.errors).append(fault.problem)
    report.raise_errors()


def _require_both_sides(
    kept: list[Movement],
    dates: Mapping[Movement, date],
    wanted: date | None,
    label: str,
    report: ImportReport,
) -> None:
    for side in SIDES:
        if not any(one.side == side and not one.fate for one in kept):
            own = {day for one, day in dates.items() if one.side == side}
            cause = f" on {wanted} (it covers {_covered(own)})" if wanted and own else ""
            raise report.refuse(label, f"has no {side}s{cause}")


def warn_of_missing_night(
    movements: list[Movement], kept: list[Movement], order: DateOrder, report: ImportReport
) -> None:
    """Warn if a file of legs, which is cut by the day that they left, lacks the day before."""
    legs = [one for one in movements if one.layout.shape == "legs"]
    left = filter(None, map(time_or_none, {one.cell("date") for one in legs}))
    first = min(filter(None, (read.on(order) for read in left)), default=None)
    if first and first >= min(one.scheduled for one in kept if one.scheduled).date():
        cause = "has no flights of the day before, so overnight arrivals are missing"
        report.warn(legs[0].layout.label, cause)
