"""Each topic's written lesson as a habit, and the habit of a trainee who has not learnt it."""

from dataclasses import replace
from typing import NamedTuple

from tbp.training.players import Habit


class Lesson(NamedTuple):
    learnt: Habit
    unlearnt: Habit | None = None
    """None where that is always to use the nearest area, which no mark lets pass."""


_BASIC = Habit()
_CAREFUL = Habit(minds_risk=True)
ALL_ROUND = replace(_CAREFUL, splits=True, heeds_news=True)
"""Also for an exercise that names no topic."""

LESSONS = {
    "room": Lesson(_BASIC),
    "tight": Lesson(_CAREFUL, _BASIC),
    "waves": Lesson(_CAREFUL),
    "staffing": Lesson(ALL_ROUND),
    "news": Lesson(replace(_CAREFUL, heeds_news=True), _CAREFUL),
    "headroom": Lesson(replace(_CAREFUL, distrusts=True), _CAREFUL),
    "runs": Lesson(_CAREFUL),
}
