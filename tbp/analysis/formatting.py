"""Write figures for people: each with its unit, and with no digit that it does not support."""

import math

from tbp.analysis.intervals import Interval

MINUS = "\N{MINUS SIGN}"
PERCENT = "%"
_WHOLE_FROM = 3
"""From this size on, a count of things such as bags has no decimals."""


def written(value: float | Interval, unit: str = "", *, sign: bool = False) -> str:
    """Write a figure, as in "45 missed bags (38 to 52)" or "2.5% (1.9% to 3.1%)".

    `unit` is PERCENT, or a noun in the singular with any words before it. With `sign`, a plus is
    written too. An interval whose ends would read the same is left out.
    """
    return " ".join(filter(None, written_parts(value, unit, sign=sign)))


def written_parts(
    value: float | Interval, unit: str = "", *, sign: bool = False
) -> tuple[str, str]:
    """Return the figure and its interval in brackets apart, for other words to stand between."""
    mean, low, high = interval = _as_interval(value)
    is_count = unit not in ("", PERCENT)
    if is_count and not sign and 0 < mean <= _largest(interval) < 0.5 and not low < 0:
        return f"less than 1 {unit}", ""
    decimals = _decimals(interval, is_count=is_count)
    suffix = PERCENT if unit == PERCENT else ""
    size, *ends = (_number(one, decimals, sign=sign) + suffix for one in (mean, low, high))
    if is_count:
        size += f" {unit}{'' if size.lstrip(f'+{MINUS}') == '1' else 's'}"
    return size, _in_brackets(interval, *ends)


def money(currency: str, value: float | Interval, *, sign: bool = False) -> str:
    """Write an amount, as in "US$5.90", "EUR 150" or "US$6,800 (5,700 to 7,900)"."""
    mean, low, high = interval = _as_interval(value)
    if math.isnan(low):
        decimals = 2 if abs(mean) < 100 and round(mean, 2) % 1 else 0
    else:
        decimals = -math.floor(math.log10(max((high - low) / 4, 1)))
    size, *ends = (_number(one, decimals, sign=sign) for one in (mean, low, high))
    digits = size.lstrip(f"+{MINUS}")
    size = f"{size.removesuffix(digits)}{currency}{' ' if currency[-1].isalpha() else ''}{digits}"
    return f"{size} {_in_brackets(interval, *ends)}".strip()


def _as_interval(value: float | Interval) -> Interval:
    return value if isinstance(value, Interval) else Interval(float(value), math.nan, math.nan)


def _largest(interval: Interval) -> float:
    return max((abs(one) for one in interval if not math.isnan(one)), default=0.0)


def _decimals(interval: Interval, *, is_count: bool) -> int:
    mean, low, high = interval
    if math.isnan(low):
        return int(abs(mean) < (_WHOLE_FROM if is_count else 10) and round(mean, 1) % 1 != 0)
    whole = _largest(interval) >= _WHOLE_FROM and (is_count or abs(mean) >= 10 or high - low >= 6)
    # An end that is clear of zero must not be rounded to it.
    nearest = min(abs(low), abs(high)) if interval.sign else math.inf
    return 0 if whole and nearest > 0.5 else 1 if nearest > 0.05 or is_count else 2


def _number(value: float, decimals: int, *, sign: bool) -> str:
    text = f"{round(value, decimals):{'+' if sign else ''}z,.{max(decimals, 0)}f}"
    return "0" if not text.strip("+0.") else text.replace("-", MINUS)


def _in_brackets(interval: Interval, low: str, high: str) -> str:
    return "" if math.isnan(interval.low) or low == high else f"({low} to {high})"
