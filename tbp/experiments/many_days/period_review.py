"""Find what recurs over many days."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from tbp.analysis import MISS_CAUSES, hour_in_words
from tbp.experiments.cache import Arrays
from tbp.experiments.checking.agreement import Agreement
from tbp.experiments.checking.day_check import check_in
from tbp.experiments.checking.sentences import NOT_CHECKED, sentences_of
from tbp.experiments.redraws.questions import FIGURES

MISSED_SHARE = 1 / 3
"""A pair misses on a day if this share of its bags do, which is about when they are late."""
TOO_TIGHT, LATE = "Too tight even on time", "The arrival is often late"
HANDLING = "Baggage handling"
FOR_A_DRIVER = "missed_waiting_for_a_driver"
"""The table of days has this column if any of them has a limit on drivers."""
_LEGS = ["arrival", "departure"]
_PARTS = ["handling", "driver", "too_tight", "late"]
"""These parts of a pair's missed bags tell its cause, and may overlap."""
_PAIR_COLUMNS = [*_LEGS, "bags", "missed", *_PARTS, "scheduled", "delay"]


@dataclass(frozen=True, eq=False)
class PeriodReview:
    """A period review sums up many days, and finds the overloads and misses that recur."""

    summaries: Mapping[int, Arrays]
    """They are keyed by the day's place among those that were asked for."""
    failures: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    """They speak of the days that have no actual times."""

    @cached_property
    def days(self) -> pd.DataFrame:
        """List the days by date, with that place as the index. One given twice counts once."""
        rows = [[*one["about"].tolist(), *one["figures"]] for one in self.summaries.values()]
        columns = ["day", "date", "origin", "digest", "policy", "bags", *FIGURES]
        table = pd.DataFrame(rows, list(self.summaries), columns).drop_duplicates("digest")
        table[FOR_A_DRIVER] = [float(self.summaries[place]["driver"]) for place in table.index]
        table["per_thousand"] = 1000 * table["missed_bags_with_queueing"] / table["bags"].clip(1)
        return table.sort_values("date", kind="stable")

    @cached_property
    def overloads(self) -> pd.DataFrame:
        """List each area and hour of the day that was ever overloaded, the commonest first."""
        rows = [
            (area, hour, minutes, place)
            for place in self.days.index
            for one in [self.summaries[place]]
            for area, own in zip(one["areas"].tolist(), one["overload"].tolist(), strict=True)
            for hour, minutes in enumerate(own)
            if minutes > 0
        ]
        table = pd.DataFrame(rows, columns=["area", "hour", "minutes", "day"])
        groups = table.sort_values("minutes", ascending=False).groupby(["area", "hour"])
        found = groups.agg(days=("day", "size"), minutes=("minutes", "sum"), worst=("day", "first"))
        found["minutes"] /= len(self.days)
        return found.sort_values(["days", "minutes"], ascending=False).reset_index()

    @cached_property
    def areas(self) -> list[str]:
        names = [name for one in self.summaries.values() for name in one["areas"].tolist()]
        return list(dict.fromkeys(names))

    @cached_property
    def pairs(self) -> pd.DataFrame:
        """List the flight pairs that miss on two days or more, and on half of those with bags."""
        table = pd.concat(map(self._pairs_of, self.days.index), ignore_index=True)
        table["misses"] = table["missed"] >= MISSED_SHARE * table["bags"]
        table = table[table.groupby(_LEGS)["misses"].transform("sum") >= 2]
        found = (
            table.sort_values("missed", ascending=False)
            .groupby(_LEGS)
            .agg(
                days_missed=("misses", "sum"), days_with_bags=("misses", "size"),
                bags=("bags", "sum"), missed=("missed", "sum"),
                scheduled_minutes=("scheduled", "median"), usual_delay=("delay", "median"),
                worst=("place", "first"), **{part: (part, "sum") for part in _PARTS},
            )
        )  # fmt: skip
        found = found[2 * found["days_missed"] >= found["days_with_bags"]]
        causes = {"driver": MISS_CAUSES["driver"], "too_tight": TOO_TIGHT}
        causes |= {"handling": HANDLING, "late": LATE}
        mostly = [2 * found[part] > found["missed"] for part in causes]
        found["cause"] = np.select(mostly, list(causes.values()), HANDLING)
        found = found.drop(columns=_PARTS).reset_index()
        return found.sort_values(["missed"], ascending=False, ignore_index=True)

    @cached_property
    def settings(self) -> dict[str, str]:
        """Return each setting as text, with all its values where the days differ."""
        rows = np.concatenate([one["settings"] for one in self.summaries.values()])
        values = pd.Series(rows[:, 1]).groupby(rows[:, 0], sort=False)
        return {str(name): ", ".join(sorted(set(own))) for name, own in values}

    @property
    def agreement(self) -> str:
        """Say how well the replays agree with the bag logs of the days that have one."""
        return str(sentences_of(self._checked)) if self._checked else NOT_CHECKED

    @cached_property
    def tables(self) -> dict[str, pd.DataFrame]:
        """Return the tables of days, overloads, flight pairs and the check, by title."""

        def with_worst_day(table: pd.DataFrame) -> pd.DataFrame:
            dates = self.days["date"].loc[table["worst"]].tolist()
            return table.drop(columns="worst").assign(worst_day=dates)

        overloads = with_worst_day(self.overloads).rename(columns={"minutes": "minutes_a_day"})
        figures = [*FIGURES, FOR_A_DRIVER] if self.days[FOR_A_DRIVER].notna().any() else FIGURES
        days = self.days[["date", "day", "bags", "per_thousand", *figures, "origin", "policy"]]
        return {
            "Days": days.rename(columns={"per_thousand": "missed_per_1000"}).reset_index(drop=True),
            "Overloads": overloads.assign(hour=list(map(hour_in_words, overloads["hour"]))),
            "Flight pairs": with_worst_day(self.pairs),
        } | (self._checked.tables if self._checked else {})

    @cached_property
    def _checked(self) -> Agreement | None:
        checks = [one for place in self.days.index if (one := check_in(self.summaries[place]))]
        return Agreement(checks) if checks else None

    def _pairs_of(self, place: int) -> pd.DataFrame:
        one = self.summaries[place]
        table = pd.DataFrame(one["pairs"].astype(float), columns=_PAIR_COLUMNS).assign(place=place)
        for leg in _LEGS:
            table[leg] = one[f"{leg}s"].astype(object)[table[leg].astype(int)]
        return table
