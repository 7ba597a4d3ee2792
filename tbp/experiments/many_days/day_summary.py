"""One day's replay, boiled down to what a review of many days needs."""

import pickle
from dataclasses import replace

import numpy as np

from tbp.analysis.outcome import Outcome
from tbp.analysis.shares import Shares
from tbp.experiments.cache import Arrays, Cache, key_of
from tbp.experiments.redraws.questions import FIGURES, Draw
from tbp_core.day.day import Day
from tbp_core.day.names import flight_key
from tbp_core.model.settings import Settings
from tbp_core.policies.policy import Policy
from tbp_core.replay.loop import replay_through
from tbp_core.replay.timeline import Timeline

HANDLING = ["area", "queueing"]


def summary_of(day: Day, pickled_policy: bytes, settings: Settings, cache: Cache) -> Arrays:
    """Kept as soon as it is made, so that a review that is killed resumes."""
    policy: Policy = pickle.loads(pickled_policy)
    key = key_of("summary", Draw.of(day, policy, settings, None).key)
    found = cache.fetch(key, lambda: _summary(day, policy, settings))
    return {**found, "about": np.array([day.name, f"{day.date:%F}", day.origin, day.digest])}


def _summary(day: Day, policy: Policy, settings: Settings) -> Arrays:
    timeline = Timeline.of(day)
    outcome, hub = Outcome.of(replay_through(timeline, policy, settings)), timeline.hub
    hours = np.array([outcome.minute_of(step) // 60 % 24 for step in range(len(outcome.steps))])
    overload = [np.bincount(hours, row, 24) for row in Shares(outcome).overload_minutes]
    final, leaves = timeline.final, timeline.off_block.at(-np.inf)
    punctual = final._replace(
        on_block=np.where(np.isnan(final.on_block), np.nan, timeline.scheduled), off_block=leaves
    )
    misses = outcome.misses
    on_time = replace(outcome, facts=punctual).misses
    pairs = (
        misses.assign(
            handling=misses[HANDLING].sum(axis=1),
            on_time=on_time["missed"] - on_time[HANDLING].sum(axis=1),
        )
        .groupby(["arrival", "departure"], as_index=False)[
            ["bags", "missed", "handling", "on_time"]
        ]
        .sum()
    )
    arrival, departure = pairs["arrival"].to_numpy(), pairs["departure"].to_numpy()
    pairs["scheduled"] = leaves[departure] - timeline.scheduled[arrival]
    pairs["delay"] = (final.on_block - timeline.scheduled)[arrival]
    return {
        "figures": np.array([outcome.score.bags, *(getattr(outcome.score, f) for f in FIGURES)]),
        "areas": hub.area_names.astype(str),
        "overload": np.array(overload),
        "arrivals": np.array(list(map(flight_key, hub.arrival_names)), str),
        "departures": np.array(list(map(flight_key, hub.departure_names)), str),
        "pairs": pairs.to_numpy(np.float32),
    }
