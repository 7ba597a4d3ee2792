"""Show a study's results as plots, and write them as the files in its folder."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from tbp.analysis import FIGURE_NAMES, TERM_NAMES, Interval
from tbp.data import DISPATCHERS, as_csv, write_together
from tbp.experiments import (
    FEW_ESTIMATES,
    PRESETS,
    TABLE_TITLES,
    TBP_CODE,
    StudyDesign,
    evidence_for,
    study_results,
    study_tables,
)
from tbp_core.day import counted
from tbp_core.model import Settings, flatten_settings
from tbp_core.policies import BUILT_IN, label_of
from tbp_ui.reports.caveats import EXACT_TIMES, SPREADS, WITHOUT_DRIVERS
from tbp_ui.reports.html import render
from tbp_ui.reports.plots import PLOTTED, Line, interval_plot
from tbp_ui.reports.tables import Column, Row, frame_rows
from tbp_ui.storage.home import cache

SEEDS_HELP = (
    "Each seed is one more replay, with other scenarios and another search, on the same estimates."
)


def plots(design: StudyDesign, found: Mapping[str, pd.DataFrame]) -> list[dict[str, Any]]:
    """Return what intervals.html draws."""
    changes, drawn = found["differences"] if found else pd.DataFrame(), []
    finished = bool(found) and len(found["runs"]) == design.replays
    for figure in PLOTTED if len(changes) else ():
        rows = changes[changes["figure"] == figure]
        over, lines = rows["over"].iloc[0], []
        for arm, interval in zip(rows[["variant", "policy"]].values, _intervals(rows), strict=True):
            verdict = "one draw of luck" if over == "seeds" else interval.verdict
            verdict = verdict if finished else "unfinished"
            lines.append(Line(_label(design, *arm), interval, verdict))
        count = counted(rows["count"].max(), over.removesuffix("s"))
        note = (
            f"Against {_label(design, *design.baseline)}; 95% interval over {count}. The upright "
            "line is no difference."
        )
        drawn.append(interval_plot(FIGURE_NAMES[figure], note, lines, figure))
    for name, table in found.items():
        if name.startswith("figure-"):
            lines = list(map(Line, table["variant"], _intervals(table)))
            note = "Mean and 95% interval over the days."
            drawn.append(interval_plot(TABLE_TITLES[name], note, lines))
    return drawn


def _intervals(table: pd.DataFrame) -> list[Interval]:
    return [Interval(*row) for row in table[["mean", "low", "high"]].to_numpy(float).tolist()]


def write_results(design: StudyDesign, folder: Path) -> dict[str, pd.DataFrame]:
    """Replace the study's tables and report together, and return the tables."""
    found = study_tables(design, study_results(design, folder))
    files = {f"{name}.csv": as_csv(table.round(4)) for name, table in found.items()}
    obsolete = [folder / f"{name}.csv" for name in TABLE_TITLES if name not in found]
    write_together(folder, files | {"report.html": report(design, found)}, obsolete)
    return found


def report(design: StudyDesign, found: Mapping[str, pd.DataFrame]) -> str:
    """Return the study's plots and tables as one HTML page."""
    usual, shown = flatten_settings(Settings()), [name for name in found if name != "runs"]
    return render(
        "study_report",
        title=PRESETS[design.preset][0] if design.preset in PRESETS else "Study",
        design=design,
        notices=notices(design, found),
        settings=[f"{n} = {value}" for n, value in design.settings.items() if value != usual[n]],
        plots=plots(design, found),
        tables=[(TABLE_TITLES[name], *in_words(design, found[name])) for name in shown],
    )


def notices(design: StudyDesign, found: Mapping[str, pd.DataFrame]) -> list[str]:
    """Return what a reader must know before trusting the tables."""
    told = []
    if design.code != TBP_CODE:
        told.append(
            f"These results were made by other code (tbp {design.tbp_version}), and are shown as "
            "they were stored. Running the study again may give other figures."
        )
    if not design.redraws and len({day["digest"] for day in design.days}) == 1:
        told.append(
            "Every run met the same estimates, which are one draw of luck, and seeds do not vary "
            "those. So this study gives no verdict. For one, run it with redraws."
        )
    told += [f"{day} {FEW_ESTIMATES}." for day in design.assumed_estimates]
    if DISPATCHERS in design.policies:
        where = "the areas" if design.delays else "wherever a day's bag log has no answer"
        told.append(f"Under the policy {DISPATCHERS}, their habit chooses {where}.")
    runs = found["runs"] if found else pd.DataFrame()
    if found and "times_vary" not in runs:
        told.append(f"{EXACT_TIMES} The settings {' and '.join(SPREADS)} let them vary.")
    if "drivers" in runs:
        told.append("With limited drivers, go by missed bags: late tugs can lower the points.")
        told += [WITHOUT_DRIVERS] if design.bounds else []
    if "overruled" in runs:
        told += runs[runs["overruled"] != ""].groupby("policy")["overruled"].first().tolist()
    return [*told, evidence_for((day["digest"] for day in design.days), cache())]


def in_words(design: StudyDesign, table: pd.DataFrame) -> tuple[list[Column], list[Row]]:
    """Return a tidy table's columns and rows, with the names that the pages use."""
    if len(design.variants) == 1:
        table = table.drop(columns="variant", errors="ignore")
    labels = {name: policy.label for name, policy in BUILT_IN.items()}
    table = table.replace({"policy": labels, "figure": FIGURE_NAMES})
    table = table.rename(columns=labels | TERM_NAMES)
    return frame_rows(table, mixed_sizes="figure" in table)


def _label(design: StudyDesign, variant: str, policy: str) -> str:
    parts = [label_of(policy)] if len(design.policies) > 1 else []
    return ", ".join([*parts, variant] if len(design.variants) > 1 else parts)
