"""Let scripted trainees try a variant, to see whether its mark holds and its lesson matters."""

from functools import cache, partial

import numpy as np

from tbp.training.attempt import Attempt
from tbp.training.desk import Desk
from tbp.training.feedback import PASS_MARK
from tbp.training.mark_scale import LEAST_FLIGHTS, MarkScale, mark_for, total_loss
from tbp.training.scripted_trainees import HurriedDesk, ScriptedTrainee, lesson_of, play_exercise
from tbp.training.stretch import FULL_SEARCH, ROUGH_SEARCH, SearchEffort

SAFE_MARK = PASS_MARK + 6
"""The lesson must get this much, as a person reads bars less exactly."""
HURRIED_PLAYERS = 2

NOT_NEEDED = "one can pass without the lesson"
NOT_ENOUGH = "a careful dispatcher does not safely beat those who never look at the charts"


class Vetting:
    """A vetting judges one variant for any topic, and marks each player only once."""

    def __init__(self, scale: MarkScale) -> None:
        self.scale = scale
        self._play, self._loss = cache(self._play_once), cache(self._grade_once)

    def fault(self, topic: str) -> str:
        """Say why the variant is unfit to teach a topic, or nothing. Quick checks come first."""
        scale, (learnt, unlearnt, _) = self.scale, lesson_of(topic)
        at_best = scale.rough_cheap_loss
        if scale.is_quiet(at_best):
            return scale.doubt
        if mark_for(self._loss(learnt, 0, ROUGH_SEARCH), at_best) < SAFE_MARK:
            return NOT_ENOUGH if len(scale.grader.marked) >= LEAST_FLIGHTS else scale.doubt
        if scale.too_little_at_stake or scale.first_screen_passes:
            return scale.doubt
        if self._mark(learnt) < SAFE_MARK:
            return NOT_ENOUGH
        if unlearnt and round(self._mark(unlearnt, FULL_SEARCH)) >= PASS_MARK:
            return NOT_NEEDED
        # Or the lesson passed by the luck of one close call, which a person would not share.
        if any(self._mark(learnt, hurried=n + 1) < PASS_MARK for n in range(HURRIED_PLAYERS)):
            return NOT_ENOUGH
        # Two searches must agree, which they do not in a jam so deep that the mark is partly luck.
        if self._mark(learnt, FULL_SEARCH) < SAFE_MARK:
            return NOT_ENOUGH
        return scale.doubt

    def _mark(
        self, player: ScriptedTrainee, effort: SearchEffort = ROUGH_SEARCH, hurried: int = 0
    ) -> float:
        """Mark a player who reads the charts exactly, or else with the seed `hurried`."""
        loss = self._loss(player, hurried, effort)
        return self.scale.mark_with_runs(self._play(player, hurried), loss)

    def _grade_once(self, player: ScriptedTrainee, hurried: int, effort: SearchEffort) -> float:
        return total_loss(self.scale.grader.grade(self._play(player, hurried).plan, effort))

    def _play_once(self, player: ScriptedTrainee, hurried: int) -> Attempt:
        look = partial(HurriedDesk, rng=np.random.default_rng(hurried)) if hurried else Desk
        return play_exercise(self.scale.stretch, player, look)
