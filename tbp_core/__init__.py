"""This package is the solver: a day, its model, the engines, the policies and the replay.

The public API is `import tbp`. Releases 0.1 and 0.2 had it here, so its names are offered here too.
"""

from typing import TYPE_CHECKING

from tbp_core.lazy import offer_lazily

if TYPE_CHECKING:
    from tbp import (
        POLICIES,
        Bound,
        Day,
        DirectRuns,
        Fit,
        InputError,
        MissedCurve,
        Observation,
        PolicyError,
        Problem,
        ReplayResult,
        Score,
        Settings,
        Weights,
        fit_uncertainty,
        generate_day,
        hindsight_bound,
        import_day,
        load_day,
        plan_direct_runs,
        redraw_day,
        replay_day,
        score_plan,
        write_day,
    )
else:
    offer_lazily(globals())
