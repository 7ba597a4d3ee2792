"""Write figures for people: each with its unit, and with no digit that it does not support."""

import math
import re

from tbp.analysis.intervals import NOISE, Interval
from tbp_core.day import with_noun

MINUS = "\N{MINUS SIGN}"
PERCENT = "%"
FIGURE_UNITS = {
    "objective": "point",
    "missed_bags_with_queueing": "bag",
    "missed_bags": "bag",
    "late_bags": "bag",
    "overload_minutes": "minute",
    "drive_hours": "hour",
}
_MEASURE = re.compile(r"^%?$|\b(second|min|minute|hour|km)\b(?<! a minute)(?<! an hour)")
"""These units have fractions that matter. Any other is a thing, such as a bag."""
_WHOLE_FROM = 3
"""From this size on, a count of things has no decimals."""


def written(
    value: float | Interval, unit: str = "", *, sign: bool = False, decimals: int | None = None
) -> str:
    """Write a figure, as in "45 missed bags a day (38 to 52)" or "2.5% (1.9% to 3.1%)".

    `unit` is PERCENT, or a noun in the singular as `with_noun` takes it. With `sign`, a plus is
    written too. `decimals` is for figures that are read against each other, and so need the same
    digits. An interval whose ends would read the same is left out.
    """
    return " ".join(filter(None, written_parts(value, unit, sign=sign, decimals=decimals)))


def written_parts(
    value: float | Interval, unit: str = "", *, sign: bool = False, decimals: int | None = None
) -> tuple[str, str]:
    """Return the figure and its interval in brackets apart, for other words to stand between."""
    interval, is_thing = _as_interval(value), not _MEASURE.search(unit)
    if decimals is None and (tiny := _too_small(interval, unit, is_thing=is_thing, sign=sign)):
        return tiny, ""
    digits = _decimals(interval, is_thing=is_thing) if decimals is None else decimals
    if unit == PERCENT and math.isnan(interval.low) and 99.5 <= interval.mean < 100 - NOISE:
        digits = max(digits, 1)  # nearly all must not read as all
        interval = _as_interval(min(interval.mean, 100 - 10.0**-digits))
    size, *ends = _numbers(interval, digits, finest=1 if is_thing else 2, sign=sign)
    if not ends and decimals is None and "." in size:
        size = size.rstrip("0").rstrip(".")
    if unit == PERCENT:
        ends = [end + PERCENT for end in ends]
    return _with_unit(size, unit), _in_brackets(ends)


def as_written(value: float | Interval, unit: str = "") -> float:
    """Round a figure as `written` does, for sums and differences that a reader can check."""
    interval = _as_interval(value)
    return float(round(interval.mean, _decimals(interval, is_thing=not _MEASURE.search(unit))))


def money(currency: str, value: float | Interval, *, sign: bool = False) -> str:
    """Write an amount, as in "US$5.90", "EUR 150" or "US$6,800 (5,700 to 7,900)"."""
    mean, low, high = interval = _as_interval(value)
    if math.isnan(low):
        is_price = abs(mean) < 1000 and abs(mean - round(mean, 2)) < NOISE
        decimals = 2 if (is_price or abs(mean) < 100) and round(mean, 2) % 1 else 0
    else:
        decimals = 2 if high - low < 2 and abs(mean) < 100 else _whole_digits(high - low, 60)
    size, *ends = (
        re.sub(r"\.\d$", r"\g<0>0", one) for one in _numbers(interval, decimals, 2, sign=sign)
    )
    digits = size.lstrip(f"+{MINUS}")
    size = f"{size.removesuffix(digits)}{currency}{' ' * currency[-1:].isalpha()}{digits}"
    return f"{size} {_in_brackets(ends)}".strip()


def _as_interval(value: float | Interval) -> Interval:
    """Return it with both ends NaN, unless they lie apart."""
    if isinstance(value, Interval) and value.high - value.low > NOISE:
        return value
    return Interval(float(value.mean if isinstance(value, Interval) else value), math.nan, math.nan)


def _largest(interval: Interval) -> float:
    return max((abs(one) for one in interval if not math.isnan(one)), default=0.0)


def _too_small(interval: Interval, unit: str, *, is_thing: bool, sign: bool) -> str:
    """Return words for what is more than nothing, but too little for digits, and else nothing."""
    mean, low, _ = interval
    is_alone, largest = math.isnan(low), _largest(interval)
    way = int(mean > NOISE) - int(mean < -NOISE) if is_alone else interval.sign
    if is_thing and NOISE < largest < 0.5:
        side = ("", " more", " fewer")[way] if sign or way < 0 else ""
        return f"less than 1 {unit}{side}"
    least = "0.1" if is_alone else "0.01"
    is_tiny = way > 0 and not sign and largest < float(least) / 2
    return f"less than {_with_unit(least, unit)}" if is_tiny else ""


def _decimals(interval: Interval, *, is_thing: bool) -> int:
    mean, low, high = interval
    if math.isnan(low):
        return int(abs(mean) < (_WHOLE_FROM if is_thing else 10))
    width, largest = high - low, _largest(interval)
    if is_thing:
        return _whole_digits(width) if largest >= _WHOLE_FROM else 1
    if width >= 6 or abs(mean) >= 100 or (abs(mean) >= 10 and width >= 2):
        return _whole_digits(width)
    return 1 if largest >= 0.3 else 2


def _whole_digits(width: float, rounder_from: float = 200) -> int:
    """Return 0, or less where an interval is so wide that it supports only tens or hundreds."""
    return -math.floor(math.log10(width / 6)) if rounder_from <= width < math.inf else 0


def _numbers(interval: Interval, decimals: int, finest: int, *, sign: bool) -> list[str]:
    """Write the mean, and then the ends unless they read the same."""
    texts = []
    for value in interval:
        own = decimals
        if interval.sign:  # what is clear of zero must not read as zero
            while own < finest and not round(value, own):
                own += 1
            value = value if round(value, own) else math.copysign(10.0**-own, value)
        texts.append(_number(value, own, sign=sign))
    return texts[:1] if texts[1] == texts[2] else texts


def _number(value: float, decimals: int, *, sign: bool) -> str:
    if math.isnan(value):
        return "\N{EN DASH}"
    rounded = round(float(value), decimals)
    text = f"{rounded:{'+' if sign and rounded else ''}z,.{max(decimals, 0)}f}"
    return text.replace("-", MINUS).replace("inf", "\N{INFINITY}")


def _with_unit(number: str, unit: str) -> str:
    return number + PERCENT if unit == PERCENT else with_noun(number, unit)


def _in_brackets(ends: list[str]) -> str:
    return f"({' to '.join(ends)})" if ends else ""
