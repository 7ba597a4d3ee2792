"""Recognise the units of durations and rates, as headings, titles and cells name them."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from tbp_core.day import Column

_SECONDS_IN = {
    word: seconds
    for seconds, words in (
        (1, "seconds second secs sec s sekunden sek secondes segundos"),
        (60, "minutes minute mins min minuten minutos minuti mn"),
        (3600, "hours hour hrs hr h stunden stunde heures horas"),
    )
    for word in words.split()
}
_NAMES = {1: "second", 60: "minute", 3600: "hour"}
_WORD = "|".join(sorted(_SECONDS_IN, key=len, reverse=True))
_START, _END = r"(?<![^\W\d])", r"(?![^\W\d])"
_DURATION = re.compile(rf"(?<![\w'])(?:in )?(?P<word>{_WORD}){_END}")
_RATE = re.compile(
    rf"(?:(?:bags?|pcs|pieces) ?)?(?:/|{_START}(?:per|an?|pro|par) ) ?(?P<every>[1-9]\d?\d?)? ?"
    rf"(?P<word>{_WORD}){_END}|{_START}bp(?P<letter>[hm]){_END}"
)
# A title is prose, in which 'peak hour' and 'every 15 minutes' name no unit.
_IN_TITLE = re.compile(
    rf"[(\[](?:in )?(?:{_WORD})\.?[)\]]|\bin (?:{_WORD})\b"
    r"|(?<!\d)(?<!\d )\b(?:minutes|mins|minuten|seconds|secs|sekunden)\b|, min$"
)
_AMOUNT = re.compile(rf"(\d+(?:[.,]\d+)?) ?(?:({_WORD}|m){_END}\.?|('|\"))[ ,]*")


class Unit(NamedTuple):
    """A unit has a name, and a factor that turns a number in it into the column's own unit."""

    name: str
    factor: float


def without_units(heading: str) -> str:
    """Return a heading in small letters, without the words that name units."""
    return _DURATION.sub(" ", _RATE.sub(" ", _words(heading)))


def is_unit(heading: str, column: Column) -> bool:
    """Say whether the heading is a unit of the column and no more, as 'minutes' is."""
    return bool(units_in(heading, column)) and not re.search(r"\w", without_units(heading))


def units_in(heading: str, column: Column) -> set[Unit]:
    """Return the units that a heading names, of those that the column could be in."""
    if column.unit is None:
        return set()
    if column.unit == "bags a minute":
        return set(map(_rate, _RATE.finditer(_words(heading))))
    lengths = {_SECONDS_IN[found["word"]] for found in _DURATION.finditer(_words(heading))}
    return {Unit(f"{_NAMES[seconds]}s", seconds / seconds_in_unit(column)) for seconds in lengths}


def unit_in_title(cells: Iterable[str], column: Column) -> Unit | None:
    """Return the unit that a title names, or None unless it names exactly one."""
    units: set[Unit] = set()
    for cell in cells:
        if column.unit == "bags a minute" or (is_unit(cell, column) and "hour" not in cell.lower()):
            units |= units_in(cell, column)
        else:
            units |= units_in(" ".join(_IN_TITLE.findall(_words(cell))), column)
    return units.pop() if len(units) == 1 else None


def spelt_duration(text: str) -> float | None:
    """Return the seconds in '3 min', '2m30s', 2'30" or 'PT2M30S'."""
    rest, seconds, last = text.lower().removeprefix("pt"), 0.0, 3601
    while found := _AMOUNT.match(rest):
        size = {"m": 60, "'": 60, '"': 1, **_SECONDS_IN}[found[2] or found[3]]
        if size >= last or re.fullmatch(r"[1-9]\d*,\d{3}", found[1]):
            return None
        seconds += size * float(found[1].replace(",", "."))
        rest, last = rest[found.end() :], size
    if last in (60, 3600) and re.fullmatch(r"[0-5]\d", rest):  # as in 1h30
        return seconds + int(rest) * last / 60
    return None if rest or last > 3600 else seconds


def split_rate(text: str) -> tuple[str, Unit] | None:
    """Split '600 bags/h' into 600 and its unit."""
    text = text.lower()
    if (found := _RATE.search(text)) and found.end() == len(text):
        return text[: found.start()].strip(), _rate(found)
    return None


def seconds_in_unit(column: Column) -> int:
    """Return the length of the unit that a column of durations is declared in."""
    return 1 if column.unit == "seconds" else 60


def _words(text: str) -> str:
    words = " ".join(text[:200].lower().replace("_", " ").split())
    words = re.sub(r"\b(?:h?h|m?m|min)(?::(?:mm|ss|sec|min))+\b", " ", words)  # a format, no unit
    return re.sub(r"(minute|second|hour)\(s\)", r"\1s", words)


def _rate(found: re.Match[str]) -> Unit:
    seconds = _SECONDS_IN[found["word"] or {"h": "h", "m": "min"}[found["letter"]]]
    every = int(found["every"] or 1)
    period = _NAMES[seconds] if every == 1 else f"{every} {_NAMES[seconds]}s"
    return Unit(f"bags per {period}", 60 / (every * seconds))
