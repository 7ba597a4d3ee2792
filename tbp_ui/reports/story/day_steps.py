"""Tell the story's steps about the day as it was. Each picks its example by a rule."""

from typing import NamedTuple

import numpy as np

from tbp.analysis import Outcome, flights_of, written
from tbp_core.day import clock, counted
from tbp_core.model import TINY, Floats
from tbp_ui.reports.story.story import Picture, Step, Story, capital

TYPICAL_SPARE_MINUTES = 15
STAGES = {
    "aircraft": "Unloading",
    "driver": "Waiting for a driver",
    "tug": "By tug",
    "area": "At the area",
    "belt": "On the conveyors",
    "spare": "To spare",
}
WAVE_MINUTES = {30: "half hour", 15: "quarter of an hour"}
MOST_COLUMNS = 48
CLEAR_EXCESS = 1.05
"""An area is said not to keep up if it gets this many times the bags that it can take in."""


def journey(story: Story) -> Step:
    """Follow the largest connection that is made with a little time to spare."""
    outcome = story.outcome
    hub, facts, (links, buffer) = outcome.hub, outcome.facts, outcome.buffers
    if (at := _example(story)) is None:
        whose = f" of {story.airline}" if story.airline else ""
        return Step(f"On this day no transfer bag{whose} goes from an arrival to a departure.")
    trip, departure, bags = (column[links[at]] for column in hub.connections)
    arrival, own = hub.trips.arrival[trip], int(np.searchsorted(outcome.trips, trip))
    inbound = story.flight_name("arrival", hub.arrival_names[arrival])
    onward = story.flight_name("departure", hub.departure_names[departure])
    area, areas = hub.area_names[outcome.areas[own]], len(hub.area_names)
    which = f"one of {areas} infeed areas" if areas > 1 else "the airport's only infeed area"
    on_block, leaves = float(facts.on_block[arrival]), float(facts.leaves(hub)[trip])
    reach, finish = float(outcome.prices.reach[own]), float(outcome.finish[own])
    due = float(facts.off_block[departure] - hub.closeout_minutes[departure])
    is_late, there = buffer[at] < 0, due - float(buffer[at])
    # As the clocks read, so that the stages add up to the time between the two ends.
    marks = np.floor(
        np.array([on_block, facts.unloaded(hub)[trip], leaves, reach, finish, there, due]) + TINY
    )
    minutes = np.diff(marks).astype(int).tolist()
    when = f"with {counted(minutes[-1], 'minute')} to spare" if minutes[-1] else "just in time"
    if is_late:
        when = f"{counted(-minutes[-1], 'minute')} late" if minutes[-1] else "just too late"
    arrives = "It reaches its flight" if bags == 1 else "They reach their flight"
    values = {
        "stages": [
            (*stage, own) for stage, own in zip(STAGES.items(), minutes, strict=True) if own > 0
        ],
        "start": f"{clock(on_block)}: {inbound} arrives",
        "end": f"{clock(there)}: too late, as {onward} closed at {clock(due)}"
        if is_late
        else f"{clock(due)}: last moment for {onward}",
    }
    return Step(
        f"{capital(inbound)} arrives at {clock(on_block)} with {counted(bags, 'bag')} for "
        f"{onward}. A tug tows {'it' if bags == 1 else 'them'} to {area}, {which}, where bags "
        f"enter the conveyors. {arrives} {when}.",
        [Picture("journey", values)],
        basis="A dispatcher chooses the area for every tug. The nearest may have a queue, and a "
        "far one costs minutes."
        if areas > 1
        else "With one infeed area, every tug joins the same queue.",
        minute=int(on_block) + 1,
        trip=int(trip),
        loop=(on_block - 1.5, (leaves + reach) / 2, finish + 1),
    )


def _example(story: Story) -> int | None:
    """Return the connection's place in the outcome. An airline's own flights come first."""
    outcome = story.outcome
    hub, (links, buffer) = outcome.hub, outcome.buffers
    flights = {
        "arrival": hub.trips.arrival[hub.connections.trip[links]],
        "departure": hub.connections.departure[links],
    }
    own = {
        leg: flights_of(story.day, hub, story.airline, leg)[flights[leg]]
        for leg in ("arrival", "departure")
    }
    if not len(known := np.flatnonzero(np.isfinite(buffer) & own[story.leg])):
        return None
    interest = hub.connections.bags[links] / (1 + np.abs(buffer - TYPICAL_SPARE_MINUTES) / 5)
    # The apron lists a tug's tight bags, which would seem to deny that the example has time.
    trips = hub.connections.trip[links]
    calm = ~np.isin(trips, trips[buffer < outcome.settings.missed_curve.hot_minutes])
    all_theirs = own["arrival"] & own["departure"] & (buffer < 3 * TYPICAL_SPARE_MINUTES)
    in_order = interest, all_theirs, calm, buffer >= 0
    return int(known[np.lexsort([key[known] for key in in_order])[-1]])


