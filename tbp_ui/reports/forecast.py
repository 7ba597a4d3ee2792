"""Put a forecast into words, and onto one page for the morning meeting."""

from typing import Any

import pandas as pd

from tbp.analysis import LONG_WAIT_MINUTES, hour_in_words
from tbp.data import PERSON_RATE, badge_of, figure_of, rate_in_words
from tbp.experiments import DayForecast, MissedRange, forecast_assumptions, forecast_basis
from tbp_core.day import clock, counted, listed
from tbp_ui.reports.caveats import policy_in_words
from tbp_ui.reports.html import render

LIKELY = 0.5
_QUEUE = f"queue of over {LONG_WAIT_MINUTES} minutes"


def headline(forecast: DayForecast) -> str:
    """Say how many bags will miss."""
    low, median, high = forecast.missed_bags
    whose = f" for {forecast.airline}'s departures" if forecast.airline else ""
    bags = f"of {counted(forecast.bags, 'transfer bag')}{whose}"
    if low == high:
        return f"Expect about {median:,} {bags} to miss their flight."
    return (
        f"Expect {low:,} to {high:,} {bags} to miss their flight, and most likely about "
        f"{median:,}. Such a range should hold on 8 days in 10."
    )


def queues_in_words(forecast: DayForecast) -> str:
    """Say where a queue is likeliest, and when the drivers are too few."""
    drivers = forecast.drivers
    short = drivers.loc[drivers["drivers_needed"] > drivers["drivers_rostered"], "hour"]
    waits = f" Trips may wait for a driver: {_spans(short)}." if len(short) else ""
    return _at_the_areas(forecast) + waits


def _spans(hours: pd.Series) -> str:
    """Write hours as stretches of time, joining those that follow one another."""
    hours = hours.sort_values()
    runs = hours.groupby((hours.diff() != 1).cumsum()).agg(["min", "max"]).to_numpy().tolist()
    return listed([f"{clock(60 * first)} to {clock(60 * last + 60)}" for first, last in runs])


def _at_the_areas(forecast: DayForecast) -> str:
    cells = forecast.areas.sort_values(["chance_of_queue", "bags"], ascending=False, kind="stable")
    likely, first = cells[cells["chance_of_queue"] >= LIKELY], cells.iloc[0]
    if not first["chance_of_queue"]:
        return f"No area had a {_QUEUE} in any try."
    if likely.empty:
        where = f"{first['area']} from {hour_in_words(first['hour'])}"
        chance = in_tens(first["chance_of_queue"])
        return f"No {_QUEUE} is likely. The highest chance, {chance}%, is at {where}."
    places = [f"{area} ({_spans(own['hour'])})" for area, own in likely.groupby("area", sort=False)]
    return f"A {_QUEUE} is likely at {listed(places)}."


def watching_in_words(forecast: DayForecast) -> str:
    """Say what the list of connections catches, beside a list that needs no forecast."""
    if not (len(forecast.connections) and (check := forecast.watch_check)):
        return "A connection misses if a third of its bags do."
    return (
        "A connection misses if a third of its bags do. On past days, so short a list catches "
        f"{check.listed:,.0f} of a day's missed bags. Going by the shortest connections alone, as "
        f"many bags would mean watching {counted(check.shortest_pairs, 'connection')}, to catch "
        f"{check.shortest:,.0f}."
    )


def outcome_in_words(said: MissedRange, missed: float, *, is_counted: bool) -> str:
    """Set what happened beside a range."""
    side = "within" if said.holds(missed) else "below" if missed < said.low else "above"
    source = "The bag log counts" if is_counted else "With its real times, the model expects"
    return f"{source} {counted(missed, 'missed bag')}, which is {side} the range."


def record_in_words(record: pd.DataFrame) -> str:
    """Say how often the ranges that were given beforehand held."""
    if record.empty:
        return ""
    held, days = int(record["held"].sum()), counted(len(record), "day")
    few = " It takes 20 days or so to tell whether that is 8 in 10." * (len(record) < 20)
    return f"At this airport, the range has held on {held:,} of {days} forecast beforehand.{few}"


def method_in_words(forecast: DayForecast) -> list[str]:
    """Say how it was made."""
    under = policy_in_words(forecast.policy, delays=True)
    played = f"The day is tried {len(forecast.answers)} times, under {under}."
    return [*forecast_basis(forecast), played]


def range_parts(forecast: DayForecast, happened: float | None = None) -> dict[str, Any]:
    """Return what forecast_range.html draws."""
    said, past = forecast.missed_bags, forecast.past_days
    top = 1.08 * max(said.high, happened or 0, *past["missed"], 1)
    return {
        "headline": headline(forecast),
        "assumed": " ".join(forecast_assumptions(forecast)),
        "queues": queues_in_words(forecast),
        "said": said,
        "scale": 100 / top,
        "past": past[["date", "missed"]].to_numpy().tolist(),
        "happened": happened,
    }


def detail_parts(forecast: DayForecast) -> dict[str, Any]:
    """Return what forecast_details.html draws."""
    areas = forecast.areas.assign(percent=forecast.areas["chance_of_queue"].map(in_tens))
    watched = forecast.connections
    return {
        "hours": (forecast.drivers["hour"] % 24).tolist(),
        "areas": {area: own.to_dict("records") for area, own in areas.groupby("area", sort=False)},
        "drivers": forecast.drivers.fillna(-1).to_dict("records"),
        "wait": LONG_WAIT_MINUTES,
        "rate": rate_in_words(figure_of(forecast.day, PERSON_RATE)),
        "watched": watched.assign(
            due=watched["due"].dt.strftime("%H:%M").fillna(""),
            percent=watched["chance"].map(in_tens),
        ).to_dict("records"),
        "watching": watching_in_words(forecast),
        "notes": method_in_words(forecast),
    }


def forecast_html(
    forecast: DayForecast, title: str, more: list[str], happened: float | None
) -> str:
    """Render the page. `more` has any sentences on what happened, and on the record."""
    day = forecast.day
    return render(
        "forecast_report",
        **range_parts(forecast, happened) | detail_parts(forecast),
        title=title,
        date=f"{day.date:%A} {day.date.day} {day.date:%B %Y}",
        origin=badge_of(day),
        more=" ".join(more),
    )


def in_tens(chance: float) -> int:
    """Round to tens, as a few past days support no more, and never to a certainty."""
    return 10 * min(max(round(10 * chance), chance > 0), 9)
