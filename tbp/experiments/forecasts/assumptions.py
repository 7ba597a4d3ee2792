"""Say what a forecast rests on, and what it had to assume."""

import numpy as np

from tbp.analysis import PERCENT, written
from tbp.data import has_made_up_bags, is_coming
from tbp.experiments.checking.sentences import NOT_CHECKED
from tbp.experiments.forecasts.forecast import DayForecast
from tbp.experiments.forecasts.past_day import flights_of, same_flights
from tbp.experiments.forecasts.ranges import ASSUMED_SPREAD, ENOUGH_DAYS
from tbp_core.day import counted
from tbp_core.model import NONE

_UNUSUAL_BAGS = 0.15


def forecast_assumptions(forecast: DayForecast) -> list[str]:
    """Say what had to be assumed of this day's delays and bags, which moves the range."""
    return list(
        filter(None, [_of_little_history(forecast), _of_new_flights(forecast), _of_bags(forecast)])
    )


def forecast_basis(forecast: DayForecast) -> list[str]:
    """Say which days it rests on, and how far the model can be trusted."""
    return list(filter(None, [_of_delays(forecast), _of_logs(forecast), *forecast.day.left_out]))


def _of_little_history(forecast: DayForecast) -> str:
    past, spread = forecast.day.past, f"about {ASSUMED_SPREAD:.0%}"
    if not past:
        return (
            "There are no past days, so the delays are assumed: five arrivals in six come within "
            "about ten minutes of their time, and the others half an hour late on average. The "
            f"range is widened, as days and airports are each assumed to differ by {spread}."
        )
    if len(past) >= ENOUGH_DAYS:
        return ""
    few = f"With only {counted(len(past), 'past day')}"
    return f"{few}, the range is widened: days are assumed to differ by {spread}."


def _of_new_flights(forecast: DayForecast) -> str:
    flights, past = flights_of(forecast.day), forecast.day.past
    known = np.any([same_flights(flights, one.flights) != NONE for one in past], axis=0).mean()
    if not past or known >= 0.5:
        return ""
    return (
        f"Only {known:.0%} of these flights flew on the past days, so check that those are this "
        "airport's. The others borrow from flights that were due at about their time."
    )


def _of_delays(forecast: DayForecast) -> str:
    if not (past := forecast.day.past):
        return ""
    dates = sorted({one["date"] for one in past})
    when = dates[0] if len(dates) == 1 else f"{dates[0]} to {dates[-1]}"
    told = f"The delays are those of {counted(len(past), 'past day')} ({when}), a day at a time."
    if later := sum(one["date"] > f"{forecast.day.date:%F}" for one in past):
        told += f" Of those days, {later} came after this one."
    return f"{told} Weather or a strike unlike any on those days is not foreseen."


def _of_bags(forecast: DayForecast) -> str:
    day = forecast.day
    if day.bags_from:
        days = counted(day.bags_from, "past day")
        return f"There are no bookings, so the bags are the same flights' mean on {days}."
    if has_made_up_bags(day):
        return "There are no bookings and no past bags, so the bags are made up, as an assumption."
    more = forecast.bags / day.usual_bags - 1 if forecast.airline is None else 0.0
    if not (is_coming(day) and abs(more) >= _UNUSUAL_BAGS):
        return ""
    low, _, high = (round(end / (1 + more)) for end in forecast.missed_bags)
    return (
        f"The bookings give {abs(more):.0%} {'more' if more > 0 else 'fewer'} bags than the past "
        "days had. If they count passengers, check the bags assumed for each: with the usual "
        f"number, the range would be nearer {low:,} to {high:,}."
    )


def _of_logs(forecast: DayForecast) -> str:
    logged = [one.correction for one in forecast.day.past if not np.isnan(one["counted"])]
    if not logged:
        return f"Missed bags are the model's. {NOT_CHECKED}"
    correction = written(100 * float(np.mean(logged) - 1), PERCENT, sign=True, decimals=0)
    return (
        f"The model's missed bags are corrected by {correction} on average, by "
        f"the bag logs of {counted(len(logged), 'past day')}."
    )