def wave(story: Story) -> Step:
    """Show the area and the time at which tugs bring most bags beyond what can be taken in."""
    outcome = story.outcome
    found = [_Slots.of(outcome, minutes) for minutes in WAVE_MINUTES]
    jammed = [slots for slots in found if slots.excess.any()]
    minutes, first, bags, room = (jammed or found)[0]
    if not (bags * room).any():
        return Step("On this day no transfer bag reaches an infeed area while it is open.")
    worst = jammed[0].excess if jammed else bags * (room > 0)
    area, slot = map(int, np.unravel_index(worst.argmax(), bags.shape))
    start, name = minutes * (first + slot), outcome.hub.area_names[area]
    reach = outcome.prices.reach
    there = (outcome.areas == area) & (reach >= start) & (reach < start + minutes)
    fed = there & np.isfinite(outcome.finish)
    wait = (outcome.finish[fed] - outcome.prices.finish[fed]).max(initial=0)
    told = (
        f"From {clock(start)} to {clock(start + minutes)}, tugs bring "
        f"{counted(bags[area, slot], 'bag')} to {name}, which can take in {room[area, slot]:,.0f}"
    )
    waits = f"a tug queues for up to {counted(wait, 'minute')}" if wait >= 1 else ""
    if jammed:
        told = f"Flights come in waves. {told}, so {waits or 'the rest must queue'}."
    else:
        keep = "areas keep" if len(bags) > 1 else "area keeps"
        told = f"Here the {keep} up, even in the busiest half hour. {told}"
        told += f", though {waits}." if waits else "."
    values = wave_columns(bags[area], room[area], first, minutes, slot)
    heading = f"Bags that tugs bring to {name}, each {WAVE_MINUTES[minutes]}"
    return Step(
        told,
        [Picture("wave", values | {"heading": heading})],
        ["A queue harms only the bags that have little time to spare."] * bool(jammed),
        basis=f"This is the day's {'worst' if jammed else 'busiest'} case, replayed with "
        f"{story.today}.",
        minute=start + minutes,
    )


def wave_columns(
    bags: Floats, room: Floats, first: int, minutes: int, marked: int, most: int = MOST_COLUMNS
) -> dict[str, object]:
    """Lay out an area's bags against what it can take in, around the slot that is `marked`."""
    start = max(0, min(marked - most // 2, len(bags) - most))
    shown = range(start, min(len(bags), start + most))
    top = 1.12 * max(1.0, bags[shown].max(), room[shown].max())
    every = int(np.ceil(len(shown) * minutes / 60 / 7)) * 60
    columns = [
        {
            "within": 100 * min(bags[at], room[at]) / top,
            "beyond": 100 * max(0.0, bags[at] - room[at]) / top,
            "room": 100 * room[at] / top,
            "time": clock(minute) if (minute := minutes * (first + at)) % every == 0 else "",
            "marked": at == marked,
        }
        for at in shown
    ]
    figures = {"bags": counted(bags[marked], "bag"), "room": written(round(room[marked]))}
    return {"columns": columns, **figures}


class _Slots(NamedTuple):
    """These are the bags that tugs bring and the capacity, by [area, slot of so many minutes]."""

    minutes: int
    first: int
    bags: Floats
    room: Floats

    @classmethod
    def of(cls, outcome: Outcome, minutes: int) -> "_Slots":
        slots = (outcome.prices.reach // minutes).astype(int)
        first, last = (int(slots.min()), int(slots.max())) if len(slots) else (0, 0)
        room = outcome.facts.staffing.capacity(first, last - first + 1, minutes)
        bags = np.zeros(room.shape)
        np.add.at(bags, (outcome.areas, slots - first), outcome.hub.trips.bags[outcome.trips])
        return cls(minutes, first, bags, room)

    @property
    def excess(self) -> Floats:
        """Return the bags beyond capacity where an open area clearly does not keep up."""
        is_behind = (self.bags >= CLEAR_EXCESS * self.room + 1) & (self.room > 0)
        return np.where(is_behind, self.bags - self.room, 0.0)
