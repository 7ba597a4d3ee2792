"""Turn a study's runs into tidy tables with paired confidence intervals."""

import pandas as pd

from tbp.analysis import mean_interval
from tbp.experiments.redraws.questions import FIGURES
from tbp.experiments.studies.folder import StudyDesign
from tbp.experiments.studies.study import BOUND, BOUND_WITHOUT_LATE
from tbp_core.model import TERMS

TIMES = ("solve_seconds", "longest_solve_seconds")


def study_tables(design: StudyDesign, runs: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """Return a study's tables, named as in TABLE_TITLES. A preset's own need all its runs."""
    replays = add_bound_gaps(runs) if len(runs) else runs
    if replays.empty:
        return {}
    figures = [name for name in (*FIGURES, "gap_percent", *TIMES) if name in replays]
    means = replays.groupby(["variant", "policy"], sort=False)[figures].mean()
    means = means.dropna(axis=1, how="all")
    paired = paired_differences(design, replays)
    found = {"runs": replays, "means": means.reset_index(), "differences": paired}
    if design.redraws and replays["day"].nunique() > 1:
        days = {
            day: paired_differences(design, own) for day, own in replays.groupby("day", sort=False)
        }
        by_day = pd.concat(days, names=["day", None]).reset_index("day").reset_index(drop=True)
        found["differences-by-day"] = by_day
    if len(runs) == len(design.runs) and design.preset:
        found |= _paper_tables(replays) if design.preset == "paper" else _omega_tables(replays)
    return found


def add_bound_gaps(runs: pd.DataFrame) -> pd.DataFrame:
    """Return the runs that are replays, each with its bounds and its gap to the full one.

    Where times vary, each seed has its own bound. With limited drivers there is no gap, as the
    bound leaves them out.
    """
    drawn = runs["repeat"].where(_has(runs, "times_vary"), 0)
    replays = runs.assign(drawn=drawn)[~runs["policy"].isin([BOUND, BOUND_WITHOUT_LATE])]
    for bound in (BOUND, BOUND_WITHOUT_LATE):
        bounds = runs.loc[
            runs["policy"] == bound, ["day", "variant", "redraw", "repeat", "objective"]
        ]
        if len(bounds):
            bounds = bounds.rename(columns={"objective": bound, "repeat": "drawn"})
            replays = replays.merge(bounds, how="left")
    if BOUND in replays:
        gap = 100 * (1 - replays[BOUND] / replays["objective"])
        replays = replays.assign(gap_percent=gap.mask(_has(replays, "drivers")))
    return replays.drop(columns="drawn").reset_index(drop=True)


def _has(runs: pd.DataFrame, column: str) -> pd.Series:
    return runs[column].notna() if column in runs else pd.Series(False, runs.index)


def paired_differences(design: StudyDesign, replays: pd.DataFrame) -> pd.DataFrame:
    """Subtract the first policy and variant from each other, paired by day, redraw and seed.

    Runs on one day or redraw share its luck, so the interval is over the means of those.
    """
    paired = replays.set_index(["day", "redraw", "repeat"])
    arms = dict(iter(paired.groupby(["variant", "policy"], sort=False)))
    base, rows = arms.pop(design.baseline, None), []
    for names, arm in arms.items() if base is not None else ():
        for figure in FIGURES:
            change = (arm[figure] - base[figure]).dropna()  # type: ignore[index]
            over = "redraws" if design.redraws else "seeds"
            if change.index.get_level_values("day").nunique() > 1:
                over = "days"
            if over != "seeds":
                change = change.groupby(over.removesuffix("s")).mean()
            if len(change):
                rows.append((*names, figure, *mean_interval(change.tolist()), len(change), over))
    columns = ["variant", "policy", "figure", "mean", "low", "high", "count", "over"]
    return pd.DataFrame(rows, columns=columns)


def _paper_tables(replays: pd.DataFrame) -> dict[str, pd.DataFrame]:
    replays = replays.assign(without_late=replays["objective"] - replays["late"])
    means = {
        str(policy): runs.groupby("day", sort=False).mean(numeric_only=True)
        for policy, runs in replays.groupby("policy")
    }

    def chain(first: str, second: str, figure: str, bound: str) -> pd.DataFrame:
        one, two, least = means[first][figure], means[second][figure], means[first][bound]
        columns = {first: one, "saving_percent": 100 * (1 - two / one), second: two}
        gap = (100 * (1 - least / two)).where(means[second]["gap_percent"].notna())
        return pd.DataFrame(columns | {"gap_percent": gap, "bound": least})

    day = "d8" if "d8" in means["det"].index else means["det"].index[0]
    terms = replays[replays["day"] == day].groupby(["day", "policy"])[[*TERMS, "objective"]].mean()
    found = {
        "table-4-det": means["det"][["objective", BOUND, "gap_percent", *TIMES]],
        "table-5-det-sto-without-late": chain("det", "sto", "without_late", BOUND_WITHOUT_LATE),
        "table-6-det-sto": chain("det", "sto", "objective", BOUND),
        "table-7-terms": terms,
        "table-8-sto-times": means["sto"][list(TIMES)],
        "table-9-sto-semi-without-late": chain("sto", "semi", "without_late", BOUND_WITHOUT_LATE),
        "table-10-semi-times": means["semi"][list(TIMES)],
    }
    return {name: table.reset_index() for name, table in found.items()}


def _omega_tables(replays: pd.DataFrame) -> dict[str, pd.DataFrame]:
    best = replays.groupby("day")["objective"].transform("min")
    replays = replays.assign(above_best=100 * (replays["objective"] / best - 1))

    def by_omega(figure: str) -> pd.DataFrame:
        days = replays.pivot_table(figure, "variant", "day", sort=False)
        intervals = pd.DataFrame(list(map(mean_interval, days.to_numpy())), days.index)
        return pd.concat([days, intervals], axis=1).reset_index()

    return {
        "figure-10-percent-above-best": by_omega("above_best"),
        "figure-11-solve-seconds": by_omega("solve_seconds"),
    }
