"""Find and read the past days from which a day is forecast."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, timedelta
from functools import cached_property

from tbp.data import Airport, airport_of, day_path, past_dates
from tbp.experiments.cache import Arrays, Store, key_of
from tbp.experiments.code_version import TBP_CODE
from tbp.experiments.forecasts.coming_day import MOST_PAST_DAYS
from tbp.experiments.forecasts.past_day import PastDay
from tbp.experiments.many_days.reading import DaySources, ForEachDay
from tbp.experiments.runner import Job
from tbp_core.day import Day


def kept_history(day_id: str) -> DaySources:
    """List the latest days that happened before a kept day at its airport."""
    if (airport := airport_of(day_id)) is None:
        return []
    dates = past_dates(airport, None, airport.dates_by_id[day_id] - timedelta(1))[-MOST_PAST_DAYS:]
    return kept_sources(airport, dates)


def kept_sources(airport: Airport, dates: Iterable[date]) -> DaySources:
    """Return some of an airport's days as `ask_each_day` takes them."""
    return [(day_path(airport.day_ids[on]), airport.day_name(on)) for on in dates]


class AsPastDays(ForEachDay):
    """This asks of each day for a packed `PastDay`."""

    def job(self, day: Day) -> Job:
        return _Remember(day)


@dataclass(frozen=True)
class _Remember(Job):
    day: Day

    @cached_property
    def key(self) -> str:
        return key_of("past day", TBP_CODE, self.day.digest, self.day.name)

    def run(self, cache: Store) -> Arrays:
        return PastDay.of(self.day).packed()
