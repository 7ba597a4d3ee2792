"""This public function reviews a day or a period, and gives the Review page's tables."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass

import pandas as pd

from tbp.analysis import AGAINST_HINDSIGHT, DayReview, Outcome, day_tables
from tbp.api.arguments import (
    on_top,
    past_days_given,
    policy_given,
    warn_if_overruled,
)
from tbp.data import DaySource, dispatchers_of
from tbp.experiments import (
    CacheExcerpt,
    DaySummary,
    LogComparison,
    PeriodReview,
    Regrets,
    ReplaySpec,
    TripFigures,
    follows_a_log,
    hindsight_plan,
    optimiser_for,
    redraw_specs,
    require_redraws,
    with_marks,
)
from tbp_core.model import Settings
from tbp_core.policies import PolicyFunction
from tbp_core.replay import Record


@dataclass(frozen=True, kw_only=True, eq=False)
class Review:
    """A review says what happened on some days and why, which `review_days` works out.

    Attributes:
        agreement: A sentence on how well the model agrees with the days' bag logs.
        tables: Every table of the Review page, by its title.
    """

    agreement: str
    tables: dict[str, pd.DataFrame]

    def __repr__(self) -> str:
        return f"Review(agreement={self.agreement!r}, tables={list(self.tables)})"


def review_days(
    days: DaySource | Iterable[DaySource],
    policy: str | PolicyFunction | None = None,
    settings: Settings | None = None,
    *,
    redraws: int = 0,
) -> Review:
    """Replay one day or several, check them against their bag logs, and tabulate what happened.

    A table that the page shows for one day has the rows of every day here, with their `date`.

    Args:
        days: A day or several, each anything that `load_day` takes, or a folder of days.
        policy: What chooses the areas, as in `replay_day`; by default the dispatchers on a day
            that has their bag log or habit, and otherwise "det".
        settings: Whatever differs here from `Settings()` overrules each day's own settings.
            Neither this nor `policy` changes the check, which plays each day as it was.
        redraws: With 2 or more, so many redraws of each day tell luck from the flights that cost
            most, and compare a bag log's dispatchers with an optimiser. That takes far longer.

    Example:
        >>> review = tbp.review_days("small", "nearest")
        >>> review.tables["Missed by cause"].columns.tolist()
        ['date', 'time', 'cause', 'missed']
    """
    if redraws:
        require_redraws(redraws)
    chosen, loaded = None if policy is None else policy_given(policy), past_days_given(days)
    summaries, parts = {}, defaultdict(list)
    for place, day in enumerate(loaded):
        summary = DaySummary.of(day, chosen, on_top(settings, day))
        # As in `replay_day`, nothing is written to disk.
        spec, store = summary.replay, CacheExcerpt({})
        record = spec.record(store)
        warn_if_overruled(record)
        summaries[place] = summary.answer(record, store)
        for title, table in _tables_of(spec, record, store, redraws).items():
            table.insert(0, "date", f"{day.date:%F}", allow_duplicates=True)
            parts[title].append(table)
    stacked = {title: _stacked(tables) for title, tables in parts.items()}
    period = PeriodReview(summaries)
    return Review(agreement=period.agreement, tables=period.tables | stacked)


def _tables_of(
    spec: ReplaySpec, record: Record, store: CacheExcerpt, redraws: int
) -> dict[str, pd.DataFrame]:
    day, timeline, settings = spec.day, record.timeline, spec.settings
    best = hindsight_plan(spec.digest, timeline, settings, store)
    tables = day_tables(DayReview(day, timeline, Outcome.of(record), best))
    if not redraws:
        return tables
    if not follows_a_log(spec.policy):
        drawn = redraw_specs(day, spec.policy, settings, redraws)
        regrets = [Regrets(draw).run(store) for draw in drawn]
        tables[AGAINST_HINDSIGHT] = with_marks(tables[AGAINST_HINDSIGHT], timeline.hub, regrets)
    if (people := dispatchers_of(day)) and people.logged:
        sides = (
            redraw_specs(day, p, settings, redraws) for p in (people, optimiser_for(spec.policy))
        )
        answers = [
            TripFigures(draw).run(store) for pair in zip(*sides, strict=True) for draw in pair
        ]
        tables |= LogComparison.of(timeline, people, answers).titled_tables
    return tables


def _stacked(tables: list[pd.DataFrame]) -> pd.DataFrame:
    # An empty table's columns have no types, and would turn the others' numbers into objects.
    return pd.concat([table for table in tables if len(table)] or tables[:1], ignore_index=True)
