"""Where the public names come from. Import them from `tbp_core`."""

# ruff: noqa: F401
from tbp_core.api import (
    Bound,
    ReplayResult,
    fit_uncertainty,
    generate_day,
    hindsight_bound,
    import_day,
    replay_day,
    score_plan,
)
from tbp_core.api_runs import DirectRuns, plan_direct_runs
from tbp_core.day.day import Day
from tbp_core.day.problems import InputError, Problem
from tbp_core.files.write import write_day
from tbp_core.fitting.fit import Fit
from tbp_core.model.settings import MissedCurve, Settings, Weights
from tbp_core.policies.catalogue import POLICIES
from tbp_core.policies.function_policy import PolicyError
from tbp_core.policies.observation import Observation
from tbp_core.replay.redraw import redraw_day
from tbp_core.replay.score import Score
from tbp_core.synthetic.samples import load_day
