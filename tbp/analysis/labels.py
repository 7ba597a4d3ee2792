"""Label the model's terms in plain words, the same wherever they are shown."""

from tbp_core.day import clock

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
    "missed_bags_with_queueing": "Missed bags, expected",
    "missed_bags": "Missed bags without queueing",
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


def hour_in_words(hour: int) -> str:
    """Return an hour of the day as "08:00 to 09:00"."""
    return f"{clock(60 * hour)} to {clock(60 * hour + 60)}"
