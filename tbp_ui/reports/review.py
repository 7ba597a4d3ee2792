"""A day review's tables, and all of them as a workbook."""

from functools import lru_cache

import pandas as pd

from tbp_core.analysis.review import DayReview
from tbp_core.analysis.words import FIGURE_NAMES, TERM_NAMES
from tbp_core.files.workbook import as_workbook
from tbp_core.model.named_settings import flatten

NOTES = {
    "Overload episodes": "Unbroken stretches over capacity, with the flights behind them.",
    "Missed by cause": "Expected bags, with queueing.",
    "By airline": "The departure's airline.",
    "By wave": "Each arrival belongs to the nearest peak.",
    "By connection time": "From the real on-block to the real off-block.",
    "By flight pair": "Every pair with a bag at risk.",
    "Evenness": "An area is worked evenly if its share of the bags is its share of the capacity.",
    "Against hindsight": "Had this flight alone gone where a heuristic's hindsight plan sends it.",
}


def workbook(reviews: dict[str, DayReview], name: str) -> bytes:
    review = reviews[name]
    outcome, hub = review.outcome, review.outcome.hub
    about = {
        "day": review.day.name,
        "origin": review.day.origin,
        "digest": review.day.digest,
        "plan": name,
    }
    about |= {key: str(value) for key, value in flatten(outcome.settings).items()}
    load = pd.DataFrame(review.percent.T[review.busy_steps], columns=hub.area_names)
    steps = range(review.busy_steps.start, review.busy_steps.stop)
    sheets = {
        "About": pd.DataFrame(list(about.items()), columns=["key", "value"]),
        "Score": review_scores(reviews),
        "Load in percent": load.set_axis(
            hub.times(list(map(outcome.minute_of, steps)))
        ).reset_index(names="step_start", allow_duplicates=True),
        "Assignments": pd.DataFrame(
            {"trip": hub.trip_names[outcome.trips], "area": hub.area_names[outcome.areas]}
        ),
    }
    for title, table in review_tables(review).items():
        sheets[title] = table.assign(minute=hub.times(table["minute"].tolist())).rename(
            columns={"minute": "time"}
        )
    return as_workbook(sheets)


@lru_cache(maxsize=4)
def review_tables(review: DayReview) -> dict[str, pd.DataFrame]:
    causes = {"area": "choice_of_area"}
    missed = [
        review.missed_by(by).rename(columns=causes)
        for by in ("airline", "wave", "connection", "pair")
    ]
    return dict(
        zip(
            NOTES,
            (review.episodes, review.causes, *missed, review.evenness, review.regrets),
            strict=True,
        )
    )


def review_scores(reviews: dict[str, DayReview]) -> pd.DataFrame:
    scores = {name: review.outcome.score for name, review in reviews.items()}
    columns = {
        name: [*(getattr(s, f) for f in FIGURE_NAMES), *s.terms.values()]
        for name, s in scores.items()
    }
    return pd.DataFrame(
        {"figure": [*FIGURE_NAMES.values(), *(f"{n}, points" for n in TERM_NAMES.values())]}
        | columns
    )
