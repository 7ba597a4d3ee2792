"""Each solve gives the open trips an area each. DET, STO and SEMI differ only in these arrays."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from tbp_core.model.arrays import NONE, Flags, Floats, Ints
from tbp_core.model.capacity import crowding_cost, last_queue, work_in_steps
from tbp_core.model.hub import Facts, Hub
from tbp_core.model.loads import Loads, add_loads, area_load, peak_share, spread_load
from tbp_core.model.pairing import Pairing
from tbp_core.model.pricing import Prices, price
from tbp_core.model.scenarios import Scenarios
from tbp_core.model.settings import Settings, Weights


@dataclass(frozen=True, eq=False)
class Window:
    """A window is one solve's problem. A plan is an area for each of its `trips`."""

    trips: Ints
    bags: Floats
    cost: Floats
    """It is the trip's own cost as [trip, area]; infinite where the area is not offered."""
    loads: Loads
    """They say when each trip would feed in at each area, numbered `trip * areas + area`."""
    pairing: Pairing
    steps: range
    capacity: Floats
    """It is [area, step]."""
    levels: Floats
    band_weights: Floats
    locked_load: Floats
    """It is [area, step], and all that the window knows of the locked trips."""
    carried_queue: Floats
    """It is each area's bags waiting before the first step."""
    scenario_count: int
    last_stochastic: Ints
    """It is each area's last step with a queue for each scenario. Later ones use their mean."""
    locked_loads: Floats | None = None
    """It is [scenario, area, step] if locked trips' times are unsure. Engines use only its mean."""

    @cached_property
    def band_tops(self) -> Floats:
        """Return the levels in bags, as [area, step, 4]."""
        return np.ascontiguousarray(self.capacity[..., None] * self.levels[:, None])

    @property
    def band_rise(self) -> Floats:
        """Return what a bag costs more on passing each level."""
        return self.band_weights - np.concatenate(([0.0], self.band_weights[:-1]))

    def load(self, plan: Ints) -> Floats:
        """Return a plan's load as [scenario, area, step], without trips whose area is NONE."""
        load = np.broadcast_to(self.locked_load, (self.scenario_count, *self.capacity.shape)).copy()
        trips = np.flatnonzero(plan != NONE)
        add_loads(self.loads, trips * len(self.capacity) + plan[trips], plan[trips], load)
        return load

    def add_trip(self, load: Floats, trip: int, area: int, sign: int = 1) -> None:
        choice = trip * len(self.capacity) + area
        bags, first = self.loads.of(choice).T, self.loads.first[choice]
        load[:, area, first : first + bags.shape[1]] += sign * bags

    def work(self, load: Floats) -> Floats:
        """Return a load and its queue together, as [scenario, area, step]."""
        work = work_in_steps(load, self.capacity, self.carried_queue)
        for area, last in enumerate(self.last_stochastic):
            if last != NONE:
                queue = np.maximum(0.0, work[:, area, last] - self.capacity[area, last]).mean()
                after = np.s_[area, last + 1 :]
                work[:, *after] = work_in_steps(load[0, *after], self.capacity[after], queue)
        return work

    def crowding(self, load: Floats) -> Floats:
        """Return each area's cost of a load."""
        return crowding_cost(
            load, self.band_tops, self.band_weights, self.carried_queue, self.last_stochastic
        )

    def peak(self, own: list[int], company: list[int], area: int) -> float:
        """Return the highest work over capacity that `own` trips meet if all these go to `area`."""
        choices = np.array(own + company, np.int64) * len(self.capacity) + area
        return peak_share(
            self.loads, choices, len(own),
            self.locked_load[area], self.capacity[area], self.carried_queue[area],
        )  # fmt: skip

    def part(self, rows: Ints, steps: range) -> "Window":
        """Return the window of some whole flights, over steps before which none of them loads."""
        areas, skipped = len(self.capacity), steps.start - self.steps.start
        choices = (rows[:, None] * areas + np.arange(areas)).ravel()
        first, count, lanes, offset = (values[choices] for values in self.loads[:4])
        first = np.maximum(first - skipped, 0)
        count = np.maximum(np.minimum(count, len(steps) - first), 0)
        kept, before = np.s_[:, skipped : skipped + len(steps)], self.locked_load.copy()
        before[:, 0] += self.carried_queue
        return replace(
            self,
            trips=self.trips[rows],
            bags=self.bags[rows],
            cost=self.cost[rows],
            loads=Loads(first, count, lanes, offset, self.loads.bags),
            pairing=Pairing(self.pairing.follows[rows], self.pairing.tied[rows]),
            steps=steps,
            capacity=self.capacity[kept],
            locked_load=self.locked_load[kept],
            locked_loads=None if self.locked_loads is None else self.locked_loads[:, *kept],
            carried_queue=last_queue(before, self.capacity, skipped)
            if skipped
            else self.carried_queue,
            last_stochastic=np.full(areas, len(steps) - 1),
        )

    def with_load(self, load: Floats) -> "Window":
        """Return it with more load that no plan can move, as [scenario, area, step]."""
        before = self.locked_load if self.locked_loads is None else self.locked_loads
        return replace(
            self, locked_load=self.locked_load + load.mean(axis=0), locked_loads=before + load
        )

    def with_fixed(self, plan: Ints, rows: Ints) -> "Window":
        """Return the same problem, but with some trips offered only their area in the plan."""
        cost = self.cost.copy()
        cost[rows] = np.inf
        cost[rows, plan[rows]] = self.cost[rows, plan[rows]]
        return replace(self, cost=cost)

    def objective(self, plan: Ints) -> float:
        """Return a plan's cost, which the engines minimise: its trips' own, and the crowding."""
        own_costs = self.cost[np.arange(len(plan)), plan].sum()
        return float(own_costs + self.crowding(self.load(plan)).sum())


