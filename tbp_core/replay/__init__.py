"""This folder plays a day under a policy and scores it. `result.py` is the way in."""

from typing import TYPE_CHECKING

from tbp_core.lazy import offer_lazily

if TYPE_CHECKING:
    from tbp_core.replay.disruptions import (
        Disruption,
        DisruptionError,
        Kind,
        apply_disruptions,
        flag_names,
    )
    from tbp_core.replay.hindsight import (
        DEFAULT_SECONDS,
        hindsight_window,
        search_hindsight,
        solve_hindsight,
    )
    from tbp_core.replay.memory import check_memory_needed
    from tbp_core.replay.record import Record, Solve
    from tbp_core.replay.result import ReplayResult, record_replay, replay_and_score, result_of
    from tbp_core.replay.result_tables import corrections, describe_corrections
    from tbp_core.replay.rolling_horizon import RollingHorizon, replay_to_end
    from tbp_core.replay.score import (
        Score,
        connection_buffers,
        points_of,
        score_areas,
        score_so_far,
        steps_of_day,
    )
    from tbp_core.replay.timeline import History, Timeline
else:
    offer_lazily(globals())
