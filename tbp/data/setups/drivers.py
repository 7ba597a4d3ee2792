"""Hold an airport's drivers as the text of the setting `drivers`, and put that into words."""

import re
from collections import Counter
from collections.abc import Iterable

import numpy as np

from tbp.data.rosters.roster import DAY_MINUTES
from tbp_core.day import as_given, day_time, listed, quoted
from tbp_core.model import (
    MOST_DRIVERS,
    UNLIMITED,
    DriverShift,
    Flags,
    Ints,
    driver_shifts_as_text,
    read_driver_shifts,
)

NO_DRIVER = "no shift has a driver; for as many as it takes, give no shifts at all"


def driver_shifts(text: str) -> tuple[DriverShift, ...]:
    """Return a set-up's shifts of drivers, of which unlimited ones have none."""
    return read_driver_shifts(text) if text else ()


def drivers_as_text(shifts: Iterable[tuple[int, int, int]]) -> str:
    """Write starts, ends and drivers in their one spelling, or raise ValueError.

    Shifts with the same hours add up.
    """
    counts = Counter[tuple[int, int]]()
    for start, end, count in shifts:
        counts[start % DAY_MINUTES, end % DAY_MINUTES or DAY_MINUTES] += count
    if counts and not counts.total():
        raise ValueError(NO_DRIVER)
    text = driver_shifts_as_text(DriverShift(*at, n) for at, n in sorted(counts.items()) if n)
    driver_shifts(text)  # it refuses too many
    return text


def drivers_from(text: str) -> str:
    """Read a number, "unlimited" or shifts like "05:00-13:00 12", or raise ValueError."""
    if (text := text.strip()).casefold() in ("", UNLIMITED):
        return ""
    if re.fullmatch(r"[\d.+-]+", text):
        return drivers_as_text([(0, DAY_MINUTES, count_of_drivers(text))])
    return drivers_as_text(
        read_driver_shifts(re.sub(r"(?<=:\d\d) +(?=\d+ *(?:[,;]|$))", "=", text))
    )


def count_of_drivers(text: str) -> int:
    """Read a cell such as "12" or "12 drivers", or raise ValueError."""
    found = re.fullmatch(r"(\d+(?:[.,]\d\d?)?(?:[eE]\+\d+)?)(?: ?[^\W\d]+)?", text.strip())
    count = float(found[1].replace(",", ".")) if found else -1.0
    if not (0 <= count <= MOST_DRIVERS and count.is_integer()):
        raise ValueError(f"{quoted(text)} is no whole number of drivers from 0 to {MOST_DRIVERS:,}")
    return int(count)


def on_duty(text: str) -> Ints:
    """Return the drivers on duty in each minute of a day."""
    count = np.zeros(DAY_MINUTES, np.int64)
    for start, end, drivers in driver_shifts(text):
        count[np.arange(start, end + DAY_MINUTES * (end <= start)) % DAY_MINUTES] += drivers
    return count


def hours_without(text: str, among: Ints | None = None) -> str:
    """Name the hours with no driver: all of them, or those that hold any of these minutes."""
    nobody: Flags = on_duty(text) == 0
    starts = np.flatnonzero(nobody & ~np.roll(nobody, 1))
    ends = np.flatnonzero(~nobody & np.roll(nobody, 1))
    gaps = []
    for start in starts.tolist():
        length = int(((ends - start) % DAY_MINUTES).min())
        if among is None or ((among - start) % DAY_MINUTES < length).any():
            end = (start + length) % DAY_MINUTES or DAY_MINUTES
            gaps.append(f"from {day_time(start)} to {day_time(end)}")
    return listed(gaps) if gaps else ""


def drivers_in_words(text: str) -> str:
    """Say how many drivers there are, and when there is none."""
    if not text:
        return "With no shifts of drivers, tbp assumes that one is always free."
    count = on_duty(text)
    span = " to ".join(dict.fromkeys(f"{n:,}" for n in (count[count > 0].min(), count.max())))
    hours = as_given(round(count.sum() / 60, 1), "driver-hour a day")
    said = f"{span} {'driver is' if span == '1' else 'drivers are'} on duty, with {hours}."
    gaps = hours_without(text)
    return f"{said} Nobody drives {gaps}, so bags wait for the next shift." if gaps else said
