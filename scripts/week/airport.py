"""Describe the made-up airport. All times are in seconds, counted from the first midnight."""

from datetime import date, timedelta

FIRST_DATE = date(2026, 5, 4)  # a Monday
MINUTE, HOUR, DAY = 60, 3600, 86400

HALLS = ("West", "Main", "East")
PIERS = ("A", "B", "C", "D")
USUAL_HALL = {"A": "West", "B": "Main", "C": "Main", "D": "East"}
MAKEUP_OF_PIER = {"A": "M1", "B": "M2", "C": "M3", "D": "M4"}

# These are means, and each bag or tug has a time of its own around them.
BELT_SECONDS = {
    "West": {"M1": 250, "M2": 390, "M3": 540, "M4": 700},
    "Main": {"M1": 450, "M2": 290, "M3": 320, "M4": 490},
    "East": {"M1": 730, "M2": 570, "M3": 410, "M4": 230},
}
PIER_DRIVE_SECONDS = {
    "A": {"West": 130, "Main": 280, "East": 460},
    "B": {"West": 240, "Main": 150, "East": 340},
    "C": {"West": 350, "Main": 160, "East": 230},
    "D": {"West": 480, "Main": 300, "East": 140},
}
FIRST_CONTAINER_SECONDS = 6 * MINUTE
NEXT_CONTAINER_SECONDS = 2 * MINUTE
BAGS_A_MINUTE_A_PERSON = 4.0

# A spread is the sigma of a log-normal factor whose mean is 1.
UNLOAD_SPREAD = 0.25
DRIVE_SPREAD = 0.2
FEED_SPREAD = 0.3
BELT_SPREAD = 0.1

BAGS_A_CONTAINER = 32
CONTAINERS_A_TUG = 2
MAKEUP_OPENS = 2 * HOUR  # before the scheduled departure; earlier bags wait in the store
CLOSEOUT = 15 * MINUTE  # before the aircraft really leaves

# Each shift has its start, its end, and the people in each hall.
SHIFTS = (
    (6 * HOUR, 14 * HOUR + 30 * MINUTE, {"West": 2, "Main": 3, "East": 1}),
    (14 * HOUR + 30 * MINUTE, 23 * HOUR + 30 * MINUTE, {"West": 1, "Main": 2, "East": 2}),
    (23 * HOUR + 30 * MINUTE, 30 * HOUR, {"West": 1, "Main": 1, "East": 1}),
)


def drive_seconds(stand: str, hall: str) -> int:
    """Return the mean drive. A pier has twelve places along it, each further out than the last."""
    return PIER_DRIVE_SECONDS[stand[0]][hall] + 5 * ((int(stand[1:]) - 1) % 12)


def scaled(count: int, scale: float) -> int:
    return max(1, round(count * scale))


def date_at(time: float) -> date:
    return FIRST_DATE + timedelta(days=time // DAY)
