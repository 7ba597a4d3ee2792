"""Make of a schedule a day whose redraws borrow their delays from the airport's past days."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np
import pandas as pd

from tbp.data import (
    EVERYTHING,
    Habit,
    has_made_up_bags,
    is_coming,
    with_habit,
    with_made_up_times,
    with_transfers,
)
from tbp.experiments.cache import key_of
from tbp.experiments.forecasts.past_bags import usual_transfers
from tbp.experiments.forecasts.past_day import (
    ACTUAL,
    PastDay,
    fingerprint,
    flights_of,
    news_of,
    same_flights,
    with_stand_ins,
)
from tbp_core.day import Day, counted, listed
from tbp_core.model import NONE

MOST_PAST_DAYS = 28
_RANDOM_STREAM = 0xF04ECA57
_PLACES = {"arrivals": "stand", "departures": "makeup"}


@dataclass(frozen=True, eq=False, repr=False)
class ComingDay(Day):
    """A coming day has its airport's past days with it. Its own tables are one draw of them."""

    past: tuple[PastDay, ...] = ()
    """They are in order of date. With none, the generator's delays are assumed."""
    cancelled: tuple[int, ...] = ()
    """These rows of `flights_of` it are known beforehand not to fly."""
    bags_from: int = 0
    """Its bags are the mean of so many past days', or with 0 its own."""
    usual_bags: float = np.nan
    """The past days had so many on average."""
    left_out: tuple[str, ...] = ()
    """These sentences say which of the given days were not used, and why."""
    shuffled: bool = False
    """Each flight takes the delay of any flight that was due at about its time, not its own."""

    @property
    def digest(self) -> str:
        past = [one["digest"] for one in self.past]
        return key_of(super().digest, past, self.cancelled, self.shuffled)[:16]

    def past_day(self, seed: int) -> PastDay:
        """Return the day whose delays a redraw has. Seeds go round them, the latest first."""
        return self.past[-1 - seed % len(self.past)]

    def with_past_delays(self, seed: int) -> Day:
        """Return it with the delays, cancellations and estimates of one whole past day.

        They all come from one day, as a bad day is bad for most flights at once.
        """
        rng, flights = np.random.default_rng([seed, _RANDOM_STREAM]), flights_of(self)
        if self.past:
            past, news = self.past_day(seed).flights, self.past_day(seed).news
        else:
            past = flights_of(made_up := with_made_up_times(self, rng))
            news = news_of(made_up, past)
        rows = np.full(len(flights), NONE) if self.shuffled else same_flights(flights, past)
        rows = with_stand_ins(rows, flights, past, rng)
        delay = np.where(rows == NONE, 0.0, past["delay"].to_numpy()[rows])
        delay[list(self.cancelled)], rows[list(self.cancelled)] = np.nan, NONE
        news = flights.assign(row=rows).merge(news, on="row")
        known = flights.iloc[list(self.cancelled)].assign(field="cancelled", time=-1440, value=0)
        tables = {"updates": self._updates(pd.concat([known, news]) if len(known) else news)}
        for leg, actual in ACTUAL.items():
            times = self._times((flights["scheduled"] + delay)[flights["leg"] == leg])
            tables[f"{leg}s"] = self.tables[f"{leg}s"].assign(**{actual: times})
        return Day(self.name, {**self.tables, **tables}, self.warnings, self.account)

    def _updates(self, news: pd.DataFrame) -> pd.DataFrame:
        said = np.datetime_as_string(self._times(news["scheduled"] + news["value"]))
        texts = [text.replace("T", " ") for text in said]
        columns = {
            "time": self._times(news["scheduled"] + news["time"]),
            "flight": news["name"].to_numpy(),
            "field": news["field"].to_numpy(),
            "value": np.where(news["field"] == "cancelled", news["leg"], texts),
        }
        updates = pd.DataFrame(columns).astype(self.tables["updates"].dtypes)
        return updates.sort_values("time", kind="stable", ignore_index=True)

    def _times(self, minutes: pd.Series) -> np.ndarray:
        seconds = (60 * minutes.to_numpy(float)).round().astype("timedelta64[s]")
        return np.asarray(np.datetime64(self.date, "s") + seconds)


