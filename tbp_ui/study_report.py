"""A study's results as plots, and as the files in its folder."""

from collections.abc import Mapping, Sequence
from importlib.metadata import version
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from tbp_core.analysis.words import FIGURE_NAMES, POLICY_NAMES
from tbp_core.day.write import as_csv
from tbp_core.model.named_settings import differences
from tbp_core.studies.runner import results
from tbp_core.studies.study import Study
from tbp_core.studies.summary import tables
from tbp_ui.components.table import frame_rows
from tbp_ui.markup import render

PLOTTED = ("objective", "missed_bags_with_queueing", "overload_minutes", "drive_hours")
SEEDS_HELP = "Each seed is one more replay, with other random draws. More give a narrower interval."


def plots(
    study: Study, found: Mapping[str, pd.DataFrame], figures: Sequence[str] = PLOTTED
) -> list[dict[str, Any]]:
    """What intervals.html draws."""
    changes, drawn = found.get("differences", pd.DataFrame()), []
    for figure in figures if len(changes) else ():
        rows = changes[changes["figure"] == figure]
        labels = [_label(study, *arm) for arm in zip(rows["variant"], rows["policy"], strict=True)]
        base = _label(study, study.variants[0].name, study.policies[0])
        note = f"Against {base}; 95% interval over {rows['count'].max()} {rows['over'].iloc[0]}."
        drawn.append(_plot(FIGURE_NAMES[figure], note, labels, rows))
    for name, table in found.items():
        if name.startswith("figure-"):
            note = "Mean and 95% interval over the days."
            drawn.append(
                _plot(name.replace("-", " ").capitalize(), note, table["variant"].tolist(), table)
            )
    return drawn


def write_results(study: Study, folder: Path) -> dict[str, pd.DataFrame]:
    found = tables(study, results(study, folder))
    for name, table in found.items():
        (folder / f"{name}.csv").write_text(as_csv(table.round(4)), "utf-8", newline="")
    (folder / "report.html").write_text(report(study, found), "utf-8")
    return found


def report(study: Study, found: Mapping[str, pd.DataFrame]) -> str:
    shown = [(name, *frame_rows(table)) for name, table in found.items() if name != "runs"]
    about = {"study": study, "version": version("tbp"), "settings": differences(study.settings)}
    return render("study_report", plots=plots(study, found), tables=shown, **about)


def _label(study: Study, variant: str, policy: str) -> str:
    parts = POLICY_NAMES[policy] * (len(study.policies) > 1), variant * (len(study.variants) > 1)
    return ", ".join(filter(None, parts))


def _plot(title: str, note: str, labels: list[str], rows: pd.DataFrame) -> dict[str, Any]:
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
    zero = 3 - 94 * least / ((most - least) or 1)
    return {
        "title": title,
        "note": note,
        "zero": zero,
        "rows": list(zip(labels, places.tolist(), texts, strict=True)),
    }
