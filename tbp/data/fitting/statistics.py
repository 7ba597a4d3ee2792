"""Work out the statistics of estimates behind the paper's Figures 4 to 9."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from tbp.data.fitting.estimate_log import EstimateLog
from tbp.data.fitting.student_t import StudentT, confidence_limits, fit_student_t
from tbp_core.model import Floats

LONGEST_MINUTES, TREND_MINUTES = 100, 60
LEAST_FLIGHTS = 20


@dataclass(frozen=True, eq=False)
class ErrorStatistics:
    """These statistics say how far off a log's updates were."""

    lead: Floats
    """Each update in a flight's last 100 minutes had this lead when it was issued."""
    error: Floats
    trend: tuple[float, float] | None
    """These are the slope and intercept of the error over the lead, as in equation (12)."""
    pooled: StudentT
    by_minute: pd.DataFrame
    """It has, by minutes `before` the actual time, the `flights` with an update, its mean `age`,
    and the errors' fit with its limits (`scale`, `scale_low`, `scale_high` and so on)."""


def error_statistics(log: EstimateLog) -> ErrorStatistics | None:
    """Return the statistics of a log's updates, or None if there are hardly any."""
    actual, is_update = log.actual[log.flight], np.isfinite(log.seen)
    error = actual - log.estimate
    recent = is_update & (actual - log.seen <= LONGEST_MINUTES)
    if recent.sum() < 3:
        return None
    lead, rows = (log.estimate - log.seen)[recent], []
    for before in range(0, LONGEST_MINUTES + 1, 4):
        now = actual - before - 1e-6
        latest = is_update & (log.seen <= now) & (now < log.replaced)
        row = {"before": before, "flights": float(latest.sum())}
        if latest.any():
            row["age"] = (now - log.seen)[latest].mean()
        if latest.sum() >= LEAST_FLIGHTS:
            fitted = fit_student_t(error[latest])
            low, high = confidence_limits(error[latest], fitted)
            for suffix, values in {"": fitted, "_low": low, "_high": high}.items():
                row |= {name + suffix: value for name, value in values._asdict().items()}
        rows.append(row)
    near = (lead >= 0) & (lead <= TREND_MINUTES)
    trend = None
    if len(set(lead[near])) > 2:
        slope, intercept = np.polyfit(lead[near], error[recent][near], 1)
        trend = float(slope), float(intercept)
    return ErrorStatistics(
        lead, error[recent], trend, fit_student_t(error[recent]), pd.DataFrame(rows)
    )
