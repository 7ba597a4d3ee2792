"""This public function forecasts a coming day from its airport's past days."""

import warnings
from collections.abc import Iterable
from dataclasses import dataclass

import pandas as pd

from tbp.api.arguments import days_given, on_top, policy_given
from tbp.data import DaySource, as_list, load_day
from tbp.experiments import (
    DayForecast,
    PastDay,
    coming_day,
    forecast_assumptions,
    forecast_basis,
    forecast_questions,
    run_here,
)
from tbp_core.model import Settings
from tbp_core.policies import PolicyFunction


@dataclass(frozen=True, kw_only=True, eq=False)
class Forecast:
    """A forecast says what to expect of a coming day, which `forecast_day` works out.

    Attributes:
        low: On 8 days in 10, at least so many bags miss their flight, and at most `high`.
        median: As many days miss fewer bags as miss more.
        high: The upper end of that range.
        notes: Sentences on what it rests on and assumes.
        tables: "Areas" and "Drivers" by the hour, "Connections to watch" and "Past days".
    """

    low: int
    median: int
    high: int
    notes: tuple[str, ...]
    tables: dict[str, pd.DataFrame]

    def __repr__(self) -> str:
        return f"Forecast(low={self.low}, median={self.median}, high={self.high})"


def forecast_day(
    day: DaySource,
    history: DaySource | Iterable[DaySource] = (),
    policy: str | PolicyFunction | None = None,
    settings: Settings | None = None,
) -> Forecast:
    """Replay a day's schedule and bags with the delays of past days, and not with its own times.

    Args:
        day: Anything that `load_day` takes, usually a schedule from `import_day`.
        history: Past days of its airport, or a folder of them. With none, delays are assumed.
        policy: What chooses the areas; by default the dispatchers' habit, or else "det".
        settings: Whatever differs here from `Settings()` overrules the day's own settings.

    Example:
        >>> past = [tbp.redraw_day("small", seed=seed, delays=True) for seed in range(4)]
        >>> forecast = tbp.forecast_day("small", past, "nearest", tbp.Settings(every=10))
        >>> forecast.low <= forecast.median <= forecast.high
        True
    """
    chosen, given = None if policy is None else policy_given(policy), as_list(history)
    coming = coming_day(load_day(day), list(map(PastDay.of, days_given(given) if given else [])))
    for note in coming.left_out:
        warnings.warn(note, stacklevel=2)
    questions = forecast_questions(coming, chosen, on_top(settings, coming))
    found = DayForecast(coming, questions, run_here(questions))
    low, median, high = found.missed_bags
    notes = *forecast_assumptions(found), *forecast_basis(found)
    return Forecast(low=low, median=median, high=high, notes=notes, tables=found.tables)
