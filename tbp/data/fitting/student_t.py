"""Fit Student's t distribution, with a location and a scale, by maximum likelihood."""

from typing import Any, NamedTuple

import numpy as np
from scipy import special

from tbp_core.model import Floats

LEAST_SCALE = 0.3
"""Times are often rounded to the minute, and ties would drive the scale below this to 0."""
LEAST_DF, MOST_DF = 1.0, 100.0
LOG_SCALE_AND_DF_LIMITS = [(np.log(LEAST_SCALE), np.log(1440)), (np.log(LEAST_DF), np.log(MOST_DF))]


class StudentT(NamedTuple):
    """These are the parameters of a t distribution; `df` is its degrees of freedom."""

    location: float
    scale: float
    df: float


def log_density(values: Any, location: Any, scale: Any, df: Any) -> Any:
    """Return the logarithm of the t density at the values."""
    constant = special.gammaln((df + 1) / 2) - special.gammaln(df / 2) - np.log(np.pi * df) / 2
    spread = ((values - location) / scale) ** 2
    return constant - np.log(scale) - (df + 1) / 2 * np.log1p(spread / df)


def fit_student_t(errors: Floats) -> StudentT:
    """Return the t distribution under which the errors are likeliest."""
    from scipy import optimize  # slow to import, and only fitting needs it

    low, middle, high = np.quantile(errors, [0.25, 0.5, 0.75])
    guess = [middle, np.log(max(0.5, (high - low) / 1.4)), np.log(5)]
    limits = [(-1440, 1440), *LOG_SCALE_AND_DF_LIMITS]
    best = optimize.minimize(lambda x: -_log_densities(errors, x).mean(), guess, bounds=limits).x
    return StudentT(float(best[0]), float(np.exp(best[1])), float(np.exp(best[2])))


def confidence_limits(errors: Floats, fitted: StudentT) -> tuple[StudentT, StudentT]:
    """Return a fit's lower and upper 95% limits, taking the errors to be independent."""
    best, nudge = np.array([fitted.location, np.log(fitted.scale), np.log(fitted.df)]), 1e-5
    scores = np.array([_log_densities(errors, best + nudge * d) for d in np.eye(3)])
    scores = (scores - _log_densities(errors, best)) / nudge
    half = np.minimum(1.96 * np.sqrt(np.abs(np.diag(np.linalg.pinv(scores @ scores.T)))), 10)
    low, high = (
        StudentT(x[0], np.exp(x[1]), min(np.exp(x[2]), MOST_DF)) for x in (best - half, best + half)
    )
    return low, high


def _log_densities(errors: Floats, x: Floats) -> Any:
    return log_density(errors, x[0], np.exp(x[1]), np.exp(x[2]))
