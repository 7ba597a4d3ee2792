"""Parse a date, a time of day or both in any spelling. `date_rules.py` settles what is open."""

import re
import unicodedata
from datetime import UTC, date, datetime, timedelta
from functools import lru_cache
from typing import Literal, NamedTuple

from tbp_core.day import quoted

DateOrder = Literal["day-first", "month-first"]
DATE_ORDERS: tuple[DateOrder, ...] = ("day-first", "month-first")
DAY_SECONDS = 86_400

# fmt: off
_MONTHS = {
    name: number
    for number, names in enumerate((
        "jan ene gen", "feb fev fév", "mar mär mrz mrt", "apr abr avr", "may mai mag mei",
        "jun juin giu", "jul juil lug", "aug ago aoû", "sep set", "oct okt out ott", "nov",
        "dec dez dic déc",
    ), 1)
    for name in names.split()
}
# fmt: on
_YEAR = r"(?P<year>\d{4}|\d\d)"
_MONTH_NAME = r"(?P<month>[a-zäéûç]{3,10})\.?"
_DATES = (
    r"(?P<year>\d{4})[-/.](?P<month>\d\d?)[-/.](?P<day>\d\d?)",
    r"(?P<year>\d{4}) ?[年년] ?(?P<month>\d\d?) ?[月월] ?(?P<day>\d\d?) ?[日일]",
    r"(?P<year>(?:19|20)\d\d)(?P<month>\d\d)(?P<day>\d\d)",
    rf"(?P<day>\d\d?)\. ?(?P<month>\d\d?)\. ?{_YEAR}",
    rf"(?P<first>\d\d?)/(?P<second>\d\d?)/{_YEAR}",
    r"(?P<first>\d\d?)-(?P<second>\d\d?)-(?P<year>\d{4})",
    rf"(?P<day>\d\d?)\.?[ /-]?(?:de )?{_MONTH_NAME}[ /-]?(?:de )?{_YEAR}",
    rf"{_MONTH_NAME} (?P<day>\d\d?),? (?P<year>\d{{4}})",
)
_CLOCK = (
    r"(?:(?P<h>\d\d?)(?::|h|\.(?=\d\d))(?P<m>\d\d?)(?:[:.](?P<s>\d\d(?:[.,]\d+)?))?"
    r"|(?P<digits>\d{1,4}|\d{6})(?:[.,]0+)?)"
    r" ?(?:(?P<half>[AP])\.?M\.?|LT?|h|hrs|Uhr)?"
    r" ?(?P<offset>Z|UTC|GMT|(?:UTC|GMT)?[+-]\d\d(?::?[0-5]\d)?)?"
    r" ?(?:\(?(?P<later>[+-][0-3])d?\)?)?"
)
_WEEKDAY = (
    r"(?:(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*|mo|di|mi|do|fr|sa|so|(?:diens|donners|frei|sams"
    r"|sonn)tag|mittwoch|(?:lun|mar|mercre|jeu|vendre|same)di|dimanche|lunes|martes|mi[eé]rcoles"
    r"|jueves|viernes|s[aá]bado|domingo|[a-zç]+-feira|lun|mer|jeu|ven|sam|dim)\.?,? )?"
)
_FLAGS = re.IGNORECASE | re.ASCII
_PATTERNS = [
    re.compile(pattern, _FLAGS)
    for pattern in (
        *(rf"{_WEEKDAY}{day}(?:(?:T|,? |(?<=[日일])){_CLOCK})?" for day in _DATES),
        rf"{_DATES[2]}(?=\d{{4}}){_CLOCK}",
        rf"(?:(?P<days>\d) days?,? )?T?{_CLOCK}",
        *(rf"{_CLOCK},? \(?{day}\)?" for day in _DATES),
    )
]
_SPREADSHEET_DAYS = re.compile(r"[2-7]\d{4}([.,]\d+)?|0[.,]\d{3,}", re.ASCII)
_EPOCH = re.compile(r"(1\d{9}|[5-9]\d{8})(?:\d{3})?(?:\.\d+)?", re.ASCII)
_FIRST_CLOCK = re.compile(
    r"(?<![\d:])\d\d?[:h]\d\d|^\D*(?<![\w:/.-])\d{4}$|(?:\d{4}|[./-]\d\d) \d{4}$", re.ASCII
)
_NOTHING = re.compile(
    r"[\W_]*|n/?a|nan|nat|null|none|nil|\\n|tb[acd]|unknown|#n/a|(?:0000-00-00|0001-01-01).*"
    r"|1970-01-01[ T]00:00.*",
    re.IGNORECASE,
)


class ParsedTime(NamedTuple):
    """A parsed time is all that one text says of a date and a time."""

    day_first: date | None
    month_first: date | None
    """Both are None for a time of day alone."""
    seconds: int | None
    """They count from that date's midnight, so 00:10+1 is over a day. A date alone has None."""
    offset: int | None = None
    """It is in minutes east of UTC."""
    has_am_pm: bool = False
    says_day: bool = False
    """It says how many days later it is, as 00:10+1 does."""

    @property
    def dated(self) -> bool:
        return bool(self.day_first or self.month_first)

    def on(self, order: DateOrder) -> date | None:
        return self.day_first if order == "day-first" else self.month_first


