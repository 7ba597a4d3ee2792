"""Play a log of decisions on the clock, like any policy."""

from abc import abstractmethod
from dataclasses import replace
from functools import lru_cache

import numpy as np

from tbp.data.logs.decision_log import DecisionLog
from tbp_core.model import NONE, Floats, Hub, Ints, Settings, index_of
from tbp_core.policies import BUILT_IN, CheaperArea, Policy, Situation
from tbp_core.solve import ExactEngine, Solution


class RealDecisions(Policy):
    """Such a policy plays what people decided, even where the model's rules would forbid it."""

    offer_closed = True

    @abstractmethod
    def areas_at(self, hub: Hub, now: float) -> Ints:
        """Return each trip's logged area, or NONE if it has no decision yet."""

    def why_not(self, cheaper: CheaperArea) -> str:
        return (
            f"It goes to {cheaper.chosen}, though {cheaper.saving}, "
            f"mostly by avoiding {cheaper.cause}."
        )


class LogPolicy(RealDecisions):
    """This policy gives a trip its latest logged decision, or else asks the log's `fill_in`."""

    reacts = False

    def __init__(self, log: DecisionLog) -> None:
        self.log, self.name = log, f"log-{log.id}"
        self.label, self.meaning = "Dispatchers", log.name

    def decide(self, situation: Situation, settings: Settings, exact: ExactEngine) -> Solution:
        window, trips = self.window(situation, settings), situation.trips
        plan = self.areas_at(situation.hub, situation.known.now)[trips]
        plan[np.isinf(window.cost[np.arange(len(trips)), plan])] = NONE
        if (open_ := plan == NONE).any():
            locked = situation.locked.copy()
            locked[trips] = plan
            previous = situation.previous[open_]
            rest = replace(situation, trips=trips[open_], previous=previous, locked=locked)
            plan[open_] = BUILT_IN[self.log.fill_in].decide(rest, settings, exact).plan
        return Solution(plan, window.objective(plan), "heuristic")

    def at_lock(self, hub: Hub, trips: Ints, planned: Ints) -> Ints:
        final = self.areas_at(hub, np.inf)[trips]
        return np.where(final == NONE, planned, final)

    def areas_at(self, hub: Hub, now: float) -> Ints:
        trips, minutes, areas = _arrays(self, hub)
        plan, made = np.full(len(hub.trip_names), NONE), minutes <= now
        plan[trips[made]] = areas[made]
        return plan

    def why_not_optimal(self, settings: Settings) -> str:
        return "These are real decisions, from a log."


@lru_cache(maxsize=8)
def _arrays(policy: LogPolicy, hub: Hub) -> tuple[Ints, Floats, Ints]:
    made = policy.log.decisions
    return (
        index_of([one.trip for one in made], hub.trip_names),
        np.array([-np.inf if one.minute is None else one.minute for one in made]),
        index_of([one.area for one in made], hub.area_names),
    )
