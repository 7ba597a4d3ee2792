"""Keep each forecast that was made beforehand, to tell later how often the range held."""

import json
from contextlib import suppress
from dataclasses import asdict, dataclass
from datetime import date
from typing import NamedTuple, Self

import pandas as pd

from tbp.data import (
    Airport,
    airport_of,
    decode_text,
    forecast_path,
    kept_as_coming,
    write_safely,
)
from tbp.experiments.forecasts.forecast import DayForecast
from tbp.experiments.forecasts.history import kept_sources
from tbp.experiments.forecasts.ranges import MissedRange
from tbp.experiments.many_days.reading import ask_each_day
from tbp.experiments.runner import Runner
from tbp.experiments.timetable.day_connections import AsConnections, DayConnections
from tbp_core.day import InputError, Problem

FORMAT_VERSION = 1
_COUNTS = (*MissedRange._fields, "bags")


@dataclass(frozen=True)
class KeptForecast:
    """A kept forecast has a coming day's range of missed bags, and the dates that it rested on."""

    low: int
    median: int
    high: int
    bags: int
    history: tuple[str, ...]

    @classmethod
    def of(cls, forecast: DayForecast) -> Self:
        low, median, high = forecast.missed_bags
        return cls(
            low, median, high, forecast.bags, tuple(one["date"] for one in forecast.day.past)
        )

    @property
    def missed_bags(self) -> MissedRange:
        return MissedRange(self.low, self.median, self.high)

    def as_json(self) -> bytes:
        return json.dumps({"format": FORMAT_VERSION} | asdict(self), indent=2).encode()

    @classmethod
    def from_json(cls, data: bytes, file: str) -> Self:
        """Read a file, or raise InputError."""
        cause = "it is damaged"
        with suppress(ValueError, TypeError, KeyError, RecursionError):
            stored = json.loads(decode_text(data, file))
            if (version := stored["format"]) != FORMAT_VERSION:
                cause = f"its format is {version!r}, not {FORMAT_VERSION}; if newer, upgrade tbp"
            else:
                low, median, high, bags = counts = [stored[name] for name in _COUNTS]
                if all(type(n) is int and 0 <= n < 1e9 for n in counts) and low <= median <= high:
                    return cls(low, median, high, bags, tuple(map(str, stored["history"])))
        raise InputError([Problem(file, f"is not a kept forecast ({cause})")])


def keep_forecast(day_id: str, forecast: KeptForecast) -> bool:
    """Keep a forecast if its day is an airport's and is still to come, and tell whether it is."""
    airport, path = airport_of(day_id), forecast_path(day_id)
    if not (airport and day_id in airport.day_ids.values()):
        return False
    # Once a date has had actual times, putting its schedule back does not make it unknown again.
    if not all(map(kept_as_coming, airport.kept[airport.dates_by_id[day_id]].ids)):
        return False
    if not (path.is_file() and path.read_bytes() == forecast.as_json()):
        write_safely(path, forecast.as_json())
    return True


def kept_forecasts(airport: Airport) -> tuple[dict[date, KeptForecast], list[Problem]]:
    """Return the last forecast of each date that has since happened, and the files' problems."""
    found, problems = {}, list[Problem]()
    for on in airport.dates:
        made = [path for path in map(forecast_path, airport.kept[on].replaced) if path.is_file()]
        if made and not kept_as_coming(airport.day_ids[on]):
            try:
                found[on] = KeptForecast.from_json(made[0].read_bytes(), str(made[0]))
            except InputError as error:
                problems += error.problems
    return found, problems


class ForecastRecord(NamedTuple):
    """A record sets each kept forecast of an airport beside what then happened."""

    table: pd.DataFrame
    problems: tuple[str, ...]


def forecast_record(airport: Airport, runner: Runner) -> ForecastRecord:
    """Make the record. A day's `missed` bags are `counted` in its log, or else its replay's."""
    forecasts, problems = kept_forecasts(airport)
    dates, rows = list(forecasts), []
    found = ask_each_day(kept_sources(airport, dates), AsConnections(), runner)
    for at, answer in found.answers.items():
        day, kept = DayConnections.unpacked(answer), forecasts[dates[at]]
        happened = round(day.missed), round(day.pairs["bags"].sum()), day["counted"]
        held = kept.missed_bags.holds(day.missed)
        rows.append((day["date"], *kept.missed_bags, kept.bags, *happened, held))
    names = ["date", *MissedRange._fields, "forecast_bags", "missed", "bags", "counted", "held"]
    table = pd.DataFrame(rows, columns=names)
    return ForecastRecord(table, (*map(str, problems), *found.failures))
