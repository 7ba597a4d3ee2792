"""Read a day's times with one order of dates and one zone, decided once for all its tables."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import datetime, timedelta

from tbp.data.tables.date_rules import decide_date_order
from tbp.data.tables.spelling import DateOrder, ParsedTime, read_spelling, time_or_none
from tbp_core.day import Problem, quoted


@dataclass(frozen=True)
class TimeReader:
    """A time reader turns texts into local times without a zone, on one offset throughout."""

    order: DateOrder = "day-first"
    offset: int | None = None
    notes: tuple[str, ...] = ()
    """They tell the reading account what was decided."""

    def read(self, text: str) -> datetime:
        """Read a date with a time, or raise ValueError with the cause."""
        parsed = read_spelling(text)
        if not parsed.dated:
            raise ValueError(f"{quoted(text)} has no date; add one, or a column named date")
        if parsed.seconds is None:
            raise ValueError(f"{quoted(text)} is a date without a time of day")
        return self.midnight(text) + self.since_midnight(parsed)

    def midnight(self, text: str) -> datetime:
        """Return the start of the date as it is written, or raise ValueError with the cause."""
        parsed = read_spelling(text)
        if not parsed.dated:
            raise ValueError(f"{quoted(text)} is not a date like 2026-03-09")
        if (day := parsed.on(self.order)) is None:
            raise ValueError(f"{quoted(text)} is no date if read {self.order}, as the others are")
        return datetime(day.year, day.month, day.day)

    def since_midnight(self, parsed: ParsedTime) -> timedelta:
        own = parsed.offset
        shift = 0 if own is None or self.offset is None else self.offset - own
        return timedelta(0, (parsed.seconds or 0) + 60 * shift)


def decide_time_reader(
    texts: dict[str, Problem],
    headings: Iterable[str],
    order: DateOrder | None,
    errors: list[Problem],
    warnings: list[Problem],
) -> TimeReader:
    """Decide from a day's times, each with where it stood. The first table's offset is local."""

    def at(text: str, cause: str) -> Problem:
        return replace(texts[text], cause=f"{quoted(text)} {cause}")

    found, doubt, note = decide_date_order(texts, headings)
    if order and (doubt or note):
        note = f"dates are read {order}, as you said"
    elif doubt:
        (warnings if found else errors).append(doubt)
    order, notes = order or found or "day-first", [note] if note else []

    # A text that is no time is reported when its cell is read.
    parsed_times = {text: parsed for text in texts if (parsed := time_or_none(text))}
    zoned = {text: one.offset for text, one in parsed_times.items() if one.offset is not None}
    if not zoned:
        return TimeReader(order, None, tuple(notes))
    one = next(iter(zoned))
    own = Counter(offset for text, offset in zoned.items() if texts[text].file == texts[one].file)
    local, others = own.most_common(1)[0][0], set(zoned.values())
    shown = f"UTC{'-' if local < 0 else '+'}{abs(local) // 60:02}:{abs(local) % 60:02}"
    timed = (text for text, parsed in parsed_times.items() if parsed.seconds is not None)
    bare = next((text for text in timed if text not in zoned), None)
    if bare and (len(others) > 1 or local == 0):
        errors.append(at(bare, f"has no offset, while {quoted(one)} has; give one everywhere"))
    elif bare:
        warnings.append(at(bare, f"has no offset, and is taken to be {shown} like the others"))
    elif len(others) > 1:
        odd = next(text for text, offset in zoned.items() if offset != local)
        warnings.append(at(odd, f"has another offset; all times are shown in {shown}"))
    notes.append(f"times are shown in {shown}")
    return TimeReader(order, local, tuple(notes))
