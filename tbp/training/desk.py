"""Work out what the trainee's screen shows at one minute, for the page and scripted trainees."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from tbp.training.attempt import Attempt
from tbp.training.stretch import SHOWN_MINUTES
from tbp_core.model import NONE, Flags, Floats, Ints

LEAST_LISTED = 4


@dataclass(frozen=True, eq=False)
class Desk:
    """A desk shows an attempt's open trips, one a row. Make a new one when the clock has moved."""

    attempt: Attempt

    @cached_property
    def flights(self) -> dict[int, Ints]:
        """Return the rows of each arrival on the desk, in the order they are due."""
        seen = self.attempt.priced.situation
        due = seen.known.facts.on_block[seen.arrivals]
        soon = min(self.attempt.minute + SHOWN_MINUTES, self.attempt.stretch.exercise.end + 5)
        shown = np.argsort(due, kind="stable")[: max(LEAST_LISTED, int((due <= soon).sum()))]
        arrival_of = seen.hub.trips.arrival[seen.trips]
        return {one: np.flatnonzero(arrival_of == one) for one in seen.arrivals[shown].tolist()}

    @property
    def trips(self) -> Ints:
        return self.attempt.priced.situation.trips

    def parts(self, rows: Ints) -> list[Ints]:
        """Split a flight into its trips, but keep one of a single container with its neighbour."""
        alone = self.attempt.priced.window.pairing.tied[rows]
        starts = [at for at in range(1, len(rows)) if not alone[at] and not (at == 1 and alone[0])]
        return np.split(rows, starts)

    def barred(self, rows: Ints) -> Flags:
        """Flag the areas that any of these rows cannot use."""
        return np.isinf(self.attempt.priced.window.cost[rows].max(axis=0))

    def drive_minutes(self, rows: Ints) -> Floats:
        """Return the drive to each area, to the tenth of a minute that a button shows."""
        return np.round(self.attempt.priced.prices.drive_seconds[rows[0]] / 60, 1)

    def at_risk(self, rows: Ints) -> Floats:
        """Return, by area, the bags expected to miss their flights there, to a tenth."""
        return np.round(self.attempt.priced.prices.missed[rows].sum(axis=0), 1)

    def charted(self) -> Ints:
        """Return each row's area on the charts, which show an undecided one only if pointed at."""
        return np.where(self.attempt.decided(), self.attempt.open_plan, NONE)

    def previews(self, rows: Sequence[int] | Ints) -> tuple[Floats, Floats]:
        """Return the [area, step] bars in percent with these rows at each area, and their part."""
        window, plan = self.attempt.priced.window, self.charted()
        plan[list(rows)] = NONE
        others = window.load(plan)
        load = others.copy()
        for row in rows:
            for area in range(len(window.capacity)):
                window.add_trip(load, int(row), area)
        percent = np.divide(100, window.capacity, np.zeros(load.shape), where=window.capacity > 0)
        return (window.work(load) * percent)[0], ((load - others) * percent)[0]

    def own_peaks(self, rows: Ints) -> tuple[Floats, Ints]:
        """Return, by area, the tallest bar with these rows in it: its percent and first minute."""
        bars, own = self.previews(rows)
        bars, seen = np.where(own > 0, bars, 0), self.attempt.priced
        steps = seen.window.steps.start + bars.argmax(axis=1)
        return bars.max(axis=1), steps * seen.settings.step_minutes
