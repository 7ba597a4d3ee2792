"""Choose the cheapest workable shifts at given prices, with a MILP."""

import math

import numpy as np

from tbp.analysis import solve_with_highs
from tbp.experiments.staffing.shift_rules import PERIOD_MINUTES, ShiftRules
from tbp_core.model import TINY, Floats, SettingsError

SECONDS, GAP = 8.0, 0.005


def cheapest_rates(
    costs: Floats, rules: ShiftRules, pooled: Floats, an_hour: float = 0, seconds: float = SECONDS
) -> Floats:
    """Return [area, period] bags a minute, at the prices that `CrewPrices` gives.

    Each capacity-hour that is used costs `an_hour` points.
    """
    import pyomo.environ as pyo

    rates, periods = rules.sizes * rules.crew, range(rules.periods)
    shortest = min(math.ceil(rules.shortest_minutes / PERIOD_MINUTES - TINY), rules.periods)
    # A late flight must find the doors open that it finds open today.
    needed = (rules.rates_of(rules.today) > TINY) & (rules.caps >= rules.crew)[:, None]
    offered = (rates <= rules.caps[:, None, None] + TINY) & ~(needed[..., None] & (rates == 0))
    cells = [tuple(cell) for cell in np.argwhere(offered).tolist()]
    extra = costs - np.where(offered, costs, np.inf).min(axis=2, keepdims=True)

    model = pyo.ConcreteModel()
    model.staffed = staffed = pyo.Var(cells, within=pyo.Binary)
    model.begins = begins = pyo.Var([cell for cell in cells if cell[2]], bounds=(0, 1))
    model.rules = pyo.ConstraintList()
    for area, period in np.ndindex(needed.shape):
        sizes = np.flatnonzero(offered[area, period]).tolist()
        model.rules.add(sum(staffed[area, period, size] for size in sizes) == 1)
        for size in filter(None, sizes):
            now, began = staffed[area, period, size], begins[area, period, size]
            model.rules.add(began >= now - (staffed[area, period - 1, size] if period else 0))
            lately = range(max(0, period - shortest + 1), period + 1)
            model.rules.add(sum(begins[area, earlier, size] for earlier in lately) <= now)
            if period + shortest > rules.periods:
                began.setub(0)
    model.total = total = pyo.Var(periods, bounds=(0, rules.peak + TINY))
    model.shared = shared = pyo.Var(periods, within=pyo.NonNegativeReals)
    for period in periods:
        choices = np.argwhere(offered[:, period]).tolist()
        at_once = sum(float(rates[size]) * staffed[area, period, size] for area, size in choices)
        model.rules.add(total[period] == at_once)
        own = pooled[period] - pooled[period].min()
        slopes = np.diff(own) / np.diff(rules.totals)
        for cost, slope, rate in zip(own, slopes, rules.totals, strict=False):
            if slope < 0:
                model.rules.add(shared[period] >= cost + slope * (total[period] - rate))
    hours = pyo.quicksum(total.values()) * PERIOD_MINUTES / 60
    model.rules.add(hours <= rules.hours + TINY)
    points = sum(float(extra[cell]) * staffed[cell] for cell in cells)
    points += pyo.quicksum(shared.values())
    model.points = pyo.Objective(expr=points + an_hour * hours)

    status, result = solve_with_highs(model, seconds, GAP)
    if status == "infeasible":
        raise SettingsError(
            "no workable shifts were found: an area needs a crew whenever it is open today, so "
            "allow more hours or a higher peak, or use smaller crews or shorter shifts"
        )
    if status == "failed":
        raise SettingsError("HiGHS stopped without an answer while it chose the shifts")
    if result.incumbent_objective is None:
        if seconds == SECONDS:
            return cheapest_rates(costs, rules, pooled, an_hour, 5 * SECONDS)
        raise SettingsError(
            f"HiGHS found no shifts in {seconds:g} s, though there may be some; "
            "try again, or allow more hours or a higher peak"
        )
    result.solution_loader.load_vars()
    chosen = np.zeros(needed.shape)
    for area, period, size in cells:
        chosen[area, period] += rates[size] * round(staffed[area, period, size].value)
    return chosen
