"""The policy `dispatchers` follows a day's bag log, and their habit where the log has no answer."""

import zlib
from dataclasses import replace
from functools import lru_cache

import numpy as np
import pandas as pd

from tbp.data.dispatchers.day_habit import learnt_habit, set_habit
from tbp.data.dispatchers.habit import Habit, waits_behind
from tbp.data.dispatchers.habit_fit import choices_made, fit_habit
from tbp.data.dispatchers.logged import LoggedChoices
from tbp.data.logs.log_policy import RealDecisions
from tbp.data.setups.day_edit import DayEdit
from tbp_core.day import Day
from tbp_core.model import (
    NONE,
    Floats,
    Hub,
    Ints,
    Prices,
    Settings,
    SettingsError,
    price_every_area,
)
from tbp_core.policies import DET, Policy, Situation
from tbp_core.replay import Timeline
from tbp_core.solve import ExactEngine, Solution

DISPATCHERS = "dispatchers"
_RANDOM_STREAM = 0xD15BA7
_CLOSED = 1e4
"""No liking for an area outweighs its being closed."""
_DAYS_KEPT = 64


class Dispatchers(RealDecisions):
    """This policy is one day's dispatchers. Without a day, it stands for those of any."""

    decides_at_on_block = True

    def __init__(
        self,
        day_id: str = "",
        habit: Habit | None = None,
        logged: LoggedChoices | None = None,
        *,
        is_learnt: bool = False,
    ) -> None:
        self.day_id, self.habit, self.logged = day_id, habit or Habit({}), logged
        self.is_learnt = is_learnt
        """The habit is the set-up's, and does not rest on this day's log alone."""
        self.name, self.label, self.meaning = DISPATCHERS, "Dispatchers", "what they do today"
        if logged:
            self.label, self.meaning = "As it happened", "your dispatchers' choices"
        elif habit:
            self.label, self.meaning = "Dispatchers' habit", "chooses as they usually do"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Dispatchers) and self._identity == other._identity

    def __hash__(self) -> int:
        return hash(self._identity)

    @property
    def _identity(self) -> tuple[str, str, bool]:
        return self.name, self.day_id, self.logged is None

    def by_habit(self) -> "Dispatchers":
        """Return the same dispatchers on another day, of which the log knows nothing."""
        return Dispatchers(self.day_id, self.habit, is_learnt=self.is_learnt)

    def decide(self, situation: Situation, settings: Settings, exact: ExactEngine) -> Solution:
        hub, facts, trips = situation.hub, situation.known.facts, situation.trips
        window, plan = self.window(situation, settings), np.full(len(trips), NONE)
        prices = price_every_area(hub, facts, settings, trips)
        newly_open = np.zeros_like(prices.open_throughout)
        if self.logged:
            plan = self.logged.still_valid(hub, facts, trips, prices)
            # Until on-block, news of another make-up may seem to leave the area without a belt.
            awaited = ~situation.known.arrived[hub.trips.arrival[trips]]
            plan[awaited & np.isinf(window.cost[np.arange(len(trips)), plan])] = NONE
            newly_open = self.logged.never_offered(trips, len(hub.area_names))
            newly_open &= prices.open_throughout & np.isfinite(window.cost)
        if (plan == NONE).any() or newly_open.any():
            dislike = self._dislike(situation, settings, prices)
            dislike[np.isinf(window.cost)] = np.inf
            # The log cannot say whether they would have used an area that they did not have.
            plan[newly_open[np.arange(len(trips)), dislike.argmin(axis=1)]] = NONE
            plan = np.where(plan == NONE, window.pairing.cheapest(dislike, plan), plan)
        return Solution(plan, window.objective(plan), "heuristic")

    def areas_at(self, hub: Hub, now: float) -> Ints:
        return self.logged.area.copy() if self.logged else np.full(len(hub.trip_names), NONE)

    def why_not_optimal(self, settings: Settings) -> str:
        if self.logged:
            return "These are your dispatchers' real choices, from the bag log."
        return "These choices are drawn from your dispatchers' habit, which does not look at cost."

    def _dislike(self, situation: Situation, settings: Settings, prices: Prices) -> Floats:
        """Return a cost as [trip, area] whose least falls on each area with the habit's chance."""
        hub, known = situation.hub, situation.known
        arrival = hub.trips.arrival[situation.trips]
        reach = prices.reach[np.searchsorted(arrival, arrival)]  # of each flight's first trip
        waits = waits_behind(hub, known.facts, situation.locked, known.now, reach)
        shares, luck = _shares_and_luck(self, hub, settings.seed)
        appeal = shares[known.facts.stand[arrival]] + luck[arrival]
        appeal -= self.habit.queue_aversion * waits
        # If every area is closed, the one that takes the bags soonest is best.
        delay = np.minimum(prices.finish - known.now, 1e4)
        closed = np.where(prices.open_throughout, 0.0, _CLOSED * (1 + delay))
        return appeal.max(axis=1, keepdims=True) - appeal + closed


