"""Show who of the drivers is free and what waits."""

from tbp.analysis import LONG_WAIT_MINUTES, DriverBoard, Snapshot
from tbp_core.day import counted
from tbp_ui.components.markup import show

MOST_DRAWN, MOST_LISTED = 120, 3


def show_drivers(snapshot: Snapshot) -> None:
    """Show a mark for each driver and the flights that wait, if drivers are limited just now."""
    if (board := DriverBoard.of(snapshot)) is None:
        return
    hub, stands = snapshot.hub, snapshot.facts.stand

    def mark(driver: int) -> tuple[str, str]:
        state = "towing" if driver in board.towing else "fetching"
        if (trip := (board.fetching | board.towing).get(driver)) is None:
            return "free", f"Driver {driver + 1} is free"
        arrival, area = hub.trips.arrival[trip], hub.area_names[snapshot.area[trip]]
        doing = {
            "towing": f"takes {hub.arrival_names[arrival]}'s bags to {area}",
            "fetching": f"is on the way to stand {hub.stand_names[stands[arrival]]}",
        }
        return state, f"Driver {driver + 1} {doing[state]}"

    flights = [
        {
            "name": hub.arrival_names[flight.arrival],
            "about": f"{int(flight.minutes)} min, {counted(flight.bags, 'bag')}, "
            f"stand {hub.stand_names[stands[flight.arrival]]}",
            "tone": "critical" if flight.minutes >= LONG_WAIT_MINUTES else "warm",
        }
        for flight in board.waiting
    ]
    count, trips = board.on_duty or 0, sum(flight.trips for flight in board.waiting)
    show(
        "drivers", on_duty="" if board.on_duty is None else counted(count, "driver"),
        free=len(board.free), trips=counted(trips, "trip"),
        marks=list(map(mark, range(count))) if count <= MOST_DRAWN else [],
        flights=flights[:MOST_LISTED], others=flights[MOST_LISTED:],
    )  # fmt: skip
