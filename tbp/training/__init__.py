"""Put a person in the policy's place, with exercises, attempts, help, marks and a debrief."""

from typing import TYPE_CHECKING

from tbp_core.lazy import offer_lazily

if TYPE_CHECKING:
    from .attempt import CANCEL_RUN, ORDER_RUN, Attempt, InvalidChoice
    from .bad_hours import exercise_on_trouble
    from .class_mistakes import common_mistakes
    from .course import (
        PASSES_NEEDED,
        RECENT_ATTEMPTS,
        WITHIN_ATTEMPTS,
        AttemptResult,
        Course,
        is_signed_off,
    )
    from .desk import Desk
    from .drafts import draft_exercise
    from .earlier_scale import CostlyDecision, EarlierDebrief, rebuild_debrief
    from .exercise import LONGEST_EXERCISE, Exercise, read_exercise, shipped_exercises
    from .feedback import PASS_MARK, SKILLS, Feedback, FlightGrade
    from .mark_scale import prepare_marking
    from .marking import mark_attempt
    from .proposing import ProposedCourse, propose_course
    from .real_day import DayLog
    from .scripted_trainees import LEAST_RISK
    from .stored_by_name import NamedDecision, name_decision, restore_attempt
    from .stretch import NamedPlan, Stretch, stretch_of
    from .trainee_policy import FOLLOW
    from .variants import (
        FIRST_EXAM_VARIANT,
        TRIAL_VARIANTS,
        day_around,
        draw_variant,
        luck_warning,
        variant_of,
    )
else:
    offer_lazily(globals())
