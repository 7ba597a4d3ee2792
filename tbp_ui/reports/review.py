"""Title a day review's tables, and gather them in a workbook."""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import pandas as pd

from tbp.analysis import AMOUNTS, FIGURE_NAMES, TERM_NAMES, DayReview
from tbp.data import as_workbook
from tbp.experiments import COSTLY_SHARE, Arrays, judge_recurrence
from tbp_core.model import Hub, flatten_settings, index_of

AGAINST_HINDSIGHT = "Against hindsight"
MARKS_EXPLAINED = (
    f"A flight is costly again in a redraw if it loses at least {COSTLY_SHARE:.0%} of these points."
)
NOTES = {
    "Overload episodes": "Unbroken stretches over capacity, with the flights behind them.",
    "Missed by cause": "Expected bags, with queueing.",
    "By airline": "The departure's airline.",
    "By wave": "Each arrival belongs to the nearest peak.",
    "By connection time": "From the real on-block to the real off-block.",
    "By flight pair": "Every pair with a bag at risk.",
    "Evenness": "An area is worked evenly if its share of the bags is its share of the capacity.",
    AGAINST_HINDSIGHT: "Had this flight alone gone where a heuristic's hindsight plan sends it.",
}
GROUPS = dict(zip(list(NOTES)[2:6], ("airline", "wave", "connection", "pair"), strict=True))
CAUSE_HEADINGS = {
    "passenger": "Passenger too",
    "unavoidable": "Unsaveable",
    "run": "Run only",
    "area": "Area",
    "queueing": "Queue",
    "astray": "Astray",
}


class Total(NamedTuple):
    """A total says how one of a review's sums is labelled, formatted and explained."""

    label: str
    unit: str
    form: str
    help: str


TOTALS = {
    "bags": Total("Transfer", "bags", ",.0f", "On the flights that came."),
    "missed": Total("Missed bags", "expected", ",.1f", "Each bag's chance of a miss, summed."),
    "late": Total("Late", "bags", ",.0f", "They reach their make-up after close-out."),
    "overload_minutes": Total("Overload", "area minutes", ",.0f", "More work than capacity."),
    "drive_hours": Total("Driving", "hours", ",.1f", "From stand to infeed area."),
    "points": Total("Cost", "points", ",.0f", "Misses, driving and crowding, weighted; not money."),
}


def with_marks(regrets: pd.DataFrame, hub: Hub, answers: Sequence[Arrays]) -> pd.DataFrame:
    """Add to the flights against hindsight how each fares in the redraws."""
    arrivals = index_of(regrets["flight"], hub.arrival_names)
    again = np.array([answer["points"][arrivals] for answer in answers]).T
    marks = list(map(judge_recurrence, regrets["points"], again))
    return regrets.assign(
        mean_over_redraws=again.clip(min=0).mean(axis=1),
        costly_again=[f"{count} of {len(answers)}" for count, _ in marks],
        verdict=[verdict for _, verdict in marks],
    )


def workbook(review: DayReview, name: str, redrawn: Sequence[Arrays] = ()) -> bytes:
    """Return the whole review of the plan called `name`, as an Excel file."""
    outcome, hub = review.outcome, review.outcome.hub
    day = review.day
    about = {"day": day.name, "origin": day.origin, "digest": day.digest, "plan": name}
    about |= {f"filter: {key}": value for key, value in review.filters.address().items()}
    trips = np.unique(review.connections["trip"])
    about |= {key: str(value) for key, value in flatten_settings(outcome.settings).items()}
    steps = range(review.busy_steps.start, review.busy_steps.stop)
    starts = hub.times(list(map(outcome.minute_of, steps)))
    load = pd.DataFrame(review.percent.T[review.busy_steps], starts, hub.area_names)
    plan = {"trip": hub.trip_names[trips], "area": hub.area_names[outcome.plan[trips]]}
    flights = review.flights(list(AMOUNTS))
    sheets = {
        "About": pd.DataFrame(list(about.items()), columns=["key", "value"]),
        "Score": _scores(review, name),
        "Flights": flights.assign(on_block=hub.times(flights["on_block"].to_numpy(float))),
        "Load in percent": load.reset_index(names="step_start", allow_duplicates=True),
        "Assignments": pd.DataFrame(plan),
    }
    for title, table in review_tables(review).items():
        if title == AGAINST_HINDSIGHT and redrawn:
            table = with_marks(table, hub, redrawn)
        timed = table.assign(minute=hub.times(table["minute"].tolist()))
        sheets[title] = timed.rename(columns={"minute": "time"})
    return as_workbook(sheets)


@lru_cache(maxsize=4)
def review_tables(review: DayReview) -> dict[str, pd.DataFrame]:
    """Return the review's tables by title."""
    causes = {"area": "choice_of_area"}
    missed = [review.missed_by(by).rename(columns=causes) for by in GROUPS.values()]
    tables = review.episodes, review.causes, *missed, review.evenness, review.regrets
    return dict(zip(NOTES, tables, strict=True))


def _scores(review: DayReview, name: str) -> pd.DataFrame:
    score = review.outcome.score
    rows = {words: getattr(score, figure) for figure, words in FIGURE_NAMES.items()}
    rows |= {f"{TERM_NAMES[term]}, points": points for term, points in score.terms.items()}
    if review.filters:
        rows = {f"{one.label}, {one.unit}": review.totals[key] for key, one in TOTALS.items()}
    return pd.DataFrame(rows.items(), columns=["figure", name])
