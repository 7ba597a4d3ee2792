"""Fit the uncertainty table to the estimates that a policy really holds, stale ones included.

A table fitted to the errors of fresh updates alone is too narrow, and makes SEMI worse than DET.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import special

from tbp.data.fitting.estimate_log import ErrorSamples, EstimateLog
from tbp.data.fitting.student_t import LOG_SCALE_AND_DF_LIMITS, fit_student_t, log_density
from tbp_core.day import InputError, Problem, counted
from tbp_core.model import AGED_COLUMNS, Flags, Floats, Uncertainty, counted_age

LEADS = (0, 1, 2, 4, 6, 8, 10, 15, 20, 30, 40, 50, 60)
LEAST_FLIGHTS_A_LEAD = 50
LEAST_FLIGHTS_FOR_AGE = 200
LEAST_FLIGHTS = 3
RANGES = (50, 80, 95)
MOST_SAMPLES = 20_000
AGE_UNIT = 10
"""Ages go into the optimiser in tens of minutes, so that all its variables are of one size."""


@dataclass(frozen=True, eq=False, kw_only=True)
class Fit:
    """This is what `fit_uncertainty` returns: the fitted table, and how well it held.

    Attributes:
        table: A day's `uncertainty` table, fitted to all the flights.
        flights: How many flights had an estimate and an actual time.
        coverage: For the 50, 80 and 95% ranges, the share of held-out actual times inside.
        held_out_flights: How many flights that was checked on. With none, `coverage` is empty.
        notes: Sentences on what was left out, pooled or assumed.

    >>> fit = tbp.fit_uncertainty([tbp.load_day("small")])
    >>> list(fit.table.columns[:4]), list(fit.coverage)
    (['lead_minutes', 'location', 'scale', 'df'], [50, 80, 95])
    """

    table: pd.DataFrame
    flights: int
    coverage: dict[int, float]
    held_out_flights: int
    notes: tuple[str, ...]


def fit_log(log: EstimateLog) -> Fit:
    """Fit the uncertainty table to a log, and check its ranges on flights that were held out."""
    samples, notes = log.samples, []
    flights = len(np.unique(samples.flight))
    if flights < LEAST_FLIGHTS:
        cause = f"hold {counted(flights, 'flight')} with an estimate and an actual time"
        raise InputError([Problem("the estimates", f"{cause}; a fit needs {LEAST_FLIGHTS}")])
    table, pooled = fit_table(samples)
    if aged := fit_aged(samples, LEADS, LEAST_FLIGHTS_FOR_AGE):
        rows = pd.DataFrame(aged, columns=["lead_minutes", *AGED_COLUMNS])
        table = table.merge(rows, how="left")
    else:
        notes.append("There are too few updates to learn how their age matters.")
    if pooled:
        some = f"leads of {', '.join(map(str, pooled))} minutes"
        which = "every lead" if len(pooled) == len(LEADS) else some
        notes.append(
            f"Too little data: {which} had under {LEAST_FLIGHTS_A_LEAD} flights, and got "
            "one pooled fit."
        )
    kept_out, how = _hold_out(log)
    test, train = samples.where(kept_out[samples.flight]), samples.where(~kept_out[samples.flight])
    tested = len(np.unique(test.flight))
    checked = min(tested, flights - tested) >= LEAST_FLIGHTS
    if checked:
        notes.append(f"The ranges were checked on {how}, with a fit to the rest.")
    else:
        notes.append("There are too few flights to hold some out and check the ranges.")
    if log.synthetic:
        notes.append("Some of these estimates are synthetic.")
    return Fit(
        table=table,
        flights=flights,
        coverage=coverage(fit_table(train)[0], test) if checked else {},
        held_out_flights=tested if checked else 0,
        notes=(*notes, *log.notes),
    )


def fit_table(samples: ErrorSamples) -> tuple[pd.DataFrame, list[int]]:
    """Return the table, and the leads that had too few flights for a fit of their own."""
    lead, error, flight = np.round(samples.lead), samples.error, samples.flight
    pooled = [at for at in LEADS if len(np.unique(flight[lead == at])) < LEAST_FLIGHTS_A_LEAD]
    together = fit_student_t(error) if pooled else None
    rows = [
        (at, *(together if together and at in pooled else fit_student_t(error[lead == at])))
        for at in LEADS
    ]
    return pd.DataFrame(rows, columns=["lead_minutes", "location", "scale", "df"]).round(2), pooled


def coverage(table: pd.DataFrame, samples: ErrorSamples) -> dict[int, float]:
    """Return how often the actual time lies in each central range, over every flight and minute."""
    location, scale, df = Uncertainty.of(table).parameters(samples.lead)
    rank = special.stdtr(df, (samples.error - location) / scale)
    return {percent: float((np.abs(rank - 0.5) <= percent / 200).mean()) for percent in RANGES}


def _hold_out(log: EstimateLog) -> tuple[Flags, str]:
    dates = np.unique(log.date)
    last = dates[len(dates) - max(1, round(len(dates) / 3)) :]
    kept_out = np.isin(log.date, last)
    if 0.1 <= kept_out.mean() <= 0.6:
        return kept_out, f"the last {len(last)} of {len(dates)} days"
    return np.arange(len(log.actual)) % 4 == 3, "every fourth flight"


def fit_aged(
    samples: ErrorSamples, leads: Sequence[int], least_flights: int
) -> list[tuple[float, ...]]:
    """Fit the errors for `semi-plus`, which knows an estimate's age and that the flight is not in.

    Return rows of a lead and AGED_COLUMNS, for the leads that have enough flights.
    """
    updated = samples.where(np.isfinite(samples.age))
    by_lead = {at: updated.where(np.round(updated.lead) == at) for at in leads}
    enough = {at: own for at, own in by_lead.items() if len(set(own.flight)) >= least_flights}
    return [(at, *_fit_with_age(own)) for at, own in enough.items()]


def _fit_with_age(samples: ErrorSamples) -> tuple[float, ...]:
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