def price_every_area(
    hub: Hub,
    facts: Facts,
    settings: Settings,
    trips: Ints,
    scenarios: Scenarios | None = None,
) -> Prices:
    """Price trips at every area, as [trip, area]."""
    areas = len(hub.area_names)
    choices = _at_every_area(trips, areas)
    prices = price(hub, facts, settings.missed_curve, *choices, scenarios)
    return Prices._make([values.reshape(-1, areas) for values in prices])


def _at_every_area(trips: Ints, areas: int) -> tuple[Ints, Ints]:
    return trips.repeat(areas), np.arange(len(trips) * areas) % areas


def reachable_areas(prices: Prices) -> Flags:
    """Flag the areas with a road and belts or, if news of a make-up leaves none, with a road."""
    drivable = np.isfinite(prices.drive_seconds)
    return _narrowed(drivable, prices.routed)


def offered_areas(prices: Prices) -> Flags:
    """Flag the reachable areas that stay open for the trip, or all reachable ones if none does."""
    return _narrowed(reachable_areas(prices), prices.open_throughout)


def _narrowed(allowed: Flags, wanted: Flags) -> Flags:
    both = allowed & wanted
    if both.all():
        return both
    return np.where(both.any(axis=1, keepdims=True), both, allowed)


def pairing_of(hub: Hub, trips: Ints, offered: Flags) -> Pairing:
    """Return the pairing rule for these trips, given the areas that they are offered."""
    return Pairing.of(hub.trips.arrival[trips], hub.trips.single[trips], offered)


def build_window(
    hub: Hub,
    facts: Facts,
    settings: Settings,
    *,
    trips: Ints,
    locked: Ints,
    steps: range,
    weights: Weights,
    scenarios: Scenarios | None = None,
    stochastic_throughout: bool = False,
    offer_closed: bool = False,
    more_missed: Floats | None = None,
) -> Window:
    """Pose the problem for some trips. `locked` has the area of every trip of the day, or NONE."""
    areas, step_minutes = len(hub.area_names), settings.step_minutes
    prices = price_every_area(hub, facts, settings, trips, scenarios).with_missed(more_missed)
    offered = reachable_areas(prices) if offer_closed else offered_areas(prices)
    cost = np.where(offered, prices.cost(weights), np.inf)
    choices = _at_every_area(trips, areas)
    loads = spread_load(hub, facts, *choices, steps, step_minutes, scenarios)
    loads.steps[~offered.ravel()] = 0

    last_stochastic = np.full(areas, NONE)
    if scenarios is not None and len(scenarios.on_block):
        uncertain = (scenarios.row[hub.trips.arrival[choices[0]]] != NONE) & (loads.steps > 0)
        ends = np.where(uncertain, loads.first + loads.steps - 1, NONE).reshape(-1, areas)
        last_stochastic = ends.max(axis=0, initial=NONE)
        if stochastic_throughout:
            last_stochastic[:] = len(steps) - 1

    # Locked trips are followed from the day's first, so that an old queue is carried in.
    fixed = np.flatnonzero(locked != NONE)
    first_locked = facts.on_block[hub.trips.arrival[fixed]].min(initial=np.inf)
    since = int(min(steps.start - 1, first_locked // step_minutes if len(fixed) else np.inf))
    past = steps.start - since
    load = area_load(hub, facts, fixed, locked[fixed], range(since, steps.stop), step_minutes)
    capacity = facts.staffing.capacity(since, steps.stop - since, step_minutes)
    return Window(
        trips=trips,
        bags=hub.trips.bags[trips],
        cost=cost,
        loads=loads,
        pairing=pairing_of(hub, trips, offered),
        steps=steps,
        capacity=capacity[:, past:].copy(),
        levels=hub.levels,
        band_weights=np.array(weights.bands, float),
        locked_load=load[:, past:].copy(),
        carried_queue=last_queue(load, capacity, past),
        scenario_count=1 if scenarios is None else scenarios.on_block.shape[1],
        last_stochastic=last_stochastic,
    )
