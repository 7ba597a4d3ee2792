"""The plain words for the model's terms, the same wherever they are shown."""

import re
from collections.abc import Sequence

POLICY_NAMES = {
    "nearest": "Nearest area",
    "det": "DET",
    "sto": "STO",
    "semi": "SEMI",
    "semi-plus": "SEMI+",
    "trainee": "You",
}
POLICY_MEANINGS = {
    "nearest": "always takes the shortest drive",
    "det": "trusts the arrival estimates",
    "sto": "hedges every arrival time",
    "semi": "hedges the next arrival times",
    "semi-plus": "also plans for coming early",
}
TERM_NAMES = {
    "buffer": "Above the desired load",
    "queue1": "Short queue",
    "queue2": "Long queue",
    "penalty": "Jam",
    "belt": "Belt time",
    "drive": "Driving",
    "late": "Late bags",
    "missed": "Missed bags",
}
FIGURE_NAMES = {
    "objective": "Cost, points",
    "missed_bags": "Missed bags, expected",
    "missed_bags_with_queueing": "Missed bags, with queueing",
    "late_bags": "Late bags",
    "overload_minutes": "Overload, area minutes",
    "drive_hours": "Driving, hours",
}
STATUS_MEANINGS = {
    "heuristic": "a heuristic's plan, not proved optimal",
    "optimal": "proved optimal by HiGHS",
    "time-limit": "best known plan; HiGHS reached its time limit",
    "solver-failed": "best known plan; HiGHS stopped without an answer",
    "cancelled": "best known plan; HiGHS was cancelled",
}


def clock(minutes: float) -> str:
    """The time of day, whichever date it falls on."""
    hour, minute = divmod(int((minutes + 1e-6) // 1) % 1440, 60)
    return f"{hour:02}:{minute:02}"


def day_time(minute: int) -> str:
    """Hours and minutes from the day's midnight, so 25:30 and -00:45 are on other dates."""
    return f"{'-' * (minute < 0)}{abs(minute) // 60:02}:{abs(minute) % 60:02}"


def parse_day_time(text: str) -> int | None:
    match = re.fullmatch(r"(-?)(\d{1,3}):([0-5]\d)", text.strip())
    return (60 * int(match[2]) + int(match[3])) * (-1 if match[1] else 1) if match else None


def counted(number: float, noun: str) -> str:
    return f"{number:,.0f} {noun}{'' if round(number) == 1 else 's'}"


def listed(names: Sequence[str], most: int = 4) -> str:
    """'A, B and C', cut short if there are many."""
    if len(names) > most:
        names = [*names[: most - 1], f"{len(names) - most + 1} more"]
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))