@lru_cache(maxsize=8)
def _shares_and_luck(policy: Dispatchers, hub: Hub, seed: int) -> tuple[Floats, Floats]:
    """Return the log shares, and each flight's Gumbel draw for each area, which lasts all day."""
    stream = [seed, _RANDOM_STREAM, hub.date.toordinal()]
    draws = (np.random.default_rng([*stream, zlib.crc32(a.encode())]) for a in hub.area_names)
    luck = np.column_stack([rng.gumbel(size=len(hub.arrival_names)) for rng in draws])
    return policy.habit.log_shares(hub), luck


_kept: dict[str, Dispatchers | None] = {}


def dispatchers_of(day: Day) -> Dispatchers | None:
    """Return the day's dispatchers as a policy, or None if it has neither a bag log nor a habit."""
    if day.tables["logged_areas"].empty and day.tables["setup_habit"].empty:
        return None
    if (policy := _kept.get(day_id := day.digest)) is None:
        if len(_kept) >= _DAYS_KEPT:
            _kept.clear()
        policy = _kept[day_id] = _dispatchers_of(day, day_id)
    return policy


def usual_policy(day: Day) -> Policy:
    """Return what plays a day when no policy is named: its dispatchers, or else DET."""
    return dispatchers_of(day) or DET


def _dispatchers_of(day: Day, day_id: str) -> Dispatchers | None:
    learnt = learnt_habit(day)
    if len(day.tables["logged_areas"]):
        timeline = Timeline.of(day)
        logged = LoggedChoices.of(day, timeline)
        if (logged.area != NONE).any():
            habit = learnt or fit_habit(list(choices_made(timeline, logged.area)))
            return Dispatchers(day_id, habit, logged, is_learnt=learnt is not None)
    return Dispatchers(day_id, learnt, is_learnt=True) if learnt else None


def with_fewest_solves(policy: Policy, settings: Settings) -> Settings:
    """Spare dispatchers the solves between arrivals, which only give a clock plans to show."""
    return replace(settings, every=1440) if policy.name == DISPATCHERS else settings


def without_log(day: Day) -> dict[str, pd.DataFrame]:
    """Return the tables that change when a day's bag log no longer holds, and its habit does."""
    logged = "logged_areas", "logged_bags"
    if all(day.tables[name].empty for name in logged):
        return {}
    edit, own = DayEdit(day), dispatchers_of(day)
    edit.clear(*logged)
    set_habit(edit, own.habit if own else None)
    changed = {name: edit.tables[name] for name in (*logged, "setup_habit")}
    return changed | {"setup_figures": edit.figures()}


def policy_on(day: Day, policy: Policy, *, delays: bool = False) -> Policy:
    """Return the policy, or for `dispatchers` this day's own: with other `delays`, their habit.

    Raises:
        SettingsError: The day has no dispatchers.
    """
    if policy.name != DISPATCHERS:
        return policy
    if (own := dispatchers_of(day)) is None:
        raise SettingsError(
            f"{day.name} has no bag log and no learnt habit, so the policy {DISPATCHERS} cannot "
            "play it; import it with its bag log, or with a set-up from `tbp learn`"
        )
    return own.by_habit() if delays else own
