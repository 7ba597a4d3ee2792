"""Fit the uncertainty table to the estimates that a policy really holds, stale ones included.

A table fitted to the errors of fresh updates alone is too narrow, and makes SEMI worse than DET.
"""

from collections.abc import Iterable

import numpy as np
import pandas as pd
from scipy import optimize, stats

from tbp_core.model.arrays import Floats
from tbp_core.replay.timeline import Timeline

LEADS = (0, 1, 2, 4, 6, 8, 10, 15, 20, 30, 40, 50, 60)


def held_estimates(timeline: Timeline, overdue_limit: float = 30) -> tuple[Floats, Floats]:
    """Lead and error of each awaited flight at each minute. An overdue estimate counts as now."""
    actual = timeline.final.on_block
    leads, errors = [], []
    for now in range(timeline.start, int(timeline.last_arrival) + 1):
        known = timeline.known_at(now)
        lead = known.facts.on_block - now
        awaited = (actual > now) & (lead <= LEADS[-1] + 1) & (now - known.estimate <= overdue_limit)
        leads.append(lead[awaited])
        errors.append((actual - known.facts.on_block)[awaited])
    return np.concatenate(leads), np.concatenate(errors)


def fit_table(timelines: Iterable[Timeline]) -> pd.DataFrame:
    lead, error = map(np.concatenate, zip(*map(held_estimates, timelines), strict=True))
    rows = [(at, *fit_student_t(error[np.round(lead) == at])) for at in LEADS]
    return pd.DataFrame(rows, columns=["lead_minutes", "location", "scale", "df"]).round(2)


def fit_student_t(errors: Floats) -> tuple[float, float, float]:
    """Location, scale and degrees of freedom, by maximum likelihood."""

    def surprise(law: Floats) -> float:
        return float(-stats.t.logpdf(errors, np.exp(law[2]), law[0], np.exp(law[1])).mean())

    guess = [np.median(errors), np.log(max(0.5, stats.iqr(errors) / 1.4)), np.log(5)]
    limits = [(None, None), (np.log(0.1), None), (np.log(1), np.log(100))]
    location, log_scale, log_df = optimize.minimize(surprise, guess, bounds=limits).x
    return float(location), float(np.exp(log_scale)), float(np.exp(log_df))
