"""Tell a day for airline stakeholders. The page and the downloaded report show the same parts."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product
from typing import Any, Self, get_args

import numpy as np
import pandas as pd

from tbp.analysis import (
    MISS_CAUSES,
    Interval,
    Leg,
    Outcome,
    causes_under,
    flight_pairs,
    flights_of,
    mean_interval,
)
from tbp.data import DISPATCHERS, Dispatchers, default_settings, dispatchers_of
from tbp.experiments import NOT_CHECKED, Arrays, figure_of
from tbp_core.day import Day, clock
from tbp_core.model import Floats, Settings, changed_from_defaults
from tbp_core.policies import BUILT_IN, Policy
from tbp_core.replay import Record
from tbp_ui.palette import CAUSE_COLOURS, POLICY_COLOURS
from tbp_ui.reports.airport_figures import (
    cost_in_words,
    currency_sign,
    curve_in_words,
    money,
    passenger_source,
)
from tbp_ui.reports.caveats import SPREADS, habit_caveat, redraws_in_words, times_in_words
from tbp_ui.reports.plots import with_interval

WAYS = {
    "nearest": "No dispatcher",
    "careful": "A careful dispatcher",
    "det": "Plan ahead (DET)",
    "semi-plus": "Plan for surprises (SEMI+)",
}
"""These are compared, but on a day that has dispatchers they take the careful rule's place."""
CAREFUL, PLUS = "careful", "semi-plus"
CLAIMS = {
    "missed_bags_with_queueing": "Missed bags",
    "overload_minutes": "Minutes of overload",
    "drive_hours": "Hours of driving",
    "objective": "Overall cost, %",
}
WORST_SHOWN = 8
WAVE_COLUMNS = 48


def settings_for(policy: str, settings: Settings) -> Settings:
    """Return the settings of a compared policy: the careful rule always decides at on-block."""
    return replace(settings, lock="on-block") if policy == CAREFUL else settings


def compared_on(day: Day) -> dict[str, Policy]:
    """Return the policies that a day's briefing compares, by name."""
    own = dispatchers_of(day)
    policies = [own if own and way == CAREFUL else BUILT_IN[way] for way in WAYS]
    return {policy.name: policy for policy in policies}


def redrawn_among(ways: Collection[str], settings: Settings) -> list[str]:
    """List those to redraw. Other estimates alone do not move the careful rule."""
    moved = [CAREFUL] if settings.times_vary or settings.drivers else []
    return [way for way in (PLUS, "det", DISPATCHERS, *moved) if way in ways]


def before_runs(ways: Collection[str]) -> str:
    """Name the policy on top of which direct runs are judged."""
    return DISPATCHERS if DISPATCHERS in ways else PLUS