def says_nothing(text: str) -> bool:
    """Say whether a cell is empty or stands for that: a dash, N/A, NULL, TBD or a zero date."""
    return bool(_NOTHING.fullmatch(text.strip()))


@lru_cache(maxsize=50_000)
def read_spelling(text: str) -> ParsedTime:
    """Parse a text, or raise ValueError with the cause. A bare 804 is the time 08:04."""
    spaced = " ".join(unicodedata.normalize("NFKC", text[:200]).split())
    if _SPREADSHEET_DAYS.fullmatch(spaced):
        days, seconds = divmod(round(DAY_SECONDS * float(spaced.replace(",", "."))), DAY_SECONDS)
        day = date(1899, 12, 30) + timedelta(days) if days > 1 else None
        return ParsedTime(day, day, seconds)
    if epoch := _EPOCH.fullmatch(spaced):
        day = datetime.fromtimestamp(int(epoch[1]), UTC).date()
        return ParsedTime(day, day, int(epoch[1]) % DAY_SECONDS, 0)
    match = next(filter(None, (pattern.fullmatch(spaced) for pattern in _PATTERNS)), None)
    if match is None:
        raise ValueError(f"{quoted(text)} is not a date and time like 2026-03-09 08:04:00")
    if (parsed := _from_parts(match.groupdict())) is None:
        what = "date and time" if "year" in match.groupdict() else "time"
        raise ValueError(f"{quoted(text)} is not a {what} that exists")
    return parsed


@lru_cache(maxsize=10_000)  # `read_spelling` keeps no refusals, and most texts here are words
@lru_cache(maxsize=200_000)
def time_or_none(text: str) -> ParsedTime | None:
    """Parse a text, or return None if it is no date or time."""
    try:
        return read_spelling(text)
    except ValueError:
        return None


def split_words_and_time(text: str) -> tuple[str, str]:
    """Split 'At gate 08:34 (10/03/2026)' into 'At gate' and the rest. Either may be empty."""
    if time_or_none(text):
        return "", text
    starts = [found.start() for found in re.finditer(r"(?<![\d:/.-])\d", text[:100])]
    for start in starts if _FIRST_CLOCK.search(text[:100]) else ():
        time = text[start:].strip()
        for tried in (time, time.removesuffix(")")):
            if (found := time_or_none(tried)) and found.seconds is not None:
                return text[:start].strip(" :-(,@"), tried
    return text, ""


def _from_parts(parts: dict[str, str | None]) -> ParsedTime | None:
    days: tuple[date | None, date | None] = None, None
    later = int(parts.get("later") or parts.get("days") or 0)
    year = parts.get("year") or ""
    if parts.get("first"):
        one, two = str(parts["first"]), str(parts["second"])
        days = _date(year, two, one), _date(year, one, two)
    elif year:
        days = (only := _date(year, str(parts["month"]), str(parts["day"]))), only
    if not (parts["h"] or parts["digits"]):
        return ParsedTime(*days, None) if any(days) else None
    if year in ("1899", "1900"):  # a spreadsheet's way to hold a time of day, or one past 24:00
        year, later = "", int(year == "1900")
    if digits := parts["digits"]:
        digits = digits.zfill(4)
        hour, minute, second = int(digits[:2]), int(digits[2:4]), float(digits[4:] or 0)
    else:
        hour, minute = int(str(parts["h"])), int(str(parts["m"]))
        second = float((parts["s"] or "0").replace(",", "."))
    # Rosters count on past midnight, as in 25:30, but not beside a date in the same cell.
    latest = (24, 0, 0) if year or digits else (36, 0, 0)
    valid = minute < 60 and second < 60 and (hour, minute, second) <= latest
    if year and digits and len(str(parts["digits"])) < 3:
        valid = False  # '2026-03-09 8' could be an hour or a minute
    if half := parts["half"]:
        if digits and len(str(parts["digits"])) < 3:
            hour, minute = minute, 0
        valid = valid and 1 <= hour <= 12
        hour = hour % 12 + (12 if half.upper() == "P" else 0)
    if not valid or (year and not any(days)):
        return None
    seconds = 3600 * hour + 60 * minute + round(second) + DAY_SECONDS * later
    says_day = bool(later or parts.get("later")) or seconds > DAY_SECONDS
    return ParsedTime(*days, seconds, _offset(parts["offset"]), bool(half), says_day)


@lru_cache(maxsize=1000)
def _date(year: str, month: str, day: str) -> date | None:
    name = month.lower()
    number = int(month) if month.isdigit() else _MONTHS.get(name[:4], _MONTHS.get(name[:3], 0))
    try:
        found = date(int(year) + (2000 if len(year) == 2 else 0), number, int(day))
    except ValueError:
        return None
    return found if 1900 < found.year < 2200 else None


def _offset(text: str | None) -> int | None:
    if text is None:
        return None
    digits = re.sub(r"\D", "", text)
    return (60 * int(digits[:2] or 0) + int(digits[2:] or 0)) * (-1 if "-" in text else 1)
