"""STO is the paper's stochastic model, equations (14) to (22)."""

import math

from tbp_core.model.scenarios import Scenarios
from tbp_core.model.settings import Settings
from tbp_core.policies.optimiser import Optimiser, fresh_scenarios
from tbp_core.policies.policy import ScenarioSettings
from tbp_core.policies.situation import Situation
from tbp_core.solve.tuning import QUICK_WITH_SCENARIOS


class Sto(Optimiser):
    """STO plans on scenarios for every flight still to come."""

    name, label, meaning = "sto", "STO", "hedges every arrival time"
    counts_lateness = False
    quick_tuning = QUICK_WITH_SCENARIOS
    scenario_settings = ScenarioSettings("sto_scenarios", "horizon")
    stochastic_throughout = True

    def scenarios(self, situation: Situation, settings: Settings) -> Scenarios:
        return fresh_scenarios(situation, settings, math.inf, settings.sto_scenarios)
