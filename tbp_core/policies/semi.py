"""SEMI is the paper's semi-stochastic model: equations (23) to (37) in Barth et al. (2021)."""

from tbp_core.model.scenarios import Scenarios
from tbp_core.model.settings import Settings
from tbp_core.policies.optimiser import Optimiser, fresh_scenarios
from tbp_core.policies.policy import ScenarioSettings
from tbp_core.policies.situation import Situation
from tbp_core.solve.tuning import QUICK_WITH_SCENARIOS


class Semi(Optimiser):
    """SEMI plans on scenarios for the flights due soon, and on estimates for the rest."""

    name, label, meaning = "semi", "SEMI", "hedges the next arrival times"
    counts_lateness = False
    quick_tuning = QUICK_WITH_SCENARIOS
    scenario_settings = ScenarioSettings("semi_scenarios", "omega")

    def scenarios(self, situation: Situation, settings: Settings) -> Scenarios:
        return fresh_scenarios(situation, settings, settings.omega, settings.semi_scenarios)
