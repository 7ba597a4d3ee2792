"""One day's replay, boiled down to what a review of many days needs."""

from dataclasses import dataclass, replace

import numpy as np

from tbp.analysis.outcome import Outcome
from tbp.analysis.shares import Shares
from tbp.experiments.cache import Arrays, Store
from tbp.experiments.redraws.questions import Question, figures_of
from tbp.experiments.redraws.replays import Draw
from tbp_core.day.day import Day
from tbp_core.day.names import flight_key
from tbp_core.model.settings import Settings
from tbp_core.policies.policy import Policy
from tbp_core.replay.record import Record
from tbp_core.replay.timeline import Timeline

HANDLING = ["area", "queueing"]


@dataclass(frozen=True)
class DaySummary(Question):
    """It asks for a day's figures, its overloads by the hour, and its flight pairs' misses."""

    about: tuple[str, ...]
    """It holds the day's name, date, origin and digest."""

    @classmethod
    def of(cls, day: Day, policy: Policy, settings: Settings) -> "DaySummary":
        draw = Draw.of(day, policy, settings, None)
        return cls(draw, (day.name, f"{day.date:%F}", day.origin, draw.digest))

    def answer(self, record: Record, cache: Store) -> Arrays:
        return {**_summarise(record.timeline, Outcome.of(record)), "about": np.array(self.about)}


def _summarise(timeline: Timeline, outcome: Outcome) -> Arrays:
    hub = timeline.hub
    hours = np.array([outcome.minute_of(step) // 60 % 24 for step in range(len(outcome.steps))])
    overload = [np.bincount(hours, row, 24) for row in Shares(outcome).overload_minutes]
    final, leaves = timeline.final, timeline.off_block.at(-np.inf)
    punctual = final._replace(
        on_block=np.where(np.isnan(final.on_block), np.nan, timeline.scheduled), off_block=leaves
    )
    misses = outcome.misses
    on_time = replace(outcome, facts=punctual).misses
    amounts = misses[["arrival", "departure", "bags", "missed"]].assign(
        handling=misses[HANDLING].sum(axis=1),
        on_time=on_time["missed"] - on_time[HANDLING].sum(axis=1),
    )
    pairs = amounts.groupby(["arrival", "departure"], as_index=False).sum()
    arrival, departure = pairs["arrival"].to_numpy(), pairs["departure"].to_numpy()
    pairs["scheduled"] = leaves[departure] - timeline.scheduled[arrival]
    pairs["delay"] = (final.on_block - timeline.scheduled)[arrival]
    return {
        "figures": np.array([outcome.score.bags, *figures_of(outcome.score)]),
        "areas": hub.area_names.astype(str),
        "overload": np.array(overload),
        "arrivals": np.array(list(map(flight_key, hub.arrival_names)), str),
        "departures": np.array(list(map(flight_key, hub.departure_names)), str),
        "pairs": pairs.to_numpy(np.float32),
    }