def coming_day(day: Day, history: Sequence[PastDay]) -> ComingDay:
    """Return the day as it looks beforehand, with nothing of how it went, and with its history."""
    past, left_out = _usable(day, history)
    flights = flights_of(day)
    # Where others have a made-up time, a flight with none was cancelled in the schedule itself.
    others_fly = flights.groupby("leg")["delay"].transform("count") > 0
    lost = flights["delay"].isna() & others_fly & is_coming(day)
    planned, with_bags = _as_planned(day), [one for one in past if len(one.pairs)]
    usual = usual_transfers(flights, with_bags) if with_bags and has_made_up_bags(day) else None
    if borrows_bags := usual is not None and len(usual) > 0:
        planned = with_transfers(planned, usual)
    with_habits = [one for one in past if len(one.habit)]
    if with_habits and planned.tables["setup_habit"].empty:
        shares = {(place, area): share for place, area, share in with_habits[-1].habit.to_numpy()}
        planned = with_habit(planned, Habit(shares, float(with_habits[-1]["queue_aversion"])))
    coming = ComingDay(
        day.name, planned.tables, day.warnings, day.account,
        past=tuple(replace(one, pairs=one.pairs[:0].copy()) for one in past),
        cancelled=tuple(np.flatnonzero(lost).tolist()),
        bags_from=len(with_bags) if borrows_bags else 0,
        usual_bags=float(np.mean([one.pairs["bags"].sum() for one in with_bags] or [np.nan])),
        left_out=tuple(left_out),
    )  # fmt: skip
    return replace(coming, tables=coming.with_past_delays(0).tables)


@lru_cache(maxsize=8)
def for_planning(day: Day) -> Day:
    """Return the day to choose shifts on. A coming day's must not be those that judge them."""
    return replace(day, shuffled=True) if isinstance(day, ComingDay) else day


def _as_planned(day: Day) -> Day:
    """Put every flight at its scheduled time and planned place, and drop the news and the log."""
    tables = {name: day.tables[name][:0] for name in ("updates", "logged_areas", "logged_bags")}
    for (name, place), actual in zip(_PLACES.items(), ACTUAL.values(), strict=True):
        flights, planned = day.tables[name], day.tables[name][f"planned_{place}"].fillna("")
        places = planned.where(planned != "", flights[place])
        anywhere = day.tables["drive_times"]["stand"].iloc[0]  # an arrival that never came has none
        columns = {actual: flights["scheduled"], place: places.where(places != "", anywhere)}
        tables[name] = flights.assign(**columns, **{f"planned_{place}": ""})
    return replace(day, tables={**day.tables, **tables})


def _usable(day: Day, history: Sequence[PastDay]) -> tuple[list[PastDay], list[str]]:
    """Return the latest days that can stand for this one, and say why others cannot."""
    flights, date = flights_of(day), f"{day.date:%F}"
    timetable, times = fingerprint(flights, "scheduled"), fingerprint(flights, "delay")

    distinct = sorted({one["digest"]: one for one in history}.values(), key=lambda p: p["date"])
    # Generated days all have one date, which then tells nothing.
    namesakes = sum(one["date"] == date and not one["coming"] for one in distinct)
    dated = day.synthetic != EVERYTHING and namesakes == 1

    def is_the_day(one: PastDay) -> bool:
        if dated and one["date"] == date:
            return bool((same_flights(flights, one.flights) != NONE).mean() > 0.5)
        return (one["date"], one["timetable"], one["times"]) == (date, timetable, times)

    told = []
    for unfit, why in (
        (lambda one: one["coming"], "no actual times"),
        (is_the_day, "the day itself"),
        (lambda one: one.flights["delay"].isna().all(), "no flight that operated"),
    ):
        if names := [one["name"] for one in distinct if unfit(one)]:
            told.append(f"Left out of the history ({why}): {listed(names)}.")
        distinct = [one for one in distinct if not unfit(one)]
    if (older := len(distinct) - MOST_PAST_DAYS) > 0:
        told.append(f"Left out of the history (only the latest count): {counted(older, 'day')}.")
    return distinct[-MOST_PAST_DAYS:], told
