"""Let a plain function be a policy."""

import traceback
from collections.abc import Callable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from tbp_core.day.clock_times import clock
from tbp_core.day.problems import quoted, suggestion
from tbp_core.day.wording import listed
from tbp_core.model.arrays import NONE, Ints
from tbp_core.model.settings import Settings
from tbp_core.model.window import Window, price_every_area
from tbp_core.policies.nearest import nearest_plan
from tbp_core.policies.observation import Observation
from tbp_core.policies.policy import Policy
from tbp_core.policies.situation import Situation
from tbp_core.solve.exact import ExactEngine
from tbp_core.solve.solution import Correction, Solution

PolicyFunction = Callable[[Observation], Mapping[str, str]]

PAIRING = "a one-container trip must share its area with the trip before or after it"
LOCKED = "its flight is on-block, so its area is locked"


class PolicyError(ValueError):
    """A policy failed, or chose what cannot be done. The message has the minute and the trip."""


class FunctionPolicy(Policy):
    """This policy asks a function, checks its answer, and fills in what it left out."""

    def __init__(self, function: PolicyFunction, name: str, label: str, meaning: str) -> None:
        self.function, self.name, self.label, self.meaning = function, name, label, meaning

    def decide(self, situation: Situation, settings: Settings, exact: ExactEngine) -> Solution:
        window, wishes = self.window(situation, settings), np.full(len(situation.trips), NONE)
        corrections: list[Correction] = []
        if len(wishes):
            answer = self._ask(Observation(situation, window, settings), situation)
            corrections = self._read(answer, situation, wishes)
            self._require_allowed(wishes, situation, window, settings)
        solution = nearest_plan(situation, window, wishes)
        corrections += [
            Correction(int(window.trips[row]), int(wishes[row]), int(solution.plan[row]), PAIRING)
            for row in np.flatnonzero((wishes != NONE) & (wishes != solution.plan))
        ]
        return replace(solution, corrections=tuple(corrections))

    def _ask(self, observation: Observation, situation: Situation) -> Mapping[Any, Any]:
        def failure(cause: str) -> PolicyError:
            trips = listed(situation.hub.trip_names[situation.trips].tolist())
            return self._error(situation, f"placing {trips}", cause)

        try:
            answer = self.function(observation)
        except (Exception, SystemExit) as error:
            raise failure(describe_failure(error)) from error
        if not isinstance(answer, Mapping | pd.Series):
            raise failure(f"it must return {{trip: area}}, not {type(answer).__name__}")
        return dict(answer.items())

    def _read(
        self, answer: Mapping[Any, Any], situation: Situation, wishes: Ints
    ) -> list[Correction]:
        """Fill in `wishes`. A trip that is not in the window yet is asked about again later."""
        hub, corrections = situation.hub, []
        rows = {trip: row for row, trip in enumerate(situation.trips.tolist())}
        areas = {name: area for area, name in enumerate(hub.area_names)}
        for name, place in answer.items():
            if (trip := hub.trip_numbers.get(name)) is None:
                hint = suggestion(str(name), hub.trip_names[situation.trips])
                if name in hub.arrival_names.tolist():
                    hint = "; it is a flight, so name each of its trips"
                raise self._error(situation, f"trip {quoted(name)}", f"there is no such trip{hint}")
            if place is None:
                continue
            if not isinstance(place, str) or place not in areas:
                cause = f"{place!r:.80} is not one of the areas {listed(list(map(repr, areas)), 9)}"
                raise self._error(situation, f"trip {quoted(name)}", cause)
            if trip in rows:
                wishes[rows[trip]] = areas[place]
            elif (locked := int(situation.locked[trip])) not in (NONE, areas[place]):
                corrections.append(Correction(trip, areas[place], locked, LOCKED))
        return corrections

    def _require_allowed(
        self, wishes: Ints, situation: Situation, window: Window, settings: Settings
    ) -> None:
        barred = (wishes != NONE) & np.isinf(window.cost[np.arange(len(wishes)), wishes])
        if not barred.any():
            return
        hub, trip, area = situation.hub, window.trips[barred][:1], wishes[barred][0]
        prices = price_every_area(hub, situation.known.facts, settings, trip)
        if np.isinf(prices.reach[0, area]):
            why = "no road leads there from its stand"
        elif not prices.routed[0, area]:
            why = "no belt leads from there to where some of its bags must go"
        else:
            why = f"it is closed while the trip needs it, from {clock(prices.reach[0, area])}"
        cause = f"{quoted(hub.area_names[area])} is not among its options: {why}"
        raise self._error(situation, f"trip {quoted(hub.trip_names[trip[0]])}", cause)

    def _error(self, situation: Situation, subject: str, cause: str) -> PolicyError:
        return PolicyError(f"{self.name} at {clock(situation.known.now)}, {subject}: {cause}")


def describe_failure(error: BaseException) -> str:
    """Describe an error, with the last line of the user's own code that it passed through."""
    ours = str(Path(__file__).parents[1]), "<frozen", str(Path(traceback.__file__).parent)
    theirs = [
        frame
        for frame in traceback.extract_tb(error.__traceback__)
        if not frame.filename.startswith(ours) and "site-packages" not in frame.filename
        if frame.filename.endswith(".py")
    ]
    where = f" ({Path(theirs[-1].filename).name}, line {theirs[-1].lineno})" if theirs else ""
    return f"{type(error).__name__}: {error}{where}"