@dataclass(frozen=True, eq=False)
class Briefing:
    """A briefing compares the policies on one day, for all airlines or for one."""

    day: Day
    title: str
    outcomes: Mapping[str, Outcome]
    """Each compared policy has its outcome on the day as it was."""
    redrawn: Mapping[str, Sequence[Arrays]]
    """Each redrawn policy has its figures on every redraw. It is empty until they are all in."""
    evidence: str = NOT_CHECKED
    """It says against how many real days the model was checked."""

    @classmethod
    def of(
        cls,
        day: Day,
        title: str,
        records: Iterable[Record],
        figures: Sequence[Arrays],
        evidence: str = NOT_CHECKED,
    ) -> Self:
        """Gather the replays, and all `DayFigures` of one redrawn policy after the other's."""
        outcomes = {one.policy.name: Outcome.of(one) for one in records}
        each = len(figures) // len(ways := redrawn_among(outcomes, outcomes[PLUS].settings))
        redrawn = {way: figures[at * each :][:each] for at, way in enumerate(ways) if each}
        return cls(day, title, outcomes, redrawn, evidence)

    @cached_property
    def dispatchers(self) -> Dispatchers | None:
        return dispatchers_of(self.day) if DISPATCHERS in self.outcomes else None

    @property
    def baseline(self) -> str:
        """Name the policy against which every saving is counted."""
        return DISPATCHERS if self.dispatchers else CAREFUL

    @cached_property
    def ways(self) -> dict[str, str]:
        """Return the compared policies' headings, by name."""
        headings = WAYS | {DISPATCHERS: "Your dispatchers"}
        return {way: headings[way] for way in (self.baseline if w == CAREFUL else w for w in WAYS)}

    @cached_property
    def wording(self) -> dict[str, Any]:
        """Return what the templates need to speak of the baseline."""
        words, logged, habit = "a careful dispatcher", False, ""
        if own := self.dispatchers:
            logged, habit = own.logged is not None, habit_caveat(self.day, own, delays=False)
            words = f"your dispatchers, {'as it happened' if logged else 'by their habit'}"
        return {
            "ways": self.ways,
            "baseline": self.baseline,
            "baseline_words": words,
            "theirs": bool(own),
            "logged": logged,
            "habit_caveat": habit,
            "evidence": self.evidence,
            "times": times_in_words(self.day, self.outcomes[PLUS].settings),
        }

    @property
    def _steps(self) -> dict[str, str]:
        """Return what each planner is held against: the dispatchers, or else the step before."""
        return {"det": self.baseline, PLUS: self.baseline if self.dispatchers else "det"}

    def change(self, way: str, before: str, figure: str) -> Interval | None:
        """Return what going over from one policy to another changes; for the cost, in percent."""
        if not self.redrawn:
            return None
        old = getattr(self.outcomes[before].score, figure)
        old = figure_of(self.redrawn[before], figure) if before in self.redrawn else old
        change = mean_interval(figure_of(self.redrawn[way], figure) - old)
        return change.times(100 / max(np.mean(old), 1)) if figure == "objective" else change

    def bags_saved(self, airline: str | None, leg: Leg, *, flown: bool = False) -> Interval | None:
        """Return SEMI+'s gain on the baseline; with `flown`, of passengers who flew."""
        if not self.redrawn:
            return None
        usual = self.missed_in_redraws(self.baseline, airline, leg, flown=flown)
        return mean_interval(usual - self.missed_in_redraws(PLUS, airline, leg, flown=flown))

    def missed_in_redraws(
        self, way: str, airline: str | None, leg: Leg, *, flown: bool = False
    ) -> Floats:
        """Return a policy's missed bags in each redraw, or once if it is not redrawn."""
        if way not in self.redrawn:
            pairs = self._pairs_of(airline, way, leg)
            return np.array([(pairs["missed"] - (pairs["passenger"] if flown else 0)).sum()])
        theirs = flights_of(self.day, self.outcomes[way].hub, airline, leg)
        part = f"{leg}_flown" if flown else leg
        return np.array([answer[part][theirs].sum() for answer in self.redrawn[way]])

    @cached_property
    def pairs(self) -> dict[tuple[str, Leg], pd.DataFrame]:
        keys = product(self.ways, get_args(Leg))
        return {(w, leg): flight_pairs(self.day, self.outcomes[w], leg) for w, leg in keys}

    def airlines(self, leg: Leg) -> list[str]:
        """Return the airlines, those with the most bags first."""
        bags = self.pairs["det", leg].groupby("airline")["bags"].sum()
        return bags.sort_values(ascending=False, kind="stable").index.tolist()

    @cached_property
    def story(self) -> dict[str, Any]:
        """Return what story.html needs."""
        scores = {way: self.outcomes[way].score for way in self.ways}
        settings, count = self.outcomes[PLUS].settings, len(self.redrawn.get(PLUS, ()))
        changed = changed_from_defaults(settings, default_settings(self.day))
        return self.wording | {
            "title": self.title,
            "whose": None,
            "date": f"{self.day.date:%A} {self.day.date.day} {self.day.date:%B %Y}",
            "origin": self.day.origin,
            "bags": self.day.bags,
            "flights": int(self.day.tables["arrivals"]["on_block"].notna().sum()),
            "areas": len(self.day.tables["areas"]),
            "colours": POLICY_COLOURS,
            "missed": {way: score.missed_bags_with_queueing for way, score in scores.items()},
            "overload": {way: score.overload_minutes for way, score in scores.items()},
            "driving": {way: score.drive_hours for way, score in scores.items()},
            "saved": _claim(self.bags_saved(None, "departure")),
            "steps": {way: self._claims(way, before) for way, before in self._steps.items()},
            "at_on_block": settings.lock == "on-block",
            "redraws": count and redraws_in_words(self.day, settings, count, delays=False),
            "waves": self._waves(self.pairs["det", "departure"]),
            "curve": curve_in_words(self.day, settings),
            "passenger_minutes": settings.passenger_minutes,
            "passenger_source": passenger_source(self.day, settings),
            "drivers": settings.drivers,
            "changed_settings": {
                n: v for n, v in changed.items() if n not in (*SPREADS, "drivers")
            },
        }

    def story_for(self, airline: str | None, leg: Leg) -> dict[str, Any]:
        """Return the story with an airline's own bags. Overload and driving stay the airport's."""
        if airline is None:
            return self.story
        account = self.account(airline, leg, 0.0)
        missed = {way: self.missed_in_redraws(way, airline, leg) for way in self.ways}
        steps = {
            way: self.story["steps"][way]
            | {"Missed bags": _claim(mean_interval(missed[way] - missed[before]))}
            for way, before in self._steps.items()
        }
        return self.story | {
            "whose": airline,
            "bags": round(account["bags"][self.baseline]),
            "missed": account["missed"].to_dict(),
            "saved": _claim(self.bags_saved(airline, leg)),
            "steps": steps,
            "waves": self._waves(self._pairs_of(airline, "det", leg)),
        }

    def account(self, airline: str | None, leg: Leg, cost_a_bag: float) -> pd.DataFrame:
        """Return a row of missed bags and money for each policy, for one airline or for all."""
        amounts = ["bags", "missed", *MISS_CAUSES]
        sums = {way: self._pairs_of(airline, way, leg)[amounts].sum() for way in self.ways}
        table = pd.DataFrame(sums).T
        return table.assign(
            per_thousand=1000 * table["missed"] / table["bags"].clip(lower=1),
            money=cost_a_bag * (table["missed"] - table["passenger"]),
        )

    def worst(self, airline: str | None, leg: Leg, way: str) -> pd.DataFrame:
        pairs = self._pairs_of(airline, way, leg)
        pairs = pairs[pairs["missed"] >= 0.005].head(WORST_SHOWN)
        causes = pairs[list(MISS_CAUSES)].to_numpy().argmax(axis=1)
        return pairs.assign(
            arrived=[clock(minute) for minute in pairs["on_block"]],
            cause=np.array(list(MISS_CAUSES.values()))[causes],
        )

    def _claims(self, way: str, before: str) -> dict[str, Any]:
        # Tugs that wait for a driver smooth the peaks, so a shortage can lower the cost.
        left_out = "objective" if self.outcomes[way].settings.drivers else ""
        told = {name: words for name, words in CLAIMS.items() if name != left_out}
        return {words: _claim(self.change(way, before, name)) for name, words in told.items()}

    def _pairs_of(self, airline: str | None, way: str, leg: Leg) -> pd.DataFrame:
        pairs = self.pairs[way, leg]
        return pairs if airline is None else pairs[pairs["airline"] == airline]

    def _waves(self, pairs: pd.DataFrame) -> dict[str, Any]:
        on_block = pairs["on_block"].to_numpy()
        if len(on_block) == 0:
            return {}
        span = np.ptp(on_block)
        minutes = next((m for m in (5, 10, 15, 30, 60) if span / m <= WAVE_COLUMNS), 120)
        edges = minutes * np.arange(on_block.min() // minutes, on_block.max() // minutes + 2)
        bags = np.histogram(on_block, edges, weights=pairs["bags"])[0]
        columns = [(clock(edge), int(count)) for edge, count in zip(edges, bags, strict=False)]
        most, busiest = max(1, int(bags.max())), clock(edges[bags.argmax()])
        return {"minutes": minutes, "columns": columns, "most": most, "busiest": busiest}


def _claim(interval: Interval | None) -> dict[str, Any] | None:
    """Give a size without its sign, for words such as "fewer" to carry, unless that is unclear."""
    if interval is None:
        return None
    sign = interval.sign
    size = with_interval(interval.times(sign), sign="") if sign else with_interval(interval)
    return {"sign": sign, "same": interval.is_zero, "size": size}


def airline_parts(
    briefing: Briefing, airline: str | None, leg: Leg, cost_a_bag: float
) -> dict[str, Any]:
    """Return what airline.html needs, and assumptions.html besides the story."""
    account, saved = briefing.account(airline, leg, cost_a_bag), briefing.bags_saved(airline, leg)
    flown = briefing.bags_saved(airline, leg, flown=True)
    sign, worth = currency_sign(briefing.day), _claim(flown and flown.times(cost_a_bag))
    return briefing.wording | {
        "airline": airline,
        "account": account.to_dict("index"),
        "currency": sign,
        "cost_a_bag": money(sign, cost_a_bag),
        "cost_source": cost_in_words(briefing.day, cost_a_bag),
        "their_bags": _claim(saved),
        "their_money": worth and worth | {"size": money(sign, worth["size"])},
        "causes": causes_under(briefing.outcomes[PLUS].settings),
        "cause_colours": CAUSE_COLOURS,
    }
