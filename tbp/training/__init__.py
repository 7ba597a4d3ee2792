"""Put a person in the policy's place, with exercises, attempts, help, marks and a debrief."""

from typing import TYPE_CHECKING

from tbp_core.lazy import offer_lazily

if TYPE_CHECKING:
    from tbp.training.attempt import CANCEL_RUN, ORDER_RUN, Attempt, InvalidChoice
    from tbp.training.class_mistakes import common_mistakes
    from tbp.training.course import RECENT_ATTEMPTS, AttemptResult, Course
    from tbp.training.desk import Desk
    from tbp.training.earlier_scale import CostlyDecision, EarlierDebrief, rebuild_debrief
    from tbp.training.exercise import LONGEST_EXERCISE, Exercise, read_exercise, shipped_exercises
    from tbp.training.feedback import PASS_MARK, SKILLS, Feedback, FlightGrade
    from tbp.training.mark_scale import prepare_marking
    from tbp.training.marking import mark_attempt
    from tbp.training.scripted_trainees import LEAST_RISK
    from tbp.training.stored_by_name import NamedDecision, name_decision, restore_attempt
    from tbp.training.stretch import NamedPlan, Stretch, stretch_of
    from tbp.training.trainee_policy import FOLLOW
    from tbp.training.variants import choose_variant, luck_warning
else:
    offer_lazily(globals())
