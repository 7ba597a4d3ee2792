"""A study's results as plots, and as the files in its folder."""

from collections.abc import Mapping, Sequence
from importlib.metadata import version
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from tbp_core.analysis.words import FIGURE_NAMES, POLICY_NAMES, TERM_NAMES
from tbp_core.day.write import as_csv
from tbp_core.model.named_settings import differences
from tbp_core.studies.runner import results
from tbp_core.studies.study import PRESETS, Study
from tbp_core.studies.summary import tables
from tbp_ui.components.table import Column, Row, frame_rows
from tbp_ui.markup import render

PLOTTED = ("objective", "missed_bags_with_queueing", "overload_minutes", "drive_hours")
SEEDS_HELP = "Each seed is one more replay, with other random draws. More give a narrower interval."
TITLES = {
    "runs": "Every run",
    "means": "Means over the days and seeds",
    "differences": "Paired differences, with 95% intervals",
    "table-4-det": "Table 4: DET against the hindsight bound",
    "table-5-det-sto-without-late": "Table 5: DET and STO, points without the late term",
    "table-6-det-sto": "Table 6: DET and STO, points",
    "table-7-terms": "Table 7: points by term, on one day",
    "table-8-sto-times": "Table 8: STO's solve times",
    "table-9-sto-semi-without-late": "Table 9: STO and SEMI, points without the late term",
    "table-10-semi-times": "Table 10: SEMI's solve times",
    "figure-10-percent-above-best": "Figure 10: percent above the day's best run, by Ω",
    "figure-11-solve-seconds": "Figure 11: seconds to solve the day, by Ω",
}


def plots(
    study: Study, found: Mapping[str, pd.DataFrame], figures: Sequence[str] = PLOTTED
) -> list[dict[str, Any]]:
    """What intervals.html draws."""
    changes, drawn = found.get("differences", pd.DataFrame()), []
    for figure in figures if len(changes) else ():
        rows = changes[changes["figure"] == figure]
        labels = [_label(study, *arm) for arm in zip(rows["variant"], rows["policy"], strict=True)]
        base = _label(study, study.variants[0].name, study.policies[0])
        note = (
            f"Against {base}; 95% interval over {rows['count'].max()} {rows['over'].iloc[0]}. "
            "The upright line is no difference."
        )
        drawn.append(_plot(FIGURE_NAMES[figure], note, labels, rows, judged=True))
    for name, table in found.items():
        if name.startswith("figure-"):
            note = "Mean and 95% interval over the days."
            drawn.append(_plot(TITLES[name], note, table["variant"].tolist(), table, judged=False))
    return drawn


def write_results(study: Study, folder: Path) -> dict[str, pd.DataFrame]:
    found = tables(study, results(study, folder))
    for name, table in found.items():
        (folder / f"{name}.csv").write_text(as_csv(table.round(4)), "utf-8", newline="")
    (folder / "report.html").write_text(report(study, found), "utf-8")
    return found


def report(study: Study, found: Mapping[str, pd.DataFrame]) -> str:
    return render(
        "study_report",
        title=PRESETS[study.preset][0] if study.preset else "Study",
        study=study,
        version=version("tbp"),
        settings=[f"{name} = {value}" for name, value in differences(study.settings).items()],
        plots=plots(study, found),
        tables=[(TITLES[name], *in_words(study, found[name])) for name in found if name != "runs"],
    )


def in_words(study: Study, table: pd.DataFrame) -> tuple[list[Column], list[Row]]:
    """A tidy table with the names that the pages use."""
    if len(study.variants) == 1:
        table = table.drop(columns="variant", errors="ignore")
    names = POLICY_NAMES | TERM_NAMES
    table = table.replace({"policy": POLICY_NAMES, "figure": FIGURE_NAMES}).rename(columns=names)
    return frame_rows(table, mixed_sizes="figure" in table)


def _label(study: Study, variant: str, policy: str) -> str:
    parts = POLICY_NAMES[policy] * (len(study.policies) > 1), variant * (len(study.variants) > 1)
    return ", ".join(filter(None, parts))


def _plot(
    title: str, note: str, labels: list[str], rows: pd.DataFrame, *, judged: bool
) -> dict[str, Any]:
    values = rows[["mean", "low", "high"]].to_numpy(float)
    least, most = np.nanmin(np.append(values, 0)), np.nanmax(np.append(values, 0))
    places = 3 + 94 * (np.where(np.isnan(values), values[:, :1], values) - least) / (
        (most - least) or 1
    )
    form = "+z,.0f" if most - least > 200 else "+z,.1f"
    texts = [
        f"{mean:{form}}" + ("" if np.isnan(low) else f" ({low:{form}} to {high:{form}})")
        for mean, low, high in values
    ]
    verdicts = [_verdict(low, high) if judged else "" for _, low, high in values]
    zero = 3 - 94 * least / ((most - least) or 1)
    return {
        "title": title,
        "note": note,
        "zero": zero,
        "rows": list(zip(labels, places.tolist(), texts, verdicts, strict=True)),
    }


def _verdict(low: float, high: float) -> str:
    if np.isnan(low):
        return "one run only"
    if low == high == 0:
        return "the same"
    return "lower" if high < 0 else "higher" if low > 0 else "not clear"
