"""Turn one cell's text into a value, and back. A parser raises ValueError with the cause."""

import math
import re
import unicodedata
from datetime import datetime

from tbp.data.tables.times import TimeReader
from tbp_core.day import FIELD_ALIASES, Column, as_given, flight_key, quoted, suggestion

TIME_FORMAT = "%Y-%m-%d %H:%M:%S"

_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?", re.ASCII)
_FORMULA = re.compile(r"'*\s*[=+\-@]")
_NOT_TEXT = re.compile(r"[\x00\ud800-\udfff]")

# A spreadsheet that splits at another separator ignores our quotes, and begins a cell mid-text.
# An apostrophe cannot guard that place: stored days hold names like A;'=1 to the letter. This
# sign looks like one, and is in no name, because names are in NFC and NFC replaces it.
_INNER_GUARD = "\N{GREEK NUMERAL SIGN}"
_INNER_START = r"""([;\t\r\n](?:[^\S\t\r\n]|")*)"""
_INNER_FORMULA = re.compile(rf"{_INNER_START}(?=[=+\-@])")
_INNER_GUARDED = re.compile(rf"{_INNER_START}{_INNER_GUARD}(?=[=+\-@])")


def guard_text(text: str) -> str:
    """Keep a spreadsheet from running the text, or any part of it, as a formula."""
    text = "'" + text if _FORMULA.match(text) else text
    return _INNER_FORMULA.sub(lambda start: start[0] + _INNER_GUARD, text)


def storable(text: str) -> str:
    """Put a stand-in for what no file can hold as text: NUL and lone surrogates."""
    return _NOT_TEXT.sub("\N{REPLACEMENT CHARACTER}", text)


def clean_text(text: str) -> str:
    """Strip and normalise a cell's text, and undo `guard_text`."""
    if _INNER_GUARD in text:
        text = _INNER_GUARDED.sub(r"\1", text)
    text = unicodedata.normalize("NFC", text.strip())
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text


def same_flight_key(flight: str) -> str:
    """Return `flight_key`, but only where the code is all letters: F01 and F001 may well be two."""
    return flight_key(flight) if flight[:2].isalpha() else flight


def with_airline(flight: str, airline: str) -> str:
    """Put an airline's code, from a column of its own, before a bare flight number."""
    number = re.fullmatch(r"(\d{1,4}[A-Za-z]?)(?:\.0)?", flight)
    return airline + number[1] if number and airline else flight


def parse_cell(
    text: str, column: Column, time_reader: TimeReader, decimal_comma: bool
) -> str | float | datetime:
    """Read a cell that is not empty as its column's kind of value."""
    if column.kind == "time":
        return time_reader.read(text)
    if column.kind not in ("text", "flight"):
        return read_number(text, column, decimal_comma)
    if "\n" in text or "\r" in text:
        raise ValueError(f"{quoted(text)} runs over several lines; look for an unclosed quote")
    if column.choices:
        aliases = FIELD_ALIASES if column.name == "field" else {}  # on a map, a gate is no stand
        return parse_choice(aliases.get(text.casefold(), text), column.choices)
    return text


def parse_choice(text: str, choices: tuple[str, ...]) -> str:
    """Return the choice that a text names, in any case and spacing."""
    choice = re.sub(r"[\s-]+", "_", text.casefold())
    if choice not in choices:
        hint = suggestion(text, choices)
        raise ValueError(f"{quoted(text)} is not one of {', '.join(choices)}{hint}")
    return choice


def read_number(text: str, column: Column, decimal_comma: bool) -> float:
    """Read a number that must be within its column's limits."""
    return within_limits(parse_number(text, column, decimal_comma), column, text)


def parse_number(text: str, column: Column, decimal_comma: bool) -> float:
    """Read a number, refusing one whose comma or point could also separate thousands."""
    digits = unicodedata.normalize("NFKC", text).replace("−", "-")
    if column.kind == "percent":
        digits = digits.removesuffix("%").rstrip()
    by_comma = re.fullmatch(r"[+-]?([1-9]\d{0,2}),(\d{3})", digits)
    by_point = column.kind == "count" and re.fullmatch(r"[1-9]\d{0,2}\.000", digits)
    if (by_comma and not (decimal_comma and column.small)) or (by_point and decimal_comma):
        raise ValueError(f"{quoted(text)} can be read two ways; leave out thousands separators")
    if decimal_comma or re.fullmatch(r"[+-]?\d+,\d\d?", digits):
        digits = digits.replace(",", ".")
    if not _NUMBER.fullmatch(digits) or not math.isfinite(value := float(digits)):
        raise ValueError(f"{quoted(text)} is not a number")
    if column.kind == "count" and not value.is_integer():
        raise ValueError(f"{text} is not a whole number")
    return value


def within_limits(value: float, column: Column, text: str) -> float:
    """Return the value if its column allows it. `text` is how a refusal shows it."""
    if column.minimum is not None and value < column.minimum:
        raise ValueError(f"{text} is below the least allowed, {as_given(column.minimum)}")
    if column.maximum is not None and value > column.maximum:
        raise ValueError(f"{text} is above the most allowed, {as_given(column.maximum)}")
    return value
