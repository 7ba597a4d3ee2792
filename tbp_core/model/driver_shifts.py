"""Read and write the setting `drivers`, which is a number or shifts like "05:00-13:00=12"."""

import re
from collections.abc import Iterable
from numbers import Integral
from typing import NamedTuple

from tbp_core.day.clock_times import day_time
from tbp_core.day.problems import quoted

UNLIMITED, MOST_DRIVERS, MOST_SHIFTS = "unlimited", 10_000, 200

_SHIFT = re.compile(r"(\d{1,2}):([0-5]\d)\s*-\s*(\d{1,2}):([0-5]\d)\s*=\s*(\d{1,5})")


class DriverShift(NamedTuple):
    """A shift comes round every day. If it does not end after it starts, it runs past midnight."""

    start: int
    end: int
    drivers: int


def tidy_drivers(value: object) -> int | str | None:
    """Return the setting in its one spelling, with None for unlimited, or raise ValueError."""
    if isinstance(value, str):
        if (value := value.strip()).lower() == UNLIMITED:
            return None
        if "=" in value:
            return driver_shifts_as_text(read_driver_shifts(value))
        value = int(value) if re.fullmatch(r"[0-9]{1,9}", value) else value
    if value is None or value == float("inf"):
        return None
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    if isinstance(value, Integral) and value is not True and 1 <= int(value) <= MOST_DRIVERS:
        return int(value)
    raise ValueError(
        f"drivers must be a whole number from 1 to {MOST_DRIVERS:,}, {UNLIMITED}, or shifts like "
        f"05:00-13:00=12,13:00-05:00=8, not {value!r:.80}"
    )


def read_driver_shifts(text: str) -> tuple[DriverShift, ...]:
    """Read what `driver_shifts_as_text` writes, or raise ValueError."""
    shifts = []
    for part in filter(str.strip, re.split("[,;]", text)):
        found = _SHIFT.fullmatch(part.strip())
        hour, minute, last_hour, last_minute, drivers = map(
            int, found.groups() if found else "00000"
        )
        start, end = 60 * hour + minute, 60 * last_hour + last_minute
        if not found or start >= 1440 or end > 1440:
            raise ValueError(
                f"a shift of drivers must look like 05:00-13:00=12, not {quoted(part)}"
            )
        shifts.append(DriverShift(start, end, drivers))
    if not 1 <= sum(shift.drivers for shift in shifts) <= MOST_DRIVERS:
        raise ValueError(f"the shifts must have from 1 to {MOST_DRIVERS:,} drivers in all")
    if len(shifts) > MOST_SHIFTS:
        raise ValueError(f"drivers may have at most {MOST_SHIFTS} shifts")
    return tuple(shifts)


def driver_shifts_as_text(shifts: Iterable[DriverShift]) -> str:
    """Write shifts as the setting takes them."""
    return ",".join(f"{day_time(start)}-{day_time(end)}={count}" for start, end, count in shifts)
