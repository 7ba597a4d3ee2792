"""Decide which time zone a flight list is in, once for all of it."""

import re
import zoneinfo
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta, timezone, tzinfo
from itertools import islice
from typing import NamedTuple

from tbp.data.importers.layout import Layout
from tbp.data.importers.movements import Movement
from tbp.data.importers.report import ImportReport
from tbp.data.importers.roles import TIMES
from tbp.data.importers.vocabulary import parse_heading
from tbp.data.tables.spelling import time_or_none
from tbp_core.day import counted, quoted, suggestion

BARE_ARE_LOCAL = "bare times are local"
"""A set-up's zone says this. Unlike "local", it leaves times that are marked as UTC in UTC."""
_OFFSET = re.compile(r"(?:UTC|GMT)? ?([+-])(\d\d?)(?::?([0-5]\d))?", re.IGNORECASE)
# Few airports have a wave between these hours, and so they show whether times are local.
NIGHT = range(1, 5)
ENOUGH_TO_TELL = 50


class WallTime(NamedTuple):
    """A wall time is a date and time as written, with its offset in minutes if it had one."""

    wall: datetime
    offset: int | None

    def later(self, days: int) -> "WallTime":
        return WallTime(self.wall + timedelta(days), self.offset)


@dataclass(frozen=True)
class Zone:
    """A zone puts all times on one axis, so that durations stay right when the clocks change."""

    airport: tzinfo | None = None
    bare: int | None = 0
    """Times without an offset have this one; None stands for the airport's at that time."""
    usual: int = 0
    """Most times have this offset, which stands in where the airport's zone is not known."""
    false_utc: bool = False
    """Times that are marked as UTC are local."""

    def instant(self, time: WallTime) -> datetime:
        unmarked = time.offset is None or (self.false_utc and not time.offset)
        offset = self.bare if unmarked else time.offset
        if offset is None and self.airport:
            return time.wall - (self.airport.utcoffset(time.wall) or timedelta())
        return time.wall - timedelta(minutes=offset or 0)

    def offset_at(self, time: WallTime) -> timedelta:
        """Return the offset of the airport's clocks at that time."""
        if self.airport:
            utc = self.instant(time)
            return self.airport.fromutc(utc.replace(tzinfo=self.airport)).replace(tzinfo=None) - utc
        summer = time.offset is not None and abs(time.offset - self.usual) <= 60
        return timedelta(minutes=(time.offset or 0) if summer else self.usual)

    def local(self, time: WallTime) -> datetime:
        return self.instant(time) + self.offset_at(time)


def zone_named(name: str) -> tzinfo:
    """Return a zone like America/Toronto or UTC-5, or raise ValueError with the cause."""
    if (fixed := _OFFSET.fullmatch(name.strip().replace("−", "-"))) and int(fixed[2]) <= 14:
        minutes = 60 * int(fixed[2]) + int(fixed[3] or 0)
        return timezone(timedelta(minutes=minutes if fixed[1] == "+" else -minutes))
    known = {zone.casefold(): zone for zone in sorted(zoneinfo.available_timezones())}
    wanted = name.strip().replace(" ", "_").casefold()
    if wanted in known:
        return zoneinfo.ZoneInfo(known[wanted])
    cities = [zone for key, zone in known.items() if key.endswith(f"/{wanted}")]
    hint = f"; did you mean {quoted(cities[0])}?" if cities else suggestion(name, known.values())
    raise ValueError(f"{quoted(name)} is no time zone like America/Toronto or UTC-5{hint}")


def offset_in_words(offset: timedelta) -> str:
    """Spell an offset like UTC+01:00."""
    return timezone(offset).tzname(None)


def _offsets_in(texts: Iterable[str]) -> Counter[int]:
    """Count the offsets from UTC, in minutes, that some times carry."""
    return Counter(t.offset for t in map(time_or_none, texts) if t and t.offset is not None)


def _says_local(layout: Layout) -> bool:
    """Say whether a heading or title calls times local, or each stands a second time in UTC."""
    table = layout.table
    every = [parse_heading(heading).ideas for heading in table.headings]
    above = parse_heading(" ".join(cell for row in table.titles for cell in row)).ideas
    return all(
        "utc" not in every[at]
        and not _offsets_in(table.values[at].filled)
        and ("local" in every[at] | above or every[at] | {"utc"} in every)
        for at in layout.columns_of("scheduled")
    )


def warn_of_false_utc(layouts: Iterable[Layout], report: ImportReport) -> None:
    """Warn where a flight API may have put +00:00 after local times, and the zone beside them."""
    for layout in layouts:
        samples = [layout.table.values[at] for at in layout.columns_of("scheduled")]
        cells = [cell for sample in samples for cell in sample.filled]
        zoned = any("zone" in parse_heading(heading).ideas for heading in layout.table.headings)
        if zoned and cells and all(cell.endswith("+00:00") for cell in cells):
            cause = "times end in +00:00 and were moved from UTC, but some flight APIs write that"
            report.warn(layout.label, f"{cause} after local times. If so, say --times local")


def decide_zone(
    due: Mapping[Movement, WallTime],
    layouts: Sequence[Layout],
    airport: tzinfo | None,
    said: str,
    label: str,
    report: ImportReport,
) -> Zone:
    """Decide how to move times. `said` is what bare times are, or "" if that is unsaid."""
    by_source = any(one.source.times_are_local for one in layouts)
    if not said and (by_source or all(map(_says_local, layouts))):
        said = "local"
    # Actual and estimated times may have an offset where the schedule has none.
    others = _offsets_in(one.cell(name) for one in islice(due, 1000) for name in TIMES[1:])
    offsets = Counter(time.offset for time in due.values() if time.offset is not None) or others
    bare = [time for time in due.values() if time.offset is None]
    usual = offsets.most_common(1)[0][0] if offsets else 0
    ask = "give the airport's time zone (--timezone)"
    if airport is None:
        if bare and offsets and (usual == 0 or len(offsets) > 1):
            raise report.refuse(label, f"some times have an offset and some have none; {ask}")
        if set(offsets) == {0} or (said == "utc" and not offsets):
            cause = "times are in UTC, so the day is cut and shown in UTC"
            report.warn(label, f"{cause}; unless that is local time, {ask}")
        elif bare and offsets:
            shown = offset_in_words(timedelta(minutes=usual))
            report.warn(label, f"times without an offset are taken to be {shown} like the others")
        return Zone(None, usual, usual)
    as_utc, as_local = Zone(airport, 0), Zone(airport, None)
    if said == "local" and not bare and set(offsets) == {0}:
        report.warn(label, "times are marked as UTC, but were taken as local, as you said")
        return Zone(airport, None, false_utc=True)
    if not bare or said or offsets:
        return as_utc if said == "utc" else as_local
    moved, unmoved = (sum(z.local(t).hour in NIGHT for t in bare) for z in (as_utc, as_local))
    if len(bare) >= ENOUGH_TO_TELL and moved > 1.3 * unmoved + 0.01 * len(bare):
        cause = (
            f"times carry no zone, and were taken as local already: read as UTC, "
            f"{counted(moved, 'flight')} would fall between 01:00 and 05:00, not {unmoved:,}. If "
            "they are UTC, say --times utc"
        )
        report.warn(label, cause)
        return as_local
    cause = f"times carry no zone, and were taken as UTC and moved to {airport}"
    report.warn(label, f"{cause}. If they are local already, say --times local")
    return as_utc
