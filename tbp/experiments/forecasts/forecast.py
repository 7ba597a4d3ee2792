"""Replay a coming day once for each past day or more, and sum up what to expect."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from tbp.analysis import OTHER_AIRLINES_FLIGHT, airline_of, flights_of, pairs_of
from tbp.data import PERSON_RATE, figure_of, usual_policy, with_fewest_solves
from tbp.experiments.cache import Arrays
from tbp.experiments.forecasts.coming_day import ComingDay
from tbp.experiments.forecasts.hourly import HOURS, HourlyNeeds
from tbp.experiments.forecasts.ranges import CHANCE, MissedRange, likely_range
from tbp.experiments.forecasts.watch_list import WatchCheck, check_watching, to_watch
from tbp.experiments.many_days.period_review import MISSED_SHARE
from tbp.experiments.redraws.replay_spec import redraw_specs, timeline_of
from tbp_core.model import MOST_DRIVERS, TINY, Floats, Ints, Settings
from tbp_core.policies import Policy
from tbp_core.replay import Timeline

USUAL_TRIES = 16


def forecast_questions(
    day: ComingDay, policy: Policy | None, settings: Settings
) -> list[HourlyNeeds]:
    """Return the tries of a forecast. With no policy, the dispatchers' habit or else DET plays."""
    days = max(1, len(day.past))
    tries = days * max(1, round(USUAL_TRIES / days))
    policy = policy or usual_policy(day)
    specs = redraw_specs(day, policy, with_fewest_solves(policy, settings), tries, delays=True)
    return list(map(HourlyNeeds, specs))


