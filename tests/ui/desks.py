"""Attempts whose flights are known to a test, whatever becomes of the shipped exercises."""

from tbp.training.exercise import Exercise
from tbp_ui.background.open_days import open_day
from tbp_ui.storage.days import keep_variant
from tbp_ui.storage.records import Setup
from tbp_ui.views.training.setting_up import begin_attempt
from tests.training.saved import OWNER

SMALL = Exercise(
    title="Own", brief="A few flights.", lesson="Avoid jams.", day="small", start=480, end=492
)


def on_the_day_itself(exercise):
    day = keep_variant(open_day(exercise.day).day)
    return begin_attempt(OWNER, Setup(exercise=exercise, day=day, exam=False, speed=0))
