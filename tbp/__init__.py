"""Load a day of transfer baggage at a hub airport, replay it under a policy, and score the plan.

    >>> import tbp
    >>> day = tbp.load_day("small")
    >>> tbp.replay_day(day, "det").score.missed_bags < day.bags
    True

These names are the public API, and later releases keep them working. The parts `tbp.data`,
`tbp.analysis`, `tbp.experiments` and `tbp.training` serve tbp's own pages and commands, and may
change.
"""

from typing import TYPE_CHECKING

from tbp_core.lazy import offer_lazily

if TYPE_CHECKING:
    from tbp.analysis.direct_runs.result import DirectRuns
    from tbp.api.airports import Airport, open_airport
    from tbp.api.days import fit_uncertainty, generate_day, import_day, redraw_day, write_day
    from tbp.api.drivers import DriverPlan, plan_drivers
    from tbp.api.forecasts import Forecast, forecast_day
    from tbp.api.replays import Bound, hindsight_bound, plan_direct_runs, replay_day, score_plan
    from tbp.api.reviews import Review, review_days
    from tbp.api.timetable import AirlineReport, Connections, report_airline, review_connections
    from tbp.data.fitting.fit import Fit
    from tbp.data.loading import load_day
    from tbp_core.day.day import Day
    from tbp_core.day.problems import InputError, Problem
    from tbp_core.model.settings import MissedCurve, Settings, Weights
    from tbp_core.policies.catalogue import POLICIES
    from tbp_core.policies.function_policy import PolicyError
    from tbp_core.policies.observation import Observation
    from tbp_core.replay.result import ReplayResult
    from tbp_core.replay.score import Score
else:
    offer_lazily(globals())
