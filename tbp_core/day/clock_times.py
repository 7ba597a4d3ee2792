"""Write minutes from the day's midnight as clock times, and read them back."""

import re


def clock(minutes: float) -> str:
    """Return the time of day as HH:MM, whichever date it falls on."""
    hour, minute = divmod(int((minutes + 1e-6) // 1) % 1440, 60)
    return f"{hour:02}:{minute:02}"


def day_time(minute: int) -> str:
    """Return HH:MM from the day's midnight, so that 25:30 and -00:45 are on other dates."""
    return f"{'-' * (minute < 0)}{abs(minute) // 60:02}:{abs(minute) % 60:02}"


def parse_day_time(text: str) -> int | None:
    """Read what `day_time` writes, or return None."""
    match = re.fullmatch(r"(-?)(\d{1,3}):([0-5]\d)", text.strip())
    return (60 * int(match[2]) + int(match[3])) * (-1 if match[1] else 1) if match else None