@dataclass(frozen=True, eq=False)
class DayForecast:
    """A forecast sums up the answers to `forecast_questions`, for all bags or an airline's."""

    day: ComingDay
    questions: Sequence[HourlyNeeds]
    answers: Sequence[Arrays]
    airline: str | None = None

    @property
    def policy(self) -> Policy:
        return self.questions[0].replay.policy

    @property
    def settings(self) -> Settings:
        return self.questions[0].replay.settings

    @cached_property
    def bags(self) -> int:
        """Count the transfer bags on the arrivals that are not known to be cancelled."""
        return round(self._bags.sum())

    @cached_property
    def missed_bags(self) -> MissedRange:
        ends = likely_range(self._missed.sum(axis=2), len(self.day.past))
        return MissedRange(*(min(end, self.bags) for end in ends))

    @cached_property
    def past_days(self) -> pd.DataFrame:
        """List the past days, each with the bags that its delays would make the coming day miss."""
        missed = self._missed.sum(axis=2).mean(axis=0)
        rows = [
            (one["date"], one["name"], missed[at], one.correction)
            for at, one in enumerate(self.day.past)
        ]
        return pd.DataFrame(rows, columns=["date", "day", "missed", "correction"])

    @cached_property
    def hours(self) -> Ints:
        """Return the columns of HOURS from the first to the last that has bags in most tries."""
        busy = (self._stacked("bags").sum(axis=1) > 0).mean(axis=0)
        usual = np.flatnonzero(busy >= min(0.5, busy.max()))
        return np.arange(usual[0], usual[-1] + 1)

    @cached_property
    def areas(self) -> pd.DataFrame:
        """Give for each area and hour its bags, the chance of a queue, and its people."""
        person, staffing = figure_of(self.day, PERSON_RATE).value, self._timeline.final.staffing
        names, hours = self._timeline.hub.area_names, self.hours
        figures = {
            "bags": self._stacked("bags").mean(axis=0),
            "chance_of_queue": self._stacked("queue").mean(axis=0),
            "people_needed": np.ceil(self._mostly("rate") / person - TINY).astype(int),
            "people_rostered": (staffing.capacity(HOURS[0], len(HOURS), 60) / 60 / person).round(1),
        }
        cells = {"area": names.repeat(len(hours)), "hour": np.tile(HOURS[hours], len(names))}
        return pd.DataFrame(cells | {name: by[:, hours].ravel() for name, by in figures.items()})

    @cached_property
    def drivers(self) -> pd.DataFrame:
        """Give for each hour the drivers with whom no trip waits, and those on duty if limited."""
        hours, handling = HOURS[self.hours], self._timeline.under(self.settings).handling
        on_duty = np.array([handling.on_duty(now).at(now) for now in 60.0 * hours + 30], float)
        needed = self._mostly("drivers")[self.hours].astype(int)
        rostered = np.where(on_duty < MOST_DRIVERS, on_duty, np.nan)
        return pd.DataFrame({"hour": hours, "drivers_needed": needed, "drivers_rostered": rostered})

    @cached_property
    def connections(self) -> pd.DataFrame:
        """List the connections to watch, each with its mean `missed` bags and its `chance`."""
        by_day = self._missed.mean(axis=0)
        watched = to_watch(by_day, self._bags, self._pairs["minutes"].to_numpy())
        table = self._pairs.iloc[watched].assign(missed=by_day.mean(axis=0)[watched])
        misses = self._missed[:, :, watched] >= MISSED_SHARE * self._bags[watched]
        table["chance"] = misses.mean(axis=(0, 1))
        if self.airline is not None:
            others = table["arrival"].map(airline_of(self.day, "arrival")) != self.airline
            table.loc[others, "arrival"], table.loc[others, "due"] = OTHER_AIRLINES_FLIGHT, pd.NaT
        return table[table["chance"] > 0].sort_values("due", kind="stable", ignore_index=True)

    @cached_property
    def watch_check(self) -> WatchCheck | None:
        """Hold such a list against the shortest connections, if there are days enough for that."""
        if len(self.day.past) < 3:
            return None
        return check_watching(self._missed.mean(0), self._bags, self._pairs["minutes"].to_numpy())

    @property
    def tables(self) -> dict[str, pd.DataFrame]:
        """Return the tables by title, with times in place of hours."""

        def timed(table: pd.DataFrame) -> pd.DataFrame:
            return table.assign(hour=self._timeline.hub.times(60 * table["hour"].to_numpy()))

        return {
            "Areas": timed(self.areas),
            "Drivers": timed(self.drivers),
            "Connections to watch": self.connections,
            "Past days": self.past_days,
        }

    @cached_property
    def _timeline(self) -> Timeline:
        return timeline_of(self.day, None)

    @cached_property
    def _pairs(self) -> pd.DataFrame:
        timeline, hub = self._timeline, self._timeline.hub
        pairs = pairs_of(hub, self.settings)
        due, leaves = timeline.scheduled[pairs.arrival], timeline.off_block.at(-np.inf)
        return pd.DataFrame(
            {
                "arrival": hub.arrival_names[pairs.arrival],
                "due": hub.times(due),
                "departure": hub.departure_names[pairs.departure],
                "minutes": leaves[pairs.departure] - due,
                "bags": pairs.bags,
            }
        )

    @cached_property
    def _bags(self) -> Floats:
        """Return each pair's bags, or none if they are another airline's or will not come."""
        hub, arrivals = self._timeline.hub, self.day.tables["arrivals"]["flight"]
        lost = arrivals.iloc[[row for row in self.day.cancelled if row < len(arrivals)]]
        own = flights_of(self.day, hub, self.airline, "departure")
        flies = ~self._pairs["arrival"].isin(lost).to_numpy()
        return np.asarray(
            self._pairs["bags"] * (own[pairs_of(hub, self.settings).departure] & flies)
        )

    @cached_property
    def _missed(self) -> Floats:
        """Return the missed bags as [round, past day, pair], corrected as that day's log says."""
        missed, past = self._stacked("missed") * (self._bags > 0), self.day.past
        if not past:
            return missed[:, None]
        seeds = [question.replay.settings.seed for question in self.questions]
        return np.stack(
            [missed[[self.day.past_day(s) is one for s in seeds]] * one.correction for one in past],
            axis=1,
        )

    def _stacked(self, figure: str) -> Floats:
        return np.array([answer[figure] for answer in self.answers])

    def _mostly(self, figure: str) -> Floats:
        """Return what is enough in 8 of 10 tries."""
        return np.asarray(np.quantile(self._stacked(figure), CHANCE, 0, method="inverted_cdf"))
