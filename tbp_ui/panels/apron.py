"""Show the moving picture of the apron, for one replay or two."""

from collections.abc import Sequence
from functools import lru_cache
from typing import Any, NamedTuple

from tbp.analysis import LiveRuns, Outcome, Scene
from tbp_ui.background.live_replay import LiveReplay
from tbp_ui.background.open_days import OpenDay
from tbp_ui.charts.apron import LOOK, apron_side
from tbp_ui.components import mount, on_event
from tbp_ui.navigation import go_to_page
from tbp_ui.view import View

live_runs = lru_cache(maxsize=8)(LiveRuns)


class ApronLoop(NamedTuple):
    """The minutes from `start` to `end` play over and over in so many seconds, resting at `key`."""

    start: float
    key: float
    end: float
    seconds: float = 20


def show_aprons(
    view: View,
    day: OpenDay,
    replays: Sequence[LiveReplay],
    height: str,
    *,
    vehicles: int = 0,
    loop: ApronLoop | None = None,
    follow: tuple[str, int] | None = None,
) -> None:
    """Play on the page's clock, or in a `loop`. The trip or area to `follow` starts out chosen."""
    if view.before_live and view.trip is not None:  # the story has opened this page on a flight
        follow = "trip", view.trip
    data = LOOK | {
        "sides": [_side(day, replay, replay.reached, vehicles) for replay in replays],
        "day": day.id,
        "height": height,
        "loop": loop and loop._asdict(),
        "follow": follow,
        "picks": len(replays) == 1 and loop is None,
    }

    def select(trip: int) -> None:
        if trip in range(len(day.timeline.hub.trip_names)):
            view.select(trip)

    picked = on_event("apron", "pick", select)
    sent = mount("apron", "apron", data, on_pick_change=picked, on_open_change=lambda: None)
    if name := sent.get("open"):
        view.look_up(str(name))
        go_to_page("review")


@lru_cache(maxsize=6)
def _side(day: OpenDay, replay: LiveReplay, until: int, vehicles: int) -> dict[str, Any]:
    record = replay.record
    runs = live_runs(record, vehicles).at(until, Outcome.of(record)).runs
    return apron_side(Scene(day.day, record, until, runs))
