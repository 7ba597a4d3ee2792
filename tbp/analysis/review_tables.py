"""Title a day review's tables, the same for the page, its workbook and the API."""

from functools import lru_cache

import numpy as np
import pandas as pd

from tbp.analysis.cost_allocation import AMOUNTS
from tbp.analysis.day_review import DayReview
from tbp.analysis.labels import FIGURE_NAMES, TERM_NAMES
from tbp_core.model import Settings, flatten_settings

BY_CAUSE, EPISODES, EVENNESS = "Missed by cause", "Overload episodes", "Evenness"
AGAINST_HINDSIGHT = "Against hindsight"
MISS_GROUPS = {
    "By airline": "airline",
    "By wave": "wave",
    "By connection time": "connection",
    "By flight pair": "pair",
}
"""It gives the column of a review's connections by which each of these tables is grouped."""

_SUMS = {
    "bags": "Transfer bags",
    "missed": FIGURE_NAMES["missed_bags_with_queueing"],
    "late": FIGURE_NAMES["late_bags"],
    "overload_minutes": FIGURE_NAMES["overload_minutes"],
    "drive_hours": FIGURE_NAMES["drive_hours"],
    "points": FIGURE_NAMES["objective"],
}


@lru_cache(maxsize=4)
def breakdowns(review: DayReview) -> dict[str, pd.DataFrame]:
    """Return the tables whose rows each have a `minute`, by title."""
    causes = {"area": "choice_of_area"}
    missed = {
        title: review.missed_by(by).rename(columns=causes) for title, by in MISS_GROUPS.items()
    }
    return {
        EPISODES: review.episodes,
        BY_CAUSE: review.causes,
        **missed,
        EVENNESS: review.evenness,
        AGAINST_HINDSIGHT: review.regrets,
    }


def day_tables(review: DayReview, score_heading: str = "value") -> dict[str, pd.DataFrame]:
    """Return all of a review's tables by title, with dates and times in place of minutes."""
    outcome, hub = review.outcome, review.outcome.hub
    steps = range(review.busy_steps.start, review.busy_steps.stop)
    starts = hub.times(list(map(outcome.minute_of, steps)))
    load = pd.DataFrame(review.percent.T[review.busy_steps], starts, hub.area_names)
    trips = np.unique(review.connections["trip"])
    plan = {"trip": hub.trip_names[trips], "area": hub.area_names[outcome.plan[trips]]}
    flights = review.flights(list(AMOUNTS))
    tables = {
        "Score": pd.DataFrame(_figures(review).items(), columns=["figure", score_heading]),
        "Flights": flights.assign(on_block=hub.times(flights["on_block"].to_numpy(float))),
        "Load in percent": load.reset_index(names="step_start", allow_duplicates=True),
        "Assignments": pd.DataFrame(plan),
    }
    for title, table in breakdowns(review).items():
        timed = table.assign(minute=hub.times(table["minute"].tolist()))
        tables[title] = timed.rename(columns={"minute": "time"})
    return tables


def _figures(review: DayReview) -> dict[str, float]:
    """Return the score with its terms, or the sums that the filters leave of it."""
    if review.filters:
        return {words: review.totals[amount] for amount, words in _SUMS.items()}
    score = review.outcome.score
    figures = {words: getattr(score, figure) for figure, words in FIGURE_NAMES.items()}
    return figures | {f"{TERM_NAMES[term]}, points": points for term, points in score.terms.items()}


def settings_in_words(settings: Settings) -> dict[str, str]:
    """Return every setting as text, with the curve of missed bags, which a day may have learnt."""
    every = flatten_settings(settings) | {"missed_curve": settings.missed_curve}
    return {name: f"{v:.15g}" if isinstance(v, float) else str(v) for name, v in every.items()}
