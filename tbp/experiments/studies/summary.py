"""From a study's runs to tidy tables with paired confidence intervals."""

from typing import NamedTuple

import pandas as pd

from tbp.analysis.intervals import mean_interval
from tbp.experiments.redraws.questions import FIGURES
from tbp.experiments.studies.folder import Design
from tbp.experiments.studies.study import BOUND, BOUND_WITHOUT_LATE
from tbp_core.model.settings import TERMS

TIMES = ("solve_seconds", "longest_solve_seconds")


class Titled(NamedTuple):
    title: str
    table: pd.DataFrame


def tables(design: Design, runs: pd.DataFrame) -> dict[str, Titled]:
    """By file name. A preset's own tables come once all its runs are there."""
    replays = with_gaps(runs) if len(runs) else runs
    if replays.empty:
        return {}
    figures = [name for name in (*FIGURES, "gap_percent", *TIMES) if name in replays]
    means = replays.groupby(["variant", "policy"], sort=False)[figures].mean()
    found = {
        "runs": Titled("Every run", replays),
        "means": Titled("Means over all runs", means.reset_index()),
        "differences": Titled(
            "Paired differences, with 95% intervals", differences(design, replays)
        ),
    }
    if design.redraws and replays["day"].nunique() > 1:
        days = {day: differences(design, own) for day, own in replays.groupby("day", sort=False)}
        by_day = pd.concat(days, names=["day", None]).reset_index("day").reset_index(drop=True)
        found["differences-by-day"] = Titled("The same for each day, over its redraws", by_day)
    if len(runs) == len(design.runs) and design.preset:
        found |= _paper_tables(replays) if design.preset == "paper" else _omega_tables(replays)
    return found


def with_gaps(runs: pd.DataFrame) -> pd.DataFrame:
    replays = runs[~runs["policy"].isin([BOUND, BOUND_WITHOUT_LATE])]
    for bound in (BOUND, BOUND_WITHOUT_LATE):
        bounds = runs.loc[runs["policy"] == bound, ["day", "variant", "redraw", "objective"]]
        if len(bounds):
            replays = replays.merge(bounds.rename(columns={"objective": bound}), how="left")
    if BOUND in replays:
        replays = replays.assign(gap_percent=100 * (1 - replays[BOUND] / replays["objective"]))
    return replays.reset_index(drop=True)


def differences(design: Design, replays: pd.DataFrame) -> pd.DataFrame:
    """Each policy and variant less the first, paired by day, redraw and seed.

    Runs on one day or redraw share its luck, so the interval is over the means of those.
    """
    arms = dict(
        iter(
            replays.set_index(["day", "redraw", "repeat"]).groupby(
                ["variant", "policy"], sort=False
            )
        )
    )
    base, rows = arms.pop(design.baseline, None), []
    for (variant, policy), arm in arms.items() if base is not None else ():
        for figure in FIGURES:
            change = (arm[figure] - base[figure]).dropna()  # type: ignore[index]
            over = "redraws" if design.redraws else "seeds"
            if change.index.get_level_values("day").nunique() > 1:
                over = "days"
            if over != "seeds":
                change = change.groupby(over.removesuffix("s")).mean()
            if len(change):
                rows.append(
                    (variant, policy, figure, *mean_interval(change.tolist()), len(change), over)
                )
    return pd.DataFrame(
        rows, columns=["variant", "policy", "figure", "mean", "low", "high", "count", "over"]
    )


def _paper_tables(replays: pd.DataFrame) -> dict[str, Titled]:
    replays = replays.assign(without_late=replays["objective"] - replays["late"])
    means = {
        str(policy): runs.groupby("day", sort=False).mean(numeric_only=True)
        for policy, runs in replays.groupby("policy")
    }

    def chain(first: str, second: str, figure: str, bound: str) -> pd.DataFrame:
        one, two, least = means[first][figure], means[second][figure], means[first][bound]
        columns = {first: one, "saving_percent": 100 * (1 - two / one), second: two}
        return pd.DataFrame(columns | {"gap_percent": 100 * (1 - least / two), "bound": least})

    day = "d8" if "d8" in means["det"].index else means["det"].index[0]
    terms = replays[replays["day"] == day].groupby(["day", "policy"])[[*TERMS, "objective"]].mean()
    found = {
        "table-4-det": Titled(
            "Table 4: DET against the hindsight bound",
            means["det"][["objective", BOUND, "gap_percent", *TIMES]],
        ),
        "table-5-det-sto-without-late": Titled(
            "Table 5: DET and STO, points without the late term",
            chain("det", "sto", "without_late", BOUND_WITHOUT_LATE),
        ),
        "table-6-det-sto": Titled(
            "Table 6: DET and STO, points", chain("det", "sto", "objective", BOUND)
        ),
        "table-7-terms": Titled("Table 7: points by term, on one day", terms),
        "table-8-sto-times": Titled("Table 8: STO's solve times", means["sto"][list(TIMES)]),
        "table-9-sto-semi-without-late": Titled(
            "Table 9: STO and SEMI, points without the late term",
            chain("sto", "semi", "without_late", BOUND_WITHOUT_LATE),
        ),
        "table-10-semi-times": Titled("Table 10: SEMI's solve times", means["semi"][list(TIMES)]),
    }
    return {name: Titled(title, table.reset_index()) for name, (title, table) in found.items()}


def _omega_tables(replays: pd.DataFrame) -> dict[str, Titled]:
    best = replays.groupby("day")["objective"].transform("min")
    replays = replays.assign(above_best=100 * (replays["objective"] / best - 1))

    def by_omega(figure: str) -> pd.DataFrame:
        days = replays.pivot_table(figure, "variant", "day", sort=False)
        intervals = pd.DataFrame(
            [mean_interval(row) for row in days.to_numpy().tolist()], days.index
        )
        return pd.concat([days, intervals], axis=1).reset_index()

    return {
        "figure-10-percent-above-best": Titled(
            "Figure 10: percent above the day's best run, by Ω", by_omega("above_best")
        ),
        "figure-11-solve-seconds": Titled(
            "Figure 11: seconds to solve the day, by Ω", by_omega("solve_seconds")
        ),
    }
