"""Compare many replays: redraws, what-ifs, studies, staffing and many days, all on one runner."""

from typing import TYPE_CHECKING

from tbp_core.lazy import offer_lazily

if TYPE_CHECKING:
    from .cache import USUAL_MEGABYTES, Arrays, Cache, CacheExcerpt, Store, key_of
    from .changes.applying import apply_changes
    from .changes.change import CAN_SURPRISE, LEGS, LEVELS, Change, ChangeKind, Shift
    from .checking.agreement import Agreement
    from .checking.checks import check_days, check_kept_day, evidence_for, evidence_ids
    from .checking.sentences import NOT_CHECKED, evidence_line, sentences_of
    from .code_version import TBP_CODE
    from .drivers.driver_planner import DriverNeeds, DriverPlanner, DriverTrial
    from .drivers.driver_questions import SLOT_MINUTES
    from .forecasts.assumptions import forecast_assumptions, forecast_basis
    from .forecasts.coming_day import ComingDay, coming_day
    from .forecasts.forecast import DayForecast, forecast_questions
    from .forecasts.history import AsPastDays, kept_history, kept_sources
    from .forecasts.past_day import PastDay
    from .forecasts.ranges import MissedRange
    from .forecasts.record import (
        KeptForecast,
        forecast_record,
        keep_forecast,
        kept_forecasts,
    )
    from .levers.choosing import ChosenChanges, more_drivers
    from .levers.effects import LeverEffects
    from .levers.trials import PEOPLE, PLANNING, RUNS, TIMETABLE, TODAY, TOGETHER, LeverTrials
    from .many_days.period_review import FOR_A_DRIVER, TOO_TIGHT, PeriodReview
    from .many_days.reading import DayAnswers, DaySources, ask_each_day, without_coming
    from .many_days.reviewing import DaySummary, review_period
    from .redraws.log_comparison import LogComparison, follows_a_log, optimiser_for
    from .redraws.questions import (
        DayFigures,
        OtherAreas,
        Question,
        Regrets,
        TripFigures,
        hindsight_plan,
    )
    from .redraws.replay_spec import ReplaySpec, redraw_specs
    from .redraws.shuffling import (
        FEW_ESTIMATES,
        MOST_REDRAWS,
        USUAL_REDRAWS,
        has_too_few_estimates,
        redraw_day,
        require_redraws,
    )
    from .redraws.vehicles import MOST_COMPARED, FleetCurve, FleetSavings, RunBound
    from .redraws.verdicts import (
        COSTLY_SHARE,
        effects,
        figure_of,
        mean_figures,
        ranking,
        with_marks,
    )
    from .runner import Job, Progress, Runner, WorkerError, run_here
    from .staffing.proposing import Proposal, ShiftPlanner, staffed_hours, staffing_table
    from .staffing.shift_rules import PERIOD_MINUTES, ShiftLimits, ShiftRules
    from .studies.folder import DESIGN_FILE, TABLE_TITLES, StudyDesign, read_design, study_results
    from .studies.running import run_study
    from .studies.study import BOUND, PRESETS, Study, Variant, preset_study, variants_of_setting
    from .studies.summary import study_tables
    from .timetable.airline_report import (
        CAUSES,
        FATES,
        USUAL_TARGET,
        AirlinePeriod,
        dates_before,
        require_target,
        retiming_for,
    )
    from .timetable.connecting_times import MOST_MINUTES, ConnectingTimes, require_mct
    from .timetable.day_connections import AsConnections, DayConnections, connections_of
    from .timetable.period import PeriodConnections
    from .timetable.retiming import (
        MOST_FLIGHTS,
        USUAL_FLIGHTS,
        Retiming,
        RetimingSearch,
        require_flights,
    )
    from .what_ifs.effect import Effect
    from .what_ifs.over_period import AsEffects, PeriodEffect, redraws_a_day
    from .what_ifs.saved import WhatIf
    from .workers import DaskWorkers, LocalWorkers, Workers
else:
    offer_lazily(globals())
