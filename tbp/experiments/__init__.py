"""Compare many replays: redraws, what-ifs, studies, staffing and many days, all on one runner."""

from typing import TYPE_CHECKING

from tbp_core.lazy import offer_lazily

if TYPE_CHECKING:
    from tbp.experiments.cache import USUAL_MEGABYTES, Arrays, Cache, key_of
    from tbp.experiments.changes.applying import apply_changes
    from tbp.experiments.changes.change import CAN_SURPRISE, LEGS, LEVELS, Change, ChangeKind, Shift
    from tbp.experiments.code_version import TBP_CODE
    from tbp.experiments.many_days.period_review import TOO_TIGHT, PeriodReview
    from tbp.experiments.many_days.reviewing import review_days
    from tbp.experiments.redraws.questions import (
        DayFigures,
        OtherAreas,
        Question,
        Regrets,
        TripFigures,
        hindsight_plan,
    )
    from tbp.experiments.redraws.replay_spec import ReplaySpec, redraw_specs
    from tbp.experiments.redraws.shuffling import (
        FEW_ESTIMATES,
        MOST_REDRAWS,
        USUAL_REDRAWS,
        has_too_few_estimates,
        redraw_day,
    )
    from tbp.experiments.redraws.vehicles import (
        MOST_COMPARED,
        FleetCurve,
        FleetSavings,
        RunBound,
        RunsSaved,
    )
    from tbp.experiments.redraws.verdicts import (
        COSTLY_SHARE,
        effects,
        extra_cost_percent,
        figure_of,
        judge_recurrence,
        mean_figures,
        ranking,
    )
    from tbp.experiments.runner import Progress, Runner, WorkerError
    from tbp.experiments.staffing.proposing import (
        Proposal,
        ShiftPlanner,
        staffed_hours,
        staffing_table,
    )
    from tbp.experiments.staffing.shift_rules import PERIOD_MINUTES, ShiftLimits, ShiftRules
    from tbp.experiments.studies.folder import (
        DESIGN_FILE,
        TABLE_TITLES,
        StudyDesign,
        read_design,
        study_results,
    )
    from tbp.experiments.studies.running import run_study
    from tbp.experiments.studies.study import (
        BOUND,
        PRESETS,
        Study,
        Variant,
        preset_study,
        variants_of_setting,
    )
    from tbp.experiments.studies.summary import study_tables
    from tbp.experiments.what_ifs.effect import Effect
    from tbp.experiments.what_ifs.saved import WhatIf
    from tbp.experiments.workers import DaskWorkers, LocalWorkers, Workers
else:
    offer_lazily(globals())
