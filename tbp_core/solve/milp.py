"""This is the paper's MILP in Pyomo, in bags rather than shares of capacity.

DET (3)-(11), STO (14)-(22) and SEMI (23)-(37) are this one model. A cell is an area's open
step in one lane: a stochastic step has a lane for each scenario, any other step a single one.
"""

from collections import defaultdict
from typing import Any

import numpy as np
import pyomo.environ as pyo

from tbp_core.model.arrays import Ints
from tbp_core.model.capacity import BANDS
from tbp_core.model.window import Window
from tbp_core.solve.reductions import most_work

Cell = tuple[int, int, int]


def build_model(window: Window) -> pyo.ConcreteModel:
    """Build the window's MILP, with one function for each family of constraints."""
    model = pyo.ConcreteModel()
    model.choices = pyo.Set(initialize=_tuples(np.isfinite(window.cost)), dimen=2)
    model.cells = pyo.Set(initialize=_cells(window), dimen=3)
    model.send = pyo.Var(model.choices, domain=pyo.Binary)
    model.band = pyo.Var(BANDS, model.cells, domain=pyo.NonNegativeReals)
    one_area_each(model, window)
    pairing(model, window)
    work_fits_bands(model, window)
    band_widths(model, window)
    total_cost(model, window)
    return model


def set_plan(model: pyo.ConcreteModel, plan: Ints) -> None:
    """Give the model a plan to start from."""
    for (trip, area), send in model.send.items():
        send.set_value(int(plan[trip] == area))


def get_plan(model: pyo.ConcreteModel, trips: int) -> Ints:
    """Read the plan from a solved model."""
    plan = np.zeros(trips, np.int64)
    for (trip, area), send in model.send.items():
        if send.value > 0.5:
            plan[trip] = area
    return plan


def one_area_each(model: pyo.ConcreteModel, window: Window) -> None:
    """Add (4): the sum over areas of send[trip, area] = 1."""
    model.one_area_each = pyo.ConstraintList()
    for trip, cost in enumerate(window.cost):
        offered = np.flatnonzero(np.isfinite(cost)).tolist()
        model.one_area_each.add(sum(model.send[trip, area] for area in offered) == 1)


def pairing(model: pyo.ConcreteModel, window: Window) -> None:
    """Add (11): send[trip, area] <= the sum over its neighbours of send[neighbour, area]."""
    model.pairing = pyo.ConstraintList()
    for trip, area in model.choices:
        if window.pairing.tied[trip]:
            beside = [(other, area) for other in window.pairing.neighbours(trip)]
            company = sum(model.send[choice] for choice in beside if choice in model.choices)
            model.pairing.add(model.send[trip, area] <= company)


def work_fits_bands(model: pyo.ConcreteModel, window: Window) -> None:
    """Add (5), (17), (26)-(28): load + queue from the step before <= desired + the four bands."""
    sent: dict[Cell, list[Any]] = defaultdict(list)
    for (trip, area), send in model.send.items():
        choice = trip * len(window.capacity) + area
        for step, row in enumerate(window.loads.of(choice), int(window.loads.first[choice])):
            for lane, bags in enumerate(np.resize(row, _lanes(window, area, step)).tolist()):
                if bags > 0:
                    sent[area, step, lane].append(bags * send)

    model.work_fits_bands = pyo.ConstraintList()
    for cell in model.cells:
        area, step, _ = cell
        load = window.locked_load[area, step] + pyo.quicksum(sent[cell])
        desired = window.levels[area, 0] * window.capacity[area, step]
        bands = pyo.quicksum(model.band[band, cell] for band in BANDS)
        model.work_fits_bands.add(load + _queue_before(model, window, cell) <= desired + bands)


def band_widths(model: pyo.ConcreteModel, window: Window) -> None:
    """Add (6)-(8): a band holds at most the bags between its two levels. Penalty has no top."""
    for area, step, lane in model.cells:
        widths = np.diff(window.levels[area]) * window.capacity[area, step]
        for band, width in zip(BANDS, widths.tolist(), strict=False):
            model.band[band, area, step, lane].setub(width)


def total_cost(model: pyo.ConcreteModel, window: Window) -> None:
    """Add (3), (14), (23): the trips' own costs + the bands' costs, as a mean over the lanes."""
    trips = pyo.quicksum(window.cost[choice] * send for choice, send in model.send.items())
    crowding = pyo.quicksum(
        weight / _lanes(window, area, step) * model.band[band, area, step, lane]
        for area, step, lane in model.cells
        for band, weight in zip(BANDS, window.band_weights.tolist(), strict=True)
    )
    model.total_cost = pyo.Objective(expr=trips + crowding)


def _queue_before(model: pyo.ConcreteModel, window: Window, cell: Cell) -> Any:
    """Return the last open step's queue, as closed ones hold it; its mean where the lanes merge."""
    area, step, lane = cell
    before = step - 1
    while before >= 0 and window.capacity[area, before] == 0:
        before -= 1
    if before < 0:
        return float(window.carried_queue[area])
    lanes = [lane] if _lanes(window, area, step) > 1 else range(_lanes(window, area, before))
    queues = (
        model.band[band, area, before, other]
        for band in BANDS[1:]
        for other in lanes
        if (area, before, other) in model.cells
    )
    return pyo.quicksum(queues) / len(lanes)


def _lanes(window: Window, area: int, step: int) -> int:
    return window.scenario_count if step <= window.last_stochastic[area] else 1


def _cells(window: Window) -> list[Cell]:
    """Return the cells that some plan could fill past the desired level. The rest cost nothing."""
    work = most_work(window).transpose(1, 2, 0)
    busy = (work > (window.levels[:, :1] * window.capacity)[..., None]) & (window.capacity > 0)[
        ..., None
    ]
    return [(a, step, lane) for a, step, lane in _tuples(busy) if lane < _lanes(window, a, step)]


def _tuples(where: np.ndarray) -> list[tuple[int, ...]]:
    return list(map(tuple, np.argwhere(where).tolist()))
