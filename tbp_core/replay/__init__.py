"""This folder plays a day under a policy and scores it. `result.py` is the way in."""

from typing import TYPE_CHECKING

from tbp_core.lazy import offer_lazily

if TYPE_CHECKING:
    from .disruptions import Disruption, DisruptionError, Kind, apply_disruptions, flag_names
    from .drivers import TURNAROUND_MINUTES, DriverChange, OnDuty, empty_drive_minutes
    from .hindsight import DEFAULT_SECONDS, hindsight_window, search_hindsight, solve_hindsight
    from .memory import check_memory_needed
    from .record import Record, Solve
    from .result import ReplayResult, describe_corrections, record_replay, result_of
    from .rolling_horizon import RollingHorizon, replay_to_end
    from .score import Score, connection_buffers, points_of, score_areas, score_so_far, steps_of_day
    from .timeline import History, Timeline
else:
    offer_lazily(globals())
