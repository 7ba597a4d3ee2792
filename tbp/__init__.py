"""Transfer baggage at a hub airport: load a day, replay it under a policy, score a plan.

These names are the public API, and later releases keep them working. The parts `tbp.data`,
`tbp.analysis`, `tbp.experiments` and `tbp.training` serve tbp's own pages and commands, and may
change.
"""

from typing import TYPE_CHECKING

from tbp_core.lazy import offer_lazily

if TYPE_CHECKING:
    from tbp.analysis.api import Bound, hindsight_bound, replay_day, score_plan
    from tbp.analysis.direct_runs.api import DirectRuns, plan_direct_runs
    from tbp.data.api import fit_uncertainty, generate_day, import_day
    from tbp.data.files.write import write_day
    from tbp.data.fitting.fit import Fit
    from tbp.data.synthetic.samples import load_day
    from tbp.experiments.redraws.shuffling import redraw_day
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
