"""A study's results as plots, and as the files in its folder."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from tbp_core.analysis.words import FIGURE_NAMES, TERM_NAMES
from tbp_core.files.disk import write_safely
from tbp_core.files.write import as_csv
from tbp_core.model.named_settings import flatten
from tbp_core.model.settings import Settings
from tbp_core.policies.catalogue import BUILT_IN, label_of
from tbp_core.studies.code import TBP_CODE
from tbp_core.studies.folder import Design, results
from tbp_core.studies.study import PRESETS
from tbp_core.studies.summary import Titled, tables
from tbp_ui.reports.html import render
from tbp_ui.reports.tables import Column, Row, frame_rows

PLOTTED = ("objective", "missed_bags_with_queueing", "overload_minutes", "drive_hours")
SEEDS_HELP = "Each seed is one more replay, with other random draws. More give a narrower interval."


def plots(
    design: Design, found: Mapping[str, Titled], figures: Sequence[str] = PLOTTED
) -> list[dict[str, Any]]:
    """What intervals.html draws."""
    changes, drawn = found["differences"].table if found else pd.DataFrame(), []
    for figure in figures if len(changes) else ():
        rows = changes[changes["figure"] == figure]
        labels = [_label(design, *arm) for arm in zip(rows["variant"], rows["policy"], strict=True)]
        base = _label(design, *design.baseline)
        note = (
            f"Against {base}; 95% interval over {rows['count'].max()} {rows['over'].iloc[0]}. "
            "The upright line is no difference."
        )
        drawn.append(_plot(FIGURE_NAMES[figure], note, labels, rows, judged=True))
    for name, (title, table) in found.items():
        if name.startswith("figure-"):
            note = "Mean and 95% interval over the days."
            drawn.append(_plot(title, note, table["variant"].tolist(), table, judged=False))
    return drawn


def write_results(design: Design, folder: Path) -> dict[str, Titled]:
    found = tables(design, results(design, folder))
    for name, (_, table) in found.items():
        write_safely(folder / f"{name}.csv", as_csv(table.round(4)).encode())
    write_safely(folder / "report.html", report(design, found).encode())
    return found


def report(design: Design, found: Mapping[str, Titled]) -> str:
    usual, shown = flatten(Settings()), [found[name] for name in found if name != "runs"]
    return render(
        "study_report",
        title=PRESETS[design.preset][0] if design.preset in PRESETS else "Study",
        design=design,
        notices=notices(design, found),
        settings=[f"{n} = {value}" for n, value in design.settings.items() if value != usual[n]],
        plots=plots(design, found),
        tables=[(title, *in_words(design, table)) for title, table in shown],
    )


def notices(design: Design, found: Mapping[str, Titled]) -> list[str]:
    """What a reader must know before trusting the tables."""
    told = []
    if design.code != TBP_CODE:
        told.append(
            f"These results were made by other code (tbp {design.tbp_version}), and are shown as "
            "they were stored. Running the study again may give other figures."
        )
    if found and "overruled" in (runs := found["runs"].table):
        told += runs[runs["overruled"] != ""].groupby("policy")["overruled"].first().tolist()
    return told


def in_words(design: Design, table: pd.DataFrame) -> tuple[list[Column], list[Row]]:
    """A tidy table with the names that the pages use."""
    if len(design.variants) == 1:
        table = table.drop(columns="variant", errors="ignore")
    labels = {name: policy.label for name, policy in BUILT_IN.items()}
    table = table.replace({"policy": labels, "figure": FIGURE_NAMES})
    table = table.rename(columns=labels | TERM_NAMES)
    return frame_rows(table, mixed_sizes="figure" in table)


def _label(design: Design, variant: str, policy: str) -> str:
    parts = label_of(policy) * (len(design.policies) > 1), variant * (len(design.variants) > 1)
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
