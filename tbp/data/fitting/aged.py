"""Fit the errors for `semi-plus`, which knows an estimate's age and that the flight is not in."""

from collections.abc import Sequence

import numpy as np
from scipy import special

from tbp.data.fitting.estimate_log import ErrorSamples
from tbp.data.fitting.student_t import LOG_SCALE_AND_DF_LIMITS, fit_student_t, log_density
from tbp_core.model import Floats, counted_age

MOST_SAMPLES = 20_000
AGE_UNIT = 10
"""Ages go into the optimiser in tens of minutes, so that all its variables are of one size."""


def fit_aged(
    samples: ErrorSamples, leads: Sequence[int], least_flights: int
) -> list[tuple[float, ...]]:
    """Return rows of a lead and AGED_COLUMNS, for the leads that have enough flights."""
    updated = samples.where(np.isfinite(samples.age))
    by_lead = {at: updated.where(np.round(updated.lead) == at) for at in leads}
    return [(at, *_fit(s)) for at, s in by_lead.items() if len(set(s.flight)) >= least_flights]


def _fit(samples: ErrorSamples) -> tuple[float, ...]:
    """Maximise the likelihood, with the distribution cut off at now."""
    from scipy import optimize  # slow to import, and only fitting needs it

    samples = samples.where(np.arange(len(samples.age)) % -(-len(samples.age) // MOST_SAMPLES) == 0)
    error = samples.until_actual - samples.until_estimate
    age = counted_age(samples.age, samples.until_estimate) / AGE_UNIT

    def negative_log_likelihood(x: Floats) -> float:
        centre, scale, df = x[0] + x[3] * age, np.exp(x[1] + x[4] * age), np.exp(x[2])
        awaited = special.stdtr(df, (centre + samples.until_estimate) / scale)
        return float((np.log(awaited + 1e-300) - log_density(error, centre, scale, df)).mean())

    plain = fit_student_t(error)
    guess = [plain.location, np.log(plain.scale), np.log(plain.df), 0, 0]
    limits = [(-1440, 1440), *LOG_SCALE_AND_DF_LIMITS, (-20, 20), (-1, 1)]
    x = optimize.minimize(negative_log_likelihood, guess, bounds=limits, options={"ftol": 1e-7}).x
    return (*np.round([x[0], *np.exp(x[1:3])], 2).tolist(), *np.round(x[3:] / AGE_UNIT, 4).tolist())
